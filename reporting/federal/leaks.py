"""Each unit's leaks in a period, as its own program sees them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np
from django.db.models import Q

from common.documents.parts import EVERY_ROW, Table
from common.tables import Field, Row
from common.words import label
from components.loading import load_inventory, selections
from components.program import Program
from components.rules.reports import ReportedClass
from components.vocabulary import ACCESS, TYPES
from monitoring.vocabulary import METHODS, QUALIFIERS
from repairs.models import Clock, Leak, LeakDelay, ProgramLeak
from repairs.vocabulary import CLOCKS
from reporting.federal.units import Unit
from reporting.sections.coverage import Coverage

UNEXPLAINED = "No explanation is on file."
# These ask for paperwork, and not for a repair.
_NOT_REPAIRS = ("notice", "shutdown_date")
_GROUNDS = {
    "shutdown": "Needs a shutdown",
    "depressurized": "Isolated and out of service",
    "parts": "Waits for parts",
    "purge": "Purging would emit more than waiting",
    "dual_seal": "Needs a dual mechanical seal",
    "valve_stock": "Stocked valve assemblies ran out",
    "repack": "Waits to be repacked or replaced",
}


@dataclass(frozen=True)
class UnitLeak:
    """`late` has the deadlines that were overdue at some time in the period, and `delays` those that held in it.

    `reported_as` is the first class that its component fitted when it was found.
    """

    seen: ProgramLeak
    area_id: int
    access: str
    reported_as: ReportedClass | None
    late: list[Clock]
    delays: list[LeakDelay]

    @property
    def label(self) -> dict[str, object]:
        return {"leak": self.seen.leak.number, "tag": str(self.seen.component), "found": self.seen.found}


def _during(coverage: Coverage) -> Q:
    return Q(found__lte=coverage.end) & (Q(closed=None) | Q(closed__gte=coverage.start))


def _late_clocks(coverage: Coverage) -> dict[tuple[int, str], list[Clock]]:
    # A deadline in the period's last second is late only once that second has passed.
    passed = Q(due__lte=coverage.end) if coverage.has_ended else Q(due__lt=coverage.end)
    clocks = coverage.visible(Clock).filter(passed, settled=None).exclude(name__in=_NOT_REPAIRS)
    found = defaultdict(list)
    for clock in clocks.exclude(stopped__lt=coverage.start, due__lt=coverage.start).order_by("due", "name"):
        found[clock.leak_id, clock.program].append(clock)
    return found


def _delays(coverage: Coverage) -> dict[int, list[LeakDelay]]:
    spans = coverage.visible(LeakDelay).filter(start__lte=coverage.end).exclude(end__lte=coverage.start)
    found = defaultdict(list)
    for span in spans.select_related("delay").order_by("start"):
        found[span.leak_id].append(span)
    return found


def _seen(coverage: Coverage, units: Sequence[Unit]) -> list[ProgramLeak]:
    """A leak that was closed earlier can still miss a deadline, as that of a low-emission repair."""
    late = coverage.visible(Clock).filter(settled=None, due__lte=coverage.end).exclude(stopped__lt=coverage.start)
    leaks = coverage.visible(ProgramLeak).filter(_during(coverage) | Q(leak__in=late.values("leak")))
    leaks = leaks.filter(program__in={unit.stored for unit in units}, leak__withdrawn=False, found__lte=coverage.end)
    related = leaks.exclude(component=None).select_related("leak", "component", "finding")
    return list(related.order_by("found", "leak__number"))


def unit_leaks(
    coverage: Coverage,
    units: Sequence[Unit],
    classes: Callable[[Program], Sequence[ReportedClass]] = lambda program: (),
) -> list[list[UnitLeak]]:
    """For each unit, oldest first. A leak stays with the unit that its component was in when it was found."""
    seen, clocks, delays = _seen(coverage, units), _late_clocks(coverage), _delays(coverage)
    found: list[list[UnitLeak]] = [[] for _ in units]
    component_ids = np.array([one.component_id for one in seen], dtype=np.int64)
    times = np.array([one.found.timestamp() for one in seen], dtype=np.int64)
    programs = np.array([one.program for one in seen], dtype=object)
    # One program can see several leaks in what is stored as one. Each has what began before the next was found.
    following: dict[tuple[int, str], list[datetime]] = defaultdict(list)
    for one in seen:
        following[one.leak_id, one.program].append(one.found)

    def is_own(one: ProgramLeak, start: datetime) -> bool:
        findings = following[one.leak_id, one.program]
        return one.found == max((time for time in findings if time <= start), default=findings[0])

    for selection in selections(coverage.facility, component_ids.tolist()):
        inventory, rows = load_inventory(selection), np.flatnonzero(np.isin(component_ids, selection.ids))
        states = inventory.states.at(np.searchsorted(selection.ids, component_ids[rows]), times[rows])
        for unit, leaks in zip(units, found, strict=True):
            own = unit.covers(inventory)[states] & (programs[rows] == unit.stored)
            fits = [(one, one.picks(inventory, unit.reach.unit)) for one in classes(unit.program)]
            for row, state in zip(rows[own], states[own], strict=True):
                one, mark = seen[row], f";{unit.stored};"
                leak = UnitLeak(
                    one,
                    int(inventory.state_area_id[state]),
                    ACCESS[inventory.states.access[state]],
                    next((reported for reported, picked in fits if picked[state]), None),
                    [clock for clock in clocks[one.leak_id, one.program] if is_own(one, clock.start)],
                    [span for span in delays[one.leak_id] if mark in span.programs and is_own(one, span.start)],
                )
                leaks.append(leak)
    return [sorted(leaks, key=lambda leak: (leak.seen.found, leak.seen.leak.number)) for leaks in found]


def local_day(coverage: Coverage, time: datetime) -> date:
    return time.astimezone(coverage.facility.zone).date()


def _by_then(coverage: Coverage, time: datetime | None) -> date | None:
    return local_day(coverage, time) if time and time <= coverage.end else None


LEAK_FIELDS = (Field("leak", kind="integer"), Field("tag"), Field("found", kind="time", hidden=True))
FOUND_FIELDS = (
    Field("type", "Component type", choices=TYPES),
    Field("method", choices=METHODS),
    Field("ppm", "Found at (ppm)", "number"),
    Field("qualifier", "Reading was", choices=QUALIFIERS, rare=True),
    Field("first_attempt", kind="day"),
    Field("closed", kind="day"),
)
LATE_FIELDS = (
    *LEAK_FIELDS,
    Field("deadline"),
    Field("due", "Due by", "day"),
    Field("done", "Done on", "day"),
    Field("section", "Citation"),
)
DELAY_FIELDS = (
    *LEAK_FIELDS,
    Field("start", "From", "day"),
    Field("end", "Ended", "day"),
    Field("ground"),
    Field("explanation"),
    Field("shutdown", "Waits for", "day"),
    Field("approved_by", hidden=True),
)


def found_row(coverage: Coverage, leak: UnitLeak) -> Row:
    seen = leak.seen
    return leak.label | {
        "type": seen.component.type if seen.component else "",
        "method": seen.method,
        "ppm": seen.finding.ppm,
        "qualifier": seen.finding.qualifier,
        "first_attempt": _by_then(coverage, seen.first_attempt),
        "closed": _by_then(coverage, seen.closed),
    }


def late_rows(coverage: Coverage, leak: UnitLeak) -> Iterator[Row]:
    for clock in leak.late:
        dates = {"due": local_day(coverage, clock.due), "done": _by_then(coverage, clock.done)}
        yield leak.label | dates | {"deadline": CLOCKS[clock.name], "section": clock.section}


def delay_rows(coverage: Coverage, leak: UnitLeak) -> Iterator[Row]:
    for span in leak.delays:
        yield leak.label | {
            "start": local_day(coverage, span.start),
            "end": _by_then(coverage, span.end),
            "ground": _GROUNDS.get(span.reason, label(span.reason).capitalize()),
            "explanation": (span.delay.justification if span.delay else "") or UNEXPLAINED,
            "shutdown": span.shutdown,
            "approved_by": span.delay.approved_by if span.delay else "",
        }


def untied(coverage: Coverage) -> list[Table]:
    """The leaks that are known only by where they were seen, if there are any."""
    leaks = coverage.visible(Leak).filter(_during(coverage), component=None, withdrawn=False).order_by("found")
    rows = [
        {"leak": number, "found": found, "location": location}
        for number, found, location in leaks.values_list("number", "found", "finding__location")
    ]
    fields = (Field("leak", kind="integer"), Field("found", kind="time"), Field("location"))
    note = "They are in none of this report's counts. Tie each to its component, and build the report again."
    return [Table("Leaks with no component", fields, rows, note=note, pdf_rows=EVERY_ROW)] if rows else []
