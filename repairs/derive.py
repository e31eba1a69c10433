"""Working leaks out again after a write."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from common.db.bulk import insert_frame, read_frame
from common.db.ids import id_list
from common.db.presence import any_on_file
from components.loading import LIST_LIMIT, are_many, selections
from components.models import Facility
from monitoring.loading import may_be_leaking
from repairs.leak_rows import tagged_leak_rows, untagged_leak_rows
from repairs.models import Clock, Leak, LeakDelay, LeakRepair, ProgramLeak
from repairs.numbering import keep_leaks

_STORED = ["finding__component_id", *(field.attname for field in Leak._meta.fields if field.name != "component")]
_CHUNK = 5000


def _ever_leaked(facility: Facility, component_ids: Sequence[int] | None) -> list[int]:
    """Most components have no leak to work out, and the database can tell which without handing over their readings."""
    sources = (may_be_leaking(facility), Leak.objects.all())
    if are_many(facility, component_ids):
        frames = (read_frame(rows.filter(facility=facility), "component_id") for rows in sources)
        found = {pk for frame in frames for pk in frame["component_id"].dropna().tolist()}
        return list(found if component_ids is None else found.intersection(component_ids))
    return [
        pk
        for selection in selections(facility, component_ids)
        for rows in sources
        for pk in selection.read(rows)["component_id"].tolist()
    ]


def _joined(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    held = [frame for frame in frames if len(frame)] or frames[:1]
    return pd.concat(held, ignore_index=True) if len(held) > 1 else held[0]


def follows_surveys(facility: Facility) -> bool:
    """Whether a survey can move a deadline, so that `derive_leaks` reworks more components than it is given."""
    return any(
        program.delays.due_before_inspection_months or program.repairs.rescreen_by_inspection_months
        for program in facility.rulebook.programs
    )


def derive_leaks(facility: Facility, component_ids: Sequence[int] | None = None) -> None:
    """Bring the stored leaks of these components, or of all, into line with the records. Call it under the lock."""
    if component_ids is not None and any(one.delays.due_before_inspection_months for one in facility.rulebook.programs):
        # A survey names no component, yet it sets the deadline of each delayed leak in its area.
        delayed = LeakDelay.objects.filter(leak__facility=facility).values_list("leak__component_id", flat=True)
        component_ids = [*component_ids, *delayed]
    if component_ids is not None and any(p.repairs.rescreen_by_inspection_months for p in facility.rulebook.programs):
        # So too for a repair that waited for its rescreening.
        waited = Clock.objects.filter(leak__facility=facility, name="rescreen")
        component_ids = [*component_ids, *waited.values_list("leak__component_id", flat=True)]
    found, on_file = [untagged_leak_rows(facility)], []
    if found[0] or any_on_file(Leak, facility.pk, blank=("component",)):
        on_file.append(read_frame(Leak.objects.filter(component=None, facility=facility), "component_id", *_STORED))
    for selection in selections(facility, _ever_leaked(facility, component_ids), LIST_LIMIT):
        found.append(tagged_leak_rows(selection))
        on_file.append(selection.read(Leak.objects.all(), *_STORED))
    if not on_file:
        return
    parts, stored = [part for part in found if part], _joined(on_file)
    if not parts and stored.empty:
        return
    leak_ids = keep_leaks(facility, _joined([part.leaks for part in parts]) if parts else stored.iloc[:0], stored)
    stored_ids = stored["id"].tolist()
    for first in range(0, len(stored_ids), _CHUNK):
        for model in (Clock, LeakDelay, LeakRepair, ProgramLeak):
            model.objects.filter(leak_id__in=id_list(stored_ids[first : first + _CHUNK])).delete()
    for part in parts:
        own_ids, leak_ids = np.split(leak_ids, [len(part.leaks)])
        for table, rows in part.details.items():
            insert_frame(table, rows.assign(leak_id=own_ids[rows["leak"]]))
