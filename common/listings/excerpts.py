"""The first rows of a listing, for a page that links to the rest. The two cannot disagree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from django.urls import reverse

from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.tables import Field, Row


@dataclass(frozen=True)
class Excerpt:
    title: str
    fields: Sequence[Field]
    rows: Sequence[Row]
    count: int
    url: str


def listing_url(code: str, name: str, /, **filters: object) -> str:
    return reverse(name, args=[code]) + (f"?{urlencode(filters)}" if filters else "")


def excerpt(query: Query, name: str, columns: Sequence[str] = (), /, *, most: int = 10, **filters: str) -> Excerpt:
    """`columns` chooses among the listing's fields. With none, it shows those that its page does."""
    listing, query = LISTINGS[name], replace(query, values=filters | {"columns": ",".join(columns)})
    declared = {field.name: field for field in listing.fields_for(query)}
    computed = {name for name, field in declared.items() if field.computed}
    # Where no field is computed, `compute` completes the stored ones, and so must run.
    if columns and computed and computed.isdisjoint(columns):
        listing = replace(listing, compute=None)
    selected = Selected(listing, query)
    fields = [replace(declared[column], hidden=False) for column in columns] or selected.shown
    url = listing_url(query.workspace.code, name, **filters)
    return Excerpt(listing.title, fields, selected[:most] if most else [], selected.count(), url)
