"""Aerial and satellite detections, and the super-emitter deadlines of 40 CFR 60.5371b."""

from datetime import UTC, date, datetime

import pytest
import time_machine
from django.urls import reverse

from audit.investigations import DEADLINES, investigations
from audit.models import Detection
from audit.schedule.filings import paperwork
from common.errors import Refused
from tests.confirming import confirm
from tests.plants import Plant, replayed
from tests.reporting.reading import pages, render

pytestmark = pytest.mark.usefixtures("db", "unaudited")


@pytest.fixture
@replayed
def plant():
    plant = Plant(program="none")
    plant.component()
    plant.add(
        "process-units", "process_unit,program,areas,site_type,latitude,longitude\nPad 7,oooob-site,A,small,32,-102"
    )
    return plant


def detect(plant, **columns):
    row = {"reference": "P1", "time": "2025-03-01 11:40", "latitude": "32", "longitude": "-102", "rate_kg_h": "100"}
    row |= {"source": "satellite", "notice_id": "N-9", "notice_received": "2025-03-10"} | columns
    return plant.add("detections", f"{','.join(row)}\n{','.join(row.values())}")


def step(plant, name, time, **columns):
    row = {"detection": "p1", "step": name, "time": time} | columns
    return plant.add("investigation-steps", f"{','.join(row)}\n{','.join(row.values())}")


def deadlines(day):
    duties = paperwork(Plant.on_file().facility, date.fromisoformat(day))
    return {duty.obligation: f"{duty.due} {duty.status}" for duty in duties if duty.obligation in DEADLINES}


def case():
    [one] = investigations(Plant.on_file().facility)
    return one


def test_five_and_fifteen_days_from_the_notice(plant):
    detect(plant)
    assert deadlines("2025-03-09") == {}
    assert deadlines("2025-03-15")["investigation_start"] == "2025-03-15 due"
    assert deadlines("2025-03-16")["investigation_start"] == "2025-03-15 missed"
    assert deadlines("2025-03-25")["super_emitter_report"] == "2025-03-25 due"
    step(plant, "begun", "2025-03-15 23:59")
    step(plant, "concluded", "2025-03-25", cause="not_found")
    step(plant, "reported", "2025-03-26 00:01")
    step(plant, "reported", "2025-03-09")
    assert deadlines("2025-04-30") == {
        "investigation_start": "2025-03-15 done",
        "investigation_end": "2025-03-25 done",
        "super_emitter_report": "2025-03-25 missed",
    }
    [late] = [row for row in plant.listed("deviations") if row["requirement"] in DEADLINES]
    assert (late["date"], late["subject"], late["program"]) == ("2025-03-25", "P1", "oooob-site")


@pytest.mark.parametrize(
    ("ended", "updated", "expected"),
    [
        ("2025-03-20 09:00", "2025-03-21", None),
        ("2025-03-20 16:00", "2025-03-27", "2025-03-27 done"),
        # A Friday, and then a Saturday: the fifth business day after either is Friday 4 April.
        ("2025-03-28 16:00", "2025-04-04", "2025-04-04 done"),
        ("2025-03-29 16:00", "2025-04-05", "2025-04-04 missed"),
    ],
)
def test_an_event_that_outlasts_its_report_owes_an_update(plant, ended, updated, expected):
    detect(plant)
    step(plant, "concluded", "2025-03-12", cause="other_source", description="An unlit flare")
    step(plant, "reported", "2025-03-20 10:00")
    assert case().status == "ongoing"
    step(plant, "event_ended", ended)
    step(plant, "report_updated", updated)
    assert deadlines("2025-04-30").get("super_emitter_update") == expected
    assert case().status == "closed"


@pytest.mark.parametrize(
    ("columns", "count"),
    [
        ({"rate_kg_h": "99.9"}, 0),
        ({"rate_kg_h": ""}, 3),
        ({"notice_id": "", "notice_received": ""}, 0),
        ({"notice_received": "2025-07-30"}, 3),
        ({"notice_received": "2025-07-31"}, 0),
        ({"notice_received": "2027-01-22"}, 0),
        ({"notice_received": "2027-01-23"}, 3),
    ],
)
def test_which_detections_have_deadlines(plant, columns, count):
    with time_machine.travel(datetime(2027, 2, 1, tzinfo=UTC)):
        detect(plant, **columns)
        assert len(deadlines("2027-02-01")) == count


# A degree of latitude is 111,195 m, and at 32° one of longitude is 94,299 m.
@pytest.mark.parametrize(
    ("latitude", "longitude", "distance_m", "site"),
    [("32.00044", "-102", 48.9, "Pad 7"), ("32.00046", "-102", 51.1, ""), ("32", "-102.00052", 49.0, "Pad 7")],
)
def test_a_site_within_50_meters_is_its_site(plant, latitude, longitude, distance_m, site):
    detect(plant, latitude=latitude, longitude=longitude)
    assert (case().nearest.distance_m, case().site) == (pytest.approx(distance_m, abs=0.06), site)
    assert bool(step(plant, "concluded", "2025-03-12", cause="not_ours").warnings) == bool(site)


def test_mistakes_are_refused_and_a_repeat_is_skipped(plant):
    for columns in ({"site": "Pad 8"}, {"notice_received": ""}, {"notice_received": "2025-02-28"}, {"latitude": "102"}):
        with pytest.raises(Refused):
            detect(plant, **columns)
    assert detect(plant, longitude="102", reference="East").warnings
    assert [detect(plant, site="pad 7").created for _ in range(2)] == [1, 0]
    with pytest.raises(Refused):
        detect(plant, rate_kg_h="300")
    for columns in ({}, {"cause": "leak"}, {"cause": "other_source"}, {"cause": "not_found", "detection": "P2"}):
        with pytest.raises(Refused):
            step(plant, "concluded", "2025-03-12", **columns)
    assert [step(plant, "begun", "2025-03-12").created for _ in range(2)] == [1, 0]


def test_from_a_detection_to_its_leak_by_the_pages(plant, signed_in):
    client, facility = signed_in(plant.facility), plant.facility
    detect(plant, notice_id="", notice_received="")
    plant.add("readings", "tag,time,method,result\nV1,2025-03-12 10:00,ogi,leak")
    form = {"detection": "P1", "step": "concluded", "time": "2025-03-12", "cause": "leak", "tag": "V1"}
    assert confirm(client, reverse("enter", args=["T", "investigation-steps"]), form).status_code == 302
    form = {"reference": "P1", "time": "2025-03-01 11:40", "latitude": "32", "longitude": "-102", "rate_kg_h": "240"}
    form |= {"source": "satellite", "notice_id": "N-9", "notice_received": "2025-03-10", "correct": "The notice came"}
    url = reverse("correct", args=["T", "detections", Detection.objects.get().pk])
    assert confirm(client, url, form).status_code == 302

    page = client.get(Detection.objects.get(voided_at=None).get_absolute_url()).content.decode()
    assert reverse("leak", args=["T", 1]) in page and "Due by 2025-03-25. Not yet done, late." in page
    assert "Pad 7" in client.get(reverse("detections", args=["T"])).content.decode()
    [row] = client.get(reverse("api-detections", args=["T"])).json()["results"]
    assert (row["site"], row["leak"], row["status"], row["next_due"]) == ("Pad 7", 1, "ongoing", "2025-03-25")
    text = " ".join(pages(render(facility, "super-emitter", "pdf", detection="P1")))
    assert all(words in text for words in ("N-9", "Tag V1, leak 1", "No end is on record"))
