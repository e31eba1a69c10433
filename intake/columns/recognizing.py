"""Which kind a file is of, by its headers."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path, PurePath

from common.errors import Refused
from common.importing.cells import word_key
from common.importing.kinds import KINDS, Kind
from intake.columns.headers import HeaderIndex
from intake.columns.layouts import Matched
from intake.reading.delimited import read_delimited
from intake.reading.sources import WORKBOOK_MARKS, read_content
from intake.reading.table import Table
from intake.reading.workbooks import read_workbook

_HEAD_BYTES, _HEAD_ROWS = 1 << 18, 40


class WrongKind(Refused):
    """The file has the columns of the kind `likelier`."""

    def __init__(self, asked: Kind, likelier: Kind, evidence: str) -> None:
        super().__init__(f"This looks like a file of {likelier.name}, not of {asked.name}: {evidence}.")
        self.likelier = likelier


def _likelier_kind(kind: Kind, table: Table) -> Kind | None:
    """Another kind that has all of its required columns here, and a use for more of the headers."""
    headers = list(table.names.values())
    best, most = None, HeaderIndex(kind).score(headers)
    for other in KINDS:
        index = HeaderIndex(other)
        found = {match.column for match in map(index.match, headers) if match}
        if len(found) > most and all(column.name in found for column in other.columns if column.required):
            best, most = other, len(found)
    return best


def check_kind(kind: Kind, table: Table, matched: Matched, missing: list[str]) -> None:
    unused = matched.unused
    # Readings have all that a repairs file requires, so being complete does not prove a file's kind.
    suspect = missing or len(unused) >= 2 or (unused and len(unused) * 2 >= len(matched.sources))
    if suspect and table.header_row and (other := _likelier_kind(kind, table)):
        index = HeaderIndex(other)
        if index.score(unused) >= 2 or (missing and index.score(list(table.names.values())) == len(table.names)):
            lacks = f"it has no {' or '.join(missing)} column" if missing else f"it has {', '.join(unused[:4])}"
            raise WrongKind(kind, other, lacks)


def _first_lines(path: Path, indexes: Sequence[HeaderIndex]) -> tuple[list[list[str]], list[str]]:
    """The rows that could be a header, alone and two together, and the sheets' names."""
    content = read_content(path)
    if content.startswith(WORKBOOK_MARKS):
        grids, names = read_workbook(content, "")
    else:

        def score(line: Sequence[str]) -> int:
            return max(index.score(line) for index in indexes) if not any(map(str.isdigit, line)) else 0

        if len(content) > _HEAD_BYTES and b'"' not in content and 0 not in content and not content.startswith(b"<"):
            del content[content.rfind(b"\n", 0, _HEAD_BYTES) + 1 or None :]
        grids, names = [read_delimited(content, score)], []
    heads = [list(grid.head().values())[:_HEAD_ROWS] for grid in grids]
    lines = [line for head in heads for line in head]
    return lines + [upper + lower for head in heads for upper, lower in pairwise(head[:9])], names


def likeliest_kinds(path: Path, filename: str, kinds: Sequence[Kind]) -> list[Kind]:
    """The kinds that fit the file best: one if it is plain, and none if nothing fits."""
    indexes = [HeaderIndex(kind) for kind in kinds]
    lines, sheets = _first_lines(path, indexes)
    titles = word_key(" ".join([PurePath(filename).stem, *sheets]))

    def merit(index: HeaderIndex) -> tuple[float, bool]:
        required = {column.name for column in index.kind.columns if column.required}
        found = max(map(index.columns_in, lines), key=len, default=set())
        # A kind with a layout of its own makes some of its columns out of others.
        lacking = len(required - found) * (0.25 if index.kind.reshape else 0.75)
        # A value can be given once for all rows, but a log's dates seldom can.
        lacking += 0.5 * len((required - found) & index.instants)
        return len(found) - lacking, word_key(index.kind.name) in titles

    merits = [merit(index) for index in indexes]
    best = max(merits)
    return [kind for kind, own in zip(kinds, merits, strict=True) if own == best and best[0] > 0]
