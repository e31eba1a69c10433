"""The short cuts through a plant's readings and checks, each held to the long way."""

from datetime import UTC, datetime

import pytest
from django.db.models import Max, Min

from common.actors import COMMAND_LINE
from common.listings.declaring import LISTINGS, Query
from common.listings.excerpts import excerpt
from common.listings.selecting import Selected
from components.loading import load_inventory, selections
from intake.voiding import void_record
from monitoring.assurance.work import first_times, last_times
from monitoring.loading import load_instruments, load_readings
from monitoring.looks import Looks
from monitoring.models import CameraCheck, Reading, Technician
from monitoring.vocabulary import AVO
from tests.monitoring.checks import camera_check, put, reading, survey

pytestmark = pytest.mark.usefixtures("unaudited")


def test_looks_are_the_readings_that_count(plant):
    plant.add(
        "components",
        """
        tag,area,circuit,type,service,stream,out_of_service
        PLAIN,A,A1,valve,gas,MIX,
        BLIND,A,A1,valve,gas,CO2,
        GONE,A,A1,valve,gas,MIX,2025-03-10
        """,
    )
    plant.add(
        "readings",
        """
        tag,time,method,ppm,result,status,instrument,note
        PLAIN,2025-03-01 10:00,m21,5,,,FID,counts
        PLAIN,2025-03-02 10:00,m21,0,,DET_FAIL,FID,
        PLAIN,2025-03-03 10:00,avo,,ok,,,
        PLAIN,2025-04-03 10:00,m21,5,,,FID,
        BLIND,2025-03-04 10:00,m21,5,,,FID,
        BLIND,2025-03-05 10:00,soap,,ok,,,counts
        BLIND,2025-03-06 10:00,m21,20000,,,FID,counts
        BLIND,2025-03-07 10:00,avo,,leak,,,
        GONE,2025-03-08 10:00,ogi,,ok,,CAM,counts
        GONE,2025-03-20 10:00,m21,5,,,FID,
        """,
    )
    span = datetime(2025, 3, 1, tzinfo=UTC), datetime(2025, 4, 1, tzinfo=UTC)
    looks, times = Looks(plant.facility, *span), []
    for selection in selections(plant.facility, size=2):
        inventory = load_inventory(selection)
        instruments = load_instruments(plant.facility, inventory)
        state, time = looks.counted(selection, inventory, instruments)
        judged = load_readings(selection, inventory, instruments, time__range=span)
        judged = judged.take(judged.method != AVO)
        assert sorted(zip(state, time, strict=True)) == sorted(zip(judged.state, judged.time, strict=True))
        times += time.tolist()
    assert sorted(times) == sorted(each.time.timestamp() for each in Reading.objects.filter(note="counts"))


def test_first_and_last_times_are_those_that_grouping_gives(plant, monkeypatch):
    monkeypatch.setattr("monitoring.assurance.work.NEAREST_RECORDS", 2)
    plant.component()
    days = {"T1": (1, 5, 9), "T2": (1, 9), "T3": (4,), "": (2, 10)}
    rows = [reading(f"2025-03-{day:02} 09:00", len(days[name]), technician=name) for name in days for day in days[name]]
    put(plant, "readings", *rows)
    put(plant, "surveys", survey(technician="No readings"))
    everyone = Technician.objects.values_list("pk", flat=True)
    grouped = Reading.objects.exclude(technician=None).values_list("technician_id").order_by()
    for find, aggregate in ((first_times, Min), (last_times, Max)):
        found = find(Reading.objects.all(), "technician_id", everyone)
        assert len(found) == 3
        assert found == dict(grouped.annotate(aggregate("time")))


def test_a_camera_check_has_one_verdict_whether_its_page_or_the_whole_list_is_judged(plant):
    plant.add("streams", "stream,methane,nitrogen\nLEAN,40,60")
    plant.component(stream="LEAN")
    flows_g_h = {1: 24, 2: 25, 3: 20}
    put(plant, "camera-checks", *(camera_check(f"2025-03-0{day} 07:00", flow_g_h=g) for day, g in flows_g_h.items()))
    put(plant, "surveys", *(survey(f"2025-03-0{day} 09:00") for day in flows_g_h))
    void_record(COMMAND_LINE, plant.facility, CameraCheck.objects.get(flow_g_h=20), "Entered twice")

    def listed(**values):
        return Selected(LISTINGS["camera-checks"], Query(COMMAND_LINE, plant.facility, values))

    paged = [listed()[place : place + 1][0] for place in range(3)]
    # E_DIC = 60 g/h × 0.40.
    assert [(row["outcome"], row["e_dic_g_h"]) for row in paged] == [(None, None), ("failed", 24), ("passed", 24)]
    assert list(listed(sort="remarks")) == paged[::-1]
    assert list(listed(e_dic_g_h_to="30")) == paged[1:]
    assert excerpt(Query(COMMAND_LINE, plant.facility, {}), "camera-checks", ["outcome"]).rows == paged
