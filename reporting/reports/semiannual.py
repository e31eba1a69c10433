"""A plant's semiannual report (40 CFR 60.487a, 60.5422a, 60.5422b). Each program's file says which lines it has."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from common.actors import Actor
from common.calendar import add_months, day_end
from common.documents.parts import EVERY_ROW, Document, Facts, Heading, Paragraph, Part, Table
from common.documents.reports import REPORTS
from common.errors import Refused
from common.tables import Field, Row
from components.models import Facility
from components.program import Program
from components.rules.reports import ReportedClass, SemiannualTable
from repairs.models import Repair
from reporting.federal import statements
from reporting.federal.counts import Census, take_census
from reporting.federal.leaks import (
    DELAY_FIELDS,
    FOUND_FIELDS,
    LATE_FIELDS,
    UNEXPLAINED,
    UnitLeak,
    delay_rows,
    found_row,
    late_rows,
    local_day,
    unit_leaks,
    untied,
)
from reporting.federal.shutdowns import SHUTDOWN_FIELDS, Stop, stops
from reporting.federal.units import Unit, covered, periodic_report
from reporting.sections.coverage import Coverage

NAME, TITLE, MONTHS = "semiannual", "Semiannual report of equipment leaks", 6
_OTHER = ReportedClass(title="Other equipment, which the rule does not ask for")
_MEASURES = {"detected": "Leaks detected", "not_repaired": "Not repaired as required", "delayed": "On delay of repair"}
_UNIT_FIELDS = (Field("process_unit"), Field("program"))
_COUNT_FIELDS = (
    Field("equipment"),
    Field("section", "Citation"),
    Field("before", "Before the period", "integer"),
    Field("added", kind="integer"),
    Field("removed", kind="integer"),
    Field("after", "At the period's end", "integer"),
)
_MONTH_FIELDS = (
    Field("month", kind="month"),
    Field("equipment"),
    Field("section", "Citation"),
    *(Field(name, label, "integer") for name, label in _MEASURES.items()),
    Field("low_e", "Low-e infeasible", "integer"),
)
_LEAK_FIELDS = (
    Field("leak", kind="integer"),
    Field("tag"),
    Field("found", kind="time"),
    Field("equipment", hidden=True),
    *FOUND_FIELDS,
)
_LOW_E_FIELDS = (Field("day", "Date", "day"), Field("tag"), Field("reason"))
# Each sheet holds every unit's rows, and the PDF prints them unit by unit.
_SHEETS: dict[str, Sequence[Field]] = {
    "Equipment": _COUNT_FIELDS,
    "By month": _MONTH_FIELDS,
    "Leaks": _LEAK_FIELDS,
    "Deadlines missed": LATE_FIELDS,
    "Delays": DELAY_FIELDS,
    "Low-e exceptions": _LOW_E_FIELDS,
    "Shutdowns": SHUTDOWN_FIELDS,
}
_METHOD = (
    "A component is counted once in a month, however many leaks it had. It is not repaired as required in the month in "
    "which a deadline passed unmet, and on delay in each month at whose end a delay held and was not overdue. An "
    "earlier deadline that was still unmet is listed, and not counted again. Every outage of an area or circuit is "
    "listed as a shutdown, however short, and so is every scheduled one."
)


def _rules(program: Program) -> SemiannualTable:
    if not program.file.semiannual:
        raise Refused(f"The program {program.name} has no [semiannual] table to say what this report holds.")
    return program.file.semiannual


@dataclass(frozen=True)
class _UnitReport:
    coverage: Coverage
    unit: Unit
    census: Census
    leaks: Sequence[UnitLeak]
    stops: Sequence[Stop]
    low_e: Sequence[Repair]

    @property
    def rules(self) -> SemiannualTable:
        return _rules(self.unit.program)

    @property
    def is_first(self) -> bool:
        return self.unit.first >= self.coverage.period.first

    @property
    def months(self) -> list[date]:
        """Those in which the unit was under the program, and any other in which one of its leaks counts."""
        last = min(self.unit.reach.last, local_day(self.coverage, self.coverage.end))
        counted = {month for month, _, measure in self._tally() if measure != "delayed"}
        return [m for m in self.coverage.period.months if add_months(self.unit.first, 0) <= m <= last or m in counted]

    def _months_counted(self, leak: UnitLeak) -> Iterator[tuple[date, str]]:
        coverage = self.coverage
        yield local_day(coverage, leak.seen.found), "detected"
        for clock in leak.late:
            if clock.name != "first_attempt" or self.rules.counts_first_attempts:
                yield local_day(coverage, clock.due), "not_repaired"
        for month in coverage.period.months if leak.delays else ():
            at = min(day_end(add_months(month, 1) - timedelta(days=1), coverage.facility.zone), coverage.end)
            for span in leak.delays:
                if span.start <= at and not (span.end and span.end <= at) and not (span.due and span.due <= at):
                    yield month, "delayed"

    def _tally(self) -> dict[tuple[date, str, str], set[int | None]]:
        """The components, by month, class and measure."""
        found = defaultdict(set)
        for leak in self.leaks:
            for day, measure in self._months_counted(leak):
                if day >= self.coverage.period.first:
                    found[day.replace(day=1), (leak.reported_as or _OTHER).title, measure].add(leak.seen.component_id)
        return found

    def _low_e(self) -> Iterator[tuple[UnitLeak, Repair]]:
        by_component = defaultdict(list)
        for leak in self.leaks:
            by_component[leak.seen.component_id].append(leak)
        for repair in self.low_e if self.rules.lists_low_e else ():
            day = local_day(self.coverage, repair.time)
            earlier = [o for o in by_component[repair.component_id] if local_day(self.coverage, o.seen.found) <= day]
            if earlier:
                yield earlier[-1], repair

    def _by_month(self) -> Iterator[Row]:
        tally, low_e = self._tally(), defaultdict(set)
        for leak, repair in self._low_e():
            month = local_day(self.coverage, repair.time).replace(day=1)
            low_e[month, (leak.reported_as or _OTHER).title].add(leak.seen.pk)
        classes = [*self.rules.leaking, *[_OTHER] * any(title == _OTHER.title for _, title, _ in tally)]
        for month in self.months:
            for one in classes:
                row = {"month": month, "equipment": one.title, "section": one.section}
                counts = {measure: len(tally.get((month, one.title, measure), ())) for measure in _MEASURES}
                yield row | counts | {"low_e": len(low_e[month, one.title]) if self.rules.lists_low_e else None}

    def _equipment(self) -> Iterator[Row]:
        unknown = dict.fromkeys(("before", "added", "removed")) if self.is_first else {}
        for one, count in self.census.counts:
            yield {"equipment": one.title, "section": one.section} | vars(count) | unknown

    def rows(self) -> dict[str, list[Row]]:
        coverage, census = self.coverage, self.census
        found = (leak for leak in self.leaks if leak.seen.found >= coverage.start)
        areas = {*census.area_ids, *(self.unit.reach.area_ids or ())}
        first, last = self.unit.first, self.unit.reach.last
        own = (s for s in self.stops if s.is_in(areas, census.circuit_ids) and s.start <= last)
        return {
            "Equipment": list(self._equipment()),
            "By month": list(self._by_month()),
            "Leaks": [{**found_row(coverage, leak), "equipment": (leak.reported_as or _OTHER).title} for leak in found],
            "Deadlines missed": [row for leak in self.leaks for row in late_rows(coverage, leak)],
            "Delays": [row for leak in self.leaks for row in delay_rows(coverage, leak)],
            "Low-e exceptions": [
                {"day": local_day(coverage, r.time), "tag": leak.label["tag"], "reason": r.action or UNEXPLAINED}
                for leak, r in self._low_e()
            ],
            "Shutdowns": [stop.row for stop in own if (stop.end or date.max) >= first],
        }


def _across(title: str, rows: Sequence[Row], measure: str, note: str = "") -> Table:
    """One measure, with a line for each class and a column for each month."""
    lines: dict[str, dict[str, object]] = {}
    for row in rows:
        line = lines.setdefault(row["equipment"], {"equipment": row["equipment"], "section": row["section"]})
        line[f"{row['month']:%b %Y}"] = row[measure]
    months = dict.fromkeys(f"{row['month']:%b %Y}" for row in rows)
    fields = [Field("equipment"), Field("section", "Citation"), *(Field(month, month, "integer") for month in months)]
    return Table(title, fields, list(lines.values()), note=note)


def _printed(report: _UnitReport, rows: Mapping[str, list[Row]]) -> Iterator[Part]:
    def listed(title: str, sheet: str, note: str = "") -> Table:
        return Table(title, _SHEETS[sheet], rows[sheet], "None in the period.", note * bool(rows[sheet]), "", EVERY_ROW)

    unit, rules = report.unit, report.rules
    days = f"{max(unit.first, report.coverage.period.first)} to {min(unit.reach.last, report.coverage.period.last)}"
    edition = "The first in these records" if report.is_first else "A later one, with the changes since the last"
    yield Heading(f"Process unit {unit.name}", new_page=True)
    yield Facts([("Rule", f"{unit.program.title} ({rules.section})"), ("Days covered", days), ("Report", edition)])
    fields = [
        field for field in _COUNT_FIELDS if not report.is_first or field.name not in ("before", "added", "removed")
    ]
    yield Table("Equipment subject to monitoring", fields, rows["Equipment"])
    for measure, title in _MEASURES.items():
        if measure != "delayed" or rows["Delays"]:
            yield _across(title, rows["By month"], measure)
    yield listed("Each leak detected", "Leaks")
    uncounted = " The rule's count leaves out first attempts." * (not rules.counts_first_attempts)
    yield listed(
        "Deadlines missed", "Deadlines missed", f"A blank under Done on means not by the period's end.{uncounted}"
    )
    yield listed("Each delay of repair", "Delays")
    if rules.lists_low_e:
        yield listed("Valves for which a low-emission repair was infeasible", "Low-e exceptions")
    yield listed("Shutdowns", "Shutdowns")


def _summary(reports: Sequence[_UnitReport], rows: Sequence[Mapping[str, list[Row]]]) -> Iterator[Part]:
    totals = [
        {"process_unit": report.unit.name, "program": report.unit.program.name}
        | {name: sum(row[name] for row in own["By month"]) for name in ("detected", "not_repaired")}
        | {"delays": len(own["Delays"]), "shutdowns": len(own["Shutdowns"])}
        for report, own in zip(reports, rows, strict=True)
    ]
    counts = [Field(name, _MEASURES.get(name, ""), "integer") for name in list(totals[0])[2:]]
    yield Table("Process units", [*_UNIT_FIELDS, *counts], totals, pdf_rows=EVERY_ROW)


def _gaps(rows: Sequence[Mapping[str, list[Row]]]) -> list[str]:
    lacking = sum(row["explanation"] == UNEXPLAINED for own in rows for row in own["Delays"])
    return [f"Delays with no explanation: {lacking:,}."] * bool(lacking)


def semiannual(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
    coverage, units = covered(actor, facility, given, NAME, MONTHS)
    censuses = take_census(coverage, units, [_rules(unit.program).counted for unit in units])
    infeasible = coverage.visible(Repair).filter(voided_at=None, low_e="infeasible")
    low_e = list(infeasible.filter(time__range=(coverage.start, coverage.end)).order_by("time"))
    leaks, stopped = unit_leaks(coverage, units, lambda program: _rules(program).leaking), stops(coverage)
    reports = [_UnitReport(coverage, *own, stopped, low_e) for own in zip(units, censuses, leaks, strict=True)]
    rows = [report.rows() for report in reports]
    opening = statements.opening(coverage, units, _gaps(rows))
    parts = [*opening, *_summary(reports, rows), *untied(coverage), Paragraph(_METHOD)]
    for report, own in zip(reports, rows, strict=True):
        printed = _printed(report, own)
        parts += [replace(part, in_workbook=False) if isinstance(part, Table) else part for part in printed]
    for sheet, fields in _SHEETS.items():
        every = [
            {"process_unit": unit.name, "program": unit.program.name, **row}
            for unit, own in zip(units, rows, strict=True)
            for row in own[sheet]
        ]
        parts.append(Table(sheet, [*_UNIT_FIELDS, *fields], every, pdf_rows=0))
    return coverage.document(TITLE, [*parts, *statements.closing(coverage, TITLE)])


REPORTS.add(
    periodic_report(
        NAME,
        "Semiannual report",
        semiannual,
        MONTHS,
        summary="Each process unit's leaks, late repairs, delays and shutdowns, for EPA.",
        position=6,
    )
)
