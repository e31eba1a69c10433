"""The declaration of a kind of file. An app registers its own in a module named `kinds`."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING, Any

import pandas as pd
from django.forms import Form

from common.actors import Actor
from common.errors import Refused
from common.importing.units import unit_of_column
from common.models import Gated, Import, Record, Workspace
from common.registry import Registry
from common.roles import Action

if TYPE_CHECKING:
    from common.importing.cells import CellType
    from common.importing.rows import Rows


@dataclass(frozen=True)
class Column:
    """`stored_as` names the column in the parsed frame and the model's field; by default it is `name`.

    `unit` is for a number whose name does not end with its unit. The entry form leaves out a `file_only` column.
    """

    name: str
    type: "CellType"
    help: str = ""
    required: bool = False
    default: Any = None
    aliases: tuple[str, ...] = ()
    stored_as: str = ""
    example: str = ""
    unit: str = ""
    file_only: bool = False

    @property
    def measured_in(self) -> str:
        return self.unit or unit_of_column(self.name)

    @property
    def field(self) -> str:
        return self.stored_as or self.name


@dataclass
class Stored:
    """What storing did. `components` are the ids whose leaks may have changed; None means all of them.

    `effective` is given only where every row is a change from a date, and is the earliest such date.
    """

    created: int = 0
    updated: int = 0
    skipped: int = 0
    components: list[int] | None = field(default_factory=list)
    effective: datetime | None = None


def earliest_effective(dates: Collection[datetime | None]) -> datetime | None:
    """For `Stored.effective`, from the date of each change. None stands for one that reaches back without limit."""
    return None if None in dates else min(filter(None, dates), default=None)


@dataclass(frozen=True)
class WorkspaceKind:
    """What a workspace that is no facility is, and where its work is seen. It ends "CODE is …"."""

    name: str
    description: str


WORKSPACE_KINDS: Registry[WorkspaceKind] = Registry("kind of workspace", "kinds")


def choose_workspace(actor: Actor, code: str | None, kinds: tuple[str, ...] = ("facility",)) -> Workspace:
    """The workspace with this code, or the only one when no code is given."""
    candidates = Workspace.objects.visible_to(actor).filter(kind__in=kinds)
    found = list(candidates.filter(code__iexact=code.strip()) if code else candidates[:2])
    if len(found) == 1:
        return found[0].specific
    codes = ", ".join(candidates.values_list("code", flat=True)[:20])
    others = Workspace.objects.visible_to(actor).exclude(kind__in=kinds)
    if other := (others.filter(code__iexact=code.strip()) if code else others.none() if codes else others).first():
        raise Refused(f"This does not apply here. {other.code} is {WORKSPACE_KINDS[other.kind].description}")
    if not codes:
        raise Refused("There is no facility yet. Add one with `ldar import facilities FILE` or `ldar load FOLDER`.")
    if code:
        raise Refused(f"There is no facility {code!r}. The codes on file are: {codes}.")
    raise Refused(f"There are several facilities. Choose one with --facility: {codes}.")


@dataclass(frozen=True)
class Owner:
    """The kinds of workspace that hold a kind of file, and how a command finds one from its option.

    `choose` runs in the import's transaction, so a workspace that it creates is gone if the file is refused.
    `found` is for a kind whose rows are workspaces themselves, each known by its first column.
    """

    kinds: tuple[str, ...] = ("facility",)
    option: str = "facility"
    choose: Callable[[Actor, str | None], Workspace] = choose_workspace
    found: Callable[["Rows[Any]"], tuple[Workspace, bool]] | None = None


@dataclass(frozen=True)
class Kind:
    """A kind of file. The command, the upload page, the entry form and the API are all built from this.

    `check` rejects rows and stores nothing. `store` gets the good rows, in the same transaction and under the
    workspace's lock. `model` is set for field records, which can be voided. `load_order` places the kind in
    `ldar load`. `ldar export` reads the rows from `model` or `table`, unless `export` returns them in this kind's own
    columns. `reshape` gets the file's text, with the stated `units` and the `preamble` in its `attrs`.
    `salvage` picks, from the rows that are about to be left out as bad, facts that must not be forgotten.
    `form` takes the place of the entry form for one row, where one row alone means nothing. `also` names the
    other kinds whose records its rows may hold: see intake/parts.py. `nouns` names a record by its `kind` column,
    where that says more than `noun`.
    """

    name: str
    noun: str
    help: str
    columns: tuple[Column, ...]
    key: str
    store: Callable[["Rows[Any]", Import], Stored]
    action: Action
    load_order: int
    check: Callable[["Rows[Any]"], None] | None = None
    model: type[Record] | None = None
    owner: Owner = field(default_factory=Owner)
    reshape: Callable[[pd.DataFrame], pd.DataFrame] | None = None
    export: Callable[[Any], pd.DataFrame] | None = None
    table: type[Gated] | None = None
    salvage: Callable[["Rows[Any]"], list[dict[str, Any]]] | None = None
    form: type[Form] | None = None
    also: tuple[str, ...] = ()
    nouns: Mapping[str, str] = field(default_factory=dict)

    @property
    def models(self) -> list[type[Record]]:
        """Those of all the field records that an import of this kind may have stored."""
        return [model for model in (self.model, *(KINDS[name].model for name in self.also)) if model]

    @property
    def plural(self) -> str:
        return self.name.replace("-", " ")

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


KINDS: Registry[Kind] = Registry("kind of file", "kinds")
