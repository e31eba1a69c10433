"""The emissions charts, which the pages and the reports share."""

from collections.abc import Sequence

import pandas as pd

from common.charts import Chart, Series
from common.units import KG_PER
from emissions.limits import LIMITED, Comparison

# Beside sources that are much larger, the fugitives' line would lie on the axis and read as zero.
_LEAST_VISIBLE_SHARE = 0.05


def monthly_chart(figures: pd.DataFrame, pollutant: str, unit: str, links: Sequence[str] = ()) -> Chart:
    """`figures` are rows of `ledger.monthly`, and `links` has an address for each."""
    label, amounts = LIMITED[pollutant], (figures[f"{pollutant}_kg"] / KG_PER[unit]).tolist()
    labels = [f"{month:%Y-%m}" for month in figures["month"]]
    return Chart(f"Monthly {label}", f"{label} ({unit})", [Series(label, amounts, "bar", links=links)], labels)


def rolling_chart(comparisons: Sequence[Comparison]) -> Chart:
    """One pollutant's rolling totals and its limit, with the last month's projection if it has one."""
    last = comparisons[-1]
    months = [comparison.month for comparison in comparisons] + [month for month, _ in last.projection]
    blank: list[float | None] = [None] * len(last.projection)
    fugitive = [comparison.fugitive_ton for comparison in comparisons]
    total = [comparison.total_ton for comparison in comparisons]
    series = []
    if max(fugitive) >= _LEAST_VISIBLE_SHARE * max(total):
        series.append(Series("Fugitive", [*fugitive, *blank]))
    if any(comparison.other_ton for comparison in comparisons):
        series.append(Series("All sources", [*total, *blank]))
    if last.projection:
        before: list[float | None] = [None] * (len(comparisons) - 1)
        series.append(Series("Projected", [*before, last.total_ton, *(ton for _, ton in last.projection)], "dashed"))
    if last.limit_ton:
        series.append(Series("Limit", [last.limit_ton] * len(months), "dashed"))
    labels = [f"{month:%Y-%m}" for month in months]
    return Chart(f"Rolling 12-month {last.label}", f"{last.label} (ton)", series, labels)
