"""Which components were screened, and on which days."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Count, Q

from audit.schedule.days import local_days
from common.timeline import Ints, join, pack
from components.inventory import Inventory
from components.loading import Selection, load_inventory, selections
from components.models import Component
from components.places import earlier_places
from monitoring.loading import load_instruments, load_readings, load_surveys
from monitoring.models import Survey, SurveySkip
from monitoring.screening import camera_covers
from monitoring.vocabulary import METHODS, SURVEY_METHODS
from wellpads.inspection.quarter import Inspection
from wellpads.permit import unvoided
from wellpads.wording import Rows


def _screenings(
    inspection: Inspection, selection: Selection, inventory: Inventory
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Components' positions, each with a method and an instant at which a survey or a reading of its own covered it."""
    components, instruments = inventory.components, load_instruments(inspection.facility, inventory)
    may_end_in_quarter = Q(time__gte=inspection.start) | Q(end__gte=inspection.start)
    for method in SURVEY_METHODS:
        surveys = load_surveys(selection, instruments, method, may_end_in_quarter)
        survey, place = join(surveys.area_id, inventory.places.area_id)
        component, time = inventory.places.component[place], surveys.time[survey]
        kept = (inspection.start.timestamp() <= time) & (time <= inspection.end.timestamp())
        kept &= (inventory.places.start[place] <= time) & (time < inventory.places.end[place])
        kept &= (components.in_service[component] <= time) & (time < components.end[component])
        survey, component, time = survey[kept], component[kept], time[kept]
        if method == "ogi":
            covered = camera_covers(surveys, survey, component, inventory, instruments)
        else:
            covered = ~np.isin(pack(survey, component), surveys.skips)
        yield component[covered], np.full(covered.sum(), METHODS.index(method)), time[covered]
    readings = load_readings(selection, inventory, instruments, time__range=(inspection.start, inspection.end))
    yield readings.component, readings.method, readings.time


def _days_written(component_ids: Ints, days: Ints) -> dict[int, str]:
    """By component id, its different days in order."""
    visits = pd.DataFrame({"id": component_ids, "day": days}).drop_duplicates().sort_values(["id", "day"])
    owner = visits["id"].to_numpy()
    firsts = np.flatnonzero(np.diff(owner, prepend=-1))
    texts = pa.array(visits["day"].to_numpy(dtype=np.int32)).cast(pa.date32()).cast(pa.string())
    lists = pa.ListArray.from_arrays(np.append(firsts, len(owner)).astype(np.int32), texts)
    return dict(zip(owner[firsts].tolist(), map(str, pc.binary_join(lists, "; ").to_pylist()), strict=True))


def _plainly_screened(inspection: Inspection) -> Q:
    """Components that an AVO survey must have covered: they served all quarter in its area, and none skipped them."""
    facility, start, end = inspection.facility, inspection.start, inspection.end
    surveys = unvoided(Survey, facility).filter(method="avo", time__range=(start, end)).exclude(end__gt=end)
    skipped = SurveySkip.objects.filter(survey__in=surveys).values("component")
    served = ~Q(in_service__gt=start) & ~Q(out_of_service__lte=end)
    stayed = ~Q(pk__in=earlier_places(facility).values("component"))
    return Q(area__in=surveys.values("area")) & served & stayed & ~Q(pk__in=skipped)


def count_screened(inspection: Inspection) -> pd.Series:
    """By the id of each area, in the order of `screened_rows`."""
    components, plainly = inspection.facility.components.order_by(), _plainly_screened(inspection)
    counts = Counter(dict(components.filter(plainly).values_list("area").annotate(Count("pk"))))
    for selection in selections(inspection.facility, list(components.exclude(plainly).values_list("pk", flat=True))):
        inventory = load_inventory(selection)
        screened = np.zeros(len(selection.ids), dtype=bool)
        for component, _, _ in _screenings(inspection, selection, inventory):
            screened[component] = True
        counts.update(inventory.components.area_id[screened].tolist())
    area_ids = inspection.facility.area_set.order_by("key").values_list("pk", flat=True)
    return pd.Series({pk: counts[pk] for pk in area_ids}, dtype="int64")


def screened_rows(inspection: Inspection) -> Rows:
    facility = inspection.facility
    components = Component.objects.filter(facility=facility)
    if inspection.area_ids is not None:
        components = components.filter(area__in=inspection.area_ids)
    found = [
        (selection.ids[component], method, time)
        for selection in selections(facility, list(components.values_list("pk", flat=True)))
        for component, method, time in _screenings(inspection, selection, load_inventory(selection))
    ]
    if not found:
        return []
    component_ids, methods, times = map(np.concatenate, zip(*found, strict=True))
    days = local_days(times, facility.zone)
    used = {method: methods == METHODS.index(method) for method in SURVEY_METHODS}
    used["other"] = ~np.logical_or.reduce(list(used.values()))
    dates = {f"{name}_dates": _days_written(component_ids[chosen], days[chosen]) for name, chosen in used.items()}
    screened = set(pd.unique(component_ids).tolist())
    leaked = set(inspection.leak_records.values_list("component", flat=True))
    return [
        {"component_id": pk, "tag": tag, "type": kind, "area": area, "location": location, "wellhead": wellhead}
        | {column: written.get(pk, "") for column, written in dates.items()}
        | {"leaked": pk in leaked}
        for pk, tag, kind, area, location, wellhead in components.order_by("area__key", "key").values_list(
            "pk", "tag", "type", "area__name", "location", "wellhead"
        )
        if pk in screened
    ]
