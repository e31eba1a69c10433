"""Freezing the deviations of closed months, and recording whatever later removes one."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from operator import attrgetter

from django.db.models import Q, QuerySet
from django.utils import timezone

from audit.deviations.deviation import Deviation
from audit.deviations.drafting import SOURCES, Asked, drafts, drafts_as_stored, exceeded_limits, missed_periods
from audit.deviations.late import leaks_reached, names_one_of
from audit.deviations.members import members_lost, members_of, missed_periods_of, tags_of
from audit.models import FrozenDeviation, Withdrawal
from audit.models.trace import DeviationCopy
from common.calendar import add_months, day_end
from common.db.presence import any_on_file
from common.errors import Refused
from common.jobs.deferring import BeingWorkedOut, not_waiting
from components.models import Facility
from emissions.models import ClosedMonth
from intake.after_write import Cause
from repairs.models import Leak

_DAY = timedelta(days=1)
_COPIED = (
    "key",
    "kind",
    "requirement",
    "section",
    "subject",
    "program",
    "start",
    "date",
    "description",
    "count",
    "until",
)
_copied = attrgetter(*_COPIED)


def last_closed_day(facility: Facility) -> date | None:
    if not any_on_file(ClosedMonth, facility.pk):
        return None
    month = ClosedMonth.objects.filter(facility=facility).values_list("month", flat=True).last()
    return add_months(month, 1) - _DAY if month else None


def as_deviation(copy: DeviationCopy) -> Deviation:
    return Deviation(**{name: getattr(copy, name) for name in _COPIED})


def _values(deviation: Deviation) -> dict[str, object]:
    return {name: getattr(deviation, name) for name in _COPIED}


def _lasting_until(deviation: Deviation, day: date) -> Deviation:
    return deviation if deviation.until == day else replace(deviation, until=day)


def _in_closed_months(found: Iterable[Deviation], closed: date) -> dict[str, Deviation]:
    return {one.key: _lasting_until(one, min(one.last_day, closed)) for one in found if one.first_day <= closed}


def _days_lost(was: Deviation, now: Deviation) -> list[str]:
    before = (was.first_day, min(was.last_day, now.first_day - _DAY))
    after = (max(was.first_day, now.last_day + _DAY), was.last_day)
    return [
        f"the day {first}" if first == last else f"its days from {first} to {last}"
        for first, last in (before, after)
        if first <= last
    ]


def part_lost(copy: DeviationCopy, now: Deviation, members: str) -> str:
    """What a deviation that still stands has lost in the closed months since the copy was made, in words."""
    was, lost = as_deviation(copy), []
    if excused := members_lost(copy.members, members):
        lost.append(f"{len(excused):,} of its {was.count:,} component{'s' * (was.count != 1)} ({tags_of(excused)})")
    elif now.count < was.count:
        noun = "findings" if was.kind == "finding" else "components"
        lost.append(f"{was.count - now.count:,} of its {was.count:,} {noun}")
    return " and ".join(lost + _days_lost(was, now))


def _limits_exceeded(asked: Asked, is_back_dated: bool, may_wait: bool) -> list[Deviation] | None:
    """None where they are passed over, since they need the emissions."""
    # One that stands can go with any write: a later reading can set the rate of a leak that began in a closed month.
    may_go = FrozenDeviation.objects.filter(facility=asked.facility, kind="limit", stands=True).exists()
    if not (may_go or is_back_dated):
        return None
    # A closed month's damaged file stops its totals. It must not stop field records from being stored.
    with not_waiting() if may_wait and not may_go else nullcontext(), suppress(Refused, BeingWorkedOut):
        return drafts(asked, [exceeded_limits])
    return None


def _members(
    facility: Facility, closed: date, now: Mapping[str, Deviation], since: datetime | None, area_ids: Collection[int]
) -> dict[str, str]:
    """Naming components is slow, so it is done only for the missed periods that are new or may have changed."""
    if not (periods := missed_periods_of(facility, now.values())):
        return {}
    named = FrozenDeviation.objects.filter(facility=facility, stands=True).exclude(members="")
    counts, first = (
        dict(named.values_list("key", "count")),
        since.astimezone(facility.zone).date() if since else date.min,
    )
    doubtful = {
        key: period
        for key, period in periods.items()
        if counts.get(key) != now[key].count or (period.area_id in area_ids and period.period_end >= first)
    }
    return members_of(facility, doubtful, closed)


def _restore(facility: Facility, standing: Mapping[str, FrozenDeviation], time: datetime) -> None:
    """A withdrawal lapses once the records show again all that the deviation had before it."""
    lapsed = [
        withdrawal.pk
        for withdrawal in Withdrawal.objects.filter(facility=facility, restored_at=None)
        if (now := standing.get(withdrawal.key)) and not part_lost(withdrawal, as_deviation(now), now.members)
    ]
    for first in range(0, len(lapsed), 500):
        Withdrawal.objects.filter(pk__in=lapsed[first : first + 500]).update(restored_at=time)


def _copies(facility: Facility, kinds: Collection[str], leaks: QuerySet[Leak] | None) -> QuerySet[FrozenDeviation]:
    """Those of these kinds, without the missed deadlines of any other leaks."""
    frozen = FrozenDeviation.objects.filter(facility=facility, kind__in=kinds).order_by("pk")
    return frozen if leaks is None else frozen.filter(~Q(kind="repair") | names_one_of(leaks))


def _keep(
    facility: Facility,
    now: Mapping[str, Deviation],
    members: Mapping[str, str],
    copies: Iterable[FrozenDeviation],
    cause: Cause,
) -> list[Withdrawal]:
    new, time = dict(now), timezone.now()
    said = {"facility": facility, "time": time, "actor": cause.who, "change": cause.what, "reason": cause.why}
    withdrawals, changed = [], []
    for frozen in copies:
        current, own = new.pop(frozen.key, None), members.get(frozen.key, frozen.members)
        if current and frozen.stands and own == frozen.members and _copied(current) == _copied(frozen):
            continue
        was = as_deviation(frozen)
        part = part_lost(frozen, current, own) if current else ""
        if frozen.stands and (part or not current):
            withdrawals.append(Withdrawal(**_values(was), **said, members=frozen.members, part=part))
        values = _values(current or was) | {"stands": bool(current), "members": own}
        if any(getattr(frozen, name) != value for name, value in values.items()):
            changed.append(FrozenDeviation(pk=frozen.pk, **values))
    FrozenDeviation.objects.bulk_update(changed, FrozenDeviation.mutable_fields, 100)
    FrozenDeviation.objects.bulk_create(
        (FrozenDeviation(facility=facility, members=members.get(key, ""), **_values(one)) for key, one in new.items()),
        500,
    )
    if standing := {frozen.key: frozen for frozen in changed if frozen.stands}:
        _restore(facility, standing, time)
    return Withdrawal.objects.bulk_create(withdrawals, 500)


def trace(
    facility: Facility,
    cause: Cause,
    since: datetime | None = None,
    area_ids: Collection[int] = (),
    component_ids: Sequence[int] | None = None,
    may_wait: bool = False,
) -> Sequence[Withdrawal]:
    """Bring the frozen deviations into line with the records, and return what went. Call it under the lock.

    `since` is the earliest time that the change is about, if that is known. `area_ids` are the areas that it reaches.
    `component_ids` are those whose leaks it has had worked out again, and None means all.
    With `may_wait`, slow work that could only add a deviation is left to the job that updates the figures.
    """
    if not (closed := last_closed_day(facility)):
        return []
    leaks = leaks_reached(facility, component_ids)
    asked = Asked(facility, until=closed, leaks=leaks)
    is_back_dated = since is None or since <= day_end(closed, facility.zone)
    passed_over = (exceeded_limits,) if is_back_dated else (exceeded_limits, missed_periods)
    sources = [source for source in SOURCES if source not in passed_over]
    found = drafts(asked, sources)
    if (exceeded := _limits_exceeded(asked, is_back_dated, may_wait)) is not None:
        found += exceeded
        sources.append(exceeded_limits)
    kinds = [kind for source in sources for kind in SOURCES[source]]
    now = _in_closed_months(found, closed)
    members = _members(facility, closed, now, since, area_ids)
    return _keep(facility, now, members, _copies(facility, kinds, leaks), cause)


def freeze_inherited(facility: Facility) -> None:
    """The first release froze no deviation. Freeze those that it showed, before they are worked out again."""
    if (closed := last_closed_day(facility)) and not FrozenDeviation.objects.filter(facility=facility).exists():
        shown = _in_closed_months(drafts_as_stored(facility, first_release=True), closed)
        _keep(facility, shown, {}, (), Cause("", ""))
