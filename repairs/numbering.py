"""Storing freshly worked-out leaks under the numbers that they already have."""

from collections import defaultdict
from collections.abc import Callable
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Max

from common.calendar import epoch_seconds
from common.db.bulk import insert_frame, plain_rows
from common.db.ids import reserve_ids
from common.db.updating import update_frame
from common.timeline import Ints, pick
from components.loading import ids
from components.models import Facility
from repairs.models import Leak

Values = dict[str, Any]

# A wrong reading is voided before the right one is entered. A leak found this near a withdrawn one is that leak.
_CORRECTION = timedelta(days=7)
_COMPARED = ["finding_id", "found", "closed", "closing_id"]


def _same_finding(new: Values, old: Values) -> bool:
    return bool(new["finding_id"] == old["finding_id"])


def _overlap(new: Values, old: Values) -> bool:
    return all(a["closed"] is None or b["found"] <= a["closed"] for a, b in ((new, old), (old, new)))


def _corrects(new: Values, old: Values) -> bool:
    same_closing = new["closing_id"] is not None and new["closing_id"] == old["closing_id"]
    return same_closing or abs(new["found"] - old["found"]) <= _CORRECTION


def _continued(derived: pd.DataFrame, stored: pd.DataFrame) -> Ints:
    """The position of the stored leak that each derived one continues, or -1."""
    current = np.flatnonzero(~stored["withdrawn"].to_numpy(dtype=bool))
    by_finding = dict(zip(ids(stored["finding_id"])[current].tolist(), current.tolist(), strict=True))
    continued = np.array([by_finding.get(pk, -1) for pk in derived["finding_id"].tolist()], dtype=np.int64)
    spare = np.setdiff1d(np.arange(len(stored)), continued)
    spare = spare[np.argsort(ids(stored["id"])[spare])]
    owner, component = ids(stored["finding__component_id"], 0)[spare], ids(derived["component_id"])
    if not len(unmatched := np.flatnonzero((continued < 0) & np.isin(component, owner))):
        return continued
    of_component = defaultdict(list)
    for pk, old in zip(owner, plain_rows(stored.iloc[spare][[*_COMPARED, "withdrawn"]].assign(at=spare)), strict=True):
        of_component[pk].append(old)
    waiting = dict(zip(unmatched, plain_rows(derived.iloc[unmatched][_COMPARED]), strict=True))
    tests: list[tuple[bool, Callable[[Values, Values], bool]]]
    tests = [(False, _overlap), (True, _same_finding), (True, _corrects), (False, _corrects)]
    for withdrawn, continues in tests:
        for place, leak in list(waiting.items()):
            others = of_component[component[place]]
            if found := next((o for o in others if o["withdrawn"] == withdrawn and continues(leak, o)), None):
                continued[place] = found["at"]
                others.remove(found)
                del waiting[place]
    return continued


def _add(facility: Facility, new: pd.DataFrame) -> Ints:
    """They are numbered in the order in which they were found. Returns their ids."""
    last = Leak.objects.filter(facility=facility).aggregate(last=Max("number"))["last"] or 0
    order = np.lexsort((ids(new["finding_id"]), epoch_seconds(new["found"])))
    leak_ids, numbers = reserve_ids(Leak, len(new)), np.arange(len(new)) + last + 1
    insert_frame(Leak, new.iloc[order].assign(id=leak_ids, facility_id=facility.pk, number=numbers), with_ids=True)
    return leak_ids[np.argsort(order)]


def keep_leaks(facility: Facility, derived: pd.DataFrame, stored: pd.DataFrame) -> Ints:
    """Update, add and withdraw leaks. Returns each derived leak's id."""
    continued, stored_ids = _continued(derived, stored), ids(stored["id"])
    is_new, leak_ids = continued < 0, pick(stored_ids, continued, 0)
    if not is_new.all():
        update_frame(Leak, leak_ids[~is_new], derived[~is_new], before=stored.iloc[continued[~is_new]])
    gone = np.setdiff1d(stored_ids[~stored["withdrawn"].to_numpy(dtype=bool)], leak_ids)
    if len(gone):
        update_frame(Leak, gone, pd.DataFrame({"withdrawn": np.ones(len(gone), dtype=bool)}))
    if is_new.any():
        leak_ids[is_new] = _add(facility, derived[is_new])
    return leak_ids
