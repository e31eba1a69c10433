"""Leak rates by type, area, process unit or quarter. The command, the API, the page and the reports all read these."""

from collections.abc import Sequence

import pandas as pd

from common.calendar import Period, add_months, months_between, today
from common.db.bulk import plain_rows
from common.db.caching import until_next_write
from common.tables import Field, Row
from components.models import Area, Facility
from components.vocabulary import TYPES
from repairs.rates.counting import COUNTS, NO_TAG, NO_UNIT, WHOLE_PLANT, count_components

SPLITS = ("type", "area", "process_unit", "quarter", "facility")
TREND_QUARTERS = 8
UNTAGGED, OUTSIDE_UNITS = "no tag", "no process unit"
NO_COMPONENTS: Row = {**dict.fromkeys(COUNTS, 0), "percent": None}
RATE_RULE = (
    "Components with a new leak, of those monitored by Method 21, OGI or soap test, each counted once. A leak found "
    "by AVO counts in both. Readings of a leak from an earlier period count in neither."
)
RATE_FIELDS = (
    Field("monitored", kind="number", decimals=0),
    Field("leaking", "Found leaking", "number", decimals=0),
    Field("percent", "Leak rate (%)", "number", decimals=2),
    Field("in_service", "In service", "number", decimals=0),
    Field("already_leaking", "Left out: already leaking", "number", decimals=0, rare=True),
    Field("unlisted_leaks", "Left out: leaks on no listed component", "number", decimals=0, rare=True),
)


def quarters_of(facility: Facility, period: Period) -> list[Period]:
    """Those that overlap the period and have begun."""
    first = Period.quarter_of(period.first).first
    return [Period.of(month, 3) for month in months_between(first, min(period.last, today(facility.zone)))[::3]]


def trend_quarters(facility: Facility, period: Period) -> list[Period]:
    """The period's last quarter that has begun, and those before it since the facility's start."""
    last = Period.quarter_of(min(period.last, today(facility.zone)))
    quarters = [Period.of(add_months(last.first, -3 * back), 3) for back in reversed(range(TREND_QUARTERS))]
    return [quarter for quarter in quarters if quarter.last >= min(facility.start, facility.monitoring_start)]


def _key(facility: Facility, counts: pd.DataFrame, by: str) -> pd.Series | str:
    if by == "type":
        # Categories keep the types in their usual order.
        names = dict(enumerate(TYPES)) | {NO_TAG: UNTAGGED}
        return counts["type"].map(names).astype(pd.CategoricalDtype(list(names.values())))
    if by == "area":
        names = dict(Area.objects.filter(facility=facility).values_list("pk", "name"))
        return counts["area_id"].map(names | {NO_TAG: UNTAGGED})
    if by == "process_unit":
        return counts["process_unit"].replace(NO_UNIT, OUTSIDE_UNITS)
    return counts["period"] if by == "quarter" else facility.code


def kept_counts(facility: Facility, period: Period, program: str, wanted: Sequence[Period]) -> pd.DataFrame:
    """`count_components` for the `wanted` among a period, its quarters and its trend.

    The period's page shows them all, and reading the inventory costs most, so they are counted together.
    """
    periods = [period, *quarters_of(facility, period), *trend_quarters(facility, period)]
    name = "/".join(["leak-rates", program, *sorted({each.label for each in periods})])
    counts = until_next_write(facility, name, lambda: count_components(facility, periods, program))
    return counts[counts["period"].isin([each.label for each in wanted])]


def rates_by(facility: Facility, counts: pd.DataFrame, by: str, of_type: str = "") -> pd.DataFrame:
    """`period`, the key `by`, COUNTS and `percent`, which is missing where nothing was monitored."""
    counts = counts[(counts["process_unit"] == WHOLE_PLANT) != (by == "process_unit")]
    if of_type:
        counts = counts[counts["type"] == TYPES.index(of_type)]
    counts = counts.assign(**{by: _key(facility, counts, by)})
    sums = counts.groupby(["period", by], observed=True, as_index=False)[list(COUNTS)].sum()
    percent = 100 * sums["leaking"] / sums["monitored"].where(sums["monitored"] > 0)
    return sums.astype({by: "str"}).assign(percent=percent)


def whole_rate(facility: Facility, counts: pd.DataFrame, of_type: str = "") -> Row:
    """The one row of a single period's counts."""
    return next(iter(plain_rows(rates_by(facility, counts, "facility", of_type))), NO_COMPONENTS)
