"""The stops that are due in a whole plant, without reading the records of every component.

Most of a plant owes one of a few periods that exclude each other, and the schedule has their counts for each area.
So only the components that could owe something else are named, and the rest of each count are stops that owe no more.
"""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

import pandas as pd

from audit.field.work import KEY, analyzer_obligations, follow_up_work, one_per_component, running_periods, work_of
from audit.schedule.candidates import are_exclusive, changed_since, could_owe
from audit.schedule.rules import Obligation, obligations
from common.db.ids import id_list
from components.models import Facility
from components.walking import in_area_order, with_area_ids

# Fewer are as quickly named.
FEWEST_COUNTED = 5000
_PERIOD = ["obligation", "period_start", "period_end"]


def _countable(facility: Facility, periods: pd.DataFrame) -> pd.DataFrame:
    """The rows of the commonest calendar periods of which an unchanged component can owe only one."""
    if periods["count"].sum() < FEWEST_COUNTED:
        return periods[:0]
    rules = obligations(facility)
    irregular = {rule.name for rule in rules if rule.shape != "periodic"}
    groups = [rows for _, rows in periods[~periods["obligation"].isin(irregular)].groupby(_PERIOD)]
    chosen: list[Obligation] = []
    kept = [periods[:0]]
    for rows in sorted(groups, key=lambda rows: -rows["count"].sum()):
        name, first, last = rows[_PERIOD].iloc[0]
        owing = [rule for rule in rules if rule.name == name and len(rule.periods(facility, last, first))]
        # Under two rules of one name, the schedule could count a component twice.
        if len(owing) == 1 and all(are_exclusive(owing[0], other) for other in chosen):
            chosen += owing
            kept.append(rows)
    return pd.concat(kept)


def _less(counted: pd.DataFrame, named: pd.DataFrame) -> pd.DataFrame:
    """The rows that still count some components once these are taken out."""
    keys = [*_PERIOD, "area_id"]
    taken = named.groupby(keys).size().reindex(pd.MultiIndex.from_frame(counted[keys]), fill_value=0)
    counted = counted.assign(count=counted["count"] - taken.to_numpy())
    return counted[counted["count"] > 0]


@dataclass(frozen=True)
class Workload:
    """`work` is `due_work` for the named components. `counted` are rows of `running_periods` for all the others."""

    facility: Facility
    day: date | None
    work: pd.DataFrame
    counted: pd.DataFrame

    @classmethod
    def of(cls, facility: Facility, day: date | None, naming: Collection[int] | None = ()) -> "Workload":
        """At the end of that day, or now. `naming` are components that must be named, and None means all."""
        periods = running_periods(facility, day, analyzer_obligations(facility))
        follow_ups = follow_up_work(facility, day)
        counted = periods[:0] if naming is None else _countable(facility, periods)
        if counted.empty:
            scheduled = work_of(facility, day, periods)
        else:
            named = could_owe(facility, periods.drop(counted.index))
            named |= changed_since(facility, counted["period_start"].min())
            named.update(follow_ups["component_id"], naming or ())
            scheduled = work_of(facility, day, periods, named)
            counted = _less(counted, scheduled)
        work = pd.concat([follow_ups, scheduled.drop(columns="area_id")], ignore_index=True).drop_duplicates(KEY)
        return cls(facility, day, work, counted)

    def stops(self, at: datetime | None = None) -> pd.DataFrame:
        """A row for each named component, in order of the area that it is in at that instant, or now.

        An area's other stops have a row for each period, with a `component_id` of -1. Each row has its `count`.
        """
        named = one_per_component(self.work)
        components = self.facility.components.filter(pk__in=id_list(named["component_id"]))
        stops = with_area_ids(components, at).merge(named, on="component_id").assign(count=1)
        if len(self.counted):
            others = self.counted[["area_id", "obligation", "due", "count"]].assign(component_id=-1, purpose="routine")
            stops = pd.concat([stops, others], ignore_index=True)
        return in_area_order(stops)

    def work_in(self, area_ids: Collection[int]) -> pd.DataFrame:
        """`work`, with every component of these areas named too."""
        counted = self.counted[self.counted["area_id"].isin(area_ids)]
        if counted.empty:
            return self.work
        rest = work_of(self.facility, self.day, counted).drop(columns="area_id")
        return pd.concat([self.work, rest], ignore_index=True).drop_duplicates(KEY)
