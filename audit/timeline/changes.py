"""What changed about a component: its service, place and designation, its pressure, and its line in the inventory."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from django.db.models import F

from audit.models import DiscAlarm, DiscCheck, Obstruction, OpenLine, PressureTest, Rework
from audit.timeline.entries import Entry, joined
from common.calendar import instant
from common.models import Change
from common.tables import heading
from common.words import label
from components.inventory import Inventory
from components.models import Component, Designation, Release
from components.models.records import ComponentRecord
from components.places import of_version

# The columns that hold a word of a fixed list, and not what someone typed.
_WORDED = ("type", "service", "monitoring", "access", "exemption", "designation", "medium")
_DATED = ("service", "monitoring", "access", "exemption", "justification")


@dataclass(frozen=True)
class _Recorded:
    """A kind of record about one component. One that spans a time has an `ending`."""

    model: type[ComponentRecord]
    record: str
    event: str
    ending: str = ""
    shown: tuple[str, ...] = ()


_RECORDED = (
    _Recorded(Designation, "federal-designations", "Designated", "Designation ended", ("designation", "justification")),
    _Recorded(Release, "releases", "Pressure release", "New rupture disc fitted"),
    _Recorded(OpenLine, "open-lines", "Line opened", "Line capped", ("work_order",)),
    _Recorded(Rework, "reworks", "Connection taken apart", "Connection back in service", ("work_order",)),
    _Recorded(DiscAlarm, "disc-alarms", "Disc alarm in use", "Disc alarm out of use"),
    _Recorded(Obstruction, "obstructions", "Out of reach", "Back within reach", ("reason",)),
    _Recorded(DiscCheck, "disc-checks", "Rupture disc checked", shown=("pressure_psig",)),
    _Recorded(PressureTest, "pressure-tests", "Pressure test", shown=("medium", "test_psig", "operating_psig", "held")),
)


def _written(name: str, value: object) -> str:
    if value is None or value == "":
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return label(str(value)) if name in _WORDED else str(value)


def _differences(before: Mapping[str, object], after: Mapping[str, object]) -> Iterator[str]:
    for name in {**before, **after}:
        if (old := _written(name, before.get(name))) != (new := _written(name, after.get(name))):
            yield f"{heading(name)}: from {old} to {new}" if name in before else f"{heading(name)}: {new}"


def service(component: Component) -> Iterator[Entry]:
    """Its coming and going, and each dated change, on the day that it took effect."""
    for time, event in ((component.in_service, "Put in service"), (component.out_of_service, "Taken out of service")):
        if time:
            yield Entry(time, "change", event)
    place = of_version("area__name"), of_version("circuit__name")
    in_order = component.versions.order_by(F("effective").asc(nulls_first=True))
    rows = in_order.values_list("effective", *place, "stream__name", *_DATED)
    names = ("area", "circuit", "stream", *_DATED)
    versions = [(effective, dict(zip(names, values, strict=True))) for effective, *values in rows]
    for (_, before), (effective, after) in pairwise(versions):
        if detail := joined(*_differences(before, after)):
            yield Entry(effective, "change", "Moved" if before["area"] != after["area"] else "Changed", detail=detail)


def logged(component: Component) -> Iterator[Entry]:
    """Its lines in the change log, at the time when each was entered."""
    lines = Change.objects.filter(model=Component._meta.label_lower, object_id=component.pk)
    for line in lines.order_by("pk"):
        detail = joined(*_differences(line.before, line.after), line.reason)
        yield Entry(line.time, "change", f"Inventory entry {line.action}", technician=line.actor, detail=detail)


def outages(inventory: Inventory) -> Iterator[Entry]:
    for times, event in ((inventory.outages.start, "Depressurized"), (inventory.outages.end, "Repressurized")):
        yield from (Entry(time, "outage", event) for time in map(instant, times.tolist()) if time)


def equipment(component: Component) -> Iterator[Entry]:
    for kind in _RECORDED:
        for row in map(vars, kind.model.objects.filter(component=component, voided_at=None)):
            facts = (f"{heading(name)}: {_written(name, row[name])}" for name in kind.shown if row[name] != "")
            detail = joined(*facts, row["note"])
            for time, event in ((row.get("start") or row["time"], kind.event), (row.get("end"), kind.ending)):
                if time:
                    yield Entry(
                        time,
                        "equipment",
                        event,
                        technician=row.get("by", ""),
                        detail=detail,
                        untimed=row.get("untimed", False),
                        record=kind.record,
                        record_id=row["id"],
                    )
