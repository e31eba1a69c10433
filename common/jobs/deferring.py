"""Leaving slow work on stale results to a job, so that a page can say so at once and show no stale figure.

Whatever is about to work results out calls `defer_if_slow`. That raises only inside `not_waiting`, which is for
pages. A command, a report, a write and the API never enter it, and so do the work themselves.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import timedelta
from typing import TypeVar

from django.db import transaction
from django.utils import timezone

from common.actors import SCHEDULER
from common.calendar import today
from common.db.caching import without_waiting
from common.jobs.progress import progress_of
from common.jobs.queue import enqueue
from common.jobs.running import has_runner
from common.models import Job, Workspace
from common.recalculating import make_current, recalculation_s, stale_workspaces

T = TypeVar("T")
RECALCULATE = "recalculate"
# Up to this, the work is done sooner than a page could come back for it.
MOMENT_S = 1.0
# A job that no idle runner has taken by then has no runner.
UNCLAIMED_AFTER = timedelta(seconds=6)

_deferred: ContextVar[dict[int, Workspace] | None] = ContextVar("deferred", default=None)


class BeingWorkedOut(Exception):
    """The figures that were asked for are stale, and are left to a job."""


def _version(workspace: Workspace) -> str:
    return f"{workspace.revision} {workspace.method_digest[:12]} {today(workspace.zone)}"


def _last_job(workspace: Workspace) -> Job | None:
    return Job.objects.filter(workspace=workspace, task=RECALCULATE).order_by("pk").last()


def _job_will_do_it(workspace: Workspace) -> bool:
    job = _last_job(workspace)
    if job is None:
        return True
    if job.is_finished:
        # One that has had its turn at these same records failed, or does not work out what this page needs.
        return job.arguments.get("version") != _version(workspace)
    if job.state == Job.State.QUEUED and timezone.now() - job.queued_at < UNCLAIMED_AFTER:
        return True
    return any(map(has_runner, Job.objects.filter(state=Job.State.RUNNING).values_list("pk", flat=True)))


def defer_if_slow(workspace: Workspace, estimate_s: float) -> None:
    """Call it before working out stale results that the job would store."""
    deferred = _deferred.get()
    if deferred is not None and estimate_s > MOMENT_S and _job_will_do_it(workspace):
        deferred[workspace.pk] = workspace
        raise BeingWorkedOut


def make_current_or_defer(workspace: Workspace) -> None:
    defer_if_slow(workspace, recalculation_s(workspace))
    make_current(workspace)


def _queue(workspace: Workspace) -> None:
    if (job := _last_job(workspace)) is None or job.is_finished:
        enqueue(SCHEDULER, workspace, RECALCULATE, version=_version(workspace))


def queue_stale() -> None:
    """A job for each workspace that an upgrade has left stale, the quickest first."""
    for workspace in sorted(stale_workspaces(), key=recalculation_s):
        # Where another writer is in the way, the workspace's first page asks again.
        with without_waiting(), transaction.atomic():
            _queue(workspace)


@contextmanager
def not_waiting() -> Iterator[None]:
    """Let `defer_if_slow` raise, and at the end queue the jobs for what it deferred."""
    deferred: dict[int, Workspace] = {}
    token = _deferred.set(deferred)
    try:
        yield
    finally:
        _deferred.reset(token)
        for workspace in deferred.values():
            with without_waiting(), transaction.atomic():
                _queue(workspace)


def unless_deferred(work_out: Callable[[], T]) -> T | None:
    """For one part of a page, whose other parts need not wait. The page then includes jobs/deferred.html."""
    with suppress(BeingWorkedOut):
        return work_out()
    return None


def deferred_work() -> list[tuple[Workspace, str]]:
    """The workspaces whose figures this page has left out so far, each with how far its job has got."""
    jobs = ((workspace, _last_job(workspace)) for workspace in (_deferred.get() or {}).values())
    return [(workspace, progress_of(job) if job else "") for workspace, job in jobs]
