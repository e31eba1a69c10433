"""The process units that a report covers, and their periods."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from audit.schedule.filings import reported_from
from common.actors import Actor
from common.calendar import Period, add_months, today
from common.documents.parts import Document
from common.documents.reports import Lack, Report
from common.errors import Refused
from common.pickers import PeriodPicker
from common.timeline import Flags
from components.inventory import Inventory
from components.models import Facility
from components.program import Program
from components.rules.parameters import several_programs
from components.rules.rulebook import Reach, Term
from reporting import readiness
from reporting.sections.coverage import Coverage, one_moment


@dataclass(frozen=True)
class Unit:
    """One process unit under one program, through all the program's revisions. `stored` is its name in rows."""

    name: str
    stored: str
    terms: Sequence[Term]
    program: Program
    first: date

    @property
    def reach(self) -> Reach:
        return self.terms[0].reach

    def covers(self, inventory: Inventory) -> Flags:
        return np.logical_or.reduce([term.covers(inventory) for term in self.terms])


def _filing_terms(facility: Facility, submission: str) -> Iterator[Term]:
    return (term for term in facility.rulebook.terms if any(f.submission == submission for f in term.program.filings))


def is_owed(facility: Facility, submission: str) -> bool:
    return any(_filing_terms(facility, submission))


def latest_period(facility: Facility, submission: str, months: int) -> dict[str, str]:
    """The last that has ended for the first unit, to fill in a form."""
    if not (term := next(_filing_terms(facility, submission), None)):
        return {}
    day = max(add_months(today(facility.zone), -months), reported_from(facility, term))
    return {"period": Period.around(day, months, term.reach.unit.report_start or 1).label}


def covered(
    actor: Actor, facility: Facility, given: Mapping[str, str], submission: str, months: int
) -> tuple[Coverage, list[Unit]]:
    """What was asked for, and the units that owe this report for just that period."""
    period = Period.parse(given["period"]) if given["period"] else None
    if period is None or len(period.months) != months:
        example = Period.around(date(2025, 1, 1), months).label
        raise Refused(f"The period of the {submission} report is {months} months long, such as {example}.")
    program = facility.rulebook.named(given["program"]).name if given.get("program") else ""
    coverage = replace(Coverage.of(actor, facility, period), program=program)
    facility, units, other_periods = coverage.facility, {}, set()
    for term in _filing_terms(facility, submission):
        began, name = reported_from(facility, term), term.program.name
        if began > min(period.last, term.last) or term.last < period.first or program not in ("", name):
            continue
        own = Period.around(period.first, months, term.reach.unit.report_start or 1)
        if own != period:
            other_periods.add(own.label)
            continue
        terms = [one for one in facility.rulebook.named(name).terms if one.reach == term.reach]
        label, stored = term.reach.process_unit or facility.name, facility.rulebook.stored_name(name)
        units[name, term.reach] = Unit(label, stored, terms, term.program, reported_from(facility, terms[0]))
    if not units:
        hint = f" Their own periods are like {' and '.join(sorted(other_periods))}." * bool(other_periods)
        raise Refused(f"No process unit of {facility.code} must file the {submission} report for {period.label}.{hint}")
    coverage = replace(coverage, programs=tuple({unit.program.name for unit in units.values()}))
    return coverage, sorted(units.values(), key=lambda unit: (unit.name.casefold(), unit.first))


def periodic_report(
    submission: str,
    title: str,
    build: Callable[[Actor, Facility, Mapping[str, str]], Document],
    months: int,
    *,
    summary: str,
    position: int,
) -> Report:
    """A report that is offered wherever a program's filings ask for it."""

    def lacks(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Iterator[Lack]:
        coverage, _ = covered(actor, facility, given, submission, months)
        yield from readiness.identity_lacks(coverage.facility)
        yield from readiness.record_lacks(coverage)
        yield from readiness.period_lacks(coverage)

    return Report(
        submission,
        title,
        build,
        {"period": "", "program": "To cover one program alone, its name."},
        help=summary,
        position=position,
        suggest=lambda facility: latest_period(facility, submission, months),
        shown=lambda facility: is_owed(facility, submission),
        reading=one_moment,
        lacks=lacks,
        periods={"period": PeriodPicker((months,), federal=True)},
        offered={"program": several_programs},
    )
