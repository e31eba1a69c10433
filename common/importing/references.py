"""Column types that name another row of the same workspace."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pandas as pd

from common.db.presence import any_on_file
from common.importing.cells import NO_NAME, BadCell, CellType, Text, distinct_texts, read_distinct
from common.importing.kinds import Column, Kind
from common.importing.rows import Rows
from common.models import Gated, Named, name_key
from common.models.names import FormerName, former_names, is_current

_LOOKUP_LIMIT = 5000  # above this many names, reading the whole table is quicker
_SUGGESTIONS = 20  # each one compares against every name on file
# A longer list would make the page grow with the plant, and a part of one would mislead.
MOST_SUGGESTIONS = 500
_NAMED = 10
_NUMERAL = r"^[0-9]+([.][0-9]+)?$"


def did_you_mean(text: str, names: Mapping[str, str]) -> str:
    """A sentence that offers the nearest names, or nothing. `names` maps each key to its spelling."""
    near = dict.fromkeys(names[key] for key in difflib.get_close_matches(name_key(text), names, n=3, cutoff=0.7))
    return f" Did you mean {' or '.join(near)}?" if near else ""


def _owned(model: type[Gated], rows: Rows) -> Any:
    return model.objects.filter(**{model.workspace_path: rows.workspace.pk})


def _names_on_file(model: type[Gated], name_field: str, workspace_id: int | None) -> list[str]:
    if workspace_id is None:
        return []
    owned = model.objects.filter(**{model.workspace_path: workspace_id}).order_by("key")
    names = list(
        owned.filter(is_current(model, workspace_id)).values_list(name_field, flat=True)[: MOST_SUGGESTIONS + 1]
    )
    return names if len(names) <= MOST_SUGGESTIONS else []


def current_names(model: type[Gated], name_field: str, cells: pd.Series, column: str, rows: Rows) -> pd.Series:
    """Put the present name in place of each former one, and say so."""
    if not rows.has(column) or not any_on_file(FormerName, rows.workspace.pk):
        return cells
    if not (former := dict(former_names(model, rows.workspace.pk).values_list("key", "object_id"))):
        return cells
    used = {text: former[name_key(text)] for text in cells.unique() if name_key(text) in former}
    if not used:
        return cells
    known = _owned(model, rows).filter(pk__range=(min(used.values()), max(used.values())))
    names = dict(known.values_list("pk", name_field))
    present = {text: names[pk] for text, pk in used.items()}
    renamed = cells.isin(list(present))
    examples = ", ".join(f"{old} is now {new}" for old, new in list(present.items())[:3])
    rows.warn(renamed, f"a former {column} was read as the present one: {examples}{', …' * (len(present) > 3)}.")
    return cells.mask(renamed, cells.map(present))


def restore_numerals(model: type[Gated], cells: pd.Series, column: str, rows: Rows) -> pd.Series:
    """Excel holds 1001.10 as the number 1001.1, and 007 as 7. Give such cells the one name on file that they fit."""
    numeric = rows.numeric.get(column)
    if numeric is None or not numeric.any():
        return cells
    spellings = defaultdict(list)
    for key in _owned(model, rows).filter(key__regex=_NUMERAL).order_by("key").values_list("key", flat=True):
        spellings[Decimal(key)].append(key)
    fits = {text: spellings[Decimal(text)] for text in cells[numeric].unique() if re.match(_NUMERAL, text)}
    rows.reject(
        numeric & cells.isin([text for text, keys in fits.items() if len(keys) > 1]),
        column,
        lambda index: (
            f"Excel holds this as a number, so it could be {' or '.join(fits[cells[index]])}. "
            "Format the column as Text, and type it again."
        ),
    )
    others = {text: keys[0] for text, keys in fits.items() if len(keys) == 1 and keys[0] != text}
    changed = numeric & cells.isin(list(others))
    if not changed.any():
        return cells
    first = cells[changed].iloc[0]
    rows.warn(changed, f"Excel had dropped zeros from the {column}, so {first} was read as {others[first]}.")
    return cells.mask(changed, cells.map(others))


@dataclass(frozen=True)
class Reference(CellType):
    """The name of a row that is on file, whose model has a `key` field. The frame holds its id."""

    model: type[Gated]
    noun: str
    name_field: str = "name"
    no_value = NO_NAME

    @property
    def accepts(self) -> str:
        return f"a known {self.noun}"

    def suggestions(self, workspace_id: int | None) -> list[str]:
        return _names_on_file(self.model, self.name_field, workspace_id)

    def ids(self, texts: Iterable[str], rows: Rows) -> dict[str, int]:
        """The id of each of these names that is on file, by key."""
        keys = {name_key(text) for text in texts}
        known = _owned(self.model, rows).order_by()
        return dict((known.filter(key__in=keys) if len(keys) <= _LOOKUP_LIMIT else known).values_list("key", "pk"))

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        cells = restore_numerals(self.model, cells, column.name, rows)
        cells = current_names(self.model, self.name_field, cells, column.name, rows)
        named = [text for text in cells.unique().tolist() if text]
        ids = self.ids(named, rows) if named else {}
        names: dict[str, str] = {}
        unknown = 0

        def read(text: str) -> int:
            nonlocal unknown
            if found := ids.get(name_key(text)):
                return found
            if not unknown:
                names.update(_owned(self.model, rows).values_list("key", self.name_field))
            unknown += 1
            hint = did_you_mean(text, names) if unknown <= _SUGGESTIONS else ""
            raise BadCell(f"Unknown {self.noun}.{hint or ' Import it first, or correct the spelling.'}")

        codes, values = read_distinct(cells, column, rows, read)
        rows.frame[column.field] = pd.array(values, dtype="Int64").take(codes)


@dataclass(frozen=True)
class Name(CellType):
    """Something that is created by being named. The frame holds its name while checking, and its id when storing.

    With `warn_new`, a new name is pointed out, because there it is more often a slip than not. With
    `tell_new`, where new names are to be expected, they are listed together.
    """

    model: type[Named]
    warn_new: bool = False
    tell_new: bool = False
    dtype = "str"
    blank = ""
    no_value = NO_NAME

    @property
    def accepts(self) -> str:
        return "a name; a new one is created"

    def read(self, text: str) -> str:
        return " ".join(Text(500).read(text).split())

    def suggestions(self, workspace_id: int | None) -> list[str]:
        return _names_on_file(self.model, "name", workspace_id)

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        super().parse(current_names(self.model, "name", cells, column.name, rows), column, rows)

    def settle(self, column: Column, rows: Rows) -> None:
        codes, names = distinct_texts(rows.frame[column.field])
        ids = dict(_owned(self.model, rows).order_by().values_list("key", "pk")) if any(names) else {}
        for name in names:
            if name and name_key(name) not in ids:
                owner = {f"{self.model.workspace_path}_id": rows.workspace.pk}
                ids[name_key(name)] = self.model.objects.create(name=name, **owner).pk
                if self.warn_new:
                    rows.warn(rows.frame[column.field] == name, f"{name!r} is a new {column.name}. Check its spelling.")
        rows.frame[column.field] = pd.array([ids.get(name_key(name)) for name in names], dtype="Int64").take(codes)


def tell_of_new_names(kind: Kind, rows: Rows) -> list[str]:
    """Warn of the names that the good rows will create. The first of their sort are no slip: those are returned."""
    notes = []
    for column in kind.columns:
        if not (isinstance(column.type, Name) and column.type.tell_new and rows.has(column.name)):
            continue
        on_file = dict(_owned(column.type.model, rows).values_list("key", "name"))
        given = rows.frame.loc[rows.good, column.field]
        unknown = [name for name in given.dropna().unique() if name and name_key(name) not in on_file]
        if not (new := list({name_key(name): name for name in reversed(unknown)}.values())[::-1]):
            continue
        named = ", ".join(new[:_NAMED]) + (f" and {len(new) - _NAMED:,} more" if len(new) > _NAMED else "")
        text = f"new {column.name}{'s' * (len(new) > 1)}: {named}."
        if on_file:
            hint = did_you_mean(new[0], on_file) if len(new) == 1 else ""
            rows.warn(
                given.isin(unknown), f"this creates {'a ' * (len(new) == 1)}{text}{hint or ' Check the spelling.'}"
            )
        else:
            notes.append(text[0].upper() + text[1:])
    return notes
