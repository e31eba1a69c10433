"""The files of submissions, program audits, agency requests, plan revisions and entered deviations."""

import re
from dataclasses import dataclass
from datetime import date
from functools import partial

from audit.models import AgencyRequest, EnteredDeviation, PlanRevision, ProgramAudit, Submission
from audit.models.paperwork import AUDIT_KINDS, SUBMISSION_KINDS
from common.calendar import Period, today
from common.errors import Refused
from common.importing.cells import BadCell, Choice, Text
from common.importing.kinds import KINDS, Column, Kind
from common.importing.storing import store_records
from common.importing.times import Day, Instant
from common.models import name_key
from common.pickers import PeriodPicker
from common.roles import Action
from components.typed import FacilityRows

_PERIODS = {
    "monthly": (1, "a month, like 2025-03"),
    "quarterly": (3, "a quarter, like 2025Q1"),
    "annual": (12, "a year"),
    "semiannual": (6, "half a year, like 2025H1"),
    "site-annual": (12, "a year"),
}
_LONG = Text(20_000)


@dataclass(frozen=True)
class PeriodLabel(Text):
    picker = PeriodPicker((3, 12, 6, 1), blank="", federal=True)

    @property
    def accepts(self) -> str:
        return "a month, quarter, half or year, like 2025-03, 2025Q1, 2025H1 or 2025"

    def read(self, text: str) -> str:
        # A spreadsheet turns 2025-03 into that month's first day.
        first_day = re.fullmatch(r"(\d{4}-\d\d)-01(?:[ T]00:00(?::00)?)?", text)
        try:
            return Period.parse(first_day[1] if first_day else text).label
        except Refused:
            raise BadCell(f"This must be {self.accepts}.") from None


def _refuse_future(column: str, rows: FacilityRows) -> None:
    rows.reject(rows.frame[column].fillna(date.min) > today(rows.workspace.zone), column, "This is in the future.")


def _check_submissions(rows: FacilityRows) -> None:
    for index, row in rows.records().items():
        if row["kind"] not in _PERIODS:
            continue
        months, wanted = _PERIODS[row["kind"]]
        period = Period.parse(row["period"]) if row["period"] else None
        if period is None or len(period.months) != months:
            rows.reject_row(index, "period", f"For this kind the period must be {wanted}.")
        elif row["time"].astimezone(rows.workspace.zone).date() <= period.last:
            rows.reject_row(index, "time", f"This must be after the period, which ends on {period.last}.")


KINDS.add(
    Kind(
        name="submissions",
        noun="submission",
        help="That a report was sent to the agency, or a monthly record made. This is what meets a filing.",
        columns=(
            Column(
                "kind",
                Choice(SUBMISSION_KINDS, {"annual": ("deviation_notice",), "quarterly": ("quarterly_report",)}),
                "`annual` is the notice of updates and deviations.",
                required=True,
                example="quarterly",
            ),
            Column("period", PeriodLabel(), "What it reports on. Required for a periodic report.", example="2025Q1"),
            Column("time", Instant(untimed="untimed"), "When it was sent.", required=True, example="2025-04-22"),
            Column("to", Text(200)),
            Column("by", Text(200)),
            Column("reference", Text(200), "A tracking number or a receipt."),
            Column("note", Text()),
        ),
        key="kind, period, time and reference",
        check=_check_submissions,
        store=partial(store_records, Submission, ("time", "kind", "period", "reference")),
        model=Submission,
        action=Action.APPROVE,
        load_order=90,
    )
)

KINDS.add(
    Kind(
        name="program-audits",
        noun="program audit",
        help="Assessments of the program by the operator, a third party or the agency.",
        columns=(
            Column("date", Day(), required=True, example="2025-06-10"),
            Column("kind", Choice(AUDIT_KINDS), required=True, example="internal"),
            Column("auditor", Text(200), required=True, example="Environmental department"),
            Column("scope", _LONG, "What was looked at."),
            Column("findings", _LONG),
            Column("actions", _LONG, "What was done about them."),
        ),
        key="every column",
        check=partial(_refuse_future, "date"),
        store=partial(store_records, ProgramAudit, ("date", "kind", "auditor", "scope", "findings", "actions")),
        model=ProgramAudit,
        action=Action.MANAGE,
        load_order=91,
    )
)


def _check_requests(rows: FacilityRows) -> None:
    _refuse_future("received", rows)
    rows.reject(rows.frame["reference"].str.contains(";"), "reference", "A reference cannot hold a semicolon.")


KINDS.add(
    Kind(
        name="agency-requests",
        noun="agency request",
        help="The agency's requests for changes to the plan. Each sets a deadline for a revision.",
        columns=(
            Column("reference", Text(100), "The letter's number, or any name.", required=True, example="2025-114"),
            Column("received", Day(), required=True, example="2025-05-02"),
            Column("summary", _LONG, required=True, example="Add the new flare header"),
        ),
        key="reference, received and summary",
        check=_check_requests,
        store=partial(store_records, AgencyRequest, ("reference", "received", "summary")),
        model=AgencyRequest,
        action=Action.MANAGE,
        load_order=92,
    )
)


def _check_revisions(rows: FacilityRows) -> None:
    _refuse_future("issued", rows)
    on_file = AgencyRequest.objects.filter(facility=rows.workspace, voided_at=None).values_list("reference", flat=True)
    known = {"", *map(name_key, on_file)}
    unknown = rows.frame["requests"].map(lambda text: not {*map(name_key, text.split(";"))} <= known)
    rows.warn(unknown, "it names a request that is not on file. Check the reference.")


KINDS.add(
    Kind(
        name="plan-revisions",
        noun="plan revision",
        help="The log of revisions to the monitoring plan.",
        columns=(
            Column("revision", Text(40), required=True, example="3"),
            Column("issued", Day(), required=True, example="2025-07-01"),
            Column("summary", _LONG, "What changed.", required=True, example="Added the new flare header"),
            Column("sections", Text(200)),
            Column("by", Text(200)),
            Column("requests", Text(), "The references of the agency's requests that it answers, joined by ;"),
        ),
        key="revision, issued, summary and requests",
        check=_check_revisions,
        store=partial(store_records, PlanRevision, ("revision", "issued", "summary", "requests")),
        model=PlanRevision,
        action=Action.MANAGE,
        load_order=93,
    )
)


def _check_deviations(rows: FacilityRows) -> None:
    _refuse_future("start", rows)
    backward = rows.frame["end"].fillna(date.max) < rows.frame["start"].fillna(date.min)
    rows.reject(backward, "end", "This must not be before start.")


KINDS.add(
    Kind(
        name="deviations",
        noun="deviation",
        help="Departures from the plan that the records cannot show. Missed monitoring and late repairs need no entry.",
        columns=(
            Column("start", Day(), required=True, example="2025-03-21"),
            Column("end", Day(), "Its last day, if it lasted more than one."),
            Column("section", Text(100), "The section of the plan.", example="4.1"),
            Column("subject", Text(200), "The area, component or instrument."),
            Column("description", _LONG, required=True, example="A leak tag was removed before the repair"),
        ),
        key="start, end, subject and description",
        check=_check_deviations,
        store=partial(store_records, EnteredDeviation, ("start", "end", "subject", "description")),
        model=EnteredDeviation,
        action=Action.MANAGE,
        load_order=94,
    )
)
