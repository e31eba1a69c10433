"""Missed deadlines are read by the column, and must say what each deadline says of itself."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from django.utils import timezone

from audit.deviations import all_deviations, review_deviations
from audit.deviations.listing import find_deviations
from audit.schedule.days import wall_clock
from common.actors import COMMAND_LINE
from repairs.status import late_clocks


@pytest.mark.parametrize("name", ["America/New_York", "Australia/Lord_Howe", "Asia/Kolkata"])
def test_the_wall_clock_follows_each_change_of_the_clocks(name):
    zone, first = ZoneInfo(name), int(datetime(2025, 1, 1, tzinfo=UTC).timestamp())
    times = np.arange(first, first + 365 * 86_400, 1799)
    shown = [datetime.fromtimestamp(time, zone).replace(tzinfo=UTC).timestamp() for time in times.tolist()]
    assert wall_clock(times, zone).tolist() == shown


def test_a_few_deviations_are_found_as_the_whole_list_has_them(plant):
    plant.component(stream="PROPANE")
    plant.add(
        "readings",
        """
        tag,time,ppm,instrument,location
        V1,2025-03-01 10:00,600,FID,
        ,2025-03-02 23:30,900,FID,Under the rack
        """,
    )
    plant.add("repairs", "tag,time,action\nV1,2025-03-12 09:15,Tightened")
    facility = plant.facility
    review_deviations(COMMAND_LINE, facility, ["leak.1.first_attempt.1"], "No crew")

    every = all_deviations(facility)
    late = [one for one in every if one.kind == "repair"]
    assert {one.description for one in late} == {clock.describe() for clock in late_clocks(facility, timezone.now())}
    assert {one.subject for one in late} == {"V1", "leak 2"}
    [confirmed] = (one for one in every if one.status == "confirmed")
    assert (confirmed.cause, str(confirmed.until)) == ("No crew", "2025-03-12")
    assert "It was done on 2025-03-12 09:15." in confirmed.description

    for chosen in (late[:1], [every[0], late[-1], every[-1]]):
        keys = [one.key for one in chosen]
        assert find_deviations(facility, [*keys, "leak.x", "leak.9.repair.1"]) == [o for o in every if o.key in keys]
