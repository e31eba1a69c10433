"""The figures of record, by month, by any split, and by component."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import pandas as pd

from common.calendar import add_months, months_between, today
from common.errors import Refused
from common.units import KG_PER
from components.models import Component, Facility
from components.places import earlier_places
from emissions.engine.plant import AMOUNTS
from emissions.ledger.adjusting import pending_adjustments
from emissions.ledger.entries import DETAIL_KEYS, KEYS, fresh, month_date, month_number, readable, stack, summed
from emissions.ledger.frozen import (
    adjusting_months,
    closed_detail,
    closed_months,
    closed_totals,
    first_month,
    first_open_month,
)
from emissions.ledger.stored import by_area, consistent, kept_for

ROLLING_MONTHS = 12
SPLITS = ("component", "area", "type", "stream", "basis")
TOP_EMITTERS = 25
_MOST_YEARS_AHEAD = 10
_HOMED_KEYS = ("home_id", *KEYS)
_BOOKED_KEYS = ("month", "origin")


def split_column(by: str) -> str:
    return "tag" if by == "component" else by


@contextmanager
def _reading(facility: Facility, through: date) -> Iterator[Facility]:
    """Yields the facility as it is in the snapshot: the caller's copy may be from before the last write."""
    with consistent():
        facility = Facility.objects.get(pk=facility.pk)
        if through < (first := first_month(facility)):
            raise Refused(f"{facility.code} starts in {first:%Y-%m}, after {through:%Y-%m}.")
        if through.year > max(today(facility.zone), first).year + _MOST_YEARS_AHEAD:
            raise Refused(f"{through:%Y-%m} is more than {_MOST_YEARS_AHEAD} years ahead.")
        yield facility


def _open_span(facility: Facility, through: date = date.min) -> tuple[date, date]:
    return first_open_month(facility), max(through, add_months(today(facility.zone), ROLLING_MONTHS))


def _open_totals(facility: Facility, through: date, *, settled: bool = False) -> pd.DataFrame:
    """The open months and the pending adjustments by _HOMED_KEYS, with a year to come for the projection."""
    first, horizon = _open_span(facility, through)

    def work(members: pd.DataFrame) -> pd.DataFrame:
        chosen, homes = members["component_id"].tolist(), members.set_index("component_id")["home_id"]
        # What a component emitted in another area is kept with its last one, so it has to be known by component.
        moved = set(earlier_places(facility).values_list("component", flat=True)).intersection(chosen)
        entries = fresh(facility, first, horizon, [pk for pk in chosen if pk not in moved], detail=False)
        known = [fresh(facility, first, horizon, sorted(moved), detail=True)] if moved else []
        known.append(pending_adjustments(facility, [] if settled else chosen))
        homed = (summed(part.assign(home_id=part["component_id"].map(homes)), _HOMED_KEYS) for part in known)
        return stack([entries.assign(home_id=entries["area_id"]), *homed], _HOMED_KEYS)

    frame = by_area(facility, "totals", f"{first} {horizon}", work)
    return frame[frame["month"] <= month_number(through)]


def keep_settled(facility: Facility) -> None:
    """Store the open months' totals. Call it in a close's transaction, when no adjustment can be pending.

    Left to the next reader, finding that out would take a new calculation of every closed month.
    """
    with consistent():
        _open_totals(Facility.objects.get(pk=facility.pk), date.min, settled=True)


def _totals(facility: Facility, since: date, through: date) -> pd.DataFrame:
    parts = [closed_totals(closed_months(facility, since, through))]
    if through >= first_open_month(facility):
        entries = _open_totals(facility, through)
        parts.append(entries[entries["month"] >= month_number(since)])
    return stack(parts, KEYS)


def _members(open_totals: pd.DataFrame) -> list[int]:
    """The ids of the components that may be behind some rows of `_open_totals`."""
    homes = open_totals["home_id"].unique().tolist()
    return list(Component.objects.filter(area__in=homes).values_list("pk", flat=True))


def _pending(facility: Facility, component_ids: Sequence[int] | None) -> pd.DataFrame:
    """The pending adjustments by component. Without a list, only the areas known to have one are looked into."""
    if component_ids is None:
        entries = _open_totals(facility, first_open_month(facility))
        component_ids = _members(entries[entries["basis"] == "adjustment"])
    elif len(component_ids) == 1 and (component := Component.objects.filter(pk__in=component_ids).first()):
        first, horizon = _open_span(facility)
        kept = kept_for(facility, "totals", f"{first} {horizon}", component.area_id)
        if kept is not None and "adjustment" not in kept["basis"].to_pylist():
            component_ids = []
    return pending_adjustments(facility, component_ids)


def _detail(facility: Facility, since: date, through: date, component_ids: Sequence[int] | None) -> pd.DataFrame:
    first = first_open_month(facility)
    parts = [
        closed_detail(closed_months(facility, since, through), component_ids),
        fresh(facility, max(since, first), through, component_ids, detail=True),
    ]
    if first_month(facility) < first and since <= first <= through:
        parts.append(_pending(facility, component_ids))
    return stack(parts, DETAIL_KEYS)


def _area_detail(facility: Facility, since: date, through: date, area_id: int) -> pd.DataFrame:
    """What is booked to an area, which may be for a component that has since been moved to another."""
    first = first_open_month(facility)
    parts = [closed_detail(closed_months(facility, since, through), [area_id], "area_id")]
    if through >= first:
        entries = _open_totals(facility, through)
        entries = entries[entries["area_id"] == area_id]
        found = [fresh(facility, max(since, first), through, _members(entries), detail=True)]
        if since <= first:
            found.append(pending_adjustments(facility, _members(entries[entries["basis"] == "adjustment"])))
        parts += [detail[detail["area_id"] == area_id] for detail in found]
    return stack(parts, DETAIL_KEYS)


def _booked_adjustments(facility: Facility, through: date, open_totals: pd.DataFrame | None = None) -> pd.DataFrame:
    """AMOUNTS by `month` and `origin`, booked up to a month. A caller that has `_open_totals` gives them."""
    parts = [closed_totals(adjusting_months(facility, through=through), basis="adjustment")]
    if open_totals is None and first_month(facility) < first_open_month(facility) <= through:
        open_totals = _open_totals(facility, through)
    if open_totals is not None:
        parts.append(open_totals[open_totals["basis"] == "adjustment"])
    booked = stack(parts, _BOOKED_KEYS)
    return summed(booked, _BOOKED_KEYS) if len(booked) else booked


def _rolling_kg(amounts: pd.Series, months: Sequence[date], late: pd.DataFrame, name: str) -> list[float]:
    """An adjustment counts once it is booked, and only while its month of origin is among the twelve."""
    booked, totals = amounts.tolist(), []
    adjusted = list(zip(late["month"].tolist(), late["origin"].tolist(), late[name].tolist(), strict=True))
    for index, month in enumerate(months):
        first, last = month_number(add_months(month, 1 - ROLLING_MONTHS)), month_number(month)
        expired = [-kg for booked_in, origin, kg in adjusted if origin < first <= booked_in <= last]
        totals.append(math.fsum([*booked[max(0, index + 1 - ROLLING_MONTHS) : index + 1], *expired]))
    return totals


def monthly(facility: Facility, through: date) -> pd.DataFrame:
    """`month`, `state`, AMOUNTS, `voc_rolling_kg` and `co2e_rolling_kg`, from the facility's start."""
    return monthly_and_adjustments(facility, through)[0]


def monthly_and_adjustments(facility: Facility, through: date) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`monthly`, and the rows of `adjustment_totals` that are booked up to that month."""
    with _reading(facility, through) as facility:
        closed = facility.closed_months.filter(month__lte=through).values_list("month", *AMOUNTS)
        rows = [[month, "closed", *amounts] for month, *amounts in closed]
        open_totals = None
        if months := months_between(first_open_month(facility), through):
            open_totals = _open_totals(facility, through)
            sums = open_totals.groupby("month")[list(AMOUNTS)].sum()
            # A month with no row was calculated, and nothing emitted in it.
            values = sums.reindex([month_number(month) for month in months], fill_value=0.0).to_numpy().tolist()
            rows += [[month, "open", *amounts] for month, amounts in zip(months, values, strict=True)]
        late = _booked_adjustments(facility, through, open_totals) if closed else stack([], _BOOKED_KEYS)
    frame = pd.DataFrame(rows, columns=["month", "state", *AMOUNTS])
    for name in ("voc_kg", "co2e_kg"):
        frame[name.replace("_kg", "_rolling_kg")] = _rolling_kg(frame[name], frame["month"].tolist(), late, name)
    return frame, late.assign(month=late["month"].map(month_date), origin=late["origin"].map(month_date))


def adjustment_totals(facility: Facility) -> pd.DataFrame:
    """AMOUNTS by `month` and `origin`, both as dates: every adjustment, the pending ones too."""
    with consistent():
        facility = Facility.objects.get(pk=facility.pk)
        return readable(_booked_adjustments(facility, first_open_month(facility)), facility)


def totals(facility: Facility, since: date, through: date) -> pd.DataFrame:
    """AMOUNTS by `month`, `origin`, `area`, `type`, `stream` and `basis`, with `area_id` and `stream_id`."""
    with _reading(facility, through) as facility:
        return readable(summed(_totals(facility, since, through), KEYS), facility)


def by_component(
    facility: Facility,
    since: date,
    through: date,
    *,
    component_ids: Sequence[int] | None = None,
    area_id: int | None = None,
) -> pd.DataFrame:
    """The same with `tag` and `component_id`: for some components, for what is booked to one area, or for all."""
    with _reading(facility, through) as facility:
        if area_id is None:
            return readable(_detail(facility, since, through, component_ids), facility)
        return readable(_area_detail(facility, since, through, area_id), facility)


def months_of(component: Component, since: date, through: date) -> pd.DataFrame:
    """One component's `month` and AMOUNTS. A month in which it emitted nothing has zeros."""
    with _reading(component.facility, through) as facility:
        entries = _detail(facility, since, through, [component.pk])
    months = months_between(since, through)
    numbers = [month_number(month) for month in months]
    sums = entries.groupby("month")[list(AMOUNTS)].sum().reindex(numbers, fill_value=0.0)
    return sums.reset_index(drop=True).assign(month=months)


def adjustments(facility: Facility, since: date, through: date) -> pd.DataFrame:
    """The rows of `by_component` that are adjustments. `origin` is the closed month that each one corrects."""
    with _reading(facility, through) as facility:
        booked = closed_detail(adjusting_months(facility, since, through))
        parts = [booked[booked["basis"] == "adjustment"]]
        if first_month(facility) < (first := first_open_month(facility)) and since <= first <= through:
            parts.append(_pending(facility, None))
        return readable(stack(parts, DETAIL_KEYS), facility).sort_values(["month", "origin", "tag"], ignore_index=True)


def split(facility: Facility, through: date, by: str, *, since: date | None = None) -> pd.DataFrame:
    """`month`, the split's column and AMOUNTS. A total of zero has no row."""
    with _reading(facility, through) as facility:
        since = since or first_month(facility)
        entries = _detail(facility, since, through, None) if by == "component" else _totals(facility, since, through)
        frame = readable(summed(entries, ["month", by if by in entries else f"{by}_id"]), facility)
    keys = ["month", split_column(by)]
    return frame.loc[frame[list(AMOUNTS)].any(axis=1), [*keys, *AMOUNTS]].sort_values(keys, ignore_index=True)


def top_emitters(facility: Facility, month: date, amount: str = "voc_kg", count: int = 10) -> pd.DataFrame:
    """Up to TOP_EMITTERS components that emitted most of an amount in the month. Adjustments play no part."""
    keys = ("component_id", "area_id", "type")

    def work(members: pd.DataFrame) -> pd.DataFrame:
        frame = summed(fresh(facility, month, month, members["component_id"].tolist(), detail=True), keys)
        frame["home_id"] = frame["component_id"].map(members.set_index("component_id")["home_id"]).astype("int64")
        ranks = frame.groupby("home_id")[list(AMOUNTS)].rank(method="first", ascending=False)
        return frame[(ranks <= TOP_EMITTERS).any(axis=1)]

    with _reading(facility, month) as facility:
        if closed := closed_months(facility, month, month):
            detail = closed_detail(closed)
            frame = summed(detail[detail["basis"] != "adjustment"], keys)
        else:
            frame = by_area(facility, f"top {month:%Y-%m}", "", work).drop(columns="home_id")
        return readable(frame[frame[amount] > 0].nlargest(min(count, TOP_EMITTERS), amount), facility)


def in_unit(frame: pd.DataFrame, unit: str) -> pd.DataFrame:
    """The frame with every `_kg` column converted, and renamed to match."""
    masses = [name for name in frame.columns if name.endswith("_kg")]
    converted = frame.assign(**{name: frame[name] / KG_PER[unit] for name in masses})
    return converted.rename(columns={name: f"{name.removesuffix('kg')}{unit}" for name in masses})
