"""Whether the stops that are left can be read by their deadlines, at the pace that people keep."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


def sunday_of(day: date) -> date:
    return monday_of(day) + timedelta(days=6)


def working_days(first: date, last: date, days_per_week: int) -> int:
    """Both ends count. A working week begins on Monday, and knows no holidays."""
    week = [weekday < days_per_week for weekday in range(7)]
    return max(0, int(np.busday_count(first, last + timedelta(days=1), weekmask=week)))


@dataclass(frozen=True)
class Pace:
    """`measured` says that it comes from the readings, and not from the crew's stated capacity."""

    stops_per_day: float
    days_per_week: int
    measured: bool = False
    read_today: int = 0

    def possible(self, first: date, last: date) -> int:
        """The stops that can be read in these days. What was read today has used up part of the first."""
        if last < first:
            return 0
        used = min(self.read_today, self.stops_per_day * working_days(first, first, self.days_per_week))
        return int(self.stops_per_day * working_days(first, last, self.days_per_week) - used)


@dataclass(frozen=True)
class Deadline:
    """`stops` counts all that is due by that day, and `possible` what can be read by then."""

    day: date
    stops: int
    possible: int

    @property
    def short(self) -> int:
        return max(0, self.stops - self.possible)


def deadlines(due_by_day: pd.Series, paces: Sequence[Pace], first: date) -> list[Deadline]:
    """For numbers of stops by their last day, read from `first` on, soonest deadline first."""
    running_totals = due_by_day.sort_index().cumsum()
    return [
        Deadline(day, int(stops), sum(pace.possible(first, day) for pace in paces))
        for day, stops in zip(running_totals.index, running_totals, strict=True)
    ]


def first_shortfall(found: Sequence[Deadline], today: date) -> Deadline | None:
    """One that can still be met comes before one that has passed."""
    short = [deadline for deadline in found if deadline.short]
    return next((deadline for deadline in short if deadline.day >= today), short[0] if short else None)
