"""SQLite builds an index from sorted rows sooner than it adds the same rows to one."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import OperationalError, connection, models, transaction


@contextmanager
def indexed_afterwards(model: type[models.Model], new_rows: int) -> Iterator[None]:
    """Insert inside this. It builds the indexes again if the new rows outnumber the old, and keeps the unique ones."""
    table, dropped = model._meta.db_table, []
    # Without its index, a key to the same table would be checked by a scan for each row.
    is_recursive = any(field.related_model is model for field in model._meta.fields)
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(f'SELECT coalesce(max(rowid), 0) FROM "{table}"')
        if cursor.fetchall()[0][0] < new_rows and not is_recursive:
            plain = "SELECT name, sql FROM sqlite_master WHERE tbl_name = %s AND sql GLOB 'CREATE INDEX *'"
            for name, statement in cursor.execute(plain, [table]).fetchall():
                # SQLite drops no index while the caller is part of the way through some query.
                with suppress(OperationalError):
                    cursor.execute(f'DROP INDEX "{name}"')
                    dropped.append(statement)
        yield
        for statement in dropped:
            cursor.execute(statement)
