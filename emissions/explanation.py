"""The intervals behind one component's figure for one month, in words. They are the engine's own."""

from datetime import date

import pandas as pd

from common.calendar import instant
from common.db.bulk import snapshot
from common.words import label
from components.loading import selections
from components.models import Component, Stream
from components.vocabulary import EXEMPTIONS, SERVICES, UNQUANTIFIED
from emissions.calculation import load_plant, month_edges
from emissions.engine import factors
from emissions.engine.intervals import Intervals, all_intervals
from emissions.engine.measurements import Measurements, measure
from emissions.engine.months import book, weight_fractions
from emissions.engine.plant import AMOUNTS, BASES, LOOK_BACK, PEGGED, ZERO, Plant
from monitoring.models import Reading
from monitoring.screening import FULL_SCALE_PPM

COLUMNS = (
    "start", "end", "hours", "basis", "status", "stream", "reading_id", "reading_time", "reading", "equation",
    "credit", "stream_kg_h", *AMOUNTS,
)  # fmt: skip


def _from_reading(plant: Plant, measured: Measurements, index: int, group: int) -> str:
    rate, reading = f"{measured.toc_kg_h[index]:.4g} kg/h TOC", measured.reading[index]
    if measured.basis[index] == PEGGED:
        level = "10,000" if plant.readings.range_ppm[reading] < FULL_SCALE_PPM else "100,000"
        return f"{level} ppm pegged rate {rate} (Table 2-14)"
    if measured.basis[index] == ZERO:
        return f"default-zero rate {rate} (Table 2-12)"
    net_ppm, factor = plant.readings.net_ppm[reading], measured.response_factor[index]
    source = f"net {net_ppm:,.10g} ppm" if net_ppm else "half the detection limit"
    source += f" × response factor {factor:.4g}" if factor != 1 else ""
    power = f"{measured.screening_ppm[index]:,.10g}^{factors.EXPONENT[group]}"
    return f"{factors.COEFFICIENT[group]:.2e} × {power} = {rate} (Table 2-10, from {source})"


def describe_rate(plant: Plant, measured: Measurements, intervals: Intervals, row: int) -> str:
    """The equation behind one interval's rate, with its source."""
    states, streams, state = plant.inventory.states, plant.inventory.compositions, intervals.state[row]
    group = factors.GROUP_OF_TYPE[plant.inventory.components.type[intervals.component[row]]]
    composition = states.composition[state]
    if intervals.depressurized[row]:
        return "depressurized: no emissions"
    if states.exemption[state] in UNQUANTIFIED:
        return f"{label(EXEMPTIONS[states.exemption[state]])}: not quantified (plan 5.1)"
    if intervals.measurement[row] < 0:
        service = states.service[state]
        source = f"Table 2-4, {label(factors.GROUPS[group])} in {label(SERVICES[service])}"
        text = f"{factors.AVERAGE_KG_H[group, service]:.2g} kg/h ({source}) × (1 − {intervals.credit[row]:g})"
    else:
        text = _from_reading(plant, measured, intervals.measurement[row], group)
        text += f" ÷ {streams.toc[composition]:.6g} organic" if streams.normalize[composition] else ", not normalized"
    if intervals.basis[row] == LOOK_BACK:
        text += f", less {intervals.booked_kg_h[row]:.4g} kg/h already booked"
    return text


def _status(intervals: Intervals, row: int) -> str:
    if intervals.basis[row] == LOOK_BACK:
        return "before the finding"
    return "delayed" if intervals.delayed[row] else "leaking" if intervals.leak[row] >= 0 else "not leaking"


def explain(component: Component, month: date) -> pd.DataFrame:
    """COLUMNS for each interval booked in the month, as the records stand now."""
    facility = component.facility
    edges = month_edges(facility, [month])
    with snapshot():
        plant = load_plant(next(selections(facility, [component.pk])))
        readings = Reading.objects.filter(component=component).in_bulk()
        names = dict(Stream.objects.filter(facility=facility).values_list("pk", "name"))
    measured = measure(plant)
    intervals = all_intervals(plant, measured, int(edges[-1]))
    bookings, fractions = book(plant, intervals, edges), weight_fractions(plant)
    lines: list[tuple[object, ...]] = []
    for row, start, end, hours in zip(bookings.interval, bookings.start, bookings.end, bookings.hours, strict=True):
        index, composition = intervals.measurement[row], plant.inventory.states.composition[intervals.state[row]]
        reading = readings[plant.readings.id[measured.reading[index]]] if index >= 0 else None
        lines.append(
            (
                instant(start),
                instant(end),
                hours,
                BASES[intervals.basis[row]],
                _status(intervals, row),
                names.get(plant.inventory.compositions.stream_id[composition], ""),
                *((reading.pk, reading.time, reading.value) if reading else (None, None, "")),
                describe_rate(plant, measured, intervals, row),
                intervals.credit[row],
                intervals.stream_kg_h[row],
                *(intervals.stream_kg_h[row] * hours * fractions[composition]),
            )
        )
    frame = pd.DataFrame(lines, columns=COLUMNS).astype({"reading_id": "Int64"})
    return frame.sort_values("start", kind="stable", ignore_index=True)
