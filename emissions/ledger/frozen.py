"""Reading closed months, and the digest that seals each one."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from django.db.models import Exists, OuterRef

from common.calendar import add_months
from common.db.bulk import read_frame
from common.errors import Refused
from common.vault import vault_path
from components.models import Facility
from emissions.engine.plant import AMOUNTS
from emissions.ledger.entries import DETAIL_KEYS, KEYS, month_number, stack, typed
from emissions.models import ClosedMonth, ClosedTotal


def closed_months(facility: Facility, since: date = date.min, through: date = date.max) -> list[ClosedMonth]:
    return list(ClosedMonth.objects.filter(facility=facility, month__range=(since, through)))


def first_month(facility: Facility) -> date:
    """Where the ledger begins. Once a month is closed, correcting the facility's start no longer moves it."""
    months = ClosedMonth.objects.filter(facility=facility).values_list("month", flat=True)
    return months.first() or facility.start.replace(day=1)


def first_open_month(facility: Facility) -> date:
    last = ClosedMonth.objects.filter(facility=facility).values_list("month", flat=True).last()
    return add_months(last, 1) if last else facility.start.replace(day=1)


def adjusting_months(facility: Facility, since: date = date.min, through: date = date.max) -> list[ClosedMonth]:
    """The closed months in which an adjustment is booked."""
    booked = Exists(ClosedTotal.objects.filter(closed_month=OuterRef("pk"), basis="adjustment"))
    return list(ClosedMonth.objects.filter(booked, facility=facility, month__range=(since, through)))


def closed_totals(months: Sequence[ClosedMonth], *, basis: str = "") -> pd.DataFrame:
    """Entries by KEYS, of one basis or of all. They have one order, so that their sums never move in the last digit."""
    if not months:
        return stack([], KEYS)
    rows = ClosedTotal.objects.filter(closed_month__in=[month.pk for month in months])
    rows = rows.filter(basis=basis) if basis else rows
    frame = read_frame(rows, "id", "closed_month_id", *KEYS[1:], *AMOUNTS).sort_values("id", ignore_index=True)
    numbers = {closed.pk: month_number(closed.month) for closed in months}
    return typed(frame.assign(month=frame["closed_month_id"].map(numbers)), KEYS)


@lru_cache(maxsize=512)
def _checked(path: Path, digest: str, version: tuple[int, int]) -> pq.FileMetaData | None:
    """The file's layout if it matches its digest. It is read again whenever `version` says that it was touched."""
    content = path.read_bytes()
    return pq.read_metadata(pa.BufferReader(content)) if hashlib.sha256(content).hexdigest() == digest else None


def _detail(closed: ClosedMonth, column: str, values: Sequence[int] | None) -> pa.Table:
    path = vault_path(closed.detail_digest)
    stat = path.stat() if path.is_file() else None
    layout = stat and _checked(path, closed.detail_digest, (stat.st_size, max(stat.st_ctime_ns, stat.st_mtime_ns)))
    if layout is None:
        raise Refused(
            f"The detail of the closed month {closed} is missing or was altered, so no figure can rest on it. "
            "Run `ldar verify`, and put the file back from a backup."
        )
    groups = list(range(layout.num_row_groups))
    if values is not None:
        place, low, high = layout.schema.names.index(column), min(values, default=0), max(values, default=0)
        ranges = [layout.row_group(group).column(place).statistics for group in groups]
        groups = [g for g, held in enumerate(ranges) if not held or (held.min <= high and low <= held.max)]
    with pq.ParquetFile(path, metadata=layout) as file:
        table = file.read_row_groups(groups, columns=[*DETAIL_KEYS, *AMOUNTS], use_threads=False)
    return table if values is None else table.filter(pc.is_in(table[column], pa.array(values, pa.int64())))


def closed_detail(
    months: Iterable[ClosedMonth], values: Sequence[int] | None = None, column: str = "component_id"
) -> pd.DataFrame:
    """Entries by DETAIL_KEYS: all of them, or those with one of these values in the column."""
    tables = [table for closed in months if len(table := _detail(closed, column, values))]
    return stack([pa.concat_tables(tables).to_pandas()] if tables else [], DETAIL_KEYS)


def seal(closed: ClosedMonth, totals: pd.DataFrame) -> str:
    """The month's digest. Stored months are checked against this for good, so what goes into it must never change."""
    columns = [totals[name].tolist() for name in (*KEYS, *AMOUNTS)]
    content = {
        "facility": closed.facility.code,
        "month": closed.month.isoformat(),
        "closed_at": closed.closed_at.timestamp(),
        "closed_by": closed.closed_by,
        "circumstances": closed.circumstances,
        "amounts": [float(getattr(closed, name)) for name in AMOUNTS],
        "totals": sorted(zip(*columns, strict=True)),
        "detail": closed.detail_digest,
        "previous": closed.previous_digest,
    }
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
