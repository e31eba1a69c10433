"""The rows of a pad's tables, and their form for people, in which a missing figure says that it is unknown."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from common.tables import Field, Row, heading
from wellpads.permit import UNKNOWN

Line = dict[str, Any]
Rows = list[Line]


def spelled_out(rows: Iterable[Row], names: Iterable[str]) -> Rows:
    names = list(names)
    return [{**row} | {name: UNKNOWN for name in names if row[name] is None} for row in rows]


def missing_in_words(names: str) -> str:
    """The columns that a record lacks, by the labels on its form."""
    return ", ".join(f"“{heading(name)}”" if "_" in name else name for name in names.split(", "))


def chosen(fields: Sequence[Field], names: Iterable[str]) -> list[Field]:
    """These of the fields, in this order, and none of them hidden."""
    by_name = {field.name: field for field in fields}
    return [replace(by_name[name], hidden=False) for name in names]
