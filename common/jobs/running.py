"""Running a job. Its runner holds a lock, so a job marked as running whose lock is free has lost its runner."""

import logging
from dataclasses import asdict

from django.db.models import Q
from django.utils import timezone

from common.actors import Actor
from common.db.locks import exclusive, forget
from common.errors import Refused
from common.failures import DATABASE_BUSY, failure_of
from common.jobs.declaring import TASKS
from common.jobs.progress import clear_progress
from common.models import Job, Workspace
from common.recalculating import make_current

# A job that keeps killing its runner, as by using all the memory, must not do so for ever.
MOST_ATTEMPTS = 5
logger = logging.getLogger(__name__)


def _lock_name(job_id: int) -> str:
    return f"job-{job_id}"


def has_runner(job_id: int) -> bool:
    with exclusive(_lock_name(job_id), wait=False) as held:
        return not held


def _failure(message: str, **more: object) -> dict[str, object]:
    return {"state": Job.State.FAILED, "error": message.replace("\0", ""), **more}


def _attempt(job: Job) -> dict[str, object]:
    """Run the task, and return the fields that record how it went."""
    if job.attempts >= MOST_ATTEMPTS:
        return _failure(f"The job was interrupted {job.attempts} times. The server's log may say why.")
    job.state, job.attempts, job.started_at = Job.State.RUNNING, job.attempts + 1, timezone.now()
    job.save(update_fields=["state", "attempts", "started_at"])
    job.workspace = job.workspace.specific
    try:
        with timezone.override(job.workspace.zone):
            task = TASKS[job.task]
            if task.needs_results:
                make_current(job.workspace)
            return {"state": Job.State.DONE, "result": task.run(job) or {}}
    except Refused as refusal:
        # PostgreSQL's JSON cannot hold a NUL, which a bad file may.
        problems = [
            {name: v.replace("\0", "") if isinstance(v, str) else v for name, v in asdict(problem).items()}
            for problem in refusal.problems
        ]
        return _failure(refusal.message, problems=problems)
    except Exception as error:
        failure = failure_of(error)
        if failure is DATABASE_BUSY:
            # That is an interruption, and the job is taken up again.
            raise
        logger.exception("%s failed", job)
        return _failure(failure.message if failure else f"{type(error).__name__}: {error}")


def run_job(job_id: int, *, wait: bool = False) -> bool:
    """Returns False, having done nothing, if the job is finished or another runner has it."""
    with exclusive(_lock_name(job_id), wait=wait) as held:
        if not held:
            return False
        unfinished = Job.objects.filter(pk=job_id, state__in=Job.UNFINISHED)
        job = unfinished.select_related("workspace", "user").first()
        if job:
            unfinished.update(**_attempt(job), finished_at=timezone.now())
            clear_progress(job)
    forget(_lock_name(job_id))
    return job is not None


def run_at_once(actor: Actor, workspace: Workspace, name: str, /, **arguments: object) -> None:
    """Do a task while its asker waits. If this process dies, the job's row has it finished after the restart."""
    actor.require(TASKS[name].action, workspace)
    job = Job.objects.create(workspace=workspace, task=name, arguments=arguments, user=actor.user)
    run_job(job.pk, wait=True)
    job.refresh_from_db()
    if job.state == Job.State.FAILED:
        # The asker is told why, so there is nothing to retry.
        job.delete()
        raise Refused(job.error)


def run_next() -> bool:
    """Run one waiting job, if there is one. What a person is waiting for goes before scheduled work."""
    waiting = Job.objects.filter(state__in=Job.UNFINISHED).alias(scheduled=~Q(period="")).order_by("scheduled", "pk")
    return any(run_job(job_id) for job_id in waiting.values_list("pk", flat=True)[:100])


def run_waiting() -> int:
    """Run jobs in this thread until none is left, and return how many."""
    count = 0
    while run_next():
        count += 1
    return count
