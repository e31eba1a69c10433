"""Changing many rows at once. Django's bulk_update is far slower at this."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection, models

from common.db.bulk import stored_column
from common.timeline import Flags, Ints


def _differs(one: pa.Array, other: pa.Array) -> Flags:
    unequal = pc.coalesce(pc.not_equal(one, other), pc.xor(one.is_null(), other.is_null()))
    return np.asarray(unequal, dtype=bool)


def _update(model: type[models.Model], ids: list[int], columns: Mapping[models.Field, list[object]]) -> None:
    if not ids:
        return
    quote = connection.ops.quote_name
    table, names = quote(model._meta.db_table), [quote(str(field.column)) for field in columns]
    values: list[list[object]] = [*columns.values(), list(ids)]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            arrays = ", ".join(f"%s::{field.db_type(connection)}[]" for field in columns)
            source = f"unnest({arrays}, %s::bigint[]) AS new({', '.join(names)}, id)"
            settings = ", ".join(f"{name} = new.{name}" for name in names)
            cursor.execute(f"UPDATE {table} SET {settings} FROM {source} WHERE {table}.id = new.id", values)
        else:
            settings = ", ".join(f"{name} = %s" for name in names)
            cursor.executemany(f"UPDATE {table} SET {settings} WHERE id = %s", list(zip(*values, strict=True)))


def update_frame(model: type[models.Model], ids: Ints, frame: pd.DataFrame, before: pd.DataFrame | None = None) -> None:
    """Give the rows with these ids the frame's values. Given their values `before`, it writes only what differs."""
    columns = {field: stored_column(field, frame) for field in model._meta.fields if field.attname in frame}
    if before is not None:
        differing = {field: _differs(column, stored_column(field, before)) for field, column in columns.items()}
        changed = np.logical_or.reduce(list(differing.values()))
        columns = {field: column.filter(changed) for field, column in columns.items() if differing[field].any()}
        ids = ids[changed]
    _update(model, ids.tolist(), {field: column.to_pylist() for field, column in columns.items()})


def update_column(model: type[models.Model], column: str, values: Sequence[tuple[int, object]]) -> None:
    """Set one column of many rows, given as (id, value)."""
    field = next(field for field in model._meta.fields if field.column == column)
    _update(model, [pk for pk, _ in values], {field: [value for _, value in values]})
