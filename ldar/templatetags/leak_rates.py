"""What the page of leak rates shows around its table."""

from dataclasses import dataclass

from django import template

from common.calendar import Period
from common.charts import Chart, Series
from common.db.bulk import plain_rows
from common.listings.declaring import LISTINGS
from common.listings.excerpts import Excerpt, excerpt, listing_url
from common.tables import Field, Row
from common.words import label
from components.rules.parameters import chosen_program
from components.typed import FacilityQuery
from repairs.listings.rates import TYPE, chosen_period
from repairs.rates.splitting import NO_COMPONENTS, RATE_FIELDS, kept_counts, rates_by, trend_quarters, whole_rate

register = template.Library()

_LOSS_COLUMNS = ("leak", "tag", "voc_lb_per_day", "co2e_lb_per_day", "type", "area", "found", "status")


@dataclass(frozen=True)
class Card:
    """`width` is in twelfths of a wide page."""

    part: Excerpt
    heading: str
    help: str
    empty: str
    width: int


@dataclass(frozen=True)
class Overview:
    period: Period
    subject: str
    total: Row
    trend: Chart | None
    quarters: list[Row]
    cards: list[Card]
    quarter_fields = (Field("title", "Quarter"), *RATE_FIELDS[:3])


def _card(query: FacilityQuery, name: str, when: str, width: int, filters: dict[str, str], *columns: str) -> Card:
    listing = LISTINGS[name]
    part = excerpt(query, name, columns, most=10, **filters)
    return Card(part, f"{listing.title}, {when}", listing.help, listing.empty, width)


def _quarters(query: FacilityQuery, period: Period, narrowed: dict[str, str]) -> list[Row]:
    facility = query.workspace
    quarters = trend_quarters(facility, period)
    counts = kept_counts(facility, period, narrowed.get("program", ""), quarters)
    rates = {row["quarter"]: row for row in plain_rows(rates_by(facility, counts, "quarter", narrowed.get("type", "")))}
    return [
        dict(rates.get(quarter.label, NO_COMPONENTS))
        | {"title": quarter.title, "url": listing_url(facility.code, "leak-rates", period=quarter.label, **narrowed)}
        for quarter in quarters
    ]


def _trend(quarters: list[Row], subject: str) -> Chart | None:
    percents = [row["percent"] for row in quarters]
    if all(percent is None for percent in percents):
        return None
    bars = Series(subject, percents, "bar", links=[row["url"] for row in quarters])
    return Chart("Leak rate by quarter", "% of those monitored", [bars], [row["title"] for row in quarters])


@register.simple_tag
def leak_overview(query: FacilityQuery) -> Overview:
    facility, period = query.workspace, chosen_period(query)
    program, of_type = chosen_program(query) or "", query.choice(TYPE)
    narrowed = {name: value for name, value in (("program", program), ("type", of_type)) if value}
    total = whole_rate(facility, kept_counts(facility, period, program, [period]), of_type)
    subject = f"Type: {label(of_type)}" if of_type else "All types"
    quarters = _quarters(query, period, narrowed)
    dated = narrowed | {"period": period.label}
    cards = [
        _card(query, "repair-times", period.title, 7, dated),
        _card(query, "delay-ages", "today", 5, narrowed),
        _card(query, "leak-losses", "today", 12, narrowed, *_LOSS_COLUMNS),
        _card(query, "repeat-leakers", f"to {period.title}", 12, dated),
    ]
    return Overview(period, subject, total, _trend(quarters, subject), quarters, cards)
