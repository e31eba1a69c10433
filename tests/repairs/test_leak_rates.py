"""Leak rates on one small plant, with every count worked by hand from docs/leak-rates.md."""

import pytest
from django.core.management import CommandError
from django.db import transaction
from django.test import Client
from django.urls import reverse

from common.actors import COMMAND_LINE
from common.documents.parts import Table
from common.documents.reports import REPORTS
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.models import User
from intake.after_write import writing_together
from intake.voiding import void_record
from tests.plants import Plant

COUNTS = ("monitored", "leaking", "percent", "in_service", "already_leaking", "unlisted_leaks")


@writing_together()
def fill(plant):
    plant.add(
        "components",
        """
        tag,area,circuit,type,service,stream,monitoring,access,in_service,out_of_service
        CLEAN,A,A1,valve,gas,MIX,awp,normal,,
        TWICE,A,A1,valve,gas,MIX,awp,normal,,
        SKIPPED,A,A1,valve,gas,MIX,awp,normal,,
        READ,A,A1,valve,gas,MIX,awp,normal,,
        BLIND,A,A1,valve,gas,CO2,awp,normal,,
        FAULT,A,A1,valve,gas,MIX,awp,dtm,,
        RETESTED,A,A1,valve,gas,MIX,awp,normal,,
        REPAIRED,A,A1,valve,gas,MIX,awp,normal,,
        VOIDED,A,A1,valve,gas,MIX,awp,dtm,,
        NEW,A,A1,valve,gas,MIX,awp,normal,2025-06-20,
        GONE,A,A1,valve,gas,MIX,awp,normal,,2025-03-01
        MOVED,A,A1,valve,gas,MIX,awp,normal,,
        LATE,A,A1,valve,gas,MIX,awp,dtm,,
        DRIP,B,B1,pump,light_liquid,PROPANE,avo,normal,,
        DRY,B,B1,pump,light_liquid,PROPANE,avo,normal,,
        FLANGE,B,B1,flange,gas,MIX,awp,normal,,
        """,
    )
    plant.add("components", "tag,area,circuit,type,service,stream,effective\nMOVED,B,B1,valve,gas,MIX,2025-05-01")
    plant.add("process-units", "process_unit,program,areas,effective\nU,vva,A,2025-05-01")
    plant.add(
        "surveys",
        """
        area,method,time,instrument,skipped
        A,ogi,2025-04-03 08:00,CAM,SKIPPED;READ
        A,ogi,2025-06-15 08:00,CAM,SKIPPED;READ;RETESTED
        B,ogi,2025-06-16 08:00,CAM,
        B,avo,2025-06-17 08:00,,
        """,
    )
    plant.add(
        "readings",
        """
        tag,location,time,method,ppm,result,status,instrument
        RETESTED,,2025-03-28 10:00,m21,900,,,FID
        RETESTED,,2025-04-02 10:00,m21,800,,,FID
        RETESTED,,2025-04-05 10:00,m21,20,,,FID
        REPAIRED,,2025-03-30 10:00,m21,900,,,FID
        REPAIRED,,2025-04-01 10:00,m21,20,,,FID
        TWICE,,2025-04-10 10:00,m21,900,,,FID
        TWICE,,2025-04-11 10:00,m21,20,,,FID
        TWICE,,2025-06-02 10:00,m21,5000,,,FID
        TWICE,,2025-06-20 10:00,m21,20,,,FID
        READ,,2025-05-10 10:00,m21,10,,,FID
        BLIND,,2025-05-10 10:00,m21,0,,,FID
        FAULT,,2025-05-10 10:00,m21,0,,DET_FAIL,FID
        VOIDED,,2025-05-10 10:00,m21,900,,,FID
        LATE,,2025-06-30 23:30,m21,20000,,,FID
        DRIP,,2025-05-12 10:00,avo,,leak,,
        DRY,,2025-05-12 10:00,avo,,ok,,
        ,Under the rack,2025-05-13 10:00,ogi,,leak,,CAM
        """,
    )
    plant.add(
        "repairs",
        """
        tag,time,action
        RETESTED,2025-04-02 09:00,Tightened
        RETESTED,2025-04-05 09:00,Repacked
        REPAIRED,2025-04-01 09:00,Tightened
        TWICE,2025-04-11 09:00,Tightened
        TWICE,2025-06-20 09:00,Repacked
        """,
    )
    plant.add("delays", "tag,start,reason,approved_by\nLATE,2025-07-05,shutdown,C\nDRIP,2025-05-20,shutdown,C")


@pytest.fixture(scope="module")
def built(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        plant = Plant()
        fill(plant)
        facility = plant.facility
        void_record(COMMAND_LINE, facility, facility.readings.get(component__tag="VOIDED"), "Wrong tag.")
        void_record(COMMAND_LINE, facility, facility.surveys.get(area__name="B", method="ogi"), "Wrong area.")
        yield Plant.on_file()
        transaction.set_rollback(True)


@pytest.fixture
def plant(built, db):
    return built


def rates(plant, by, *more, period="2025Q2"):
    rows = plant.listed("leak-rates", "--period", period, "--by", by, *more)
    return {row[by]: [round(float(row[name]), 2) if row[name] else None for name in COUNTS] for row in rows}


def rows_of(plant, name, *columns, **values):
    selected = Selected(LISTINGS[name], Query(COMMAND_LINE, plant.facility, values))
    return [tuple(row[column] for column in columns) for row in selected]


def test_each_component_counts_once_and_only_if_it_was_monitored(plant):
    # Valves monitored: CLEAN, REPAIRED and MOVED by survey, READ, and the leaking TWICE and LATE.
    assert rates(plant, "type") == {
        "valve": [6, 2, 33.33, 12, 1, 0],
        "pump": [1, 1, 100, 2, 0, 0],
        "flange": [0, 0, None, 1, 0, 0],
        "no tag": [0, 0, None, 0, 0, 1],
    }
    assert rates(plant, "facility") == {"T": [7, 3, 42.86, 15, 1, 1]}


def test_a_moved_component_counts_where_it_ended_the_period(plant):
    assert rates(plant, "area", "--type", "valve") == {"A": [5, 2, 40, 11, 1, 0], "B": [1, 0, 0, 1, 0, 0]}
    assert rates(plant, "area", "--type", "valve", period="2025-04") == {"A": [4, 1, 25, 11, 1, 0]}


def test_a_unit_has_the_records_of_its_own_days(plant):
    # From May in A: CLEAN and REPAIRED by the June survey, READ, TWICE and LATE.
    # Before May, or in B: CLEAN, REPAIRED, MOVED, TWICE and DRIP.
    assert rates(plant, "process_unit") == {"U": [5, 2, 40, 11, 0, 0], "no process unit": [5, 2, 40, 14, 1, 1]}
    # VVa takes no camera survey, and does not bind the valve in carbon dioxide.
    assert rates(plant, "process_unit", "--program", "vva", "--type", "valve") == {"U": [3, 2, 66.67, 10, 0, 0]}


def test_a_leak_counts_in_the_quarter_that_found_it(plant):
    found = {quarter: row[:3] for quarter, row in rates(plant, "quarter", period="2025").items()}
    assert found == {"2025Q1": [2, 2, 100], "2025Q2": [7, 3, 42.86], "2025Q3": [0, 0, None], "2025Q4": [0, 0, None]}


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [("--period", "2099Q1", "has not begun"), ("--period", "spring", "not a period"), ("--program", "x", "No program")],
)
def test_bad_options_are_refused(plant, option, value, message):
    with pytest.raises(CommandError, match=message):
        plant.listed("leak-rates", option, value)


def test_the_api_the_page_and_the_report_agree(plant):
    client = Client()
    client.force_login(User.objects.create_superuser("site"))
    valve = client.get(reverse("api-leak-rates", args=["T"]), {"period": "Q2 2025"}).json()["results"][0]
    assert [valve[name] for name in ("type", *COUNTS)] == ["valve", 6, 2, pytest.approx(100 / 3), 12, 1, 0]
    page = client.get(reverse("leak-rates", args=["T"]), {"period": "2025Q2", "type": "valve"}).text
    assert ">33.33%<" in page and "Q1 2025: 100" in page and ">TWICE<" in page and ">DRIP<" not in page
    assert "None monitored" in client.get(reverse("leak-rates", args=["T"]), {"period": "2024"}).text
    assert '<option value="2026Q3" selected>' in client.get(reverse("leak-rates", args=["T"])).text

    report = REPORTS["quarterly"]
    parts = report.build(COMMAND_LINE, plant.facility, report.given({"period": "2025Q2"})).parts
    tables = {part.title: part for part in parts if isinstance(part, Table)}
    for by in ("type", "area", "process_unit"):
        table = tables[f"Leak rate by {by.replace('_', ' ')}"]
        printed = {row[by]: [row[name] and round(row[name], 2) for name in COUNTS] for row in table.rows}
        assert printed == rates(plant, by)
        assert (table.footer[0]["monitored"], table.footer[0]["leaking"]) == (7, 3)


def test_days_to_repair_and_repeat_leakers(plant):
    # RETESTED took 8 days, REPAIRED 2, and TWICE 1 and then 18, which is past its 15.
    columns = ("type", "repaired", "median_days", "mean_days", "longest_days", "late")
    assert rows_of(plant, "repair-times", *columns, period="2025Q2") == [("valve", 4, 5, 7.25, 18, 1)]
    assert rows_of(plant, "repair-times", *columns, period="2025Q2", program="vva") == [("valve", 1, 18, 18, 18, 1)]
    assert rows_of(plant, "repeat-leakers", "tag", "area", "leaks", period="2025Q2") == [("TWICE", "A", 2)]
    assert rows_of(plant, "repeat-leakers", "tag", period="2025-05") == []


def test_the_age_of_the_delay_list(plant):
    # On August 4, LATE has waited 30 days and DRIP 76.
    assert rows_of(plant, "delay-ages", "from_days", "leaks", as_of="2025-08-04") == [(0, 1), (31, 1)]
    assert rows_of(plant, "delay-ages", "from_days", "leaks", as_of="2025-08-05") == [(0, 0), (31, 2)]
    assert rows_of(plant, "delay-ages", "leaks", as_of="2025-08-05", program="vva") == [(0,), (1,)]
    assert rows_of(plant, "delay-ages", "leaks", as_of="2025-05-19") == []


def test_open_leaks_are_ranked_by_what_they_lose(plant):
    losses = rows_of(plant, "leak-losses", "tag", "voc_lb_per_day", as_of="2025-07-01")
    assert [tag for tag, _ in losses] == ["DRIP", "LATE", None]
    # EPA-453/R-95-017, Table 2-10, valves: 2.29E-06 × ppm^0.746 kg/h of organics, of which 45/95 is propane.
    assert losses[1][1] == pytest.approx(2.29e-6 * 20000**0.746 * 45 / 95 * 24 / 0.45359237)
    assert losses[2][1] is None
    assert rows_of(plant, "leak-losses", "tag", as_of="2025-01-02") == []


def test_a_federal_survey_covers_what_the_permits_would_not(db):
    site = Plant("S", program="none")
    with writing_together():
        site.add(
            "components",
            """
            tag,area,type,service,stream,monitoring
            PLANT,A,valve,gas,MIX,m21
            PAD,B,valve,gas,MIX,m21
            UNBOUND,C,valve,gas,MIX,awp
            """,
        )
        site.add("process-units", "process_unit,program,areas,site_type\nU,oooob-plant-ogi,A,\nPad,oooob-site,B,small")
        site.add("surveys", "area,method,time,instrument" + "".join(f"\n{area},ogi,2025-05-05,CAM" for area in "ABC"))
    site = Plant.on_file("S")
    site.add("readings", "site,location,type,time,method,result\nPad,Header,valve,2025-05-05,ogi,leak")
    # The valve that is known only by its leak has no fellows on a list to be a share of.
    assert rates(site, "area") == {"A": [1, 0, 0, 1, 0, 0], "B": [1, 0, 0, 1, 0, 1]}
