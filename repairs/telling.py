"""Where a leak stands after a step, in a sentence for whoever took the step."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone
from django.utils.text import get_text_list

from repairs.models import Leak
from repairs.status import as_of, clocks_as_of
from repairs.timeline import METHOD_NAMES, closing_methods
from repairs.vocabulary import CLOCKS

_ENDED = {
    "repaired": "is repaired",
    "passed_without_repair": "has passed, but is not counted as repaired: no attempt is on record before the pass",
    "removed": "has ended, because its component is out of service",
    "withdrawn": "is withdrawn",
}
_BY_LAST_ATTEMPT = {
    "": "stays open: no repair attempt is on record",
    "not_remonitored": "stays open until a retest passes",
    "failed": "is still leaking",
}


def present_of(leak: Leak) -> datetime:
    """Now, or the leak's end or start if that is later. A reading with only a date counts at noon."""
    ending = leak.closing or leak.unrepaired_pass
    return max(timezone.now(), ending.time if ending else leak.found)


def status_of(leak: Leak, at: datetime) -> str:
    return as_of(Leak.objects.filter(pk=leak.pk), at).values_list("status", flat=True).first() or "withdrawn"


def what_closes(methods: Sequence[str]) -> str:
    return f"After an attempt, a pass by {get_text_list([METHOD_NAMES[method] for method in methods])} closes the leak."


def _next_deadline(leak: Leak, at: datetime) -> str:
    clock = clocks_as_of(leak.clocks.order_by("due", "name"), at).filter(outstanding=True).first()
    if clock is None:
        return ""
    due = f"{clock.due.astimezone(leak.facility.zone):%Y-%m-%d %H:%M}"
    return f" {CLOCKS[clock.name]} {'was' if clock.due < at else 'is'} due by {due}."


def _state(leak: Leak, at: datetime) -> str:
    last = leak.work.filter(repair__kind="attempt").order_by("repair__time").last()
    if state := _ENDED.get(status_of(leak, at)) or _BY_LAST_ATTEMPT.get(last.result if last else ""):
        return f"{state}."
    return f"stays open, although the retest passed. {what_closes(closing_methods(leak, at))}"


def where_it_stands(before: Leak) -> str:
    """`before` was read before the step. This reads it again, and so cannot say more than the records bear out."""
    leak = Leak.objects.get(pk=before.pk)
    now = present_of(leak)
    if leak.closed and (leak.closed, leak.closing_id) == (before.closed, before.closing_id):
        state = f"had already ended, on {leak.closed.astimezone(leak.facility.zone):%Y-%m-%d}."
    else:
        state = _state(leak, now)
    said = f"Leak {leak.number} {state}{_next_deadline(leak, now)}"
    still_open = Leak.objects.filter(component=leak.component_id or 0, withdrawn=False, closed=None)
    if other := still_open.exclude(pk=leak.pk).first():
        said += f" {leak.component} is leaking again, as leak {other.number}.{_next_deadline(other, present_of(other))}"
    return said
