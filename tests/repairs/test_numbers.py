"""A leak keeps its number, whatever late or voided records do to it."""

import pytest

from common.actors import COMMAND_LINE
from common.errors import Refused
from intake.loading import load_folder
from intake.voiding import void_record
from repairs.models import Leak
from repairs.untagged import assign_component


def void(site, time):
    reading = site.facility.readings.get(time=site.at(time), voided_at=None)
    void_record(COMMAND_LINE, site.facility, reading, "Entered wrongly")


def test_a_late_reading_moves_the_start_and_voiding_moves_it_back(site):
    site.valves("V1", "V2")
    site.read(("V1", "2025-06-10 10:00", 800), ("V2", "2025-06-11 10:00", 800))

    site.read(("V1", "2025-04-01 10:00", "ogi leak"))
    assert site.leaks() == {1: "04-01 10:00", 2: "06-11 10:00"}
    assert site.dues("repair", "V1") == ["2025-04-16 23:59:59"]

    void(site, "2025-04-01 10:00")
    assert site.leaks() == {1: "06-10 10:00", 2: "06-11 10:00"}


def test_leaks_split_and_merge_without_trading_numbers(site):
    site.valves("V1")
    site.read(("V1", "2025-03-01 10:00", 800), ("V1", "2025-06-01 10:00", 900))
    site.work(("V1", "2025-03-02"))
    site.read(("V1", "2025-03-03 10:00", 5))
    assert site.leaks() == {1: "03-01 10:00", 2: "06-01 10:00"}

    void(site, "2025-03-03 10:00")
    assert site.leaks() == {1: "03-01 10:00"}

    site.read(("V1", "2025-03-04 10:00", 5))
    site.work(("V1", "2025-01-11"))
    site.read(("V1", "2025-01-10 10:00", 700), ("V1", "2025-01-12 10:00", 5))
    assert site.leaks() == {1: "03-01 10:00", 2: "06-01 10:00", 3: "01-10 10:00"}


def test_a_corrected_finding_keeps_the_number_and_a_new_leak_does_not_take_it(site):
    site.valves("V1")
    site.read(("V1", "2025-03-01 10:00", 8000))
    void(site, "2025-03-01 10:00")
    assert site.leaks() == {}

    site.read(("V1", "2025-03-01 11:00", 800))
    assert site.leaks() == {1: "03-01 11:00"}

    void(site, "2025-03-01 11:00")
    site.read(("V1", "2025-09-01 10:00", 800))
    assert site.leaks() == {2: "09-01 10:00"}


@pytest.mark.parametrize(
    ("repaired", "numbers"),
    [
        ("tag,time\nV1,2025-03-02", ["03-01 10:00", "04-01 10:00", "05-01 10:00"]),
        ("leak,time\n1,2025-03-02", ["03-01 10:00", "05-01 10:00", "04-01 10:00"]),
    ],
)
def test_a_folder_numbers_its_leaks_by_date_unless_a_file_names_one(site, tmp_path, repaired, numbers):
    site.valves("V1", "V2")
    readings = [
        "V1,2025-03-01 10:00,800",
        "V1,2025-03-03 10:00,5",
        "V1,2025-04-01 10:00,900",
        "V2,2025-05-01 10:00,700",
    ]
    (tmp_path / "readings.csv").write_text("\n".join(["tag,time,ppm", *readings]))
    (tmp_path / "repairs.csv").write_text(repaired)

    load_folder(COMMAND_LINE, tmp_path)

    assert site.leaks() == dict(enumerate(numbers, 1))


def report(site, time="2025-06-01 10:00"):
    site.put("readings", {"location": "North rack", "time": time, "method": "avo", "result": "leak"})


def test_a_leak_known_by_location_takes_work_and_is_tied_later(site):
    site.valves("V1", stream="CH4")
    site.valves("V2")
    report(site)
    (row,) = site.listed("leaks", "--as-of", "2025-06-04")
    assert (row["tag"], row["location"], row["first_attempt_due"]) == ("", "North rack", "2025-06-03 10:00")
    assert row["first_attempt_late"] == "yes"

    attempt = {"location": "north  RACK", "time": "2025-06-02 09:00", "work_order": "WO-1"}
    site.put("repairs", attempt, {"leak": 1, "time": "2025-06-01", "kind": "tagged", "sap_notification": "N-7"})
    (row,) = site.listed("leaks", "--as-of", "2025-06-04")
    assert (row["first_attempt_late"], row["work_order"], row["sap_notification"]) == ("no", "WO-1", "N-7")

    assign_component(COMMAND_LINE, site.facility, Leak.objects.get(), "V2")
    with pytest.raises(Refused, match="reason"):
        assign_component(COMMAND_LINE, site.facility, Leak.objects.get(), "V1")
    assign_component(COMMAND_LINE, site.facility, Leak.objects.get(), "v1", "It was the next valve")
    site.read(("V1", "2025-06-03 10:00", 4))
    (row,) = site.listed("leaks")
    assert (row["leak"], row["tag"], row["status"], row["work_order"]) == ("1", "V1", "repaired", "WO-1")
    assert row["first_attempt_due"] == "2025-06-06 23:59"
    assert site.put("repairs", attempt).created == 0


def test_tying_to_a_component_that_leaks_already_makes_one_leak(site):
    site.valves("V1")
    site.valves("gone", out_of_service="2025-05-01")
    site.read(("V1", "2025-05-28 10:00", 800))
    report(site)
    with pytest.raises(Refused, match="out of service"):
        assign_component(COMMAND_LINE, site.facility, Leak.objects.get(number=2), "gone")
    with pytest.raises(Refused, match="reported with its tag"):
        assign_component(COMMAND_LINE, site.facility, Leak.objects.get(number=1), "V1")

    assert assign_component(COMMAND_LINE, site.facility, Leak.objects.get(number=2), "V1").number == 1
    assert site.leaks() == {1: "05-28 10:00"}


@pytest.mark.parametrize(
    ("place", "column"),
    [
        ({}, "tag"),
        ({"leak": 9}, "leak"),
        ({"location": "South rack"}, "location"),
        ({"location": "North rack", "time": "2025-05-30"}, "location"),
        ({"leak": 1, "tag": "V1"}, "leak"),
    ],
)
def test_work_must_name_its_place(site, place, column):
    site.valves("V1")
    report(site)
    with pytest.raises(Refused) as refusal:
        site.put("repairs", {"time": "2025-06-02"} | place)
    assert [problem.column for problem in refusal.value.problems] == [column]


def test_each_attempt_shows_the_readings_on_both_sides(site, signed_in):
    site.valves("V1", "V2")
    site.read(("V1", "2025-06-01 10:00", "ogi leak"), ("V1", "2025-06-02 08:00", 9000), ("V1", "2025-06-02 10:00", 900))
    site.read(("V1", "2025-06-05 09:00", ">50000"), ("V1", "2025-06-05 09:00", 40))
    site.work(("V1", "2025-06-02 09:00"), ("V1", "2025-06-03"), ("V1", "2025-06-05 09:00"), ("V2", "2025-06-09"))

    rows = signed_in(site.facility).get("/api/v1/facilities/T/repairs/?sort=time").json()["results"]
    assert [(row["leak"], row["before_ppm"], row["after_ppm"], row["result"]) for row in rows] == [
        (1, 9000, 900, "failed"),
        (1, 900, None, "not_remonitored"),
        (1, 50000, 40, "repaired"),
        (None, None, None, None),
    ]
    (leak,) = site.listed("leaks")
    assert (leak["attempts"], leak["highest_ppm"], leak["highest_qualifier"]) == ("3", "50000.0", "above")
