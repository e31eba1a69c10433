"""Inspections required and done, and the leaks that they found."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from functools import partial

import pandas as pd
from django.db.models import Case, Count, F, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce

from audit.schedule.progress import STATUSES, titles
from common.calendar import today
from common.db.bulk import plain_rows
from common.documents.parts import Heading, Part, Table
from common.listings.declaring import Records
from common.tables import Field, Row
from components.checks.declaring import ONGOING
from components.vocabulary import TYPES
from monitoring.models import Reading
from monitoring.models.fieldwork import NO_READING
from repairs.models import ProgramLeak
from repairs.rates.counting import count_components, leaks_under
from repairs.rates.splitting import NO_COMPONENTS, RATE_FIELDS, RATE_RULE, UNTAGGED, rates_by, whole_rate
from reporting.sections.coverage import PDF_ROWS, Coverage

_COUNTS = ["owed", *STATUSES]
_COUNT_LABELS = {"owed": "Required", "due": "Not yet due"}
_COUNT_FIELDS = [Field(name, _COUNT_LABELS.get(name, ""), "number", decimals=0) for name in _COUNTS]
_REQUIREMENT = Field("obligation", "Requirement")
_LEAK_COLUMNS = ("leak", "tag", "type", "found", "method", "ppm", "qualifier", "first_attempt", "closed", "status")
_LEAKS_PRINTED = 300
_TURNOVER = {
    "carried": "Leaks open at the start",
    "found": "Found",
    "ended": "Repaired or removed",
    "remaining": "Open at the end",
}


def _by_obligation(title: str, frame: pd.DataFrame, named: Mapping[str, str], rare: str = "") -> Table:
    """The column `rare` is printed only if it has a count."""
    sums = frame.groupby("obligation")[_COUNTS].sum()
    sums = sums.loc[[name for name in named if name in sums.index]].rename(named).reset_index()
    fields = [_REQUIREMENT, *(replace(field, rare=field.name == rare) for field in _COUNT_FIELDS)]
    total = {"obligation": "Total"} | {name: int(frame[name].sum()) for name in _COUNTS}
    return Table(title, fields, plain_rows(sums), "No inspection was required.", footer=[total], in_workbook=False)


def monitoring_owed(coverage: Coverage) -> tuple[str, list[Part]]:
    """A headline, and the section. Monitoring periods that are still running are kept apart from those that ended."""
    frame, named = coverage.inspections, titles(coverage.facility)
    is_over = frame["period_end"] <= min(coverage.period.last, today(coverage.facility.zone) - timedelta(days=1))
    ended = _by_obligation("Inspections that fell due", frame[is_over], named, rare="due")
    running = _by_obligation("Inspections with a later deadline", frame[~is_over], named, rare="missed")
    whole = _by_obligation("Inspections required and done", frame, named)
    days = [Field("period_start", kind="day"), Field("period_end", kind="day")]
    note = (
        "A component counts once for each of its monitoring periods. Each miss is among the deviations, and the "
        "workbook has every period and area."
    )
    later = "These monitoring periods had begun and were still running. What is not yet due is no deviation."
    parts: list[Part] = [
        Heading("Monitoring"),
        replace(ended, note=note if ended.rows else "", empty="No inspection fell due in the period."),
        *([replace(running, note=later)] if running.rows else []),
        # The sheets keep the heading that scripts have always found.
        replace(whole, fields=[Field("obligation"), *_COUNT_FIELDS], sheet="Monitoring", pdf_rows=0, in_workbook=True),
        coverage.table(
            "Monitoring by area",
            [Field("obligation"), *days, Field("area"), *_COUNT_FIELDS],
            frame.assign(obligation=frame["obligation"].map(named)),
            ["obligation", "period_start", "area"],
            pdf_rows=0,
        ),
    ]
    said = ["{done:,} of {owed:,} inspections that fell due were done.".format(**ended.footer[0])] * bool(ended.rows)
    said += ["Missed: {missed:,}. Not yet due: {due:,}.".format(**whole.footer[0])]
    return " ".join(said) if whole.rows else "No inspection was required.", parts


def leaks_during(coverage: Coverage, leaks: Records) -> Records:
    standing = leaks if leaks.model is ProgramLeak else leaks.filter(withdrawn=False)
    return standing.filter(found__lte=coverage.end).exclude(closed__lt=coverage.start)


def _turnover(coverage: Coverage) -> dict[str, Row]:
    """By type, the leaks that came into the period, were found, ended and were left."""
    start, end = coverage.start, coverage.end
    leaks = leaks_during(coverage, leaks_under(coverage.facility, coverage.program))
    counts = leaks.order_by().values("component__type")
    counts = counts.annotate(
        n_carried=Count("pk", filter=Q(found__lt=start)),
        n_found=Count("pk", filter=Q(found__gte=start)),
        n_ended=Count("pk", filter=Q(closed__lte=end)),
        n_remaining=Count("pk", filter=Q(closed=None) | Q(closed__gt=end)),
    )
    return {row["component__type"] or UNTAGGED: {name: row[f"n_{name}"] for name in _TURNOVER} for row in counts}


def _rate_table(by: str, rows: list[Row], total: Row) -> Table:
    fields = [replace(field, hidden=field.rare and not total[field.name], rare=False) for field in RATE_FIELDS]
    return Table(
        f"Leak rate by {by.replace('_', ' ')}",
        [Field(by, choices=TYPES if by == "type" else ()), *fields],
        rows,
        "No component was in service.",
        RATE_RULE if by == "type" else "",
        pdf_rows=PDF_ROWS,
        footer=[{**total, by: "Total"}],
    )


def _leaks_by_type(coverage: Coverage, rates: list[Row], total: Row) -> Table:
    turnover, rate_of = _turnover(coverage), {row["type"]: row for row in rates}
    rows = [
        {**rate_of.get(kind, NO_COMPONENTS), **turnover.get(kind, dict.fromkeys(_TURNOVER, 0)), "type": kind}
        for kind in (*TYPES, UNTAGGED)
        if kind in rate_of or kind in turnover
    ]
    sums = {name: sum(row[name] for row in turnover.values()) for name in _TURNOVER}
    # The PDF has the rates in a table of their own. The sheet keeps them where scripts have always found them.
    fields = [
        Field("type", choices=TYPES),
        Field("in_service", "In service", "integer", hidden=True),
        *(Field(name, label, "integer") for name, label in _TURNOVER.items()),
        Field("leaking", "Components that leaked", "integer", hidden=True),
        Field("percent", "Leaking (%)", "number", decimals=2, hidden=True),
        Field("monitored", kind="integer", hidden=True),
    ]
    footer = [{**total, **sums, "type": "Total"}]
    return Table("Leaks by type", fields, rows, "No component was in service.", footer=footer)


def _headline(total: Row) -> str:
    counts = "{found:,} found, {ended:,} repaired or removed, {remaining:,} open at the end.".format(**total)
    if not total["monitored"]:
        return f"{counts} No component was monitored, so there is no leak rate."
    return counts + " Leak rate {percent:.2f}%: {leaking:,} of the {monitored:,} components monitored.".format(**total)


def _first_measured(coverage: Coverage, leaks: Records) -> Records:
    """A leak that was found by another method takes its first Method 21 reading, from before it closed."""
    readings = Reading.objects.filter(component=OuterRef("component"), method="m21", voided_at=None).exclude(NO_READING)
    ended = Coalesce(OuterRef("closed"), Value(ONGOING))
    first = readings.filter(time__range=(OuterRef("found"), coverage.end), time__lt=ended).order_by("time", "pk")
    measured = {
        f"found_{name}": Case(When(method="m21", then=F(f"found_{name}")), default=Subquery(first.values(name)[:1]))
        for name in ("ppm", "qualifier")
    }
    return leaks_during(coverage, leaks).annotate(**measured)


def _each_leak(coverage: Coverage) -> list[Table]:
    """The workbook's sheet, and for print the few columns that tell a leak's story, by the day."""
    values, empty = {"sort": "found", "program": coverage.program}, "No leak was open at any time in the period."
    leaks, measured = (
        coverage.listed("leaks", "Each leak", _LEAK_COLUMNS, partial(narrow, coverage), values, empty=empty)
        for narrow in (leaks_during, _first_measured)
    )
    by_name = {field.name: replace(field, kind="day") if field.kind == "time" else field for field in leaks.fields}
    by_name["qualifier"] = replace(by_name["qualifier"], label="Reading was", rare=True)
    by_name["ppm"] = replace(by_name["ppm"], label="First reading (ppm)")
    printed = [by_name[name] for name in _LEAK_COLUMNS]
    return [
        replace(leaks, sheet="Leaks", pdf_rows=0),
        replace(measured, fields=printed, pdf_rows=_LEAKS_PRINTED, in_workbook=False),
    ]


def leaks_found(coverage: Coverage) -> tuple[str, list[Part]]:
    facility = coverage.facility
    counts = count_components(facility, [coverage.period], coverage.program)
    splits = ["type", *(["process_unit"] if facility.has_process_units else []), "area"]
    rates: dict[str, list[Row]] = {by: [*plain_rows(rates_by(facility, counts, by))] for by in splits}
    total = whole_rate(facility, counts)
    by_type = _leaks_by_type(coverage, rates["type"], total)
    tables = [*(_rate_table(by, rows, total) for by, rows in rates.items()), by_type]
    parts: list[Part] = [Heading("Leaks and repairs"), *tables, *_each_leak(coverage)]
    return _headline(by_type.footer[0]), parts
