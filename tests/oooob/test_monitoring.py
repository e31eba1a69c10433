"""Who owes what under 40 CFR 60.5400b to 60.5402b. Each date is counted by hand from the rule."""

import pytest

from common.errors import Refused
from tests.oooob.units import M21, OGI, designate, due, owed, unit
from tests.plants import Plant
from tests.programs import own

pytestmark = pytest.mark.usefixtures("db", "unaudited")

EVERY_KIND = {
    "V": "valve gas", "VL": "valve light_liquid monitoring=avo", "VH": "valve heavy_liquid",
    "VD": "valve gas access=dtm", "VU": "valve gas access=utm", "VV": "valve gas exemption=vacuum",
    "VM": "valve gas stream=CH4", "VC": "valve gas stream=CO2", "VN": "valve gas", "V300": "valve gas",
    "C": "connector gas", "F": "flange light_liquid", "CV": "connector gas exemption=vacuum",
    "CD": "connector gas access=dtm", "CI": "connector gas", "CW": "connector gas exemption=welded",
    "P": "pump light_liquid", "PH": "pump heavy_liquid", "PC": "pump light_liquid exemption=controlled",
    "P2": "pump light_liquid", "PN": "pump light_liquid", "PU": "pump light_liquid access=utm",
    "R": "relief_valve gas", "RL": "relief_valve light_liquid", "RC": "relief_valve gas exemption=controlled",
    "O": "open_ended_line gas", "K": "compressor gas",
}  # fmt: skip
DESIGNATED = (
    "VN,no_detectable_emissions,2024-06-01", "PN,no_detectable_emissions,2024-06-01", "P2,dual_seals,2024-06-01",
    "V300,under_300_hours,2024-06-01", "CI,inaccessible,2024-06-01",
)  # fmt: skip
THREE = {"V": "valve gas", "P": "pump light_liquid", "C": "connector gas"}


def test_who_owes_what_by_method_21():
    plant = unit(M21, EVERY_KIND)
    designate(plant, *DESIGNATED)
    assert owed(plant, "2025-01-08") == {
        **dict.fromkeys(["V", "VL", "VM"], "valve_m21"),
        **dict.fromkeys(["C", "F", "CV"], "connector_m21"),
        **dict.fromkeys(["VU", "PU"], "utm"),
        **dict.fromkeys(["VN", "PN"], "nde_test"),
        "VD": "dtm",
        "P": "pump_m21 pump_visual",
        "P2": "pump_visual",
        "R": "relief_m21",
    }
    assert [line for line in due(plant, "2025-01-08") if line.split()[0] in ["C", "P", "R", "V", "VD"]] == [
        "C connector_m21 2025-01-01 2025-12-31 due",
        "P pump_m21 2025-01-01 2025-01-31 due",
        "P pump_visual 2025-01-06 2025-01-12 due",
        "R relief_m21 2025-01-01 2025-03-31 due",
        "V valve_m21 2025-01-01 2025-03-31 due",
        "VD dtm 2025-01-01 2025-12-31 due",
    ]


def test_by_camera_there_is_no_relief_for_access_and_one_survey_covers_all():
    plant = unit(OGI, EVERY_KIND)
    designate(plant, *DESIGNATED)
    assert owed(plant, "2025-01-08") == {
        **dict.fromkeys(["V", "VL", "VD", "VU", "VM", "VN", "C", "F", "CV", "CD", "CI", "PC", "R", "RC"], "ogi"),
        **dict.fromkeys(["P", "P2", "PN", "PU"], "ogi pump_visual"),
    }
    plant.add("surveys", "area,method,time,instrument\nA,ogi,2025-02-28 23:00,CAM\nA,ogi,2025-05-01 00:30,CAM")
    assert {line.split(maxsplit=2)[2] for line in due(plant, "2025-05-02", "ogi")} == {"2025-03-01 2025-04-30 missed"}


@pytest.mark.parametrize(
    ("program", "fact", "expected"),
    [
        (M21, "small_plant", ["P pump_visual 2025-01-06 2025-01-12 due"]),
        (OGI, "small_plant", ["P pump_visual 2025-01-06 2025-01-12 due"]),
        (M21, "north_slope", []),
        (OGI, "north_slope", []),
    ],
)
def test_small_plants_and_the_north_slope_owe_no_routine_monitoring(program, fact, expected):
    assert due(unit(program, THREE, **{fact: "yes"}), "2025-01-08") == expected


@pytest.mark.parametrize(("program", "last"), [(M21, "01-31"), (OGI, "02-28")])
def test_an_unmanned_site_looks_at_its_pumps_less_often(program, last):
    plant = unit(program, THREE, unmanned="yes")
    assert due(plant, "2025-01-20", "pump_visual") == [f"P pump_visual 2025-01-01 2025-{last} due"]


def test_a_new_units_first_quarter_ends_with_the_last_full_month_of_its_180_days():
    # 10 March and 180 days is 6 September.
    plant = unit(M21, THREE | {"V2": "valve gas"}, startup="2025-03-10")
    plant.add("readings", "tag,time,ppm\nV2,2025-04-02,3")
    assert due(plant, "2025-09-01") == [
        "C connector_m21 2025-03-10 2026-09-06 due",
        "P pump_m21 2025-03-10 2025-08-31 missed",
        "P pump_m21 2025-09-01 2025-09-30 due",
        "P pump_visual 2025-03-10 2025-08-31 missed",
        "P pump_visual 2025-09-01 2025-09-07 due",
        "V valve_m21 2025-03-10 2025-08-31 missed",
        "V valve_m21 2025-09-01 2025-11-30 due",
        "V2 valve_m21 2025-09-01 2025-11-30 due",
    ]
    # The first reading counts, though the schedule is recounted more than a year after it.
    plant.add("readings", "tag,time,ppm\nC,2025-03-11,3")
    assert due(plant, "2026-09-07", "connector_m21") == ["C connector_m21 2026-01-01 2026-12-31 due"]
    plant.add("readings", "tag,time,ppm\nV,2026-09-01,3")
    assert due(plant, "2026-09-07", "connector_m21") == ["C connector_m21 2026-01-01 2026-12-31 due"]


@pytest.mark.parametrize(
    ("facts", "last"),
    [
        ({"startup": "2025-03-04"}, "08-31"),  # day 180 is 31 August
        ({"startup": "2025-03-03"}, "07-31"),  # and here 30 August
        ({"startup": "2025-03-04", "quarter_start": "1"}, "06-30"),
    ],
)
def test_a_month_counts_only_if_it_is_whole_by_day_180(facts, last):
    plant = unit(M21, {"V": "valve gas"}, **facts)
    assert due(plant, "2025-04-01") == [f"V valve_m21 {facts['startup']} 2025-{last} due"]


def test_new_valves_have_90_days_and_new_pumps_30_unless_they_replace_a_leaking_one():
    new = dict.fromkeys(("V90", "V91", "VR"), "valve gas in_service=2025-02-01")
    new |= dict.fromkeys(("P30", "P31"), "pump light_liquid in_service=2025-02-01")
    plant = unit(M21, new | {"OLD": "valve gas in_service=2025-01-01", "WAS_HEAVY": "valve heavy_liquid"})
    designate(plant, "VR,replaces_leaking,2025-02-01")
    plant.add("components", "tag,area,type,service,stream,effective\nWAS_HEAVY,A,valve,gas,MIX,2025-03-01")
    plant.add("readings", "tag,time,ppm\nV90,2025-05-02,1\nV91,2025-05-03,1\nP30,2025-03-03,1\nP31,2025-03-04,1")
    assert due(plant, "2025-05-10", "new_valve", "new_pump") == [
        "P31 new_pump 2025-02-01 2025-03-03 missed",
        "V91 new_valve 2025-02-01 2025-05-02 missed",
        "WAS_HEAVY new_valve 2025-03-01 2025-05-30 due",
    ]


@pytest.mark.parametrize(("program", "missed"), [(M21, ["CAM", "DISC6", "R6"]), (OGI, ["DISC5", "DISC6", "R6"])])
def test_a_release_is_followed_by_a_reading_within_5_days(program, missed):
    tags = dict.fromkeys(["R5", "R6", "CAM"], "relief_valve gas")
    tags |= dict.fromkeys(["DISC5", "DISC6"], "relief_valve gas exemption=rupture_disc")
    plant = unit(program, tags | {"PIPED": "relief_valve gas exemption=controlled"})
    plant.add("releases", "tag,time\n" + "\n".join(f"{tag},2025-03-03 10:00" for tag in [*tags, "PIPED"]))
    plant.add(
        "releases", "tag,time,disc_replaced\nDISC5,2025-03-03 10:00,2025-03-08\nDISC6,2025-03-03 10:00,2025-03-09"
    )
    plant.add(
        "readings",
        """
        tag,time,method,ppm,result,instrument
        R5,2025-03-08 23:59,m21,3,,FID
        R6,2025-03-03 09:59,m21,3,,FID
        R6,2025-03-09 00:01,m21,3,,FID
        CAM,2025-03-04 10:00,ogi,,ok,CAM
        """,
    )
    expected = [f"{tag} relief_release 2025-03-03 2025-03-08 missed" for tag in missed]
    assert due(plant, "2025-03-10", "relief_release") == expected
    (deviation,) = (row for row in plant.listed("deviations") if row["requirement"] == "relief_release")
    assert (deviation["date"], deviation["program"]) == ("2025-03-08", program)


def test_a_disc_may_be_dated_by_the_day_of_its_release():
    plant = unit(M21, {"R": "relief_valve gas exemption=rupture_disc"})
    plant.add("releases", "tag,time,disc_replaced\nR,2025-03-03 10:00,2025-03-03")
    assert due(plant, "2025-03-10", "relief_release") == []


def test_outside_staff_have_until_their_next_visit_and_at_most_30_days():
    plant = unit(M21, {"R": "relief_valve gas", "V": "valve gas"}, outside_staff="yes")
    plant.add("releases", "tag,time\nR,2025-03-03 10:00")
    assert due(plant, "2025-04-02", "relief_release") == ["R relief_release 2025-03-03 2025-04-02 due"]
    plant.add("readings", "tag,time,ppm\nV,2025-03-20,3")
    assert due(plant, "2025-04-02", "relief_release") == ["R relief_release 2025-03-03 2025-03-20 missed"]
    plant.add("readings", "tag,time,ppm\nR,2025-03-20,3")
    assert due(plant, "2025-04-02", "relief_release") == []


@pytest.mark.parametrize(("first", "then", "last_day"), [("A", "B", "2025-03-20"), ("B", "A", "2025-04-02")])
def test_a_visit_is_to_the_area_that_a_component_was_then_in(first, then, last_day):
    plant = unit(M21, {"R": "relief_valve gas", "V": f"valve gas area={first}"}, outside_staff="yes")
    plant.add("releases", "tag,time\nR,2025-03-03 10:00")
    plant.add("readings", "tag,time,ppm\nV,2025-03-20,3")
    plant.add("components", f"tag,area,type,service,stream,effective\nV,{then},valve,gas,MIX,2025-06-01")
    assert due(plant, "2025-04-03", "relief_release") == [f"R relief_release 2025-03-03 {last_day} missed"]


def test_a_designation_holds_between_its_dates_and_is_tested_at_once():
    plant = unit(M21, dict.fromkeys(["V", "W", "BEFORE", "EARLY"], "valve gas"))
    designate(plant, *(f"{tag},no_detectable_emissions,2025-03-10" for tag in ("V", "W", "BEFORE", "EARLY")))
    plant.add("readings", "tag,time,ppm\nV,2025-03-15,3\nW,2025-03-16,3\nBEFORE,2025-03-05,3\nEARLY,2025-03-04,3")
    ended = "tag,designation,start,end,justification\nV,no_detectable_emissions,2025-03-10,2025-06-15,Test"
    assert plant.add("federal-designations", ended).updated == 1
    assert due(plant, "2025-07-02") == [
        "EARLY nde_first 2025-03-10 2025-03-15 missed",
        "V valve_m21 2025-07-01 2025-09-30 due",
        "W nde_first 2025-03-10 2025-03-15 missed",
    ]


def test_a_program_can_cover_only_what_is_10_percent_voc():
    plant = Plant(program="none")
    own("ten", f'extends = "{M21}"\n[scope]\nowed_by = {{ voc_10_percent = [true] }}')
    plant.add("process-units", "process_unit,program\nU,ten")
    plant.add("streams", "stream,methane,propane,n-butane\nAT,90,1,9\nUNDER,90.01,9.99,", basis="weight")
    plant.add("components", "tag,area,type,service,stream\nAT,A,valve,gas,AT\nUNDER,A,valve,gas,UNDER")
    assert owed(plant, "2025-01-08") == {"AT": "valve_m21"}


def test_a_designation_needs_a_reason_and_a_fitting_component():
    plant = unit(M21, THREE)
    for kind, text, said in (
        ("federal-designations", "tag,designation,start,justification\nV,dual_seals,2025-01-01,x", "must be a pump"),
        ("federal-designations", "tag,designation,start,justification\nP,dual_seals,2025-01-01,", "justification"),
        ("releases", "tag,time\nV,2025-03-03", "relief_valve"),
    ):
        with pytest.raises(Refused) as refusal:
            plant.add(kind, text)
        assert said in str(refusal.value.problems)
