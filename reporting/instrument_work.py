"""Counting a period's work by whether its instruments had passed their checks."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import reduce
from operator import or_
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from common.actors import Actor
from common.calendar import Period, add_months, day_start
from common.tables import Row
from components.checks.scope import Scope
from components.models import Facility
from monitoring.assurance.verification import unverified_readings, unverified_surveys
from monitoring.assurance.work import counting
from monitoring.models import Reading, Survey
from repairs.models import Leak


def _row(work: str, done: int, unverified: int) -> Row:
    return {"work": work, "done": done, "verified": done - unverified, "unverified": unverified}


def _by_month(
    readings: QuerySet[Reading], period: Period, end: datetime, zone: ZoneInfo
) -> Iterator[QuerySet[Reading]]:
    """A year of a large plant's readings would not fit in memory."""
    for month in period.months:
        last = day_start(add_months(month, 1), zone) - timedelta(microseconds=1)
        yield readings.filter(time__range=(day_start(month, zone), min(last, end)))


def _rows(actor: Actor, facility: Facility, period: Period, end: datetime) -> Iterator[Row]:
    during = (day_start(period.first, facility.zone), end)
    # Work from a day that asked for no check is neither verified nor unverified.
    parts = [part.during() for part, _ in Scope(facility).under("instruments")]
    asked = reduce(or_, parts)
    readings = counting(Reading.objects.visible_to(actor, facility)).filter(asked)
    for method, work in (("m21", "Method 21 readings"), ("ogi", "OGI readings")):
        months = list(_by_month(readings.filter(method=method), period, end, facility.zone))
        counts = [month.count() for month in months]
        doubtful = (unverified_readings(facility, month) for month, count in zip(months, counts, strict=True) if count)
        yield _row(work, sum(counts), sum(map(len, doubtful)))
    surveys = Survey.objects.visible_to(actor, facility).filter(asked, voided_at=None, method="ogi", time__range=during)
    yield _row("OGI surveys", surveys.count(), len(unverified_surveys(facility, surveys)))
    repaired = (
        Leak.objects.visible_to(actor, facility).filter(withdrawn=False, closed__range=during).exclude(closing=None)
    )
    closing = readings.filter(pk__in=repaired.values("closing"))
    yield _row("Repairs", repaired.filter(closing__in=closing).count(), len(unverified_readings(facility, closing)))


def count_work(actor: Actor, facility: Facility, period: Period, end: datetime) -> list[Row]:
    """A row for each kind of work up to `end`, or none if no program asked for checks then."""
    scope = Scope(facility, start=day_start(period.first, facility.zone), end=end)
    return list(_rows(actor, facility, period, end)) if any(scope.under("instruments")) else []
