"""Following, retrying and starting jobs."""

from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from common.errors import Problem
from common.jobs.declaring import TASKS
from common.jobs.progress import progress_of
from common.jobs.queue import may_retry, retry
from common.jobs.schedules import start_now
from common.models import Job
from common.roles import Action
from common.web.access import get_visible
from common.web.pages import PageRequest, workspace_page


@workspace_page(kinds=(), needs_results=False)
def show(request: PageRequest, pk: int) -> HttpResponseBase:
    job = get_visible(Job, request.actor, request.workspace, pk=pk)
    context = {
        "job": job,
        "title": TASKS[job.task].title if job.task in TASKS else job.task,
        "progress": progress_of(job),
        "problems": [Problem(**problem) for problem in job.problems[:200]],
        "may_retry": job.state == Job.State.FAILED and may_retry(request.actor, job),
    }
    return render(request, "jobs/job.html", context)


@workspace_page(get=None, post=Action.VIEW, kinds=())
def try_again(request: PageRequest, pk: int) -> HttpResponseBase:
    job = get_visible(Job, request.actor, request.workspace, pk=pk)
    retry(request.actor, job)
    return redirect(job)


@workspace_page(get=None, post=Action.MANAGE, kinds=())
def start(request: PageRequest) -> HttpResponseBase:
    return redirect(start_now(request.actor, request.workspace, request.POST.get("task", "")))
