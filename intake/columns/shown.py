"""What a workbook shows of a cell, which matters once it is known what its column holds."""

import pandas as pd

from common.importing.cells import FEW_ROWS, Text
from common.importing.kinds import Column
from common.importing.references import Name, Reference
from common.importing.rows import Rows
from intake.reading.formats import as_measured, as_named
from intake.reading.table import Table

_DITTO = ('"', "''", "“", "”", "〃", '-"-', "ditto", "Ditto", "DITTO", "do.", "same as above", "Same as above")
_SHORT_TEXT = 200


def _is_name(column: Column) -> bool:
    return isinstance(column.type, Reference | Name) or (isinstance(column.type, Text) and column.required)


def apply_formats(table: Table, header: str, column: Column | None) -> None:
    """Text is read as it is shown. A number keeps all its digits, and gains only a sign or a unit."""
    if header not in table.formats or header not in table.numeric:
        return
    codes, numeric, cells = table.formats.pop(header), table.numeric[header], table.cells[header]
    codes = codes[codes.index.isin(cells.index) & codes.index.isin(numeric.index[numeric])]
    is_text = column is not None and isinstance(column.type, Text | Reference | Name)
    if column and not is_text and not column.type.is_number:
        return
    with_unit = column is None or bool(column.measured_in)
    pairs = list(zip(cells[codes.index].tolist(), codes.tolist(), strict=True))
    shown = {pair: as_named(*pair) if is_text else as_measured(*pair, with_unit=with_unit) for pair in set(pairs)}
    if any(text != written for (written, _), text in shown.items()):
        texts = pd.Series([shown[pair] for pair in pairs], codes.index, dtype="str")
        table.cells[header] = texts.reindex(cells.index).fillna(cells)


def screen_dates(column: Column, dated: pd.Series, rows: Rows) -> None:
    """Excel makes a date of 1-2 or 3/4, and what was typed is lost."""
    advice = "Format the column as Text, and type it again."
    if _is_name(column):
        rows.reject(dated, column.name, f"Excel has made a date of this {column.name}. {advice}")
    elif isinstance(column.type, Text) and column.type.max_length <= _SHORT_TEXT:
        rows.warn(dated, f"Excel holds the {column.name} as a date, and it was read so. If it is none: {advice}")


def screen_dittos(column: Column, rows: Rows) -> None:
    if not isinstance(column.type, Text | Reference | Name):
        return
    cells = rows.cells[column.name]
    if len(cells) <= FEW_ROWS and set(_DITTO).isdisjoint(cells.tolist()):
        return
    dittos = cells.isin(_DITTO)
    if _is_name(column):
        rows.reject(dittos, column.name, f"This is a ditto mark. Write the {column.name} out in each row.")
    else:
        rows.warn(dittos, f"the {column.name} is a ditto mark, which was kept as it is.")
