"""The next report of each kind that a facility owes, for its home page."""

from dataclasses import dataclass
from datetime import timedelta

from django.urls import reverse

from audit.schedule.filings import FacilityDuty, facility_duties
from common.calendar import Period, today
from common.documents.reports import REPORTS
from common.listings.excerpts import listing_url
from components.models import Facility


@dataclass(frozen=True)
class NextFiling:
    """`url` is where it is prepared, and is empty until its period has ended."""

    duty: FacilityDuty
    url: str

    @property
    def subject(self) -> str:
        return Period.parse(self.duty.subject).title if self.duty.submission else self.duty.subject


def duties_in_sight(facility: Facility) -> list[FacilityDuty]:
    """A year ahead takes in the next of even a yearly report."""
    day = today(facility.zone)
    return facility_duties(facility, through=day + timedelta(days=366), since=day)


def _url(facility: Facility, duty: FacilityDuty) -> str:
    if duty.start > today(facility.zone):
        return ""
    if duty.submission == "monthly":
        return reverse("month", args=[facility.code, duty.subject])
    if duty.submission in REPORTS:
        return reverse("report", args=[facility.code, duty.submission], query={"period": duty.subject})
    return listing_url(facility.code, "filings", obligation=duty.obligation, outstanding="yes")


def next_filings(facility: Facility, duties: list[FacilityDuty]) -> list[NextFiling]:
    """Of each obligation the oldest that is overdue and the next to come, soonest first."""
    oldest: dict[tuple[str, bool], FacilityDuty] = {}
    for duty in sorted(duties, key=lambda duty: duty.due):
        if duty.met is None:
            oldest.setdefault((duty.obligation, duty.status == "missed"), duty)
    return [NextFiling(duty, _url(facility, duty)) for duty in oldest.values()]
