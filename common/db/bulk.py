"""Moving many rows between the database and data frames, without making a model instance of each."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS, connection, models
from django.db.models.sql.compiler import SQLCompiler

from common.db.checking import checked_together
from common.db.copying import copy_in, copy_out
from common.db.frames import INSTANT, as_frame
from common.db.indexing import indexed_afterwards

_CHUNK_ROWS = 100_000
_MANY_ROWS = 5000
_FEW_ROWS = 50
# In one statement. A long one is slow to compile, and so pays only for many rows.
_FEW_VALUES, _MANY_VALUES = 999, 4000
_AS_STORED = {INSTANT: pa.string(), pa.date32(): pa.string(), pa.bool_(): pa.int64()}


def _arrow_type(field: models.Field) -> pa.DataType:
    if field.is_relation or isinstance(field, models.IntegerField):
        return pa.int64()
    for kind, arrow in (
        (models.DateTimeField, INSTANT),
        (models.DateField, pa.date32()),
        (models.FloatField, pa.float64()),
        (models.BooleanField, pa.bool_()),
    ):
        if isinstance(field, kind):
            return arrow
    return pa.string()


def _fetch(sql: str, params: Sequence[Any], schema: pa.Schema) -> pa.Table:
    # Selecting expressions hides the declared types, so the driver does not build a datetime for every cell.
    names = [f"c{number}" for number in range(len(schema))]
    bare = f"WITH found({', '.join(names)}) AS ({sql}) SELECT {', '.join('+' + name for name in names)} FROM found"
    parts = []
    with connection.cursor() as cursor:
        cursor.execute(bare, params)
        while rows := cursor.fetchmany(_CHUNK_ROWS):
            stored = pa.struct([(field.name, _AS_STORED.get(field.type, field.type)) for field in schema])
            columns = [
                column.cast(pa.timestamp("us")) if field.type == INSTANT else column
                for column, field in zip(pa.array(rows, stored).flatten(), schema, strict=True)
            ]
            # The table casts whichever columns are not of the schema's type yet.
            parts.append(pa.table(columns, schema=schema))
    return pa.concat_tables(parts) if parts else pa.Table.from_batches([], schema)


class _OwnColumns(models.Expression):
    """Several columns of a query's own table as one expression. Django would look up and spell each of them anew."""

    def __init__(self, fields: Sequence[models.Field]) -> None:
        super().__init__(models.TextField())
        quote = connection.ops.quote_name
        self.sql = ", ".join(f"{quote(field.model._meta.db_table)}.{quote(str(field.column))}" for field in fields)
        self.types = [_arrow_type(field) for field in fields]

    def as_sql(self, compiler: SQLCompiler, connection: object) -> tuple[str, tuple[()]]:
        return self.sql, ()


@lru_cache(1024)
def _own_columns(model: type[models.Model], lookups: tuple[str, ...]) -> _OwnColumns | None:
    """None if any of them is not in the model's own table."""
    own = {name: field for field in model._meta.local_fields for name in (field.name, field.attname)}
    return _OwnColumns([own[lookup] for lookup in lookups]) if own.keys() >= set(lookups) else None


def read_table(queryset: models.QuerySet[models.Model, object], *lookups: str, **renamed: str) -> pa.Table:
    """The rows, in no particular order."""
    columns, query = {lookup: lookup for lookup in lookups} | renamed, queryset.query
    is_plain = query.default_cols and not (query.annotations or query.select_related or query.combinator)
    if own := _own_columns(queryset.model, tuple(columns.values())) if is_plain else None:
        query = query.chain()
        query.set_select([own])
    else:
        query = queryset.values_list(*columns.values()).query
    query.clear_ordering(force=True)
    compiler = query.get_compiler(DEFAULT_DB_ALIAS)
    try:
        statement = compiler.as_sql()
    except EmptyResultSet:
        statement = None
    types = own.types if own else [_arrow_type(expression.output_field) for expression, _, _ in compiler.select]
    schema = pa.schema(zip(columns, types, strict=True))
    if statement is None:
        return pa.Table.from_batches([], schema)
    return (copy_out if connection.vendor == "postgresql" else _fetch)(statement[0], statement[1], schema)


def read_frame(queryset: models.QuerySet[models.Model, object], *lookups: str, **renamed: str) -> pd.DataFrame:
    """The rows as a frame, in no particular order. Instants are in UTC, and whole numbers are nullable."""
    return as_frame(read_table(queryset, *lookups, **renamed))


def stored_column(field: models.Field, frame: pd.DataFrame) -> pa.Array:
    """A field's values as the database takes them."""
    kind = _arrow_type(field)
    if field.attname not in frame.columns:
        column = pa.repeat(pa.scalar(field.get_default(), kind), len(frame))
    elif (given := frame[field.attname]).array.isna().all():
        column = pa.nulls(len(frame), kind)
    else:
        column = pa.array(given, from_pandas=True)
        column = column if column.type == kind else column.cast(kind)
    if kind == INSTANT and column.null_count == len(column):
        return pa.nulls(len(column), pa.string())
    if kind == INSTANT:
        # Django's connection is in UTC, and SQLite compares these as text, so they take Django's own form.
        return pc.floor_temporal(column.cast(pa.timestamp("us")), unit="second").cast("timestamp[s]").cast("string")
    return column.cast(pa.string()) if kind == pa.date32() else column


def _insert(table: str, rows: pa.Table) -> None:
    """SQLite's costs are for each statement and each bound value: so many rows a statement, and shared values once."""
    names = rows.column_names
    shared = [name for name in names[1:] if len(rows) > _FEW_ROWS and rows[name][1:].equals(rows[name][:-1])]
    own = [name for name in names if name not in shared]
    values = np.empty((len(rows), len(own)), dtype=object)
    for position, name in enumerate(own):
        values[:, position] = rows[name].to_pylist()
    constants, row = [rows[name][0].as_py() for name in shared], f"({', '.join(['%s'] * len(own))})"
    with connection.cursor() as cursor:
        wanted = _MANY_VALUES if len(rows) >= _MANY_ROWS else _FEW_VALUES
        most = min(wanted, connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER))
        size = (most - len(shared)) // len(own)
        whole = len(rows) // size * size
        for part, count in ((values[:whole], size), (values[whole:], len(rows) - whole)):
            if len(part):
                source = f"SELECT {'%s, ' * len(shared)}* FROM (VALUES {', '.join([row] * count)})"
                bound = [constants + each for each in part.reshape(-1, count * len(own)).tolist()]
                cursor.executemany(f"INSERT INTO {table} ({', '.join(shared + own)}) {source}", bound)


def _analyze(table: str) -> None:
    """Sample a table for the query planner. SQLite never does so unasked, and PostgreSQL only after the commit."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table}")
        else:
            cursor.execute("PRAGMA analysis_limit = 100000")
            cursor.execute(f"ANALYZE {table}")


def insert_frame(model: type[models.Model], frame: pd.DataFrame, *, with_ids: bool = False) -> None:
    """Insert a row for each of the frame's. Its columns are field names; other fields take their defaults.

    `with_ids` takes the column `id` too, which comes from `reserve_ids`.
    """
    quote, postgres = connection.ops.quote_name, connection.vendor == "postgresql"
    table, is_many = quote(model._meta.db_table), len(frame) >= _MANY_ROWS
    fields = {quote(str(field.column)): field for field in model._meta.fields if with_ids or not field.primary_key}
    write = copy_in if postgres else _insert
    with ExitStack() as deferred:
        if is_many and not postgres:
            deferred.enter_context(checked_together(model, frame))
            deferred.enter_context(indexed_afterwards(model, len(frame)))
        for first in range(0, len(frame), _CHUNK_ROWS):
            chunk = frame.iloc[first : first + _CHUNK_ROWS] if len(frame) > _CHUNK_ROWS else frame
            write(table, pa.table({name: stored_column(field, chunk) for name, field in fields.items()}))
    if is_many:
        _analyze(table)


def plain_tuples(frame: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """The frame's rows as Python values, with None for whatever is missing."""
    if frame.empty:
        return iter(())
    columns = []
    for _, column in frame.items():
        held = column.array
        values = held.to_pydatetime() if column.dtype.kind == "M" else held.to_numpy(dtype=object, copy=True)
        values[held.isna()] = None
        columns.append(values.tolist())
    return zip(*columns, strict=True)


def plain_rows(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """`plain_tuples`, by the names of the columns."""
    names = list(frame.columns)
    return [dict(zip(names, row, strict=True)) for row in plain_tuples(frame)]


@contextmanager
def snapshot() -> Iterator[None]:
    """Let several reads see the database as it was at one moment, without blocking a writer."""
    if connection.in_atomic_block or connection.__dict__.get("in_snapshot"):
        yield
        return
    with connection.cursor() as cursor:
        postgres = connection.vendor == "postgresql"
        cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY" if postgres else "BEGIN DEFERRED")
        connection.__dict__["in_snapshot"] = True
        try:
            yield
        finally:
            connection.__dict__["in_snapshot"] = False
            cursor.execute("ROLLBACK")
