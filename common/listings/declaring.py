"""The declaration of a listing. An app registers its own in a module named `listings`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any, Generic

import pandas as pd
from django.db.models import Q, QuerySet
from django.db.models.expressions import BaseExpression
from django.utils.datastructures import MultiValueDict

from common.actors import Actor
from common.calendar import as_of_instant, parse_day
from common.errors import Refused
from common.listings.parts import RowsInParts
from common.models import Workspace
from common.models.gate import GatedQuerySet, M
from common.models.workspaces import W
from common.registry import Registry
from common.roles import Action
from common.tables import Field


@dataclass(frozen=True)
class Parameter:
    """An input that the rows depend on, as opposed to a filter on them. `widget` is an HTML input type.

    `page_default` is its value on the page, and in the page's exports, when the address gives none.
    `offered` gives choices that depend on the workspace. Where it gives none, the page leaves the parameter out.
    `usual` gives the value that `rows` takes when none is asked for, so that the page can show it.
    """

    name: str
    label: str
    widget: str = "text"
    choices: Sequence[str] = ()
    page_default: str = ""
    offered: Callable[[Workspace], Sequence[str]] | None = None
    usual: Callable[[Workspace], str] | None = None


Records = QuerySet[Any, Any]
# What a listing reads its rows from.
Source = Records | pd.DataFrame | RowsInParts
# A row of a listing, by the names of its fields.
NamedRow = dict[str, Any]
AS_OF = Parameter("as_of", "As of", "date")


def _tidy(text: str) -> str:
    return text.replace("\0", "").strip()


@dataclass(frozen=True)
class Query(Generic[W]):
    """Who asks, of which workspace, and what was in the address or on the command line.

    `values` may be a request's `GET`, in which a name can be repeated. `get` then gives the last, and `each` all.
    """

    actor: Actor
    workspace: W
    values: Mapping[str, str]

    def get(self, name: str, default: str = "") -> str:
        return _tidy(self.values.get(name) or "") or default

    def each(self, name: str) -> list[str]:
        given = self.values.getlist(name) if isinstance(self.values, MultiValueDict) else [self.get(name)]
        return list(dict.fromkeys(filter(None, map(_tidy, given))))

    def narrows_by(self, name: str) -> bool:
        """Whether it filters or sorts by this field."""
        filters = (name, f"{name}_from", f"{name}_to")
        return any(map(self.each, filters)) or self.get("sort").removeprefix("-") == name

    def having(self, changed: Mapping[str, Sequence[str]]) -> "Query[W]":
        """The same query, with these values in place of its own for some names."""
        lists = {name: self.each(name) for name in self.values} | {name: list(given) for name, given in changed.items()}
        return replace(self, values=MultiValueDict({name: given for name, given in lists.items() if given}))

    def choice(self, parameter: Parameter, default: str = "") -> str:
        value = self.get(parameter.name, default)
        if value and value not in parameter.choices:
            raise Refused(f"{parameter.name} must be one of: {', '.join(parameter.choices)}.")
        return value

    def visible(self, model: type[M]) -> GatedQuerySet[M]:
        """The workspace's rows of a model, through the read gate."""
        return model.objects.visible_to(self.actor, self.workspace)

    @property
    def as_of_day(self) -> date | None:
        return parse_day(self.get("as_of")) if self.get("as_of") else None

    @property
    def as_of(self) -> datetime:
        return as_of_instant(self.as_of_day, self.workspace.zone)


@dataclass(frozen=True)
class Listing(Generic[W]):
    """`rows` returns a queryset from `query.visible`, a data frame with a column for each field, or `RowsInParts`.

    `name` is the last part of the address, and the page's URL name; the API route's is `api-` and that.
    Every field filters by `?name=value`, and a number, day or time also by `name_from` and `name_to`.
    A repeated name keeps the rows that match any of its values. `rows` may narrow by a filter early, to save work.
    There, `get` gives nothing for one with several values. `one_value` names those that take only the last given.
    `page_columns` gives the page's usual columns, where they are not simply the fields that are not hidden.
    `adds` names the kinds of file that the page offers to enter or upload. With no `section` it is not in the menu.
    No `kinds` means any kind of workspace. `template` may extend common/listing.html to add to the page.
    `shown` says whether a workspace has it in its menu. `compute` adds the computed fields to some rows at a time.
    `steady_count` says that only a write changes how many rows there are unfiltered, so that number can be kept.
    A `fields` function is also asked for the API's schema, with a query whose workspace is None. So is
    `more_fields`, which gives those that one workspace has besides.
    """

    name: str
    title: str
    section: str
    rows: Callable[[Query[W]], Source]
    fields: Sequence[Field] | Callable[[Query[W]], Sequence[Field]]
    order: Sequence[str] = ()
    parameters: Sequence[Parameter] = ()
    help: str = ""
    empty: str = "Nothing is on file yet."
    adds: Sequence[str] = ()
    position: int = 50
    action: Action = Action.VIEW
    kinds: tuple[str, ...] = ("facility",)
    template: str = "common/listing.html"
    shown: Callable[[W], bool] | None = None
    compute: Callable[[Query[W], list[NamedRow]], None] | None = None
    steady_count: bool = False
    more_fields: Callable[[Query[W]], Sequence[Field]] | None = None
    page_columns: Sequence[str] = ()
    one_value: Sequence[str] = ()
    takes_added_columns: bool = False

    @property
    def additions(self) -> "list[AddedColumns[Any]]":
        """Finding them imports every app's listings, which a command is otherwise spared."""
        return [added for added in ADDED_COLUMNS if added.listing == self.name] if self.takes_added_columns else []

    def with_page_defaults(self, address: "MultiValueDict[str, str]") -> "MultiValueDict[str, str]":
        defaults = {p.name: [p.page_default] for p in self.parameters if not address.get(p.name)}
        return MultiValueDict(dict(address.lists()) | defaults)

    def fields_for(self, query: Query[W]) -> Sequence[Field]:
        fields = self.fields(query) if callable(self.fields) else self.fields
        own = self.more_fields(query) if self.more_fields else ()
        return [*fields, *own, *(field for added in self.additions for field in added.fields)]


@dataclass(frozen=True)
class AddedColumns(Generic[W]):
    """Columns that an app adds to a lower layer's listing, which must have `takes_added_columns`.

    `annotate` gives the stored fields' expressions. `compute` fills in the computed ones, if any of them is wanted.
    """

    name: str
    listing: str
    fields: Sequence[Field]
    annotate: Callable[[Query[W]], Mapping[str, BaseExpression]] | None = None
    compute: Callable[[Query[W], list[NamedRow]], None] | None = None


LISTINGS: Registry[Listing[Any]] = Registry("listing", "listings")
ADDED_COLUMNS: Registry[AddedColumns[Any]] = Registry("added columns", "listings")

# What a listing of field records ends with.
RECORD_FIELDS = (
    Field("voided", kind="flag", alarm=True, rare=True),
    Field("void_reason", hidden=True),
    Field("import", kind="integer", source="batch_id", hidden=True),
    Field("row", kind="integer", hidden=True),
)


def records(query: Query, model: type[M]) -> Records:
    """A kind of field record, ready for RECORD_FIELDS."""
    return query.visible(model).annotate(voided=Q(voided_at__isnull=False))
