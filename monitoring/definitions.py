"""A facility's leak definitions, for queries, imports and pages. The test itself is `Definitions.leaking`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet

from common.calendar import epoch_seconds
from common.db.bulk import read_frame
from common.db.ids import id_list
from common.db.prepared import prepared
from common.timeline import Ints, positions
from components.inventory import Inventory
from components.loading import ids, load_inventory, selections
from components.models import Facility
from components.rules.definitions import Definitions, lowest_definitions
from monitoring.models import Instrument, Reading
from monitoring.screening import FULL_SCALE_PPM, is_pegged
from monitoring.vocabulary import M21, OFF_SCALE


def definitions_in_force(facility: Facility, inventory: Inventory) -> Definitions:
    """For each of the inventory's states, a leak under any program that binds it."""
    return lowest_definitions(facility.rulebook.with_leaks, inventory)


def least_leak_ppm(facility: Facility) -> float:
    """No reading under this is a leak of any component, at any time."""
    tables = [program.leaks for program in facility.rulebook.programs if program.leaks]
    return min((rule.ppm for table in tables for rule in table.in_order), default=np.inf)


def _for_unknown_component(facility: Facility) -> Definitions:
    """What is a leak of any component may be a leak of this one."""
    rules = [rule for program in facility.rulebook.programs if program.leaks for rule in program.leaks.in_order]
    lowest = Definitions.of([], np.array([-1]))
    for rule in rules:
        lowest = lowest.lower(Definitions.of([rule], np.array([0])))
    return lowest


def definitions_at(facility: Facility, component_id: Ints, time: Ints) -> Definitions:
    """One for each pair of a component's id and an instant. The id of a component that is not known is -1."""
    found = _for_unknown_component(facility).take(np.zeros(len(time), dtype=np.int64))
    if facility.rulebook.has_one_definition:
        return found
    for selection in selections(facility, np.unique(component_id[component_id >= 0]).tolist()):
        inventory, component = load_inventory(selection), positions(selection.ids, component_id)
        rows = np.flatnonzero(component >= 0)
        own = definitions_in_force(facility, inventory).take(inventory.states.at(component[rows], time[rows]))
        found.gross_ppm[rows], found.net_ppm[rows], found.seen_by[rows] = own.gross_ppm, own.net_ppm, own.seen_by
    return found


def judge_readings(facility: Facility, readings: QuerySet[Reading]) -> pd.DataFrame:
    """For Method 21 readings, by id: `ppm`, whether each is `leaking`, and the least that would be, `leak_ppm`."""
    frame = read_frame(readings, "id", "component_id", "time", "ppm", "background", "qualifier", "instrument__max_ppm")
    definitions = definitions_at(facility, ids(frame["component_id"]), epoch_seconds(frame["time"]))
    ppm, background_ppm, max_ppm = (
        frame[name].to_numpy(float) for name in ("ppm", "background", "instrument__max_ppm")
    )
    pegged = is_pegged(ppm, frame["qualifier"].isin(OFF_SCALE).to_numpy(), max_ppm)
    leaking = definitions.leaking(np.arange(len(frame)), np.full(len(frame), M21), ppm, background_ppm, pegged)
    leak_ppm = np.minimum(definitions.gross_ppm, definitions.net_ppm + np.nan_to_num(background_ppm))
    return pd.DataFrame({"ppm": ppm, "leaking": leaking, "leak_ppm": leak_ppm}, index=ids(frame["id"]))


@prepared
def ceilings_ppm(facility_id: int) -> QuerySet[Instrument, tuple[int, float | None]]:
    """Each instrument's id, with the most that it can read."""
    return Instrument.objects.filter(facility=facility_id).values_list("pk", "max_ppm")


def may_leak(facility: Facility) -> Q:
    """Holds for every leaking Method 21 reading. With `has_one_definition`, it holds for no other."""
    least_ppm = min(least_leak_ppm(facility), FULL_SCALE_PPM)
    over = Q(ppm__gte=least_ppm) | Q(qualifier__in=OFF_SCALE)
    for pk, max_ppm in ceilings_ppm(facility.pk):
        if max_ppm is not None and max_ppm < least_ppm:
            over |= Q(instrument=pk, ppm__gte=max_ppm)
    return over


def high_but_passing(facility: Facility, readings: QuerySet[Reading]) -> list[int]:
    """The ids of those that `may_leak` lets in, and that are no leak of their own component."""
    if facility.rulebook.has_one_definition:
        return []
    judged = judge_readings(facility, readings.filter(may_leak(facility), method="m21"))
    return judged.index[~judged["leaking"]].tolist()


def among(reading_ids: Sequence[int]) -> Q:
    """Written into the query, because there can be more of them than a database takes parameters."""
    return Q(pk__in=id_list(reading_ids))
