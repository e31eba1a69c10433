"""What the checks of instruments and field work share: one reading of the window, and one flag for a day's records."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache, wraps
from typing import TypeVar

import pandas as pd
from django.db.models import Min, Q, QuerySet

from common.models import Record
from components.checks.declaring import Flag
from components.checks.scope import Scope, by_day, whole_facility
from monitoring.assurance.analyzers import TESTS, shift_checks
from monitoring.assurance.cameras import camera_work, covered_groups
from monitoring.assurance.limits import limits_of
from monitoring.assurance.sessions import Session
from monitoring.assurance.verification import analyzer_faults
from monitoring.assurance.work import counting, read_work
from monitoring.models import Calibration, Instrument, Reading, Survey, Technician

# A reading is compared with the one before it, which may lie on the other side of midnight.
_NEIGHBOURS = timedelta(minutes=10)
_Kept = TypeVar("_Kept")
_Work = TypeVar("_Work", bound=Record)


def days_worked(written: Scope) -> Scope:
    """The days written to. A calibration bears on the shifts around it, and a test on all that comes after it."""
    if written.kinds and "calibrations" in written.kinds:
        # Voided runs count here, since voiding is a write too.
        tests = Calibration.objects.filter(written.during(), facility=written.facility, kind__in=TESTS)
        return replace(around_shifts(written), end=None) if tests.exists() else around_shifts(written)
    return by_day(replace(written, end=written.end and written.end + _NEIGHBOURS))


def days_imaged(written: Scope) -> Scope:
    """The days written to, and back to the start of any survey then under way: its findings are dated from there."""
    days = by_day(written)
    if not days.start:
        return days
    under_way = Survey.objects.filter(facility=days.facility, method="ogi", time__lt=days.start, end__gte=days.start)
    begun = under_way.aggregate(first=Min("time"))["first"]
    return by_day(replace(days, start=begun)) if begun else days


def around_shifts(written: Scope) -> Scope:
    limits = limits_of(written.facility)
    days = (2 * limits.shift).days + 1 if limits else 0
    return by_day(written, days_before=days, days_after=days)


def in_window(scope: Scope, model: type[_Work], margin: timedelta = timedelta(0)) -> QuerySet[_Work]:
    records: QuerySet[_Work] = QuerySet(model)
    return counting(records.filter(scope.during(margin=margin), Q(facility=scope.facility)))


def _once_a_run(load: Callable[[Scope], _Kept]) -> Callable[[Scope], _Kept]:
    """Several checks look at the same rows. They are kept on the facility, and so go when it does."""

    @wraps(load)
    def cached(scope: Scope) -> _Kept:
        kept, key = scope.facility.__dict__, (scope.facility.revision, scope.now, scope.start, scope.end)
        if kept.get(load.__name__, [None])[0] != key:
            kept[load.__name__] = (key, load(scope))
        return kept[load.__name__][1]

    return cached


@_once_a_run
def window_readings(scope: Scope) -> pd.DataFrame:
    return read_work(scope.facility, in_window(scope, Reading, _NEIGHBOURS), "component_id")


@_once_a_run
def window_checks(scope: Scope) -> list[Session]:
    """The calibrations and drift checks of the window, and of some days on each side."""
    return shift_checks(scope.facility, scope.start, scope.end)


@_once_a_run
def analyzer_readings(scope: Scope) -> pd.DataFrame:
    """The Method 21 readings, with `analyzer_faults` where the program has instrument checks."""
    readings = window_readings(scope)
    readings = readings[readings["method"] == "m21"]
    if not (limits := limits_of(scope.facility)):
        return readings
    return readings.join(analyzer_faults(scope.facility, limits, readings, window_checks(around_shifts(scope))))


@_once_a_run
def _covered_groups_reader(scope: Scope) -> Callable[[frozenset[int]], pd.DataFrame]:
    """Each window of a long history asks about the same areas."""
    return lru_cache(1)(covered_groups)


@_once_a_run
def window_camera_work(scope: Scope) -> pd.DataFrame:
    groups_of = _covered_groups_reader(whole_facility(scope))
    surveys = Survey.objects.filter(scope.during() | scope.during("end"), facility=scope.facility)
    return camera_work(scope.facility, surveys, in_window(scope, Reading), groups_of)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def daily_flags(
    scope: Scope, rows: pd.DataFrame, owner: str, topic: str, describe: Callable[[int], str]
) -> Iterator[Flag]:
    """One flag for each instrument or technician (`owner`) and day among the rows. `describe` gets their number."""
    if rows.empty:
        return
    model = Instrument if owner == "instrument" else Technician
    names = dict(model.objects.filter(facility=scope.facility).values_list("pk", "name"))
    days = rows.groupby([f"{owner}_id", "day"])["time"].agg(["min", "size"])
    for (pk, day), first, count in days.itertuples():
        yield Flag(
            key=f"{topic}/{owner}/{pk}/{day:%Y-%m-%d}",
            subject=names.get(pk, f"no {owner}"),
            time=first.to_pydatetime(),
            detail=describe(count),
            count=count,
            page=("instrument", pk) if owner == "instrument" and pk else (),
        )
