"""The declaration of a task. An app registers its own in a module named `tasks`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from common.models import Job
from common.registry import Registry
from common.roles import Action

Every = Literal["day", "month", "quarter"]


@dataclass(frozen=True)
class Task:
    """`run` must be safe to run twice. It finds `job.actor`, `job.workspace` and `job.arguments`.

    Of the dict that it returns, the job's page shows `summary` and `warnings`, and links to `url`.
    With `every`, it runs for each workspace of `kinds` at the local `hour` of the day's, month's or quarter's
    first day. Its `period` argument is then that day, or the month or quarter that has just ended.
    `action` is needed to start a scheduled task by hand, and to retry a job that someone else asked for.
    With `needs_results`, the workspace's stored results are made current first.
    """

    name: str
    title: str
    run: Callable[[Job], Mapping[str, object]]
    every: Every | None = None
    hour: int = 3
    action: Action = Action.MANAGE
    kinds: tuple[str, ...] = ("facility",)
    needs_results: bool = True


TASKS: Registry[Task] = Registry("task", "tasks")
