"""Records that look like a pass, and show less than one does."""

from collections.abc import Iterator
from datetime import date, datetime
from functools import reduce
from itertools import groupby
from operator import or_

import numpy as np
from django.db.models import Q

from common.calendar import day_starts, epoch_seconds, instant
from common.db.bulk import read_frame
from common.db.ids import id_list
from common.timeline import Spans, pack
from components.checks.declaring import CHECKS, Check, Flag
from components.checks.scope import Scope
from components.loading import Selection, are_many, load_inventory, selections
from components.models import Component, Outage
from monitoring.checks.daily import counted
from monitoring.loading import load_instruments, load_readings, may_be_leaking
from monitoring.models import Reading
from monitoring.models.fieldwork import NO_READING
from monitoring.screening import passed_in_outage
from monitoring.statuses import flame_was_out

# SQLite limits how deep a condition may be.
_MOST_RANGES = 200


def _analyzer_faults(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    of_components = Q() if are_many(facility, scope.component_ids) else scope.of_components()
    faulty = Reading.objects.filter(NO_READING, of_components, facility=facility, voided_at=None)
    if not (faulty_ids := id_list(faulty.values_list("pk", flat=True))):
        return
    records = Reading.objects.filter(pk__in=faulty_ids).select_related("component", "instrument")
    high = set(may_be_leaking(facility).filter(pk__in=faulty_ids).values_list("pk", flat=True))

    def component_day(reading: Reading) -> tuple[int | None, date]:
        return reading.component_id, reading.time.astimezone(facility.zone).date()

    for (component_id, day), group in groupby(records.order_by("component", "time", "pk"), component_day):
        of_day = list(group)
        first = of_day[0]
        detail = f"{first.instrument or 'The analyzer'} recorded {first.value}: {first.fault}. That is no reading."
        if any(each.pk in high for each in of_day):
            detail += " The value may show a leak."
        elif any(flame_was_out(each.ppm, each.status) for each in of_day):
            detail += " A leak can put the flame out, so this may show one."
        yield Flag(
            key=f"{component_id}/{day}",
            subject=str(first.component),
            time=first.time,
            detail=f"{detail} Read the component again.",
            component_id=component_id,
            count=len(of_day),
            page=("record", "readings", first.pk),
        )


def _ranges(outages: Spans) -> Iterator[Q]:
    """Conditions that together let in every reading taken in these outages. Those are short, so most are kept out."""
    ranges = Spans.merged(np.zeros_like(outages.owner), outages.start, outages.end)
    edges = list(zip(ranges.start.tolist(), ranges.end.tolist(), strict=True))
    if len(edges) > _MOST_RANGES:
        edges = [(edges[0][0], edges[-1][1])]
    for start, end in edges:
        ended = instant(end)
        yield Q(time__gte=instant(start)) & (Q(time__lt=ended) if ended else Q())


def _passes_in_outages_of(selection: Selection) -> Iterator[Flag]:
    facility, inventory = selection.facility, load_inventory(selection)
    if not len(inventory.outages):
        return
    instruments = load_instruments(facility, inventory)
    readings = load_readings(selection, inventory, instruments, reduce(or_, _ranges(inventory.outages)))
    passes = readings.take(passed_in_outage(readings, inventory))
    if not len(passes):
        return
    day = day_starts(passes.time, facility.zone)
    _, firsts, counts = np.unique(pack(passes.component, day), return_index=True, return_counts=True)
    tags = selection.read(Component.objects.all(), "tag", field="id").set_index("component")["tag"].to_dict()
    for row, count in zip(firsts.tolist(), counts.tolist(), strict=True):
        component_id = int(selection.ids[passes.component[row]])
        time = datetime.fromtimestamp(passes.time[row], facility.zone)
        detail = (
            f"{counted(count, 'passing reading')} on this day, while the component is on record as depressurized."
            " Such a pass meets its monitoring period, but sets no rate and verifies no repair."
        )
        yield Flag(
            key=f"{component_id}/{time.date()}",
            subject=tags[passes.component[row]],
            time=time,
            detail=detail,
            component_id=component_id,
            count=count,
            page=("record", "readings", int(passes.id[row])),
        )


def _passes_during_outage(scope: Scope) -> Iterator[Flag]:
    outages = read_frame(Outage.objects.filter(facility=scope.facility, voided_at=None), "start", "end")
    if outages.empty:
        return
    component_ids = scope.component_ids
    if are_many(scope.facility, component_ids):
        # Few of them were read while anything was depressurized.
        start, end = epoch_seconds(outages["start"]), epoch_seconds(outages["end"])
        readings = Reading.objects.filter(facility=scope.facility).exclude(component=None)
        component_ids = [
            pk
            for during in _ranges(Spans(np.zeros_like(start), start, end))
            for pk in read_frame(readings.filter(during), "component_id")["component_id"].tolist()
        ]
    for selection in selections(scope.facility, component_ids):
        yield from _passes_in_outages_of(selection)


CHECKS.add(
    Check(
        "analyzer_fault",
        "An analyzer recorded a fault in place of a reading",
        "3.3.3",
        _analyzer_faults,
        ("readings", "components", "instruments"),
        about=(Reading,),
    )
)
CHECKS.add(
    Check(
        "pass_during_outage",
        "A pass was taken on depressurized equipment",
        "4.3",
        _passes_during_outage,
        ("readings", "outages", "components", "streams", "instruments"),
        about=(Reading,),
    )
)
