"""A workspace's records, as the files that `ldar load` reads. Voided records are left out."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd
import pyarrow as pa
from django.db.models import Q, QuerySet

from common.actors import Actor
from common.db.bulk import read_frame, snapshot
from common.errors import Refused
from common.importing.cells import Text
from common.importing.kinds import KINDS, Column, Kind
from common.importing.times import DATE_ONLY, Instant, Month
from common.models import Gated, Record, Workspace
from common.roles import Action
from common.tables import inert
from intake.columns.headers import OWN_FIELD
from intake.folder_files import FOLDER_FILES
from intake.loading import files_in
from intake.services import Progress, silent

_CHUNK_ROWS = 250_000


def _lookup(model: Any, column: Column) -> str:
    """Where a column's value is read from: its field or, for a relation, the other row's name."""
    field = next((field for field in model._meta.fields if field.attname == column.field), None)
    if field is None or not field.is_relation:
        return field.name if field else ""
    names = {other.name for other in field.related_model._meta.fields}
    return f"{field.name}__{column.name if column.name in names else getattr(column.type, 'name_field', 'name')}"


def _instants(times: pd.Series, zone: ZoneInfo) -> pd.Series:
    """Local, and with the offset, since the autumn's repeated hour needs it."""
    local = times.dt.tz_convert(zone).dt.tz_localize(None)
    minutes = (local - times.dt.tz_convert(None)).dt.total_seconds() // 60
    offsets = {m: f"{'-' if m < 0 else '+'}{abs(m) // 60:02.0f}:{abs(m) % 60:02.0f}" for m in minutes.dropna().unique()}
    clocks = pd.Series(pd.array(pa.array(local.dt.as_unit("s")).cast("string"), dtype="str"), times.index)
    return (clocks + minutes.map(offsets).astype("str")).fillna("")


def _cell(value: Any, is_number: bool) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds")
    return str(value) if is_number else str(inert(str(value)))


def _texts(values: pd.Series, column: Column, zone: ZoneInfo) -> pd.Series:
    if values.dtype.kind == "M":
        return _instants(values, zone)
    codes, distinct = pd.factorize(values)
    written = [_cell(value, column.type.is_number) for value in distinct.tolist()]
    return pd.Series(pd.array([*written, ""], dtype="str").take(codes), values.index)


def _complete(frame: pd.DataFrame, column: Column, records: Any, zone: ZoneInfo) -> None:
    """Fill in a column whose text rests on more than one field."""
    if isinstance(column.type, Instant) and column.type.untimed in frame:
        texts = _instants(frame[column.name], zone)
        # A retest with only a date is stored just after its attempt, and must come back there rather than at noon.
        dates = texts.str[:10].where(texts.str[11:19].isin(["12:00:00", ""]), texts + DATE_ONLY)
        frame[column.name] = texts.mask(frame[column.type.untimed], dates)
    elif (own := column.type.exported(frame, column, records)) is not None:
        plain = _texts(frame[column.name], column, zone) if column.name in frame else own
        frame[column.name] = own.combine_first(plain)


def _in_columns(records: QuerySet[Gated], kind: Kind, zone: ZoneInfo) -> pd.DataFrame:
    model = records.model
    lookups = {column.name: lookup for column in kind.columns if (lookup := _lookup(model, column))}
    flags = {getattr(column.type, "untimed", "") for column in kind.columns}
    flags |= {name for column in kind.columns for name in column.type.other_fields}
    flags &= {field.name for field in model._meta.fields} - set(lookups)
    frame = read_frame(records, "pk", *flags, **lookups).sort_values("pk", ignore_index=True)
    for column in kind.columns:
        _complete(frame, column, records, zone)
    return frame


def _frames(actor: Actor, workspace: Workspace, kind: Kind) -> Iterator[pd.DataFrame]:
    """In the order in which they were stored, which decides between records of one instant."""
    model: Any = kind.model or kind.table
    if kind.export:
        yield kind.export(workspace)
    if kind.export or model is None:
        return
    records = model.objects.visible_to(actor, workspace).filter(Q(voided_at=None) if kind.model else Q())
    ids = read_frame(records, "pk")["pk"].sort_values().to_numpy()
    for first in range(0, len(ids), _CHUNK_ROWS):
        chunk = ids[first : first + _CHUNK_ROWS]
        yield _in_columns(records.filter(pk__range=(int(chunk[0]), int(chunk[-1]))), kind, workspace.zone)


def _for_a_form(text: str, column: Column, zone: ZoneInfo) -> str:
    """As a person would type it: with no guard against a spreadsheet, and with an offset only where one is needed."""
    if isinstance(column.type, Month):
        return text[:7]
    if isinstance(column.type, Instant) and len(text) > len("2025-01-01") and not text.endswith(DATE_ONLY):
        local = datetime.fromisoformat(text).astimezone(zone)
        return text if local.fold else f"{local:%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    return text[1:] if text.startswith("'") and inert(text[1:]) == text else text


def as_form_texts(frame: pd.DataFrame, kind: Kind, zone: ZoneInfo) -> dict[str, str]:
    """The first row of a frame in a kind's columns, to fill in its form."""
    columns = [column for column in kind.columns if column.name in frame]
    return {c.name: _for_a_form(_texts(frame[c.name], c, zone).iloc[0], c, zone) for c in columns}


def fits_one_row(kind: Kind) -> bool:
    """Whether one of its records holds all that a row needs, and so can be corrected or entered again in a form."""
    return all(_lookup(kind.model, column) for column in kind.columns if column.required)


def record_as_row(workspace: Workspace, kind: Kind, record: Record) -> dict[str, str]:
    """The row of a file that would store this record again. It is empty if no one row would."""
    if not fits_one_row(kind):
        return {}
    frame = _in_columns(type(record).objects.filter(pk=record.pk), kind, workspace.zone)
    row = as_form_texts(frame, kind, workspace.zone)
    if not kind.export or len(row) == len(kind.columns):
        return row
    # Only the kind's own export has the columns that are kept in another table.
    exported, required = kind.export(workspace), [column.name for column in kind.columns if column.required]
    rows = (as_form_texts(exported.iloc[[place]], kind, workspace.zone) for place in range(len(exported)))
    same = [other for other in rows if all(other[name] == row[name] for name in required)]
    return same[0] if len(same) == 1 else {}


def _write(frames: Iterator[pd.DataFrame], kind: Kind, path: Path, zone: ZoneInfo) -> int:
    count = 0
    for frame in (frame for frame in frames if len(frame)):
        columns = [*kind.columns, *(Column(name, Text()) for name in frame.columns if name.startswith(f"{OWN_FIELD}:"))]
        texts = pd.DataFrame({c.name: _texts(frame[c.name], c, zone) for c in columns if c.name in frame})
        texts.to_csv(path, mode="a", header=not count, index=False, lineterminator="\r\n")
        count += len(frame)
    return count


def export_folder(actor: Actor, workspace: Workspace, folder: Path, progress: Progress = silent) -> dict[str, int]:
    """Write a file for each kind that has records, all as of one moment. Returns each file's count of rows."""
    actor.require(Action.VIEW, workspace)
    workspace, counts = workspace.specific, {}
    kinds = sorted((kind for kind in KINDS if workspace.kind in kind.owner.kinds), key=lambda kind: kind.load_order)
    finished = False
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if present := files_in(folder):
            raise Refused(f"{folder} holds {present[0][1].name} already. Export to a new or empty folder.")
        with snapshot():
            for kind in kinds:
                name = f"{kind.name}.csv"
                counts[name] = 0
                counts[name] = _write(_frames(actor, workspace, kind), kind, folder / name, workspace.zone)
                if counts[name] >= _CHUNK_ROWS:
                    progress(f"Wrote {name}")
            for others in (others for others in FOLDER_FILES if workspace.kind in others.kinds):
                for name, text in others.export(workspace):
                    counts[name] = 1
                    (folder / name).write_text(text, encoding="utf-8")
        finished = True
    except OSError as error:
        raise Refused(f"Cannot write to {folder}: {error.strerror}.") from error
    finally:
        # Part of an export would load, and give other figures.
        for name in () if finished else counts:
            (folder / name).unlink(missing_ok=True)
    return {name: count for name, count in counts.items() if count}
