"""Local days, months and quarters, and the instants at which they begin."""

import re
from calendar import monthrange
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.utils import timezone

from common.errors import Refused
from common.timeline import NEVER, Ints

FIRST_YEAR, LAST_YEAR = 1900, 2199
MONTH_NAMES = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_MONTHS_NAMED = 6
_YEAR = r"(?P<year>(?:19|20|21)\d\d)"


def today(zone: ZoneInfo) -> date:
    return timezone.now().astimezone(zone).date()


def day_start(day: date, zone: ZoneInfo) -> datetime:
    """Local midnight, in UTC so that adding hours to it adds elapsed time."""
    return datetime.combine(day, time.min, zone).astimezone(UTC)


def day_end(day: date, zone: ZoneInfo) -> datetime:
    """23:59:59 local time, in UTC."""
    return day_start(day + timedelta(days=1), zone) - timedelta(seconds=1)


def as_of_instant(day: date | None, zone: ZoneInfo) -> datetime:
    """The end of the day asked about, or now when none is."""
    return day_end(day, zone) if day else timezone.now()


def add_months(month: date, count: int) -> date:
    """The first day of the month that is `count` months from this one."""
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def months_after(day: date, months: int) -> date:
    """The same day of a later month, or that month's last day if it is shorter."""
    month = add_months(day, months)
    return month.replace(day=min(day.day, monthrange(month.year, month.month)[1]))


def months_between(first: date, last: date) -> list[date]:
    """The first day of each month from `first`'s to `last`'s, both included."""
    return [add_months(first, step) for step in range((last.year - first.year) * 12 + last.month - first.month + 1)]


def name_months(months: Iterable[date]) -> str:
    """Such as "January, February and March 2025". A longer run is named by its ends."""
    ordered = sorted(set(months))
    if len(ordered) > _MONTHS_NAMED and ordered == months_between(ordered[0], ordered[-1]):
        return f"{ordered[0]:%B %Y} to {ordered[-1]:%B %Y}"
    *earlier, last = ordered
    names = [f"{month:%B}" if month.year == last.year else f"{month:%B %Y}" for month in earlier]
    return " and ".join(filter(None, [", ".join(names), f"{last:%B %Y}"]))


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise Refused(f"{text!r} is not a date. Write it like 2025-03-21.")
    return day


def _beside_year(part: str, text: str, gap: str = "*") -> re.Match[str] | None:
    """A part of a year, written before the year or after it."""
    text, between = text.strip().lower(), f"[-/., ]{gap}"
    before, after = f"(?P<part>{part}){between}{_YEAR}", f"{_YEAR}{between}(?P<part>{part})"
    return re.fullmatch(before, text, re.ASCII) or re.fullmatch(after, text, re.ASCII)


def parse_month(text: str) -> date:
    """From 2025-03, 3/2025, March 2025 or Mar 2025."""
    if numbered := _beside_year("0?[1-9]|1[0-2]", text, gap="+"):
        return date(int(numbered["year"]), int(numbered["part"]), 1)
    if named := _beside_year("[a-z]{3,9}", text):
        for number, name in enumerate(MONTH_NAMES, 1):
            if name.startswith(named["part"]):
                return date(int(named["year"]), number, 1)
    raise Refused(f"{text!r} is not a month. Write it like 2025-03 or March 2025.")


@dataclass(frozen=True)
class Period:
    """A month, a quarter, half a year or a year. `last` is its last day.

    Six or twelve months that begin at another time than the calendar's are written as 2025-03+6.
    """

    label: str
    first: date
    last: date

    @classmethod
    def parse(cls, text: str) -> "Period":
        """From its label, or from words such as Q1 2025, H1 2025 and March 2025."""
        if re.fullmatch(_YEAR, text.strip(), re.ASCII):
            return cls.of(date(int(text), 1, 1), 12)
        if match := _beside_year("q[1-4]|h[12]", text):
            letter, number = match["part"][0], match["part"][1]
            length = 3 if letter == "q" else 6
            return cls.of(date(int(match["year"]), (int(number) - 1) * length + 1, 1), length)
        # An address turns a plus into a space.
        longer = re.fullmatch(r"(\d{4}-\d\d?)[+ ](6|12)", text.strip())
        try:
            return cls.of(parse_month(longer[1]), int(longer[2])) if longer else cls.of(parse_month(text), 1)
        except Refused:
            raise Refused(f"{text!r} is not a period. Write it like March 2025, Q1 2025, H1 2025 or 2025.") from None

    @classmethod
    def of(cls, first: date, months: int) -> "Period":
        number, shifted = divmod(first.month - 1, months)
        ending = (
            f"-{first:%m}+{months}"
            if shifted
            else {1: f"-{first:%m}", 3: f"Q{number + 1}", 6: f"H{number + 1}", 12: ""}[months]
        )
        return cls(f"{first.year}{ending}", first, add_months(first, months) - timedelta(days=1))

    @classmethod
    def around(cls, day: date, months: int, starting_in: int = 1) -> "Period":
        """The period of this length that holds a day, where one begins in the month `starting_in`."""
        return cls.of(add_months(day, -((day.month - starting_in) % months)), months)

    @classmethod
    def quarter_of(cls, day: date) -> "Period":
        return cls.parse(f"{day.year}Q{(day.month + 2) // 3}")

    @property
    def months(self) -> list[date]:
        return months_between(self.first, self.last)

    @property
    def title(self) -> str:
        """As people write it: Q1 2025, March 2025, or March 2025 to August 2025."""
        if match := re.fullmatch(r"(\d{4})([QH]\d)?", self.label):
            return f"{match[2] or ''} {match[1]}".strip()
        return " to ".join(dict.fromkeys(f"{day:%B %Y}" for day in (self.first, self.last)))


def instant(epoch_s: int) -> datetime | None:
    """An array's instant as a datetime, or None for NEVER."""
    return None if epoch_s >= NEVER else datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=int(epoch_s))


def epoch_seconds(times: pd.Series, missing: int = NEVER) -> Ints:
    """A column of datetimes as an array of instants."""
    values = times.to_numpy(dtype="datetime64[s]")
    return np.where(np.isnat(values), missing, values.astype(np.int64))


def day_starts(times: Ints, zone: ZoneInfo, days_later: int = 0) -> Ints:
    """The local midnight that begins each instant's day, or a day that many days later."""
    if not len(times):
        return np.empty(0, dtype=np.int64)
    local = pd.array(np.asarray(times, dtype=np.int64), dtype=pd.DatetimeTZDtype("s", zone)).tz_localize(None)
    days, index = np.unique(local.to_numpy().astype("datetime64[D]") + days_later, return_inverse=True)
    return np.array([day_start(day, zone).timestamp() for day in days.tolist()], dtype=np.int64)[index]
