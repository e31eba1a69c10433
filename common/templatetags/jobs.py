from django import template

from common.jobs.deferring import deferred_work
from common.jobs.progress import progress_of
from common.jobs.schedules import scheduled_tasks
from common.models import Job, Workspace

register = template.Library()
register.simple_tag(scheduled_tasks)
register.simple_tag(deferred_work)


@register.simple_tag
def running_jobs(workspace: Workspace) -> list[tuple[Job, str]]:
    return [(job, progress_of(job)) for job in workspace.jobs.filter(state=Job.State.RUNNING)]
