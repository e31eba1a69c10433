"""Counting a period's work by whether its instruments had passed their checks."""

import pytest

from common.actors import COMMAND_LINE
from common.calendar import Period, day_end
from reporting import instrument_work
from tests.monitoring.checks import calibration, precision, put, reading

pytestmark = pytest.mark.usefixtures("unaudited")


def test_the_counts_are_the_same_at_once_and_month_by_month(plant, monkeypatch):
    plant.component()
    put(plant, "calibrations", *precision(), *calibration("2025-02-03 07:00"))
    plant.add("repairs", "tag,time,action\nV1,2025-02-04 08:00,Tightened")
    # Only the first has a calibration in its shift. The second verifies the repair, and the last is of another quarter.
    ppm = {"2025-02-03 09:00": 900, "2025-02-04 09:00": 5, "2025-03-31 23:59": 5, "2025-04-01 00:00": 5}
    put(plant, "readings", *(reading(time, value) for time, value in ppm.items()))
    period = Period.parse("2025Q1")
    for most in (3, 2):
        monkeypatch.setattr(instrument_work, "MOST_AT_ONCE", most)
        rows = instrument_work.count_work(
            COMMAND_LINE, plant.facility, period, day_end(period.last, plant.facility.zone)
        )
        counts = {row["work"]: (row["done"], row["unverified"]) for row in rows if row["done"]}
        assert counts == {"Method 21 readings": (3, 2), "Repairs": (1, 1)}
