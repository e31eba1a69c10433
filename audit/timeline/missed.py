"""The monitoring periods that a component missed."""

from collections.abc import Iterator

from django.utils import timezone

from audit.schedule.calculation import work_out
from audit.schedule.progress import titles
from audit.timeline.entries import Entry
from common.calendar import today
from components.models import Component


def periods(component: Component) -> Iterator[Entry]:
    facility = component.facility
    day, named = today(facility.zone), titles(facility)
    unmet = work_out(facility, [component.pk], facility.answerable_from, day, unmet_on=day)
    missed = unmet[unmet["due"] < timezone.now()]
    for name, first, last, due in missed[["obligation", "period_start", "period_end", "due"]].itertuples(index=False):
        event, detail = f"{named[name]} missed", f"Required from {first} to {last}"
        yield Entry(due.to_pydatetime(), "missed_period", event, "missed", detail=detail, untimed=True)
