"""What a document is made of. Every string is plain text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

from common.charts import Chart
from common.tables import Field, Row

# As a table's `pdf_rows`: what someone signs for is printed whole.
EVERY_ROW = 10**9


@dataclass(frozen=True)
class Total:
    """A formula that sums a column of another table, however many sheets that one takes, and divides by `per`.

    `value` is what the PDF prints, and what a viewer shows before it recalculates.
    `where` holds (column, operator, value). Excel reads text there as a pattern, so never match on what users typed.
    """

    sheet: str
    column: str
    value: float
    where: Sequence[tuple[str, str, date | int | str]] = ()
    per: float = 1


def evaluated(row: Row) -> Row:
    """The row with its value in place of each formula."""
    return {name: value.value if isinstance(value, Total) else value for name, value in row.items()}


@dataclass(frozen=True)
class Heading:
    text: str
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Verdict:
    """The answer that a reader looks for first, in a box of its own. `open` is neither good nor bad as yet."""

    tone: Literal["good", "open", "bad"]
    text: str
    reasons: Sequence[str] = ()


@dataclass(frozen=True)
class Facts:
    """Labels with their values."""

    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """A sheet of its own in the workbook. The PDF prints the first `pdf_rows`, and with 0 leaves it out.

    `footer` holds totals: the PDF always prints them, and the workbook keeps them out of its filter.
    One that only lays out for print what another holds is not `in_workbook`.
    """

    title: str
    fields: Sequence[Field]
    rows: Sequence[Row]
    empty: str = "None."
    note: str = ""
    sheet: str = ""
    pdf_rows: int = 100
    footer: Sequence[Row] = ()
    in_workbook: bool = True


@dataclass(frozen=True)
class Image:
    """A JPEG, PNG, GIF or WebP picture. The workbook has only its caption."""

    caption: str
    content: bytes


@dataclass(frozen=True)
class Signature:
    """Ruled lines to be filled in by hand, each with its label. Only the PDF has them."""

    labels: Sequence[str] = ("Signature", "Name", "Title", "Date")


Part = Heading | Paragraph | Verdict | Facts | Table | Chart | Image | Signature


@dataclass(frozen=True)
class Document:
    """`edition` is printed at the foot of each page. Issuing a report sets it.

    `enclosures` are the files that go with it in an archive, each with its name there.
    `why_draft` says what keeps a draft from being issued, where that is not an open month.
    """

    title: str
    subtitle: str
    zone: ZoneInfo
    parts: Sequence[Part]
    draft: bool = False
    landscape: bool = False
    edition: str = ""
    enclosures: Sequence[tuple[str, Path]] = ()
    why_draft: str = ""
