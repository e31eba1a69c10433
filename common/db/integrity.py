"""Checking that the database itself can be read from end to end."""

import sqlite3
from collections.abc import Iterator

from django.apps import apps
from django.db import DatabaseError, connection
from django.db.models import Exists, OuterRef

from common.db.checking import unchecked_keys
from common.errors import Problem, Refused
from common.failures import DATABASE_DAMAGED, failure_of, sqlite_code

_MOST_FAULTS = 10
# SQLite has no code of its own for a header that gives an unknown file format.
_UNREADABLE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def _lacking(table: str, parent: str, count: int) -> str:
    return f"{count:,} rows of {table} refer to rows that {parent} lacks."


def _sqlite_faults() -> list[str]:
    with connection.cursor() as cursor:
        cursor.execute(f"PRAGMA integrity_check({_MOST_FAULTS})")
        if faults := [" ".join(text.split()) for (text,) in cursor.fetchall() if text != "ok"]:
            return faults
        cursor.execute('SELECT "table", parent, count(*) FROM pragma_foreign_key_check GROUP BY 1, 2')
        return [_lacking(*row) for row in cursor]


def _postgresql_faults() -> list[str]:
    """A page of zeros passes for an empty one, so each table's rows are also counted through its key's index."""
    faults = []
    with connection.cursor() as cursor:
        for table in connection.introspection.django_table_names(only_existing=True):
            name = connection.ops.quote_name(table)
            key = connection.ops.quote_name(str(connection.introspection.get_primary_key_column(cursor, table)))
            cursor.execute(
                f"SELECT count(whole::text), (SELECT count(*) FROM (SELECT {key} FROM {name} ORDER BY 1 OFFSET 0) keys)"
                f" FROM {name} whole"
            )
            read, indexed = cursor.fetchone()
            if read != indexed:
                faults.append(f"{table} has {read:,} rows, and its index {indexed:,}.")
    return faults


def database_faults() -> list[str]:
    """What is wrong with the stored pages. A database that is only busy or away raises its error instead."""
    try:
        return _postgresql_faults() if connection.vendor == "postgresql" else _sqlite_faults()
    except UnicodeDecodeError:
        return ["Its list of tables cannot be read."]
    except DatabaseError as error:
        if sqlite_code(error) in _UNREADABLE or failure_of(error) is DATABASE_DAMAGED:
            return [str(error).strip()]
        raise


def _dangling() -> Iterator[str]:
    """The database's own check knows nothing of the keys that are left to triggers."""
    for key in (key for model in apps.get_models() for key in unchecked_keys(model)):
        model, target = key.model, key.remote_field.model
        found = Exists(target._base_manager.filter(pk=OuterRef(key.attname)))
        if count := model._base_manager.filter(~found).exclude(**{key.attname: None}).count():
            yield _lacking(model._meta.db_table, target._meta.db_table, count)


def require_sound_database() -> None:
    if faults := database_faults() or list(_dangling()):
        raise Refused(DATABASE_DAMAGED.message, [Problem(None, "", fault) for fault in faults])
