"""A sheet or a text file as cells of text, before its header is known."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from common.db.frames import text_array
from common.errors import Problem, Refused
from intake.reading import limits

_SPACE = " \t\r\n\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
HEAD_ROWS = 200  # the header is looked for among these


@dataclass
class Looks:
    """What a sheet shows besides its values. Rows are known by their numbers, and columns by their places from 0.

    `formats` has each column's number formats by row, and `dated` marks the cells that it holds as dates.
    `struck` is the text that was left out of each row. `spans` has the last column of each cell that is merged across.
    """

    formats: dict[int, dict[int, str]] = field(default_factory=dict)
    dated: dict[int, np.ndarray] = field(default_factory=dict)
    struck: dict[int, list[str]] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    spans: dict[tuple[int, int], int] = field(default_factory=dict)


@dataclass
class Grid:
    """`cells` has numbered columns, and each row's number in the file as its index.

    A text file's rows have `width` cells, but for those in `uneven`. `faults` says why a row cannot be trusted.
    A workbook's `numeric` marks, for each column, the cells that it holds as numbers.
    """

    cells: pd.DataFrame
    description: str
    sheet: str = ""
    delimiter: str = ""
    width: int = 0
    uneven: dict[int, int] = field(default_factory=dict)
    unfinished: bool = False
    faults: dict[int, str] = field(default_factory=dict)
    numeric: dict[int, np.ndarray] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)

    def head(self) -> dict[int, list[str]]:
        top = self.cells.head(HEAD_ROWS)
        return dict(zip(top.index.tolist(), top.to_numpy().tolist(), strict=True))


def text_column(texts: pa.Array | pa.ChunkedArray, numbers: pd.Index) -> pd.Series:
    """Arrow text as a trimmed column."""
    longest = pc.max(pc.binary_length(texts)).as_py() or 0
    if longest > limits.CELL_CHARACTERS:
        place = pc.index(pc.greater(pc.utf8_length(texts), limits.CELL_CHARACTERS), True).as_py()
        if place >= 0:
            message = f"A cell has more than {limits.CELL_CHARACTERS:,} characters. Is a closing quote missing?"
            raise Refused("Nothing was stored.", [Problem(int(numbers[place]), "", message)])
    return pd.Series(text_array(pc.utf8_trim(texts, _SPACE)), numbers, copy=False)


def frame_of(lines: Sequence[Sequence[str]], numbers: Iterable[int], width: int) -> pd.DataFrame:
    index = pd.Index(list(numbers), dtype="int64")
    columns = ([line[place] if place < len(line) else "" for line in lines] for place in range(width))
    return pd.DataFrame({n: text_column(pa.array(c, pa.string()), index) for n, c in enumerate(columns)}, index)


def column_letters(place: int) -> str:
    """A column's name in a spreadsheet: 0 is A."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)
