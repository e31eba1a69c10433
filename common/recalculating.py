"""Stored results are stale unless their workspace's `derived_by` shows that the present code and rules made them."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from common.db.locks import exclusive
from common.models import Workspace
from common.registry import Registry
from common.tables import printable


@dataclass(frozen=True)
class Recalculator:
    """For the kind of workspace `name`, `run` works everything out again and says in sentences what changed.

    `estimate_s` guesses how long that takes. `kept` has, by title, the reads that store what they work out.
    """

    name: str
    run: Callable[[Workspace], list[str]]
    estimate_s: Callable[[Workspace], float]
    kept: Mapping[str, Callable[[Workspace], object]]


RECALCULATORS: Registry[Recalculator] = Registry("recalculator", "recalculating")


def is_stale(workspace: Workspace) -> bool:
    # In this order, so that a command imports the recalculators only when there may be work for them.
    return workspace.derived_by != workspace.method_digest and workspace.kind in RECALCULATORS


def recalculation_s(workspace: Workspace) -> float:
    """About how long `make_current` would take."""
    return RECALCULATORS[workspace.kind].estimate_s(workspace) if is_stale(workspace) else 0.0


def stale_workspaces() -> list[Workspace]:
    kinds = [link.name for link in Workspace._meta.related_objects if link.parent_link]
    found = (workspace.specific for workspace in Workspace.objects.select_related(*kinds))
    return [workspace for workspace in found if is_stale(workspace)]


def make_current(workspace: Workspace) -> list[str]:
    """Call it before reading stored results, where no command has prepared the database. It says what changed."""
    if not is_stale(workspace):
        return []
    # Unlike the workspace's own lock on SQLite, this one waits however long another process takes over the work.
    with exclusive(f"results-{workspace.pk}"):
        return RECALCULATORS[workspace.kind].run(workspace)


def make_all_current() -> None:
    for workspace in stale_workspaces():
        print(f"Working out the results of {workspace.code} again, for this release.", file=sys.stderr)
        for line in make_current(workspace):
            print(printable(f"  {line}"), file=sys.stderr)
