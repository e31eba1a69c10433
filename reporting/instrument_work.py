"""Counting a period's work by whether its instruments had passed their checks."""

from collections.abc import Iterator
from datetime import datetime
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

# A year of a large plant's readings would not fit in memory.
MOST_AT_ONCE = 250_000


def _row(work: str, done: int, unverified: int) -> Row:
    return {"work": work, "done": done, "verified": done - unverified, "unverified": unverified}


def _by_month(readings: QuerySet[Reading], period: Period, zone: ZoneInfo) -> Iterator[QuerySet[Reading]]:
    for month in period.months:
        yield readings.filter(time__gte=day_start(month, zone), time__lt=day_start(add_months(month, 1), zone))


def _rows(actor: Actor, facility: Facility, period: Period, end: datetime) -> Iterator[Row]:
    during = (day_start(period.first, facility.zone), end)
    # Work from a day that asked for no check is neither verified nor unverified.
    parts = [part.during() for part, _ in Scope(facility).under("instruments")]
    asked = reduce(or_, parts)
    readings = counting(Reading.objects.visible_to(actor, facility)).filter(asked)
    unverified: set[int] = set()
    for method, work in (("m21", "Method 21 readings"), ("ogi", "OGI readings")):
        taken = readings.filter(method=method, time__range=during)
        count = taken.count()
        pieces = [taken] if count <= MOST_AT_ONCE else _by_month(taken, period, facility.zone)
        found = {pk for piece in pieces for pk in unverified_readings(facility, piece)} if count else set()
        unverified |= found
        yield _row(work, count, len(found))
    surveys = Survey.objects.visible_to(actor, facility).filter(asked, voided_at=None, method="ogi", time__range=during)
    yield _row("OGI surveys", surveys.count(), len(unverified_surveys(facility, surveys)))
    repaired = (
        Leak.objects.visible_to(actor, facility).filter(withdrawn=False, closed__range=during).exclude(closing=None)
    )
    closing = readings.filter(pk__in=repaired.values("closing"))
    doubtful = unverified.intersection(closing.values_list("pk", flat=True))
    if (outside := closing.exclude(time__range=during)).exists():
        doubtful.update(unverified_readings(facility, outside))
    yield _row("Repairs", repaired.filter(closing__in=closing).count(), len(doubtful))


def count_work(actor: Actor, facility: Facility, period: Period, end: datetime) -> list[Row]:
    """A row for each kind of work up to `end`, or none if no program asked for checks then."""
    scope = Scope(facility, start=day_start(period.first, facility.zone), end=end)
    return list(_rows(actor, facility, period, end)) if any(scope.under("instruments")) else []
