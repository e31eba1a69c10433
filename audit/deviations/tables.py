"""Deviations as a frame with a column for each field. A plant with a bad record has tens of thousands."""

from collections.abc import Iterable
from dataclasses import MISSING, fields
from datetime import date

import numpy as np
import pandas as pd

from audit.deviations.deviation import Deviation

COLUMNS = [field.name for field in fields(Deviation)]
_DEFAULTS = {field.name: field.default for field in fields(Deviation) if field.default is not MISSING}


def as_table(deviations: Iterable[Deviation]) -> pd.DataFrame:
    """Its columns hold Python's own values, so that a blank stays None."""
    return pd.DataFrame([[*vars(one).values()] for one in deviations], columns=COLUMNS, dtype=object)


def from_columns(count: int, **columns: object) -> pd.DataFrame:
    """The same, from a list or one value for each field. Those left out take their defaults."""
    given = _DEFAULTS | columns
    values = np.empty((len(COLUMNS), count), dtype=object)
    for column, name in zip(values, COLUMNS, strict=True):
        column[:] = given[name]
    return pd.DataFrame(values.T, columns=COLUMNS, dtype=object, copy=False)


def touching(table: pd.DataFrame, first: date, last: date) -> pd.Series:
    """`Deviation.touches`, for each row."""
    first_day = table["start"].where(table["kind"] == "entered", table["date"])
    return (first_day <= last) & ((table["date"] >= first) | (table["until"] >= first))


def as_deviations(table: pd.DataFrame) -> list[Deviation]:
    return list(map(Deviation, *(table[name].tolist() for name in COLUMNS)))
