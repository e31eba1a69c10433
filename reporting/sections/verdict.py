"""Whether the facility complied in a period. It is said to have only when nothing is open to doubt."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from audit.deviations import Deviation
from audit.deviations.drafting import DEVIATING_CHECKS
from audit.models import Finding
from audit.schedule.progress import REPRESSURIZED
from common.calendar import name_months
from common.db.ids import id_list
from common.documents.parts import Table, Verdict
from common.tables import Field, Row
from common.words import by_title
from emissions.limits import Comparison
from monitoring.models import Survey
from repairs.models import Analysis, Leak, LeakDelay
from reporting.sections.coverage import Coverage

_RESULTS = {"met": "Met", "ongoing": "Met so far", "incomplete": "Not established", "failed": "NOT MET"}
_FIELDS = (
    Field("requirement"),
    Field("result", kind="status", wording=by_title(_RESULTS)),
    Field("deviations", kind="number", decimals=0),
    Field("remarks", rare=True),
)
_INSPECTIONS, _REPAIRS, _RECORDS = "Inspections", "Repairs and delays of repair", "Instrument checks and records"
_LIMITS, _FILINGS, _OTHER = "Emission limits", "Reports and filings", "Other requirements"
_STANDARDS = "Equipment standards"
# By the kind of a deviation.
_REQUIREMENTS = {
    "monitoring": _INSPECTIONS,
    "repair": _REPAIRS,
    "instrument": _RECORDS,
    "limit": _LIMITS,
    "filing": _FILINGS,
    "standard": _STANDARDS,
}
# The checks that are not of instruments or records.
_OF_CHECK = {
    **dict.fromkeys(("unjustified", "unmonitored"), _INSPECTIONS),
    **dict.fromkeys(
        ("delay_without_analysis", "unexplained_postponement", "incomplete_repair", "shutdown_passed", "unmarked_leak"),
        _REPAIRS,
    ),
    **dict.fromkeys(("uncapped_line", "too_many_difficult"), _STANDARDS),
}


@dataclass(frozen=True)
class Remark:
    """Something besides deviations that bears on a requirement. `result` is the best that it leaves possible."""

    requirement: str
    text: str
    result: str = "incomplete"


def records_gap(text: str) -> Remark:
    return Remark(_RECORDS, text)


def open_questions(coverage: Coverage) -> str:
    """The open audit findings that touch the period, in words. It is blank if each is a deviation in itself."""
    findings = coverage.visible(Finding).filter(Finding.touching(coverage.start, coverage.end), status="open")
    count, deviating = findings.count(), findings.filter(check_name__in=DEVIATING_CHECKS).count()
    if count == deviating:
        return ""
    among = f" Of these, already among the deviations: {deviating:,}." * bool(deviating)
    return f"Open audit findings that touch the period: {count:,}.{among}"


def _analyzed_late(coverage: Coverage) -> int:
    """An analysis resolves a delay's finding, but does not speak for the days before its own date."""
    resolved = coverage.visible(Finding).filter(check_name="delay_without_analysis", status="resolved")
    if not (delay_ids := [int(key) for key in resolved.values_list("key", flat=True)]):
        return 0
    approved = coverage.visible(Analysis).filter(delay__in=id_list(delay_ids)).exclude(approved_by="")
    first_day = dict(approved.order_by("-day").values_list("delay_id", "day"))
    held = coverage.visible(LeakDelay).filter(delay__in=id_list(first_day), start__lte=coverage.end)
    return sum(
        first_day[delay_id] > max(start, coverage.start).astimezone(coverage.facility.zone).date()
        for delay_id, start in held.exclude(end__lte=coverage.start).values_list("delay_id", "start")
    )


def limit_remarks(comparisons: Sequence[Comparison]) -> Iterator[Remark]:
    """A closed month counts as it closed and as later records show it, whichever is worse."""
    versions = [one for closed in comparisons for one in (closed, closed.restated) if one and one.limit_ton is not None]
    for label in dict.fromkeys(one.label for one in versions):
        own = [one for one in versions if one.label == label]
        if over := [one.month for one in own if one.verdict == "exceeded"]:
            yield Remark(_LIMITS, f"{label} was over its limit in the 12 months to {name_months(over)}.", "failed")
        elif lacking := [one.month for one in own if one.verdict == "incomplete"]:
            yield Remark(_LIMITS, f"{label}: figures are missing from the 12 months to {name_months(lacking)}.")
        else:
            yield Remark(_LIMITS, f"{label} was within its limit.", "met")


def _inspection_remarks(coverage: Coverage) -> Iterator[Remark]:
    required, missed, due = (int(coverage.inspections[name].sum()) for name in ("owed", "missed", "due"))
    surveys = coverage.visible(Survey).filter(voided_at=None, time__range=(coverage.start, coverage.end))
    if missed:
        yield Remark(_INSPECTIONS, f"Missed: {missed:,}.", "failed")
    if due:
        yield Remark(_INSPECTIONS, f"Not yet due, and not counted as missed: {due:,}.", "met")
    if not required and not surveys.exists():
        yield Remark(_INSPECTIONS, "No component had an inspection required, and no survey is on file.")


def _record_remarks(coverage: Coverage) -> Iterator[Remark]:
    facility, period = coverage.facility, coverage.period
    if not list(facility.rulebook.terms_during(period.first, period.last)):
        yield Remark(_INSPECTIONS, "No program was in force.")
    if (adopted := facility.answerable_from) > max(period.first, facility.start):
        for requirement in (_INSPECTIONS, _REPAIRS):
            yield Remark(requirement, f"Not judged before {adopted}.")
    untagged = coverage.visible(Leak).filter(component=None, withdrawn=False, found__lte=coverage.end)
    if count := untagged.exclude(closed__lt=coverage.start).count():
        yield Remark(_REPAIRS, f"Leaks that are tied to no component: {count:,}.")
    if count := _analyzed_late(coverage):
        yield Remark(_REPAIRS, f"Delays that held in the period before the date of their first analysis: {count:,}.")
    if count := sum(row["unverified"] for row in coverage.instrument_work):
        yield records_gap(f"Unverified readings, surveys and repairs: {count:,}.")
    if count := coverage.deviations_left_out:
        yield records_gap(f"Deviations of the facility as a whole, which this report does not list: {count:,}.")
    if questions := open_questions(coverage):
        yield records_gap(questions)


def _requirement(deviation: Deviation) -> str:
    """The reading after repressurizing is a leak's deadline, but the schedule counts it as an inspection."""
    if deviation.kind == "finding":
        return _OF_CHECK.get(deviation.requirement, _RECORDS)
    return _INSPECTIONS if deviation.requirement == REPRESSURIZED else _REQUIREMENTS.get(deviation.kind, _OTHER)


def _rows(coverage: Coverage, deviations: Sequence[Deviation], remarks: Sequence[Remark]) -> Iterator[Row]:
    counts = Counter(map(_requirement, deviations))
    judged = {_INSPECTIONS, _REPAIRS, _RECORDS, *counts, *(remark.requirement for remark in remarks)}
    for requirement in dict.fromkeys([*_REQUIREMENTS.values(), _OTHER]):
        if requirement in judged:
            own = [remark for remark in remarks if remark.requirement == requirement]
            usual = "failed" if counts[requirement] else "met" if coverage.has_ended else "ongoing"
            yield {
                "requirement": requirement,
                "result": max([usual, *(remark.result for remark in own)], key=list(_RESULTS).index),
                "deviations": counts[requirement],
                "remarks": " ".join(remark.text for remark in own),
            }


def _answer(coverage: Coverage, rows: Sequence[Row], unsettled: list[str]) -> Verdict:
    def named(result: str) -> str:
        return "; ".join(row["requirement"].lower() for row in rows if row["result"] == result)

    period, count = coverage.period.title, sum(row["deviations"] for row in rows)
    doubts = [f"Not established: {named('incomplete')}."] * bool(named("incomplete")) + unsettled
    if named("failed"):
        listed = [f"Deviations: {count:,}. This report lists every one."] * bool(count)
        reasons = [" ".join([f"Not met: {named('failed')}.", *listed]), *doubts]
        return Verdict("bad", f"The facility did not comply with every requirement in {period}", reasons)
    if doubts:
        return Verdict("open", f"Compliance in {period} is not established", ["No deviation is on record.", *doubts])
    reason = "Its records show no deviation from the requirements below."
    return Verdict("good", f"The facility complied in {period}", [reason])


def judge(
    coverage: Coverage,
    remarks: Sequence[Remark] = (),
    deviations: Sequence[Deviation] | None = None,
    closes_months: bool = True,
) -> tuple[Verdict, Table]:
    """The answer, and a line for each kind of requirement. The report must list the `deviations` that it passes."""
    remarks = [*_inspection_remarks(coverage), *_record_remarks(coverage), *remarks]
    rows = list(_rows(coverage, coverage.deviations if deviations is None else deviations, remarks))
    unsettled = [f"The period has not ended: its last day is {coverage.period.last}."] * (not coverage.has_ended)
    if closes_months and coverage.open_months:
        unsettled.append(f"Not closed, so the figures can still change: {name_months(coverage.open_months)}.")
    return _answer(coverage, rows, unsettled), Table("Compliance by requirement", _FIELDS, rows, sheet="Compliance")
