"""Results kept for each area, so that a page need not work the whole plant out again.

A result is used only while its revision is the facility's, and every write raises that. So a write makes everything
stale unless `keep_untouched` shows that an area is not: forgetting to call it costs time, never a wrong figure.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import pyarrow as pa
from django.db.models import Count

from common.db.bulk import read_frame, snapshot
from common.db.caching import keep_if_current
from common.jobs.deferring import defer_if_slow
from common.models import Import
from components.models import Area, Component, Facility
from components.places import earlier_places
from emissions.models import StoredResult
from monitoring.models import Survey

# Kinds of file that change no figure but those of the components that they name. Any other may change them all.
_CONFINED_KINDS = {
    "readings", "repairs", "delays", "outages", "components", "calibrations", "camera-checks", "other-sources",
    "training", "submissions", "correspondence",
}  # fmt: skip
_EACH_COMPONENT_S = 2e-4
_ARROW_STREAM_START = b"\xff\xff\xff\xff"


@dataclass
class _Moment:
    """What has been read, and what worked out, inside `consistent`."""

    tables: dict[tuple[object, ...], pa.Table] = field(default_factory=dict)
    unsaved: list[list[StoredResult]] = field(default_factory=list)


_moment: ContextVar[_Moment | None] = ContextVar("moment", default=None)


def _save(results: list[StoredResult]) -> None:
    changing = ["stamp", "revision", "component_count", "rows"]
    replacing: dict[str, Any] = {"update_conflicts": True, "unique_fields": ["area", "name"], "update_fields": changing}
    store = partial(StoredResult.objects.bulk_create, results, batch_size=100, **replacing)
    keep_if_current(results[0].facility_id, results[0].revision, store)


@contextmanager
def consistent() -> Iterator[None]:
    """Read the database as it was at one moment. What was worked out meanwhile is stored afterwards."""
    if _moment.get() is not None:
        yield
        return
    moment = _Moment()
    token = _moment.set(moment)
    try:
        with snapshot():
            yield
    finally:
        _moment.reset(token)
    for results in moment.unsaved:
        _save(results)


def _packed(table: pa.Table) -> bytes:
    """Compressed whole. Arrow's own way, column by column, is several times slower, and so is PostgreSQL's."""
    sink = pa.BufferOutputStream()
    with pa.output_stream(sink, compression="zstd") as stream, pa.ipc.new_stream(stream, table.schema) as writer:
        writer.write_table(table)
    return sink.getvalue().to_pybytes()


def _unpacked(rows: bytes | memoryview) -> pa.Table:
    stream = bytes(rows)
    # The first release left the stream itself, with its columns compressed.
    if not stream.startswith(_ARROW_STREAM_START):
        stream = pa.input_stream(pa.py_buffer(stream), compression="zstd").read()
    return pa.ipc.open_stream(stream, options=pa.ipc.IpcReadOptions(use_threads=False)).read_all()


def _current(facility: Facility, name: str, inputs: str) -> dict[str, Any]:
    stamp = hashlib.sha256(f"{facility.method_digest} {inputs}".encode()).hexdigest()
    return {"facility_id": facility.pk, "name": name, "stamp": stamp, "revision": facility.revision}


def kept_for(facility: Facility, name: str, inputs: str, area_id: int) -> pa.Table | None:
    """What `by_area` has for one area, unless that is stale."""
    kept = StoredResult.objects.filter(**_current(facility, name, inputs), area_id=area_id).first()
    return _unpacked(kept.rows) if kept else None


def left_stored(facility: Facility, name: str) -> list[pd.DataFrame]:
    """Each area's rows for the present records, whatever code made them. Nothing, unless every area has some."""
    kept = StoredResult.objects.filter(facility=facility, name=name, revision=facility.revision)
    if kept.count() != Area.objects.filter(facility=facility).count():
        return []
    return [_unpacked(rows).to_pandas() for rows in kept.values_list("rows", flat=True)]


def by_area(facility: Facility, name: str, inputs: str, work: Callable[[pd.DataFrame], pd.DataFrame]) -> pd.DataFrame:
    """Every area's rows, worked out again where they are stale. Call it inside `consistent`, on a fresh facility.

    `work` is given the `component_id` and `home_id` (the present area) of the stale areas' components, and returns
    rows with a `home_id`. `inputs` describes whatever else they depend on.
    """
    current, moment = _current(facility, name, inputs), _moment.get()
    assert moment is not None
    if (key := tuple(current.values())) in moment.tables:
        return moment.tables[key].to_pandas()
    held = dict(StoredResult.objects.filter(**current).values_list("area_id", "rows"))
    areas = sorted(Area.objects.filter(facility=facility).values_list("pk", flat=True))
    tables = {pk: _unpacked(rows) for pk, rows in held.items()}
    if (stale := [pk for pk in areas if pk not in held]) or not areas:
        components = Component.objects.filter(facility=facility, **({"area__in": stale} if held else {}))
        defer_if_slow(facility, components.count() * _EACH_COMPONENT_S)
        members = read_frame(components, component_id="id", home_id="area_id").astype("int64")
        frame, counts = work(members), members["home_id"].value_counts()
        if not areas:
            return frame
        table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
        places = frame.groupby("home_id").indices
        tables |= {pk: table.take(pa.array(places.get(pk, []), pa.int64())) for pk in stale}
        moment.unsaved.append(
            [
                StoredResult(**current, area_id=pk, component_count=counts.get(pk, 0), rows=_packed(tables[pk]))
                for pk in stale
            ]
        )
    moment.tables[key] = pa.concat_tables(tables[pk] for pk in areas).combine_chunks()
    return moment.tables[key].to_pandas()


def _touched_areas(component_ids: Sequence[int] | None, batch: Import | None) -> set[int] | None:
    """The areas whose figures a write may have changed, or None if that cannot be narrowed down."""
    if component_ids is None:
        return None
    areas: set[int] = set()
    if batch and batch.kind == "surveys" and not batch.updated:
        areas.update(Survey.objects.filter(batch=batch).values_list("area_id", flat=True))
        # A component's results are kept with its last area.
        areas.update(
            earlier_places(batch.workspace_id).filter(area__in=areas).values_list("component__area", flat=True)
        )
    elif not (batch.kind in _CONFINED_KINDS if batch else len(component_ids)):
        return None
    for first in range(0, len(component_ids), 10_000):
        named = Component.objects.filter(pk__in=[int(pk) for pk in component_ids[first : first + 10_000]])
        areas.update(named.values_list("area_id", flat=True).distinct())
    return areas


def keep_untouched(facility: Facility, component_ids: Sequence[int] | None, batch: Import | None = None) -> None:
    """Carry the results that a write cannot have changed over to the revision that it has just made."""
    results = StoredResult.objects.filter(facility=facility)
    previous = results.filter(revision=facility.revision - 1)
    if previous.exists() and (touched := _touched_areas(component_ids, batch)) is not None:
        if batch is None or batch.kind == "components":
            # A component that moved names its new area only. The one that it left is known by its count.
            counts = dict(Component.objects.filter(facility=facility).values_list("area_id").annotate(Count("pk")))
            touched |= {
                pk for pk, was in previous.values_list("area_id", "component_count") if counts.get(pk, 0) != was
            }
        previous.exclude(area__in=touched).update(revision=facility.revision)
    results.exclude(revision=facility.revision).delete()
