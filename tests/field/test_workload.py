"""Counting a plant's stops from the schedule gives what naming every component does."""

from datetime import date

import pytest

from audit.field import workload
from audit.field.planning import Week, plan_week
from common.actors import COMMAND_LINE
from tests.field.conftest import add_readings
from tests.paging import assert_pages_are_the_whole

pytestmark = pytest.mark.usefixtures("unaudited")

COMPONENTS = """tag,area,type,service,stream,monitoring,access,justification,effective
Quarterly1,A10,valve,gas,MIX,m21,normal,,
Quarterly2,A10,valve,gas,MIX,m21,normal,,
Quarterly3,A9,valve,gas,MIX,m21,normal,,
Yearly1,A10,valve,gas,MIX,awp,normal,,
Yearly2,A9,valve,gas,MIX,awp,normal,,
Assigned,A9,valve,gas,MIX,m21,normal,,
Read,A9,valve,gas,MIX,m21,normal,,
Repaired,A9,valve,gas,MIX,awp,normal,,
High,A10,valve,gas,MIX,awp,dtm,On a rack,
Switched,A10,valve,gas,MIX,awp,normal,,
Switched,A10,valve,gas,MIX,m21,normal,,2025-03-01
Moved,A10,valve,gas,MIX,m21,normal,,
Moved,B,valve,gas,MIX,m21,normal,,2025-04-10
"""


@pytest.fixture
def mixed(plant, clock, monkeypatch):
    """On 14 April, Switched owes both the year that it began under a camera, and the second quarter."""
    clock.move_to("2025-04-14 16:00Z")
    monkeypatch.setattr(workload, "FEWEST_COUNTED", 0)
    plant.add("components", COMPONENTS)
    add_readings(plant, ["Read"], "2025-04-02 09:00")
    add_readings(plant, ["Repaired"], "2025-04-10 09:00", ppm=20000)
    plant.add("repairs", "tag,time\nRepaired,2025-04-11 09:00")
    return plant


def totals(week):
    return week.stops.groupby(["area", "deadline", "purpose", "assigned"])["count"].sum().to_dict()


def test_a_week_counts_each_component_once(mixed):
    mixed.add("crew", "technician,stops_per_day\nT1,1")
    plan_week(COMMAND_LINE, mixed.facility, date(2025, 4, 14), {"T1": 2})
    for monday in (date(2025, 4, 14), date(2025, 7, 7)):
        counted, named = Week(mixed.facility, monday), Week(mixed.facility, monday, names_all=True)
        assert set(counted.workload.counted["obligation"]) == {"m21_annual", "m21_quarterly"}
        assert named.workload.counted.empty
        assert totals(counted) == totals(named)
    # All but Read.
    assert Week.of(mixed.facility).stops["count"].sum() == 10


def test_a_page_of_the_route_is_that_part_of_the_whole(mixed):
    assert_pages_are_the_whole(mixed.facility, "route", size=4, row_for="stop")
    assert_pages_are_the_whole(mixed.facility, "route", size=6, row_for="stop", as_of="2025-04-05")


def test_a_page_of_the_walking_order_is_that_part_of_the_whole(mixed):
    assert_pages_are_the_whole(mixed.facility, "walking-order")
    assert_pages_are_the_whole(mixed.facility, "walking-order", as_of="2025-04-05")
