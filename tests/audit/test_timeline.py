"""One component's history, on its page, by the API and as a report."""

import pytest
from django.core.management import CommandError
from django.urls import reverse

from common.actors import COMMAND_LINE
from intake.after_write import writing_together
from intake.voiding import void_record
from tests.plants import run
from tests.reporting.reading import pages, rows, workbook

# The valve moves from A to B on March 1. Time, event, result, who, instrument, area.
EXPECTED = [
    ("01-02 00:00", "Put in service", "", "", "", "A"),
    ("01-06 08:00", "AVO round", "covered", "Operator 1", "", "A"),
    ("01-13 08:00", "AVO round", "covered", "Operator 2", "", "A"),
    ("01-20 08:00", "OGI survey", "covered", "Technician 1", "CAM", "A"),
    ("01-21 08:00", "OGI survey", "not_covered", "Technician 1", "CO2CAM", "A"),
    ("01-27 08:00", "AVO round", "skipped", "Operator 1", "", "A"),
    ("02-03 14:00", "Method 21: 12,000 ppm", "leak", "Technician 2", "FID", "A"),
    ("02-03 14:00", "Repair attempt", "failed", "Fitter 1", "", "A"),
    ("02-04 10:00", "Method 21: 900 ppm", "leak", "Technician 2", "FID", "A"),
    ("02-10 00:00", "Delay of repair: shutdown", "ended", "", "", "A"),
    ("02-20 06:00", "Depressurized", "", "", "", "A"),
    ("02-21 06:00", "Repressurized", "", "", "", "A"),
    ("02-22 10:00", "Repair attempt", "repaired", "Fitter 1", "", "A"),
    ("02-22 10:00", "Method 21: 20 ppm", "ok", "Technician 2", "FID", "A"),
    ("03-01 00:00", "Moved", "", "", "", "B"),
    ("03-20 09:00", "OGI survey", "covered", "Technician 1", "CAM", "B"),
    ("04-01 10:00", "Method 21: analyzer fault", "no_reading", "Technician 2", "FID", "B"),
    ("04-02 10:00", "Method 21: 7,000 ppm", "voided", "Technician 2", "FID", "B"),
    ("04-03 10:00", "Out of reach", "", "", "", "B"),
]


@writing_together()
def fill(plant):
    plant.component("V<1>", in_service="2025-01-02")
    plant.component("OTHER", area="B", circuit="B1")
    plant.component("V<1>", area="B", circuit="B1", effective="2025-03-01")
    plant.add(
        "surveys",
        """
        area,method,time,instrument,technician,skipped
        A,avo,2025-01-01 08:00,,Operator 1,
        A,avo,2025-01-06 08:00,,Operator 1,
        A,avo,2025-01-13 08:00,,Operator 2,
        A,ogi,2025-01-20 08:00,CAM,Technician 1,
        B,ogi,2025-01-20 09:00,CAM,Technician 1,
        A,ogi,2025-01-21 08:00,CO2CAM,Technician 1,
        A,avo,2025-01-27 08:00,,Operator 1,V<1>
        A,ogi,2025-03-20 08:00,CAM,Technician 1,
        B,ogi,2025-03-20 09:00,CAM,Technician 1,
        """,
    )
    plant.add(
        "readings",
        """
        tag,time,ppm,status,instrument,technician
        V<1>,2025-02-03 14:00,12000,,FID,Technician 2
        V<1>,2025-02-04 10:00,900,,FID,Technician 2
        V<1>,2025-02-22 10:00,20,,FID,Technician 2
        V<1>,2025-04-01 10:00,0,DET_FAIL,FID,Technician 2
        V<1>,2025-04-02 10:00,7000,,FID,Technician 2
        OTHER,2025-04-02 10:05,3,,FID,Technician 2
        """,
    )
    plant.add("repairs", "tag,time,action,by\nV<1>,2025-02-03,=Tightened,Fitter 1\nV<1>,2025-02-22 10:00,,Fitter 1")
    plant.add("delays", "tag,start,reason,approved_by,justification\nV<1>,2025-02-10,shutdown,C1,No bypass")
    plant.add("outages", "area,start,end\nA,2025-02-20 06:00,2025-02-21 06:00\nA,2025-03-10 06:00,2025-03-11 06:00")
    plant.add("obstructions", "tag,start,reason\nV<1>,2025-04-03 10:00,Scaffold")


def test_the_api_the_page_and_the_report_tell_one_history(plant, signed_in, tmp_path):
    fill(plant)
    void_record(COMMAND_LINE, plant.facility, plant.facility.readings.get(ppm=7000), "Wrong tag.")
    client = signed_in(plant.facility, "viewer")

    every = client.get(reverse("api-component-history", args=["T"]), {"tag": "v<1>"}).json()["results"]
    logged, *found = (row for row in every if row["result"] != "missed")
    # It entered service on 2 January, and no round was walked after that month. The OGI survey of March counts.
    assert [(row["event"], row["detail"]) for row in every if row["result"] == "missed"][:-3:-1] == [
        ("Monthly AVO inspection missed", "Required from 2025-02-01 to 2025-02-28"),
        ("Monthly AVO inspection missed", "Required from 2025-03-01 to 2025-03-31"),
    ]
    found.reverse()
    columns = ("event", "result", "technician", "instrument", "area")
    assert [(row["time"][5:], *(row[name] for name in columns)) for row in found] == EXPECTED
    assert "Area: from A to B" in logged["detail"]
    assert found[14]["detail"] == "Area: from A to B · Circuit: from A1 to B1"
    assert [row["leak"] for row in found[5:10]] == [None, 1, 1, 1, 1]
    # No calibration or camera check is on file.
    assert [row["checks"] for row in found[2:7]] == ["", "unverified", "unverified", "", "unverified"]
    assert client.get(reverse("api-component-history", args=["T"]), {"tag": "V9"}).status_code == 400

    page = client.get(plant.facility.components.get(tag="V<1>").get_absolute_url())
    shown = [row["event"] for row in page.context["history"][1:] if row["result"] != "missed"]
    assert shown and shown == [line[1] for line in EXPECTED[::-1][: len(shown)]]
    assert "OGI survey missed" in page.text and "V<1>" not in page.text
    listed = client.get(reverse("component-history", args=["T"]), {"tag": "V<1>", "kind": "repair"})
    assert [row["detail"] for row in listed.context["page"]] == ["", "=Tightened"]

    for name in ("history.xlsx", "history.pdf"):
        run("report", "component", "--tag", "V<1>", "--out", tmp_path / name)
    sheet = rows(workbook((tmp_path / "history.xlsx").read_bytes())["History"])
    assert [row["Event"] for row in sheet[:-1] if row["Result"] != "missed"] == [line[1] for line in EXPECTED]
    printed = " ".join(" ".join(pages((tmp_path / "history.pdf").read_bytes())).split())
    for words in (
        "History of component V<1>",
        "2 AVO rounds",
        "Verified the repair of leak 1",
        "No bypass",
        "Wrong tag.",
        "Each AVO round",
    ):
        assert words in printed
    with pytest.raises(CommandError, match="Give the component's tag"):
        run("report", "component", "--out", tmp_path / "none.pdf")
