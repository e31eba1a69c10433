"""A fresh calculation from every record on file. It knows nothing of closed months: `ledger` does."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
from django.db.models import Q

from common.calendar import add_months, day_start, day_starts, months_between
from common.db.bulk import snapshot
from common.db.sharing import shared
from common.timeline import Ints
from components.loading import Selection, gwp_of, selections
from components.models import Facility
from components.rules.schema import CreditTable
from components.vocabulary import MONITORING, TYPES
from emissions.engine.intervals import all_intervals
from emissions.engine.measurements import measure
from emissions.engine.months import sum_by_month
from emissions.engine.plant import AMOUNTS, BASES, Plant
from monitoring.loading import load_surveys
from monitoring.screening import Surveys
from repairs.loading import LeakRecords, leak_history, load_leak_records

TOTAL_KEYS = ("month", "area_id", "type", "stream_id", "basis")
_WORTH_SPLITTING = 20_000


def _avo_surveys(selection: Selection, records: LeakRecords) -> Surveys | None:
    """Rounds are weekly, and so many. Only a leak of a component that is monitored by AVO alone needs them."""
    components, states = records.inventory.components, records.inventory.states
    inspected_only = states.component[states.monitoring == MONITORING.index("avo")]
    ever_read = np.zeros(len(components), dtype=bool)
    ever_read[records.raw.component] = True
    places = records.inventory.places
    areas = np.unique(places.area_id[np.isin(places.component, inspected_only[ever_read[inspected_only]])]).tolist()
    return load_surveys(selection, records.instruments, "avo", Q(area__in=areas)) if areas else None


@shared(lambda selection, look_back=True: (selection.ids.tobytes(), look_back))
def read_plant(selection: Selection, *, look_back: bool = True) -> Callable[[], Plant]:
    """Read the records now. What is returned works out their leaks, and does not touch the database."""
    facility, records = selection.facility, load_leak_records(selection)
    areas = np.unique(records.inventory.places.area_id).tolist() if look_back else []
    camera_surveys = load_surveys(selection, records.instruments, "ogi", Q(area__in=areas))
    avo_surveys = _avo_surveys(selection, records) if look_back else None

    credits = [(term.start, term.program.credits or CreditTable()) for term in facility.rulebook.own.whole_terms]

    @cache
    def work_out() -> Plant:
        history = leak_history(records)
        return Plant(
            inventory=history.inventory,
            instruments=history.instruments,
            readings=history.readings,
            camera_surveys=camera_surveys,
            leaks=history.leaks,
            delays=history.delays,
            finding_day=day_starts(history.leaks.found, facility.zone),
            credits=credits,
            gwp_methane=gwp_of(history.inventory.compositions, facility),
            avo_surveys=avo_surveys,
        )

    return work_out


def load_plant(selection: Selection, *, look_back: bool = True) -> Plant:
    """Without `look_back`, it is good only for rates at an instant."""
    return read_plant(selection, look_back=look_back)()


def month_edges(facility: Facility, months: Sequence[date]) -> Ints:
    """The instants at which these consecutive months begin, and the last one ends."""
    firsts = [*months, add_months(months[-1], 1)]
    return np.array([day_start(first, facility.zone).timestamp() for first in firsts], dtype=np.int64)


def totals_of(plant: Plant, months: list[date], edges: Ints, by_component: bool) -> pd.DataFrame:
    components, states = plant.inventory.components, plant.inventory.states
    intervals = all_intervals(plant, measure(plant), int(edges[-1]))
    owner = np.arange(len(components)) if by_component else components.type
    interval, month, amounts = sum_by_month(plant, intervals, edges, owner)
    component = intervals.component[interval]
    keys = {
        "month": pd.Categorical.from_codes(month, dtype=pd.CategoricalDtype(list(months), ordered=True)),
        "area_id": plant.inventory.state_area_id[intervals.state[interval]],
        "type": pd.Categorical.from_codes(components.type[component], pd.Index(TYPES)),
        "stream_id": plant.inventory.compositions.stream_id[states.composition[intervals.state[interval]]],
        "basis": pd.Categorical.from_codes(intervals.basis[interval], pd.Index(BASES)),
    } | ({"component_id": components.id[component]} if by_component else {})
    return pd.DataFrame(keys | dict(zip(AMOUNTS, amounts.T, strict=True)))


def _summed(totals: pd.DataFrame) -> pd.DataFrame:
    return totals.groupby([name for name in totals if name not in AMOUNTS], observed=True, as_index=False).sum()


def _slices(
    facility: Facility, months: list[date], by_component: bool, component_ids: Sequence[int] | None
) -> Iterator[pd.DataFrame]:
    """One slice is priced on a second thread while the next is read. That thread never touches the database."""
    if not months or not (slices := list(selections(facility, component_ids))):
        return
    if len(last := slices[-1].ids) > _WORTH_SPLITTING:
        # Nothing is read while the last slice is priced, so it should be small.
        slices[-1:] = selections(facility, last.tolist(), len(last) * 3 // 4)
    edges = month_edges(facility, months)

    def price(plant: Callable[[], Plant]) -> pd.DataFrame:
        return _summed(totals_of(plant(), months, edges, by_component))

    plant = read_plant(slices[0])
    with ThreadPoolExecutor(1) as engine:
        for selection in slices[1:]:
            pricing = engine.submit(price, plant)
            plant = read_plant(selection)
            yield pricing.result()
    yield price(plant)


def calculate(
    facility: Facility,
    through: date,
    *,
    since: date | None = None,
    by_component: bool = False,
    component_ids: Sequence[int] | None = None,
) -> pd.DataFrame:
    """AMOUNTS by TOTAL_KEYS, and by `component_id` if asked. A total of zero has no row, and the rows have no order.

    `month` is each month's first day. It, `type` and `basis` are categorical.
    """
    months = months_between(max(since or facility.start, facility.start), through)
    keys = [*TOTAL_KEYS, *(["component_id"] if by_component else [])]
    with snapshot():
        parts = list(_slices(facility, months, by_component, component_ids))
    if not parts:
        return pd.DataFrame({name: pd.Series(dtype=float if name in AMOUNTS else object) for name in (*keys, *AMOUNTS)})
    totals = pd.concat(parts, ignore_index=True)
    if by_component or len(parts) == 1:
        return totals
    # Only an area that lies in several slices can have two rows with the same keys.
    areas = pd.concat(part["area_id"].drop_duplicates() for part in parts)
    divided = totals["area_id"].isin(areas[areas.duplicated()])
    return pd.concat([totals[~divided], _summed(totals[divided])], ignore_index=True)
