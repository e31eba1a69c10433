"""Writing a workbook with XlsxWriter, which can store a formula together with its value."""

import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from itertools import chain, count, islice
from typing import SupportsFloat
from zoneinfo import ZoneInfo

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from common.documents.parts import Document, Facts, Heading, Image, Paragraph, Table, Total, Verdict, evaluated
from common.documents.sheets import TableSheet
from common.numbers import decimals_for
from common.tables import Field, Row, aligned, for_people, is_missing, printable

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
# A column's decimals and width are those that suit its first rows.
_SAMPLE_ROWS = 1000
_WIDEST_COLUMN = 60
_DATE_FORMATS = {"time": "yyyy-mm-dd hh:mm", "day": "yyyy-mm-dd", "month": "yyyy-mm"}
# Excel counts days from here, for any date after February 1900.
_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)  # noqa: DTZ001
_VERDICT_COLOURS = {"good": "#DCFCE7", "open": "#FEF3C7", "bad": "#FEE2E2"}
# It takes the row's number and the value.
CellWriter = Callable[[int, object], None]


def sheet_name(title: str, page: int = 1) -> str:
    """The name of a table's sheet, or of the one that it continues on."""
    name = re.sub(r"[\[\]:*?/\\']", " ", printable(title))[:27].strip()
    return name if page == 1 else f"{name} {page}"


def _criterion(field: Field, operator: str, value: date | int | str) -> str:
    """A code word is matched as the sheet shows it."""
    if isinstance(value, date):
        day = f"DATE({value.year},{value.month},{value.day})"
        return day if operator == "=" else f'"{operator}"&{day}'
    return f'"{operator.removeprefix("=")}{field.in_words(str(value))}"'


def _expression(total: Total, source: Table) -> str:
    letters = {field.name: xl_col_to_name(index) for index, field in enumerate(source.fields)}
    fields = {field.name: field for field in source.fields}
    criteria = [(column, _criterion(fields[column], operator, value)) for column, operator, value in total.where]
    terms, length = [], len(source.rows)
    for page in range(max(math.ceil(length / SHEET_ROWS), 1)):
        name, last = sheet_name(total.sheet, page + 1), max(min(length - page * SHEET_ROWS, SHEET_ROWS), 1) + 1
        cells = {column: f"'{name}'!${letter}$2:${letter}${last}" for column, letter in letters.items()}
        tests = "".join(f",{cells[column]},{criterion}" for column, criterion in criteria)
        terms.append(f"{'SUMIFS' if tests else 'SUM'}({cells[total.column]}{tests})")
    return f"={'+'.join(terms)}" if total.per == 1 else f"=({'+'.join(terms)})/{total.per:.15g}"


def _write_text(sheet: Worksheet, row: int, column: int, text: str, *style: Format | None) -> None:
    """Never a formula or a link. XlsxWriter takes text inside <r> and </r> for its own XML, so that is split."""
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], *style)
    else:
        sheet.write_string(row, column, text, *style)


def _number_code(field: Field, decimals: int) -> str:
    """An integer may be a leak's number or a year, so it has no comma."""
    return "0" if field.kind == "integer" else f"#,##0.{'0' * decimals}".rstrip(".")


class Workbook:
    """`tables` are those that a `Total` may sum."""

    def __init__(self, zone: ZoneInfo, draft: bool = False, tables: Iterable[Table] = ()) -> None:
        self._tables = {table.sheet or table.title: table for table in tables}
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"constant_memory": True})
        self._zone, self._draft = zone, draft
        self._header = self._book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E8EEF5"})
        self._format = cache(lambda code: self._book.add_format({"num_format": code}))

    def _sheet(self, name: str, kind: type[Worksheet] = Worksheet) -> Worksheet:
        sheet = self._book.add_worksheet(name, kind)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        if self._draft:
            sheet.set_tab_color("#B42318")
            sheet.set_header("&CDRAFT")
        return sheet

    def _number_style(self, field: Field) -> Callable[[float], Format]:
        """The column's own, except for a number that it would show as 0."""
        decimals = field.decimals or 0
        usual, least = self._format(_number_code(field, decimals)), 0.5 / 10**decimals
        finer = cache(lambda places: self._format(_number_code(field, places)))
        return lambda value: finer(decimals_for(value, 2)) if value and -least <= value <= least else usual

    def _cell_writer(self, sheet: Worksheet, column: int, field: Field) -> CellWriter:
        """Whatever is the same for all of a column is settled here, since a sheet may have millions of cells."""
        zone, is_numeric, write_number = self._zone, field.is_numeric, sheet.write_number
        number_style = self._number_style(field)
        time_style, day_style = (self._format(_DATE_FORMATS.get(field.kind, _DATE_FORMATS[k])) for k in ("time", "day"))
        in_words = lru_cache(maxsize=4096)(lambda text: for_people(text, field, zone))

        def write(row: int, value: object) -> None:
            if isinstance(value, str):
                if value:
                    _write_text(sheet, row, column, in_words(value))
            elif is_numeric and isinstance(value, (float, int)):
                if math.isfinite(value):
                    write_number(row, column, value, number_style(value))
            elif is_missing(value):
                return
            elif isinstance(value, datetime):
                write_number(row, column, (value.astimezone(zone).replace(tzinfo=None) - _EPOCH) / _DAY, time_style)
            elif isinstance(value, date) and (not field.wording or in_words(str(value)) == str(value)):
                write_number(row, column, value.toordinal() - _EPOCH.toordinal(), day_style)
            elif isinstance(value, Total):
                formula = _expression(value, self._tables[value.sheet])
                sheet.write_formula(row, column, formula, number_style(value.value), value.value)
            elif is_numeric and isinstance(value, SupportsFloat):
                write(row, float(value))
            else:
                _write_text(sheet, row, column, for_people(value, field, zone))

        return write

    def _table_sheet(self, name: str, fields: Sequence[Field], sample: Sequence[Row]) -> Worksheet:
        sheet = self._sheet(name, TableSheet)
        sheet.freeze_panes(1, 0)
        for column, field in enumerate(fields):
            texts = [len(text) for row in sample if isinstance(text := row[field.name], str)]
            needed = 18 if field.kind == "time" else min(max(texts, default=0) + 2, _WIDEST_COLUMN)
            sheet.set_column(column, column, max(14, min(len(field.heading) + 4, 30), needed))
            _write_text(sheet, 0, column, printable(field.heading), self._header)
        return sheet

    def _write_rows(self, sheet: Worksheet, first: int, fields: Sequence[Field], rows: Iterable[Row]) -> int:
        """Return the number of the last row that was written."""
        writers = [(field.name, self._cell_writer(sheet, column, field)) for column, field in enumerate(fields)]
        line = first - 1
        for line, row in enumerate(rows, first):
            for name, write in writers:
                write(line, row[name])
        return line

    def add_table(self, title: str, fields: Sequence[Field], rows: Iterable[Row], footer: Sequence[Row] = ()) -> None:
        rest = iter(rows)
        sample = list(islice(rest, _SAMPLE_ROWS))
        fields = aligned(fields, [evaluated(row) for row in (*sample, *footer)])
        rest = chain(sample, rest)
        for page in count(1):
            sheet = self._table_sheet(sheet_name(title, page), fields, sample)
            last = self._write_rows(sheet, 1, fields, islice(rest, SHEET_ROWS))
            sheet.autofilter(0, 0, last, len(fields) - 1)
            if (following := next(rest, None)) is None:
                break
            rest = chain([following], rest)
        if last + len(footer) >= SHEET_ROWS and footer:
            sheet, last = self._table_sheet(sheet_name(title, page + 1), fields, sample), 0
        # The blank row keeps Excel from drawing the totals into the filter.
        self._write_rows(sheet, last + 2, fields, footer)

    def add_notes(self, lines: Iterable[Sequence[str]], tables: Iterable[Table] = ()) -> None:
        """The sheet About. A line is a label, its text and perhaps their style. Each table gets a link."""
        sheet, add_format = self._sheet("About"), self._book.add_format
        wrapped = {"text_wrap": True, "valign": "top"}
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 48, add_format(wrapped | {"bold": True}))
        sheet.set_column(1, 1, 110, add_format(wrapped))
        styles = {tone: add_format(wrapped | {"bold": True, "bg_color": c}) for tone, c in _VERDICT_COLOURS.items()}
        styles |= {"title": add_format(wrapped | {"bold": True, "font_size": 16}), "heading": self._header}
        lines = [*lines, ("Sheets", "", "heading")]
        for row, (name, text, *style) in enumerate(lines):
            for column, cell in enumerate((name, text)):
                _write_text(sheet, row, column, printable(cell), *map(styles.get, style))
        for row, table in enumerate(tables, len(lines)):
            name = sheet_name(table.sheet or table.title)
            sheet.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            _write_text(sheet, row, 1, printable(". ".join(filter(None, [table.title, table.note]))))

    def close(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()


def _sheets(document: Document) -> list[Table]:
    return [part for part in document.parts if isinstance(part, Table) and part.in_workbook]


def _title_lines(document: Document) -> Iterator[tuple[str, str, str]]:
    """A label, its text and their style. A heading that has only tables under it is left out."""
    yield document.title, document.subtitle, "title"
    if document.draft:
        yield "DRAFT", "These figures can still change.", "bad"
    yield "Times", f"Local to {document.zone.key}", ""
    if document.edition:
        yield "Edition", document.edition, ""
    heading: list[tuple[str, str, str]] = []
    for part in document.parts:
        lines: list[tuple[str, str, str]] = []
        if isinstance(part, Heading):
            heading = [(part.text, "", "heading")]
        elif isinstance(part, Verdict):
            lines = [(part.text, " ".join(part.reasons), part.tone)]
        elif isinstance(part, Table) and part.note and not part.in_workbook:
            lines = [(part.title, part.note, "")]
        elif isinstance(part, Image):
            lines = [("Picture, in the PDF", part.caption, "")]
        elif isinstance(part, Facts):
            lines = [(name, text, "") for name, text in part.items]
        elif isinstance(part, Paragraph):
            lines = [("", part.text, "")]
        if lines:
            yield from (*heading, *lines)
            heading = []


def write_workbook(document: Document) -> bytes:
    """The document's title and text on a first sheet, and then a sheet for each table, in order."""
    book = Workbook(document.zone, document.draft, _sheets(document))
    book.add_notes(_title_lines(document), _sheets(document))
    for table in _sheets(document):
        book.add_table(table.sheet or table.title, table.fields, table.rows, table.footer)
    return book.close()
