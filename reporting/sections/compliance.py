"""Late repairs, delays of repair, deviations and updates to the plan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import pandas as pd
from django.db.models import Q

from audit.deviations import Deviation, is_correction
from audit.deviations.drafting import DEVIATING_CHECKS
from audit.models import Finding
from audit.schedule.progress import titles
from common import words
from common.documents.parts import EVERY_ROW, Heading, Paragraph, Part, Table
from common.tables import Field, Row
from components.checks.declaring import CHECKS
from components.models import Facility
from emissions.limits import LIMITED
from repairs.models import Analysis, LeakDelay
from repairs.vocabulary import CLOCKS
from reporting.sections.coverage import Coverage
from reporting.sections.missed import MissedComponents

ANALYSIS_COLUMNS = (
    "day",
    "tag",
    "basis",
    "daily_lb",
    "e_dor_lb",
    "e_shutdown_lb",
    "allowed",
    "latest_shutdown",
    "days",
)
_SORT_FIELDS = (
    Field("kind", hidden=True),
    Field("requirement", hidden=True, wording=words.label),
    Field("subject", hidden=True),
)
_DEVIATION_FIELDS = (
    Field("date", kind="day"),
    Field("until", "Lasted through", "day", rare=True),
    Field("section", "Plan section"),
    Field("description"),
    Field("explanation", "Cause and corrective action"),
    *_SORT_FIELDS,
    *(Field(name, hidden=True) for name in ("status", "confirmed_by")),
    Field("start", kind="day", hidden=True),
    Field("count", "Components", "integer", hidden=True),
    Field("program", hidden=True),
)
_CORRECTION_FIELDS = (
    Field("date", kind="day"),
    Field("description"),
    Field("withdrawn_at", "Withdrawn", "time"),
    Field("withdrawn_by", "By"),
    Field("withdrawn_after", "Change that removed it"),
    Field("withdrawal_reason", "Why"),
    *_SORT_FIELDS,
)
_ENTERED = "Entered by the coordinator"


def late_repairs(coverage: Coverage) -> tuple[str, list[Part]]:
    table = coverage.listed(
        "clocks",
        "Repair deadlines missed",
        ("leak", "tag", "clock", "due", "done", "area"),
        lambda clocks: clocks.filter(settled=None, due__lte=coverage.end).exclude(stopped__lt=coverage.start),
        # As of now, because a deadline in the period's last second had not passed at its end.
        {"as_of": "", "sort": "due", "program": coverage.program},
        empty="No repair was overdue at any time in the period.",
        sheet="Late repairs",
    )
    note = "It includes earlier deadlines that were still unmet. A blank under Done means unmet to this day."
    return f"{len(table.rows):,}." if table.rows else "None.", [replace(table, note=note if table.rows else "")]


def with_justifications(delays: pd.DataFrame) -> pd.DataFrame:
    """Say why a delay has none, since a blank would read as one that was left out of the report."""
    given = delays["justification"].astype(object).fillna("")
    instead = delays["id"].isna().map({True: "Put on delay by the program's own rule.", False: "None is on file."})
    return delays.assign(justification=given.where(given != "", instead))


def delays_of_repair(coverage: Coverage) -> tuple[str, list[Part]]:
    """Every delay that held at some time in the period, and the analyses made for it up to the period's end."""
    ids: list[int] = []

    def held(frame: pd.DataFrame) -> pd.DataFrame:
        frame = frame[frame["status"].isin(["delayed", "overdue", "ended"])]
        frame = frame[~(pd.to_datetime(frame["ended"], utc=True) <= coverage.start)]
        if coverage.program:
            stored = coverage.facility.rulebook.stored_name(coverage.program)
            counted = coverage.visible(LeakDelay).filter(programs__contains=f";{stored};")
            frame = frame[frame["leak"].isin(list(counted.values_list("leak__number", flat=True)))]
        ids.extend(frame["id"].dropna().astype(int))
        return with_justifications(frame)

    printed = ("start", "tag", "circuit", "reason", "status", "approved_by", "next_shutdown", "justification")
    options = {"empty": "No repair was on delay at any time in the period.", "sheet": "Delays", "pdf_rows": EVERY_ROW}
    delays = coverage.listed("delays", "The delay list", printed, held, {"sort": "start"}, **options)
    parts: list[Part] = [Heading("Delay of repair"), delays]
    if not delays.rows:
        return "None.", parts
    remaining = sum(row["status"] != "ended" for row in delays.rows)
    if not any(program.delays.needs_analysis for program in coverage.facility.rulebook.programs):
        return f"{len(delays.rows):,} in the period, {remaining:,} at its end.", parts
    made = Q(delay__in=ids, day__lte=coverage.period.last)
    analysed = set(coverage.visible(Analysis).filter(made).values_list("delay_id", flat=True))
    lacking = sum(row["reason"] == "shutdown" and row["id"] not in analysed for row in delays.rows)
    note = (
        "Waiting is what all of the circuit's delayed leaks would emit until its next shutdown, and Shutdown what "
        "shutting it down now would emit. The workbook has each analysis's inputs and assumptions."
    )
    gap = f" Delays until a shutdown that have no analysis on file: {lacking:,}." * bool(lacking)
    empty, note = "No analysis is on file.", (note * bool(analysed) + gap).strip()
    analyses = coverage.listed(
        "analyses",
        "Analyses",
        ANALYSIS_COLUMNS,
        lambda rows: rows.filter(made),
        {"sort": "day"},
        empty=empty,
        note=note,
        pdf_rows=EVERY_ROW,
    )
    parts.append(analyses)
    return f"{len(delays.rows):,} in the period, {remaining:,} at its end.{gap}", parts


def _explained(one: Deviation, last: date) -> Row:
    """It is shown up to `last`. What is still going on would otherwise read differently each day."""
    explanation = "\n".join(filter(None, [one.cause or "Not yet given.", one.corrective_action]))
    until = min(one.last_day, last)
    return vars(one) | {"explanation": explanation, "until": until if until > one.date else None}


def _corrections(withdrawn: Sequence[Deviation], pdf_rows: int) -> list[Part]:
    rows = [
        vars(one)
        | {"withdrawn_after": one.withdrawn_after or "a change that the change log has"}
        | {"withdrawal_reason": one.withdrawal_reason or "No reason was given."}
        for one in withdrawn
    ]
    note = "Deviations that had been frozen or reviewed, and that the records no longer show."
    table = Table("Withdrawn deviations", _CORRECTION_FIELDS, rows, note=note, sheet="Corrections", pdf_rows=pdf_rows)
    return [Heading("Corrections"), table] if rows else []


def _qualifications(coverage: Coverage, corrections: int) -> list[str]:
    """What a reader must know beside the number of deviations, above all when that is none."""
    facility, said = coverage.facility, []
    if (adopted := facility.answerable_from) > max(coverage.period.first, facility.start):
        said.append(f"Monitoring, repairs and filings from before {adopted} are not judged.")
    cleared = coverage.visible(Finding).filter(status="cleared", cause_gone=False, check_name__in=DEVIATING_CHECKS)
    if count := cleared.filter(Finding.touching(coverage.start, coverage.end)).count():
        said.append(f"Audit findings that were cleared with a reason, and so are not counted: {count:,}.")
    return said + [f"Withdrawn, and listed under Corrections: {corrections:,}."] * bool(corrections)


def _by_requirement(facility: Facility, found: Sequence[Deviation]) -> Table:
    named = {check.name: check.title for check in CHECKS} | CLOCKS | titles(facility)
    named |= {f"{name}_limit": f"12-month {label} limit" for name, label in LIMITED.items()}
    counts = Counter((named.get(one.requirement, one.requirement or _ENTERED), one.section) for one in found)
    return Table(
        "Deviations by requirement",
        [Field("requirement"), Field("section", "Plan section"), Field("deviations", kind="number", decimals=0)],
        [{"requirement": title, "section": section, "deviations": n} for (title, section), n in counts.most_common()],
        note="A missed monitoring period is one deviation for each area, however many components it concerns. Audit "
        "findings are one for each check, subject and month. One that lasted is in every period that it touches, "
        "and is shown no further than that period's end.",
        pdf_rows=EVERY_ROW,
        footer=[{"requirement": "Total", "section": "", "deviations": len(found)}],
    )


def deviations(coverage: Coverage, pdf_rows: int = EVERY_ROW) -> tuple[str, list[Part]]:
    facility, first, last = coverage.facility, coverage.period.first, coverage.period.last
    found = coverage.deviations
    withdrawn = [one for one in coverage.deviations_and_withdrawn if is_correction(one, facility, first, last)]
    drafts = sum(one.status == "draft" for one in found)
    said = [f"{len(found):,}." if found else "None."]
    said += [f"Not yet confirmed by the coordinator: {drafts:,}."] * bool(drafts)
    qualifications = _qualifications(coverage, len(withdrawn))
    missed, empty = MissedComponents(coverage), "The records show no deviation in the period."
    rows = [{**_explained(one, last), "description": missed.described(one)} for one in found]
    parts = [
        Heading("Deviations"),
        *map(Paragraph, qualifications),
        *([_by_requirement(facility, found)] if found else []),
        Table("Each deviation", _DEVIATION_FIELDS, rows, empty, sheet="Deviations", pdf_rows=pdf_rows),
        *missed.tables(),
        *_corrections(withdrawn, pdf_rows),
    ]
    return " ".join([*said, *qualifications]), parts


def plan_updates(coverage: Coverage, pdf_rows: int) -> tuple[Table, Table]:
    """The plan's revisions, and the agency's requests for one."""
    shared = {"values": {"voided": "no"}, "pdf_rows": pdf_rows, "empty": "There was none in the period."}
    revised, requested = ("issued", "revision", "summary", "sections", "requests"), ("received", "reference", "summary")
    return (
        coverage.dated("plan-revisions", "Plan revisions", "issued", revised, **shared),
        coverage.dated("agency-requests", "Agency requests", "received", requested, **shared),
    )
