"""The quarter's leaks, with their repairs, delays and rescreenings."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Q

from common.words import label
from monitoring.models import Reading
from repairs import status
from repairs.models import Clock, Leak, LeakDelay, LeakRepair
from wellpads.inspection.quarter import Inspection
from wellpads.permit import unvoided
from wellpads.wording import Line, Rows


def leak_rows(inspection: Inspection) -> Rows:
    """Every leak that was open at some time in the quarter."""
    pending = status.clocks_as_of(inspection.of_leaks(Clock), inspection.end).filter(outstanding=True)
    next_due = {pk: (name, due) for pk, name, due in pending.order_by("-due").values_list("leak_id", "name", "due")}
    rows = []
    for leak in inspection.leaks:
        step, due = next_due.get(leak.pk, ("", None))
        state = {"status": leak.status, "closed": inspection.day(leak.closed_by_then)}
        rows.append(inspection.described[leak.pk] | state | {"next_step": step, "due": inspection.day(due)})
    return rows


def leaking_rows(inspection: Inspection) -> Rows:
    return [row for row in leak_rows(inspection) if row["status"] in ("open", "delayed")]


def repair_rows(inspection: Inspection) -> Rows:
    """The attempts on the quarter's leaks, earlier ones included. A later rescreening is not yet known."""
    attempts = inspection.of_leaks(LeakRepair).filter(repair__kind="attempt", repair__time__lte=inspection.end)
    columns = ("leak_id", "repair__time", "repair__action", "repair__by", "after__time", "after__method", "result")
    ordered = attempts.order_by("leak__number", "repair__time", "repair_id").values_list(*columns)
    rows = []
    for leak_id, repaired, action, by, rescreened, method, result in ordered:
        done = {"repaired": inspection.day(repaired), "repair_method": action, "by": by}
        if rescreened and rescreened <= inspection.end:
            seen = {"rescreened": inspection.day(rescreened), "rescreened_by": method, "result": result}
        else:
            seen = {"rescreened": None, "rescreened_by": "", "result": "not_remonitored"}
        rows.append(inspection.described[leak_id] | done | seen)
    return rows


def delay_rows(inspection: Inspection) -> Rows:
    spans = inspection.of_leaks(LeakDelay).filter(start__lte=inspection.end).order_by("leak__number", "start")
    return [
        inspection.described[span.leak_id]
        | {"listed": inspection.day(span.start), "reason": span.reason, "due": inspection.day(span.due)}
        | {"ended": inspection.day(span.end) if span.end and span.end <= inspection.end else None}
        for span in spans
    ]


def _rescreenings(inspection: Inspection) -> Iterator[tuple[Any, Reading]]:
    """Every reading of a leaking component from its first attempt until it closed."""
    attempted = [leak for leak in inspection.leaks if leak.first_attempt and leak.component_id]
    lasting = Q(closed=None) | Q(closed__gte=OuterRef("time")) & Q(closed__gte=inspection.start)
    leaking = Leak.objects.filter(lasting, component=OuterRef("component"), found__lt=OuterRef("time"))
    readings = unvoided(Reading, inspection.facility).filter(
        Exists(leaking),
        component__in=inspection.of_leaks(LeakRepair).values("leak__component"),
        time__lte=inspection.end,
    )
    by_component: dict[int | None, list[Reading]] = {}
    since = min((leak.found for leak in attempted), default=inspection.end)
    shown = readings.filter(time__gt=since).only("component", "time", "method", "ppm", "qualifier", "result", "status")
    for reading in shown.order_by("time", "pk"):
        by_component.setdefault(reading.component_id, []).append(reading)
    firsts = {*inspection.of_leaks(LeakRepair).values_list("after_id", flat=True)}
    for leak in attempted:
        for reading in by_component.get(leak.component_id, ()):
            inside = leak.found < reading.time <= (leak.closed or inspection.end)
            if inside and (reading.time >= leak.first_attempt or reading.pk in firsts):
                yield leak, reading


def follow_up_rows(inspection: Inspection) -> Rows:
    def event(leak: Line, day: date | None, name: str, detail: str) -> Line:
        return leak | {"date": day, "event": name, "detail": detail}

    rows = [
        event(
            inspection.described[leak.pk],
            inspection.day(seen.time),
            "rescreening",
            f"{label(seen.method)}: {seen.value}",
        )
        for leak, seen in _rescreenings(inspection)
    ]
    for delay in delay_rows(inspection):
        due = f", due by {delay['due']}" if delay["due"] else ""
        rows.append(event(delay, delay["listed"], "delay", label(delay["reason"]) + due))
    rows += [
        event(
            inspection.described[leak.pk],
            inspection.day(leak.closed),
            "successful_repair",
            f"verified by {label(leak.closing__method)}",
        )
        for leak in inspection.leaks
        if leak.status == "repaired"
    ]
    return sorted(rows, key=lambda row: (row["leak"], row["date"]))
