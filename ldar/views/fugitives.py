"""The fugitive emissions on the home page, each pollutant at its own scale."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.urls import reverse

from common.charts import Chart, Series
from common.units import KG_PER, KG_PER_TON
from components.models import Facility
from emissions import ledger, limits


@dataclass(frozen=True)
class Fugitives:
    """One pollutant. `latest` is the twelve months to the last that has ended, and `chart` has each of them."""

    latest: limits.Comparison
    first_month: date
    chart: Chart

    @property
    def fugitive_kg(self) -> float:
        return self.latest.fugitive_ton * KG_PER_TON

    @property
    def unit(self) -> str:
        return _unit(self.latest)


def _unit(latest: limits.Comparison) -> str:
    return "lb" if latest.fugitive_ton < 1 else "ton"


def _chart(facility: Facility, months: Sequence[limits.Comparison]) -> Chart:
    label, unit = months[-1].label, _unit(months[-1])
    per_ton = KG_PER_TON / KG_PER[unit]
    amounts = [None if each.month_ton is None else each.month_ton * per_ton for each in months]
    links = [reverse("emissions-month", args=[facility.code, each.month]) for each in months]
    series = Series(f"Fugitive {label}", amounts, "bar", links=links)
    axis = f"{'tons' if unit == 'ton' else unit} a month"
    return Chart(f"Fugitive {label} by month", axis, [series], [f"{each.month:%b}" for each in months])


def fugitives(facility: Facility) -> list[Fugitives]:
    history = limits.history(facility, limits.latest_month(facility), project=True)
    found = []
    for pollutant in limits.LIMITED:
        months = [each for each in history if each.pollutant == pollutant][-ledger.ROLLING_MONTHS :]
        found.append(Fugitives(months[-1], months[0].month, _chart(facility, months)))
    return found
