"""Leaks under several programs, and under a plant's own. Each date is counted by hand from the program's text."""

from datetime import date

import pytest

from common.actors import COMMAND_LINE
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from tests.plants import Plant, replayed
from tests.programs import own, plant_under

pytestmark = pytest.mark.usefixtures("unaudited")

BY_TYPE = """
    extends = "basic"
    [[leaks.definitions]]
    owed_by = { type = ["pump"] }
    ppm = 2000
    [[leaks.definitions]]
    owed_by = { type = ["relief_valve"] }
    ppm = 500
    net = true
    [[leaks.definitions]]
    owed_by = { type = ["other"] }
    ppm = 500
    exceeding = true
"""
LAX = """
    title = "Lax"
    [leaks]
    definition_ppm = 10000
    [repairs]
    section = "L.1"
    first_attempt_days = 2
    repair_days = 30
"""
SITE = """
    title = "Site"
    [leaks]
    definition_ppm = 500
    [[leaks.definitions]]
    ppm = 500
    avo_closed_by = ["avo"]
    [repairs]
    first_attempt_days = 30
    [[clocks]]
    name = "repair"
    starts = "first_attempt"
    days = 30
    met_by = "repair"
    excused_by = ["delay"]
    [[delays.grounds]]
    reason = "parts"
    owed_by = { type = ["pump"] }
    waits_for = "nothing"
    cap_months = 6
"""


def leaks(plant, *options, columns=("tag", "found", "first_attempt_due", "repair_due", "closed", "status")):
    rows = sorted(plant.listed("leaks", *options), key=lambda row: (row["tag"], row["found"]))
    return [
        " ".join(row[name].removeprefix("2025-")[:5] if row[name][:2] == "20" else row[name] or "-" for name in columns)
        for row in rows
    ]


def clocks(plant, *options):
    rows = plant.listed("clocks", *options)
    return sorted(f"{row['tag']} {row['clock']} {row['due'][:10]} {row['status']}" for row in rows)


@pytest.fixture
@replayed
def two_programs(db):
    plant = Plant()
    own("lax", LAX)
    plant.component("V1", area="Inlet")
    plant.component("V2", area="Flare")
    plant.add("process-units", "process_unit,program,areas\nU,lax,Inlet")
    return plant


def test_each_component_has_its_own_definition_in_the_engine_the_list_and_the_import(db):
    plant = plant_under("by-type", BY_TYPE)
    cases = {
        "V1": ("valve", 499, 0, "ok"), "V2": ("valve", 500, 20, "leak"),
        "P1": ("pump", 1999, 0, "ok"), "P2": ("pump", 2000, 0, "leak"),
        "R1": ("relief_valve", 512.2, 12.3, "ok"), "R2": ("relief_valve", 512.3, 12.3, "leak"),
        "O1": ("other", 500, 0, "ok"), "O2": ("other", 500.1, 0, "leak"),
    }  # fmt: skip
    plant.add(
        "components", "tag,area,type,service,stream\n" + "\n".join(f"{t},A,{c[0]},gas,MIX" for t, c in cases.items())
    )
    rows = "\n".join(f"{tag},2025-03-03 10:00,m21,{ppm},{back},{said}" for tag, (_, ppm, back, said) in cases.items())
    outcome = plant.add("readings", "tag,time,method,ppm,background,result\n" + rows)
    assert not any("disagrees" in warning for warning in outcome.warnings)
    assert leaks(plant, columns=["tag"]) == ["O2", "P2", "R2", "V2"]

    def results(**values):
        selected = Selected(LISTINGS["readings"], Query(COMMAND_LINE, plant.facility, values))
        return {row["tag"]: row["result"] for row in selected}

    assert results() == {tag: case[3] for tag, case in cases.items()}
    assert set(results(result="ok")) == {"V1", "P1", "R1", "O1"}


def test_a_technician_sees_one_leak_with_every_programs_deadlines(two_programs):
    plant = two_programs
    plant.add("readings", "tag,time,ppm\nV1,2025-03-03,700\nV1,2025-03-04,12000\nV2,2025-03-03,12000")
    plant.add("repairs", "tag,time\nV1,2025-03-07 09:00")
    plant.add("readings", "tag,time,ppm\nV1,2025-03-07 10:00,900\nV1,2025-03-10,5")
    assert leaks(plant) == ["V1 03-03 03-06 03-18 03-10 repaired", "V2 03-03 03-08 03-18 - open"]
    assert leaks(plant, "--program", "lax") == ["V1 03-04 03-06 04-03 03-07 repaired"]
    assert leaks(plant, "--program", "cove-point")[0] == "V1 03-03 03-08 03-18 03-10 repaired"
    assert leaks(plant, "--as-of", "2025-03-08")[0].endswith("open")
    rows = plant.listed("clocks", "--program", "lax")
    assert {(row["leak"], row["program"], row["section"]) for row in rows} == {("1", "lax", "L.1")}
    assert clocks(plant, "--program", "lax") == ["V1 first_attempt 2025-03-06 late", "V1 repair 2025-04-03 met"]
    late = [row for row in plant.listed("deviations", "--program", "lax") if row["kind"] == "repair"]
    assert [(row["requirement"], row["date"]) for row in late] == [("first_attempt", "2025-03-06")]


def test_a_delay_that_one_program_allows_does_not_excuse_the_other(two_programs):
    plant = two_programs
    plant.add("readings", "tag,time,ppm\nV1,2025-03-03,12000")
    plant.add("delays", "tag,start,reason,approved_by,next_shutdown\nV1,2025-03-04,shutdown,Coordinator,2026-10-01")
    shown = ("repair_due", "repair_late", "status")
    assert leaks(plant, columns=shown) == ["04-02 yes delayed"]
    assert leaks(plant, "--program", "lax", columns=shown) == ["04-02 yes open"]
    assert leaks(plant, "--program", "cove-point", columns=shown) == ["03-18 no delayed"]


def test_a_program_opens_leaks_only_where_and_when_it_binds_and_follows_them_to_their_end(db):
    plant = Plant(program="none")
    for tag in ("BEFORE", "FIRST", "LAST", "AFTER"):
        plant.component(tag)
    plant.component("OUTSIDE", area="B")
    plant.add("process-units", "process_unit,program,areas,effective,until\nU,basic,A,2025-03-01,2025-03-31")
    times = {"BEFORE": "02-28 23:59", "FIRST": "03-01 00:00", "LAST": "03-31 23:59", "AFTER": "04-01 00:00"}
    rows = [f"{tag},2025-{time},900" for tag, time in (times | {"OUTSIDE": "03-10"}).items()]
    plant.add("readings", "\n".join(["tag,time,ppm", *rows, "LAST,2025-04-02 11:00,800", "LAST,2025-04-03 11:00,4"]))
    plant.add("repairs", "tag,time\nLAST,2025-04-02 10:00")
    assert leaks(plant) == ["FIRST 03-01 03-06 03-16 - open", "LAST 03-31 04-05 04-15 04-03 repaired"]


def test_a_leak_keeps_the_revision_that_it_was_found_under(db):
    plant = plant_under("mine", 'extends = "basic"')
    for tag in "ABCD":
        plant.component(tag)
    plant.add("readings", "tag,time,ppm\nA,2025-05-31,600\nB,2025-06-01,600\nC,2025-05-31,300\nD,2025-06-01,300")
    own("mine", 'extends = "basic"\n[leaks]\ndefinition_ppm = 250\n[repairs]\nrepair_days = 7', date(2025, 6, 1))
    assert leaks(plant, columns=["tag", "repair_due"]) == ["A 06-15", "B 06-08", "D 06-08"]


def test_a_clock_can_count_from_the_first_attempt_or_the_day_that_it_was_due(db):
    plant = plant_under("site", SITE)
    for tag in ("SOON", "NEVER"):
        plant.component(tag)
    plant.add("readings", "tag,time,method,result\nSOON,2025-03-02,ogi,leak\nNEVER,2025-03-02,ogi,leak")
    plant.add("repairs", "tag,time\nSOON,2025-03-05")
    assert leaks(plant, columns=["tag", "first_attempt_due", "repair_due"]) == ["NEVER 04-01 05-01", "SOON 04-01 04-04"]


def test_a_ground_holds_for_its_components_and_up_to_its_cap(db):
    plant = plant_under("site", SITE)
    plant.component("P", type="pump")
    plant.component("V")
    plant.add("readings", "tag,time,ppm\nP,2025-01-31,900\nV,2025-01-31,900")
    plant.add("repairs", "tag,time\nP,2025-02-01\nV,2025-02-01")
    plant.add("delays", "tag,start,reason\nP,2025-02-02,parts\nV,2025-02-02,parts")
    assert [line for line in clocks(plant, "--as-of", "2025-07-31") if "first" not in line] == [
        "P delayed_repair 2025-07-31 running",
        "P repair 2025-03-03 excused",
        "V repair 2025-03-03 late",
    ]
    assert "P delayed_repair 2025-07-31 late" in clocks(plant, "--as-of", "2025-08-01")


def test_the_senses_close_only_a_leak_that_they_found(db):
    plant = plant_under("site", SITE)
    for tag in ("AVO", "OGI"):
        plant.component(tag)
    plant.add("repairs", "tag,time\nAVO,2025-03-03\nOGI,2025-03-03")
    rows = [f"{tag},2025-03-02,{tag.lower()},leak\n{tag},2025-03-04,avo,ok" for tag in ("AVO", "OGI")]
    plant.add("readings", "\n".join(["tag,time,method,result", *rows]))
    assert leaks(plant, columns=["tag", "status"]) == ["AVO repaired", "OGI open"]


def test_a_leak_with_no_tag_takes_the_deadlines_of_the_whole_facility(two_programs):
    two_programs.add("readings", "location,time,ppm\nNorth rack,2025-03-03,700")
    assert clocks(two_programs) == [" first_attempt 2025-03-08 late", " repair 2025-03-18 late"]
