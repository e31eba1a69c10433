"""Triggers that keep records append-only and their references sound, whatever program connects to the database.

They are made after every migration rather than in one, because SQLite drops a table's triggers when it alters it.

PostgreSQL checks a foreign key with one query for each row, which for a million readings takes longer than storing
them. So a key declared with `db_constraint=False` is checked here, once a statement, and a target in use is kept.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from django.apps import apps
from django.conf import settings
from django.core.management import CommandError
from django.db import connections, transaction
from django.db.backends.utils import CursorWrapper
from django.db.migrations import Migration
from django.db.models import Field, ForeignKey, Model

from common.db.checking import DANGLING, unchecked_keys

_Clashes = Callable[[type[Model]], Iterable[str]]

_REFUSAL = "Records are append-only: void the row instead."
_REPLACING = "Records are append-only: a row with this unique key is on file already."
_FUNCTIONS = {
    "ldar_append_only": f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END",
    "ldar_in_use": f"""
        DECLARE used boolean;
        BEGIN
            EXECUTE TG_ARGV[0] INTO used;
            IF used THEN RAISE integrity_constraint_violation USING MESSAGE = '{_REFUSAL}'; END IF;
            RETURN NULL;
        END
    """,
    "ldar_refers": f"""
        DECLARE dangling boolean;
        BEGIN
            EXECUTE TG_ARGV[0] INTO dangling;
            IF dangling THEN RAISE foreign_key_violation USING MESSAGE = '{DANGLING}'; END IF;
            RETURN NULL;
        END
    """,
}


def refuse_to_unapply(plan: Sequence[tuple[Migration, bool]] = (), **_: object) -> None:
    """Undoing a migration drops tables, which no trigger can refuse."""
    if any(backwards and migration.app_label in settings.LDAR_APPS for migration, backwards in plan):
        raise CommandError("Undoing this migration would delete records. To go back, restore a backup.")


def drop_triggers(using: str = "default", **_: object) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"DROP FUNCTION IF EXISTS {', '.join(f'{name}()' for name in _FUNCTIONS)} CASCADE")
            return
        cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger' AND name GLOB 'ldar_*'")
        for (name,) in cursor.fetchall():
            cursor.execute(f'DROP TRIGGER "{name}"')


def _unique_clashes(cursor: CursorWrapper, model: type[Model]) -> Iterator[str]:
    """For each of an SQLite table's unique keys, the condition for a stored row to have the same key as NEW."""
    table = model._meta.db_table
    yield f'"{model._meta.pk.column}" = NEW."{model._meta.pk.column}"'
    cursor.execute("SELECT name FROM pragma_table_info(%s) ORDER BY name", [table])
    new_row = ", ".join(f'NEW."{name}" AS "{name}"' for (name,) in cursor.fetchall())
    cursor.execute(
        """SELECT sql, (SELECT group_concat('"' || name || '"') FROM pragma_index_info(list.name))
        FROM pragma_index_list(%s) list JOIN sqlite_master USING (name)
        WHERE "unique" AND origin != 'pk' ORDER BY list.name""",
        [table],
    )
    for sql, columns in cursor.fetchall():
        # Only an index with SQL of its own can be on expressions, or on some of the rows.
        written = re.search(r' ON "\w+" \((.*?)\)(?: WHERE (.*))?$', sql or "", re.DOTALL)
        key, covered = (written[1], written[2] or "1") if written else (columns, "1")
        yield f"({key}) = (SELECT {key} FROM (SELECT {new_row}) WHERE {covered}) AND ({covered})"


def _no_replacing(clashes_of: _Clashes, model: type[Model]) -> Iterator[str]:
    """SQLite's REPLACE deletes the row that is in its way, and fires no trigger for that."""
    table, clashes = model._meta.db_table, list(clashes_of(model))
    inserted = [f'EXISTS (SELECT 1 FROM "{table}" WHERE {clash})' for clash in clashes]
    updated = [f'EXISTS (SELECT 1 FROM "{table}" WHERE {clash} AND rowid != OLD.rowid)' for clash in clashes[1:]]
    for event, tests in (("INSERT", inserted), ("UPDATE", ["NEW.rowid != OLD.rowid", *updated])):
        yield (
            f'CREATE TRIGGER "ldar_no_replace_{event.lower()}_{table}" BEFORE {event} ON "{table}" FOR EACH ROW'
            f" WHEN {' OR '.join(tests)} BEGIN SELECT RAISE(ABORT, '{_REPLACING}'); END"
        )


def _kept_while_used(model: type[Model], keys: Sequence[ForeignKey], postgres: bool) -> str:
    table, pk = model._meta.db_table, model._meta.pk.column
    gone = f'IN (SELECT "{pk}" FROM gone)' if postgres else f'= OLD."{pk}"'
    used = " OR ".join(
        f'EXISTS (SELECT 1 FROM "{key.model._meta.db_table}" WHERE "{key.column}" {gone})' for key in keys
    )
    trigger = f'CREATE TRIGGER "ldar_no_delete_{table}"'
    if postgres:
        each = "REFERENCING OLD TABLE AS gone FOR EACH STATEMENT"
        return f"""{trigger} AFTER DELETE ON "{table}" {each} EXECUTE FUNCTION ldar_in_use('SELECT {used}')"""
    refusal = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    return f'{trigger} BEFORE DELETE ON "{table}" FOR EACH ROW WHEN {used} {refusal}'


def _fixed_fields(model: type[Model], mutable: Sequence[str]) -> list[Field]:
    """A field record follows a merge of two spellings of one name. A row with nothing mutable does not."""
    fields = [field for field in model._meta.fields if field.name not in mutable]
    return [field for field in fields if not (mutable and getattr(field.related_model, "mergeable", False))]


def _append_only(
    clashes_of: _Clashes, model: type[Model], fixed: list[Field], postgres: bool, used_by: Sequence[ForeignKey] = ()
) -> Iterator[str]:
    """With `used_by`, a row may be deleted while none of those keys refers to it."""
    table, columns = model._meta.db_table, ", ".join(f'"{field.column}"' for field in fixed)
    body = "EXECUTE FUNCTION ldar_append_only()" if postgres else f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    for name, event in (("delete", "DELETE"), ("update", f"UPDATE OF {columns}")):
        if used_by and name == "delete":
            yield _kept_while_used(model, used_by, postgres)
        else:
            yield f'CREATE TRIGGER "ldar_no_{name}_{table}" BEFORE {event} ON "{table}" FOR EACH ROW {body}'
    if postgres:
        yield f'CREATE TRIGGER "ldar_no_truncate_{table}" BEFORE TRUNCATE ON "{table}" FOR EACH STATEMENT {body}'
    else:
        yield from _no_replacing(clashes_of, model)


def _dangles(key: ForeignKey, row: str) -> str:
    value, target = f'{row}."{key.column}"', key.remote_field.model._meta
    found = f'SELECT 1 FROM "{target.db_table}" WHERE "{target.pk.column}" = {value}'
    return f"{value} IS NOT NULL AND NOT EXISTS ({found})"


def _references(model: type[Model], keys: list[ForeignKey], postgres: bool) -> Iterator[str]:
    table = model._meta.db_table
    for event in ("INSERT", "UPDATE"):
        trigger = f'CREATE TRIGGER "ldar_refers_{event.lower()}_{table}" AFTER {event} ON "{table}"'
        if postgres:
            # Counting, where EXISTS would stop at the first, keeps the planner from a scan for each row.
            # In order, each look-up finds its index page still cached.
            counts = (
                f'(SELECT count(*) FROM (SELECT DISTINCT "{key.column}" FROM written ORDER BY 1) w'
                f" WHERE {_dangles(key, 'w')})"
                for key in keys
            )
            check = f"ldar_refers('SELECT {' + '.join(counts)} > 0')"
            yield f"{trigger} REFERENCING NEW TABLE AS written FOR EACH STATEMENT EXECUTE FUNCTION {check}"
        else:
            dangling = " OR ".join(_dangles(key, "NEW") for key in keys)
            yield f"{trigger} FOR EACH ROW WHEN {dangling} BEGIN SELECT RAISE(ABORT, '{DANGLING}'); END"


def _statements(cursor: CursorWrapper, clashes_of: _Clashes) -> Iterator[str]:
    postgres, tables = cursor.db.vendor == "postgresql", set(cursor.db.introspection.table_names())
    models = [model for model in apps.get_models() if model._meta.db_table in tables]
    unchecked = {model: unchecked_keys(model) for model in models}
    for model in models:
        if (mutable := getattr(model, "mutable_fields", None)) is not None:
            yield from _append_only(clashes_of, model, _fixed_fields(model, mutable), postgres)
        elif used_by := [key for keys in unchecked.values() for key in keys if key.related_model is model]:
            yield from _append_only(clashes_of, model, [model._meta.pk], postgres, used_by)
        if unchecked[model]:
            yield from _references(model, unchecked[model], postgres)


def install_triggers(using: str = "default", **_: object) -> None:
    connection = connections[using]
    with transaction.atomic(using), connection.cursor() as cursor:
        drop_triggers(using)
        for name, body in _FUNCTIONS.items() if connection.vendor == "postgresql" else ():
            cursor.execute(f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
        for statement in list(_statements(cursor, partial(_unique_clashes, cursor))):
            cursor.execute(statement)


def missing_triggers(using: str = "default") -> list[str]:
    """The names of those that were dropped or switched off. It only reads, so it never waits for a writer."""
    connection = connections[using]
    with connection.cursor() as cursor:
        # Only the names are wanted, so no table's unique keys are looked up.
        wanted = [statement.split('"')[1] for statement in _statements(cursor, lambda model: ())]
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A') AND pg_table_is_visible(tgrelid)"
            )
            # PostgreSQL cuts a long name short.
            wanted = [name[: connection.ops.max_name_length()] for name in wanted]
        else:
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        return sorted(set(wanted) - {name for (name,) in cursor.fetchall()})
