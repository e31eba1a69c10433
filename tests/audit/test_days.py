"""Calendar arithmetic, against pandas."""

import numpy as np
import pandas as pd
import pytest

from audit.schedule.days import as_date, day_number, months_later
from common.calendar import months_after


@pytest.mark.parametrize("months", [-1, 1, 3, 12])
def test_a_later_month_keeps_the_day_or_ends_on_its_last(months):
    days = pd.date_range("2023-01-01", "2024-12-31")
    expected = list((days + pd.DateOffset(months=months)).date)
    assert [months_after(day, months) for day in days.date] == expected
    later = months_later(np.array([day_number(day) for day in days.date]), months)
    assert [as_date(day) for day in later.tolist()] == expected
