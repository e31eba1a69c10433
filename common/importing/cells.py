"""Column types: how a cell's text becomes a value."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from common.importing.kinds import Column
from common.importing.numbers import plain_numbers, read_number
from common.importing.rows import BadCell, Rows
from common.models import Gated
from common.pickers import PeriodPicker
from common.words import label

# What people write where there is no value. A name may well be NA, so fewer of these count there.
NO_NAME = ("-", "--", "---", "–", "—", "N/A", "n/a", "NULL")
NO_VALUE = (
    *NO_NAME, "NA", "na", "N/a", "n.a.", "N.A.", "null", "INACC", "Inacc", "InAcc", "inacc", "INACCESSIBLE",
    "Inaccessible", "inaccessible",
)  # fmt: skip
# Up to this many, as in a form, plain Python is quicker than one call to pandas.
FEW_ROWS = 200
T = TypeVar("T")


class CellType:
    """Subclasses give `read`, which sees each distinct text once, or `parse`, which sees the whole column.

    A cell that holds one of `no_value` is blank by then. `is_number` lets the column help settle the decimal mark.
    `other_fields` are those of the record, besides the column's own, that its text rests on.
    With `said_once`, a bad text is reported once, however many rows have it.
    With a `picker`, a form offers periods to pick from.
    """

    dtype: ClassVar[Any] = object
    blank: ClassVar[object] = None
    no_value: ClassVar[tuple[str, ...]] = ()
    is_number: ClassVar[bool] = False
    other_fields: ClassVar[tuple[str, ...]] = ()
    said_once: ClassVar[bool] = False
    picker: ClassVar[PeriodPicker | None] = None

    @property
    def accepts(self) -> str:
        raise NotImplementedError

    def read(self, text: str) -> Any:
        raise NotImplementedError

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        """Put the column's values into `rows.frame`, and reject the cells that have none."""
        plain = plain_numbers(column, rows) if self.is_number else str
        codes, values = read_distinct(cells, column, rows, lambda text: self.read(plain(text)))
        blank = self.blank if column.default is None else column.default
        distinct = pd.array([blank if value is None else value for value in values], dtype=self.dtype)
        # Where no text comes twice, the values are in the rows' order already.
        taken = distinct if len(values) == len(codes) else distinct.take(codes)
        # From bare objects pandas would guess at a type.
        rows.frame[column.field] = pd.Series(taken, cells.index, dtype=object) if self.dtype is object else taken

    def settle(self, column: Column, rows: Rows) -> None:
        """Runs once only good rows are left, for a type that has to write something."""

    def shown(self, values: Mapping[str, Any], column: Column) -> str | None:
        """The text of a value that rests on more than one of a record's fields. None leaves it to the caller."""
        return None

    def exported(self, frame: pd.DataFrame, column: Column, records: QuerySet[Gated]) -> pd.Series | None:
        """The same for an export: texts for some or all rows of `frame`, which was read from `records`."""
        return None

    def suggestions(self, workspace_id: int | None) -> list[str]:
        """What a form offers to pick from."""
        return []


def distinct_texts(cells: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Like `pd.factorize`, but quicker for a few rows, and for a column that the file lacks."""
    if len(cells) <= FEW_ROWS:
        places: dict[str, int] = {}
        codes = np.array([places.setdefault(text, len(places)) for text in cells.tolist()], dtype=np.intp)
        return codes, list(places)
    if cells.iloc[0] == "" and not (cells != "").any():
        return np.zeros(len(cells), dtype=np.intp), [""]
    codes, texts = pd.factorize(cells)
    return codes, texts.tolist()


def read_distinct(
    cells: pd.Series, column: Column, rows: Rows, read: Callable[[str], T]
) -> tuple[np.ndarray, list[T | None]]:
    """Read each distinct text once. Returns each cell's place in the list of values; blank and bad are None."""
    codes, texts = distinct_texts(cells)
    values: list[T | None] = []
    faults = {}
    for code, text in enumerate(texts):
        try:
            values.append(read(text) if text else None)
        except BadCell as fault:
            values.append(None)
            faults[code] = str(fault)
    if faults:
        rows.reject_coded(pd.Series(codes, cells.index), faults, column.name)
    return codes, values


@dataclass(frozen=True)
class Text(CellType):
    max_length: int = 2000
    dtype = "str"
    blank = ""

    @property
    def accepts(self) -> str:
        return "text"

    def read(self, text: str) -> str:
        if len(text) > self.max_length:
            raise BadCell(f"This has {len(text):,} characters; the most is {self.max_length:,}.")
        return text


@dataclass(frozen=True)
class Number(CellType):
    """`minimum` and `maximum` are allowed themselves, and `above` is not."""

    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    whole: bool = False
    dtype = "float64"
    blank = math.nan
    no_value: ClassVar[tuple[str, ...]] = NO_VALUE
    is_number = True

    @property
    def accepts(self) -> str:
        limits = (("at least", self.minimum), ("above", self.above), ("at most", self.maximum))
        stated = " and ".join(f"{word} {limit:,.10g}" for word, limit in limits if limit is not None)
        return ("a whole number" if self.whole else "a number") + (f", {stated}" if stated else "")

    def read(self, text: str) -> float:
        value = read_number(text)
        if (
            (self.minimum is not None and value < self.minimum)
            or (self.maximum is not None and value > self.maximum)
            or (self.above is not None and value <= self.above)
            or (self.whole and not value.is_integer())
        ):
            raise BadCell(f"This must be {self.accepts}.")
        return value


def word_key(text: str) -> str:
    """Letters and digits alone, so that "Light Liquid" and "light_liquid" agree."""
    return re.sub(r"[\W_]+", "", text.casefold())


@dataclass(frozen=True)
class Choice(CellType):
    """One of `values`. `synonyms` gives the other words for each. What a page calls it is read too."""

    values: Iterable[str]
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    dtype = "str"
    blank = ""
    no_value = NO_NAME

    @property
    def accepts(self) -> str:
        return "one of " + ", ".join(self.values)

    def read(self, text: str) -> str:
        for value in self.values:
            if word_key(text) in map(word_key, (value, label(value), *self.synonyms.get(value, ()))):
                return str(value)
        raise BadCell(f"This must be {self.accepts}.")


@dataclass(frozen=True)
class YesNo(CellType):
    dtype = "boolean"
    no_value = NO_NAME

    @property
    def accepts(self) -> str:
        return "yes or no"

    def read(self, text: str) -> bool:
        # Microsoft Access writes yes as -1.
        is_yes = text.casefold() in ("yes", "y", "true", "1", "x", "-1")
        if not is_yes and text.casefold() not in ("no", "n", "false", "0"):
            raise BadCell("This must be yes or no.")
        return is_yes
