"""Reading a facility's inventory from the database into arrays."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
from django.db.models import Model, Q, QuerySet

from common.calendar import day_start, day_starts, epoch_seconds
from common.db.bulk import read_frame, read_table
from common.db.frames import as_frame
from common.db.ids import id_list
from common.db.prepared import prepared
from common.db.presence import any_on_file
from common.db.sharing import shared
from common.timeline import DAWN, NEVER, Floats, Ints, Spans, join, latest, pack, pick, positions, unpack
from components.catalogue import CARBON_DIOXIDE, METHANE, CompoundFacts, catalogue, compound_key
from components.inventory import Components, Compositions, Inventory, Places, States, cut_at, cut_at_compositions
from components.marks import Marks, with_marks
from components.models import (
    Component,
    ComponentVersion,
    Composition,
    Constituent,
    Designation,
    Facility,
    Outage,
    Release,
)
from components.places import earlier_places, has_moves
from components.vocabulary import ACCESS, EXEMPTIONS, MARKS, MONITORING, RELEASED_DAYS, SERVICES, TYPES

SLICE_COMPONENTS = 25_000
LIST_LIMIT = 5000  # a longer list of ids is read as a range, unless it is a small part of that
_NONE = np.empty(0, dtype=np.int64)


def codes(words: pd.Series, vocabulary: Sequence[str]) -> Ints:
    """Each word's position in its vocabulary, or -1 for a blank."""
    if words.empty:
        return _NONE
    found, distinct = words.array.factorize()
    return np.array([*(vocabulary.index(word) if word else -1 for word in distinct), -1], dtype=np.int64)[found]


def ids(column: pd.Series, missing: int = -1) -> Ints:
    return column.to_numpy(dtype=np.int64, na_value=missing)


@dataclass(frozen=True)
class Selection:
    """Some of a facility's components, by their sorted ids."""

    facility: Facility
    ids: Ints

    def condition(self, field: str = "component_id") -> Q:
        """It may let in other components of the same range; `read` drops those."""
        count, span = len(self.ids), self.ids[-1] - self.ids[0] + 1
        if count < span and (count <= LIST_LIMIT or 4 * count <= span):
            return Q(**{f"{field}__in": id_list(self.ids.tolist())})
        return Q(**{f"{field}__gte": int(self.ids[0]), f"{field}__lte": int(self.ids[-1])})

    def read(self, queryset: QuerySet[Model, object], *lookups: str, field: str = "component_id") -> pd.DataFrame:
        """The selected components' rows, with each one's position in the column `component`."""
        table = read_table(queryset.filter(self.condition(field)), field, *lookups)
        component = positions(self.ids, table[field].to_numpy())
        if (component < 0).any():
            table, component = table.filter(pa.array(component >= 0)), component[component >= 0]
        return as_frame(table, component=component)


def selections(
    facility: Facility, component_ids: Sequence[int] | None = None, size: int | None = None
) -> Iterator[Selection]:
    """These components, or all of them, in slices small enough to work through in little memory."""
    if component_ids is None:
        component_ids = list(Component.objects.filter(facility=facility).values_list("pk", flat=True))
    # np.unique gives the same, but takes several times as long.
    ordered, size = np.sort(np.array(component_ids, dtype=np.int64)), size or SLICE_COMPONENTS
    ordered = ordered[np.diff(ordered, prepend=-1) > 0]
    for first in range(0, len(ordered), size):
        yield Selection(facility, ordered[first : first + size])


def are_many(facility: Facility, component_ids: Sequence[int] | None) -> bool:
    """Whether it is quicker to go through all of the facility's readings than to look up those of each component."""
    if component_ids is None:
        return True
    return len(component_ids) > LIST_LIMIT and 4 * len(component_ids) > facility.components.count()


@prepared
def _constituents(facility_id: int) -> QuerySet[Constituent, tuple[int, str, float]]:
    rows = Constituent.objects.filter(composition__stream__facility=facility_id)
    return rows.values_list("composition_id", "compound", "weight_percent")


def load_constituents(facility: Facility) -> dict[int, list[tuple[CompoundFacts, float]]]:
    """Each composition's compounds and weight fractions, by its id."""
    known = catalogue(facility.pk)
    held: dict[int, list[tuple[CompoundFacts, float]]] = {}
    for composition_id, name, percent in sorted(_constituents(facility.pk)):
        held.setdefault(composition_id, []).append((known[compound_key(name)], percent / 100))
    return held


def _gwp_starts(facility: Facility) -> Ints:
    days = [day for day, _ in facility.setting_history("gwp_methane")]
    return np.array([DAWN if d == date.min else day_start(d, facility.zone).timestamp() for d in days], dtype=np.int64)


def _cut_at_gwp_changes(compositions: Compositions, facility: Facility) -> Compositions:
    """A new GWP changes what a kilogram of each stream counts for, just as a new analysis does."""
    if not len(changes := _gwp_starts(facility)[1:]):
        return compositions
    keys, streams = pack(compositions.stream_id, compositions.start), np.unique(compositions.stream_id[1:])
    cuts = np.union1d(keys, pack(np.repeat(streams, len(changes)), np.tile(changes, len(streams))))
    return replace(compositions.take(latest(keys, cuts)), start=unpack(cuts)[1])


def gwp_of(compositions: Compositions, facility: Facility) -> Floats:
    """Methane's global warming potential while each composition holds."""
    values = np.array([value for _, value in facility.setting_history("gwp_methane")], dtype=np.float64)
    return values[np.searchsorted(_gwp_starts(facility), compositions.start, side="right") - 1]


@shared(lambda facility: facility.pk)
def load_compositions(facility: Facility) -> Compositions:
    frame = read_frame(
        Composition.objects.filter(stream__facility=facility), "id", "stream_id", "effective", "normalize"
    )
    stream_id, start = ids(frame["stream_id"]), epoch_seconds(frame["effective"], DAWN)
    order = np.lexsort((start, stream_id))
    composition_id, stream_id, start = ids(frame["id"])[order], stream_id[order], start[order]
    held = load_constituents(facility)

    def fraction(counts: Callable[[CompoundFacts], bool]) -> Floats:
        return np.array([0.0, *(sum(w for facts, w in held[pk] if counts(facts)) for pk in composition_id)])

    analysed = Compositions(
        id=np.append(0, composition_id),
        stream_id=np.append(0, stream_id),
        start=np.append(DAWN, np.where(np.diff(stream_id, prepend=0) == 0, start, DAWN)).astype(np.int64),
        normalize=np.append(True, frame["normalize"].to_numpy(dtype=bool)[order]),
        toc=fraction(lambda facts: facts.organic),
        voc=fraction(lambda facts: facts.voc),
        hap=fraction(lambda facts: facts.hap),
        ch4=fraction(lambda facts: facts.name == METHANE),
        co2=fraction(lambda facts: facts.name == CARBON_DIOXIDE),
    )
    return _cut_at_gwp_changes(analysed, facility)


def _load_components(selection: Selection) -> Components:
    facility = selection.facility
    lookups = ("type", "area_id", "circuit_id", "wellhead", "in_service", "out_of_service")
    frame = selection.read(Component.objects.all(), *lookups, field="id").sort_values("id")
    in_service = epoch_seconds(frame["in_service"], DAWN)
    return Components(
        id=ids(frame["id"]),
        type=codes(frame["type"], TYPES),
        area_id=ids(frame["area_id"]),
        circuit_id=ids(frame["circuit_id"]),
        wellhead=frame["wellhead"].to_numpy(dtype=bool),
        in_service=in_service,
        start=np.maximum(in_service, int(day_start(facility.start, facility.zone).timestamp())),
        end=epoch_seconds(frame["out_of_service"]),
    )


def _load_states(selection: Selection, compositions: Compositions) -> States:
    lookups = ("effective", "is_first", "service", "stream_id", "monitoring", "access", "exemption")
    frame = selection.read(ComponentVersion.objects.all(), *lookups)
    versions = States(
        component=ids(frame["component"]),
        start=np.where(frame["is_first"], DAWN, epoch_seconds(frame["effective"])),
        service=codes(frame["service"], SERVICES),
        monitoring=codes(frame["monitoring"], MONITORING),
        access=codes(frame["access"], ACCESS),
        exemption=codes(frame["exemption"], EXEMPTIONS),
        composition=np.zeros(len(frame), dtype=np.int64),
    )
    order = np.argsort(pack(versions.component, versions.start))
    return cut_at_compositions(versions.take(order), ids(frame["stream_id"], 0)[order], compositions)


def _load_marks(selection: Selection) -> Marks:
    facility = selection.facility
    if not (any_on_file(Designation, facility.pk) or any_on_file(Release, facility.pk)):
        return Marks(_NONE, _NONE, _NONE, _NONE)
    frame = selection.read(Designation.objects.filter(facility=facility, voided_at=None), "designation", "start", "end")
    span = epoch_seconds(frame["start"]), epoch_seconds(frame["end"])
    parts = [Marks(ids(frame["component"]), codes(frame["designation"], MARKS), *span)]
    frame = selection.read(Release.objects.filter(facility=facility, voided_at=None), "start")
    component, start = ids(frame["component"]), epoch_seconds(frame["start"])
    for word, days in RELEASED_DAYS.items() if len(frame) else ():
        mark = np.full(len(frame), MARKS.index(word))
        parts.append(Marks(component, mark, start, day_starts(start, facility.zone, days + 1)))
    return Marks.joined(parts)


def _load_moves(selection: Selection, components: Components) -> Places | None:
    """Each version that was spent elsewhere is one place, and the last place fills the time between them."""
    if not has_moves(selection.facility):
        return None
    lookups = ("effective", "superseded", "is_first", "area_id", "circuit_id")
    frame = selection.read(earlier_places(selection.facility), *lookups)
    if frame.empty:
        return None
    begun = np.where(frame["is_first"], DAWN, epoch_seconds(frame["effective"]))
    order = np.argsort(pack(ids(frame["component"]), begun))
    away = Spans(ids(frame["component"]), begun, epoch_seconds(frame["superseded"])).take(order)
    edges = [pack(np.arange(len(components)), DAWN), away.keys, pack(away.owner, away.end)]
    component, start = unpack(np.unique(np.concatenate(edges)))
    version = pick(order, away.holding(component, start), -1)
    area_id, circuit_id = (
        np.where(version >= 0, ids(frame[name])[version], getattr(components, name)[component])
        for name in ("area_id", "circuit_id")
    )
    end = np.where(np.diff(component, append=-1) == 0, np.roll(start, -1), NEVER)
    first_day, moved = start.copy(), start > DAWN
    just_before = pd.to_datetime(start[moved] - 1, unit="s", utc=True).tz_convert(selection.facility.zone)
    first_day[moved] = just_before.tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64) + 1
    return Places(component, start, end, first_day, area_id, circuit_id)


def _load_outages(facility: Facility, components: Components, places: Places) -> Spans:
    """An outage of an area or a circuit holds for a component only while it is there."""
    if not any_on_file(Outage, facility.pk):
        return Spans(_NONE, _NONE, _NONE)
    owners = {
        "area_id": places.area_id,
        "circuit_id": places.circuit_id,
        "component_id": components.id[places.component],
    }
    near = Q(pk__in=[])
    for column, held in owners.items():
        if len(named := held[held >= 0]):
            near |= Q(**{f"{column}__gte": int(named.min()), f"{column}__lte": int(named.max())})
    frame = read_frame(Outage.objects.filter(near, facility=facility, voided_at=None), *owners, "start", "end")
    pairs = [join(ids(frame[column], -2), held) for column, held in owners.items()]
    outage, place = (np.concatenate(side) for side in zip(*pairs, strict=True))
    start = np.maximum(epoch_seconds(frame["start"])[outage], places.start[place])
    end = np.minimum(epoch_seconds(frame["end"])[outage], places.end[place])
    return Spans.merged(places.component[place], start, end)


@shared(lambda selection: selection.ids.tobytes())
def load_inventory(selection: Selection) -> Inventory:
    components = _load_components(selection)
    compositions = load_compositions(selection.facility)
    states = cut_at(_load_states(selection, compositions), selection.facility.rulebook.changes)
    states = with_marks(states, _load_marks(selection))
    moves = _load_moves(selection, components)
    outages = _load_outages(selection.facility, components, Places.lasting(components) if moves is None else moves)
    return Inventory(components, compositions, states, outages, moves)
