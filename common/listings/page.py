"""A listing's page, and the export of what it shows."""

from collections.abc import Iterable
from itertools import chain
from typing import Any
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

from django.core.paginator import Paginator
from django.http import HttpResponseBase
from django.shortcuts import render

from common.documents.workbook import Workbook
from common.errors import Refused
from common.importing.kinds import KINDS
from common.listings.columns import asked_columns, unknown_columns
from common.listings.controls import column_options, filter_controls
from common.listings.declaring import Listing, Query
from common.listings.saved_views import view_query, views_of
from common.listings.selecting import Selected
from common.tables import csv_lines
from common.web.downloads import download
from common.web.pages import PageRequest

PAGE_SIZES = ("50", "200", "1000")


def export(listing: Listing, query: Query, selected: Selected, name: str, zone: ZoneInfo) -> HttpResponseBase:
    if query.get("export") == "csv":
        # Excel reads a CSV as UTF-8 only if it begins with a byte-order mark.
        return download(chain(["\ufeff"], csv_lines(selected.fields, selected, zone)), f"{name}.csv")
    if query.get("export") != "xlsx":
        raise Refused("export must be csv or xlsx.")
    book = Workbook(zone)
    book.add_table(listing.title, selected.fields, selected)
    return download(book.close(), f"{name}.xlsx")


def listing_page(request: PageRequest, listing: Listing) -> HttpResponseBase:
    query = Query(request.actor, request.workspace, listing.with_page_defaults(request.GET))
    if asked_columns(query) and unknown_columns(listing.fields_for(query), query):
        # Another unit or split has other columns than those that were chosen.
        query = query.having({"columns": []})
    selected = Selected(listing, query)
    if query.get("export"):
        return export(listing, query, selected, f"{query.workspace.code}-{listing.name}", query.workspace.zone)
    actions = request.actor.actions(request.workspace)
    adds = [KINDS[name] for name in listing.adds if KINDS[name].action in actions]
    context = {
        "adds": adds,
        "saved_views": list(views_of(request.actor, request.workspace).filter(listing=listing.name)),
        "view_query": view_query(request.GET),
    }
    return render(request, listing.template, listing_context(listing, query, selected) | context)


def _pairs(query: Query, names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, value) for name in names for value in query.each(name)]


def listing_context(listing: Listing, query: Query, selected: Selected) -> dict[str, object]:
    source: Any = selected
    size = query.get("page_size") if query.get("page_size") in PAGE_SIZES else PAGE_SIZES[0]
    page = Paginator(source, size).get_page(query.get("page"))
    # An empty list has nothing to filter.
    filtered_by = selected.all_fields if page.paginator.count or selected.is_filtered else []
    controls = filter_controls(listing, query, filtered_by, selected.shown)
    drawn = [field for field in selected.shown if not field.rare or any(row[field.name] for row in page.object_list)]
    layout = ("sort", "page_size", "columns")
    return {
        "listing": listing,
        "query": query,
        "selected": selected,
        "page": page,
        "page_numbers": page.paginator.get_elided_page_range(page.number, on_each_side=1, on_ends=1),
        "page_size": size,
        "page_sizes": PAGE_SIZES,
        "controls": controls,
        "filters_in_use": sum(bool(control.values) for control in controls),
        "kept": _pairs(query, layout),
        "columns": column_options(selected.all_fields, drawn),
        "kept_with_columns": _pairs(query, (name for name in query.values if name not in ("columns", "page"))),
        "unfiltered": urlencode(_pairs(query, [*(parameter.name for parameter in listing.parameters), *layout])),
        "has_times": any(field.kind == "time" for field in drawn),
        "searchable": any(field.search for field in filtered_by),
    }
