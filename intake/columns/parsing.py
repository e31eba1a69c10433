"""From a table of text under our column names to typed rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import cast

import pandas as pd

from common.actors import Actor
from common.db.frames import column_names
from common.importing.cells import FEW_ROWS, Choice
from common.importing.kinds import Column, Kind
from common.importing.numbers import proven_marks
from common.importing.rows import Rows
from common.importing.times import Day, Instant, Month
from common.models import Workspace
from intake.columns.layouts import Matched
from intake.columns.shown import screen_dates, screen_dittos
from intake.columns.synonyms import VALUES
from intake.options import Options
from intake.reading.sheets import NO_RESULT
from intake.reading.table import Table

_FORMULA_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!")


def with_synonyms(column: Column) -> Column:
    if not isinstance(column.type, Choice):
        return column
    own, values = column.type.synonyms, list(column.type.values)
    taken = {word.casefold() for word in (*values, *(word for words in own.values() for word in words))}
    words = {v: (*own.get(v, ()), *(w for w in VALUES.get(v, ()) if w.casefold() not in taken)) for v in values}
    return replace(column, type=replace(column.type, synonyms=words))


def _stated(table: Table, pattern: str) -> str:
    """What a line above the header says of the file, as the lines do that a file of rejected rows begins with."""
    return next((match[1] for line in table.preamble if (match := re.fullmatch(pattern, line))), "")


def _stated_order(table: Table, matched: Matched, dated: tuple[str, ...]) -> str:
    headers = [header for name in dated for header in matched.sources.get(name, ())]
    hints = " ".join(f"{header} {table.units.get(header, '')}" for header in headers).lower()
    return "day-first" if re.search(r"\bdd?[-/.]mm?[-/.]yy", hints) else _stated(table, r"Dates are (day-first)\.")


def _decimal_mark(kind: Kind, table: Table, cells: pd.DataFrame) -> str:
    """Semicolons hint at a decimal comma but do not prove one, so there only the numbers themselves can."""
    if stated := _stated(table, r"The decimal mark is a (point|comma)\."):
        return stated
    if table.delimiter in ("", ","):
        return "point"
    numbers = [cells[column.name] for column in kind.columns if column.type.is_number and column.name in cells]
    marks = proven_marks(text for column in numbers for text in column.unique().tolist())
    if len(marks) == 1:
        return marks.pop()
    return "" if marks or table.delimiter == ";" else "point"


def _screen(column: Column, rows: Rows) -> None:
    """Refuse formula errors, and blank the cells that say they have no value."""
    cells, marks = rows.cells[column.name], (*_FORMULA_ERRORS, NO_RESULT, *column.type.no_value)
    if len(cells) <= FEW_ROWS and set(marks).isdisjoint(cells.tolist()):
        return
    marked = cells[cells.isin(marks)]
    if marked.empty:
        return
    message = "This is a formula's error. Fix the formula, or clear the cell."
    rows.reject(marked.isin(_FORMULA_ERRORS), column.name, message)
    rows.reject(marked == NO_RESULT, column.name, "This formula has no saved result. Open the workbook, and save it.")
    if len(blanked := marked[marked.isin(column.type.no_value)]):
        rows.blanked[column.name] = blanked
        rows.cells[column.name] = cells.mask(cells.index.isin(blanked.index), "")


def parse_table(
    actor: Actor, workspace: Workspace | None, kind: Kind, table: Table, matched: Matched, options: Options
) -> Rows:
    numbers = matched.cells.index
    cells = matched.cells[[c.name for c in kind.columns if c.name in matched.cells]].reset_index(drop=True)
    frame = pd.DataFrame({"row": numbers})
    cells.columns, frame.columns = column_names(cells.columns), column_names(frame.columns)
    # Only a file of facilities has no workspace yet, and its checks do not ask for one.
    rows = Rows(actor, cast("Workspace", workspace), cells, frame, options.correct.strip())
    rows.reentry, rows.units, rows.warnings = (
        options.reenter.strip(),
        matched.units,
        table.warnings + matched.warnings,
    )
    rows.dated = tuple(c.name for c in kind.columns if isinstance(c.type, Instant | Day | Month) and c.name in cells)
    rows.date_order = options.date_order or _stated_order(table, matched, rows.dated)
    rows.decimal = options.decimal or _decimal_mark(kind, table, cells)
    rows.is_file, rows.sources = table.header_row is not None, matched.sources

    def by_column(masks: dict[str, pd.Series]) -> dict[str, pd.Series]:
        """A cell is marked if any of its parts is."""
        parts = {name: [masks[h] for h in headers if h in masks] for name, headers in matched.sources.items()}
        held = {name: reduce(or_, found) for name, found in parts.items() if found and name in cells}
        return {name: mask.reindex(numbers, fill_value=False).set_axis(cells.index) for name, mask in held.items()}

    rows.numeric = {name: mask & (len(matched.sources[name]) == 1) for name, mask in by_column(table.numeric).items()}
    rows.unused = matched.cells[matched.unused].reset_index(drop=True)
    if matched.kept is not None:
        rows.kept = matched.kept.reindex(numbers).reset_index(drop=True)
    if table.faults:
        rows.reject(rows.frame["row"].isin(table.faults), "", lambda index: table.faults[numbers[index]])
    for name, dated in by_column(table.dated).items():
        screen_dates(kind.column(name), dated, rows)
    parse_columns(kind.columns, rows)
    return rows


def parse_columns(columns: Sequence[Column], rows: Rows) -> None:
    blank = pd.Series("", index=rows.cells.index, dtype="str")
    for column in columns:
        if rows.has(column.name):
            _screen(column, rows)
            screen_dittos(column, rows)
    for column in map(with_synonyms, columns):
        texts = rows.cells[column.name] if rows.has(column.name) else blank
        column.type.parse(texts, column, rows)
        if column.required:
            rows.reject(texts == "", column.name, f"This is required: {column.type.accepts}.")
