"""A listing's OpenAPI operation, written from its fields and parameters."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry

from common.actors import COMMAND_LINE
from common.listings.declaring import Listing, Query
from common.models import Workspace
from common.tables import Field
from common.web.api import RefusalSerializer

USUAL_ROWS, MOST_ROWS = 500, 5000

Schema = dict[str, Any]
_TEXT: Schema = {"type": "string"}
_DAY: Schema = {"type": "string", "format": "date", "example": "2025-03-21"}
_MONTH: Schema = {"type": "string", "pattern": r"^\d{4}-\d\d$", "example": "2025-03"}
_BY_KIND: dict[str, Schema] = {
    "number": {"type": "number", "example": 12.5},
    "integer": {"type": "integer", "example": 1},
    "time": {"type": "string", "example": "2025-03-21 10:00"},
    "day": _DAY,
    "month": _MONTH,
    "flag": {"type": "string", "example": "no"},
    "json": {},
}
_TEXT_EXAMPLES = {"tag": "1001.1", "area": "Train 1", "circuit": "C-101", "stream": "Feed gas"}


def _property(field: Field) -> Schema:
    example = next(iter(field.choices), _TEXT_EXAMPLES.get(field.name, field.heading.lower()))
    words = ("yes", "no") if field.kind == "flag" else field.choices
    description = f"{field.heading}: {', '.join(words)}" if words else field.heading
    return _BY_KIND.get(field.kind, _TEXT | {"example": example}) | {"description": description, "nullable": True}


def _parameter(name: str, description: str, schema: Schema, choices: Sequence[str] = ()) -> Schema:
    # The browser would send every example as a filter.
    plain = {key: value for key, value in schema.items() if key != "example"}
    narrowed = plain | {"enum": list(choices)} if choices and plain["type"] == "string" else plain
    return {"name": name, "in": "query", "description": description, "schema": narrowed}


def _parameters(listing: Listing, fields: Sequence[Field]) -> Iterator[Schema]:
    for given in listing.parameters:
        yield _parameter(
            given.name, given.label, {"date": _DAY, "month": _MONTH}.get(given.widget, _TEXT), given.choices
        )
    if searched := [field.name for field in fields if field.search]:
        yield _parameter("q", f"Text to look for in {', '.join(searched)}", _TEXT)
    yield _parameter("sort", "A field's name, with - before it for descending", _TEXT)
    yield _parameter("columns", "The fields to give, joined by commas. By default, all.", _TEXT)
    yield _parameter("page", "From 1", {"type": "integer", "minimum": 1})
    yield _parameter("page_size", f"{USUAL_ROWS} by default", {"type": "integer", "minimum": 1, "maximum": MOST_ROWS})
    inputs = {given.name for given in listing.parameters}
    for field in fields:
        if field.kind == "json" or field.computed or field.name in inputs:
            continue
        schema = _DAY if field.kind == "time" else _BY_KIND.get(field.kind, _TEXT)
        one = _parameter(field.name, field.heading, schema, ("yes", "no") if field.kind == "flag" else field.choices)
        is_single = field.kind == "flag" or field.name in listing.one_value
        yield one if is_single else one | {"schema": {"type": "array", "items": one["schema"]}}
        if field.kind not in ("text", "status", "flag"):
            yield _parameter(f"{field.name}_from", f"{field.heading}, at least", schema)
            yield _parameter(f"{field.name}_to", f"{field.heading}, at most", schema)


def _fields(listing: Listing, **values: str) -> Sequence[Field]:
    return listing.fields_for(Query(COMMAND_LINE, cast("Workspace", None), values))


def _page(listing: Listing) -> Schema:
    """A parameter such as a unit can change the columns, so the schema has those of each of its choices."""
    usual = _fields(listing)
    others = [f for p in listing.parameters for choice in p.choices for f in _fields(listing, **{p.name: choice})]
    properties = {field.name: _property(field) for field in (*usual, *others)}
    link = {"type": "string", "format": "uri", "nullable": True}
    results = {"type": "array", "items": {"type": "object", "properties": properties}}
    row = {field.name: properties[field.name].get("example") for field in usual}
    return {
        "schema": {
            "type": "object",
            "required": ["count", "next", "previous", "results"],
            "properties": {"count": {"type": "integer"}, "next": link, "previous": link, "results": results},
        },
        "example": {"count": 1, "next": None, "previous": None, "results": [row]},
    }


class ListingSchema(AutoSchema):
    view: Any

    def get_operation(
        self, path: str, path_regex: str, path_prefix: str, method: str, registry: ComponentRegistry
    ) -> Schema:
        self.registry, self.path, self.method = registry, path, method
        listing: Listing = self.view.listing
        parameters = {"code": {"name": "code", "in": "path", "required": True, "schema": _TEXT}}
        for parameter in _parameters(listing, _fields(listing)):
            parameters.setdefault(parameter["name"], parameter)
        refusal = self.resolve_serializer(RefusalSerializer, "response").ref
        return {
            "operationId": f"list_{listing.name.replace('-', '_')}",
            "summary": listing.title,
            "description": listing.help,
            "tags": [listing.name],
            "parameters": list(parameters.values()),
            "security": self.get_auth(),
            "responses": {
                "200": {"description": "A page of rows.", "content": {"application/json": _page(listing)}},
                "400": {"description": "A filter is not valid.", "content": {"application/json": {"schema": refusal}}},
            },
        }
