"""No table of any PDF is wider than its page. The reports come from the registry, so a new one is covered."""

from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

from common.actors import COMMAND_LINE
from common.documents.parts import Document, Table
from common.documents.pdf import write_pdf
from common.documents.reports import REPORTS
from common.errors import Refused
from common.models import Workspace
from common.tables import Field
from intake.loading import load_folder
from tests.plants import Plant, load_example

CASES = Path(__file__).parents[1] / "cases" / "wells"
# Values for the parameters that a report's own suggestions leave open, or fill with a period that has no records.
PERIODS = ("2025Q2", "2025-03", "2025", "2025H1", "")
GIVEN = {"well": "42-001-00001", "circuit": "A1", "as_of": "2025-06-30", "address": "https://ldar.example.com"}
GIVEN |= {"tag": "1002", "detection": "P1"}


@pytest.fixture
def overruns(monkeypatch):
    """For each PDF that is written from now on, how far each table's cells reach past the page's text, in pixels."""
    try:
        from weasyprint.document import Document as LaidOut
        from weasyprint.formatting_structure.boxes import TableBox, TextBox
    except OSError:
        pytest.skip("Pango is not installed.")
    found = []

    def measure(document, *arguments, **options):
        pages = [page._page_box for page in document.pages]
        found.append(
            [
                box.position_x + box.width - page.content_box_x() - page.width
                for page in pages
                for table in page.descendants()
                if isinstance(table, TableBox)
                for box in table.descendants()
                if isinstance(box, TableBox | TextBox)
            ]
        )
        return b"%PDF"

    monkeypatch.setattr(LaidOut, "write_pdf", measure)
    return found


def federal_facility():
    plant = Plant("FED", program="none")
    plant.component()
    plant.component("V2", area="B")
    plant.add("process-units", "process_unit,program,areas,site_type\nU,oooob-plant-m21,A,\nS,oooob-site,B,small")
    plant.add("readings", "tag,time,ppm\nV1,2025-03-03,900\nV2,2025-03-03,900")
    plant.add("detections", "reference,time,latitude,longitude,source\nP1,2025-03-01,32,-102,satellite")
    return Plant.on_file("FED").facility


def workspaces_for(report):
    """One that the report is offered in. Each is loaded only if those before it will not do."""
    if "study" in report.owner.kinds:
        load_folder(COMMAND_LINE, CASES / "study", {"study": "S"})
        yield Workspace.objects.get(kind="study")
    elif "plugging" in report.owner.kinds:
        load_folder(COMMAND_LINE, CASES / "plugging")
        yield Workspace.objects.get(kind="plugging")
    else:
        yield load_example("small")
        yield load_example("pad", CASES)
        yield federal_facility()


def render(report):
    refusals = []
    for workspace in workspaces_for(report):
        if report.shown and not report.shown(workspace):
            continue
        suggested = report.suggest(workspace) if report.suggest else {}
        for period in PERIODS:
            try:
                return report.render(COMMAND_LINE, workspace, {**suggested, **GIVEN, "period": period}, "pdf")
            except Refused as refusal:
                refusals.append(refusal.message)
    pytest.fail(f"No PDF of {report.name}: give it a workspace or its parameters in this file. {set(refusals)}")


@pytest.mark.parametrize("name", [report.name for report in REPORTS if "pdf" in report.formats])
def test_every_report_fits_its_page(db, overruns, name):
    render(REPORTS[name])
    [reaches] = overruns
    assert max(reaches, default=0) < 1


@pytest.mark.parametrize("columns", [12, 30])
def test_a_table_that_is_too_wide_is_made_to_fit(overruns, columns):
    fields = [Field(f"concentration_{number}", kind="number") for number in range(columns)]
    table = Table("Wide", fields, [{field.name: 9.237e-07 for field in fields}])
    write_pdf(Document("Title", "", ZoneInfo("UTC"), [table]))
    assert max(overruns[0]) < 1
