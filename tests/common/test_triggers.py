"""What the database itself refuses, whichever program asks."""

from unittest import mock

import pandas as pd
import pytest
from django.core.management import CommandError, call_command
from django.core.management.commands import flush
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from common.db.bulk import insert_frame
from common.db.integrity import require_sound_database
from common.db.triggers import drop_triggers, missing_triggers
from common.errors import Refused
from common.models import Change
from ldar import cli
from monitoring.models import Reading, Technician
from reporting.models import StoredReport
from tests.plants import run

# The fixtures put another in its place, which drops the triggers first.
FLUSH = flush.Command.handle


def refused(message, write):
    with pytest.raises(IntegrityError, match=message), transaction.atomic():
        write()


def test_records_are_append_only_and_refer_only_to_what_exists(plant):
    plant.component("V1")
    plant.add("readings", "tag,time,ppm,instrument,technician\nV1,2025-02-01 10:00,5,FID,Technician 1")
    stored = Reading.objects.values().get()
    with connection.cursor() as cursor:
        for statement in (
            "DELETE FROM monitoring_reading",
            "UPDATE monitoring_reading SET ppm = 1",
            "DELETE FROM common_change",
            "DELETE FROM monitoring_technician",
            "UPDATE monitoring_technician SET id = 999999",
        ):
            refused("append-only", lambda statement=statement: cursor.execute(statement))
    for key in ("facility_id", "component_id", "instrument_id", "technician_id", "batch_id"):
        rows = pd.DataFrame([stored, stored | {key: 999_999}])
        refused("does not exist", lambda rows=rows: insert_frame(Reading, rows))
    refused("does not exist", lambda: Reading.objects.update(component=999_999))
    insert_frame(Reading, pd.DataFrame([stored | {"instrument_id": None}]))
    assert list(Reading.objects.values_list("ppm", flat=True)) == [5, 5]


@pytest.fixture
def read(plant, unaudited):
    plant.component("V1")
    plant.add("readings", "tag,time,ppm,instrument,technician\nV1,2025-02-01 10:00,5,FID,Technician 1")
    # PostgreSQL alters no table while checks on it are pending.
    connection.check_constraints()
    return plant


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def copy_of(model, verb, **changed):
    columns = [field.column for field in model._meta.fields]
    names, values = ", ".join(f'"{c}"' for c in columns), ", ".join(changed.get(c, f'"{c}"') for c in columns)
    return f"{verb} INTO {model._meta.db_table} ({names}) SELECT {values} FROM {model._meta.db_table}"


def constraints_of(model):
    with connection.cursor() as cursor:
        return connection.introspection.get_constraints(cursor, model._meta.db_table)


def test_a_large_insert_is_checked_as_well_and_leaves_every_trigger_and_index_in_place(read, monkeypatch):
    monkeypatch.setattr("common.db.bulk._MANY_ROWS", 2)
    stored, constraints = Reading.objects.values().get(), constraints_of(Reading)
    for key in ("facility_id", "component_id", "instrument_id", "technician_id", "batch_id"):
        rows = pd.DataFrame([stored, stored | {key: 999_999}])
        refused("does not exist", lambda rows=rows: insert_frame(Reading, rows))
    refused("(?i)unique", lambda: insert_frame(Reading, pd.DataFrame([stored, stored]), with_ids=True))

    insert_frame(Reading, pd.DataFrame([stored, stored | {"instrument_id": None}]))
    for _ in Reading.objects.iterator(chunk_size=1):
        insert_frame(Reading, pd.DataFrame([stored] * 5))
        break

    assert Reading.objects.count() == 8
    assert missing_triggers() == []
    assert constraints_of(Reading) == constraints


def test_neither_truncate_nor_replace_nor_flush_removes_a_record(read):
    issued = {"workspace": read.facility, "name": "monthly", "title": "Monthly record", "subject": "2025-02"}
    StoredReport.objects.create(**issued, state="issued", revision=1)
    connection.check_constraints()
    statements = [f"TRUNCATE {table} CASCADE" for table in ("monitoring_reading", "common_change", "common_workspace")]
    if connection.vendor == "sqlite":
        statements = [
            copy_of(Reading, "REPLACE", ppm="1"),
            copy_of(Change, "INSERT OR REPLACE", actor="'nobody'"),
            copy_of(StoredReport, "REPLACE", id="NULL"),
            copy_of(Technician, "REPLACE", id="NULL"),
            "UPDATE OR REPLACE common_change SET rowid = 1",
        ]
    for statement in statements:
        refused("append-only", lambda statement=statement: execute(statement))
    with mock.patch.object(flush.Command, "handle", FLUSH), pytest.raises(CommandError, match="couldn't be flushed"):
        call_command("flush", interactive=False)
    assert list(Reading.objects.values_list("ppm", "technician__name")) == [(5, "Technician 1")]
    StoredReport.objects.create(**issued, state="issued", revision=2)


def test_verifying_finds_a_key_that_was_broken_while_its_trigger_was_away(read):
    require_sound_database()
    drop_triggers()
    execute("UPDATE monitoring_reading SET component_id = 999999")
    with pytest.raises(Refused) as refusal:
        require_sound_database()
    (problem,) = refusal.value.problems
    assert problem.message == "1 rows of monitoring_reading refer to rows that components_component lacks."


def test_the_command_line_offers_no_flush(monkeypatch):
    monkeypatch.setattr("sys.argv", ["ldar", "flush", "--noinput"])
    with mock.patch.object(cli, "_write_any_text"), pytest.raises(SystemExit, match="Records cannot be deleted"):
        cli.main()


def test_a_migrate_that_fails_or_would_drop_records_leaves_the_triggers(transactional_db):
    Change.objects.create(actor="admin", action="added", model="common.user", object_id=1)
    with mock.patch.object(MigrationExecutor, "migrate", side_effect=MemoryError), pytest.raises(MemoryError):
        call_command("migrate", verbosity=0, skip_checks=True)
    refused("append-only", lambda: execute("DELETE FROM common_change"))
    with pytest.raises(CommandError, match="would delete records"):
        call_command("migrate", "plugging", "zero", verbosity=0, skip_checks=True)


def test_a_trigger_that_was_removed_is_put_back_by_the_next_command(read, capsys):
    assert missing_triggers() == []
    name = "ldar_no_delete_monitoring_reading"
    postgres = connection.vendor == "postgresql"
    execute(f"ALTER TABLE monitoring_reading DISABLE TRIGGER {name}" if postgres else f"DROP TRIGGER {name}")
    run("upgrade")
    assert name in capsys.readouterr().err
    refused("append-only", lambda: execute("DELETE FROM monitoring_reading"))
