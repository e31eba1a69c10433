import io
import zipfile
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from xlsxwriter.worksheet import Worksheet

from common.documents import workbook as writer
from common.documents.parts import Document, Table, Verdict
from common.listings.cells import draw_rows
from common.numbers import format_number
from common.tables import Field
from tests.reporting.reading import workbook

ZONE = ZoneInfo("America/New_York")


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (5.825e-05, None, "0.00005825"),
        (1234.56, None, "1,235"),
        (2.5, None, "2.5"),
        (-0.0, 2, "0.00"),
        (0.004, 2, "<0.01"),
        (-0.004, 2, ">-0.01"),
        (1e-17, None, "<0.0000000001"),
    ],
)
def test_a_number_has_no_exponent_and_is_zero_only_if_it_is(value, decimals, text):
    assert format_number(value, decimals) == text


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([812.4123, 5.12345, 0, None], ["812.41", "5.12", "0.00", ""]),
        ([0.11234, 5.825e-05], ["0.112340", "0.000058"]),
        ([313667.04123, 5.99412], ["313,667.04", "5.99"]),
        ([40465.31234, 5.825e-05], ["40,465.31", "<0.01"]),
        ([100000, 499.6], ["100,000.0", "499.6"]),  # a reading just under the leak definition must not reach it
        ([12000.0, 500], ["12,000", "500"]),
        ([1.5, "unknown", float("nan")], ["1.5", "unknown", ""]),
    ],
)
def test_a_column_has_one_number_of_decimals(values, texts):
    drawn = draw_rows([Field("amount", kind="number")], [{"amount": value, "code": "T"} for value in values], None)
    assert [cell["text"] for (cell,) in drawn] == texts


def test_a_workbook_opens_on_its_title_and_formats_its_numbers():
    fields = [Field("voc_lb", kind="number"), Field("time", kind="time"), Field("day", kind="day")]
    when = {"time": datetime(2025, 7, 1, 3, 30, tzinfo=UTC), "day": date(2025, 3, 1)}
    table = Table("Amounts", fields, [{"voc_lb": value, **when} for value in (40465.31234, 5.825e-05, 0)])
    book = workbook(writer.write_workbook(Document("Title", "Q1", ZONE, [Verdict("bad", "No", ["Why."]), table])))
    assert book.sheetnames == ["About", "Amounts"]
    lines = list(book.active.values)
    assert lines[0] == ("Title", "Q1")
    assert ("No", "Why.") in lines
    assert book.active.cell(len(lines), 1).hyperlink.location == "'Amounts'!A1"
    cells = [(cell.value, cell.number_format) for cell in book["Amounts"]["A"][1:]]
    assert cells == [(40465.31234, "#,##0.00"), (5.825e-05, "#,##0.000000"), (0, "#,##0.00")]
    assert [cell.value.isoformat() for cell in book["Amounts"][2][1:]] == ["2025-06-30T23:30:00", "2025-03-01T00:00:00"]


def test_the_short_cut_writes_what_the_library_would(monkeypatch):
    texts = ["plain", " lead", "trail ", "a<b>&c", "two\nlines", "_x0041_", "<r>x</r>", "é₂", "\uffff", '"q"', "=1"]
    fields = [Field(f"text_{n}") for n in range(27)] + [Field("amount", kind="number"), Field("day", kind="day")]
    rows = [
        dict.fromkeys((field.name for field in fields), text) | {"amount": -(10.0**n) / 3e7, "day": date(2025, 3, 1)}
        for n, text in enumerate(texts)
    ]

    def sheet_xml():
        content = writer.write_workbook(Document("Title", "", ZONE, [Table("Cells", fields, rows)]))
        return zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml")

    quick = sheet_xml()
    monkeypatch.setattr(writer, "TableSheet", Worksheet)
    assert quick == sheet_xml()
