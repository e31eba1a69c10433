"""Working out components' duties afresh from the records."""

from collections.abc import Collection, Sequence
from datetime import date

import numpy as np
import pandas as pd

from audit.history.duties import FROM_HISTORY
from audit.schedule.days import as_dates, day_number
from audit.schedule.deadlines import connection_duties, rolling_duties
from audit.schedule.duties import Duties
from audit.schedule.events import after_event_duties
from audit.schedule.facts import Facts
from audit.schedule.open_lines import open_line_duties
from audit.schedule.periodic import periodic_duties, until_met_duties
from audit.schedule.rules import Obligation, obligations
from common.timeline import NEVER, pick
from components.loading import selections
from components.models import Facility

_BY_COMPONENT = {
    "until_met": until_met_duties,
    "rolling": rolling_duties,
    "connection": connection_duties,
    "after_event": after_event_duties,
    "open_line": open_line_duties,
    **FROM_HISTORY,
}
_TALLY_KEYS = ["area_id", "first", "last", "due", "met"]
# More than this many are summed at once, to save memory. Fewer wait for the one sum at the end.
_MANY_DUTIES = 5000
_NONE = np.empty(0, dtype=np.int64)


def _duties(rule: Obligation, facts: Facts, unmet_on: int | None) -> Duties:
    found = (
        periodic_duties(rule, facts, unmet_on) if rule.shape == "periodic" else _BY_COMPONENT[rule.shape](rule, facts)
    )
    begun = found.first <= day_number(facts.through)
    still_running = (found.last >= day_number(facts.since)) | (found.due == NEVER)
    # What fell due before the plant adopted this program's records is neither missed nor done.
    answerable = found.last >= day_number(facts.facility.answerable_from)
    program_lasts = found.last < day_number(rule.window.ended_before)
    wanted = begun & still_running & answerable & program_lasts
    return found.take(wanted if unmet_on is None else wanted & (found.met > unmet_on))


def _dated(frame: pd.DataFrame) -> pd.DataFrame:
    days = {"period_start": "first", "period_end": "last", "met": "met"}
    due = pd.to_datetime(frame["due"].to_numpy(dtype=np.int64), unit="s", utc=True).as_unit("us")
    dated = {name: as_dates(frame[column].to_numpy(dtype=np.int64)) for name, column in days.items()}
    return frame.drop(columns=["first", "last"]).assign(**dated, due=due.where(frame["due"].to_numpy() < NEVER))


def work_out(
    facility: Facility,
    component_ids: Sequence[int] | None,
    since: date,
    through: date,
    *,
    unmet_on: date | None = None,
    names: Collection[str] | None = None,
) -> pd.DataFrame:
    """The periods that end on or after `since` or are never missed, and that begin on or before `through`.

    The columns are those of a `Tally`. With `unmet_on`, there is instead a row, with `component_id`, for each
    component and period that had not been met by the end of that day.
    """
    rules = [rule for rule in obligations(facility) if names is None or rule.name in names]
    day, parts = day_number(unmet_on) if unmet_on else None, []
    for selection in selections(facility, component_ids) if rules else ():
        facts = Facts(selection, rules, since, through)
        for rule in rules:
            if len(duties := _duties(rule, facts, day)):
                columns = {name: getattr(duties, name) for name in (*_TALLY_KEYS, "count")}
                if unmet_on:
                    columns["component_id"] = pick(selection.ids, duties.component, -1)
                elif len(duties) > _MANY_DUTIES:
                    summed = pd.DataFrame(columns).groupby(_TALLY_KEYS, as_index=False).sum()
                    columns = {name: summed[name].to_numpy() for name in columns}
                parts.append((rule.name, columns))
    numbers = [*_TALLY_KEYS, "count", *(["component_id"] if unmet_on else [])]
    joined = {name: np.concatenate([_NONE, *(columns[name] for _, columns in parts)]) for name in numbers}
    part = np.repeat(np.arange(len(parts)), [len(columns["count"]) for _, columns in parts])
    found = pd.DataFrame(joined | {"obligation": pd.array([name for name, _ in parts], dtype="str").take(part)})
    if parts and not unmet_on:
        found = found.groupby(["obligation", *_TALLY_KEYS], as_index=False).sum()
    return _dated(found)
