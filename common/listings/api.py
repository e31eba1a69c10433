"""A listing's API route."""

from typing import Any

from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response

from common.listings.declaring import Listing, NamedRow, Query
from common.listings.schema import MOST_ROWS, USUAL_ROWS, ListingSchema
from common.listings.selecting import Selected
from common.tables import json_rows
from common.web.api import WorkspaceApi


class Paging(PageNumberPagination):
    page_size = USUAL_ROWS
    page_size_query_param = "page_size"
    max_page_size = MOST_ROWS


class ListingApi(WorkspaceApi):
    listing: Listing | None = None
    schema = ListingSchema()

    def get(self, request: Request, code: str) -> Response:
        assert self.listing
        selected: Any = Selected(self.listing, Query(self.actor, self.workspace, request.query_params))
        paging = Paging()
        rows: list[NamedRow] = paging.paginate_queryset(selected, request) or []
        return paging.get_paginated_response(list(json_rows(selected.fields, rows, self.workspace.zone)))
