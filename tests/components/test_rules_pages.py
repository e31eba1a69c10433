import re
from datetime import date
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from common.actors import COMMAND_LINE
from components.forms.rules import RulesForm
from components.models import Facility, ProgramRevision
from components.program import load_program, parse_program, program_names
from components.rules.editing import NOT_OWED, editables, edited_text
from tests.confirming import confirm
from tests.plants import Plant, listed, run
from tests.programs import own, plant_under
from tests.reporting.reading import pages

pytestmark = pytest.mark.usefixtures("unaudited")
ADD = "/facilities/T/programs/add/"
CHANGE = "/facilities/T/rules/change/"


@pytest.fixture
def plant(db, client, member):
    plant = Plant()
    plant.component("P1", type="pump", service="light_liquid")
    plant.add("readings", "tag,time,ppm\nP1,2025-03-03,900")
    client.force_login(member(plant.facility, "coordinator"))
    return plant


def typed(facility, **changes):
    form = RulesForm(None, facility)
    return {field.name: field.value() for field in form if field.value() not in (None, False)} | changes


@pytest.mark.parametrize("name", [name for name in program_names() if load_program(name).obligations])
def test_an_edited_program_says_what_the_whole_of_it_would(name):
    program = load_program(name)
    items = {item.name: item for item in editables(program)}
    changes = {items["type-pump"]: 2000, items["obligations-0"]: NOT_OWED, items["leaks-chronic_leaks"]: 4}
    whole, extending = (parse_program("own", edited_text(program, base, changes)) for base in (None, name))
    assert whole.file == extending.file
    assert (whole.leaks.definitions[0].ppm, whole.obligations) == (2000, program.obligations[1:])


def test_a_change_is_previewed_and_then_holds_from_its_date(client, plant):
    data = typed(plant.facility, **{"type-pump": "2000", "repairs-repair_days": "10"})
    assert "Leaks: 1 gone" in client.post(CHANGE, data).text
    assert not ProgramRevision.objects.exists()
    confirm(client, CHANGE, data | {"effective": "2025-04-01"})
    assert [row["repair_due"] for row in plant.listed("leaks")] == ["2025-03-18 23:59"]
    assert "2,000 ppm or more" in client.get("/facilities/T/rules/").text
    assert "2,000 ppm" not in client.get("/facilities/T/rules/?as_of=2025-03-31").text
    page = client.get(f"/facilities/T/components/{plant.facility.components.get().pk}/").text
    assert "2,000 ppm or more" in page and "500 ppm or more" not in page and "within 10 days" in page


def test_a_bad_value_is_marked_and_nothing_is_stored(client, plant):
    response = client.post(CHANGE, typed(plant.facility, **{"leaks-definition_ppm": "0"}))
    assert response.context["form"].errors == {"leaks-definition_ppm": ["This must be greater than 0."]}
    assert Facility.objects.get().program == "cove-point"


def test_a_closed_month_keeps_its_rules_unless_a_reason_is_given(client, plant):
    run("close", "--through", "2025-03")
    data = typed(plant.facility, **{"type-pump": "2000"})
    assert client.post(CHANGE, data).context["form"].question.needs_reason
    assert not client.post(CHANGE, data | {"effective": "2025-04-01"}).context["form"].question.effects.closed_months


def confirmed(client, preview, **typed):
    hidden = dict(re.findall(r'type="hidden" name="(filename|content|seen)" value="([^"]*)"', preview.text))
    return client.post(ADD, hidden | {"file": "", "effective": "", "reason": ""} | typed, follow=True)


def upload(client, text, effective=""):
    return client.post(
        ADD, {"file": SimpleUploadedFile("mine.toml", text), "effective": effective, "reason": ""}, follow=True
    )


def test_an_uploaded_revision_shows_its_effect_before_it_is_stored(db, client, member):
    plant = plant_under("mine", 'extends = "basic"')
    plant.component()
    plant.add("readings", "tag,time,ppm\nV1,2025-03-03,900")
    client.force_login(member(plant.facility, "coordinator"))
    run("close", "--through", "2025-03")
    preview = upload(client, b'extends = "basic"\n[leaks]\ndefinition_ppm = 1000\nchronic_leaks = 9', "2025-02-01")
    assert "Leaks: 1 gone" in preview.text
    assert "The date does not hold for the limits for a chronic leaker" in preview.text
    # Neither with no reason, nor with another date than the one that was previewed.
    confirmed(client, preview, effective="2025-02-01")
    confirmed(client, preview, effective="2025-01-01", why="The permit says so")
    assert ProgramRevision.objects.count() == 1
    assert "Leaks: 1 gone" in confirmed(client, preview, effective="2025-02-01", why="The permit says so").text
    assert ProgramRevision.objects.get(effective="2025-02-01").reason == "The permit says so"


def test_the_menu_has_instrument_checks_only_under_a_program_that_asks_for_them(client, plant):
    def checks_in_menu():
        page = client.get("/facilities/T/pages/").text
        return re.findall(r"Calibrations|Camera checks|Remonitoring after drift|Calibration gases", page)

    assert len(set(checks_in_menu())) == 4
    plant.add(
        "facilities",
        "code,name,timezone,start,program\nT,Test plant,America/New_York,2025-01-01,wyoming-ir",
        correct="Wrong",
    )
    assert checks_in_menu() == []


def test_a_program_is_added_from_a_file_or_refused_with_its_line(client, plant):
    send = partial(upload, client)
    assert "line 3, repairs.repair_day" in send(b'extends = "basic"\n[repairs]\nrepair_day = 1').text
    assert "Choose a file" in send(b"").text
    assert "too large" in send(b"#" * 200_001).text
    assert "mine is on file" in confirmed(client, send(b'\xef\xbb\xbfextends = "basic"\r\n')).text
    assert 'value="mine"' in client.get(reverse("enter", args=["T", "process-units"])).text


def test_an_export_carries_its_programs_and_units(db, tmp_path):
    plant = plant_under("mine", 'extends = "basic"')
    own("mine", 'extends = "basic"\n[repairs]\nrepair_days = 7', date(2025, 6, 1))
    plant.component()
    plant.add("process-units", "process_unit,program,areas,quarter_start\nU,cove-point,A,2")
    run("export", tmp_path)
    # Under other names, as if in another installation.
    for path in list(tmp_path.iterdir()):
        text = path.read_text().replace("\nT,", "\nT2,").replace(",mine,", ",copy,")
        path.unlink()
        (tmp_path / path.name.replace("mine", "copy")).write_text(text)
    run("load", tmp_path)
    terms = Facility.objects.get(code="T2").rulebook.terms
    assert [(str(t.first), t.program.repairs.repair_days, t.reach.unit.quarter_start) for t in terms] == [
        ("0001-01-01", 15, None), ("2025-06-01", 7, None), ("2025-01-01", 15, 2),
    ]  # fmt: skip
    assert listed("program", "list")[-1]["name"] == "mine"


def test_a_report_can_be_narrowed_to_one_program(plant, tmp_path):
    own("lax", 'title = "Lax rule"\nagency = "Other agency"\n[leaks]\ndefinition_ppm = 10000')
    plant.add("process-units", "process_unit,program\nU,lax", actor=COMMAND_LINE)
    run("report", "quarterly", "--period", "2025Q1", "--program", "lax", "--out", tmp_path / "q.pdf")
    text = " ".join(" ".join(pages((tmp_path / "q.pdf").read_bytes())).split())
    assert "Other agency" in text and "Maryland" not in text
    assert "0 found" in text and "The records show no deviation" in text
