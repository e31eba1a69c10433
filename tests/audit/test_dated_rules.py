"""A revision from a date leaves the instrument checks, field work and inventory of earlier days as they were judged."""

from datetime import date

import pytest

from audit.models import Finding
from common.actors import COMMAND_LINE
from components.rules.storing import store_program
from monitoring.assurance.analyzers import shift_checks
from monitoring.assurance.verification import unverified_readings
from monitoring.models import Reading
from tests.plants import replayed, run
from tests.programs import own, plant_under

PLAN = 'extends = "cove-point"\n'
MARCH = date(2025, 3, 1)
# Each limit is tighter than the day's work below, which meets the plan's own.
TIGHTER = """
[instruments]
span_tolerance_percent = 3
drift_percent = 2
response_most_seconds = 4
camera_seen_seconds = 20
response_factor_below = 3
[fieldwork]
most_readings_a_day = 1
trained_methods = ["m21", "ogi", "avo"]
[audit]
long_outage_days = 1
avo_alone_types = ["compressor"]
"""
TIGHTENED = {
    "uncalibrated", "drift", "precision_overdue", "no_camera_check", "blind_instrument", "pace", "untrained",
    "unmonitored",
}  # fmt: skip


def on_both_days(header, *rows):
    return "\n".join([header, *(row.format(day) for day in ("2025-02-10", "2025-03-10") for row in rows)])


@pytest.fixture
@replayed
def plant(db):
    plant = plant_under("own", PLAN)
    plant.add("components", "tag,area,type,service,stream,monitoring\nV,A,valve,gas,PROPANE,awp\nP,A,pump,gas,MIX,avo")
    plant.add("training", "technician,completed,topic\nT,2025-01-01,m21\nT,2025-01-01,ogi")
    plant.add("response-factors", "instrument,compound,rf_500\nFID,propane,4")
    runs = [f"FID,{{}} 07:0{n},calibration,{ppm},{ppm * 1.04}," for n, ppm in enumerate((0, 500, 10000))]
    runs += [f"FID,{{}} 06:{n}{i},precision,{ppm},{ppm},5" for n in range(3) for i, ppm in enumerate((500, 10000))]
    header = "instrument,time,kind,gas_ppm,response_ppm,response_seconds"
    plant.add("calibrations", on_both_days(header, *runs, "FID,{} 12:00,drift,500,475,"))
    header = "instrument,time,technician,flow_g_h,seen_seconds,video"
    plant.add("camera-checks", on_both_days(header, "CAM,{} 07:00,T,5,15,a.mp4"))
    readings = (
        "V,{} 09:00,m21,3,,FID,T",
        "P,{} 10:00,m21,3,,FID,T",
        "V,{} 11:00,ogi,,ok,CAM,T",
        "P,{} 11:30,avo,,ok,,T",
    )
    plant.add("readings", on_both_days("tag,time,method,ppm,result,instrument,technician", *readings))
    return plant


def found(month):
    return set(Finding.objects.filter(status="open", time__month=month).values_list("check_name", flat=True))


def unverified_months(plant):
    plant.facility.refresh_from_db()
    unverified = Reading.objects.filter(pk__in=unverified_readings(plant.facility, Reading.objects.all()))
    return {reading.time.month for reading in unverified}


def test_tighter_limits_judge_only_the_days_from_their_date(plant):
    assert found(1) == found(2) == found(3) == set()
    plant.add("outages", "tag,start\nV,2025-02-20")
    outage = Finding.objects.get(check_name="long_outage").detail
    run("close", "--through", "2025-02")
    own("own", PLAN + TIGHTER, MARCH)
    assert (found(1), found(2), found(3) - {"pass_during_outage"}) == (set(), {"long_outage"}, TIGHTENED)
    assert Finding.objects.get(check_name="long_outage").detail == outage
    assert unverified_months(plant) == {3}
    outcomes = {(f"{check.time:%Y-%m}", check.outcome) for check in shift_checks(plant.facility, None, None)}
    assert outcomes == {("2025-02", "passed"), ("2025-03", "failed")}


@pytest.mark.parametrize("later", [PLAN, PLAN + 'without = ["instruments", "fieldwork", "audit"]'])
def test_looser_limits_or_none_leave_earlier_findings_open(plant, later):
    own("own", PLAN + TIGHTER)
    run("close", "--through", "2025-02")
    own("own", later, MARCH)
    assert (found(1) | found(2), found(3)) == (TIGHTENED, set())
    assert unverified_months(plant) == {2}


def test_checks_that_begin_on_a_date_ask_nothing_of_earlier_work(plant):
    own("own", PLAN + 'without = ["instruments", "fieldwork", "audit"]')
    own("own", PLAN + TIGHTER, MARCH)
    assert (found(1) | found(2), found(3)) == (set(), TIGHTENED)
    assert unverified_months(plant) == {3}


def test_a_dated_change_to_an_undated_rule_says_so(db):
    own("own", PLAN)
    assert not store_program(COMMAND_LINE, "own", PLAN + TIGHTER, MARCH, dry_run=True).warnings
    (warning,) = store_program(COMMAND_LINE, "own", PLAN + "[leaks]\nchronic_leaks = 2", MARCH).warnings
    assert "chronic leaker" in warning
