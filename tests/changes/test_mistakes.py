"""Renaming, merging, editing, correcting and undoing, with what each shows first."""

import io
import json
from datetime import date
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from common.actors import COMMAND_LINE
from common.errors import Refused
from common.importing.kinds import KINDS
from common.models import Change, Import
from components.models import Area, Component, ComponentVersion, Constituent
from intake import confirming
from intake.correcting import correct_record
from intake.exporting import record_as_row
from intake.naming.services import merge, remove, rename
from intake.previewing import try_out
from intake.services import import_file, import_rows
from intake.voiding import void_import
from monitoring.models import Reading, Technician
from reporting.closing import close_months
from tests.audit.owed import unmet, valves
from tests.confirming import confirm, question_in
from tests.plants import Plant, load_example, replayed, run

T, API = "/facilities/T", "/api/v1/facilities/T"
ANALYZERS = Path(__file__).parents[1] / "cases" / "analyzers"
pytestmark = pytest.mark.usefixtures("unaudited")


@pytest.fixture
@replayed
def leaking(db):
    """V1 has leaked since 3 March 2025, and V2 is sound."""
    plant = Plant()
    valves(plant, "V1", "V2", circuit="K1")
    plant.add("readings", "tag,time,ppm,instrument,technician,note\nV1,2025-03-03 09:15:30,8200,FID,Tech 1,=stem")
    return plant


def leaks(plant):
    return [(row["leak"], row["tag"], row["found"], row["status"]) for row in plant.listed("leaks")]


def reasons(action):
    with pytest.raises(Refused) as refusal:
        action()
    return " ".join([refusal.value.message, *map(str, refusal.value.problems)])


def undo(plant, outcome):
    return void_import(COMMAND_LINE, plant.facility, outcome.batch, "The wrong file")


def post(client, route, **body):
    return client.post(f"{API}/{route}/", json.dumps(body), "application/json")


def test_an_old_tag_is_still_found_and_understood(leaking, signed_in):
    run("rename", "tag", "v1", "V-100")
    assert leaks(leaking) == [("1", "V-100", "2025-03-03 09:15", "open")]
    page = signed_in(leaking.facility).get(f"{T}/search/?find=V1", follow=True).text
    assert "Valve V-100" in page and "V1 is a former tag" in page
    for kind, text in (
        ("readings", "tag,time,ppm\nV1,2025-03-04,700"),
        ("surveys", "area,method,time,skipped\nA,ogi,2025-03-05,V2;V1"),
        ("components", "tag,area,type,service,size\nV1,A,valve,gas,2 in"),
    ):
        assert any("V1 is now V-100" in warning for warning in leaking.add(kind, text).warnings), kind
    valve = Component.objects.get(tag="V-100")
    assert (Component.objects.count(), valve.readings.count(), valve.skips.count(), valve.size) == (2, 2, 1, "2 in")

    for old, new, said in (
        ("V1", "V3", "now called V-100"),
        ("V2", "v-100", "another tag"),
        ("V2", "a;b", "cannot hold"),
    ):
        with pytest.raises(CommandError, match=said):
            run("rename", "tag", old, new)
    run("remove", "tag", "V1")
    valves(leaking, "V1")
    assert Component.objects.count() == 3


def test_merging_an_area_brings_its_surveys_even_after_a_close(leaking, signed_in):
    valves(leaking, "V3", area="Aa")
    leaking.add("surveys", "area,method,time,instrument,technician\nAa,ogi,2025-01-10,CAM,Teck 1")
    close_months(COMMAND_LINE, leaking.facility, date(2025, 2, 1), "Not validated")
    client, asked = signed_in(leaking.facility), {"what": "area", "old": "Aa", "new": "A", "reason": "A slip"}
    assert "2025-02" in post(client, "merge", **asked, dry_run=True).json()["effects"]["closed_months"]
    assert len(unmet(leaking, "ogi", "2025-02-28")) == 2

    assert post(client, "merge", **asked).status_code == 200
    assert unmet(leaking, "ogi", "2025-02-28") == []
    assert [(row["area"], row["components"]) for row in client.get(f"{API}/areas/").json()["results"]] == [("A", 3)]
    assert "Aa is now A" in leaking.add("surveys", "area,method,time\nAa,avo,2025-04-01").warnings[0]
    run("verify")

    merge(COMMAND_LINE, leaking.facility, "technician", "Tech 1", "Teck 1", "One person")
    rename(COMMAND_LINE, leaking.facility, "technician", "Teck 1", "Tech 1")
    assert str(Reading.objects.get().technician) == str(Technician.objects.get()) == "Tech 1"


def test_only_what_nothing_uses_is_removed(leaking):
    assert "2 components, from import" in reasons(lambda: remove(COMMAND_LINE, leaking.facility, "area", "A"))
    assert "1 reading" in reasons(lambda: remove(COMMAND_LINE, leaking.facility, "technician", "Tech 1"))
    assert "in use" in reasons(lambda: remove(COMMAND_LINE, leaking.facility, "stream", "MIX"))
    remove(COMMAND_LINE, leaking.facility, "stream", "CO2")
    assert sorted(leaking.facility.stream_set.values_list("name", flat=True)) == ["CH4", "MIX", "PROPANE"]


def test_a_ticked_selection_never_shares_the_whole_lists_count(transactional_db, signed_in):
    plant = Plant()
    valves(plant, *(f"V{number}" for number in range(1001)))
    client, ids = signed_in(plant.facility), list(Component.objects.order_by("pk").values_list("pk", flat=True))
    form = client.get(f"{T}/components/edit/?pick={ids[0]}")
    assert (form.context["title"], form.context["form"]["stream"].value()) == ("Edit V0", "MIX")
    assert client.get(f"{API}/components/").json()["count"] == 1001
    page = client.post(f"{T}/components/edit/", {"pick": ids[:1000], "choose": "picked"})
    assert page.context["title"] == "Edit 1,000 components"


def test_a_correction_keeps_the_date_and_the_leak(leaking, signed_in):
    client, reading = signed_in(leaking.facility), Reading.objects.get()
    page = f"{T}/records/readings/{reading.pk}/correct/"
    shown = client.get(page).context["form"].initial
    assert (shown["time"], shown["ppm"], shown["note"]) == ("2025-03-03 09:15:30", "8200", "=stem")
    assert "Nothing was changed" in client.post(page, shown | {"correct": "Misread"}).text
    assert client.post(page, shown | {"ppm": "lots", "correct": "Misread"}).context["form"].errors.keys() == {"ppm"}

    asked = client.post(page, shown | {"ppm": "82", "correct": "Misread"})
    assert "Gone: Leak 1 on V1" in asked.text
    # The answer to one question does not confirm another change.
    assert question_in(client.post(page, shown | {"ppm": "820", "correct": "Misread", "seen": question_in(asked)}))
    assert Reading.objects.get().voided_at is None

    confirm(client, page, shown | {"ppm": "2800", "correct": "Digits swapped"})
    assert list(Reading.objects.order_by("pk").values_list("ppm", "time", "note", "void_reason")) == [
        (8200, reading.time, "=stem", "Digits swapped"),
        (2800, reading.time, "=stem", ""),
    ]
    right = Reading.objects.get(voided_at=None)
    answer = post(
        client, f"records/readings/{right.pk}/correct", reason="Wrong place", values={"note": "bonnet"}
    ).json()
    assert (Reading.objects.get(pk=answer["record"]).note, answer["warnings"]) == ("bonnet", [])
    assert leaks(leaking) == [("1", "V1", "2025-03-03 09:15", "open")]


def test_every_record_of_a_plant_fills_its_form_with_what_would_store_it_again(db):
    facility, tried = load_example("small"), []
    for kind in KINDS:
        if kind.model and "facility" in kind.owner.kinds and (record := kind.model.objects.last()):
            row = {name: text for name, text in record_as_row(facility, kind, record).items() if text}
            outcome = import_rows(COMMAND_LINE, facility, kind.name, [row])
            assert (outcome.created, outcome.updated) == (0, 0), kind.name
            tried.append(kind.name)
    assert {"readings", "surveys", "repairs", "delays", "outages"} <= set(tried)


def test_correcting_a_process_unit_keeps_its_areas(leaking):
    valves(leaking, "V3", area="B")
    leaking.add("process-units", "process_unit,program,areas\nTrain 1,basic,B")
    correct_record(
        COMMAND_LINE, leaking.facility, leaking.facility.process_units.get(), {"effective": "2025-06-01"}, "Slip"
    )
    unit = leaking.facility.process_units.get(voided_at=None)
    assert (unit.effective, [str(member.area) for member in unit.areas.all()]) == (date(2025, 6, 1), ["B"])


def test_a_correction_that_repeats_another_record_changes_nothing(leaking):
    leaking.add("readings", "tag,time,ppm\nV2,2025-03-03 10:00,4\nV2,2025-03-03 10:00,5")
    last = Reading.objects.last()
    assert "on file already" in reasons(
        lambda: correct_record(COMMAND_LINE, leaking.facility, last, {"ppm": "4"}, "Slip")
    )
    assert not Reading.objects.exclude(voided_at=None).exists()


def test_an_import_of_components_is_undone_unless_something_rests_on_it(leaking):
    def inventory():
        return list(Component.objects.order_by("pk").values()), list(ComponentVersion.objects.order_by("pk").values())

    before = inventory()
    header = "tag,area,type,service,stream,size,parent,effective\n"
    wrong = leaking.add(
        "components", header + "V1,B,valve,gas,CH4,2 in,N1,2025-06-01\nN1,C,pump,gas,MIX,,,\nN2,C,pump,gas,MIX,,N1,"
    )
    again = leaking.add("components", "tag,area,type,service,size\nN2,C,pump,gas,1 in")
    assert f"Import {again.batch.pk} " in reasons(lambda: undo(leaking, wrong))
    undo(leaking, again)
    assert undo(leaking, wrong) == 3
    assert inventory() == before
    assert list(Area.objects.values_list("name", flat=True)) == ["A"]

    first = Import.objects.filter(kind="components").earliest("pk")
    with pytest.raises(CommandError, match=r"1 reading, from import \d+ \(readings"):
        run("undo", first.pk, "--reason", "The wrong file")
    added = leaking.add("components", "tag,area,type,service,stream\nN1,A,pump,gas,MIX")
    close_months(COMMAND_LINE, leaking.facility, date(2025, 1, 1), "Not validated")
    assert "The closed month 2025-01" in reasons(lambda: undo(leaking, added))


def test_other_items_are_undone_too(leaking):
    before = list(Constituent.objects.order_by("pk").values())
    compound = leaking.add("compounds", "compound,molecular_weight,organic,voc,hap\nSolvent X,90,yes,yes,no")
    streams = leaking.add(
        "streams", "stream,compound,weight_percent\nMIX,Solvent X,100\nNEW,methane,100", correct="Lab"
    )
    assert "The stream MIX, which holds Solvent X" in reasons(lambda: undo(leaking, compound))
    valves(leaking, "V9", stream="NEW")
    assert "1 component version" in reasons(lambda: undo(leaking, streams))
    run("undo", "last", "--reason", "Not ours")
    for outcome in (streams, compound, leaking.add("instruments", "instrument,kind,make_model\nFID,m21,X\nFID2,m21,")):
        undo(leaking, outcome)
    assert list(Constituent.objects.order_by("pk").values()) == before
    assert dict(leaking.facility.instrument_set.filter(kind="m21").values_list("name", "make_model")) == {"FID": ""}


def test_a_dry_run_says_what_the_import_then_does(leaking, signed_in, tmp_path):
    (path := tmp_path / "day.csv").write_text("tag,time,ppm\nV2,2025-04-01 08:00,pegged\n")
    said, logged = io.StringIO(), Change.objects.count()
    call_command("import", "readings", str(path), "--dry-run", stdout=io.StringIO(), stderr=said)
    assert "New: Leak 2 on V2" in said.getvalue() and "Deviations: 2 new" in said.getvalue()
    file = SimpleUploadedFile("day.csv", path.read_bytes())
    effects = (
        signed_in(leaking.facility).post(f"{API}/imports/readings/?dry_run=true", {"file": file}).json()["effects"]
    )
    assert all(line in said.getvalue() for line in effects["summary"])
    assert (len(leaks(leaking)), Change.objects.count()) == (1, logged)

    def voc_ton():
        return sum(
            float(row["voc_ton"]) for row in leaking.listed("emissions", "--through", "2026-12", "--unit", "ton")
        )

    before = voc_ton()
    run("import", "readings", path)
    moved = sum(change["difference"] for change in effects["changes"] if change["subject"] == "voc")
    assert voc_ton() - before == pytest.approx(moved)


def test_on_a_page_a_closed_month_needs_a_reason(leaking, signed_in):
    close_months(COMMAND_LINE, leaking.facility, date(2025, 4, 1), "Not validated")
    client, page = signed_in(leaking.facility), f"{T}/add/readings/"
    typed = {"tag": "V2", "time": "2025-04-02", "method": "m21", "ppm": "300"}
    assert "Closed months reached: 2025-04" in confirm(client, page, typed).text
    assert confirm(client, page, typed | {"why": "Found on paper"}).status_code == 302
    assert Change.objects.filter(action="imported").last().reason == "Found on paper"
    assert client.post(page, typed | {"time": "2025-05-02"}).status_code == 302

    file = SimpleUploadedFile("late.csv", b"tag,time,ppm\nV2,2025-03-20 08:00,400\n")
    check = client.post(f"{T}/upload/", {"kind": "readings", "file": file}).url
    assert "Reason for reaching into a closed month" in client.get(check).text
    assert "give the reason" in client.post(check).text and Reading.objects.count() == 3
    assert "Sent late" in client.post(check, {"why": "Sent late"}, follow=True).text


def test_retiring_a_leaking_component_points_to_renaming(db):
    facility = load_example("plant", ANALYZERS)
    [warning] = import_file(COMMAND_LINE, facility, "components", ANALYZERS / "retire-leaking.csv").warnings
    assert "V-101 (leak 1)" in warning and "ldar rename tag" in warning
    sound = {"tag": "V-102", "area": "Inlet", "type": "valve", "service": "gas", "out_of_service": "2025-03-06"}
    assert import_rows(COMMAND_LINE, facility, "components", [sound]).warnings == []


def test_a_confirmed_edit_is_tried_again_only_if_anything_has_changed_since(leaking, signed_in, monkeypatch):
    client, trials = signed_in(leaking.facility), []
    monkeypatch.setattr(confirming, "try_out", lambda *given: trials.append(given) or try_out(*given))
    page = f"{T}/components/edit/?pick={Component.objects.get(tag='V1').pk}"
    typed = {"count": 1, "stream": "PROPANE", "effective": "2025-04-01"}
    stale = question_in(client.post(page, typed))
    leaking.add("readings", "tag,time,ppm,instrument\nV1,2025-04-02 10:00,50000,FID")

    seen = question_in(client.post(page, typed | {"seen": stale}))
    assert seen and len(trials) == 2
    assert client.post(page, typed | {"seen": seen}).status_code == 302
    assert len(trials) == 2
