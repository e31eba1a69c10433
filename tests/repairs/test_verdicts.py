"""The plants of cases/verdicts that bear on leaks and delays, each with a near miss. Today is 15 December 2026."""

from datetime import date
from functools import partial
from pathlib import Path

import pytest
import time_machine

from common.actors import COMMAND_LINE
from components.checks.declaring import CHECKS
from components.checks.scope import Scope
from emissions.delay.approval import Proposal, analyse_again, propose_delay
from emissions.delay.outlook import circuit_outlooks
from intake.exporting import export_folder
from intake.loading import load_folder
from intake.previewing import try_out
from intake.services import import_file
from repairs.models import Clock, Leak
from tests.plants import load_example
from tests.repairs.site import Site

pytestmark = pytest.mark.usefixtures("unaudited")
VERDICTS = Path(__file__).parents[1] / "cases/verdicts"
TODAY = "2026-12-15"


def case(name):
    return Site.on_file(load_example(name, VERDICTS).code)


def send(site, kind, path):
    return import_file(COMMAND_LINE, site.facility, kind, VERDICTS / path)


def leaks(site, tag):
    rows = sorted((row for row in site.listed("leaks") if row["tag"] == tag), key=lambda row: row["found"])
    return [(row["found"][:10], row["status"], row["repair_late"]) for row in rows]


def toc_kg(site, tag, month):
    rows = site.listed("emissions", "--through", month, "--by", "component")
    return next(float(row["toc_kg"]) for row in rows if (row["tag"], row["month"]) == (tag, month))


def test_a_pass_while_depressurized_verifies_nothing(db):
    site = case("depressurized")
    assert leaks(site, "V1") == [("2026-07-10", "open", "no")]
    assert site.dues("repressurized", "V1") == ["2026-08-04 23:59:59"]
    assert site.clocks("repressurized", TODAY) == {"V1": "late", "V2": "met"}
    assert Leak.objects.get(component__tag="V1").work.get().result == "not_remonitored"
    assert toc_kg(site, "V1", "2026-08") == pytest.approx(0.064 * 744)

    site.read(("V1", "2026-07-20 00:00", 0))
    assert leaks(site, "V1") == [("2026-07-10", "repaired", "no")]


def test_work_in_an_outage_hands_the_repair_over_to_repressurizing(db):
    site = case("depressurized")
    assert leaks(site, "V2") == [("2026-07-10", "repaired", "no")]

    # The same days, with the work done a minute before the outage.
    site.valves("V8", circuit="K2", stream="C3")
    site.read(("V8", "2026-07-10 11:00", "pegged"), ("V8", "2026-07-27 11:00", 3))
    site.work(("V8", "2026-07-11 23:59"))
    assert leaks(site, "V8") == [("2026-07-10", "repaired", "yes")]


def test_an_open_leak_keeps_its_rate_until_it_reads_leaking_again(db):
    site = case("depressurized")
    assert toc_kg(site, "V6", "2026-08") == pytest.approx(0.064 * 744)

    site.read(("V6", "2026-07-31 10:00", 1000))
    assert toc_kg(site, "V6", "2026-08") == pytest.approx(2.29e-6 * 1000**0.746 * 744)


def test_a_missed_shutdown_cannot_be_moved_or_replaced(db, tmp_path):
    site = case("depressurized")
    moved = send(site, "shutdowns", "depressurized/later/move.csv")
    send(site, "delays", "depressurized/later/again.csv")
    site.put("shutdowns", {"circuit": "K7", "start": "2026-09-01", "end": "2027-03-01"})

    assert "stay overdue" in moved.warnings[0]
    assert site.dues("shutdown", "V5") == ["2026-09-01 23:59:59"]
    assert site.dues("shutdown", "V7")[0] == "2026-09-01 23:59:59"

    export_folder(COMMAND_LINE, site.facility, tmp_path)
    facilities = tmp_path / "facilities.csv"
    facilities.write_text(facilities.read_text().replace("DEP,", "COPY,"))
    load_folder(COMMAND_LINE, tmp_path)

    def clocks(plant):
        return sorted((row["tag"], row["clock"], row["due"], row["status"]) for row in plant.listed("clocks"))

    assert clocks(Site.on_file("COPY")) == clocks(site)


@pytest.mark.parametrize(("moved", "due"), [("2026-09-01 23:59", "2027-01-15"), ("2026-09-02 00:00", "2026-09-01")])
def test_a_shutdown_can_be_moved_until_its_last_day_ends(db, moved, due):
    site = case("depressurized")
    with time_machine.travel(site.at(moved), tick=False):
        send(site, "shutdowns", "depressurized/later/move.csv")
    assert site.dues("shutdown", "V5") == [f"{due} 23:59:59"]


def test_a_move_that_was_decided_in_time_can_say_so_afterwards(db):
    site = case("depressurized")
    send(site, "shutdowns", "depressurized/later/move.csv")
    row = {"circuit": "K5", "start": "2027-01-15", "moved_from": "2026-09-01", "decided": "2026-08-20"}
    assert site.put("shutdowns", row).updated == 1
    assert site.dues("shutdown", "V5") == ["2027-01-15 23:59:59"]


@pytest.fixture
def tipping(db):
    site = case("tipping")
    for leak in Leak.objects.filter(component__tag__in=("V1", "V2")):
        propose_delay(COMMAND_LINE, site.facility, leak, Proposal(day=date(2026, 7, 11), approved_by="Coordinator"))
    return site


def status_of_k1(site):
    return next(each.status for each in circuit_outlooks(site.facility) if each.name == "Circuit K1")


def test_a_circuit_that_tips_owes_a_notice_whatever_comes_later(tipping):
    # 5,000 ppm is 0.07 lb a day, or 13 lb by 1 February. Pegged is 3.39 lb a day: 623 lb, against 300.
    tipping.read(("V1", "2026-07-25 10:00", 5000))
    assert (tipping.dues("notice", "V1"), status_of_k1(tipping)) == ([], "ok")

    send(tipping, "readings", "tipping/later/worse.csv")
    assert tipping.dues("notice", "V1") == ["2026-08-16 23:59:59"]

    # From 20 November only 247 lb are left to lose.
    send(tipping, "readings", "tipping/later/same.csv")
    tipping.put("shutdowns", {"circuit": "K1", "start": "2027-02-01", "voc_lb": 9000})
    tipping.put("shutdowns", {"circuit": "K1", "start": "2026-12-20", "voc_lb": 9000})
    again = Proposal(day=date(2026, 7, 31), shutdown_voc_lb=9000, approved_by="Coordinator")
    analyse_again(COMMAND_LINE, tipping.facility, tipping.facility.delays.get(component__tag="V1"), again)
    assert tipping.dues("notice", "V1") == ["2026-08-16 23:59:59"]
    assert (tipping.clocks("notice", TODAY)["V1"], status_of_k1(tipping)) == ("late", "tipped")


@pytest.mark.parametrize("by", ["first analysis", "another delay"])
def test_a_back_dated_estimate_does_not_undo_a_failed_comparison(db, by):
    site = case("tipping")
    site.delay("V1", "2026-07-11")
    send(site, "readings", "tipping/later/worse.csv")
    larger = Proposal(day=date(2026, 7, 11), shutdown_voc_lb=9000, approved_by="Coordinator")
    if by == "first analysis":
        analyse_again(COMMAND_LINE, site.facility, site.facility.delays.get(), larger)
    else:
        site.component("V9", circuit="K1", stream="C3")
        site.read(("V9", "2026-07-10 13:00", 600))
        propose_delay(COMMAND_LINE, site.facility, Leak.objects.get(component__tag="V9"), larger)
    assert site.dues("notice", "V1") == ["2026-08-16 23:59:59"]


@pytest.mark.parametrize(("own_lb", "scheduled_lb", "notices"), [(300, 9000, 1), (9000, 300, 0)])
def test_a_first_schedule_does_not_replace_the_estimate_of_an_earlier_day(site, own_lb, scheduled_lb, notices):
    # Pegged is 3.39 lb a day, or 623 lb from 1 August to 1 February.
    site.valves("V1", stream="PROPANE")
    site.read(("V1", "2026-07-10 10:00", 1000), ("V1", "2026-08-01 10:00", "pegged"))
    own = Proposal(day=date(2026, 7, 11), next_shutdown=date(2027, 2, 1), shutdown_voc_lb=own_lb, approved_by="C")
    propose_delay(COMMAND_LINE, site.facility, Leak.objects.get(), own)
    site.put("shutdowns", {"circuit": "A1", "start": "2027-02-01", "voc_lb": scheduled_lb})
    assert site.dues("notice", "V1") == ["2026-08-16 23:59:59"] * notices


@pytest.mark.parametrize(("decided", "notices", "findings"), [("2026-07-20", 0, 1), (TODAY, 1, 0)])
def test_a_higher_estimate_that_is_said_to_be_old_is_pointed_out(tipping, decided, notices, findings):
    send(tipping, "readings", "tipping/later/worse.csv")
    tipping.put("shutdowns", {"circuit": "K1", "start": "2027-02-01", "voc_lb": 9000, "decided": decided})
    raised = [flag for flag in CHECKS["late_approval"].find(Scope(tipping.facility)) if "was raised" in flag.detail]
    assert (len(tipping.dues("notice", "V1")), len(raised)) == (notices, findings)


def test_a_back_dated_delay_may_bring_its_own_estimate(db):
    site = case("tipping")
    send(site, "readings", "tipping/later/worse.csv")
    larger = Proposal(day=date(2026, 7, 11), shutdown_voc_lb=9000, approved_by="Coordinator")
    propose_delay(COMMAND_LINE, site.facility, Leak.objects.get(component__tag="V1"), larger)
    assert site.dues("notice", "V1") == []


def test_one_notice_answers_for_later_readings(tipping):
    send(tipping, "readings", "tipping/later/worse.csv")
    tipping.put("correspondence", {"circuit": "K1", "time": "2026-08-16", "kind": "notice", "summary": "Letter"})
    tipping.read(("V1", "2026-09-01 10:00", "pegged"))
    assert (len(tipping.dues("notice", "V1")), tipping.clocks("notice", TODAY)["V1"]) == (1, "met")


@pytest.mark.parametrize(
    ("outage", "status"),
    [
        ({"tag": "V2", "end": "2026-07-20 10:05"}, "late"),
        ({"tag": "V2", "end": "2026-07-24"}, "late"),
        ({"circuit": "K2", "end": "2026-07-21 09:59"}, "late"),
        ({"circuit": "K2", "end": "2026-07-21 10:00"}, "met"),
        ({"area": "A", "end": "2026-07-21 10:00"}, "met"),
    ],
)
def test_only_a_day_with_the_whole_circuit_down_is_a_shutdown(tipping, outage, status):
    tipping.put("outages", outage | {"start": "2026-07-20 10:00"})
    assert tipping.clocks("notice", TODAY) == {"V2": status}


@pytest.mark.parametrize(
    ("areas", "moved", "status"),
    [("AB", "07-01", "late"), ("AB", "09-01", "met"), ("BA", "07-01", "met"), ("BA", "09-01", "late")],
)
def test_a_circuit_is_down_if_the_areas_that_it_was_then_in_are(tipping, areas, moved, status):
    tipping.put("outages", {"area": "A", "start": "2026-07-20 10:00", "end": "2026-07-21 10:00"})
    for area, effective in zip(areas, ("", f"2026-{moved}"), strict=True):
        tipping.component("V9", area=area, circuit="K2", stream="C3", effective=effective)
    assert tipping.clocks("notice", TODAY) == {"V2": status}


def test_a_preview_shows_the_notice_that_another_components_move_leaves_late(tipping):
    tipping.put("outages", {"area": "A", "start": "2026-07-20 10:00", "end": "2026-07-21 10:00"})
    tipping.component("V9", circuit="K2", stream="C3")
    move = partial(tipping.component, "V9", area="B", circuit="K2", stream="C3", effective="2026-07-01")
    [change] = try_out(tipping.facility, move)[1].of("deadlines")
    assert [each.state.split()[-1] for each in (change.before, change.after)] == ["met", "late"]


def test_the_notice_is_owed_until_the_last_delayed_leak_ends(tipping):
    tipping.delay("V3", "2026-07-12")
    tipping.work(("V2", "2026-07-20"), ("V3", "2026-07-26"))
    tipping.read(("V2", "2026-07-20 15:00", 3))
    assert tipping.clocks("notice", TODAY) == {"V2": "late"}

    tipping.read(("V3", "2026-07-26 15:00", 3))
    assert tipping.clocks("notice", TODAY) == {"V2": "met"}


@pytest.mark.parametrize(("co2e_lb", "notices"), [(250, 1), (270, 0)])
def test_each_basis_is_weighed_with_no_analysis_on_file(site, co2e_lb, notices):
    # Unread valves lose 4.5e-3 × 24 / 0.45359237 × (28 + 14.05) = 10.01 lb of CO2e a day, for 26 days: 260 lb.
    site.valves("mixed")
    site.valves("methane", stream="CH4")
    site.read(("mixed", "2026-06-01", "ogi leak"), ("methane", "2026-06-01", "ogi leak"))
    site.put("shutdowns", {"circuit": "A1", "start": "2026-07-01", "voc_lb": 500, "co2e_lb": co2e_lb})
    site.delay("mixed", "2026-06-02")
    site.delay("methane", "2026-06-05")
    assert site.dues("notice", "mixed") == ["2026-06-20 23:59:59"] * notices
    assert Clock.objects.filter(name="notice").count() == notices


def test_a_dip_is_no_repair(db):
    site = case("dip")
    assert leaks(site, "V-101") == [("2025-03-03", "delayed", "no")]
    assert Leak.objects.get(component__tag="V-101", withdrawn=False).work.get().result == "failed"
    assert toc_kg(site, "V-101", "2025-05") == pytest.approx(2.29e-6 * 7000**0.746 * 744)

    site.work(("V-101", "2025-05-06"))
    assert leaks(site, "V-101") == [("2025-03-03", "repaired", "no"), ("2025-06-05", "open", "yes")]


def test_a_pass_with_no_repair_ends_a_leak_only_after_its_deadline(db):
    site = case("new-leak")
    site.read(("V1", "2026-07-17 23:59:59", 0))
    assert leaks(site, "V1") == [("2026-07-02", "open", "yes")]

    site.read(("V1", "2026-09-10 10:00", 0))
    assert leaks(site, "V1") == [("2026-07-02", "passed_without_repair", "yes"), ("2026-11-09", "open", "yes")]
    first = [row for row in site.listed("clocks") if row["leak"] == "1"]
    assert {(row["status"], row["outstanding"]) for row in first} == {("late", "no")}


def test_avo_rounds_bound_the_look_back_of_a_pump_that_gets_nothing_else(db):
    site = case("canned-pump")

    def look_back_kg():
        rows = site.listed("emissions", "--through", "2026-11", "--by", "basis")
        return next(float(row["toc_kg"]) for row in rows if row["basis"] == "look_back")

    # From 3 November 08:00 to 10 November 10:00 is 170 hours. A pump pegged at 100,000 ppm loses 0.16 kg/h.
    site.put("surveys", {"area": "A", "method": "avo", "time": "2026-11-09 08:00", "skipped": "P1"})
    assert look_back_kg() == pytest.approx(0.16 * 170 / 2)

    site.read(("P1", "2026-11-09 10:00", "avo ok"))
    assert look_back_kg() == pytest.approx(0.16 * 24 / 2)


def test_a_depressurized_delay_holds_only_during_an_outage(site):
    outages = {"in time": "2025-06-16 23:00", "too late": "2025-06-17 00:00"}
    site.valves(*outages, "never", "over")
    site.read(*((tag, "2025-06-01 10:00", 800) for tag in (*outages, "never", "over")))
    site.put("outages", *({"tag": tag, "start": start} for tag, start in outages.items()))
    site.put("outages", {"tag": "over", "start": "2025-05-30", "end": "2025-06-01 06:00"})
    for tag in (*outages, "never", "over"):
        site.delay(tag, "2025-06-01", "depressurized")

    assert site.clocks("repair") == {"in time": "excused", "too late": "late", "never": "late", "over": "late"}
    assert set(site.clocks("first_attempt").values()) == {"late"}
    assert {row["tag"] for row in site.listed("leaks", "--status", "delayed")} == set(outages)


def test_a_shutdown_delay_needs_a_shutdown(site):
    site.valves("undated", "dated")
    site.read(("undated", "2025-06-01", 800), ("dated", "2025-06-01", 800))
    site.delay("undated", "2025-06-02")
    site.delay("dated", "2025-06-02", next_shutdown="2027-06-01")
    assert site.clocks("shutdown_date") == {"undated": "late"}

    site.put("shutdowns", {"circuit": "A1", "start": "2027-06-01"})
    assert site.clocks("shutdown_date") == {}


def test_what_was_over_before_adoption_is_not_late(db):
    site = Site(adopted="2025-08-01")
    site.valves("over", "still open")
    site.read(("over", "2025-06-01", 800), ("still open", "2025-06-01", 800), ("over", "2025-07-31 12:00", 3))
    assert site.clocks("repair") == {"over": "excused", "still open": "late"}


def test_a_delay_stays_with_its_circuit_when_its_component_moves(tipping):
    tipping.put("shutdowns", {"circuit": "K2", "start": "2026-10-01", "voc_lb": 9000})
    tipping.valves("V1", circuit="K2", stream="C3", effective="2026-07-20")
    send(tipping, "readings", "tipping/later/worse.csv")
    assert tipping.dues("shutdown", "V1") == ["2027-02-01 23:59:59"]
    assert (tipping.dues("notice", "V1"), status_of_k1(tipping)) == (["2026-08-16 23:59:59"], "tipped")
