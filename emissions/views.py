"""The emissions pages, which lead from any total to its month, area, component and intervals."""

from collections.abc import Callable
from datetime import date

import pandas as pd
from django.core.paginator import Paginator
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode

from common.calendar import add_months, parse_month, today
from common.db.bulk import plain_rows
from common.listings.declaring import Query
from common.tables import Row
from common.units import KG_PER
from common.web.access import get_visible
from common.web.pages import workspace_page
from common.words import label
from components.models import Area, Component
from components.typed import FacilityRequest
from emissions import ledger, limits
from emissions.charts import monthly_chart, rolling_chart
from emissions.engine.plant import AMOUNTS
from emissions.ledger.entries import summed
from emissions.ledger.explaining import CHANGED_SINCE_CLOSE, explain_figure
from emissions.listings.figures import POLLUTANTS, UNIT

CHART_MONTHS = 24
PAGE_ROWS = 50
_NARROWED_BY = ("type", "stream", "basis")


class _Trail:
    """What a page of the drill-down was asked for, and links that carry its unit and filters along."""

    def __init__(self, request: FacilityRequest) -> None:
        self.facility = request.workspace
        self.query = Query(request.actor, request.workspace, request.GET.dict())
        self.unit = self.query.choice(UNIT, "lb")
        self.filters = {name: self.query.get(name) for name in _NARROWED_BY if self.query.get(name)}

    def url(self, page: str, month: date, *ids: int, **filters: str) -> str:
        kept = ({"unit": self.unit} if self.query.get("unit") else {}) | filters
        return reverse(page, args=[self.facility.code, month, *ids]) + (f"?{urlencode(kept)}" if kept else "")

    def narrowed(self, frame: pd.DataFrame) -> pd.DataFrame:
        for name, value in self.filters.items():
            frame = frame[frame[name] == value]
        return frame

    def amounts(self, row: Row | pd.Series) -> list[float]:
        return [row[name] / KG_PER[self.unit] for name in AMOUNTS]

    def lines(
        self, frame: pd.DataFrame, name: str, link: Callable[[Row], str], note: str = ""
    ) -> list[dict[str, object]]:
        """The rows of emissions/amounts.html."""
        return [
            {
                "name": label(row[name]) if name in ("type", "basis") else row[name],
                "note": row[note] if note else "",
                "url": link(row),
                "amounts": self.amounts(row),
            }
            for row in plain_rows(frame)
        ]

    def top_emitters(self, month: date) -> list[dict[str, object]]:
        def link(row: Row) -> str:
            return self.url("emissions-component", month, row["component_id"])

        return [
            {
                "title": f"Top {label} emitters in {month:%Y-%m}",
                "lines": self.lines(ledger.top_emitters(self.facility, month, f"{name}_kg"), "tag", link, "area"),
            }
            for name, label in limits.LIMITED.items()
        ]

    def context(self, month: date) -> dict[str, object]:
        is_closed = month < ledger.first_open_month(self.facility)
        return {
            "unit": self.unit,
            "units": ("lb", "ton", "kg"),
            "pollutants": POLLUTANTS.values(),
            "filters": self.filters,
            "month": month,
            "month_url": self.url("emissions-month", month),
            "state": "closed" if is_closed else "open",
            "running": add_months(month, 1) > today(self.facility.zone),
        }


def _largest_first(frame: pd.DataFrame, *keys: str) -> pd.DataFrame:
    return summed(frame, keys).sort_values(["voc_kg", "co2e_kg"], ascending=False, kind="stable")


def _month_asked(request: FacilityRequest, name: str) -> date:
    text = request.GET.get(name, "").strip()
    return parse_month(text) if text else limits.latest_month(request.workspace)


@workspace_page()
def overview(request: FacilityRequest) -> HttpResponseBase:
    trail, facility, through = _Trail(request), request.workspace, _month_asked(request, "through")
    with ledger.consistent():
        figures, history = ledger.monthly(facility, through).tail(CHART_MONTHS), limits.history(facility, through)
        top = trail.top_emitters(through)
    links = [trail.url("emissions-month", month) for month in figures["month"]]
    window = figures.assign(url=links, name=[f"{m:%Y-%m}" for m in figures["month"]]).tail(ledger.ROLLING_MONTHS)
    context = {
        "comparisons": history[-len(limits.LIMITED) :],
        "charts": [
            *(monthly_chart(figures, name, trail.unit, links) for name in limits.LIMITED),
            *(rolling_chart([c for c in history if c.pollutant == name][-CHART_MONTHS:]) for name in limits.LIMITED),
        ],
        "lines": trail.lines(window[::-1], "name", lambda row: row["url"], "state"),
        "total": trail.amounts(window[list(AMOUNTS)].sum()),
        "top": top,
    }
    return render(request, "emissions/overview.html", trail.context(through) | context)


@workspace_page()
def month_page(request: FacilityRequest, month: date) -> HttpResponseBase:
    trail, facility = _Trail(request), request.workspace
    with ledger.consistent():
        totals = trail.narrowed(ledger.totals(facility, month, month))
        top = [] if trail.filters else trail.top_emitters(month)

    def split(name: str) -> dict[str, object]:
        def link(row: Row) -> str:
            if name == "area":
                return trail.url("emissions-area", month, row["area_id"], **trail.filters)
            return trail.url("emissions-month", month, **trail.filters | {name: row[name]})

        keys = ("area", "area_id") if name == "area" else (name,)
        return {"name": name, "title": f"By {name}", "lines": trail.lines(_largest_first(totals, *keys), name, link)}

    context = {
        "splits": [split(name) for name in ("area", *_NARROWED_BY) if name not in trail.filters],
        "total": trail.amounts(totals[list(AMOUNTS)].sum()),
        "origins": sorted(set(totals.loc[totals["basis"] == "adjustment", "origin"])),
        "top": top,
        "earlier": trail.url("emissions-month", add_months(month, -1)) if month > ledger.first_month(facility) else "",
        "later": trail.url("emissions-month", add_months(month, 1)),
    }
    return render(request, "emissions/month.html", trail.context(month) | context)


@workspace_page()
def area_page(request: FacilityRequest, month: date, pk: int) -> HttpResponseBase:
    trail = _Trail(request)
    area = get_visible(Area, request.actor, request.workspace, pk=pk)
    detail = trail.narrowed(ledger.by_component(request.workspace, month, month, area_id=area.pk))
    ranked = _largest_first(detail, "tag", "component_id", "type")
    page = Paginator(range(len(ranked)), PAGE_ROWS).get_page(trail.query.get("page"))
    shown = ranked.iloc[list(page.object_list)]
    lines = trail.lines(shown, "tag", lambda row: trail.url("emissions-component", month, row["component_id"]), "type")
    context = {"area": area, "page": page, "lines": lines, "total": trail.amounts(detail[list(AMOUNTS)].sum())}
    return render(request, "emissions/area.html", trail.context(month) | context)


@workspace_page()
def component_page(request: FacilityRequest, month: date, pk: int) -> HttpResponseBase:
    trail = _Trail(request)
    component = get_visible(Component, request.actor, request.workspace, pk=pk)
    lines = explain_figure(component, month)
    rows = plain_rows(lines)
    for row in rows:
        row["amounts"] = trail.amounts(row)
        row["origin_url"] = trail.url("emissions-component", row["origin"], pk) if row["origin"] else ""
    context = {
        "component": component,
        "area_url": trail.url("emissions-area", month, component.area_id),
        "rows": rows,
        "total": trail.amounts(lines[list(AMOUNTS)].sum()),
        "changed": any(row["status"] == CHANGED_SINCE_CLOSE for row in rows),
    }
    return render(request, "emissions/component.html", trail.context(month) | context)


@workspace_page()
def limits_page(request: FacilityRequest) -> HttpResponseBase:
    month = _month_asked(request, "month")
    history = limits.history(request.workspace, month, project=True)
    panels = [
        {
            "comparison": last,
            "chart": rolling_chart([c for c in history if c.pollutant == last.pollutant][-CHART_MONTHS:]),
        }
        for last in history[-len(limits.LIMITED) :]
    ]
    context = {"month": month, "panels": panels, "warning_percent": limits.WARNING_PERCENT}
    return render(request, "emissions/limits.html", context)
