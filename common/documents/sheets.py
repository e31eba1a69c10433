"""XlsxWriter's worksheet, with a short cut for the plain cells that fill a long table.

XlsxWriter spends half its time escaping attributes and text that need none. This overrides one of its private methods,
so a test holds what it writes to be the same, byte for byte.
"""

import re
from functools import lru_cache
from typing import Protocol

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

_NEEDS_CARE = re.compile(r"[<>&\x00-\x1f\ufffe\uffff]|_x|^\s|\s$")
_letters = lru_cache(maxsize=None)(xl_col_to_name)


@lru_cache(maxsize=4096)
def _is_plain(text: str) -> bool:
    return not _NEEDS_CARE.search(text)


class _Cell(Protocol):
    """One of XlsxWriter's named tuples. The name of its class says which of these it has."""

    number: float
    string: str
    format: Format | None


class TableSheet(Worksheet):
    """For a workbook in `constant_memory` mode, and a sheet whose rows and columns have no format of their own."""

    def _write_cell(self, row: int, col: int, cell: _Cell) -> None:
        kind = type(cell).__name__
        if kind == "Number" and cell.format:
            style = cell.format._get_xf_index()
            self.fh.write(f'<c r="{_letters(col)}{row + 1}" s="{style}"><v>{cell.number:.16G}</v></c>')
        elif kind == "String" and not cell.format and _is_plain(cell.string):
            self.fh.write(f'<c r="{_letters(col)}{row + 1}" t="inlineStr"><is><t>{cell.string}</t></is></c>')
        else:
            super()._write_cell(row, col, cell)
