"""Readings and surveys as frames, in the one shape in which they are verified and audited."""

from collections.abc import Iterable
from datetime import datetime
from typing import TypeVar

import numpy as np
import pandas as pd
from django.db.models import Max, Min, QuerySet

from common.calendar import epoch_seconds
from common.db.bulk import read_frame
from common.db.ids import id_list
from common.models import Record
from common.timeline import positions
from components.loading import ids, load_inventory, selections
from components.models import Facility
from monitoring.models import Reading
from monitoring.models.fieldwork import NO_READING

NEAREST_RECORDS = 20_000
_Work = TypeVar("_Work", bound=Record)


def counting(records: QuerySet[_Work]) -> QuerySet[_Work]:
    """Without what was voided, and without an analyzer's faults."""
    unvoided = records.filter(voided_at=None)
    return unvoided.exclude(NO_READING) if issubclass(records.model, Reading) else unvoided


def _first_met(records: QuerySet[_Work], owner: str, owner_ids: Iterable[int], order: str) -> dict[int, datetime]:
    """An index by owner would slow every import, and grouping sorts all the records.

    So this groups the nearest ones, along the index of times, and goes through the rest only for whoever they lack.
    """

    def grouped(some: QuerySet[_Work], wanted: set[int]) -> dict[int, datetime]:
        theirs = some.filter(**{f"{owner}__in": id_list(wanted)}).order_by()
        return dict(theirs.values_list(owner).annotate(Max("time") if order == "-time" else Min("time")))

    wanted = set(owner_ids)
    nearest = records.order_by(order).values("pk")[:NEAREST_RECORDS]
    met = grouped(QuerySet(records.model).filter(pk__in=nearest), wanted)
    return met | grouped(records, wanted - met.keys())


def first_times(records: QuerySet[_Work], owner: str, owner_ids: Iterable[int]) -> dict[int, datetime]:
    """The time of the first record of each of these that has any. `owner` is the column that holds their ids."""
    return _first_met(records, owner, owner_ids, "time")


def last_times(records: QuerySet[_Work], owner: str, owner_ids: Iterable[int]) -> dict[int, datetime]:
    return _first_met(records, owner, owner_ids, "-time")


def read_work(facility: Facility, records: QuerySet[Record], *lookups: str) -> pd.DataFrame:
    """The rows of a queryset that count, as `with_days` leaves them."""
    columns = ("id", "time", "untimed", "method", "instrument_id", "technician_id", *lookups)
    return with_days(facility, read_frame(counting(records), *columns))


def with_days(facility: Facility, frame: pd.DataFrame) -> pd.DataFrame:
    """Adds `at`, the time in epoch seconds, and the local `day`. An id that is blank becomes 0."""
    whole = {name: ids(frame[name], 0) for name in frame.columns if name == "id" or name.endswith("_id")}
    day = frame["time"].dt.tz_convert(facility.zone.key).dt.tz_localize(None).dt.normalize()
    return frame.assign(**whole, at=epoch_seconds(frame["time"]), day=day)


def with_streams(facility: Facility, readings: pd.DataFrame) -> pd.DataFrame:
    """Adds the `composition` that each reading's component then held: its row in `load_compositions`, or 0."""
    composition = np.zeros(len(readings), dtype=np.int64)
    component_id, at = readings["component_id"].to_numpy(), readings["at"].to_numpy()
    for selection in selections(facility, np.unique(component_id[component_id > 0]).tolist()):
        states = load_inventory(selection).states
        component = positions(selection.ids, component_id)
        chosen = component >= 0
        composition[chosen] = states.composition[states.at(component[chosen], at[chosen])]
    return readings.assign(composition=composition)


def under_rule(facility: Facility, readings: pd.DataFrame, table: str, key: str) -> pd.DataFrame:
    """The rows, by `component_id` and `at`, that a program binds which sets this key. `rule` is its least value."""
    terms = [(term, getattr(getattr(term.program.file, table), key, None)) for term in facility.rulebook.terms]
    rule = np.full(len(readings), np.inf)
    component_id, at = readings["component_id"].to_numpy(), readings["at"].to_numpy()
    wanted = np.unique(component_id[component_id > 0]).tolist() if any(value for _, value in terms) else []
    for selection in selections(facility, wanted):
        inventory, component = load_inventory(selection), positions(selection.ids, component_id)
        rows = np.flatnonzero(component >= 0)
        state = inventory.states.at(component[rows], at[rows])
        for term, value in terms:
            if value:
                bound = rows[term.covers(inventory)[state]]
                rule[bound] = np.minimum(rule[bound], value)
    return readings.assign(rule=rule)[rule < np.inf]
