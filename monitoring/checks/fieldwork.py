"""Whether the field work on record is feasible, timed, and done by trained people (plan 6.2, 6.4, 6.6)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, timedelta
from functools import reduce
from operator import or_

import numpy as np
import pandas as pd
from django.db.models import Count, Max, Min, Q, QuerySet

from common.calendar import Period, day_start
from common.timeline import positions
from components.checks.declaring import CHECKS, Check, Flag, by_revision
from components.checks.scope import Scope, whole_facility
from components.loading import ids, load_inventory, selections
from components.models import Facility
from components.program import Program
from components.rules.schema import FieldworkTable
from monitoring.assurance.work import read_work
from monitoring.checks.daily import analyzer_readings, counted, daily_flags, days_worked, in_window, window_readings
from monitoring.models import Reading, Survey, Technician, Training

_METHOD_NAMES = {"m21": "Method 21", "ogi": "camera"}
# When each technician was trained for each method.
_Trainings = dict[tuple[int, str], list[tuple[datetime, datetime]]]


def _rules(program: Program) -> FieldworkTable:
    return program.fieldwork or FieldworkTable()


def pace(scope: Scope) -> Iterator[Flag]:
    return by_revision("fieldwork", _pace, scope)


def _pace(scope: Scope, program: Program) -> Iterator[Flag]:
    rules = _rules(program)
    readings = analyzer_readings(scope)
    readings = readings[readings["technician_id"] > 0]
    most, times, unknown_s = rules.most_readings_a_day, rules.dwell_response_times, rules.unknown_dwell_seconds
    busy = readings[readings.groupby(["technician_id", "day"])["at"].transform("size") > most]
    yield from daily_flags(
        scope, busy, "technician", "count", lambda n: f"{n:,} Method 21 readings in one day, more than {most:,}."
    )
    timed = readings[~readings["untimed"]]
    timed = timed.iloc[np.lexsort([timed[name] for name in ("component_id", "at", "technician_id")])]
    dwell_s = (
        (times * timed["response_seconds"]).round(9).fillna(unknown_s) if "response_seconds" in timed else unknown_s
    )
    same_technician = timed["technician_id"].diff() == 0
    next_component = timed["component_id"].diff() != 0
    # Two readings in one minute may be 59 seconds apart, so times without seconds show nothing.
    to_the_minute = timed["at"] % 60 == 0
    both_to_the_minute = to_the_minute & to_the_minute.shift(fill_value=False)
    hurried = same_technician & next_component & (timed["at"].diff() < dwell_s) & ~both_to_the_minute
    rule = f"{times:g} times the analyzer's response time ({unknown_s:g} s where that is unknown)"
    yield from daily_flags(
        scope,
        timed[hurried],
        "technician",
        "dwell",
        lambda n: f"{counted(n, 'reading')} on this day followed that of another component by less than {rule}.",
    )


def _areas(scope: Scope, work: pd.DataFrame) -> pd.Series:
    """Where each row's component was at the row's time."""
    component_id, at = ids(work["component_id"], 0), work["at"].to_numpy(dtype=np.int64)
    area_id = np.full(len(work), np.nan)
    for selection in selections(scope.facility, np.unique(component_id[component_id > 0]).tolist()):
        component = positions(selection.ids, component_id)
        chosen = component >= 0
        area_id[chosen] = load_inventory(selection).area_at(component[chosen], at[chosen])
    return pd.Series(area_id, work.index)


def two_places(scope: Scope) -> Iterator[Flag]:
    surveys = read_work(scope.facility, in_window(scope, Survey).filter(method="ogi"), "area_id")
    work = pd.concat([window_readings(scope), surveys], ignore_index=True)
    work = work[~work["untimed"]]
    for owner in ("technician", "instrument"):
        moment = [f"{owner}_id", "at"]
        shared = work[work.duplicated(moment, keep=False) & (work[f"{owner}_id"] > 0)]
        if shared.empty:
            continue
        area = shared["area_id"].fillna(_areas(scope, shared))
        apart = shared[shared.assign(area=area).groupby(moment)["area"].transform("nunique") > 1]
        yield from daily_flags(
            scope,
            apart.drop_duplicates(moment),
            owner,
            "apart",
            lambda n: f"On record in two areas at once, at {counted(n, 'moment')} of this day.",
        )


def _bounds(scope: Scope, first: date, last: date) -> tuple[datetime, datetime]:
    return day_start(first, scope.facility.zone), day_start(last + timedelta(days=1), scope.facility.zone)


def _quarter(scope: Scope, moment: datetime) -> tuple[str, datetime, datetime]:
    period = Period.quarter_of(moment.astimezone(scope.facility.zone).date())
    return period.label, *_bounds(scope, period.first, period.last)


def by_quarter(written: Scope) -> Scope:
    start = written.start and _quarter(written, written.start)[1]
    end = written.end and _quarter(written, written.end - timedelta(seconds=1))[2]
    return replace(written, component_ids=None, start=start, end=end)


def _quarters(
    scope: Scope, model: type[Reading | Survey]
) -> Iterator[tuple[str, datetime, datetime, QuerySet[Reading | Survey]]]:
    """Each quarter of the window that has records of this model: its label, start and end, and those records."""
    # The quarter in which the plant adopted these records is judged by its later part alone.
    adopted = day_start(scope.facility.answerable_from, scope.facility.zone)
    rest = replace(scope, start=max(scope.start or adopted, adopted))
    while first := in_window(rest, model).order_by("time").values_list("time", flat=True).first():
        label, start, end = _quarter(scope, first)
        yield label, start, end, in_window(replace(scope, start=max(start, adopted), end=end), model)
        rest = replace(scope, start=end)


def untimed(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    for label, opens, _, readings in _quarters(scope, Reading):
        first = max(opens, day_start(facility.answerable_from, facility.zone))
        least = _rules(facility.rulebook.giving("fieldwork", first)).timed_percent
        bare = Q(untimed=True)
        totals = readings.filter(method__in=_METHOD_NAMES).aggregate(
            n=Count("pk"), bare=Count("pk", filter=bare), first=Min("time", filter=bare), last=Max("time", filter=bare)
        )
        timed = totals["n"] - totals["bare"]
        if timed * 100 < least * totals["n"]:
            detail = f"{timed:,} of {counted(totals['n'], 'instrument reading')} have a time; {least:g}% must."
            until = totals["last"] + timedelta(seconds=1)
            yield Flag(label, label, totals["first"], detail, count=totals["bare"], until=until)


def keeps_training(facility: Facility) -> bool:
    """Whether training is kept here and not in another system. Voiding every record does not end that."""
    return Training.objects.filter(facility=facility).exists()


def _trained_throughout(held: _Trainings, method: str, opens: datetime, ends: datetime) -> list[int]:
    return [
        person
        for (person, topic), spans in held.items()
        if topic == method and any(start <= opens and ends <= end for start, end in spans)
    ]


def untrained(scope: Scope) -> Iterator[Flag]:
    if not keeps_training(scope.facility):
        return
    facility = scope.facility
    asked = [(part, _rules(program).trained_methods) for part, program in whole_facility(scope).under("fieldwork")]
    methods = sorted({method for _, listed in asked for method in listed})
    needs_training = reduce(or_, (part.during() & Q(method__in=listed) for part, listed in asked), Q(pk__in=[]))
    names = dict(Technician.objects.filter(facility=facility).values_list("pk", "name"))
    held: _Trainings = {}
    for course in Training.objects.filter(facility=facility, voided_at=None):
        span = _bounds(scope, course.completed, course.expires or date(2200, 1, 1))
        for method in methods if course.topic == "all" else [course.topic]:
            held.setdefault((course.technician_id, method), []).append(span)
    totals = {"n": Count("pk"), "first": Min("time"), "last": Max("time")}
    for model, noun in ((Reading, "reading"), (Survey, "survey")):
        for label, opens, ends, records in _quarters(scope, model):
            # Most work is by people trained for the whole quarter, and grouping it would be slow.
            doubtful = records.filter(needs_training)
            for method in methods:
                people = _trained_throughout(held, method, opens, ends)
                doubtful = doubtful.exclude(technician_id__in=people, method=method)
            for work in doubtful.values("technician_id", "method").annotate(**totals):
                person, method = work["technician_id"], work["method"]
                spans = held.get((person, method), [])
                if any(start <= work["first"] and work["last"] < end for start, end in spans):
                    continue
                if spans:
                    trained = reduce(or_, (Q(time__gte=start, time__lt=end) for start, end in spans))
                    work = doubtful.filter(~trained, technician_id=person, method=method).aggregate(**totals)
                if work["n"]:
                    why = "with no training for it in date" if person else "with no technician named"
                    detail = f"{counted(work['n'], f'{_METHOD_NAMES.get(method, method)} {noun}')} in {label} {why}."
                    key, subject = f"{person}/{method}/{noun}/{label}", names.get(person, "no technician")
                    yield Flag(key, subject, work["first"], detail, count=work["n"])


_WORK = ("readings", "surveys")
for name, title, section, find, after, narrow in (
    (
        "pace",
        "Readings taken faster than Method 21 allows",
        "3.3.3, 6.4",
        pace,
        ("readings", "calibrations"),
        days_worked,
    ),
    ("two_places", "In two areas at one moment", "6.4", two_places, _WORK, days_worked),
    ("untimed", "Too few of a quarter's readings have a time", "6.6", untimed, ("readings",), by_quarter),
    ("untrained", "Monitoring by someone with no training in date", "6.2", untrained, (*_WORK, "training"), by_quarter),
):
    CHECKS.add(Check(name, title, section, find, after, narrow, needs="fieldwork", about=(Reading, Survey)))
