"""The semiannual report and its deadline. Every count is worked out by hand from the records below."""

from datetime import date

import pytest

from audit.schedule.filings import paperwork
from common.actors import COMMAND_LINE
from common.calendar import Period
from common.errors import Refused
from reporting.issuing import store_report
from reporting.verifying import verify
from tests.plants import Plant, run
from tests.reporting.reading import pages, render, rows, workbook

pytestmark = pytest.mark.usefixtures("db", "unaudited")

M21 = "oooob-plant-m21"
COMPONENTS = """
    tag,area,circuit,type,service,stream,exemption,justification,in_service,out_of_service
    V1,A,A1,valve,gas,MIX,,,,
    V2,A,A1,valve,gas,MIX,,,,
    V3,A,A1,valve,light_liquid,MIX,,,,
    V4,A,A1,valve,gas,MIX,,,2025-08-10,
    V5,A,A1,valve,gas,MIX,,,,2025-09-01
    VN,A,A1,valve,gas,MIX,,,,
    VH,A,A1,valve,heavy_liquid,MIX,,,,
    P1,A,A1,pump,light_liquid,MIX,,,,
    PC,A,A1,pump,light_liquid,MIX,controlled,Piped to the flare,,
    F1,A,A1,flange,gas,MIX,,,,
    R1,A,A1,relief_valve,gas,MIX,,,,
    K1,A,A1,compressor,gas,MIX,,,,
    W1,B,B1,valve,gas,MIX,,,,
"""
# V1 leaks twice in January, and is repaired on day 15 and at once. V2 is tried on day 6, 26 February, and repaired on
# day 16, 8 March. V3 waits for a shutdown from April. P1's day 15 is 30 June, and F1's is 1 July.
READINGS = """
    tag,time,ppm
    V1,2025-01-02 09:00,900
    V1,2025-01-17 15:00,5
    V1,2025-01-25 09:00,900
    V1,2025-01-25 15:00,5
    V2,2025-02-20 09:00,900
    V2,2025-03-08 15:00,5
    V3,2025-04-03 09:00,900
    VH,2025-05-05 09:00,20000
    VH,2025-05-05 15:00,5
    P1,2025-06-15 09:00,3000
    P1,2025-07-02 15:00,5
    F1,2025-06-16 09:00,900
    W1,2025-01-31 23:30,900
    W1,2025-02-01 15:00,5
"""
REPAIRS = """
    tag,time,action,low_e
    V1,2025-01-07 10:00,Tightened,
    V1,2025-01-25 10:00,No packing is made for it,infeasible
    V2,2025-02-26 10:00,Tightened,
    V3,2025-04-04 10:00,Tightened,
    VH,2025-05-05 10:00,Tightened,
    P1,2025-06-16 10:00,Tightened,
    F1,2025-06-17 10:00,Tightened,
    W1,2025-02-01 10:00,Tightened,
"""


def plant_under(program):
    plant = Plant(program="none", operator="Example Gas", address="1 Plant Road")
    plant.add("components", COMPONENTS)
    plant.add(
        "federal-designations", "tag,designation,start,justification\nVN,no_detectable_emissions,2025-01-01,Bellows"
    )
    plant.add("process-units", f"process_unit,program,areas\nTrain 1,{program},A\nTrain 2,{program},B")
    plant.add("readings", READINGS)
    plant.add("repairs", REPAIRS)
    delay = "V3,2025-04-10,shutdown,Plant manager,2025-10-01,It cannot be isolated"
    plant.add("delays", f"tag,start,reason,approved_by,next_shutdown,justification\n{delay}")
    plant.add("outages", "area,start,end\nB,2025-03-10 06:00,2025-03-12 18:00\nA,2025-07-01 00:00,2025-07-01 06:00")
    return plant


def book_of(plant, period="2025H1", **more):
    return workbook(render(plant.facility, "semiannual", "xlsx", period=period, **more))


def counted(book, heading, unit="Train 1"):
    lines = (row for row in rows(book["By month"]) if row["Process unit"] == unit and row[heading])
    return {(row["Month"].month, row["Equipment"].split()[0]): row[heading] for row in lines}


def equipment(book, heading="At the period's end"):
    return {row["Equipment"]: row[heading] for row in rows(book["Equipment"]) if row["Process unit"] == "Train 1"}


def test_under_oooob_by_unit_and_month():
    plant = plant_under(M21)
    book = book_of(plant)
    detected = {(1, "Valves"): 1, (2, "Valves"): 1, (4, "Valves"): 1, (5, "Heavy-liquid"): 1}
    assert counted(book, "Leaks detected") == detected | {(6, "Pumps"): 1, (6, "Connectors"): 1}
    assert counted(book, "Leaks detected", "Train 2") == {(1, "Valves"): 1}
    assert counted(book, "Not repaired as required") == {(2, "Valves"): 1, (3, "Valves"): 1, (6, "Pumps"): 1}
    assert counted(book, "On delay of repair") == {(4, "Valves"): 1, (5, "Valves"): 1, (6, "Valves"): 1}
    assert counted(book, "Low-e infeasible") == {(1, "Valves"): 1}
    assert len(rows(book["By month"])) == 2 * 6 * 6
    assert equipment(book) == {"Valves": 5, "Pumps": 1, "Connectors": 1, "Pressure relief devices": 1}
    assert [(row["Tag"], row["Explanation"]) for row in rows(book["Delays"])] == [("V3", "It cannot be isolated")]
    assert [row["Reason"] for row in rows(book["Low-e exceptions"])] == ["No packing is made for it"]
    assert [(row["Process unit"], row["Hours"]) for row in rows(book["Shutdowns"])] == [("Train 2", 60)]
    # P1 was repaired after the period, which a report on the period does not know.
    assert [row["Done on"] for row in rows(book["Deadlines missed"]) if row["Tag"] == "P1"] == [None]

    later = book_of(plant, "2025H2")
    assert counted(later, "Leaks detected") == {}
    # V3's shutdown of 1 October passed with no repair.
    assert counted(later, "Not repaired as required") == {(7, "Connectors"): 1, (10, "Valves"): 1}
    assert counted(later, "On delay of repair") == {(7, "Valves"): 1, (8, "Valves"): 1, (9, "Valves"): 1}
    assert {row["Tag"] for row in rows(later["Deadlines missed"])} == {"P1", "F1", "V3"}
    changes = [
        equipment(later, name)["Valves"] for name in ("Before the period", "Added", "Removed", "At the period's end")
    ]
    assert changes == [5, 1, 1, 5]


@pytest.mark.parametrize(
    ("program", "expected", "june"),
    [
        ("vva", {"Valves": 4, "Pumps": 1, "Compressors": 1}, {}),
        (
            "ooooa-plant",
            {"Valves": 4, "Pumps": 1, "Connectors": 1, "Pressure relief devices": 1},
            {(6, "Connectors"): 1},
        ),
    ],
)
def test_the_older_rules_count_no_first_attempt_and_no_designated_valve(program, expected, june):
    book = book_of(plant_under(program))
    assert equipment(book) == expected
    detected = {(1, "Valves"): 1, (2, "Valves"): 1, (4, "Valves"): 1, (5, "Other"): 1, (6, "Pumps"): 1}
    assert counted(book, "Leaks detected") == detected | june
    assert counted(book, "Not repaired as required") == {(3, "Valves"): 1, (6, "Pumps"): 1}
    assert rows(book["Low-e exceptions"]) == []


def test_it_is_issued_once_its_months_are_closed_and_then_verifies(settings, tmp_path):
    settings.LDAR_HOME = tmp_path
    plant = plant_under(M21)
    plant.add("readings", "location,time,method,result\nNear the flare,2025-06-20 10:00,ogi,leak")
    with pytest.raises(Refused, match="still a draft"):
        store_report(COMMAND_LINE, plant.facility, "semiannual", {"period": "2025H1"}, issue=True)
    run("close", "--through", "2025-06")
    run("report", "semiannual", "--period", "2025h1", "--issue", "--out", tmp_path / "report.pdf")
    text = " ".join(pages((tmp_path / "report.pdf").read_bytes()))
    for words in ("Example Gas", "1 Plant Road", "2025-01-01 to 2025-06-30", "reasonable inquiry", "Near the flare"):
        assert words in text
    assert "did not comply with every requirement in H1 2025 Not met: inspections" in text
    assert "Revision 1" in text and "DRAFT" not in text
    assert not verify(plant.facility).faults


def unit_with(program, **facts):
    plant, row = Plant(program="none"), {"process_unit": "U", "program": program} | facts
    plant.add("process-units", f"{','.join(row)}\n{','.join(row.values())}")
    return plant


def filings(plant, day, obligation="semiannual_report"):
    duties = paperwork(Plant.on_file(plant.facility.code).facility, date.fromisoformat(day))
    return [f"{duty.subject} {duty.due} {duty.status}" for duty in duties if duty.obligation == obligation]


@pytest.mark.parametrize(
    ("program", "due", "after"),
    [
        (M21, "2025-08-14", "2025-08-15"),
        ("oooob-plant-ogi", "2025-08-14", "2025-08-15"),
        ("vva", "2025-07-30", "2025-07-31"),
        ("ooooa-plant", "2025-07-30", "2025-07-31"),
    ],
)
def test_its_deadline(program, due, after):
    plant = unit_with(program)
    assert filings(plant, "2025-06-30") == []
    assert filings(plant, due) == [f"2025H1 {due} due"]
    plant.add("submissions", f"kind,period,time\nsemiannual,2025H1,{after}")
    assert filings(plant, after) == [f"2025H1 {due} missed"]
    assert f"(2025H1) was due by {due}" in " ".join(row["description"] for row in plant.listed("deviations"))
    plant.add("submissions", f"kind,period,time\nsemiannual,2025H1,{due}")
    assert filings(plant, after) == [f"2025H1 {due} done"]


def test_a_unit_may_have_periods_of_its_own_and_owes_none_before_its_startup():
    plant = unit_with(M21, report_start="3", startup="2025-03-10")
    # 31 August and 45 days.
    assert filings(plant, "2025-09-01") == ["2025-03+6 2025-10-15 due"]
    assert [row["Month"].month for row in rows(book_of(plant, "2025-03+6")["By month"])][::6] == [3, 4, 5, 6, 7, 8]
    with pytest.raises(Refused, match=r"like 2025-03\+6"):
        book_of(plant, "2025H2")
    with pytest.raises(Refused, match="such as 2025H1"):
        book_of(plant, "2025Q1")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2025H2", "2025H2 2025-07-01 2025-12-31"),
        ("2025-01+6", "2025H1 2025-01-01 2025-06-30"),
        ("2023-09+6", "2023-09+6 2023-09-01 2024-02-29"),
        ("2025-05 12", "2025-05+12 2025-05-01 2026-04-30"),
    ],
)
def test_periods(text, expected):
    period = Period.parse(text)
    assert f"{period.label} {period.first} {period.last}" == expected
