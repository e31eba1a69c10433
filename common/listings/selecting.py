"""Searching, filtering and sorting a listing's rows, whether they are in the database or in a frame."""

import operator
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import islice
from zoneinfo import ZoneInfo

import pandas as pd
from django.db.models import F, OrderBy, Q, QuerySet

from common.db.bulk import plain_rows
from common.db.caching import count_until_next_write
from common.errors import Refused
from common.listings.columns import chosen_fields, usual_fields
from common.listings.declaring import Listing, NamedRow, Query, Records, Source
from common.listings.filters import AnyOf, filter_frame, filter_records, read_filters
from common.listings.parts import RowsInParts
from common.tables import Row

_MOST_KEYS = 5000


class Selected:
    """The rows that a query picks from a listing, as dicts by field name. It slices and counts for a paginator.

    `fields` are the columns that the query chose, or else all. `shown` are those of a page.
    """

    def __init__(self, listing: Listing, query: Query) -> None:
        self.all_fields = listing.fields_for(query)
        chosen = chosen_fields(self.all_fields, query)
        self.fields = chosen or self.all_fields
        self.shown = chosen or usual_fields(listing, self.all_fields)
        self._stored = [field for field in self.all_fields if not field.computed]
        self._listing, self._query = listing, query
        # The list of facilities belongs to no one workspace.
        self._zone = query.workspace.zone if query.workspace else ZoneInfo("UTC")
        filters = read_filters(listing, self.all_fields, query)
        self.search = query.get("q")
        self.is_filtered = bool(filters or self.search)
        by_name = {field.name: field for field in self._stored if field.kind != "json"}
        if (sort := query.get("sort")) and sort.removeprefix("-") not in by_name:
            raise Refused(f"sort must be one of these, with - before it for descending: {', '.join(by_name)}.")
        names = dict.fromkeys([*([sort] if sort else []), *listing.order])
        self._order = [(by_name[name.removeprefix("-")], name.startswith("-")) for name in names]
        # With a blank last, `get` gives nothing, so `rows` cannot narrow by one value of several.
        several = {each.field.name: [*each.values, ""] for each in filters if len(each.values) > 1}
        source = listing.rows(query.having(several) if several else query)
        self.source = self._narrow(source, filters)
        # Only the whole list may use or keep its count, whatever a caller makes of `source` afterwards.
        self._whole = None if self.is_filtered else self.source

    def _narrow(self, source: Source, filters: list[AnyOf]) -> Source:
        if isinstance(source, RowsInParts):
            return self._narrow_frame(source.whole(), filters) if self.is_filtered or self._order else source
        if isinstance(source, pd.DataFrame):
            return self._narrow_frame(source, filters)
        return self._narrow_queryset(source, filters)

    def _narrow_queryset(self, rows: Records, filters: list[AnyOf]) -> Records:
        for added in self._listing.additions:
            if added.annotate:
                rows = rows.annotate(**added.annotate(self._query))
        rows = filter_records(rows, filters, self._zone)
        if self.search and (searched := [field for field in self.all_fields if field.search]):
            rows = rows.filter(reduce(operator.or_, (Q(**{f"{f.lookup}__icontains": self.search}) for f in searched)))
        usual = {name.removeprefix("-") for name in self._listing.order}
        # Blanks come last either way. The usual order is left as its index has it.
        order = [
            OrderBy(F(field.lookup), descending, nulls_last=None if field.name in usual else True)
            for field, descending in self._order
        ]
        return rows.order_by(*order, "-pk" if order and order[-1].descending else "pk")

    def _narrow_frame(self, frame: pd.DataFrame, filters: list[AnyOf]) -> pd.DataFrame:
        frame = filter_frame(frame, filters, self._zone)
        if self.search and (searched := [field for field in self.all_fields if field.search]):
            hits = (frame[f.lookup].astype("str").str.contains(self.search, case=False, regex=False) for f in searched)
            frame = frame[reduce(operator.or_, hits)]
        if order := {field.lookup: not descending for field, descending in reversed(self._order)}:
            lookups = list(dict.fromkeys(field.lookup for field, _ in self._order))
            frame = frame.sort_values(lookups, ascending=[order[name] for name in lookups], kind="stable")
        return frame

    def count(self) -> int:
        if isinstance(self.source, pd.DataFrame):
            return len(self.source)
        if isinstance(self.source, RowsInParts):
            return self.source.count()
        if self._listing.steady_count and self.source is self._whole and not self.source.query.is_empty():
            return count_until_next_write(self._query.workspace, self._listing.name, self.source.count)
        return self.source.count()

    def _named(self, rows: Iterable[Row]) -> list[NamedRow]:
        named = [{field.name: row[field.lookup] for field in self._stored} for row in rows]
        if named and self._listing.compute:
            self._listing.compute(self._query, named)
        wanted = {field.name for field in self.fields}
        for added in self._listing.additions:
            if named and added.compute and any(field.computed and field.name in wanted for field in added.fields):
                added.compute(self._query, named)
        return named

    def __getitem__(self, part: slice) -> list[NamedRow]:
        lookups = list({field.lookup for field in self._stored})
        if isinstance(self.source, pd.DataFrame):
            return self._named(plain_rows(self.source.iloc[part][lookups]))
        if isinstance(self.source, RowsInParts):
            return self._named(plain_rows(self.source.sliced(part)[lookups]))
        return self._named(self._leading(lookups, part) or self._sliced(self.source, lookups, part))

    def _sliced(self, source: Records, lookups: list[str], part: slice) -> Iterable[Row]:
        """A database may work out every column of the rows that it sorts or skips, so those are gone through by key."""
        is_page = part.stop is not None and part.stop - (part.start or 0) <= _MOST_KEYS
        if is_page and (part.start or self._query.get("sort")):
            keys = list(source.values_list("pk", flat=True)[part])
            rows = list(source.filter(pk__in=keys).values(*lookups))
            # One record can be several rows, and the page may hold only some of them.
            if len(rows) == len(keys):
                return rows
        return source.values(*lookups)[part]

    def _leading(self, lookups: list[str], part: slice) -> list[Row]:
        """Where a list puts the rows with some flag first, its first pages can be read without sorting the rest."""
        if self.source is not self._whole or not self._order or part.stop is None:
            return []
        field, descending = self._order[0]
        if field.kind != "flag" or not descending:
            return []
        flagged = Selected(self._listing, self._query.having({field.name: ["yes"]})).source
        assert isinstance(flagged, QuerySet)
        rows = list(flagged.values(*lookups)[part])
        return rows if len(rows) == part.stop - (part.start or 0) else []

    def __iter__(self) -> Iterator[NamedRow]:
        if isinstance(self.source, RowsInParts):
            self.source = self.source.whole()
        if isinstance(self.source, pd.DataFrame):
            for first in range(0, len(self.source), 10_000):
                yield from self[first : first + 10_000]
        else:
            rows = self.source.values(*{field.lookup for field in self._stored}).iterator(5000)
            while part := self._named(islice(rows, 5000)):
                yield from part
