"""The work on a component's leaks, and their delays."""

from collections.abc import Iterator, Sequence

from django.db.models import F
from django.utils import timezone

from audit.timeline.entries import Entry, joined, why_voided
from common.words import label
from components.models import Component
from repairs.models import Leak, LeakDelay
from repairs.status import delays_as_of
from repairs.timeline import WORK_TITLES


def work(component: Component) -> Iterator[Entry]:
    on_leaks = component.repairs.annotate(
        outcome=F("on_leaks__result"), number=F("on_leaks__leak__number"), found=F("on_leaks__leak__found")
    )
    for repair in on_leaks.order_by("pk"):
        numbers = (("Work order", repair.work_order), ("SAP", repair.sap_notification), ("Leak tag", repair.leak_tag))
        yield Entry(
            # Work with only a date is stored at noon, which may be before its leak was found.
            max(repair.time, repair.found) if repair.untimed and repair.found else repair.time,
            "repair",
            WORK_TITLES[repair.kind],
            "voided" if repair.voided_at else repair.outcome or "",
            technician=repair.by,
            leak=repair.number,
            detail=joined(repair.action, *(f"{name} {text}" for name, text in numbers if text), why_voided(repair)),
            untimed=repair.untimed,
            record="repairs",
            record_id=repair.pk,
        )


def delays(component: Component, leaks: Sequence[Leak]) -> Iterator[Entry]:
    recorded = delays_as_of(component.delays.all(), component.facility, timezone.now())
    for delay in recorded.annotate(number=F("span__leak__number"), began=F("span__start")).order_by("pk"):
        approval = delay.approved_by and f"Approved by {delay.approved_by}"
        yield Entry(
            delay.began or delay.start,
            "delay",
            f"Delay of repair: {label(delay.reason)}",
            delay.status,
            leak=delay.number,
            detail=joined(delay.justification, approval, why_voided(delay)),
            record="delays",
            record_id=delay.pk,
        )
    numbers = {leak.pk: leak.number for leak in leaks}
    for span in LeakDelay.objects.filter(leak__in=numbers, delay=None):
        event, detail = f"Delay of repair: {label(span.reason)}", "The program's own rules put it on the delay list"
        yield Entry(span.start, "delay", event, leak=numbers[span.leak_id], detail=detail)
