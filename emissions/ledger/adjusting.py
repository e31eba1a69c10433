"""What later records have done to the closed months."""

from collections.abc import Sequence

import pandas as pd

from common.calendar import add_months
from components.loading import selections
from components.models import Facility
from emissions.engine.plant import AMOUNTS
from emissions.ledger.entries import DETAIL_KEYS, fresh, month_number, stack
from emissions.ledger.frozen import closed_detail, closed_months

# The basis is left out: an amount that merely changed its basis is no adjustment.
_MATCHED = ["origin", "component_id", "area_id", "type", "stream_id"]
# A difference below this share of the amounts compared is the rounding of their sum.
_ROUNDING = 1e-12
# Every closed month of each is in memory twice.
_SLICE_COMPONENTS = 10_000


def difference(now: pd.DataFrame, booked: pd.DataFrame) -> pd.DataFrame:
    """`now` less `booked`, for each component and month of origin in which they differ."""
    amounts = list(AMOUNTS)
    both = pd.concat([now, booked.assign(**{name: -booked[name] for name in amounts})], ignore_index=True)
    both["size"] = abs(both[amounts].to_numpy()).max(axis=1, initial=0)
    net = both.groupby(_MATCHED, observed=True, as_index=False)[[*amounts, "size"]].sum()
    net[amounts] = net[amounts].where(net[amounts].abs().gt(net["size"] * _ROUNDING, axis=0), 0.0)
    return net[net[amounts].any(axis=1)]


def pending_adjustments(facility: Facility, component_ids: Sequence[int] | None) -> pd.DataFrame:
    """Entries for the first open month that bring everything booked so far into line with a fresh calculation."""
    if component_ids is not None and not len(component_ids):
        return stack([], DETAIL_KEYS)
    closed, parts = closed_months(facility), []
    for selection in selections(facility, component_ids, _SLICE_COMPONENTS) if closed else ():
        chosen, last = selection.ids.tolist(), closed[-1].month
        net = difference(fresh(facility, facility.start, last, chosen, detail=True), closed_detail(closed, chosen))
        parts.append(net.assign(month=month_number(add_months(last, 1)), basis="adjustment"))
    return stack(parts, DETAIL_KEYS)
