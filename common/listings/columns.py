"""Which of a listing's columns are shown: the usual ones, or those that the query names."""

from collections.abc import Sequence
from dataclasses import replace

from common.errors import Refused
from common.listings.declaring import Listing, Query
from common.tables import Field


def asked_columns(query: Query) -> list[str]:
    """`columns` may be repeated, or hold names joined by commas."""
    names = (name.strip() for text in query.each("columns") for name in text.split(","))
    return list(dict.fromkeys(filter(None, names)))


def unknown_columns(fields: Sequence[Field], query: Query) -> list[str]:
    known = {field.name for field in fields}
    return [name for name in asked_columns(query) if name not in known]


def chosen_fields(fields: Sequence[Field], query: Query) -> list[Field]:
    """In the order in which they were asked for. It is empty if none was."""
    by_name = {field.name: field for field in fields}
    if unknown := unknown_columns(fields, query):
        raise Refused(f"This list has no column {unknown[0][:60]!r}. Use any of: {', '.join(by_name)}.")
    return [replace(by_name[name], hidden=False, rare=False) for name in asked_columns(query)]


def usual_fields(listing: Listing, fields: Sequence[Field]) -> list[Field]:
    """What a page shows until other columns are chosen."""
    if not listing.page_columns:
        return [field for field in fields if not field.hidden]
    by_name = {field.name: field for field in fields}
    named = [replace(by_name[name], hidden=False) for name in listing.page_columns]
    return named + [
        field for field in fields if field.rare and not field.hidden and field.name not in listing.page_columns
    ]


def is_offered(field: Field) -> bool:
    """A row's number in the database is there for links and for programs."""
    is_row_number = field.kind == "integer" and (field.name == "id" or field.name.endswith("_id"))
    return not (field.hidden and (is_row_number or field.name == "key"))
