"""A route: what is still due, in walking order. Paper, the phone, the command and the API all read it here."""

from collections import defaultdict
from functools import cached_property
from typing import TypedDict

import numpy as np
import pandas as pd
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.urls import reverse

from audit.field.assignments import assigned_work
from audit.field.work import (
    TITLES,
    analyzer_readings,
    depressurized,
    due_work,
    one_per_component,
    open_leaks,
    scheduled_work,
)
from audit.field.workload import Workload
from audit.models import Obstruction
from audit.schedule.naming import plain_name
from audit.schedule.progress import titles
from common.db.bulk import plain_rows, read_frame
from common.db.ids import id_list
from common.errors import Refused
from common.listings.parts import RowsInParts
from common.models import name_key
from common.models.names import former_names
from common.templatetags.ldar import words
from components.drawings import current_files
from components.listings.inventory import designated
from components.models import Component, ComponentVersion, Facility
from components.places import then_in
from components.rules.definitions import Definitions
from components.typed import FacilityQuery
from components.walking import area_ids_named, in_walking_order
from monitoring.definitions import definitions_at
from monitoring.models import Assignment, SkippedStop, Technician
from monitoring.models.fieldwork import written_ppm
from monitoring.models.skips import SKIP_REASONS
from repairs.status import holding

# More than a week's work. The phone holds a whole leg, so that it needs no connection on the way.
LEG_STOPS = 2500
_CAUTIONS = {"dtm": "Difficult to monitor", "utm": "Unsafe to monitor"}
_DESCRIBED = {name: name for name in ("type", "location", "size", "drawing")} | {
    "circuit": "circuit__name",
    "parent": "parent__tag",
}


class Stop(TypedDict):
    """A component as the phone shows it. It leaks from `leakPpm`, or from `leakNetPpm` above background."""

    tag: str
    formerTags: list[str]
    what: str
    last: str
    caution: str
    leakPpm: float | None
    leakNetPpm: float | None
    leaking: bool
    skipped: bool
    drawing: str
    drawingUrl: str


def work_titles(facility: Facility) -> dict[str, str]:
    return titles(facility) | TITLES


def leak_definitions(query: FacilityQuery, component_ids: list[int]) -> Definitions:
    instants = np.full(len(component_ids), int(query.as_of.timestamp()))
    return definitions_at(query.workspace, np.array(component_ids, dtype=np.int64), instants)


def _finite(ppm: float) -> float | None:
    return float(ppm) if np.isfinite(ppm) else None


def _chosen_assignments(query: FacilityQuery) -> QuerySet[Assignment] | None:
    number, name = query.get("assignment"), query.get("technician")
    if not number and not name:
        return None
    if query.as_of_day:
        raise Refused("Assigned work is shown as it is now. Leave out the as-of date.")
    assignments = query.visible(Assignment)
    if number:
        assignments = assignments.filter(pk=int(number) if number.isdecimal() and len(number) < 18 else 0)
        if not assignments.exists():
            raise Refused(f"There is no assignment {number}.")
    if name and not query.visible(Technician).filter(key=name_key(name)).exists():
        raise Refused(f"There is no technician {name!r}.")
    return assignments.filter(technician__key=name_key(name)) if name else assignments


def _area_ids(query: FacilityQuery) -> list[int] | None:
    return area_ids_named(query.workspace, query.get("area")) if query.get("area") else None


def _obligations(query: FacilityQuery) -> list[str] | None:
    """Where two programs have an obligation of the name asked for, it means both."""
    asked = query.get("obligation")
    return [name for name in work_titles(query.workspace) if asked in (name, plain_name(name))] if asked else None


def _with_components(query: FacilityQuery, work: pd.DataFrame, area_ids: list[int] | None) -> pd.DataFrame:
    """The rows of these areas, or all, in walking order, with their components' descriptions and a blank `result`."""
    picked = Q(pk__in=id_list(work["component_id"].unique())) if area_ids is None else then_in(area_ids, query.as_of)
    components = query.visible(Component).filter(picked)
    if query.get("obligation"):
        work = work.assign(obligation=query.get("obligation"))
    versions = ComponentVersion.objects.filter(ComponentVersion.in_force(query.as_of), component__in=components)
    designations = read_frame(versions, "component_id", "service", "access", stream="stream__name")
    described = in_walking_order(components, query.as_of, **_DESCRIBED).merge(designations, on="component_id")
    return described.merge(work.sort_values("due"), on="component_id").assign(result="")


def route_stops(query: FacilityQuery) -> pd.DataFrame:
    """One row a component, for the query's `area`, `obligation`, `assignment`, `technician` and `as_of`.

    With no obligation, it is all that takes an analyzer. Assigned work goes week by week, and within a week the area
    with the soonest deadline comes first.
    """
    facility, day = query.workspace, query.as_of_day
    names = _obligations(query)
    assignments = _chosen_assignments(query)
    if assignments is not None:
        work = assigned_work(facility, assignments)
    elif names and TITLES.keys().isdisjoint(names):
        work = scheduled_work(facility, day, _area_ids(query), names)
    else:
        work = due_work(facility, day, _area_ids(query))
    if names is not None:
        work = work[work["obligation"].isin(names)]
    stops = _with_components(query, one_per_component(work), _area_ids(query))
    if assignments is not None:
        stops["soonest"] = stops.groupby(["week", "area_id"])["due"].transform("min")
        stops = stops.rename_axis("place").sort_values(["week", "soonest", "place"], ignore_index=True)
    return stops


def route_obligations(query: FacilityQuery) -> pd.DataFrame:
    """A row for each component and obligation, those that a survey meets included."""
    work = scheduled_work(query.workspace, query.as_of_day, _area_ids(query), _obligations(query))
    return _with_components(query, work, _area_ids(query))


class PlantRoute(RowsInParts):
    """`route_stops` for a query that chooses nothing but `as_of`. The parts are areas."""

    def __init__(self, query: FacilityQuery) -> None:
        self.query = query

    @cached_property
    def workload(self) -> Workload:
        return Workload.of(self.query.workspace, self.query.as_of_day)

    def whole(self) -> pd.DataFrame:
        return route_stops(self.query)

    def count_parts(self) -> pd.Series:
        return self.workload.stops(self.query.as_of).groupby("area_id", sort=False)["count"].sum()

    def rows_of(self, part_ids: list[int]) -> pd.DataFrame:
        return _with_components(self.query, one_per_component(self.workload.work_in(part_ids)), part_ids)


def _facts(query: FacilityQuery, component_ids: list[int]) -> pd.DataFrame:
    last = analyzer_readings().filter(component=OuterRef("pk")).order_by("-time")
    skips = SkippedStop.objects.filter(component=OuterRef("pk"), voided_at=None).order_by("-time")
    blocked = Obstruction.objects.filter(holding(query.as_of), component=OuterRef("pk"), voided_at=None)
    latest = {name: Subquery(last.values(name)[:1]) for name in ("time", "ppm", "qualifier")}
    components = designated(query).filter(pk__in=component_ids)
    components = components.annotate(
        leaking=Exists(open_leaks(query.workspace, query.as_of).filter(component=OuterRef("pk"))),
        depressurized=depressurized(query.as_of),
        obstruction=Subquery(blocked.values("reason")[:1]),
        skipped_at=Subquery(skips.values("time")[:1]),
        skipped_for=Subquery(skips.values("reason")[:1]),
        **latest,
    )
    worked_out = ("leaking", "depressurized", "obstruction", "skipped_at", "skipped_for", *latest)
    designation = {name: f"version__{name}" for name in ("access", "exemption")}
    return read_frame(components, "pk", "tag", "type", "size", "location", "drawing", *worked_out, **designation)


def describe_stops(query: FacilityQuery, component_ids: list[int]) -> list[Stop]:
    """In the order given."""
    facility, zone = query.workspace, query.workspace.zone
    definitions = leak_definitions(query, component_ids)
    position = {pk: place for place, pk in enumerate(component_ids)}
    drawings = {
        key: reverse("field-drawing", args=[facility.code, file.object_id])
        for key, file in current_files(facility).items()
    }
    former_tags = defaultdict(list)
    for pk, tag in former_names(Component, facility.pk).values_list("object_id", "name"):
        former_tags[pk].append(tag)
    stops = {}
    for row in plain_rows(_facts(query, component_ids)):
        last_read, skip = "No Method 21 reading yet", ""
        if row["time"]:
            value = written_ppm(row["ppm"], row["qualifier"]) + ("" if row["ppm"] is None else " ppm")
            last_read = f"Last: {value} on {row['time'].astimezone(zone).date()}"
        if row["skipped_at"] and not (row["time"] and row["time"] > row["skipped_at"]):
            reason = SKIP_REASONS[row["skipped_for"]].lower()
            skip = f"Skipped on {row['skipped_at'].astimezone(zone).date()}: {reason}"
        cautions = (
            _CAUTIONS.get(row["access"]),
            row["exemption"] == "insulated" and "Insulated",
            row["depressurized"] and "Depressurized",
            row["obstruction"] and f"Cannot be reached: {row['obstruction']}",
            row["leaking"] and "Has an open leak",
            skip,
        )
        stops[row["pk"]] = Stop(
            tag=row["tag"],
            formerTags=former_tags[row["pk"]],
            what=" · ".join(filter(None, (words(row["type"]).capitalize(), row["size"], row["location"]))),
            last=last_read,
            caution=". ".join(filter(None, cautions)),
            leakPpm=_finite(definitions.gross_ppm[position[row["pk"]]]),
            leakNetPpm=_finite(definitions.net_ppm[position[row["pk"]]]),
            leaking=row["leaking"],
            skipped=bool(skip),
            drawing=row["drawing"],
            drawingUrl=drawings.get(name_key(row["drawing"]), ""),
        )
    return [stops[pk] for pk in component_ids if pk in stops]
