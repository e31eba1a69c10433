"""A few numbers for each facility: how its monitoring stands now. Repair clocks and filings are not counted."""

from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import Q, Sum
from django.utils import timezone

from audit.models import Tally
from audit.schedule.tallies import tallies, up_to_date
from common.calendar import today
from common.jobs.deferring import BeingWorkedOut
from components.models import Facility


@dataclass(frozen=True)
class MonitoringCounts:
    """Numbers of component-periods: those still open that end soon, and those missed since `missed_since`."""

    due_soon: int = 0
    missed: int = 0


def missed_since(day: date) -> date:
    """A miss cannot be made good, so it leaves the count after a year. It stays in the lists for ever."""
    return day - timedelta(days=365)


def _from_stored(ids: Collection[int], day: date, now: datetime, soon: date) -> dict[int, MonitoringCounts]:
    unmet = Tally.objects.filter(facility__in=ids, met=None, period_start__lte=day).values_list("facility")
    sums = unmet.annotate(
        ending=Sum("count", filter=Q(Q(due=None) | Q(due__gte=now), period_end__lte=soon), default=0),
        missed=Sum("count", filter=Q(due__lt=now, period_end__gte=missed_since(day)), default=0),
    )
    return dict.fromkeys(ids, MonitoringCounts()) | {
        pk: MonitoringCounts(ending, missed) for pk, ending, missed in sums
    }


def _recounted(facility: Facility, day: date, now: datetime, soon: date) -> MonitoringCounts:
    frame = tallies(facility, day, unmet_on=day)
    passed, end = frame["due"] < now, frame["period_end"]
    ending, missed = ~passed & (end <= soon), passed & (end >= missed_since(day))
    return MonitoringCounts(int(frame["count"][ending].sum()), int(frame["count"][missed].sum()))


def monitoring_counts(
    facilities: Collection[Facility], soon_days: int, *, leave_deferred: bool = False
) -> dict[int, MonitoringCounts]:
    """By the facility's id. Those whose tallies are up to date are read together.

    With `leave_deferred`, one whose tallies are left to a job has no entry.
    """
    now, by_day = timezone.now(), defaultdict(list)
    found: dict[int, MonitoringCounts] = {}
    for facility in facilities:
        by_day[today(facility.zone)].append(facility)
    for day, group in by_day.items():
        soon, ready = day + timedelta(days=soon_days), up_to_date(group, day)
        found |= _from_stored(ready, day, now, soon)
        for facility in (one for one in group if one.pk not in ready):
            with suppress(*[BeingWorkedOut] * leave_deferred):
                found[facility.pk] = _recounted(facility, day, now, soon)
    return found
