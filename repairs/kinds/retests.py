"""The readings that a log of leaks or of repairs gives beside each attempt."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

import pandas as pd

from common.importing.cells import CellType
from common.importing.kinds import Column
from common.importing.rows import Rows, name_rows
from common.importing.times import NO_DATE, Instant
from components.typed import FacilityRows
from intake.columns.layouts import LAYOUTS, Layout, Matched
from intake.options import Options
from intake.parts import Part
from intake.reading.table import Table
from monitoring.kinds.concentration import Concentration, qualifier_named

_MOMENT = timedelta(seconds=1)


@dataclass(frozen=True)
class ForReading(CellType):
    """Text that is left for the `readings` kind to read."""

    no_value = NO_DATE
    is_number = True

    @property
    def accepts(self) -> str:
        return Concentration().accepts

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        rows.frame[column.field] = cells


def date_column(name: str, help: str, *aliases: str, required: bool = False, example: str = "") -> Column:
    type_ = Instant(untimed=f"{name}_untimed")
    return Column(name, type_, help, required, aliases=aliases, example=example)


@dataclass(frozen=True)
class Moments:
    """When something happened in each row, and whether only its day is known."""

    time: pd.Series
    untimed: pd.Series

    @classmethod
    def of(cls, rows: FacilityRows, name: str) -> "Moments":
        return cls(rows.frame[name], rows.frame["untimed" if name == "time" else f"{name}_untimed"])

    def otherwise(self, other: "Moments") -> "Moments":
        return Moments(self.time.fillna(other.time), self.untimed.where(self.time.notna(), other.untimed))

    def after(self, earlier: "Moments", rows: FacilityRows, column: str, noun: str) -> "Moments":
        """A day with no time is taken as noon, which must not put it before what it follows on that day."""
        day, earlier_day = (each.time.dt.tz_convert(rows.workspace.zone).dt.normalize() for each in (self, earlier))
        vague = (day == earlier_day) & (self.untimed | earlier.untimed)
        rows.reject((self.time < earlier.time) & ~vague, column, f"This is before {noun}.")
        moved = (self.time <= earlier.time) & (self.untimed | (self.time == earlier.time)) & (day == earlier_day)
        return Moments(self.time.mask(moved, earlier.time + _MOMENT), self.untimed)

    def fields(self, rows: FacilityRows) -> dict[str, pd.Series]:
        return {"time": self.time, "untimed": self.untimed, "component_id": rows.frame["component_id"]}


def retest_part(rows: FacilityRows, column: str, when: Moments, texts: Mapping[str, str]) -> Part:
    """A Method 21 reading for each row that has a value in this column."""
    fixed = {"method": "m21", "purpose": "retest"}
    return Part("readings", rows.given(column), when.fields(rows), {"ppm": column, **texts}, fixed)


def _set_aside_pending(matched: Matched, table: Table, options: Options) -> None:
    """A log says "pending", or plans a date, for a retest that is still to come. Its attempt counts all the same."""
    cells = matched.cells
    if "retest_ppm" not in cells and "retest_time" not in cells:
        return
    blank = pd.Series("", cells.index, dtype="str")
    ppm, time = (cells.get(name, blank) for name in ("retest_ppm", "retest_time"))
    # A formula's error, and anything with a figure in it, is left to be refused: it may hide a leak.
    words = [text for text in ppm.unique().tolist() if re.fullmatch(r"[^\d#<>]*", text) and not qualifier_named(text)]
    pending = ppm.isin(words)
    if (said := pending & ~(ppm.isin(["", *NO_DATE]) & time.isin(["", *NO_DATE]))).any():
        rows = name_rows(cells.index[said].tolist())
        matched.warnings.append(f"{rows}: the retest has no value in `retest_ppm`, so none was stored.")
    for name in {"retest_ppm", "retest_time"} & set(cells.columns):
        cells[name] = cells[name].mask(pending, "")


LAYOUTS.add(Layout("repairs", _set_aside_pending))
