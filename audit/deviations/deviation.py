"""What a deviation is."""

import datetime
from dataclasses import dataclass
from functools import lru_cache

from common.calendar import months_between

DEVIATION_STATUSES = ("draft", "confirmed", "withdrawn")
DEVIATION_KINDS = ("monitoring", "repair", "filing", "instrument", "entered", "limit", "finding", "standard")


@dataclass(frozen=True)
class Deviation:
    """`date` is the day of the deadline that was missed; an entered deviation lasts from `start` to `date`.

    One that went on afterwards lasted through `until`, which is the day asked about if it has not ended.
    `requirement` is the name of an obligation, a deadline or a check, and `count` the number of components or findings.
    `key` holds no name, so that renaming loses nothing.
    """

    key: str
    kind: str
    requirement: str
    section: str
    subject: str
    start: datetime.date
    date: datetime.date
    description: str
    count: int = 1
    status: str = "draft"
    cause: str = ""
    corrective_action: str = ""
    confirmed_by: str = ""
    confirmed_at: datetime.datetime | None = None
    until: datetime.date | None = None
    program: str = ""
    withdrawn_at: datetime.datetime | None = None
    withdrawn_by: str = ""
    withdrawn_after: str = ""
    withdrawal_reason: str = ""

    @property
    def first_day(self) -> datetime.date:
        return self.start if self.kind == "entered" else self.date

    @property
    def last_day(self) -> datetime.date:
        return max(self.date, self.until or self.date)

    def touches(self, first: datetime.date, last: datetime.date) -> bool:
        return self.first_day <= last and self.last_day >= first

    def months(self, through: datetime.date) -> frozenset[str]:
        """The months that it touches up to a day, as 2025-03."""
        return _month_names(self.first_day.replace(day=1), min(self.last_day, through).replace(day=1))


@lru_cache(maxsize=4096)
def _month_names(first: datetime.date, last: datetime.date) -> frozenset[str]:
    return frozenset(f"{month:%Y-%m}" for month in months_between(first, last))
