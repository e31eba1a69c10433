"""Both sides of each limit in section 4.2.3 of the plan. In 2025 the clocks changed on 9 March and 2 November."""

import pytest

from common.actors import COMMAND_LINE
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from repairs.status import late_clocks, overdue_clocks, running_clocks

pytestmark = pytest.mark.usefixtures("unaudited")


@pytest.mark.parametrize(
    ("found", "fifth_day", "sixth_day"),
    [
        ("2025-03-05 23:30", "2025-03-10", "2025-03-11"),
        ("2025-10-28 00:00", "2025-11-02", "2025-11-03"),
        ("2025-12-29", "2026-01-03", "2026-01-04"),
    ],
)
def test_the_first_attempt_has_until_the_end_of_the_fifth_day(site, found, fifth_day, sixth_day):
    attempts = {"in": f"{fifth_day} 23:59:59", "out": f"{sixth_day} 00:00", "day": fifth_day, "next": sixth_day}
    site.valves(*attempts, "none")
    site.read(*((tag, found, 800) for tag in (*attempts, "none")))
    site.work(*attempts.items())

    assert site.clocks("first_attempt") == {"in": "met", "out": "late", "day": "met", "next": "late", "none": "late"}
    assert site.clocks("first_attempt", f"{fifth_day} 23:59:59")["none"] == "running"
    assert site.clocks("first_attempt", f"{sixth_day} 00:00")["none"] == "late"


@pytest.mark.parametrize(
    ("found", "due", "next_day"),
    [
        ("2025-03-08 10:00", "2025-03-10 11:00", "2025-03-11"),
        ("2025-11-01 10:00", "2025-11-03 09:00", "2025-11-04"),
        ("2025-12-31 10:00", "2026-01-02 10:00", "2026-01-03"),
    ],
)
def test_avo_in_voc_service_has_48_elapsed_hours(site, found, due, next_day):
    attempts = {"in": due, "out": f"{due}:01", "day": due[:10], "next": next_day}
    site.valves(*attempts, "camera")
    site.valves("methane", stream="CH4")
    site.read(*((tag, found, "avo leak") for tag in (*attempts, "methane")), ("camera", found, "ogi leak"))
    site.work(*attempts.items(), ("methane", next_day), ("camera", next_day))

    assert site.dues("first_attempt", "in") == [f"{due}:00"]
    assert {tag for tag, status in site.clocks("first_attempt").items() if status == "late"} == {"out", "next"}


@pytest.mark.parametrize(
    ("found", "last_day", "next_day"),
    [("2025-02-22 08:00", "2025-03-09", "2025-03-10"), ("2025-12-17 08:00", "2026-01-01", "2026-01-02")],
)
def test_the_repair_must_be_verified_within_15_days(site, found, last_day, next_day):
    site.valves("in", "out", "unverified")
    site.read(*((tag, found, 800) for tag in ("in", "out", "unverified")))
    site.work(*((tag, found) for tag in ("in", "out", "unverified")))
    site.read(("in", f"{last_day} 23:59:59", 499), ("out", f"{next_day} 00:00", 5), ("unverified", last_day, "avo ok"))

    assert site.clocks("repair") == {"in": "met", "out": "late", "unverified": "late"}


def test_what_excuses_each_clock(site):
    tags = ("postponed", "postponed late", "delayed", "delayed late", "unapproved", "parts", "down", "up")
    site.valves(*tags)
    site.valves("removed", out_of_service="2025-06-06")
    site.valves("removed late", out_of_service="2025-06-17")
    site.read(*((tag, "2025-06-01 10:00", 800) for tag in (*tags, "removed", "removed late")))
    site.work(("postponed", "2025-06-06 23:59", "postponed"), ("postponed late", "2025-06-07 00:00", "postponed"))
    site.delay("delayed", "2025-06-16 23:59:59")
    site.delay("delayed late", "2025-06-17")
    site.delay("unapproved", "2025-06-02", approved_by="")
    site.delay("parts", "2025-06-02", "parts")
    site.put(
        "outages",
        {"tag": "down", "start": "2025-06-02", "end": "2025-06-17"},
        {"tag": "up", "start": "2025-06-02", "end": "2025-06-16 23:59:59"},
    )

    def excused(name):
        assert set(site.clocks(name).values()) == {"late", "excused"}
        return {tag for tag, status in site.clocks(name).items() if status == "excused"}

    assert excused("first_attempt") == {"postponed", "removed"}
    assert excused("repair") == {"delayed", "down", "removed"}


def test_a_part_is_ordered_within_3_days(site):
    site.valves("in", "out", "arrived", "no part", "measured")
    site.read(*((tag, "2025-12-30 10:00", "avo leak") for tag in ("in", "out", "arrived", "no part")))
    site.read(("measured", "2025-12-30 10:00", 800))
    site.work(
        ("in", "2026-01-02 23:59:59", "part_ordered"),
        ("out", "2026-01-03 00:00", "part_ordered"),
        ("arrived", "2026-01-02", "part_received"),
        ("measured", "2026-01-09", "part_ordered"),
    )

    assert site.clocks("part_order") == {"in": "met", "out": "late", "arrived": "met"}


def test_the_repair_follows_the_part_within_48_hours(site):
    closings = {"in": "2025-03-10 09:00", "out": "2025-03-10 09:00:01", "day": "2025-03-10", "next": "2025-03-11"}
    tags = (*closings, "down")
    site.valves(*tags)
    site.read(*((tag, "2025-03-03 10:00", "avo leak") for tag in tags))
    site.work(*((tag, "2025-03-08 08:00", kind) for tag in tags for kind in ("part_received", "attempt")))
    site.read(*((tag, time, "soap ok") for tag, time in closings.items()))
    site.put("outages", {"tag": "down", "start": "2025-03-09"})

    assert site.clocks("part_fit") == {"in": "met", "out": "late", "day": "met", "next": "late", "down": "excused"}


def test_a_leak_left_depressurized_has_15_days_from_the_outages_end(site):
    site.valves("in", "out", "fixed first", "waits on")
    site.read(*((tag, "2025-11-01", 800) for tag in ("in", "out", "fixed first", "waits on")))
    site.work(("in", "2025-12-01"), ("out", "2025-12-01"), ("fixed first", "2025-11-02"))
    site.put("outages", {"circuit": "A1", "start": "2025-11-05"})
    site.delay("out", "2025-11-05", "depressurized")
    site.delay("waits on", "2025-11-03", next_shutdown="2026-09-01")
    site.read(("fixed first", "2025-11-03", 3))
    assert site.clocks("repressurized") == {}

    site.put("outages", {"circuit": "A1", "start": "2025-11-05", "end": "2025-12-20 06:00"})
    site.read(("in", "2026-01-04 23:59:59", 3), ("out", "2026-01-05 00:00", 3))
    assert site.clocks("repressurized") == {"in": "met", "out": "late", "waits on": "excused"}


def test_a_delayed_leak_is_due_by_the_last_day_of_its_shutdown(site):
    site.valves("in", "out", "worked on", "untouched")
    site.read(*((tag, "2025-06-01", 800) for tag in ("in", "out", "worked on", "untouched")))
    for tag in ("in", "out", "worked on", "untouched"):
        site.delay(tag, "2025-06-02", next_shutdown="2025-10-01")
    assert site.dues("shutdown", "in") == ["2025-10-01 23:59:59"]

    site.put("shutdowns", {"circuit": "A1", "start": "2026-10-01"})
    assert site.dues("shutdown", "in") == ["2025-10-01 23:59:59"]

    moved = {"circuit": "A1", "start": "2025-12-29", "end": "2025-12-31", "moved_from": "2025-10-01"}
    site.put("shutdowns", moved | {"decided": "2025-10-01"})
    site.work(("in", "2025-12-30"), ("out", "2025-12-30"), ("worked on", "2025-12-30"))
    site.put("outages", *({"tag": t, "start": "2025-12-29", "end": "2025-12-31"} for t in ("worked on", "untouched")))
    site.read(("in", "2025-12-31 23:59:59", 3), ("out", "2026-01-01 00:00", 3))
    assert site.clocks("shutdown") == {"in": "met", "out": "late", "worked on": "excused", "untouched": "late"}
    assert site.clocks("repressurized")["worked on"] == "late"


def test_a_shutdown_is_replaced_by_a_move_or_by_its_day_given_again(site):
    for circuit in ("K1", "K2", "K3"):
        site.valves(f"V{circuit}", circuit=circuit)
    site.put("shutdowns", *({"circuit": circuit, "start": "2030-05-01"} for circuit in ("K1", "K2", "K3")))
    site.put(
        "shutdowns",
        {"circuit": "K1", "start": "2030-06-01", "moved_from": "2030-05-01", "end": ""},
        {"circuit": "K2", "start": "2030-05-01", "moved_from": "", "end": "2030-05-03"},
    )
    rows = Selected(LISTINGS["shutdowns"], Query(COMMAND_LINE, site.facility, {}))
    assert sorted((row["circuit"], row["start"].month, bool(row["end"]), row["status"]) for row in rows) == [
        ("K1", 5, False, "replaced"),
        ("K1", 6, False, "scheduled"),
        ("K2", 5, False, "replaced"),
        ("K2", 5, True, "scheduled"),
        ("K3", 5, False, "scheduled"),
    ]


def test_the_late_clocks_as_of_an_instant(site):
    site.valves("V1")
    site.read(("V1", "2025-06-01 10:00", 800))
    site.work(("V1", "2025-06-08 09:00"))

    def names(function, at):
        return [clock.name for clock in function(site.facility, site.at(at))]

    assert names(running_clocks, "2025-06-06 23:59:59") == ["first_attempt", "repair"]
    assert names(late_clocks, "2025-06-06 23:59:59") == []
    assert names(overdue_clocks, "2025-06-07") == ["first_attempt"]
    assert names(late_clocks, "2025-06-17") == ["first_attempt", "repair"]
    assert names(overdue_clocks, "2025-06-17") == ["repair"]
    assert late_clocks(site.facility, site.at("2025-06-09"))[0].describe() == (
        "First attempt for leak 1 (V1) was due by 2025-06-06 23:59. It was done on 2025-06-08 09:00."
    )
    late = site.listed("clocks", "--as-of", "2025-06-07", "--status", "late")
    assert [(row["clock"], row["done"], row["outstanding"]) for row in late] == [("first_attempt", "", "yes")]
