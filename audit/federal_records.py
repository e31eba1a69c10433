"""What an inspector would question in the records of a gas plant under the federal rules.

Each is a deviation until it is cleared with a reason, such as an exception or papers that are kept elsewhere.
"""

from collections.abc import Iterator
from datetime import timedelta

import pandas as pd
from django.db.models import Model, Q, QuerySet

from audit.models import OpenLine
from common.calendar import epoch_seconds
from common.db.bulk import plain_rows, read_frame
from common.models import Attachment
from common.tables import Row
from components.checks.declaring import ONGOING, Check, Flag
from components.checks.scope import Scope, by_day, whole_facility
from components.loading import ids
from components.models import Outage
from components.places import place_at
from monitoring.assurance.work import read_work, under_rule
from monitoring.checks.daily import counted, in_window
from monitoring.models import Reading, Survey
from repairs.checks import OF_DELAYS, local_time
from repairs.models import Delay, Leak, LeakDelay, Repair

# 40 CFR 60.481a, 60.5430b: an unscheduled stop that is shorter is no process unit shutdown.
_SHORTEST_SHUTDOWN = timedelta(hours=24)


def _is_asked(scope: Scope, table: str, key: str) -> bool:
    return any(program[table].get(key) for program in scope.facility.rulebook.programs)


def _under(scope: Scope, table: str, key: str, records: QuerySet[Model], *lookups: str, **named: str) -> list[Row]:
    """The records whose component a program with that key bound at their `time`."""
    if not _is_asked(scope, table, key):
        return []
    named = {"component_id": "component_id", "tag": "component__tag"} | named
    frame = read_frame(records, "pk", *lookups, **named)
    frame = frame.assign(component_id=ids(frame["component_id"]), at=epoch_seconds(frame["time"]))
    return list(plain_rows(under_rule(scope.facility, frame, table, key)))


def _incomplete_readings(scope: Scope) -> Iterator[Flag]:
    lacking = in_window(scope, Reading).filter(Q(technician=None) | Q(untimed=True, method__in=("m21", "ogi")))
    readings = under_rule(
        scope.facility, read_work(scope.facility, lacking, "component_id"), "audit", "complete_records"
    )
    for day, first, count in readings.groupby("day")["time"].agg(["min", "size"]).itertuples():
        detail = f"{counted(count, 'reading')} on this day name no technician, or have no time of day."
        yield Flag(f"readings/{day:%Y-%m-%d}", "Readings", pd.Timestamp(first).to_pydatetime(), detail, count=count)


def _incomplete_inspections(scope: Scope) -> Iterator[Flag]:
    if not _is_asked(scope, "audit", "complete_records"):
        return
    yield from _incomplete_readings(scope)
    lacking = Q(technician=None) | Q(method="ogi") & (Q(untimed=True) | Q(end=None) | Q(instrument=None))
    for survey in in_window(scope, Survey).filter(lacking).select_related("area"):
        terms = (term for term in scope.facility.rulebook.terms_at(survey.time) if term.program.audit.complete_records)
        if any(term.reach.area_ids is None or survey.area_id in term.reach.area_ids for term in terms):
            needed = "its technician, its camera, and its start and end" if survey.method == "ogi" else "its technician"
            page = ("record", "surveys", survey.pk)
            yield Flag(f"survey/{survey.pk}", str(survey.area), survey.time, f"The survey needs {needed}.", page=page)


def _incomplete_repairs(scope: Scope) -> Iterator[Flag]:
    facility, rule = scope.facility, ("audit", "complete_records")
    own = Q(facility=facility) & scope.of_components()

    def attached(model: type[Model]) -> QuerySet[Attachment, int]:
        files = Attachment.objects.filter(workspace=facility, model=model._meta.label_lower, voided_at=None)
        return files.filter(media_type__startswith="video/").values_list("object_id", flat=True)

    attempts = Repair.objects.filter(own, voided_at=None, kind="attempt", action="", low_e="")
    for row in _under(scope, *rule, attempts, "time"):
        detail = "The repair attempt does not say what was done."
        page: tuple[str | int, ...] = ("record", "repairs", row["pk"])
        yield Flag(f"attempt/{row['pk']}", row["tag"], row["time"], detail, row["component_id"], page=page)
    unexplained = Delay.objects.filter(own, voided_at=None, justification="")
    for row in _under(scope, *rule, unexplained, time="start", began="span__start", ended="span__end"):
        detail, page = "The delay does not give the facts that explain it.", ("delay", row["pk"])
        until = row["began"] and (row["ended"] or ONGOING)
        yield Flag(f"delay/{row['pk']}", row["tag"], row["time"], detail, row["component_id"], page=page, until=until)
    filmed = Q(pk__in=attached(Leak)) | Q(closing__in=attached(Reading))
    unfilmed = Leak.objects.filter(own, ~filmed, withdrawn=False, closing__method="ogi")
    for row in _under(scope, *rule, unfilmed, "number", time="closed"):
        detail = f"A camera verified the repair of leak {row['number']}, and no video is attached to the leak."
        page = ("leak", row["number"])
        yield Flag(f"video/{row['number']}", row["tag"], row["time"], detail, row["component_id"], page=page)


def _uncapped_lines(scope: Scope) -> Iterator[Flag]:
    lines = OpenLine.objects.filter(scope.of_components(), facility=scope.facility, voided_at=None)
    for row in _under(scope, "audit", "capped_lines", lines, "end", time="start"):
        detail = (
            f"It was left open from {local_time(scope, row['time'])}. The rule allows that only while fluid must flow"
            " through it, for an emergency shutdown system, or where a cap would be a hazard."
        )
        page, until = ("record", "open-lines", row["pk"]), row["end"] or ONGOING
        yield Flag(str(row["pk"]), row["tag"], row["time"], detail, row["component_id"], page=page, until=until)


def _ends_at_a_shutdown(scope: Scope) -> Q:
    """The delays that a program counts, on a ground that it ends with the next shutdown."""
    rulebook, chosen = scope.facility.rulebook, Q(pk__in=[])
    for program in rulebook.programs:
        if (table := program.file.delays) and table.verify_days:
            unbound = [ground.reason for ground in table.grounds if ground.waits_for == "nothing"]
            chosen |= Q(programs__contains=f";{rulebook.stored_name(program.name)};") & ~Q(reason__in=unbound)
    return chosen


def _shutdowns_passed(scope: Scope) -> Iterator[Flag]:
    """The repair is due in the next shutdown, planned or not. An outage of a day is presumed to be one."""
    facility = scope.facility
    place = {name: place_at(f"{name}_id", "start", "leak__component__") for name in ("area", "circuit")}
    spans = LeakDelay.objects.filter(_ends_at_a_shutdown(scope), leak__facility=facility)
    spans = spans.exclude(reason="depressurized").annotate(**place)
    named = {"component_id": "leak__component_id", "tag": "leak__component__tag", "number": "leak__number"}
    named |= {"closed": "leak__closed"}
    rows = _under(scope, "delays", "verify_days", spans, "end", "due", "leak_id", *place, time="start", **named)
    if not rows:
        return
    outages = Outage.objects.filter(facility=facility, voided_at=None, component=None).exclude(end=None)
    stops = [(o, o.end) for o in outages.order_by("start") if o.end and o.end - o.start >= _SHORTEST_SHUTDOWN]
    carried = spans.filter(reason="valve_stock").values_list("leak_id", "start")
    worked = Repair.objects.filter(on_leaks__leak__in=spans.values("leak"), kind="attempt")
    answered = [*carried, *worked.values_list("on_leaks__leak_id", "time")]
    flags = {}
    for row in rows:
        for outage, end in stops:
            there = outage.area_id == row["area"] if outage.area_id else outage.circuit_id == row["circuit"]
            # One that reaches the deadline is judged by that deadline.
            if not (there and row["time"] <= outage.start and end < min(row["end"] or ONGOING, row["due"] or ONGOING)):
                continue
            if not any(leak == row["leak_id"] and outage.start <= time <= end for leak, time in answered):
                detail = (
                    f"Leak {row['number']} stayed on delay through the outage from {local_time(scope, outage.start)},"
                    " with no attempt. If that was a process unit shutdown, its repair was due then."
                )
                key, page, until = f"{row['number']}/{outage.pk}", ("leak", row["number"]), row["closed"] or ONGOING
                flags[key] = Flag(key, row["tag"], end, detail, row["component_id"], page=page, until=until)
    yield from flags.values()


FEDERAL_CHECKS = (
    Check(
        "incomplete_inspection",
        "An inspection's record is not complete",
        "40 CFR 60.486a(a)(3), 60.5421b(b)(2) to (5)",
        _incomplete_inspections,
        ("readings", "surveys"),
        by_day,
        by_program=True,
    ),
    Check(
        "incomplete_repair",
        "A repair's record is not complete",
        "40 CFR 60.486a(c), 60.5421b(b)(11)",
        _incomplete_repairs,
        ("readings", "repairs", "delays"),
        by_program=True,
    ),
    Check(
        "uncapped_line",
        "An open-ended line had no cap",
        "40 CFR 60.482-6a(a), 60.5400b(e), 60.5401b(d)",
        _uncapped_lines,
        ("open-lines",),
        by_program=True,
    ),
    Check(
        "shutdown_passed",
        "A delayed leak was not worked on in an outage",
        "40 CFR 60.482-9a(a), 60.5400b(h)(6), 60.5401b(i)(6)",
        _shutdowns_passed,
        OF_DELAYS,
        whole_facility,
        about=(Delay,),
        by_program=True,
    ),
)
