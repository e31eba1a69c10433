"""The analyzer (40 CFR 60.5403b(b)) and the cap on difficult valves (60.5401b(f)(5)(ii))."""

import pytest

from intake.previewing import try_out
from monitoring.assurance.remonitoring import remonitoring_list
from tests.monitoring.checks import drift, judged, put, reading, runs
from tests.oooob.units import BY_METHOD_21, M21, OGI, unit
from tests.plants import Plant

pytestmark = pytest.mark.usefixtures("db")


def calibration(response=500, gas=500, time="2025-03-03 07:00"):
    return runs("calibration", time, (0, 1), (gas, response))


def deviations(plant, *requirements):
    rows = plant.listed("deviations")
    return sorted(f"{row['requirement']} {row['date']}" for row in rows if row["requirement"] in requirements)


@pytest.mark.parametrize(
    ("morning", "evening", "percent", "outcome"),
    [(524, 473, -10.2, "failed"), (524, 474, -10, "passed"), (476, 427, -9.8, "passed")],
)
@pytest.mark.parametrize("program", BY_METHOD_21)
def test_drift_is_a_share_of_the_gas_and_not_of_the_calibration(program, morning, evening, percent, outcome, unaudited):
    plant = unit(program, {"V1": "valve gas"})
    calibrated, checked = judged(plant, *calibration(morning), *drift("2025-03-03 16:00", evening))
    assert calibrated.outcome == "passed"
    assert (checked.figure, checked.outcome) == (pytest.approx(percent), outcome)


@pytest.mark.parametrize("program", BY_METHOD_21)
def test_the_band_to_read_again_is_each_components_own(program, unaudited):
    values = {"V1": 448.9, "V2": 449, "P1": 1795, "P2": 1796}
    plant = unit(program, {tag: "valve gas" if tag[0] == "V" else "pump light_liquid" for tag in values})
    put(plant, "readings", *(reading(ppm=ppm, tag=tag) for tag, ppm in values.items()))
    sessions = judged(plant, *calibration(524), *drift("2025-03-03 16:00", 473))
    assert sorted(remonitoring_list(plant.facility, sessions)["tag"]) == ["P2", "V2"]


def test_readings_in_the_band_must_be_retaken_by_the_end_of_the_month():
    plant = unit(M21, dict.fromkeys(["IN", "LATE"], "valve gas"))
    put(plant, "calibrations", *calibration(524), *drift("2025-03-03 16:00", 473))
    put(plant, "readings", *(reading(ppm=460, tag=tag) for tag in ("IN", "LATE")))

    def said(day):
        rows = plant.listed("deviations", "--as-of", day)
        return [row["description"][-14:] for row in rows if row["requirement"] == "not_remonitored"]

    assert (said("2025-03-31"), said("2025-04-01")) == ([], ["2025-03-31: 2."])
    put(plant, "calibrations", *calibration(time="2025-03-31 07:00"), *calibration(time="2025-04-01 07:00"))
    put(plant, "readings", reading("2025-03-31 09:00", tag="IN"), reading("2025-04-01 09:00", tag="LATE"))
    assert said("2025-04-02") == ["2025-03-31: 1."]


def test_a_preview_shows_the_deviation_that_a_failed_drift_check_brings():
    plant = unit(M21, {"V1": "valve gas"})
    put(plant, "readings", reading(ppm=460))
    checks = [*calibration(524), *drift("2025-03-03 16:00", 473)]
    _, effects = try_out(plant.facility, lambda: put(plant, "calibrations", *checks))
    assert any("failed its drift check on 2025-03-03" in change.label for change in effects.of("deviations"))


def test_under_a_permit_too_either_formula_fails_it_once_the_unit_is_bound(unaudited):
    plant = Plant()
    plant.component()
    plant.add("process-units", f"process_unit,program,effective\nU,{M21},2025-03-04")
    rows = []
    for day, morning, evening in (("03", 524, 473), ("04", 524, 473), ("05", 476, 427)):
        rows += runs("calibration", f"2025-03-{day} 07:00", (0, 1), (500, morning), (10000, 10000))
        rows += drift(f"2025-03-{day} 16:00", evening)
    assert [s.outcome for s in judged(plant, *rows) if s.kind == "drift"] == ["passed", "failed", "failed"]


def test_each_day_needs_its_calibration_a_near_span_gas_and_a_closing_drift_check():
    plant = unit(M21, {"V1": "valve gas"})
    put(
        plant,
        "calibrations",
        *calibration(2500, 2500), *runs("drift", "2025-03-03 16:00", (2500, 2500)),
        *calibration(2501, 2501, "2025-03-10 07:00"), *runs("drift", "2025-03-10 16:00", (2501, 2501)),
        *calibration(time="2025-03-17 07:00"), *drift("2025-03-17 08:00", 500),
        *calibration(time="2025-04-01 20:00"), *drift("2025-04-02 16:00", 500),
        *runs("calibration", "2025-05-05 07:00", (0, 1), (500, 500), (10000, 10000)), *drift("2025-05-05 16:00", 500),
    )  # fmt: skip
    put(plant, "readings", *(reading(f"2025-{day} 09:00") for day in ("03-03", "03-10", "03-17", "04-02", "05-05")))
    assert deviations(plant, "no_drift_check", "span_gas", "uncalibrated") == [
        "no_drift_check 2025-03-17",
        "no_drift_check 2025-05-05",
        "span_gas 2025-03-10",
        "uncalibrated 2025-04-02",
    ]


def test_only_the_unit_owes_the_federal_checks_and_its_camera_owes_no_daily_check():
    plant = unit(OGI, {"IN": "valve gas", "OUT": "valve gas area=B"}, areas="A")
    put(plant, "readings", reading("2025-03-03 09:00", tag="OUT"), reading("2025-04-03 09:00", tag="IN"))
    plant.add("surveys", "area,method,time,instrument\nA,ogi,2025-02-10 09:00,CAM")
    assert deviations(plant, "no_drift_check", "uncalibrated", "no_camera_check") == [
        "no_drift_check 2025-04-03",
        "uncalibrated 2025-04-03",
    ]


@pytest.mark.parametrize("when", [{"effective": "2025-03-01"}, {}], ids=["moved", "corrected"])
def test_work_is_questioned_again_once_its_component_turns_out_to_be_in_the_unit(when):
    plant = unit(OGI, {"IN": "valve gas", "OUT": "valve gas area=B"}, areas="A")
    put(plant, "readings", reading("2025-03-03", tag="OUT"))
    plant.add("repairs", "tag,time\nOUT,2025-03-03")
    checks = ("incomplete_inspection", "incomplete_repair", "no_drift_check", "uncalibrated")
    assert deviations(plant, *checks) == []
    row = {"tag": "OUT", "area": "A", "type": "valve", "service": "gas", "stream": "MIX"} | when
    plant.add("components", f"{','.join(row)}\n{','.join(row.values())}", correct="The wrong area")
    assert deviations(plant, *checks) == [f"{check} 2025-03-03" for check in checks]


@pytest.mark.parametrize("program", BY_METHOD_21)
def test_difficult_valves_must_stay_under_3_percent_of_the_units(program):
    valves = {f"V{n}": "valve gas" + " access=dtm" * (n < 3) for n in range(100)}
    others = {"LEAVES": "valve heavy_liquid out_of_service=2025-04-01", "ELSEWHERE": "valve gas area=B"}
    plant = unit(program, valves | others | {"C": "connector gas"}, areas="A")
    # 3 of 101 is 2.97%, and 3 of 100 is not under 3.
    assert deviations(plant, "too_many_difficult") == ["too_many_difficult 2025-04-01"]
    plant.add("components", "tag,area,type,service,stream,access,effective\nV0,A,valve,gas,MIX,normal,2025-04-01")
    assert deviations(plant, "too_many_difficult") == []
