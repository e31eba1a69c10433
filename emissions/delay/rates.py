"""The rate at which open leaks are losing VOC and CO2e, by the engine's own intervals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import TypedDict

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from common.calendar import day_end, day_starts
from common.timeline import NEVER, earliest, pack, pick, positions
from common.units import KG_PER_LB
from components.loading import Selection, load_inventory, selections
from components.models import Facility
from components.places import place_at
from components.vocabulary import EXEMPTIONS, UNQUANTIFIED
from emissions.calculation import load_plant
from emissions.engine.intervals import Intervals, intervals_at
from emissions.engine.measurements import Measurements, measure
from emissions.engine.months import weight_fractions
from emissions.engine.plant import AMOUNTS, BASES, Plant
from emissions.explanation import describe_rate
from monitoring.models import Reading
from repairs.models import Leak, LeakDelay
from repairs.status import holding

BASIS_NAMES = {"voc": "VOC", "co2e": "CO₂e"}
LOSSES = {f"{name}_lb_per_day": f"{name}_kg" for name in ("voc", "ch4", "co2e")}


@dataclass(frozen=True)
class LeakRate:
    """`basis` is that of an analysis of this leak, and `note` says why if it is `none` or `judgement`."""

    component_id: int
    basis: str
    note: str
    reading: Reading | None
    rate_basis: str
    equation: str
    stream_kg_h: float
    fractions: dict[str, float]

    def daily_lb(self, basis: str) -> float:
        return 24 * self.stream_kg_h * self.fractions[basis] / KG_PER_LB


class RateLine(TypedDict):
    leak: int
    tag: str
    reading_id: int | None
    reading: str
    rate_basis: str
    equation: str
    stream_kg_h: float
    fraction: float
    daily_lb: float


def _basis(exemption: int, depressurized: bool, voc_fraction: float) -> tuple[str, str]:
    if depressurized:
        return "none", "The component is depressurized, so it needs no analysis."
    if exemption == EXEMPTIONS.index("low_vapor_pressure"):
        return "none", "The component is in low vapor pressure service, so it needs no analysis."
    if exemption == EXEMPTIONS.index("unlisted"):
        return "none", "The component is on no list and its gas has not been analyzed, so it has no figures."
    if exemption == EXEMPTIONS.index("tap_only"):
        return "judgement", "The component is in TAP-only service, so a written judgement takes the place of figures."
    return "voc" if voc_fraction > 0 else "co2e", ""


def _leaking_at(selection: Selection, at: int) -> tuple[Plant, Measurements, Intervals]:
    """An interval of one second for each component that is leaking then, without control credit."""
    plant = replace(load_plant(selection, look_back=False), credits={})
    component = plant.leaks.component[(plant.leaks.found <= at) & (at < plant.leaks.end)]
    measured, then = measure(plant), np.full(len(component), at)
    return plant, measured, intervals_at(plant, measured, component, then, then + 1)


def daily_losses(facility: Facility, component_ids: Sequence[int], day: date) -> pd.DataFrame:
    """`leak_rates` for many leaks: `component_id`, `basis` and LOSSES, which are missing where not quantified."""
    at, parts = int(day_end(day, facility.zone).timestamp()), []
    for selection in selections(facility, component_ids):
        plant, _, intervals = _leaking_at(selection, at)
        states = plant.inventory.states
        fractions = weight_fractions(plant)[states.composition[intervals.state]]
        stream_lb = 24 * intervals.stream_kg_h / KG_PER_LB
        stream_lb[np.isin(states.exemption[intervals.state], UNQUANTIFIED)] = np.nan
        losses = {name: stream_lb * fractions[:, AMOUNTS.index(amount)] for name, amount in LOSSES.items()}
        keys = {"component_id": selection.ids[intervals.component], "basis": np.array(BASES)[intervals.basis]}
        parts.append(pd.DataFrame(keys | losses))
    return pd.concat(parts) if parts else pd.DataFrame(columns=["component_id", "basis", *LOSSES])


def leak_rates(facility: Facility, component_ids: Sequence[int], day: date) -> Iterator[LeakRate]:
    """Those of these components that are leaking at the end of the day, all without control credit."""
    at = int(day_end(day, facility.zone).timestamp())
    for selection in selections(facility, component_ids):
        plant, measured, intervals = _leaking_at(selection, at)
        component, states = intervals.component, plant.inventory.states
        fractions = weight_fractions(plant)[states.composition[intervals.state]]
        reading_ids = pick(plant.readings.id[measured.reading], intervals.measurement, 0).tolist()
        readings = Reading.objects.in_bulk([pk for pk in reading_ids if pk])
        for row, state in enumerate(intervals.state):
            shares = {basis: float(fractions[row, AMOUNTS.index(f"{basis}_kg")]) for basis in BASIS_NAMES}
            yield LeakRate(
                int(selection.ids[component[row]]),
                *_basis(states.exemption[state], intervals.depressurized[row], shares["voc"]),
                reading=readings.get(reading_ids[row]),
                rate_basis=BASES[intervals.basis[row]],
                equation=describe_rate(plant, measured, intervals, row),
                stream_kg_h=float(intervals.stream_kg_h[row]),
                fractions=shares,
            )


def bases_at_start(facility: Facility, spans: Sequence[LeakDelay]) -> list[str]:
    """The basis of each delay's analysis. An outage that begins on the delay's first day makes it `none`."""
    bases = {}
    for selection in selections(facility, [span.leak.component_id or 0 for span in spans]):
        inventory = load_inventory(selection)
        component = positions(selection.ids, np.array([span.leak.component_id for span in spans]))
        rows = np.flatnonzero(component >= 0)
        component, start = component[rows], np.array([span.start.timestamp() for span in spans], dtype=np.int64)[rows]
        outages, state = inventory.outages, inventory.states.at(component, start)
        outage = earliest(pack(outages.owner, outages.end), pack(component, start + 1))
        down = pick(outages.start, outage, NEVER) < day_starts(start, facility.zone, 1)
        voc = inventory.compositions.voc[inventory.states.composition[state]]
        for row, *facts in zip(rows.tolist(), inventory.states.exemption[state], down, voc, strict=True):
            bases[row], _ = _basis(*facts)
    return [bases[row] for row in range(len(spans))]


def circuit_keys(spans: QuerySet[LeakDelay]) -> dict[int, int]:
    """By each one's id, the circuit in which it began, or else its component's id negated: that stands alone."""
    began_in = spans.annotate(began_in=place_at("circuit_id", "start", "leak__component__"))
    rows = began_in.values_list("pk", "began_in", "leak__component_id")
    return {pk: circuit_id or -component_id for pk, circuit_id, component_id in rows}


def by_circuit(spans: QuerySet[LeakDelay]) -> dict[int, list[LeakDelay]]:
    """By `circuit_keys`."""
    groups: dict[int, list[LeakDelay]] = {}
    keys = circuit_keys(spans) if spans else {}
    for span in spans:
        groups.setdefault(keys[span.pk], []).append(span)
    return groups


def delays_holding(facility: Facility, at: datetime) -> QuerySet[LeakDelay]:
    return LeakDelay.objects.filter(holding(at), leak__facility=facility).select_related("leak__component__circuit")


def rate_lines(rates: Sequence[LeakRate], leaks: dict[int | None, Leak], basis: str) -> list[RateLine]:
    """Each rate with its source, as plain values that can be stored. `leaks` is by component id."""
    lines: list[RateLine] = [
        {
            "leak": leaks[rate.component_id].number,
            "tag": str(leaks[rate.component_id].component),
            "reading_id": rate.reading.pk if rate.reading else None,
            "reading": rate.reading.value if rate.reading else "",
            "rate_basis": rate.rate_basis,
            "equation": rate.equation,
            "stream_kg_h": rate.stream_kg_h,
            "fraction": rate.fractions[basis],
            "daily_lb": rate.daily_lb(basis),
        }
        for rate in rates
    ]
    return sorted(lines, key=lambda line: line["leak"])
