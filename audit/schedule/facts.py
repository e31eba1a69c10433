"""The records that the schedule is worked out from, for one slice of components."""

from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta
from functools import cached_property

import numpy as np
import pandas as pd
from django.db.models import Q

from audit.models import DiscAlarm, DiscCheck, OpenLine
from audit.schedule.rules import Obligation
from common.calendar import day_start, epoch_seconds
from common.models import Record
from common.timeline import DAWN, NEVER, Flags, Ints, Spans, earliest, pack, pick, unpack
from components.inventory import Inventory
from components.loading import Selection, ids, load_inventory
from components.models import Facility
from components.vocabulary import MONITORING
from monitoring.loading import load_instruments, load_readings, load_surveys
from monitoring.screening import Instruments, Readings, Surveys
from monitoring.vocabulary import METHODS

# No period is longer than a leap year and its anniversary day.
_LONGEST = timedelta(days=368)
_LIST_LIMIT = 5000


def first_from(events: Ints, component: Ints, time: Ints) -> Ints:
    """Each component's first event at or after an instant, or NEVER. `events` are sorted keys."""
    return pick(unpack(events)[1], earliest(events, pack(component, time)), NEVER)


@dataclass
class Facts:
    """Enough to judge the periods that end on or after `since` and begin on or before `through`."""

    selection: Selection
    rules: list[Obligation]
    since: date
    through: date

    def __post_init__(self) -> None:
        self.facility: Facility = self.selection.facility
        self.inventory: Inventory = load_inventory(self.selection)
        self.instruments: Instruments = load_instruments(self.facility, self.inventory)
        self._surveys: dict[str, Surveys] = {}

    @cached_property
    def _horizon(self) -> datetime:
        # What is owed once can run for longer.
        once = [rule.periods(self.facility, self.since, self.through) for rule in self.rules if rule.timing.is_once]
        begun = [datetime.fromtimestamp(periods.start[0], self.facility.zone) for periods in once if len(periods)]
        return min([day_start(self.since - _LONGEST, self.facility.zone), *begun])

    def _reads_from(self, rule: Obligation) -> datetime:
        """No earlier reading can meet one of its periods, but for the components of `_long_memory`."""
        zone = self.facility.zone
        if rule.shape == "periodic":
            starts = rule.periods(self.facility, self.since, self.through).start
            return datetime.fromtimestamp(starts[0], zone) if len(starts) else day_start(self.since, zone)
        if rule.shape == "connection":
            return day_start(self.since - timedelta(days=rule.timing.days or 0), zone)
        return day_start(self.since, zone) if rule.shape in ("rolling", "until_met", "open_line") else self._horizon

    def records(self, model: type[Record], *lookups: str, **only: object) -> pd.DataFrame:
        standing = model.objects.filter(voided_at=None, **{model.workspace_path: self.facility}, **only)
        return self.selection.read(standing, *lookups)

    @cached_property
    def open_lines(self) -> pd.DataFrame:
        return self.records(OpenLine, "start", "end", "turnaround")

    def _long_memory(self) -> list[int]:
        """The ids of the components whose duties can depend on a reading of any age."""
        states, found = self.inventory.states, [np.zeros(0, dtype=np.int64)]
        for rule in self.rules:
            if rule.shape in ("rolling", "until_met", "own_history", "by_percent_leaking"):
                found.append(states.component[rule.owed_in(self.inventory)])
            elif rule.shape == "open_line":
                found.append(ids(self.open_lines["component"]))
        return self.selection.ids[np.unique(np.concatenate(found))].tolist()

    @cached_property
    def readings(self) -> Readings:
        def load(**only: object) -> Readings:
            return load_readings(self.selection, self.inventory, self.instruments, **only)

        horizon = min(map(self._reads_from, self.rules))
        if not (remembering := self._long_memory()):
            return load(time__gte=horizon)
        if len(remembering) > _LIST_LIMIT:
            return load()
        parts = load(time__lt=horizon, component_id__in=remembering), load(time__gte=horizon)
        both = Readings(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Readings)))
        return both.take(np.argsort(both.keys, kind="stable"))

    def surveys(self, method: str) -> Surveys:
        if method not in self._surveys:
            areas = Q(area_id__in=np.unique(self.inventory.places.area_id).tolist())
            recent = Q(time__gte=self._horizon) | Q(end__gte=self._horizon)
            self._surveys[method] = load_surveys(self.selection, self.instruments, method, areas, recent)
        return self._surveys[method]

    def accepted(self, rule: Obligation) -> Flags:
        """Which readings are by a method that meets the obligation."""
        readings = self.readings
        accepted = np.isin(METHODS, rule.readings)[readings.method]
        for monitoring, methods in rule.readings_if_monitoring.items():
            designated = self.inventory.states.monitoring[readings.state] == MONITORING.index(monitoring)
            accepted |= designated & np.isin(METHODS, methods)[readings.method]
        if rule.below_net_ppm:
            accepted &= (readings.net_ppm < rule.below_net_ppm) & ~readings.pegged
        return accepted

    def events(self, rule: Obligation) -> Ints:
        """The components' own readings and checks that meet it, as sorted keys of component and time."""
        keys = self.readings.keys[self.accepted(rule)] if rule.readings else np.zeros(0, dtype=np.int64)
        if not rule.disc_checks:
            return keys
        checks = self.records(DiscCheck, "time", time__gte=self._horizon)
        return np.sort(np.append(keys, pack(ids(checks["component"]), epoch_seconds(checks["time"]))))

    def alarms(self) -> Spans:
        frame = self.records(DiscAlarm, "start", "end")
        return Spans.merged(ids(frame["component"]), epoch_seconds(frame["start"]), epoch_seconds(frame["end"]))

    @cached_property
    def state_ends(self) -> Ints:
        states = self.inventory.states
        has_successor = np.diff(states.component, append=-1) == 0
        return np.where(has_successor, np.roll(states.start, -1), NEVER)

    def exposed(self, component: Ints, start: Ints, due: Ints) -> Flags:
        """Whether each was still in service at the deadline, and was not depressurized all the while (plan 6.3)."""
        outages = self.inventory.outages
        outage_end = pick(outages.end, outages.holding(component, start), DAWN)
        idle = outage_end > due
        return (self.inventory.components.end[component] > due) & ~idle
