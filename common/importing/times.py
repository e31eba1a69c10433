"""Column types for dates and times."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.utils import timezone

from common.calendar import FIRST_YEAR, LAST_YEAR, day_start, today
from common.importing.cells import NO_VALUE, BadCell, CellType, read_distinct
from common.importing.dates import (
    DAY_FIRST,
    MONTH_FIRST,
    NOT_A_DATE,
    ORDERS,
    Clock,
    Halves,
    full_year,
    in_zone,
    month_number,
    read_date,
)
from common.importing.kinds import Column
from common.importing.rows import Rows

# A datalogger's clock may run a little ahead of the server's.
CLOCK_SKEW = timedelta(minutes=10)
_EPOCH = date(1970, 1, 1)
_DAY_S, _HOUR_S = 86_400, 3600
# What SAP and MySQL write where there is no date, and SAP where there is no end.
NO_DATE = (
    *NO_VALUE, "00/00/0000", "00.00.0000", "00-00-0000", "0000-00-00", "0000/00/00", "00000000", "00/00/00", "0/0/0000",
    "0000-00-00 00:00:00", "12/31/9999", "31.12.9999", "31/12/9999", "9999-12-31",
)  # fmt: skip
# An export writes this after a time that only gives a record its place among those of its day.
DATE_ONLY = " (date only)"
_NAT = np.iinfo(np.int64).min
_IN_UTC = pd.DatetimeTZDtype("us", "UTC")


def _settle_order(halves: Halves, column: Column, rows: Rows) -> str:
    """The order that was asked for, or else that the column proves, or that the file's other columns do."""
    if not halves.orders:
        return MONTH_FIRST
    proofs, order, why = halves.proofs(), rows.date_order, "as asked"
    if not order and proofs:
        order = max(proofs, key=lambda candidate: len(proofs[candidate]))
        why = f"as {proofs[order][0]} shows"
        if len(proofs) > 1:
            doubtful = halves.rows_of(day for day, orders in halves.orders.items() if len(orders) > 1)
            shown = " and ".join(days[0] for days in proofs.values())
            message = f"This column has both {shown}, so this date is in doubt. Fix that, or give --date-order."
            rows.reject(pd.Series(doubtful, rows.frame.index), column.name, message)
        elif order == DAY_FIRST and halves.may_be_year_first():
            message = "These dates may begin with the year. Write it with four digits, or give --date-order."
            rows.reject(pd.Series(halves.rows_of(halves.orders), rows.frame.index), column.name, message)
    elif not order:
        others = {o for name in rows.dated if name != column.name for o in Halves(rows.cells[name]).proofs()}
        order, why = (others.pop(), "as the file's other dates show") if len(others) == 1 else (MONTH_FIRST, "")
    if not why:
        # Dots are how Europe writes dates, day first, so there the default would more often be wrong than right.
        dotted = [day for day, orders in halves.orders.items() if "." in day and len(orders) > 1]
        doubtful = halves.rows_of(day for day in dotted if len({read_date(day, each) for each in ORDERS}) > 1)
        message = "A date with dots could be day first or month first. To settle it, give --date-order."
        rows.reject(pd.Series(doubtful, rows.frame.index), column.name, message)
    advice = f", {why}." if why else ". If that is wrong, choose --date-order day-first."
    rows.warnings.append(f"Dates in {column.name} were read {order.replace('-', ' ')}{advice}")
    rows.orders_used.add(order)
    return order


def _read_days(halves: Halves, column: Column, rows: Rows) -> list[date | None]:
    """The date of each distinct head, rejecting the rows that have none."""
    order = _settle_order(halves, column, rows)
    days: list[date | None] = []
    faults = {}
    for place, (text, hour) in enumerate(zip(halves.days, halves.hours, strict=True)):
        try:
            if hour == -2:
                raise BadCell(NOT_A_DATE)
            days.append(read_date(text, order) if text else None)
        except BadCell as fault:
            days.append(None)
            faults[place] = str(fault)
    rows.reject_coded(pd.Series(halves.head, rows.frame.index), faults, column.name)
    return days


def _seconds_of_day(halves: Halves) -> tuple[np.ndarray, np.ndarray]:
    """Each row's time of day, and whether a clock can show it."""
    clocks = [clock or Clock() for clock in halves.clocks]
    hour = np.array(halves.hours, dtype=np.int32)[halves.head].clip(0)
    seconds = np.array([clock.seconds for clock in clocks], dtype=np.int32)[halves.tail]
    half = np.array([("", "a", "p").index(clock.half) for clock in clocks], dtype=np.int8)[halves.tail]
    valid = np.array([clock is not None for clock in halves.clocks])[halves.tail]
    valid &= np.where(half > 0, (hour >= 1) & (hour <= 12), (hour < 24) | ((hour == 24) & (seconds == 0)))
    return np.where(half > 0, hour % 12 + 12 * (half == 2), hour) * _HOUR_S + seconds, valid


def _drop_midnights(halves: Halves, zero: np.ndarray, cells: pd.Series, column: Column, rows: Rows) -> np.ndarray:
    """A database writes a date with the clock of midnight. So a column with no other clock holds dates.

    Returns the rows that were written so.
    """
    midnight: np.ndarray = zero & halves.timed
    if not midnight.any():
        return midnight
    # An export of ours gives an offset, and someone who types 00:00 into a form gives no seconds.
    texts = cells[midnight]
    midnight[midnight] = ~texts.str.contains(r":\d\d ?[+-]\d") & (rows.is_file | texts.str.contains(":00:00"))
    if midnight.sum() == halves.timed.sum():
        halves.timed[:], halves.tail[:] = False, 0
        rows.warnings.append(f"Every time in {column.name} is midnight, so they were read as dates with no time.")
    elif midnight.sum() > max(1, 0.05 * halves.timed.sum()):
        message = f"the {column.name} is midnight, and was read so. If only the date is known, leave out the time."
        rows.warn(pd.Series(midnight, cells.index), message)
    return midnight


def _occurrences(local_s: np.ndarray, zone: ZoneInfo) -> tuple[np.ndarray, np.ndarray]:
    """The first and last instants at which clocks showed each local time, or NaT where they never did."""
    # Clocks change on a quarter hour, and a column has far fewer quarter hours than times.
    codes, quarters = pd.factorize(local_s // 900)
    local = pd.DatetimeIndex((quarters * 900).astype("datetime64[s]"))
    both = [local.tz_localize(zone, np.full(len(local), dst), "NaT").as_unit("s").asi8 for dst in (True, False)]
    first, last = np.minimum(*both)[codes], np.maximum(*both)[codes]
    past = np.where(first == _NAT, 0, local_s % 900)
    return first + past, last + past


def _as_times(instants: np.ndarray, index: pd.Index) -> pd.Series:
    microseconds = instants.view("datetime64[s]").astype("datetime64[us]").view(np.int64)
    return pd.Series(pd.array(microseconds, dtype=_IN_UTC), index, copy=False)


@dataclass(frozen=True)
class Instant(CellType):
    """A time, local to the workspace unless it carries an offset; the frame holds it in UTC.

    A bare date means 00:00. With `untimed`, it means 12:00, and the frame's column of that name marks the row.
    """

    future: bool = False
    untimed: str = ""
    no_value = NO_DATE

    @property
    def accepts(self) -> str:
        return "a date, with or without a time"

    def _instants(self, cells: pd.Series, column: Column, rows: Rows) -> tuple[np.ndarray, np.ndarray]:
        zone, halves = rows.workspace.zone, Halves(cells)
        days = _read_days(halves, column, rows)
        good = np.array([day is not None for day in days], dtype=bool)[halves.head]
        day_number = np.array([(day - _EPOCH).days if day else 0 for day in days], dtype=np.int64)[halves.head]

        def reject(where: np.ndarray, message: str) -> None:
            rows.reject(pd.Series(where & good, cells.index), column.name, message)
            good[where] = False

        seconds, valid = _seconds_of_day(halves)
        reject(~valid, "This is not a time of day. Write it like 14:30 or 2:30 PM.")
        if self.untimed and (midnight := _drop_midnights(halves, good & (seconds == 0), cells, column, rows)).any():
            index, timed = cells.index[midnight], halves.timed[midnight]
            other_way, _ = _occurrences(day_number[midnight] * _DAY_S + timed * 12 * _HOUR_S, zone)
            rows.midnights |= {column.field: _as_times(other_way, index), self.untimed: pd.Series(timed, index)}
        bare = good & ~halves.timed
        local_s = day_number * _DAY_S + np.where(bare, 12 * _HOUR_S, seconds)
        instants, last = _occurrences(local_s, zone)
        heading = rows.units.get(column.name, "")
        clocks = [Clock(), *(in_zone(clock or Clock(), heading) for clock in halves.clocks[1:])]
        offsets = [clock.offset_s for clock in clocks]
        settled = np.array([offset is not None for offset in offsets])[halves.tail]
        if settled.any():
            instants = np.where(settled, local_s - np.array([o or 0 for o in offsets])[halves.tail], instants)
        reject(instants == _NAT, f"This time never occurred in {zone.key}: the clocks went forward over it.")
        if (named := np.array([bool(clock.zone) for clock in clocks])[halves.tail] & good).any():
            stated = np.array([clock.zone.upper() for clock in clocks])[halves.tail]
            is_first, is_last = (_is_called(stated, np.where(good, at, 0), zone) for at in (instants, last))
            other = f"the header's {heading.upper()}" if heading else "that zone"
            reject(named & ~is_first & ~is_last, f"Clocks in {zone.key} were not on {other} then. Give an offset.")
            instants, settled = np.where(named & ~is_first, last, instants), settled | (named & (is_first != is_last))
        twice = pd.Series(good & ~settled & (instants != last), cells.index)
        rows.warn(twice, "the clocks went back, so this time occurred twice. It was read as the first.")
        if not self.untimed and bare.any():
            starts = {day: int(day_start(day, zone).timestamp()) if day else 0 for day in set(days)}
            instants = np.where(bare, np.array([starts[day] for day in days])[halves.head], instants)
        if not self.future:
            ahead = instants > (timezone.now() + CLOCK_SKEW).timestamp()
            reject(np.where(bare, day_number > (today(zone) - _EPOCH).days, ahead), "This is in the future.")
        return np.where(good, instants, _NAT), bare & good

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        if (cells != "").any():
            placed = cells.str.endswith(DATE_ONLY).to_numpy(dtype=bool) & bool(self.untimed)
            instants, bare = self._instants(cells.str.removesuffix(DATE_ONLY) if placed.any() else cells, column, rows)
            bare |= placed
        else:
            instants, bare = np.full(len(cells), _NAT), np.zeros(len(cells), dtype=bool)
        rows.frame[column.field] = _as_times(instants, cells.index)
        if self.untimed:
            rows.frame[self.untimed] = bare


def _is_called(names: np.ndarray, instants: np.ndarray, zone: ZoneInfo) -> np.ndarray:
    """Whether each name is the zone's at that instant: EDT in summer, and ET or AMERICA/NEW_YORK all year."""
    codes, quarters = pd.factorize(instants // 900)
    seasonal = pd.to_datetime(quarters * 900, unit="s", utc=True).tz_convert(zone).strftime("%Z")
    all_year = np.array(seasonal.str.replace(r"^([ECMP])[SD]T$", r"\1T", regex=True), str)
    return (names == np.array(seasonal, str)[codes]) | (names == all_year[codes]) | (names == zone.key.upper())


@dataclass(frozen=True)
class Day(CellType):
    """A calendar day; the frame holds `date` objects. A time of day beside it is ignored."""

    no_value = NO_DATE

    @property
    def accepts(self) -> str:
        return "a date"

    def read(self, text: str) -> date:
        return read_date(Halves(pd.Series([text], dtype="str")).days[0], MONTH_FIRST)

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        if not (cells != "").any():
            rows.frame[column.field] = pd.Series([column.default] * len(cells), cells.index, dtype=object)
            return
        halves = Halves(cells)
        days = [day or column.default for day in _read_days(halves, column, rows)]
        rows.frame[column.field] = pd.Series(np.array(days, dtype=object)[halves.head], cells.index, dtype=object)


@dataclass(frozen=True)
class Month(CellType):
    """A calendar month; the frame holds its first day."""

    no_value = NO_DATE

    @property
    def accepts(self) -> str:
        return "a month, like 2025-03"

    def read(self, text: str) -> date:
        """The month, or `date.min` for text that may be a whole date. Excel writes March 2025 as Mar-25."""
        if match := re.fullmatch(r"(\d{4})[-/. ](\d{1,2}|[a-z]{3,9})", text.lower(), re.ASCII):
            year, month = match.groups()
        elif match := re.fullmatch(r"(\d{1,2}(?=.\d{4})|[a-z]{3,9})[-/. ]+(\d{4}|\d\d)", text.lower(), re.ASCII):
            month, year = match.groups()
        else:
            return date.min
        if not (1 <= month_number(month) <= 12 and FIRST_YEAR <= full_year(year) <= LAST_YEAR):
            raise BadCell(f"This must be {self.accepts}.")
        return date(full_year(year), month_number(month), 1)

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        codes, months = read_distinct(cells, column, rows, self.read)
        texts = ["" if month in (None, date.min) else str(month) for month in months]
        dated = np.array([month == date.min for month in months], dtype=bool)[codes]
        Day().parse(cells.where(dated, np.array(texts, dtype=object)[codes]), column, rows)
        firsts = [day and day.replace(day=1) for day in rows.frame[column.field]]
        rows.frame[column.field] = pd.Series(firsts, cells.index, dtype=object)
