"""A facility's inventory as arrays. Components are numbered by position, and words by `vocabulary`."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from common.timeline import DAWN, NEVER, Columns, Flags, Floats, Ints, Spans, join, latest, pack, unpack


@dataclass(frozen=True)
class Components(Columns):
    """Sorted by id. Each is counted from `start` until `end`. `area_id` and `circuit_id` are its last place."""

    id: Ints
    type: Ints
    area_id: Ints
    circuit_id: Ints
    wellhead: Flags
    in_service: Ints
    start: Ints
    end: Ints


@dataclass(frozen=True)
class Compositions(Columns):
    """Weight fractions, sorted by stream and start. Row 0 is empty, for a component with no stream."""

    id: Ints
    stream_id: Ints
    start: Ints
    normalize: Flags
    toc: Floats
    voc: Floats
    hap: Floats
    ch4: Floats
    co2: Floats


@dataclass(frozen=True)
class States(Columns):
    """What holds for a component from `start` until its next state. Its first starts at DAWN.

    `marks` has a bit for each of `vocabulary.MARKS`.
    """

    component: Ints
    start: Ints
    service: Ints
    monitoring: Ints
    access: Ints
    exemption: Ints
    composition: Ints
    marks: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))

    def __post_init__(self) -> None:
        if not len(self.marks):
            object.__setattr__(self, "marks", np.zeros_like(self.component))

    @cached_property
    def keys(self) -> Ints:
        return pack(self.component, self.start)

    def at(self, component: Ints, time: Ints) -> Ints:
        """The index of the state in force for each component and instant."""
        return latest(self.keys, pack(component, time))


@dataclass(frozen=True)
class Places(Columns):
    """Where a component is from `start` until `end`. Its first starts at DAWN. `circuit_id` is -1 for none.

    `first_day` is the first local day that begins there, in days since 1970.
    """

    component: Ints
    start: Ints
    end: Ints
    first_day: Ints
    area_id: Ints
    circuit_id: Ints

    @classmethod
    def lasting(cls, components: Components) -> "Places":
        """Of components that never move."""
        dawn = np.full(len(components), DAWN)
        everyone, never = np.arange(len(components)), np.full(len(components), NEVER)
        return cls(everyone, dawn, never, dawn, components.area_id, components.circuit_id)

    @cached_property
    def keys(self) -> Ints:
        return pack(self.component, self.start)

    def at(self, component: Ints, time: Ints) -> Ints:
        return latest(self.keys, pack(component, time))


@dataclass(frozen=True)
class Inventory:
    """`moves` is None if no component has moved. Each move begins a new state."""

    components: Components
    compositions: Compositions
    states: States
    outages: Spans
    moves: Places | None = None

    @cached_property
    def places(self) -> Places:
        return Places.lasting(self.components) if self.moves is None else self.moves

    def _place_at(self, component: Ints, time: Ints) -> Ints:
        return component if self.moves is None else self.moves.at(component, time)

    def area_at(self, component: Ints, time: Ints) -> Ints:
        return self.places.area_id[self._place_at(component, time)]

    def circuit_at(self, component: Ints, time: Ints) -> Ints:
        return self.places.circuit_id[self._place_at(component, time)]

    def area_on(self, component: Ints, day: Ints) -> Ints:
        """At the start of a local day, in days since 1970."""
        if self.moves is None:
            return self.components.area_id[component]
        return self.moves.area_id[latest(pack(self.moves.component, self.moves.first_day), pack(component, day))]

    @cached_property
    def state_area_id(self) -> Ints:
        return self.area_at(self.states.component, self.states.start)

    @cached_property
    def state_service(self) -> tuple[Ints, Ints]:
        """When each state begins and ends, cut to its component's time in service. That may leave nothing."""
        component, start = self.states.component, self.states.start
        end = np.where(np.diff(component, append=-1) == 0, np.roll(start, -1), NEVER)
        return np.maximum(start, self.components.in_service[component]), np.minimum(end, self.components.end[component])


def cut_at(states: States, instants: Ints) -> States:
    """Cut every component's states at these instants too."""
    if not len(instants):
        return states
    everyone = states.component[states.start == DAWN]
    cuts = pack(np.repeat(everyone, len(instants)), np.tile(instants, len(everyone)))
    component, start = unpack(np.union1d(states.keys, cuts))
    return replace(states.take(states.at(component, start)), start=start)


def cut_at_compositions(versions: States, stream_id: Ints, compositions: Compositions) -> States:
    """Cut components' versions wherever their stream's composition changes, and give each piece its composition."""
    changes = np.flatnonzero(compositions.start > DAWN)
    version, change = join(stream_id, compositions.stream_id[changes])
    component, time = versions.component[version], compositions.start[changes[change]]
    inside = versions.at(component, time) == version
    component, start = unpack(np.union1d(versions.keys, pack(component[inside], time[inside])))
    version = versions.at(component, start)
    composition = latest(pack(compositions.stream_id, compositions.start), pack(stream_id[version], start))
    return replace(versions.take(version), start=start, composition=composition)
