"""Which readings and surveys count, and what each reading says. Arrays only."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.timeline import DAWN, Columns, Flags, Floats, Ints, join, latest, pack, pick
from components.inventory import Inventory
from components.rules.definitions import Definitions
from components.vocabulary import ACCESS, MONITORING
from monitoring.statuses import ERROR_BELOW_PPM
from monitoring.vocabulary import AVO, DETECTS, M21, METHODS, OGI, SOAP

FULL_SCALE_PPM = 100_000.0


@dataclass(frozen=True)
class Instruments(Columns):
    """Sorted by id. Row 0 stands for no instrument, and what is not known is NaN or -1.

    `response_factor[i, c]` is the larger of the mixture's factors for instrument i in composition c.
    """

    id: Ints
    detection_limit_ppm: Floats
    max_ppm: Floats
    detects: Ints
    response_factor: Floats


@dataclass(frozen=True)
class RawReadings(Columns):
    """As stored. `ppm` is NaN where none was written, and `off_scale` marks >N, pegged and flameout."""

    id: Ints
    component: Ints
    time: Ints
    method: Ints
    instrument: Ints
    ppm: Floats
    off_scale: Flags
    background_ppm: Floats
    says_leak: Flags


@dataclass(frozen=True)
class Readings(Columns):
    """Those that count, in the order in which they are taken. `state` indexes the inventory's states."""

    id: Ints
    component: Ints
    time: Ints
    method: Ints
    instrument: Ints
    state: Ints
    leaking: Flags
    pegged: Flags
    net_ppm: Floats
    range_ppm: Floats

    @cached_property
    def keys(self) -> Ints:
        return pack(self.component, self.time)


@dataclass(frozen=True)
class Surveys:
    """Surveys by one method, sorted by area and by the time at which they count.

    `skips` holds `pack(survey, component)` for each component left out, sorted.
    """

    id: Ints
    area_id: Ints
    time: Ints
    instrument: Ints
    skips: Ints


def is_pegged(ppm: Floats, off_scale: Flags, max_ppm: Floats) -> Flags:
    return np.asarray(off_scale) | (ppm >= np.fmin(max_ppm, FULL_SCALE_PPM))


def can_see(method: Ints | int, detects: Ints, toc: Floats, co2: Floats) -> Flags:
    """Whether an instrument would show a leak of a stream with these weight fractions (plan 3.2.1, 3.3)."""
    organic = toc > 0
    camera_sees = np.where(detects == DETECTS.index("co2"), co2 > toc, organic | (detects < 0))
    needs_no_instrument = (method == AVO) | (method == SOAP)
    return needs_no_instrument | ((method == M21) & organic) | ((method == OGI) & camera_sees)


def would_show(
    method: Ints | int, instrument: Ints, state: Ints, inventory: Inventory, instruments: Instruments
) -> Flags:
    """`can_see`, for instruments and states by their positions."""
    streams, composition = inventory.compositions, inventory.states.composition[state]
    return can_see(method, instruments.detects[instrument], streams.toc[composition], streams.co2[composition])


def _leaking(raw: RawReadings, flagged: Flags, inventory: Inventory, definitions: Definitions) -> Flags:
    # Few readings are high enough to need their component's definition looked up.
    high = np.flatnonzero(flagged | (raw.ppm >= definitions.ppm.min(initial=np.inf)))
    state = inventory.states.at(raw.component[high], raw.time[high])
    leaking = np.zeros(len(raw), dtype=bool)
    leaking[high] = definitions.leaking(state, raw.method[high], raw.ppm[high], raw.background_ppm[high], flagged[high])
    return leaking


def screen(
    raw: RawReadings, inventory: Inventory, instruments: Instruments, definition_ppm: float | Definitions
) -> Readings:
    """Judge each reading against its state's leak definition, or one for all, and keep those that count."""
    definitions = definition_ppm
    if not isinstance(definitions, Definitions):
        definitions = Definitions.everywhere(definitions, inventory)
    m21 = raw.method == M21
    max_ppm = instruments.max_ppm[raw.instrument]
    pegged = m21 & is_pegged(raw.ppm, raw.off_scale, max_ppm)
    flagged = np.where(m21, pegged, raw.says_leak)
    leaking = _leaking(raw, flagged, inventory, definitions)

    # At one instant a leak comes before the pass that may end it, whatever the order of the files.
    place_in_instant = raw.method + len(METHODS) * ~leaking
    order = np.lexsort((raw.id, place_in_instant, pack(raw.component, raw.time)))
    raw = raw.take(order)
    max_ppm, pegged, leaking = max_ppm[order], pegged[order], leaking[order]

    state = inventory.states.at(raw.component, raw.time)
    above_background_ppm = np.maximum(raw.ppm - np.nan_to_num(raw.background_ppm), 0)
    net_ppm = np.where(raw.ppm >= 0, above_background_ppm, 0)
    range_ppm = np.nan_to_num(np.fmax(max_ppm, raw.ppm), nan=FULL_SCALE_PPM)
    readings = Readings(
        raw.id, raw.component, raw.time, raw.method, raw.instrument, state, leaking, pegged, net_ppm, range_ppm
    )

    # A pass says nothing if the instrument could not have shown a leak.
    seen = would_show(raw.method, raw.instrument, state, inventory, instruments)
    error_code = raw.ppm < ERROR_BELOW_PPM
    in_service = raw.time < inventory.components.end[raw.component]
    counts = (leaking | seen) & ~error_code & in_service
    return readings if counts.all() else readings.take(counts)


def passed_in_outage(readings: Readings, inventory: Inventory) -> Flags:
    """Passes with no pressure behind them. They meet their period, but set no rate and end no leak (plan 4.3)."""
    return ~readings.leaking & (inventory.outages.holding(readings.component, readings.time) >= 0)


def camera_covers(
    surveys: Surveys, survey: Ints, component: Ints, inventory: Inventory, instruments: Instruments
) -> Flags:
    """Whether each camera survey covered the component paired with it, which is in its area."""
    states = inventory.states
    state = states.at(component, surveys.time[survey])
    by_camera = states.monitoring[state] == MONITORING.index("awp")
    in_reach = states.access[state] == ACCESS.index("normal")
    seen = would_show(OGI, surveys.instrument[survey], state, inventory, instruments)
    return by_camera & in_reach & seen & ~_skips(surveys, survey, component)


def _skips(surveys: Surveys, survey: Ints, component: Ints) -> Flags:
    return np.isin(pack(survey, component), surveys.skips)


def _last_reading(component: Ints, before: Ints, readings: Readings, among: Flags) -> Ints:
    last = latest(readings.keys[among], pack(component, before - 1))
    return pick(readings.time[among], last, DAWN)


def _or_later_survey(
    event: Ints,
    component: Ints,
    before: Ints,
    surveys: Surveys,
    inventory: Inventory,
    covers: Callable[[Ints, Ints], Flags],
) -> Ints:
    """Each event, or the time of a later survey that `covers` its component."""
    event, places = event.copy(), inventory.places
    # Each place that a component has had is searched by itself, for surveys made while it was there.
    row, place = join(component, places.component)
    area_id, since = places.area_id[place], np.maximum(event[row] + 1, places.start[place])
    survey = latest(pack(surveys.area_id, surveys.time), pack(area_id, np.minimum(before[row], places.end[place]) - 1))
    # Each round steps every unsettled one a survey further back.
    waiting = np.arange(len(row))
    while len(waiting):
        same_area = pick(surveys.area_id, survey, -1) == area_id[waiting]
        later = same_area & (pick(surveys.time, survey, DAWN) >= since[waiting])
        waiting, survey = waiting[later], survey[later]
        covered = covers(survey, component[row[waiting]])
        np.maximum.at(event, row[waiting[covered]], surveys.time[survey[covered]])
        waiting, survey = waiting[~covered], survey[~covered] - 1
    return event


def previous_event(
    component: Ints, before: Ints, readings: Readings, surveys: Surveys, inventory: Inventory, instruments: Instruments
) -> Ints:
    """The time of each component's last monitoring reading or covering camera survey before an instant, or DAWN."""

    def covers(survey: Ints, component: Ints) -> Flags:
        return camera_covers(surveys, survey, component, inventory, instruments)

    read = _last_reading(component, before, readings, readings.method != AVO)
    return _or_later_survey(read, component, before, surveys, inventory, covers)


def previous_inspection(
    component: Ints, before: Ints, readings: Readings, rounds: Surveys, inventory: Inventory
) -> Ints:
    """The time of each component's last AVO reading, or AVO round that did not skip it, before an instant, or DAWN."""

    def covers(survey: Ints, component: Ints) -> Flags:
        return ~_skips(rounds, survey, component)

    inspected = _last_reading(component, before, readings, readings.method == AVO)
    return _or_later_survey(inspected, component, before, rounds, inventory, covers)
