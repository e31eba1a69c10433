"""A listing's filters: reading them from a query, and applying them to a queryset or a frame."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import reduce
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.db.models import DateTimeField, Q

from common.calendar import add_months, day_start, parse_day, parse_month
from common.errors import Refused
from common.importing.cells import BadCell, YesNo, read_number
from common.listings.declaring import Listing, Query, Records
from common.listings.names import name_list_of
from common.tables import Field

# Beyond this a float no longer holds every whole number.
LARGEST_NUMBER = 1e15
LONGEST_TEXT = 2000
# SQLite refuses a condition of about twice as many.
MOST_VALUES = 500
_COMPARE = {"exact": operator.eq, "gte": operator.ge, "lte": operator.le, "lt": operator.lt}


@dataclass(frozen=True)
class Filter:
    """`test` is the name of a Django lookup."""

    field: Field
    test: str
    value: str | float | date

    def bound(self, holds_times: bool, zone: ZoneInfo) -> str | float | date:
        """A column of times may be shown by the day. There, a day stands for its local midnight."""
        return day_start(self.value, zone) if holds_times and isinstance(self.value, date) else self.value


@dataclass(frozen=True)
class AnyOf:
    """A row passes if it passes every filter of one alternative. There is an alternative for each of `values`."""

    field: Field
    values: Sequence[str]
    alternatives: Sequence[Sequence[Filter]]


def _calendar_filters(field: Field, suffix: str, text: str) -> Iterator[Filter]:
    first = parse_month(text) if field.kind == "month" else parse_day(text)
    if suffix != "_to":
        yield Filter(field, "gte", first)
    if suffix != "_from":
        yield Filter(field, "lt", add_months(first, 1) if field.kind == "month" else first + timedelta(days=1))


def _number_filters(field: Field, suffix: str, text: str) -> Iterator[Filter]:
    number, whole = read_number(text), field.kind == "integer"
    if abs(number) > LARGEST_NUMBER:
        raise BadCell("This number is too large.")
    if not suffix and (not whole or number.is_integer()):
        yield Filter(field, "exact", number)
        return
    if suffix != "_to":
        yield Filter(field, "gte", math.ceil(number) if whole else number)
    if suffix != "_from":
        yield Filter(field, "lte", math.floor(number) if whole else number)


def _filters(field: Field, suffix: str, text: str) -> Iterator[Filter]:
    if field.computed or field.kind == "json":
        raise Refused(f"This list cannot be filtered by {field.name}. Export it, and filter the file.")
    if field.kind in ("time", "day", "month"):
        yield from _calendar_filters(field, suffix, text)
    elif field.is_numeric:
        yield from _number_filters(field, suffix, text)
    elif field.kind == "flag":
        yield Filter(field, {"": "exact", "_from": "gte", "_to": "lte"}[suffix], YesNo().read(text))
    elif not suffix:
        if field.choices and text not in field.choices:
            raise Refused(f"{field.name} must be one of: {', '.join(field.choices)}.")
        yield Filter(field, "exact" if field.choices else "iexact", text)


def _values(listing: Listing, field: Field, query: Query) -> list[str]:
    values = query.each(field.name)
    if len(values) > MOST_VALUES:
        raise Refused(f"{field.name} takes at most {MOST_VALUES} values.")
    if field.name in listing.one_value:
        return values[-1:]
    if values and (name_list := name_list_of(listing, field)):
        # A saved view must not come up empty because its area was renamed.
        return values + name_list.renamed(query, values)
    return values


def read_filters(listing: Listing, fields: Sequence[Field], query: Query) -> list[AnyOf]:
    if too_long := [name for name in query.values if any(len(text) > LONGEST_TEXT for text in query.each(name))]:
        raise Refused(f"{too_long[0][:60]} is too long. The most is {LONGEST_TEXT:,} characters.")
    inputs = {parameter.name for parameter in listing.parameters}
    names = inputs | {field.name for field in fields}
    filters: list[AnyOf] = []
    for field in (field for field in fields if field.name not in inputs):
        asked = {"": _values(listing, field, query)}
        for suffix in ("_from", "_to"):
            # `moved_from` may be a field in its own right.
            if (text := query.get(field.name + suffix)) and field.name + suffix not in names:
                asked[suffix] = [text]
        for suffix, texts in asked.items():
            try:
                alternatives = [list(_filters(field, suffix, text)) for text in texts]
            except BadCell as fault:
                raise Refused(f"{field.name}: {fault}") from None
            if any(alternatives):
                filters.append(AnyOf(field, texts, alternatives))
    return filters


def filter_records(rows: Records, filters: Sequence[AnyOf], zone: ZoneInfo) -> Records:
    for any_of in filters:
        lookup = any_of.field.lookup
        holds_times = isinstance(rows.query.chain().resolve_ref(lookup).output_field, DateTimeField)
        conditions = (
            Q(**{f"{lookup}__{each.test}": each.bound(holds_times, zone) for each in alternative})
            for alternative in any_of.alternatives
        )
        rows = rows.filter(reduce(operator.or_, conditions))
    return rows


def _passes(values: pd.Series, each: Filter, zone: ZoneInfo) -> pd.Series:
    if each.test == "iexact":
        return values.astype(str).str.casefold() == str(each.value).casefold()
    return _COMPARE[each.test](values, each.bound(isinstance(values.iloc[0], datetime), zone))


def filter_frame(frame: pd.DataFrame, filters: Sequence[AnyOf], zone: ZoneInfo) -> pd.DataFrame:
    for any_of in filters:
        frame = frame[frame[any_of.field.lookup].notna().to_numpy()]
        if len(frame):
            values = frame[any_of.field.lookup]
            passes = [
                np.all([np.asarray(_passes(values, each, zone), dtype=bool) for each in alternative], axis=0)
                for alternative in any_of.alternatives
            ]
            frame = frame[np.any(passes, axis=0)]
    return frame
