import gc
import time
from datetime import UTC, datetime

import pytest
import time_machine
from django.core.management.commands import flush
from django.db.migrations.loader import MigrationLoader
from django.test import Client

from audit import after_write
from common.db.creating import record_as_applied
from common.db.triggers import drop_triggers, install_triggers
from common.models import Membership, User
from tests import replaying
from tests.plants import Plant, load_example

NOW = datetime(2026, 12, 15, 17, tzinfo=UTC)
_STARTED = time.monotonic()


def pytest_collection_finish():
    # What is loaded by now stays to the end, and the collector would walk through all of it again and again.
    gc.freeze()
    gc.set_threshold(100_000)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The demo's tests take a minute. Were they to come last, every other core would be left waiting."""
    items.sort(key=lambda item: "demo" not in item.fixturenames)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Every run begins at NOW, so no result depends on the day. `real_clock` is for the exceptions."""
    if item.get_closest_marker("real_clock"):
        return (yield)
    with time_machine.travel(NOW.timestamp() + time.monotonic() - _STARTED):
        return (yield)


def _skip_audit(*arguments):
    pass


@pytest.fixture
def unaudited(monkeypatch):
    """Skips the audit after each write, which is a third of a small import's cost."""
    monkeypatch.setattr(after_write, "audit_write", _skip_audit)


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    """The tables come from the models, as a new installation's do. test_backup.py holds the migrations to them."""
    with django_db_blocker.unblock():
        record_as_applied(MigrationLoader(None))


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """Django empties the tables after a transactional test. Its permissions, which nothing uses, are not made again."""
    handle = flush.Command.handle

    def unguarded(command, **options):
        drop_triggers()
        replaying.forget()
        handle(command, **options | {"inhibit_post_migrate": True})
        install_triggers()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flush.Command, "handle", unguarded)
        yield


@pytest.fixture
def small(db):
    """The twelve-component worked example, as its Facility."""
    return load_example("small")


@pytest.fixture
def plant(db):
    return Plant()


@pytest.fixture
def member(db):
    """member(workspace, role) gives a user who holds that role there."""

    def make(workspace, role):
        user, _ = User.objects.get_or_create(username=f"{role}-{workspace.code}".lower())
        Membership.objects.get_or_create(user=user, workspace=workspace, role=role)
        return user

    return make


@pytest.fixture
def signed_in(member):
    """signed_in(workspace, role) gives a test client."""

    def make(workspace, role="coordinator"):
        client = Client()
        client.force_login(member(workspace, role))
        return client

    return make
