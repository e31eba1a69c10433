"""What is still wrong with a month. None of it prevents a close, but all of it is recorded with one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from audit.models import Finding
from audit.schedule.progress import progress
from common.calendar import add_months, day_end, day_start
from common.db.bulk import read_frame
from components.models import Facility
from emissions import ledger
from repairs.models import Leak
from repairs.status import late_clocks

CONCERNS = {
    "findings": "Open audit findings dated in the month",
    "missed": "Missed monitoring (inspections)",
    "unmeasured": "Leaks with no Method 21 reading, and so at the average factor",
    "untagged": "Leaks with no tag, whose emissions are not counted",
    "late": "Repair deadlines missed",
    "adjusted": "Earlier closed months that it adjusts",
}


@dataclass(frozen=True)
class Concern:
    name: str
    count: int
    url: str

    @property
    def title(self) -> str:
        return CONCERNS[self.name]


@dataclass(frozen=True)
class _Records:
    """Read once for all the months. `findings` are the times of the open ones, and `late` the deadlines missed."""

    doubtful_leaks: pd.DataFrame
    findings: pd.Series
    late: pd.Series


def _read(facility: Facility, first: date, last: date) -> _Records:
    start, end = day_start(first, facility.zone), day_end(last, facility.zone)
    leaks = Leak.objects.filter(Q(unmeasured=True) | Q(component=None), facility=facility, withdrawn=False)
    since = Q(time__gte=start) if first > facility.start else Q()
    findings = Finding.objects.filter(since, facility=facility, status="open", time__lte=end)
    return _Records(
        read_frame(leaks, "found", "closed", "unmeasured", "component_id"),
        read_frame(findings, "time")["time"],
        read_frame(late_clocks(facility, timezone.now()).filter(due__range=(start, end)), "due")["due"],
    )


def _of_month(facility: Facility, month: date, missed: int, adjusted: int, records: _Records) -> list[Concern]:
    last = add_months(month, 1) - timedelta(days=1)
    start, end = day_start(month, facility.zone), day_end(last, facility.zone)
    doubtful = records.doubtful_leaks
    leaks = doubtful[(doubtful["found"] <= end) & ~(doubtful["closed"] < start)]
    # The first month also answers for the records from before it, which set its components' state.
    is_first = month <= facility.start
    findings = int((records.findings <= end if is_first else records.findings.between(start, end)).sum())
    late = int(records.late.between(start, end).sum())

    def link(page: str, **query: str | date) -> str:
        return reverse(page, args=[facility.code], query={name: str(value) for name, value in query.items()})

    return [
        Concern("findings", findings, link("findings", time_from="" if is_first else month, time_to=last)),
        Concern("missed", missed, link("due", status="missed", period_end_from=month, period_end_to=last)),
        Concern(
            "unmeasured",
            int(leaks["unmeasured"].sum()),
            link("findings", check="unmeasured_leak", status="all", period=f"{month:%Y-%m}"),
        ),
        Concern("untagged", int(leaks["component_id"].isna().sum()), link("leaks", untagged_in=f"{month:%Y-%m}")),
        Concern("late", late, link("clocks", status="late", due_from=month, due_to=last)),
        Concern("adjusted", adjusted, link("adjustments", month=f"{month:%Y-%m}")),
    ]


def concerns(facility: Facility, months: Sequence[date]) -> dict[date, list[Concern]]:
    """Every one of CONCERNS for each of these consecutive months, as the records stand now."""
    last = add_months(months[-1], 1) - timedelta(days=1)
    owed = progress(facility, months[0], last)
    missed = owed.groupby(owed["period_end"].map(lambda day: day.replace(day=1)))["missed"].sum().to_dict()
    totals = ledger.totals(facility, months[0], months[-1])
    adjusted = totals[totals["basis"] == "adjustment"].groupby("month")["origin"].nunique().to_dict()
    records = _read(facility, months[0], last)
    return {
        month: _of_month(facility, month, missed.get(month, 0), adjusted.get(month, 0), records) for month in months
    }
