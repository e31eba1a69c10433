"""Components that move, and settings that change from a date."""

from datetime import date

import numpy as np
import pytest
import time_machine

from audit.deviations import all_deviations
from audit.field.work import due_work
from common.actors import COMMAND_LINE
from common.errors import Refused
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from emissions import limits
from monitoring.assurance.analyzers import calibrated, shift_checks
from monitoring.assurance.limits import limits_of
from tests.audit.owed import outstanding, unmet, valves
from tests.audit.test_verdicts import case, later, settings_row
from tests.confirming import confirm
from tests.reporting.reading import render, rows, workbook

SEPTEMBER = date(2026, 9, 1)
MOVE = "tag,area,circuit,type,service,effective\n"
# The average factor of a gas valve, less its 97% credit.
VALVE_KG_H = 4.5e-3 * 0.03


@pytest.fixture(autouse=True)
def _on_christmas_eve(db):
    with time_machine.travel("2026-12-24 17:00Z"):
        yield


def missed(plant):
    return {row for row in outstanding(plant.facility, "2026-12-24") if row[4] == "missed"}


def places(plant, as_of):
    return {row["tag"]: (row["area"], row["circuit"]) for row in listing(plant, "components", as_of=as_of)}


def listing(plant, name, **values):
    return list(Selected(LISTINGS[name], Query(COMMAND_LINE, plant.facility, values)))


def test_splitting_an_area_invents_no_miss_and_a_back_dated_designation_is_a_correction():
    plant = case("moved", SEPTEMBER)
    before = missed(plant)
    outcome = later(plant, "moved", "components", "split.csv")
    assert missed(plant) == before
    assert outcome.warnings == ["Row 2: this creates a new area: B. Check the spelling."]
    assert (places(plant, "2026-11-30")["V2"], places(plant, "2026-12-01")["V2"]) == (("A", None), ("B", None))
    assert {row["area"]: row["components"] for row in listing(plant, "areas", as_of="2026-11-30")} == {"A": 3, "B": 0}

    later(plant, "moved", "components", "utm.csv")
    [withdrawn] = [
        one for one in all_deviations(plant.facility) if one.status == "withdrawn" and one.kind == "monitoring"
    ]
    assert (withdrawn.requirement, withdrawn.date) == ("ogi", date(2026, 8, 31))
    notice = workbook(render(plant.facility, "annual", "xlsx", period="2026"))
    assert "utm.csv" in str(rows(notice["Corrections"]))


def test_a_new_frequency_and_gwp_leave_the_past_alone():
    plant = case("settings", SEPTEMBER)
    before = missed(plant), plant.listed("emissions", "--through", "2026-12")
    for name in ("s2.csv", "s3.csv"):
        with pytest.raises(Refused) as refusal:
            later(plant, "settings", "facilities", name)
        assert "give `effective`" in refusal.value.problems[0].message
        later(plant, "settings", "facilities", name, constants={"effective": "2026-12-01"})
    plant.facility.refresh_from_db()
    months = plant.listed("emissions", "--through", "2026-12")
    assert (missed(plant), months[:-1]) == (before[0], before[1][:-1])
    assert float(months[-1]["co2e_kg"]) == pytest.approx(25 * VALVE_KG_H * 31 * 24)
    assert unmet(plant, "ogi", "2027-02-01")[:2] == ["V1 2027-01-01 2027-01-31 missed", "V1 2027-02-01 2027-02-28 due"]


@pytest.mark.usefixtures("unaudited")
class TestOnASmallPlant:
    def test_the_old_frequency_runs_until_the_first_period_of_the_new(self, plant):
        valves(plant, "V1")
        plant.add("facilities", settings_row(plant, ogi_frequency="monthly", effective="2025-01-20"))
        plant.add("facilities", settings_row(plant, ogi_frequency="semiquarterly", effective="2025-04-10"))
        plant.facility.refresh_from_db()
        periods = [line.split()[1:3] for line in unmet(plant, "ogi", "2025-07-01")]
        assert [f"{first[5:]} {last[5:]}" for first, last in periods] == [
            "01-01 02-28", "03-01 03-31", "04-01 04-30", "05-01 05-31", "06-01 06-30", "07-01 09-30",
        ]  # fmt: skip

    def test_a_gwp_changes_within_a_month_and_a_limit_from_its_month(self, plant):
        valves(plant, "V1", stream="CH4")
        plant.add("facilities", settings_row(plant, gwp_methane=84, voc_limit_tpy=5, effective="2025-02-11"))
        february = plant.listed("emissions", "--through", "2025-02")[-1]
        assert float(february["co2e_kg"]) == pytest.approx(VALVE_KG_H * 24 * (10 * 28 + 18 * 84))
        assert [each.limit_ton for each in limits.history(plant.facility, date(2025, 2, 1))[::2]] == [None, 5]

    def test_a_shift_holds_for_the_calibrations_from_its_date(self, plant):
        plant.add("facilities", settings_row(plant, shift_hours=24, effective="2025-03-01"))
        plant.facility.refresh_from_db()
        valves(plant, "V1")
        runs = (
            f"FID,{day} 06:00,calibration,{ppm},{ppm}"
            for day in ("2025-02-10", "2025-03-10")
            for ppm in (0, 500, 10000)
        )
        plant.add("calibrations", "\n".join(["instrument,time,kind,gas_ppm,response_ppm", *runs]))
        plant.add("readings", "tag,time,ppm,instrument\nV1,2025-02-10 22:00,3,FID\nV1,2025-03-10 22:00,3,FID")

        times = np.array([r.time.timestamp() for r in plant.facility.readings.order_by("time")], dtype=np.int64)
        analyzer = np.full(2, plant.facility.readings.first().instrument_id)
        checks = shift_checks(plant.facility, None, None)
        held = calibrated(plant.facility, limits_of(plant.facility), checks, analyzer, times, np.zeros(2, dtype=bool))
        assert held.tolist() == [False, True]

    def test_an_outage_and_a_survey_reach_a_component_only_while_it_is_there(self, plant):
        valves(plant, "V1", stream="CH4", circuit="K1")
        plant.add("components", MOVE + "V1,B,K2,valve,gas,2025-01-21")
        plant.add("outages", "area,circuit,start,end\nA,,2025-01-19,2025-01-25\n,K2,2025-01-10,2025-01-22")
        by_area = plant.listed("emissions", "--through", "2025-01", "--by", "area")
        # In A for 20 days, down for the last 2. In B for 11, down for the first.
        expected = {"A": VALVE_KG_H * 24 * 18, "B": VALVE_KG_H * 24 * 10}
        assert {row["area"]: float(row["ch4_kg"]) for row in by_area} == pytest.approx(expected)

        plant.add("surveys", "area,method,time,instrument\nB,ogi,2025-01-05,CAM\nA,ogi,2025-02-05,CAM")
        assert unmet(plant, "ogi", "2025-02-28") == ["V1 2025-01-01 2025-02-28 due"]
        plant.add("surveys", "area,method,time,instrument\nB,ogi,2025-02-06,CAM")
        assert unmet(plant, "ogi", "2025-02-28") == []

    def test_a_delay_stays_with_the_circuit_in_which_it_began(self, plant):
        valves(plant, "V1", circuit="K1")
        plant.add("readings", "tag,time,ppm\nV1,2025-03-03,900")
        plant.add("components", MOVE + "V1,B,K2,valve,gas,2025-04-01")
        plant.add("shutdowns", "circuit,start,end\nK1,2025-05-01,2025-05-03\nK2,2027-05-01,2027-05-03")
        plant.add("delays", "tag,start,reason,approved_by\nV1,2025-03-05,shutdown,Coordinator")
        assert [(row["circuit"], row["next_shutdown"]) for row in plant.listed("delays")] == [("K1", "2025-05-01")]
        areas = [plant.listed("leaks", "--as-of", day)[0]["area"] for day in ("2025-03-31", "2025-04-01")]
        assert areas == ["A", "B"]
        for day, circuit, count in (("2025-03-31", "k1", 1), ("2025-03-31", "K2", 0), ("2025-04-01", "K2", 1)):
            query = Query(COMMAND_LINE, plant.facility, {"as_of": day, "circuit": circuit})
            assert Selected(LISTINGS["leaks"], query).count() == count

    def test_a_route_goes_to_where_the_component_is_now(self, plant):
        valves(plant, "V1", monitoring="m21")
        plant.add("components", MOVE + "V1,B,,valve,gas,2026-11-15")
        area_ids = dict(plant.facility.area_set.values_list("name", "pk"))
        assert {name: len(due_work(plant.facility, None, [pk])) for name, pk in area_ids.items()} == {"A": 0, "B": 1}

    def test_undated_rows_mean_what_they_always_did(self, plant):
        header = "tag,area,circuit,type,service,stream,access,effective\n"
        plant.add("components", header + "V1,A,K1,valve,gas,MIX,,\nV1,A,,valve,gas,MIX,dtm,2025-06-01")
        assert places(plant, "2025-07-01") == {"V1": ("A", "K1")}
        plant.add("components", "tag,area,type,service\nV1,B,valve,gas", correct="It was always there")
        assert places(plant, "2025-01-01") == places(plant, "2025-07-01") == {"V1": ("B", "K1")}
        warnings = plant.add("components", "tag,area,circuit,type,service\nV1,B,K2,valve,gas").warnings
        assert any("the circuit changes for the past as well" in warning for warning in warnings)

        plant.add("components", MOVE + "V1,C,,valve,gas,2025-09-01")
        assert plant.add("components", "tag,area,circuit,type,service\nV1,C,,valve,gas").skipped == 1
        assert (places(plant, "2025-07-01"), places(plant, "2025-09-01")) == ({"V1": ("B", "K2")}, {"V1": ("C", None)})
        assert "there again" in plant.add("components", MOVE + "V1,C,,valve,gas,2025-03-01").warnings[0]

    def test_the_settings_page_dates_only_what_was_changed(self, plant, signed_in):
        client, page = signed_in(plant.facility), "/facilities/T/settings/"
        shown = client.get(page).context["form"].initial
        confirm(client, page, shown | {"voc_limit_tpy": "9", "effective": "2026-01-01"})
        confirm(client, page, shown | {"voc_limit_tpy": "8", "correct": "Misread the permit"})
        plant.facility.refresh_from_db()
        assert plant.facility.setting_changes == {"voc_limit_tpy": {"2026-01-01": 8}}
        assert "Settings over time" in client.get(page).text

    def test_an_obstruction_excuses_nothing_and_is_offered_as_the_cause(self, plant, signed_in):
        valves(plant, "V1", "V2", "V3", monitoring="m21")
        plant.add("readings", "tag,time,ppm\nV3,2025-02-01,3")
        plant.add(
            "obstructions", "tag,start,end,reason\nV1,2025-01-10,2025-04-01,Ice\nV3,2025-03-01,2025-03-09,Scaffold"
        )
        first, second = [one for one in all_deviations(plant.facility) if one.requirement == "m21_quarterly"][:2]
        client = signed_in(plant.facility)
        offered = [
            client.get(f"/facilities/T/deviations/{d.key}/").context["form"]["cause"].value() for d in (first, second)
        ]
        assert first.count == 2
        assert offered == ["V1 could not be reached: Ice.\nNo cause is on record for the other 1.", ""]
