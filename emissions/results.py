"""Each month's emissions, for a comparison of before and after. An adjustment counts in its month of origin."""

from collections.abc import Iterator, Sequence
from functools import partial

import pandas as pd

from common.calendar import today
from common.models import Workspace
from common.units import KG_PER_TON
from components.checks.scope import Scope
from components.models import Facility
from components.typed import facility_of
from emissions import ledger
from emissions.ledger.entries import KEYS, fresh, month_date, month_number, stack
from emissions.ledger.frozen import closed_months, closed_totals
from emissions.ledger.stored import left_stored
from emissions.limits import LIMITED
from intake.results import SUBJECTS, Result, Subject


def _results(pollutant: str, facility: Facility, entries: pd.DataFrame) -> Iterator[Result]:
    first_open, last = ledger.first_open_month(facility), month_number(today(facility.zone))
    sums = entries[entries["origin"] <= last].groupby("origin")[f"{pollutant}_kg"].sum()
    for month, amount_kg in zip(map(month_date, sums.index), sums.tolist(), strict=True):
        name = f"{month:%Y-%m}"
        closed = frozenset([name] if month < first_open else [])
        yield Result(name, f"{LIMITED[pollutant]} of {name}", amount=amount_kg / KG_PER_TON, closed_months=closed)


def _entries(facility: Facility, component_ids: Sequence[int] | None) -> pd.DataFrame:
    """Both pollutants ask for the same rows, so they are kept on the facility until its next write."""
    key = (facility.revision, component_ids)
    if facility.__dict__.get("compared_entries", [None])[0] != key:
        first = ledger.first_month(facility)
        last = max(today(facility.zone).replace(day=1), first)
        if component_ids is None:
            entries = ledger.totals(facility, first, last)
            entries = entries.assign(origin=entries["origin"].map(month_number).astype("int64"))
        else:
            known = facility.components.filter(Scope(facility, component_ids).of_components("id"))
            existing = sorted({*component_ids} & {*known.values_list("pk", flat=True)})
            entries = fresh(facility, first, last, existing, detail=False)
        facility.__dict__["compared_entries"] = (key, entries)
    return facility.__dict__["compared_entries"][1]


def _take(pollutant: str, workspace: Workspace, component_ids: Sequence[int] | None) -> Iterator[Result]:
    facility = facility_of(workspace)
    return _results(pollutant, facility, _entries(facility, component_ids))


def _recall(pollutant: str, workspace: Workspace) -> Iterator[Result]:
    """The closed months as booked, and the open ones if they were left stored. Otherwise those are left out."""
    facility = facility_of(workspace)
    entries = stack([closed_totals(closed_months(facility)), *left_stored(facility, "totals")], KEYS)
    return _results(pollutant, facility, entries)


for _name, _label in LIMITED.items():
    SUBJECTS.add(Subject(_name, _label, "emissions", partial(_take, _name), partial(_recall, _name), unit="ton"))
