"""The check before a report is issued: what it lacks, and where to put that right."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta

from django.urls import reverse

from common.actors import Actor
from common.calendar import add_months, months_between, name_months, today
from common.documents.reports import Lack, Report
from common.models import Workspace
from components.models import Facility
from emissions import ledger, limits
from repairs.models import LeakDelay
from reporting.sections.coverage import Coverage
from reporting.sections.verdict import open_questions


def _link(page: str, facility: Facility, **query: str | date) -> str:
    return reverse(page, args=[facility.code], query={name: str(value) for name, value in query.items()})


def identity_lacks(facility: Facility, needed: Sequence[str] = ("operator", "address", "permit")) -> Iterator[Lack]:
    for name in needed:
        if not getattr(facility, name).strip():
            text = f"The facility's {name} is not on file."
            yield Lack(name, text, f"Enter the {name}", _link("settings", facility))


def unfinished(coverage: Coverage) -> Iterator[Lack]:
    if not coverage.has_ended:
        text = f"{coverage.period.title} has not ended. Issue it from {coverage.period.last + timedelta(days=1)}."
        yield Lack("not_ended", text, "Download a draft meanwhile", _link("reports", coverage.facility), blocks=True)


def period_lacks(coverage: Coverage) -> Iterator[Lack]:
    """Months close in order, so those before the period are named too."""
    yield from unfinished(coverage)
    facility = coverage.facility
    ended = [month for month in coverage.open_months if add_months(month, 1) <= today(facility.zone)]
    if ended:
        months = months_between(ledger.first_open_month(facility), ended[-1])
        action = f"Close {len(months)} months" if len(months) > 1 else f"Close {months[0]:%B %Y}"
        url = _link("close-months", facility, through=f"{months[-1]:%Y-%m}")
        yield Lack("open_months", f"Not closed: {name_months(months)}.", action, url, blocks=True)


def record_lacks(coverage: Coverage) -> Iterator[Lack]:
    facility, period = coverage.facility, coverage.period
    during = {"time_from": period.first, "time_to": period.last}
    drafts = [one for one in coverage.deviations if one.status == "draft"]
    url = _link("deviations", facility, period=period.label, status="draft")
    if count := sum(not one.cause for one in drafts):
        yield Lack("unexplained_deviations", f"Deviations with no cause given: {count:,}.", "Explain them", url)
    if count := sum(bool(one.cause) for one in drafts):
        yield Lack("unconfirmed_deviations", f"Deviations explained but not confirmed: {count:,}.", "Confirm them", url)
    if work := [f"{row['work']}: {row['unverified']:,}." for row in coverage.instrument_work if row["unverified"]]:
        text = f"Unverified work, whose instrument check failed or is missing. {' '.join(work)}"
        url = _link("findings", facility, status="all", **during)
        yield Lack("unverified_work", text, "See which checks", url)
    if questions := open_questions(coverage):
        url = _link("findings", facility, period=period.label)
        yield Lack("open_findings", questions, "Correct or clear them", url)
    held = coverage.visible(LeakDelay).filter(start__lte=coverage.end).exclude(end__lte=coverage.start)
    if count := held.filter(delay__justification="").count():
        text = f"Delays of repair with no written justification: {count:,}."
        yield Lack("unjustified_delays", text, "See the delays", _link("delays", facility, as_of=period.last))


def limit_lacks(coverage: Coverage) -> Iterator[Lack]:
    """A closed month keeps its verdict, so this matters most before the close."""
    latest = limits.history(coverage.facility, coverage.months[-1])[-len(limits.LIMITED) :]
    compared = [one.restated or one for one in latest if one.limit_ton is not None]
    if missing := dict.fromkeys(gap for one in compared for gap in one.missing):
        text = f"The limits cannot be judged without: {'; '.join(missing)}. Enter them before the months close."
        url = _link("limits", coverage.facility, month=f"{coverage.months[-1]:%Y-%m}")
        yield Lack("incomplete_limits", text, "Complete the totals", url)


def check_before_issuing(
    actor: Actor, workspace: Workspace, report: Report, parameters: Mapping[str, object]
) -> list[Lack]:
    """What blocks comes last, since closing a month freezes the rest. Bad parameters are refused."""
    if not report.lacks:
        return []
    with report.reading(workspace):
        return sorted(report.lacks(actor, workspace, report.given(parameters)), key=lambda lack: lack.blocks)
