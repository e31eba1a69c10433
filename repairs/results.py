"""Leaks and their deadlines, for a comparison of before and after."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from django.utils import timezone

from common.models import Workspace
from components.checks.scope import Scope
from components.typed import facility_of
from intake.results import SUBJECTS, Result, Subject
from repairs.models import Clock, Leak, LeakDelay
from repairs.status import as_of, clocks_as_of
from repairs.vocabulary import CLOCKS


def _local(time: datetime, workspace: Workspace) -> str:
    return f"{time.astimezone(workspace.zone):%Y-%m-%d %H:%M}"


def _leaks(workspace: Workspace, component_ids: Sequence[int] | None) -> Iterator[Result]:
    scope = Scope(facility_of(workspace), component_ids)
    leaks = as_of(Leak.objects.filter(scope.of_components(), facility=scope.facility), scope.now).order_by("number")
    for number, tag, found, closed, status in leaks.values_list(
        "number", "component__tag", "found", "closed_by_then", "status"
    ):
        ended = f" {_local(closed, workspace)}" if closed else ""
        state = f"found {_local(found, workspace)}, {status.replace('_', ' ')}{ended}"
        yield Result(str(number), f"Leak {number} on {tag or 'no tag'}", state)


def _deadlines(workspace: Workspace, component_ids: Sequence[int] | None) -> Iterator[Result]:
    scope = Scope(facility_of(workspace), component_ids)
    clocks = Clock.objects.filter(leak__facility=scope.facility)
    if component_ids is not None:
        # A notice answers for a whole circuit, so a write to any of its components can change it.
        notices = clocks.filter(name="notice", leak__in=LeakDelay.objects.values("leak")).values("pk")
        own = clocks.filter(scope.of_components("leak__component_id")).values("pk")
        clocks = Clock.objects.filter(pk__in=own.union(notices))
    clocks = clocks_as_of(clocks, timezone.now()).order_by("leak__number", "due", "name")
    for number, tag, name, sequence, due, status in clocks.values_list(
        "leak__number", "leak__component__tag", "name", "sequence", "due", "status"
    ):
        label = f"{CLOCKS.get(name, name)} for leak {number} on {tag or 'no tag'}"
        yield Result(f"{number}.{name}.{sequence}", label, f"due {_local(due, workspace)}, {status}")


SUBJECTS.add(Subject("leaks", "Leaks", "repairs", _leaks))
SUBJECTS.add(Subject("deadlines", "Repair deadlines", "repairs", _deadlines))
