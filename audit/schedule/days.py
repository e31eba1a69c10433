"""Local calendar days in arrays, each as its number of days since 1970-01-01."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from common.calendar import day_start
from common.timeline import NEVER, Ints

NO_DAY = NEVER
_EPOCH = date(1970, 1, 1)
_UTC_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DAY_S = 86_400


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def as_date(day: int) -> date:
    return _EPOCH + timedelta(days=day)


def _offsets_s(times: Ints, zone: ZoneInfo) -> Ints:
    instants = (_UTC_EPOCH + timedelta(seconds=time) for time in times.tolist())
    offsets = (instant.astimezone(zone).utcoffset() or timedelta() for instant in instants)
    return np.array([offset.total_seconds() for offset in offsets], dtype=np.int64)


def wall_clock(times: Ints, zone: ZoneInfo) -> Ints:
    """What local clocks showed, in seconds since 1970 began there. NEVER stays NEVER."""
    known = np.where(times < NEVER, times, 0)
    # Asking the zone is slow, so it is asked for each instant only on the days when the clocks change.
    index, days = pd.factorize(known // _DAY_S)
    offsets, at_day_end = (_offsets_s(days * _DAY_S + second, zone)[index] for second in (0, _DAY_S))
    changing = offsets != at_day_end
    offsets[changing] = _offsets_s(known[changing], zone)
    return np.where(times < NEVER, known + offsets, NEVER)


def local_days(times: Ints, zone: ZoneInfo) -> Ints:
    """Each instant's day. NEVER gives NO_DAY."""
    return np.where(times < NEVER, wall_clock(times, zone) // _DAY_S, NO_DAY)


def midnights(days: Ints, zone: ZoneInfo) -> Ints:
    """The instant at which each day begins."""
    distinct, index = np.unique(days, return_inverse=True)
    starts = [day_start(_EPOCH + timedelta(days=day), zone).timestamp() for day in distinct.tolist()]
    return np.array(starts, dtype=np.int64)[index]


def months_later(days: Ints, months: int) -> Ints:
    """The same day of a later month, or that month's last day if it is shorter."""
    month = days.astype("datetime64[D]").astype("datetime64[M]")
    begun, later_begun, later_ended = (
        (month + step).astype("datetime64[D]").astype(np.int64) for step in (0, months, months + 1)
    )
    return np.minimum(later_begun + days - begun, later_ended - 1)


def as_dates(days: Ints) -> pd.Series:
    """A frame's column of dates, with None for NO_DAY."""
    index, distinct = pd.factorize(days)
    dates = [None if day >= NO_DAY else _EPOCH + timedelta(days=day) for day in distinct.tolist()]
    return pd.Series(np.array(dates, dtype=object)[index], dtype=object)
