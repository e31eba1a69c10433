"""Where a leak stands after a step, in a sentence for whoever took the step."""

from collections.abc import Sequence
from datetime import datetime

from django.utils import timezone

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
    return f"After an attempt, a pass by {' or '.join(METHOD_NAMES[method] for method in methods)} closes the leak."


def _next_deadline(leak: Leak, at: datetime) -> str:
    clock = clocks_as_of(leak.clocks.order_by("due", "name"), at).filter(outstanding=True).first()
    if clock is None:
        return ""
    due = f"{clock.due.astimezone(leak.facility.zone):%Y-%m-%d %H:%M}"
    return f" {CLOCKS[clock.name]} {'was' if clock.due < at else 'is'} due by {due}."


def where_it_stands(leak: Leak) -> str:
    """It reads the leak as it is stored, so it cannot say more than the records bear out."""
    leak.refresh_from_db()
    now = present_of(leak)
    last = leak.work.filter(repair__kind="attempt").order_by("repair__time").last()
    state = _ENDED.get(status_of(leak, now)) or _BY_LAST_ATTEMPT.get(last.result if last else "")
    if state is None:
        state = f"stays open, although the retest passed. {what_closes(closing_methods(leak, now))}".removesuffix(".")
    return f"Leak {leak.number} {state}.{_next_deadline(leak, now)}"
