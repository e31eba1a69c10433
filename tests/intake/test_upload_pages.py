import html
import io
import re
from urllib.parse import urljoin

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from common.importing.kinds import KINDS
from common.models import Import, Job
from common.models.imports import SavedMapping
from components.models import Constituent
from intake import tasks
from intake.blanks import blank_workbook
from intake.uploading import preview
from monitoring.models import Calibration, Reading
from tests.confirming import confirm
from tests.plants import Plant

THEIRS = "Point,Date,Reading,Method\nV1,3/4/25 2:30 PM,2.5%,Sniff\n"
MAPPED = "?map:Point=tag&value:method:Sniff=m21&set:instrument=FID"


@pytest.fixture
def coordinator(valves, signed_in):
    return signed_in(valves.facility)


def stage(client, text, name="day.csv", kind="readings"):
    file = SimpleUploadedFile(name, text.encode())
    return client.post("/facilities/T/upload/", {"kind": kind, "file": file})["Location"]


def test_preview_then_confirm_then_the_next_file(coordinator):
    url = stage(coordinator, THEIRS)
    assert "“Sniff” means" in coordinator.get(url).text
    page = coordinator.get(url + MAPPED).text
    for shown in ("1 to add", "04 Mar 2025 14:30 EST", "25000", "were read month first"):
        assert shown in page
    assert "--date-order" not in page
    assert not Reading.objects.exists()
    done = coordinator.post(url + MAPPED, {"save_mapping": "Acme"}, follow=True).text
    assert Reading.objects.values_list("component__tag", "ppm", "instrument__name").get() == ("V1", 25000, "FID")
    assert Import.objects.get(kind="readings").digest in done
    assert "“Sniff” was read as “m21”" in done
    assert coordinator.post(url + MAPPED)["Location"].endswith(f"/imports/{Reading.objects.get().batch_id}/")
    following = stage(coordinator, THEIRS.replace("V1", "V2"))
    assert following.endswith("?mapping=Acme")
    assert "1 to add" in coordinator.get(following).text
    mapping = f"/facilities/T/mappings/{SavedMapping.objects.get().pk}/"
    assert "Point" in coordinator.get(mapping).text
    coordinator.post(mapping)
    assert not SavedMapping.objects.exists()


def test_bad_rows_are_left_out_only_by_choice(coordinator):
    url = stage(coordinator, "tag,time,ppm\nV1,2025-03-21,5\n<b>V3,2025-03-21,5\n", "<i>.csv")
    page = coordinator.post(url).text
    assert "Nothing was stored: 1 bad row" in page
    assert "<b>V3" not in page
    assert "<i>" not in page
    assert b"<b>V3" in coordinator.get(url + "?rejects=csv").content
    done = coordinator.post(url, {"skip_bad_rows": "on"}, follow=True)
    assert "1 bad row was left out" in done.text
    confirm(coordinator, done.request["PATH_INFO"], {"reason": "A trial"})
    assert Reading.objects.get().void_reason == "A trial"


def test_an_upload_belongs_to_its_sender_and_facility(coordinator, valves, signed_in, member):
    url = stage(coordinator, THEIRS)
    assert signed_in(valves.facility, "technician").get(url)["Location"] == "/facilities/T/upload/"
    member(valves.facility, "coordinator").memberships.create(workspace=Plant("U").facility, role="coordinator")
    assert coordinator.get(url.replace("/T/", "/U/"))["Location"] == "/facilities/U/upload/"


def test_a_large_upload_leads_to_its_progress(coordinator, monkeypatch):
    monkeypatch.setattr(tasks, "LARGE_BYTES", 10)
    monkeypatch.setattr(preview, "_TRIED_ROWS", 0)
    url = stage(coordinator, THEIRS) + MAPPED
    assert "1 good row, to be added unless on file" in coordinator.get(url).text
    answer = coordinator.post(url)
    assert answer["Location"] == Job.objects.get().get_absolute_url()


def test_a_file_that_is_no_table_gets_a_sentence(coordinator):
    assert "This is a PDF" in coordinator.get(stage(coordinator, "%PDF-1.7")).text
    assert "This file is empty." in coordinator.get(stage(coordinator, "")).text


def test_a_filled_template_imports(coordinator, send):
    book = openpyxl.load_workbook(io.BytesIO(coordinator.get("/facilities/T/templates/readings/").content))
    assert book["readings"].column_dimensions["A"].number_format == "@"
    book["readings"].append([column.example for column in KINDS["readings"].columns[:5]])
    book["readings"]["A2"] = "V1"
    book.save(filled := io.BytesIO())
    send(filled.getvalue())
    assert Reading.objects.values_list("ppm", "background").get() == (12, 2)


def test_every_kind_has_a_template():
    for kind in KINDS:
        sheet = openpyxl.load_workbook(io.BytesIO(blank_workbook(kind)), read_only=True).worksheets[0]
        assert list(sheet.values) == [tuple(column.name for column in kind.columns)]


def test_a_file_of_another_kind_need_not_be_sent_again(coordinator):
    url = stage(coordinator, "tag,area,type,service,stream\nV3,A,valve,gas,MIX\n")
    other = url.replace("/readings/", "/components/")
    assert f'href="{other}">Read it as components' in coordinator.get(url).text
    assert "1 to add" in coordinator.get(other).text


@pytest.mark.parametrize(
    ("kind", "text", "shown"),
    [
        (
            "facilities",
            "code,name,timezone,program,start\nT,New name,America/New_York,cove-point,1/1/25",
            "1 to update",
        ),
        ("streams", "stream,methane,ethane\nLEAN,90,10", "2 to add"),
        ("surveys", "area,method,time,skipped\nA,avo,2025-03-21,V1;V2", "V1;V2"),
    ],
)
def test_other_layouts_are_previewed_and_not_stored(coordinator, kind, text, shown):
    before = Import.objects.count()
    assert shown in coordinator.get(stage(coordinator, text, kind=kind)).text
    assert Import.objects.count() == before


def answer(client, url, label):
    """Click an answer, and return the address that it leads to."""
    page = client.get(url).text
    address = re.search(rf'href="([^"]*)">{re.escape(label)}</a>', page)[1]
    return urljoin(url, html.unescape(address))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("March route\n\nTag,Date,Reading\nV1,3/4/25,5", "readings"),
        ("Tag;Repair Date;Action\nV1;3/4/25;Tightened", "repairs"),
        ("Tag,Date Found,PPM,Repair Date\nV1,3/4/25,900,3/5/25", "leak-log"),
        ("Tag,Area,Class,Service,Stream\nV3,A,valve,gas,MIX", "components"),
        ("Stream,C1,C3\nS,90,10", "streams"),
        ("Component,Mol %\nMethane,100", "streams"),
    ],
)
def test_the_kind_is_worked_out_from_the_file(coordinator, text, kind):
    url = stage(coordinator, text, kind="")
    assert (url.split("/")[-3], "?" in url) == (kind, False)


def test_a_file_that_fits_several_kinds_is_asked_about(coordinator):
    url = answer(coordinator, stage(coordinator, "Tag,Date\nV1,3/4/25", kind=""), "Repairs")
    assert "1 to add" in coordinator.get(url).text


def test_only_the_kinds_in_use_are_offered(coordinator):
    page = coordinator.get("/facilities/T/upload/").text
    assert ('value="readings"' in page, "blowdowns" in page) == (True, False)


def test_the_basis_is_asked_before_the_import(coordinator):
    url = stage(coordinator, "Stream,C1,C3\nS,90,10", kind="streams")
    page = coordinator.get(url).text
    assert ('id="confirm" disabled' in page, "--basis" in page) == (True, False)
    url = answer(coordinator, url, "By mole, or by volume of gas")
    page = coordinator.get(url).text
    assert ('id="confirm" disabled' in page, 'type="hidden" name="basis" value="mole"' in page) == (False, True)
    coordinator.post(url)
    propane = Constituent.objects.get(composition__stream__name="S", compound="propane")
    assert propane.weight_percent == pytest.approx(23.395, abs=5e-4)


def test_a_join_is_answered_by_a_click_and_saved_in_its_order(coordinator, valves):
    valves.component("V1.2")
    text = "Ext,Tag no,Date,Reading\n2,V1,2025-03-0{},5\n"
    coordinator.post(answer(coordinator, stage(coordinator, text.format(4)), "Yes, join them"), {"save_mapping": "A"})
    coordinator.post(stage(coordinator, text.format(5), kind=""))
    assert list(Reading.objects.values_list("component__tag", flat=True)) == ["V1.2", "V1.2"]


def test_an_unknown_compound_is_named_once(coordinator):
    text = "stream,methane,unobtainium\n" + "".join(f"S{n},90,10\n" for n in range(24))
    assert coordinator.get(stage(coordinator, text, kind="streams")).text.count("Unknown compound") == 1


def link(page, text):
    return html.unescape(re.search(f'href="([^"]+)"[^>]*>{text}', page.text)[1])


def test_files_chosen_together_come_in_the_order_that_they_need(plant, signed_in):
    client = signed_in(plant.facility)
    texts = {
        "walk.csv": "Tag,Date,Reading,Analyzer\nN1,3/4/25 2:30 PM,12,TVA-9\nN1,3/5/25 2:30 PM,lots,TVA-9\n",
        "list.csv": "Tag,Area,Type,Service,Stream\nN1,A,valve,gas,MIX\n",
        "others.csv": "month,source,voc_ton\n2025-01,Turbines,1\n",
    }
    files = [SimpleUploadedFile(name, text.encode()) for name, text in texts.items()]
    first = client.post("/facilities/T/upload/", {"file": files})["Location"]
    assert "Still to come: walk.csv, others.csv." in client.get(first).text
    second = client.post(first)["Location"]

    page = client.get(second)
    assert "names 1 instrument that is not on file" in page.text
    added = confirm(client, link(page, "Add TVA-9"), {"instrument": "TVA-9", "kind": "m21"})
    assert added["Location"] == second
    # With a bad row left out, the next file waits until the import's page has said so.
    page = client.post(second, {"skip_bad_rows": "on"}, follow=True)
    assert "1 bad row was left out" in page.text
    assert "others.csv" in client.get("/facilities/T/upload/").text
    assert "Next file" not in client.post(link(page, "Next file: others.csv"), follow=True).text
    assert list(Import.objects.filter(filename__in=texts).order_by("pk").values_list("kind", flat=True)) == [
        "components",
        "readings",
        "other-sources",
    ]


def test_a_log_of_work_with_no_finding_dates_is_not_taken_for_a_leak_log(coordinator):
    text = "Tag,Repair Date,Action Taken,Post Repair Reading,Analyzer\nV1,3/4/25,Tightened,35,FID\n"
    assert "/upload/repairs/" in stage(coordinator, text, kind="")


def test_a_file_that_fits_several_kinds_can_be_read_as_none_of_them(coordinator):
    text = "Date,Instrument ID,Technician,Zero,Span Gas,Span Reading\n3/4/25 7:00 AM,FID,Technician 1,0,500,495\n"
    page = coordinator.get(stage(coordinator, text, kind=""))
    assert "What does this file hold?" in page.text
    coordinator.post(link(page, "Calibrations</a>,"))
    assert sorted(Calibration.objects.values_list("gas_ppm", "response_ppm")) == [(0, 0), (500, 495)]


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("surveys", "Date,Area,Inspection Type\n3/4/25,A,Visual"),
        ("calibrations", "Cal Date,Analyzer,Cal Type,Gas Conc (ppm),Reading (ppm)\n3/4/25 7:00,FID,Drift,500,490"),
        ("other-sources", "Month,Emission Source,VOC ton\n2025-03,Turbines,1.5"),
    ],
)
def test_a_coordinators_own_logs_need_no_answer(coordinator, kind, text):
    coordinator.post(stage(coordinator, text, kind=""))
    assert Import.objects.get(kind=kind).created == 1
