"""Restoring a backup. It is one transaction, so a failure leaves the database as it was."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from zipfile import ZipFile

import pyarrow as pa
from django.apps import apps
from django.conf import settings
from django.core.management.color import no_style
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from common import vault
from common.backup import FORMAT
from common.backup.damaged import set_aside
from common.backup.manifest import UNREADABLE, Manifest, check_archive, read_manifest
from common.backup.tables import insert_batch, member_name, stored_models
from common.backup.writing import Contents
from common.db.creating import create_tables, models_say_it_all
from common.db.integrity import database_faults
from common.db.locks import exclusive
from common.db.migrating import apply_migrations
from common.db.upgrade import changing_schema, copy_sqlite, migrate
from common.errors import Refused
from common.failures import DATABASE_DISK_FULL, DISK_FULL, failure_of
from common.models import User, Workspace


def _read_manifest(archive: ZipFile) -> Manifest:
    manifest = read_manifest(archive)
    known = MigrationLoader(None).disk_migrations
    # No library's table is in a backup, so which version of one took it does not matter. A later app's tables are.
    ours = {*settings.LDAR_APPS, *(label.partition(".")[0] for label in manifest.get("tables", {}))}
    if manifest["format"] > FORMAT or any(a in ours and (a, name) not in known for a, name in manifest["migrations"]):
        raise Refused("A later release of LDAR took this backup. Install that release to restore it.")
    check_archive(archive)
    return manifest


def _holds_data() -> bool:
    """Whether there is anything to lose: records, users, or another Django project's tables."""
    tables = connection.introspection.table_names()
    others = {app for app, _ in MigrationRecorder(connection).applied_migrations()} - set(apps.app_configs)
    return bool(others) or any(m._meta.db_table in tables and m._base_manager.exists() for m in (Workspace, User))


def _drop_tables() -> None:
    prefixes = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    cascade = " CASCADE" if connection.vendor == "postgresql" else ""
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if table.startswith(prefixes):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)}{cascade}")


def _build_schema(migrations: list[tuple[str, str]]) -> list[type[Model]]:
    """Apply just these migrations, and return the models as they then were."""
    executor = MigrationExecutor(connection)
    # A later release may have squashed them, and the backup may stand part of the way through the squashed run.
    executor.loader = MigrationLoader(connection, replace_migrations=False)
    applied = {(app, name) for app, name in migrations} & set(executor.loader.disk_migrations)
    if applied == set(executor.loader.disk_migrations) and models_say_it_all(executor.loader):
        create_tables(executor.loader)
        return stored_models(apps)
    every = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    steps = [step for step, _ in every if (step.app_label, step.name) in applied and not step.replaces]
    return stored_models(apply_migrations(executor, steps).apps)


def _fill(archive: ZipFile, manifest: Manifest) -> None:
    models = _build_schema(manifest["migrations"])
    if connection.vendor == "postgresql":
        # Adding a foreign key makes its check immediate, and the tables are filled in no particular order.
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    for model in models:
        with archive.open(member_name(model)) as member:
            for batch in pa.ipc.open_stream(member):
                insert_batch(model, batch)
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _restore_files(archive: ZipFile) -> Contents:
    contents = Contents()
    for name in archive.namelist():
        if name.startswith("files/"):
            contents.files += 1
            # A file's place comes from its content, never from its name in the archive.
            with archive.open(name) as member:
                if vault.keep(member) != name.removeprefix("files/"):
                    contents.damaged.append(name.removeprefix("files/"))
    return contents


def _lost_files() -> dict[str, str]:
    return {digest: row for digest, row in vault.named_files().items() if not vault.vault_path(digest).is_file()}


def _restore(archive: ZipFile, overwrite: bool, note: Callable[[str], None]) -> Contents:
    is_damaged = connection.vendor == "sqlite" and bool(database_faults())
    occupied = is_damaged or _holds_data()
    if occupied and not overwrite:
        state = "is damaged" if is_damaged else "already holds data"
        raise Refused(f"This database {state}. Add --overwrite to replace all of it with the backup's.")
    manifest = _read_manifest(archive)
    if occupied and not is_damaged and connection.vendor == "sqlite":
        note(f"A copy of the database as it was is in {copy_sqlite('restore')}.")
    contents = _restore_files(archive)
    contents.rows = sum(manifest["tables"].values())
    with set_aside() if is_damaged else nullcontext() as aside, changing_schema():
        _drop_tables()
        _fill(archive, manifest)
        migrate()
        contents.lost = _lost_files()
    if aside:
        note(f"The database was damaged. It is set aside as {aside}.")
    return contents


@contextmanager
def _opened(path: Path) -> Iterator[ZipFile]:
    try:
        with ZipFile(path) as archive:
            yield archive
    except (*UNREADABLE, OSError, DatabaseError, sqlite3.Error) as error:
        if (failure := failure_of(error)) and failure in (DISK_FULL, DATABASE_DISK_FULL):
            raise Refused(failure.message) from error
        if isinstance(error, UNREADABLE):
            raise Refused(f"{path} is not a whole LDAR backup ({error}). Nothing was changed.") from error
        if isinstance(error, OSError):
            raise Refused(f"Cannot restore {path}: {error.strerror or error}. Nothing was changed.") from error
        raise Refused(f"The database refused the restore, and is as it was: {str(error).strip()}") from error


def restore_backup(path: Path, overwrite: bool, note: Callable[[str], None]) -> Contents:
    with _opened(path) as archive, exclusive("schema"):
        return _restore(archive, overwrite, note)


def restore_files(path: Path) -> Contents:
    """Put back the stored files that are missing or damaged. No row changes, so the site may be in use."""
    with _opened(path) as archive:
        read_manifest(archive)
        contents = _restore_files(archive)
        contents.lost = _lost_files()
    return contents
