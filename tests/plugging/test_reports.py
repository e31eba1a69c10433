"""The checklist, a well's report, the public table and the summary for NETL."""

import csv
import io
import json

import pytest
from openpyxl import load_workbook

from common.actors import COMMAND_LINE
from common.documents.parts import Facts, Heading, Image, Table
from common.documents.reports import REPORTS
from common.errors import Refused
from plugging.checklist import checklist
from plugging.models import Approach, Screening, Visit
from plugging.quality import draw_sample
from tests.plants import run
from tests.plugging.program import API, CREW, HIGH_FLOW

GIF = (
    b"GIF89a\x01\x00\x01\x00\x80\x00\x00\x00\x00\x00\xff\xff\xff,\x00\x00\x00\x00\x01\x00\x01\x00\x00\x02\x02D\x01\x00;"
)
WRITTEN = (
    "background_method", "site_description", "equipment", "sources_surveyed", "access_requirements", "variability",
    "abnormal_conditions", "challenges",
)  # fmt: skip
LATER, UNQUALIFIED = "42-329-00002", "42-329-00003"


@pytest.fixture
def complete(qualified):
    for phase in ("pre", "post"):
        notes = {name: f"{phase} {name}" for name in WRITTEN}
        qualified.visit(phase, temperature_f=71, pressure_psia=13.3, background_ppm=2, **notes)
    return qualified.finish()


@pytest.fixture
def three(qualified):
    """Reductions of 0.504576 t, plugged in April; twice that, plugged in July; and one that is not reportable."""
    qualified.well(LATER, plugged="2025-07-01", latitude=32.5, longitude=-102.123456789)
    qualified.well(UNQUALIFIED, latitude="", longitude="")
    qualified.finish().finish(UNQUALIFIED, specialist="")
    qualified.measure(api_number=LATER, **CREW, **HIGH_FLOW | {"flow_cfm": 20})
    qualified.screen("post", api_number=LATER, time="2025-07-02 09:00", result="ok", **CREW)
    return qualified


def missing(program):
    return {(item.part, item.item): item.lacks for item in checklist(program.dossier()) if item.status == "incomplete"}


def build(program, name, **parameters):
    return REPORTS[name].build(COMMAND_LINE, program.workspace, parameters)


def facts(document):
    return [pair for part in document.parts if isinstance(part, Facts) for pair in part.items]


def table(document, title):
    return next(part.rows for part in document.parts if isinstance(part, Table) and part.title == title)


def test_the_checklist_follows_the_work_that_was_done(complete):
    assert missing(complete) == {}
    draw_sample(COMMAND_LINE, complete.workspace, 1)
    complete.screen("post", method="ogi", result="ok", **CREW)
    complete.measure(method="flow_meter", flow_cfh=1, methane_percent=80, time="2025-03-11 10:00", **CREW)
    complete.measure(method="other", rate_g_h=1, **CREW)
    lacks = missing(complete)
    assert {item for _, item in lacks} == {
        "Quality repeat", "Gas analysis", "Weather", "Background methane, and how it was read",
        "Camera survey: plan, and photo or video", "Written approval of another method",
    }  # fmt: skip
    assert lacks["Pre-plugging", "Weather"] == ["temperature_f on 2025-03-11", "pressure_psia on 2025-03-11"]
    complete.attach(Screening.objects.get(method="ogi"), GIF, "cap.gif")
    complete.attach(Approach.objects.get(), b"%PDF", "approval.pdf")
    lacks = missing(complete)
    assert lacks["Post-plugging", "Camera survey: plan, and photo or video"] == ["monitoring_plan of MIMA-1"]
    assert ("Pre-plugging", "Written approval of another method") not in lacks


def test_a_complete_report_has_each_item_of_the_plan(complete, tmp_path):
    complete.attach(Visit.objects.get(phase="pre"), GIF, "site.gif", "The wellhead")
    document = build(complete, "well", well="4232931234")
    shown = facts(document)
    assert not document.draft
    assert Heading("Checklist: complete") in document.parts
    assert Image("The wellhead", GIF) in document.parts
    assert {f"{phase} {name}" for phase in ("pre", "post") for name in WRITTEN} <= {text for _, text in shown}
    assert {
        ("Latitude", "31.997350"), ("Plugged", "2025-04-15"), ("Status", "idle"), ("Before (g/h)", "57.6"),
        ("Before (t CH4/yr)", "0.5046"), ("After (g/h)", "0"), ("Temperature (°F)", "71"),
        ("Background time", "2025-03-10 08:30"), ("Calibration protocol", "By the manual"),
    } <= set(shown)  # fmt: skip
    assert table(document, "Specialists")[0]["affiliation"] == "Test Co."
    assert [row["gas_percent"] for row in table(document, "Calibrations")] == [2.5, 100]
    for suffix in ("pdf", "xlsx"):
        run("report", "well", "--well", API, "--out", tmp_path / f"well.{suffix}")
    assert (tmp_path / "well.pdf").read_bytes().startswith(b"%PDF")
    assert "Checklist" in load_workbook(tmp_path / "well.xlsx").sheetnames


def test_a_report_with_nothing_on_file_is_a_draft_of_unknowns(program):
    document = build(program, "well", well=API)
    assert document.draft
    assert {("Before (g/h)", "unknown"), ("Reduction (t CH4/yr)", "unknown")} <= set(facts(document))
    assert "not reportable" in document.parts[0].reasons[0]


def test_reports_refuse_what_they_cannot_cover(program):
    for name, parameters, cause in (
        ("well", {"well": ""}, "Name the well"),
        ("well", {"well": "42-329-99999"}, "has no well"),
        ("wells-netl", {"period": "2025-03"}, "covers a quarter, such as 2025Q1"),
    ):
        with pytest.raises(Refused, match=cause):
            build(program, name, **parameters)


def test_the_public_table(three):
    def rows(period):
        return list(csv.DictReader(io.StringIO(build(three, "wells-public", period=period)["csv"].decode())))

    assert [row["api_number"] for row in rows("2025-06")] == [UNQUALIFIED, API]
    assert [row["program_reduction_t_per_year"] for row in rows("2025-04")] == ["", ""]  # not yet screened
    later, unqualified, _ = rows("2025-07")
    assert (later["latitude"], later["longitude"]) == ("32.500000", "-102.123457")
    assert float(later["reduction_t_per_year"]) == pytest.approx(1.009152)
    assert float(later["program_reduction_t_per_year"]) == pytest.approx(1.513728)
    assert (unqualified["reportable"], unqualified["reduction_t_per_year"]) == ("no", "")

    collection = json.loads(build(three, "wells-public", period="2025-07")["geojson"])
    assert [feature["geometry"] for feature in collection["features"][:2]] == [
        {"type": "Point", "coordinates": [-102.123457, 32.5]},
        None,
    ]
    assert collection["totals"]["reduction_co2e_t_per_year"] == pytest.approx(42.384384)


def test_the_summary_for_netl(three):
    document = build(three, "wells-netl", period="2025Q3")
    assert dict(facts(document)) == {
        "Wells plugged in the quarter": "1, of which 1 reportable",
        "Reduction in the quarter": "1.009 t CH4/yr, 28.26 t CO2e/yr",
        "Wells plugged to date": "3, of which 2 reportable",
        "Reduction to date": "1.514 t CH4/yr, 42.38 t CO2e/yr",
    }
    left_out = table(document, "Plugged wells left out of the totals")
    assert [(row["api_number"], row["reasons"]) for row in left_out] == [
        (UNQUALIFIED, "no position is on file; no specialist is named")
    ]
    workbook = REPORTS["wells-netl"].render(COMMAND_LINE, three.workspace, {"period": "2025Q3"}, "xlsx")
    assert {"Quarter", "To date", "Left out"} <= set(load_workbook(io.BytesIO(workbook)).sheetnames)
