"""Dates and clock times as people write them.

Nearly every time in a column is distinct, but its two halves are not. Each text is cut at its first colon, into a
date with an hour and the rest of a clock, and each distinct half is read once.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from common.calendar import FIRST_YEAR, LAST_YEAR, MONTH_NAMES
from common.importing.rows import BadCell

MONTH_FIRST, DAY_FIRST = ORDERS = ("month-first", "day-first")
_CENTURY_TURNS = 50  # 49 is 2049 and 50 is 1950, as in Windows
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d{1,2}|[a-z]{3,9})\2(\d{1,2})|(\d{4})(\d\d)(\d\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)", re.ASCII)
_DAY_THEN_NAME = re.compile(r"(\d{1,2})(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})[-/., ]*(\d{4}|\d\d)", re.ASCII)
_NAME_THEN_DAY = re.compile(r"([a-z]{3,9})[-/. ]*(\d{1,2})(?:st|nd|rd|th)?[-/., ]+(\d{4}|\d\d)", re.ASCII)
_WITH_HOUR = re.compile(r"(.*\d)(?:t|,? (?:at )?|_)(\d{1,2})", re.ASCII)
_CLOCK = re.compile(
    r"([0-5]\d)(?::([0-5]\d))? ?(?:([ap])\.? ?m\.?|([ap]))? ?"
    r"(?:(z|utc|gmt)?(?: ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?)?|([a-z]{3,4}))",
    re.ASCII,
)
NOT_A_DATE = "This is not a date. Write it like 2025-03-21 or 3/21/2025 14:30."


def month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(MONTH_NAMES, 1) if name.startswith(text)), 0)


def full_year(text: str) -> int:
    return int(text) + (0 if len(text) == 4 else 2000 if int(text) < _CENTURY_TURNS else 1900)


@lru_cache(maxsize=8192)
def read_date(text: str, order: str) -> date:
    """`text` is in lower case, with single spaces."""
    text, how = _WEEKDAY.sub("", text), ""
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = match.group(1, 3, 4) if match[1] else match.group(5, 6, 7)
    elif match := _YEAR_LAST.fullmatch(text):
        month, day, year = match.group(3, 1, 4) if order == DAY_FIRST else match.group(1, 3, 4)
        how = f", read {order.replace('-', ' ')}"
    elif match := _DAY_THEN_NAME.fullmatch(text):
        day, month, year = match.groups()
    elif match := _NAME_THEN_DAY.fullmatch(text):
        month, day, year = match.groups()
    elif re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):
        raise BadCell("This looks like Excel's number for a date. Format the column as dates, and save it again.")
    else:
        raise BadCell(NOT_A_DATE)
    if not FIRST_YEAR <= full_year(year) <= LAST_YEAR:
        raise BadCell(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.")
    try:
        return date(full_year(year), month_number(month), int(day))
    except ValueError:
        raise BadCell(f"This is not a date on the calendar{how}. Write it like 2025-03-21.") from None


def possible_orders(text: str) -> tuple[str, ...] | None:
    """The orders in which a date such as 3/4/25 exists, or None if its form leaves no doubt."""
    if not _YEAR_LAST.fullmatch(_WEEKDAY.sub("", text)):
        return None
    found = []
    for order in ORDERS:
        try:
            read_date(text, order)
        except BadCell:
            continue
        found.append(order)
    return tuple(found)


@dataclass(frozen=True)
class Clock:
    """What follows the hour. `half` is "a", "p" or nothing, and `zone` an abbreviation such as "edt"."""

    seconds: int = 0
    half: str = ""
    offset_s: int | None = None
    zone: str = ""


def read_clock(text: str) -> Clock | None:
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    offset_s = 0 if match[5] else None
    if match[6]:
        offset_s = (int(match[7]) * 3600 + int(match[8] or 0) * 60) * (-1 if match[6] == "-" else 1)
    return Clock(int(match[1]) * 60 + int(match[2] or 0), match[3] or match[4] or "", offset_s, match[9] or "")


def in_zone(clock: Clock, zone: str) -> Clock:
    """The clock in the zone that its column's header names, unless it names one itself."""
    if not zone or clock.zone or clock.offset_s is not None:
        return clock
    stated = read_clock(f"00 {zone}")
    if stated and stated.offset_s is not None:
        return replace(clock, offset_s=stated.offset_s)
    return replace(clock, zone=zone)


def _distinct(texts: pa.Array) -> tuple[np.ndarray, list[str]]:
    encoded = pc.dictionary_encode(texts)
    tidy = [" ".join(text.lower().split()) for text in encoded.dictionary.to_pylist()]
    return encoded.indices.to_numpy(), tidy


class Halves:
    """A column of dates or times. `head` and `tail` give each row's place among `days` and `hours`, and `clocks`.

    A bare date has the hour -1, and a text whose hour cannot be found has -2.
    """

    def __init__(self, cells: pd.Series) -> None:
        texts = pa.chunked_array(pa.array(cells, pa.large_string())).combine_chunks()
        if pc.any(pc.ends_with(texts, "m", ignore_case=True)).as_py():
            texts = pc.replace_substring_regex(texts, r"(?i)^([^:]* \d{1,2}) ?([ap]m)$", r"\1:00 \2")
        halves = pc.split_pattern(texts, ":", max_splits=1)
        del texts
        self.timed = pc.list_value_length(halves).to_numpy() == 2
        starts = halves.offsets.to_numpy()[:-1]
        head, heads = _distinct(halves.values.take(starts))
        tails = halves.values.take(starts[self.timed] + 1)
        if pc.any(pc.match_substring_regex(tails.slice(0, 1000), r"[.,]\d")).as_py():
            tails = pc.replace_substring_regex(tails, r"(:\d\d)[.,]\d+", r"\1")
        tail, endings = _distinct(tails)
        self.clocks = [Clock(), *(read_clock(re.sub(r"(:\d\d)[.,]\d+", r"\1", text)) for text in endings)]
        self.tail = np.zeros(len(head), np.int32)
        self.tail[self.timed] = tail + 1
        # One head may be met both with a clock and without.
        self.head, kinds = pd.factorize(head * 2 + self.timed)
        self.days: list[str] = []
        self.hours: list[int] = []
        for kind in kinds.tolist():
            match = _WITH_HOUR.fullmatch(heads[kind // 2]) if kind % 2 else None
            self.days.append(match[1] if match else heads[kind // 2])
            self.hours.append(int(match[2]) if match else -2 if kind % 2 else -1)

    @cached_property
    def orders(self) -> dict[str, tuple[str, ...]]:
        """For each date written with its year last, the orders in which it exists."""
        return {day: found for day in set(self.days) if (found := possible_orders(day)) is not None}

    def proofs(self) -> dict[str, list[str]]:
        """The dates that exist in only one order, under that order."""
        proving = {order: sorted(day for day, found in self.orders.items() if found == (order,)) for order in ORDERS}
        return {order: days for order, days in proving.items() if days}

    def may_be_year_first(self) -> bool:
        """25-03-04 and 25-03-05 are likelier two days of 2025 than one day in each of two years."""
        found = [re.fullmatch(r"(\d\d)\D\d\d\D([0-2]\d|3[01])", day) for day in self.orders]
        ends = [match.groups() for match in found if match]
        return len(ends) == len(found) and len({first for first, _ in ends}) < len({last for _, last in ends})

    def rows_of(self, days: Iterable[str]) -> np.ndarray:
        wanted = set(days)
        return np.array([day in wanted for day in self.days], dtype=bool)[self.head]
