"""Letting a read keep what it has worked out, without ever waiting for a writer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar, cast

from django.core.cache import cache
from django.db import OperationalError, connection, transaction

from common.models import Workspace

Result = TypeVar("Result")


@contextmanager
def without_waiting() -> Iterator[None]:
    """Give up a write, silently, where it would have to wait for SQLite's one writer."""
    if connection.vendor != "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        (timeout_ms,) = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 0")
        try:
            with suppress(OperationalError):
                yield
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {timeout_ms:d}")


def keep_if_current(workspace_id: int, revision: int, store: Callable[[], object]) -> None:
    """Call `store` under the lock; or not at all, in a snapshot or if a write is under way or has come since."""
    if connection.__dict__.get("in_snapshot"):
        return
    with without_waiting(), transaction.atomic():
        unchanged = Workspace.objects.filter(pk=workspace_id, revision=revision)
        if list(unchanged.select_for_update(skip_locked=True).values_list("pk")):
            store()


def until_next_write(workspace: Workspace, name: str, work_out: Callable[[], Result]) -> Result:
    """A slow result, remembered by this process for as long as the workspace stays at its revision."""
    if connection.in_atomic_block:
        # A revision that is rolled back is used again, for other records.
        return work_out()
    version = (workspace.created_at, workspace.revision, workspace.method_digest)
    key = f"{name}/{workspace.pk}"
    # One entry for each name, so that a new result pushes the old one out of memory.
    kept_version, result = cache.get(key, (None, None))
    if kept_version != version:
        result = work_out()
        cache.set(key, (version, result), timeout=None)
    return cast(Result, result)


def count_until_next_write(workspace: Workspace, name: str, count: Callable[[], int]) -> int:
    return until_next_write(workspace, f"count/{name}", count)
