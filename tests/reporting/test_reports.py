import hashlib
import io
import re
import zipfile

import pytest
import segno
from django.urls import reverse

from common.actors import COMMAND_LINE
from common.attachments import attach
from common.documents import workbook as writer
from common.errors import Refused
from intake.services import import_rows
from reporting.sections import coverage
from tests.plants import EXAMPLES, Plant, listed, read_csv, run
from tests.reporting.reading import pages, recalculate, render, rows, workbook

EXPECTED = {row["month"]: row for row in read_csv(EXAMPLES / "small/expected/monthly.csv")}
HEADINGS = {"voc_kg": "VOC (kg)", "co2e_kg": "CO₂e (kg)", "voc_rolling_kg": "VOC, 12 months (kg)"}
TYPED = ["=1+1", "@SUM(A1)", "<img src=x>", "<r>*</r>", "T" * 100]


def check_formulas(content):
    book, cached = workbook(content, formulas=True), workbook(content)
    cells = [cell for sheet in book for line in sheet.iter_rows() for cell in line if cell.data_type == "f"]
    for cell in cells:
        assert recalculate(book, cell.value) == pytest.approx(cached[cell.parent.title][cell.coordinate].value)
    return {cell.parent.title for cell in cells}


def test_the_pdf_the_workbook_the_pages_and_the_command_agree(small, signed_in):
    run("close", "--through", "2025-12")
    content = render(small, "quarterly", "xlsx", period="2026Q1", unit="kg")
    printed = pages(render(small, "quarterly", "pdf", period="2026Q1", unit="kg"))
    summary, client = rows(workbook(content)["Summary"]), signed_in(small, "viewer")
    for row, command in zip(summary, listed("emissions", "--through", "2026-03")[-3:], strict=True):
        assert f"{row['Month']:%Y-%m}" == command["month"]
        for name, heading in HEADINGS.items():
            assert row[heading] == pytest.approx(float(command[name]), rel=1e-12)
            assert row[heading] == pytest.approx(float(EXPECTED[command["month"]][name]), rel=1e-7)
            assert any(f" {row[heading]:,.{places}f} " in " ".join(printed[:2]) for places in range(1, 4))
        page = client.get(reverse("emissions-month", args=["SMALL", row["Month"]]), {"unit": "kg"}).text
        _toc, voc, *_ = re.findall(r">([\d.]+)<", page.partition("<tfoot>")[2])
        assert float(voc) == pytest.approx(row["VOC (kg)"], rel=5e-4)
    assert check_formulas(content) >= {"Summary", "Limits", "By area", "By type", "By basis", "Rolling months"}
    assert all("DRAFT" in page and f"Page {n} of {len(printed)}" in page for n, page in enumerate(printed, 1))
    assert "penalty of law" in printed[-1]
    assert "Do not sign" in printed[-1]
    assert all(sheet.freeze_panes == "A2" and sheet.auto_filter.ref for sheet in workbook(content).worksheets[1:])


def test_the_quarterly_report_counts_leaks_repairs_and_delays(small):
    book = workbook(render(small, "quarterly", "xlsx", period="2025Q2"))
    by_type = {row["Type"]: list(row.values())[1:] for row in rows(book["Leaks by type"])}
    # Valve 1002 came in leaking and was repaired, and 1004 was found and delayed. Flange 1003 was repaired.
    # The May surveys covered valves 1001, 1002, 1008 and 1009, and of the flanges 1003 alone.
    assert by_type["valve"] == [7, 1, 1, 1, 1, 1, 20, 5]
    assert by_type["flange"] == [2, 0, 1, 1, 0, 1, 100, 1]
    late = [
        row["tag"]
        for row in read_csv(EXAMPLES / "small/expected/leaks.csv")
        for clock in ("first_attempt", "repair")
        if row[f"{clock}_late"] == "yes" and "2025-04" <= row[f"{clock}_due"] < "2025-07"
    ]
    assert late
    assert sorted(row["Tag"] for row in rows(book["Late repairs"])) == sorted(late)
    assert [(row["Tag"], row["Approved by"]) for row in rows(book["Delays"])] == [("1004", "C1")]
    assert "have no analysis on file: 1" in str(list(book["About"].values))


def test_a_period_that_ends_with_the_quarter_is_missed_and_a_deviation(plant):
    plant.component(monitoring="m21")
    plant.add("surveys", "area,method,time\nA,avo,2025-01-15\nA,avo,2025-02-15")
    book = workbook(render(plant.facility, "quarterly", "xlsx", period="2025Q1"))
    owed = {row["Obligation"]: list(row.values())[1:] for row in rows(book["Monitoring"])}
    assert owed["Quarterly Method 21"] == [1, 0, 0, 1]
    assert owed["Monthly AVO inspection"] == [3, 2, 0, 1]
    assert owed["Initial monitoring"] == [1, 0, 1, 0]
    missed = [row["Requirement"] for row in rows(book["Deviations"]) if row["Kind"] == "monitoring"]
    assert sorted(missed) == ["AVO monthly", "Method 21 quarterly"]


def test_totals_span_continuation_sheets_and_adjustments(small, monkeypatch):
    run("close", "--through", "2025-03")
    import_rows(COMMAND_LINE, small, "readings", [{"tag": "1001", "time": "2025-02-10", "ppm": "300"}])
    whole = rows(workbook(render(small, "monthly", "xlsx", period="2025-04"))["Detail"])
    monkeypatch.setattr(writer, "SHEET_ROWS", 4)
    content = render(small, "monthly", "xlsx", period="2025-04")
    sheets = [sheet for sheet in workbook(content) if sheet.title.startswith("Detail")]
    assert len(sheets) > 2
    assert [row for sheet in sheets for row in rows(sheet)] == whole
    assert "Adjustments" in check_formulas(content)


def test_a_quarter_in_which_nothing_happened_says_so(db):
    facility = Plant(monitoring_start="2026-01-01").facility
    run("close", "--through", "2025-03")
    text = " ".join(pages(render(facility, "quarterly", "pdf", period="2025Q1")))
    for words in (
        "Nothing was emitted",
        "No inspection was required",
        "No leak was open",
        "no deviation in the period",
    ):
        assert words in text
    assert "DRAFT" not in text
    assert check_formulas(render(facility, "quarterly", "xlsx", period="2025Q1"))


def test_what_users_typed_stays_text(db):
    plant = Plant(operator="bell\x07here", address="N" * 300)
    components = [{"tag": text, "area": text, "type": "valve", "service": "gas", "stream": "MIX"} for text in TYPED]
    import_rows(COMMAND_LINE, plant.facility, "components", components)
    archive = zipfile.ZipFile(io.BytesIO(render(plant.facility, "inspection", "zip", period="2025-01")))
    assert "\n'=1+1,'=1+1," in archive.read("csv/components.csv").decode()
    content = render(plant.facility, "monthly", "xlsx", period="2025-01")
    areas = workbook(content, formulas=True)["By area"]["A"][1:6]
    assert {(cell.value, cell.data_type) for cell in areas} == {(text, "s") for text in TYPED}
    assert "By area" in check_formulas(content)
    text = " ".join(pages(render(plant.facility, "monthly", "pdf", period="2025-01")))
    assert all(typed in text for typed in (*TYPED[:4], "bell\ufffdhere"))
    assert "T" * 100 in text.replace(" ", "")
    assert "N" * 300 in text.replace(" ", "")


def test_a_long_list_is_cut_in_the_pdf_and_whole_in_the_workbook(plant):
    count = coverage.PDF_ROWS + 1
    lines = [f"V{n},Area {n},valve,gas,MIX" for n in range(count)]
    plant.add("components", "\n".join(["tag,area,type,service,stream", *lines]))
    text = " ".join(pages(render(plant.facility, "monthly", "pdf", period="2025-01")))
    assert f"the first {count - 1} of {count} rows. The workbook lists them all" in text
    assert len(rows(workbook(render(plant.facility, "monthly", "xlsx", period="2025-01"))["By area"])) == count


def test_the_annual_notice_has_its_own_years_updates_and_deviations(plant):
    plant.add("plan-revisions", "revision,issued,summary\n3,2025-12-31,New camera\n4,2026-01-01,Next year")
    plant.add("deviations", "start,description\n2025-06-01,Gate locked\n2026-02-01,Storm")
    book = workbook(render(plant.facility, "annual", "xlsx", period="2025"))
    assert [row["Summary"] for row in rows(book["Plan revisions"])] == ["New camera"]
    assert [row["Description"] for row in rows(book["Deviations"]) if row["Kind"] == "entered"] == ["Gate locked"]
    assert len(rows(book["Summary"])) == 12


def test_the_inspection_archive_has_the_periods_records_and_files(small):
    for tag in ("1002", "1009"):
        attach(COMMAND_LINE, small, small.leaks.get(component__tag=tag), io.BytesIO(tag.encode()), f"../{tag}.mp4")
    archive = zipfile.ZipFile(io.BytesIO(render(small, "inspection", "zip", period="2025Q1", through="2025-06")))
    book = workbook(archive.read("records.xlsx"))
    readings = [row for row in read_csv(EXAMPLES / "small/readings.csv") if row["time"] < "2025-07"]
    assert sorted(row["Tag"] for row in rows(book["Readings"])) == sorted(row["tag"] for row in readings)
    assert [(r["Tag"], r["Justification"]) for r in rows(book["DTM and UTM"])] == [
        ("1006", "Three metres above the platform")
    ]
    assert [row["Tag"] for row in rows(book["Exempt"])] == ["1007", "1010"]
    (file,) = rows(book["Files"])
    assert ".." not in file["File"]
    assert archive.read(file["File"]) == b"1002"
    sums = dict(line.split("  ")[::-1] for line in archive.read("SHA256SUMS").decode().splitlines())
    assert sums == {n: hashlib.sha256(archive.read(n)).hexdigest() for n in archive.namelist() if n != "SHA256SUMS"}
    voc_lb = archive.read("csv/summary.csv").decode().splitlines()[1].split(",")[3]
    assert float(voc_lb) * 0.45359237 == pytest.approx(float(EXPECTED["2025-01"]["voc_kg"]))


def test_the_delay_notice_gives_the_comparison(plant):
    plant.component(stream="PROPANE")
    plant.add("readings", "tag,time,method,result\nV1,2025-03-01,ogi,leak")
    plant.add("shutdowns", "circuit,start,voc_lb\nA1,2025-06-13,10")
    plant.add("delays", "tag,start,reason,approved_by,next_shutdown\nV1,2025-03-05,shutdown,Coordinator,2025-06-13")
    text = " ".join(pages(render(plant.facility, "delay-notice", "pdf", circuit="a1", as_of="2025-03-06")))
    # 4.5e-3 kg/h is 0.2381 lb a day: 23.81 lb in 100 days, and 10 lb after 41.999 days.
    assert all(words in text for words in ("0.2381 lb", "23.81 lb", "emits more than", "2025-04-15"))
    assert "DRAFT" not in text
    with pytest.raises(Refused, match="No repair in circuit A1 is on delay"):
        render(plant.facility, "delay-notice", "pdf", circuit="A1", as_of="2025-03-04")


def test_a_leak_tag_has_a_code_that_opens_its_leak(small, signed_in, monkeypatch):
    encoded, make = [], segno.make_qr
    monkeypatch.setattr(segno, "make_qr", lambda text, **options: encoded.append(text) or make(text, **options))
    client = signed_in(small, "maintenance")
    (text,) = pages(client.get(reverse("report", args=["SMALL", "leak-tags"]), {"format": "pdf"}).getvalue())
    assert all(words in text for words in ("1004", "1009", "REPAIR DELAYED", "T3", "2025-05-20"))
    assert "1002" not in text
    assert len(encoded) == 2
    assert "on 1004" in client.get(encoded[0]).text


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("quarterly", {"period": "2025-03"}, "is a quarter"),
        ("monthly", {}, "is a month"),
        ("quarterly", {"period": "2024Q4"}, "starts in 2025-01"),
        ("annual", {"period": "2027"}, "has not begun"),
        ("monthly", {"period": "2025-03", "unit": "oz"}, "lb, ton, kg"),
        ("inspection", {"period": "2025Q2", "through": "2025Q1"}, "ends before"),
        ("delay-notice", {"circuit": "Z"}, "no circuit 'Z'"),
        ("leak-tags", {}, "Give the address"),
        ("leak-tags", {"address": "http://localhost", "leaks": "7"}, "no leak 7"),
    ],
)
def test_bad_parameters_are_refused(plant, name, parameters, message):
    with pytest.raises(Refused, match=message):
        render(plant.facility, name, "pdf", **parameters)
