"""The quarter's leaks, with their repairs, delays and rescreenings."""

from datetime import date

import pandas as pd
from django.db.models import Exists, F, Model, OuterRef, Q, QuerySet

from common.db.bulk import read_frame
from common.db.ids import id_list
from common.words import label
from monitoring.models import Reading
from repairs import status
from repairs.models import Clock, Leak, LeakDelay, LeakRepair
from wellpads.inspection.quarter import Inspection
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


def _attempts(inspection: Inspection) -> QuerySet[LeakRepair]:
    return inspection.of_leaks(LeakRepair).filter(repair__kind="attempt", repair__time__lte=inspection.end)


def repair_rows(inspection: Inspection) -> Rows:
    """The attempts on the quarter's leaks, earlier ones included. A later rescreening is not yet known."""
    columns = ("leak_id", "repair__time", "repair__action", "repair__by", "after__time", "after__method", "result")
    ordered = _attempts(inspection).order_by("leak__number", "repair__time", "repair_id").values_list(*columns)
    rows = []
    for leak_id, repaired, action, by, rescreened, method, result in ordered:
        done = {"repaired": inspection.day(repaired), "repair_method": action, "by": by}
        if rescreened and rescreened <= inspection.end:
            seen = {"rescreened": inspection.day(rescreened), "rescreened_by": method, "result": result}
        else:
            seen = {"rescreened": None, "rescreened_by": "", "result": "not_remonitored"}
        rows.append(inspection.described[leak_id] | done | seen)
    return rows


def _delays(inspection: Inspection) -> QuerySet[LeakDelay]:
    return inspection.of_leaks(LeakDelay).filter(start__lte=inspection.end)


def delay_rows(inspection: Inspection) -> Rows:
    spans = _delays(inspection).order_by("leak__number", "start")
    return [
        inspection.described[span.leak_id]
        | {"listed": inspection.day(span.start), "reason": span.reason, "due": inspection.day(span.due)}
        | {"ended": inspection.day(span.end) if span.end and span.end <= inspection.end else None}
        for span in spans
    ]


def _rescreenings(inspection: Inspection) -> QuerySet[Leak, tuple[int, int]]:
    """The ids of a leak and of each reading of its component from its first attempt until it closed, in time order."""
    pairs = inspection.leak_records.annotate(
        reading=F("component__readings__pk"),
        read=F("component__readings__time"),
        voided=F("component__readings__voided_at"),
    )
    repairs = inspection.for_leaks(None).of_leaks(LeakRepair)
    # The reading that an attempt names as its result counts, even if its time is the earlier.
    followed = repairs.filter(leak__component=OuterRef("component"), after=OuterRef("reading"))
    rescreenings = pairs.filter(
        Q(closed=None) | Q(closed__gte=F("read")),
        Q(first_attempt__lte=F("read")) | Exists(followed),
        first_attempt__isnull=False,
        found__lt=F("read"),
        read__lte=inspection.end,
        voided=None,
    )
    return rescreenings.order_by("read", "reading").values_list("pk", "reading")


def _rescreened(inspection: Inspection) -> list[tuple[int, Reading]]:
    """Each with its leak's id, in order of time."""
    pairs = list(_rescreenings(inspection))
    readings = Reading.objects.filter(pk__in=id_list(pk for _, pk in pairs))
    by_id = readings.only("time", "method", "ppm", "qualifier", "result", "status").in_bulk()
    return [(leak_id, by_id[pk]) for leak_id, pk in pairs]


def follow_up_rows(inspection: Inspection) -> Rows:
    def event(leak: Line, day: date | None, name: str, detail: str) -> Line:
        return leak | {"date": day, "event": name, "detail": detail}

    rows = [
        event(
            inspection.described[leak_id],
            inspection.day(seen.time),
            "rescreening",
            f"{label(seen.method)}: {seen.value}",
        )
        for leak_id, seen in _rescreened(inspection)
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


def _by_leak(*records: QuerySet[Model, object]) -> pd.Series:
    """How many of these rows each leak has, by its id, in order of its number."""
    frames = []
    for rows in records:
        path = "" if rows.model is Leak else "leak__"
        frames.append(read_frame(rows, leak_id=f"{path}pk", number=f"{path}number"))
    return pd.concat(frames).groupby(["number", "leak_id"]).size().droplevel("number")


def count_leaking(inspection: Inspection) -> pd.Series:
    return _by_leak(inspection.leak_records.exclude(closed__lte=inspection.end))


def count_repairs(inspection: Inspection) -> pd.Series:
    return _by_leak(_attempts(inspection))


def count_follow_ups(inspection: Inspection) -> pd.Series:
    repaired = status.as_of(inspection.leak_records, inspection.end).filter(status="repaired")
    return _by_leak(_rescreenings(inspection), _delays(inspection), repaired)
