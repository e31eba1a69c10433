"""Counting the components monitored in a period, and those found leaking. docs/leak-rates.md has the rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet

from common.calendar import Period, day_end, day_start, epoch_seconds
from common.db.bulk import read_frame, snapshot
from common.timeline import DAWN, Flags, Ints, positions
from components.loading import Selection, ids, load_inventory, selections
from components.models import Facility
from components.rules.rulebook import Term
from components.vocabulary import EXEMPTIONS, TYPES
from monitoring.coverage import camera_sees, monitored_by_camera, surveyed, was_skipped
from monitoring.loading import load_instruments, load_surveys
from monitoring.looks import Looks
from repairs.models import Leak, ProgramLeak

COUNTS = ("in_service", "monitored", "leaking", "already_leaking", "unlisted_leaks")
KEYS = ("period", "process_unit", "type", "area_id")
# Values of `process_unit` that no unit can be called, as a name is stored without spaces at its ends.
WHOLE_PLANT, NO_UNIT = " plant", " none"
# The `type` and `area_id` of a leak that is known only by its location.
NO_TAG = -1


def leaks_under(facility: Facility, program: str) -> QuerySet[Leak] | QuerySet[ProgramLeak]:
    """As one program alone sees them or, with none, as the technician does."""
    if program:
        return ProgramLeak.objects.filter(leak__facility=facility, program=facility.rulebook.stored_name(program))
    return Leak.objects.filter(facility=facility, withdrawn=False)


@dataclass(frozen=True)
class _Seen:
    """What a period brought for each state. `following_up` is a look at a leak of an earlier period."""

    present: Flags
    monitored: Flags
    leaking: Flags
    following_up: Flags
    unlisted_leaks: Ints


class _Slice:
    """Some components, with their records over the span of `looks`."""

    def __init__(self, selection: Selection, program: str, looks: Looks, leaks: pd.DataFrame) -> None:
        self.rulebook = rulebook = selection.facility.rulebook
        self.inventory = inventory = load_inventory(selection)
        self.instruments = load_instruments(selection.facility, inventory)
        self.read_state, self.read_time = looks.counted(selection, inventory, self.instruments)
        during = Q(time__lte=looks.end) & (Q(time__gte=looks.start) | Q(end__gte=looks.start))
        self.surveys = load_surveys(selection, self.instruments, "ogi", during)

        self.terms = rulebook.named(program).terms if program else rulebook.terms
        terms = [term for term in self.terms if term.program.leaks]
        self.listed = inventory.states.exemption != EXEMPTIONS.index("unlisted")
        self.bound = self._any([term.covers(inventory) for term in terms]) & self.listed
        self.by_camera = monitored_by_camera(terms, inventory) & self.listed

        component = positions(selection.ids, ids(leaks["component_id"]))
        own = component >= 0
        self.leak_component = component[own]
        self.found, self.closed = epoch_seconds(leaks["found"])[own], epoch_seconds(leaks["closed"])[own]

    def _any(self, flags: Sequence[Flags]) -> Flags:
        return np.logical_or.reduce([np.zeros(len(self.inventory.states), dtype=bool), *flags])

    def _flags(self, state: Ints) -> Flags:
        return np.bincount(state, minlength=len(self.inventory.states)) > 0

    def _within(self, term: Term) -> Flags:
        """A unit holds all that is in its areas, whatever the scope of its program."""
        start = self.inventory.states.start
        inside = (start >= term.start) & (start < term.end)
        return inside & np.isin(self.inventory.state_area_id, term.reach.area_ids) if term.reach.area_ids else inside

    @cached_property
    def units(self) -> dict[str, Flags]:
        """The states of each process unit. A program that names no unit is divided by those of the others."""
        terms = [term for term in self.terms if term.reach.process_unit]
        terms = terms or [term for term in self.rulebook.terms if term.reach.process_unit]
        names = {term.reach.process_unit for term in terms}
        units = {name: self._any([self._within(t) for t in terms if t.reach.process_unit == name]) for name in names}
        return units | {NO_UNIT: ~self._any(list(units.values())), WHOLE_PLANT: ~self._any([])}

    @cached_property
    def _groups(self) -> tuple[Ints, Ints, Ints]:
        """The type and the area of each group of states, and each state's group."""
        types = self.inventory.components.type[self.inventory.states.component]
        keys, group = np.unique(self.inventory.state_area_id * len(TYPES) + types, return_inverse=True)
        return keys % len(TYPES), keys // len(TYPES), group

    def _looks(self, start: int, end: int, present: Flags) -> tuple[Ints, Ints]:
        """The state and the time of each reading and each covering camera survey."""
        surveys, inventory = self.surveys, self.inventory
        read = (self.read_time >= start) & (self.read_time <= end) & self.bound[self.read_state]
        during = np.flatnonzero((surveys.time >= start) & (surveys.time <= end))
        survey, state = surveyed(surveys, during, np.flatnonzero(present & self.by_camera), inventory)
        covered = camera_sees(surveys, survey, state, inventory, self.instruments)
        covered &= ~was_skipped(surveys, survey, state, inventory)
        time = np.append(self.read_time[read], surveys.time[survey[covered]])
        return np.append(self.read_state[read], state[covered]), time

    def seen(self, start: int, end: int) -> _Seen:
        states = self.inventory.states
        first, after = self.inventory.state_service
        present = self.bound & (np.maximum(first, start) < np.minimum(after, end + 1))

        # A leak cannot be found twice, so until an earlier one has ended a look says nothing of new ones.
        carried = (self.found < start) & (self.closed >= start)
        carried_until = np.full(len(self.inventory.components), DAWN)
        np.maximum.at(carried_until, self.leak_component[carried], self.closed[carried])
        state, time = self._looks(start, end, present)
        afresh = time > carried_until[states.component[state]]

        new = (self.found >= start) & (self.found <= end)
        new_leaks = np.bincount(states.at(self.leak_component[new], self.found[new]), minlength=len(states))
        # Whoever found a leak looked at its component, if only by AVO. So the rate cannot pass 100%.
        leaking = (new_leaks > 0) & self.listed
        monitored, following_up = self._flags(state[afresh]) | leaking, self._flags(state[~afresh])
        return _Seen(present | monitored | following_up, monitored, leaking, following_up, new_leaks * ~self.listed)

    def counts(self, seen: _Seen, within: Flags) -> pd.DataFrame:
        """COUNTS by `type` and `area_id`. A component counts once, in the area of its last state."""
        state = np.flatnonzero(within & (seen.present | (seen.unlisted_leaks > 0)))
        owner = self.inventory.states.component[state]
        last = state[np.diff(owner, append=-1) != 0]
        component = self.inventory.states.component[last]

        def total(values: Flags | Ints) -> Ints:
            return np.bincount(owner, values[state])[component].astype(np.int64)

        monitored = total(seen.monitored) > 0
        columns = {
            "in_service": total(seen.present) > 0,
            "monitored": monitored,
            "leaking": total(seen.leaking) > 0,
            "already_leaking": (total(seen.following_up) > 0) & ~monitored,
            "unlisted_leaks": total(seen.unlisted_leaks),
        }
        types, area_ids, group = self._groups
        group = group[last]
        held = np.flatnonzero(np.bincount(group))
        sums = {name: np.bincount(group, values)[held].astype(np.int64) for name, values in columns.items()}
        return pd.DataFrame({"type": types[held], "area_id": area_ids[held]} | sums)


def _parts(facility: Facility, periods: Sequence[Period], program: str) -> Iterator[pd.DataFrame]:
    spans = {p.label: (day_start(p.first, facility.zone), day_end(p.last, facility.zone)) for p in periods}
    start, end = min(first for first, _ in spans.values()), max(last for _, last in spans.values())
    open_then = leaks_under(facility, program).filter(found__lte=end).exclude(closed__lt=start)
    leaks = read_frame(open_then, "component_id", "found", "closed")
    looks = Looks(facility, start, end)

    for selection in selections(facility):
        records = _Slice(selection, program, looks, leaks)
        for label, (first, last) in spans.items():
            seen = records.seen(int(first.timestamp()), int(last.timestamp()))
            for unit, within in records.units.items():
                yield records.counts(seen, within).assign(period=label, process_unit=unit)

    untagged = leaks.loc[leaks["component_id"].isna(), "found"]
    for label, (first, last) in spans.items():
        if count := int(untagged.between(first, last).sum()):
            row = dict.fromkeys(COUNTS, 0) | {"type": NO_TAG, "area_id": NO_TAG, "unlisted_leaks": count}
            yield pd.DataFrame({"period": label, "process_unit": [NO_UNIT, WHOLE_PLANT]} | row)


def count_components(facility: Facility, periods: Sequence[Period], program: str = "") -> pd.DataFrame:
    """COUNTS by KEYS, with `type` as its position in TYPES. Units may overlap, so WHOLE_PLANT has rows of its own."""
    with snapshot():
        parts = [part for part in _parts(facility, periods, program) if len(part)] if periods else []
    if not parts:
        return pd.DataFrame(columns=[*KEYS, *COUNTS], dtype=np.int64).astype({"period": "str", "process_unit": "str"})
    return pd.concat(parts).groupby(list(KEYS), as_index=False)[list(COUNTS)].sum()
