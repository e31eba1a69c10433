import io
import json
import sqlite3
import uuid
from contextlib import closing
from zipfile import ZipFile

import psycopg2
import pyarrow as pa
import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from common import vault
from common.actors import COMMAND_LINE
from common.attachments import attach
from common.models import SavedView, User, Workspace
from monitoring.models import Reading
from tests.plants import load_example, run
from tests.server.example import SMALL
from tests.server.processes import database_url, finish
from tests.server.test_races import together

pytestmark = pytest.mark.real_clock
QUESTIONS = [
    ("emissions", "--through", "2026-03", "--by", "component", "--format", "csv"),
    ("emissions", "--through", "2026-03", "--format", "csv"),
    ("leaks", "--as-of", "2026-03-31", "--format", "csv"),
    ("verify",),
]
LATE = "tag,time,ppm,instrument\n1001,{} 09:00,900,FID-1\n"


def contents(path):
    """Every table's rows and every file. PostgreSQL writes JSON its own way, so that is compared as values."""

    def plain(value):
        return json.loads(value) if isinstance(value, str) and value[:2] in ('{"', "[{", '["') else value

    with ZipFile(path) as archive:
        tables = {
            name: [
                {column: plain(value) for column, value in row.items()}
                for row in pa.ipc.open_stream(archive.read(name)).read_all().to_pylist()
            ]
            for name in archive.namelist()
            if name.startswith("tables/")
        }
        return tables | {name: archive.read(name) for name in archive.namelist() if name.startswith("files/")}


@pytest.fixture
def empty_databases(transactional_db):
    """The URLs to restore into, in turn: a new SQLite file and then, if the tests have PostgreSQL, a database there."""
    if connection.vendor == "sqlite":
        yield [""]
        return
    name = f"ldar_test_{uuid.uuid4().hex}"
    connection.cursor().execute(f"CREATE DATABASE {name}")
    try:
        yield ["", database_url(name)]
    finally:
        connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")


def test_a_restore_gives_the_same_figures_leaks_closed_months_and_files(empty_databases, tmp_path):
    facility, late, later = load_example("small"), tmp_path / "late.csv", tmp_path / "later.csv"
    late.write_text(LATE.format("2025-02-10"))
    later.write_text(LATE.format("2026-02-10"))
    run("close", "--through", "2025-03")
    run("import", "readings", late)
    attach(COMMAND_LINE, facility, Reading.objects.earliest("pk"), io.BytesIO(bytes(range(256))), "a,b.bin", 'A "b"\nc')
    answers, archive = [run(*question) for question in QUESTIONS], tmp_path / "original.zip"
    assert "closed" in answers[1]
    run("backup", archive)
    original = contents(archive)

    for step, url in enumerate(empty_databases):
        home, again = tmp_path / f"home-{step}", tmp_path / f"again-{step}.zip"
        commands = [("restore", archive), ("backup", again), *QUESTIONS, ("import", "readings", later)]
        _, _, *restored, imported = finish(*commands, LDAR_HOME=str(home), DATABASE_URL=url)
        assert contents(again) == original
        assert restored == answers
        assert "1 created" in imported
        database = psycopg2.connect(url) if url else sqlite3.connect(home / "ldar.sqlite3")
        with closing(database), pytest.raises(database.IntegrityError, match="append-only"):
            database.cursor().execute("DELETE FROM common_attachment")
        archive = again


def test_a_backup_holds_nothing_of_an_import_that_commits_half_way_through_it(unread, tmp_path):
    run("backup", tmp_path / "before.zip")

    def interrupt(execute, sql, *more):
        if 'FROM "components_component"' in sql and not done:
            done.extend(together(lambda: run("import", "readings", SMALL / "readings.csv")))
        return execute(sql, *more)

    done = []
    with connection.execute_wrapper(interrupt):
        run("backup", tmp_path / "during.zip")
    before, during = contents(tmp_path / "before.zip"), contents(tmp_path / "during.zip")
    assert Reading.objects.count() == 18
    assert {name: during[name] for name in before} == before


def add_workspace(code):
    Workspace.objects.create(code=code, name=code, timezone="UTC", kind="plugging")


def test_restore_overwrites_only_when_told_to_and_only_with_a_whole_backup(transactional_db, tmp_path):
    add_workspace("KEPT")
    view = {"listing": "jobs", "name": "Failed", "query": "state=failed"}
    SavedView.objects.create(workspace=Workspace.objects.get(), user=User.objects.create(username="viewer"), **view)
    whole, cut, newer = (tmp_path / name for name in ("whole.zip", "cut.zip", "newer.zip"))
    run("backup", whole)
    add_workspace("LATER")
    SavedView.objects.all().delete()
    cut.write_bytes(whole.read_bytes()[:-500])
    with ZipFile(newer, "w") as archive:
        archive.writestr("manifest.json", json.dumps({"format": 1, "migrations": [["common", "9999_future"]]}))
    for arguments, cause in (
        ([whole], "already holds data"),
        ([cut, "--overwrite"], "not a whole LDAR backup"),
        ([newer, "--overwrite"], "A later release"),
        ([tmp_path / "none.zip", "--overwrite"], "No such file"),
    ):
        with pytest.raises(CommandError, match=cause):
            run("restore", *arguments)
        assert Workspace.objects.count() == 2
    run("restore", whole, "--overwrite")
    assert [workspace.code for workspace in Workspace.objects.all()] == ["KEPT"]
    assert list(SavedView.objects.values(*view)) == [view]


def schema():
    """Each table's columns, keys, indexes and checks, without the names and the order that its history gave them."""
    found, looking = {}, connection.introspection
    with connection.cursor() as cursor:
        for table in looking.table_names():
            columns = [column._asdict() for column in looking.get_table_description(cursor, table)]
            if table == "auth_group_permissions":
                # Django's own migration gives this unused table a wider id than its model does.
                columns = [column for column in columns if column["name"] != "id"]
            found[table] = sorted(map(str, [*columns, *looking.get_constraints(cursor, table).values()]))
    return found


def test_an_earlier_releases_backup_is_migrated_to_the_tables_of_a_new_installation(transactional_db, tmp_path):
    new = schema()
    add_workspace("KEPT")
    run("backup", tmp_path / "now.zip")
    with ZipFile(tmp_path / "now.zip") as now, ZipFile(tmp_path / "earlier.zip", "w") as earlier:
        # The backup of a release that had no sessions yet.
        manifest = json.loads(now.read("manifest.json"))
        manifest["migrations"].remove(["sessions", "0001_initial"])
        for name in now.namelist():
            earlier.writestr(name, json.dumps(manifest) if name == "manifest.json" else now.read(name))
    run("restore", tmp_path / "earlier.zip", "--overwrite")
    assert [workspace.code for workspace in Workspace.objects.all()] == ["KEPT"]
    assert "monitoring_reading" in new and schema() == new


def test_a_backup_replaces_only_a_backup_and_names_a_damaged_file(db, tmp_path):
    (tmp_path / "notes.txt").write_text("Keep this.")
    with pytest.raises(CommandError, match="is not a backup"):
        run("backup", tmp_path / "notes.txt")
    assert (tmp_path / "notes.txt").read_text() == "Keep this."

    add_workspace("KEPT")
    digest, warnings = vault.keep(io.BytesIO(b"As it was stored")), io.StringIO()
    run("backup", tmp_path / "nightly.zip")
    vault.vault_path(digest).write_bytes(b"As it is now")
    call_command("backup", tmp_path / "nightly.zip", stdout=io.StringIO(), stderr=warnings)
    vault.vault_path(digest).unlink()
    assert f"{digest} is damaged" in warnings.getvalue()


def test_an_upgrade_migrates_after_copying_an_sqlite_database(transactional_db, settings):
    User.objects.create(username="coordinator")
    # The database of an earlier release, which had no such table yet.
    call_command("migrate", "sessions", "zero", verbosity=0)
    run("upgrade")
    assert "django_session" in connection.introspection.table_names()
    if connection.vendor == "sqlite":
        (path,) = (settings.LDAR_HOME / "backups").glob("before-upgrade-*")
        with closing(sqlite3.connect(path)) as copy:
            assert copy.execute("SELECT username FROM common_user").fetchall() == [("coordinator",)]
            assert not copy.execute("SELECT 1 FROM sqlite_master WHERE name = 'django_session'").fetchall()


def test_an_earlier_release_leaves_a_later_database_alone(db):
    MigrationRecorder(connection).record_applied("common", "9999_future")
    with pytest.raises(CommandError, match="A later release of LDAR has upgraded this database"):
        run("upgrade")
