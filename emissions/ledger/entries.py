"""The shape of the ledger's rows.

An entry is AMOUNTS under some keys. `month` is where it is booked and `origin` where it was emitted; they differ only
for an adjustment. Both are numbers like 202503, which group far faster than dates.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any

import pandas as pd

from components.models import Area, Component, Facility, Stream
from components.vocabulary import TYPES
from emissions.calculation import calculate
from emissions.engine.plant import AMOUNTS, BASES

KEYS = ("month", "origin", "area_id", "type", "stream_id", "basis")
DETAIL_KEYS = (*KEYS, "component_id")
_TYPES = {"type": pd.CategoricalDtype(list(TYPES)), "basis": pd.CategoricalDtype(list(BASES))} | dict.fromkeys(
    AMOUNTS, "float64"
)
_NAMES: dict[str, tuple[Any, str, str]] = {
    "component_id": (Component, "tag", "tag"),
    "area_id": (Area, "name", "area"),
    "stream_id": (Stream, "name", "stream"),
}
_LISTED_IDS = 2000  # with more, reading every name is quicker than naming each


def month_number(month: date) -> int:
    return month.year * 100 + month.month


def month_date(number: int) -> date:
    return date(number // 100, number % 100, 1)


def typed(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """These keys and AMOUNTS, with the same column types wherever the rows came from."""
    frame = frame[[*keys, *AMOUNTS]]
    for name, dtype in frame.dtypes.items():
        wanted = _TYPES.get(str(name), "int64")
        # Converting every column, needed or not, is most of the cost of a small frame.
        if dtype != wanted:
            frame[name] = frame[name].astype(pd.api.types.pandas_dtype(wanted))
    return frame


@cache
def _no_entries(keys: tuple[str, ...]) -> pd.DataFrame:
    return typed(pd.DataFrame(columns=[*keys, *AMOUNTS]), keys)


def stack(parts: Iterable[pd.DataFrame], keys: Sequence[str]) -> pd.DataFrame:
    filled = [typed(part, keys) for part in parts if len(part)]
    return pd.concat(filled, ignore_index=True) if filled else _no_entries(tuple(keys)).copy()


def summed(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    return frame.groupby(list(keys), observed=True, as_index=False)[list(AMOUNTS)].sum()


def fresh(
    facility: Facility, since: date, through: date, component_ids: Sequence[int] | None, *, detail: bool
) -> pd.DataFrame:
    """Entries from every record on file, as if no month were closed."""
    frame = calculate(facility, through, since=since, by_component=detail, component_ids=component_ids)
    month = frame["month"].map(month_number)
    return typed(frame.assign(month=month, origin=month), DETAIL_KEYS if detail else KEYS)


def with_names(frame: pd.DataFrame, facility: Facility) -> pd.DataFrame:
    """Add `tag`, `area` and `stream` for whichever ids the frame has."""
    for key, (model, field, column) in _NAMES.items():
        if key in frame:
            wanted, rows = frame[key].unique(), model.objects.filter(facility=facility).order_by()
            rows = rows.filter(pk__in=wanted.tolist()) if len(wanted) <= _LISTED_IDS else rows
            frame = frame.assign(**{column: frame[key].map(dict(rows.values_list("pk", field))).astype("str")})
    return frame


def readable(frame: pd.DataFrame, facility: Facility) -> pd.DataFrame:
    """The entries with names beside their ids, dates for their months, and plain text for their words."""
    dates = {
        name: frame[name].map({number: month_date(number) for number in frame[name].unique()}).astype(object)
        for name in ("month", "origin")
        if name in frame
    }
    words = {name: frame[name].astype("str") for name in ("type", "basis") if name in frame}
    return with_names(frame, facility).assign(**dates, **words)
