"""The job that works out a workspace's stale results, while its pages say so."""

from django.db import transaction

from common.jobs.declaring import TASKS, Task
from common.jobs.deferring import RECALCULATE
from common.jobs.progress import report_progress
from common.models import Job
from common.recalculating import RECALCULATORS, make_current


def recalculate(job: Job) -> dict[str, object]:
    workspace = job.workspace
    kept = RECALCULATORS[workspace.kind].kept
    steps = len(kept) + 1
    report_progress(job, f"Step 1 of {steps}: leaks, deadlines and findings")
    changed = make_current(workspace)
    for step, (title, read) in enumerate(kept.items(), start=2):
        report_progress(job, f"Step {step} of {steps}: {title}")
        read(workspace)
        # A write in the meantime keeps a read from storing anything. Under the lock, none can.
        with transaction.atomic():
            workspace.lock()
            read(workspace)
    return {"summary": " ".join(["The figures are up to date.", *changed]), "url": workspace.get_absolute_url()}


TASKS.add(Task(RECALCULATE, "Update the figures", recalculate, kinds=(), needs_results=False))
