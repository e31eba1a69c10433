"""Bringing the database up to date before a command uses it."""

import sqlite3
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path
from pkgutil import iter_modules

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from common.db.creating import create_tables, models_say_it_all
from common.db.locks import exclusive
from common.db.migrating import apply_migrations
from common.db.triggers import drop_triggers, install_triggers, missing_triggers
from common.errors import Refused
from common.failures import DATABASE_BUSY, failure_of
from common.files import draft_in, put_in_place


def copy_path(name: str) -> Path:
    """A new name for a copy of the SQLite file, in the data folder."""
    folder = Path(settings.LDAR_HOME) / "backups"
    folder.mkdir(exist_ok=True)
    stem = f"{name}-{timezone.now():%Y%m%d-%H%M%S}"
    names = (f"{stem}{f'-{number}' * (number > 1)}.sqlite3" for number in count(1))
    return next(path for name in names if not (path := folder / name).exists())


def copy_sqlite(occasion: str) -> Path:
    """Keep the database as it is now, in the data folder."""
    path = copy_path(f"before-{occasion}")
    with draft_in(path.parent, private=True) as draft:
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
        put_in_place(draft, path)
    return path


@contextmanager
def changing_schema() -> Iterator[None]:
    """One transaction around any number of migrations, so that an interruption leaves the database as it was."""

    def settle(execute: Callable[..., object], sql: str, *arguments: object) -> object:
        # PostgreSQL will not alter a table whose rows, changed by an earlier migration, still await their checks.
        if connection.vendor == "postgresql" and sql.startswith('INSERT INTO "django_migrations"'):
            connection.check_constraints()
        return execute(sql, *arguments)

    # SQLite can alter tables in a transaction only if it stopped checking foreign keys beforehand.
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.execute_wrapper(settle):
        yield


def migrate() -> None:
    """Call it in `changing_schema`. Django's own command is left only the signals, which install the triggers."""
    executor = MigrationExecutor(connection)
    executor.loader.check_consistent_history(connection)
    if plan := executor.migration_plan(executor.loader.graph.leaf_nodes()):
        drop_triggers()
        apply_migrations(executor, [step for step, _ in plan])
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def _put_triggers_back() -> None:
    if missing := missing_triggers():
        install_triggers()
        print(f"Put back {len(missing)} of the triggers that guard the records, such as {missing[0]}.", file=sys.stderr)


def _is_up_to_date() -> bool:
    """By the names of the migrations' files, which is much quicker than importing them."""
    folders = {app.label: Path(app.path) / "migrations" for app in apps.get_app_configs()}
    on_disk = {(label, module.name) for label, folder in folders.items() for module in iter_modules([str(folder)])}
    recorder = MigrationRecorder(connection)
    return recorder.has_table() and on_disk == set(recorder.migration_qs.values_list("app", "name"))


def _upgrade() -> None:
    if _is_up_to_date():
        _put_triggers_back()
        return
    executor = MigrationExecutor(connection)
    loader = executor.loader
    applied = loader.applied_migrations
    known = {*loader.disk_migrations, *(old for new in loader.replacements.values() for old in new.replaces)}
    if newer := sorted(f"{app}.{name}" for app, name in set(applied) - known if app in settings.LDAR_APPS):
        raise Refused(f"A later release of LDAR has upgraded this database ({newer[0]}). Install that release.")
    if not executor.migration_plan(loader.graph.leaf_nodes()):
        _put_triggers_back()
        return
    if applied and connection.vendor == "sqlite":
        copy = copy_sqlite("upgrade")
        print(f"Upgrading the database. A copy of it as it was is in {copy}.", file=sys.stderr)
    with changing_schema():
        if not applied and models_say_it_all(loader):
            create_tables(loader)
        migrate()


def ensure_database(*, with_results: bool = True) -> None:
    """Create or upgrade the database. Of several commands that start together, one does it while the others wait.

    Without `with_results`, stale results are left for the pages and jobs, which check them.
    """
    # Late, since it needs the models, and a script may import this module before it sets Django up.
    from common.recalculating import make_all_current

    try:
        with exclusive("schema"):
            _upgrade()
        if with_results:
            with exclusive("results"):
                make_all_current()
    except (DatabaseError, sqlite3.Error) as error:
        failure = failure_of(error)
        if failure and failure is not DATABASE_BUSY:
            raise Refused(failure.message) from error
        raise Refused(f"Cannot use the database {connection.settings_dict['NAME']}: {str(error).strip()}") from error
