"""Whether an analyzer is fit for use at any instant, from its judged checks."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import reduce
from itertools import compress, pairwise
from operator import or_

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet

from common.calendar import day_end, day_start, day_starts, months_after
from common.db.bulk import plain_tuples, read_frame
from common.db.caching import until_next_write
from common.timeline import Flags, Floats, Ints, Spans, earliest, latest, pack, pick
from components.models import Facility
from monitoring.assurance.judging import judge
from monitoring.assurance.limits import Limits, limits_of
from monitoring.assurance.sessions import Run, Session, gather
from monitoring.assurance.work import counting, first_times, last_times
from monitoring.models import Calibration, Instrument, Reading

SHIFT_CHECKS = ("calibration", "drift")
TESTS = ("precision", "response_time", "probe_change")
_MOST_WINDOWS = 50
# Instants in order, by the id of an analyzer.
Uses = Mapping[int, Sequence[datetime]]


def _margin(limits: Limits | None) -> timedelta:
    """Far enough that a drift check on the edge finds its calibration, and the next check after it."""
    return timedelta(days=1) + 4 * (limits.shift if limits else timedelta(0))


def _longest_in_date(limits: Limits) -> timedelta:
    """No precision test that is older than this can still be in date."""
    return timedelta(days=31 * max(each.precision_months for each in limits.ever) + 2)


def load_sessions(
    facility: Facility, runs: QuerySet[Calibration], start: datetime | None = None, end: datetime | None = None
) -> list[Session]:
    """The judged sessions among a queryset of runs, from some days before `start` to some days after `end`."""
    limits = limits_of(facility)
    margin = _margin(limits)
    window = (Q(time__gte=start - margin) if start else Q()) & (Q(time__lte=end + margin) if end else Q())
    unvoided = runs.filter(window, facility=facility, voided_at=None)
    frame = read_frame(unvoided, *Run._fields[:-1], technician="technician__name")
    sessions = gather(map(Run._make, plain_tuples(frame.fillna({"gas_ppm": 0, "response_ppm": 0}))), limits)
    if limits:
        judge(sessions, limits, facility.zone)
    return sessions


def shift_checks(facility: Facility, start: datetime | None, end: datetime | None) -> list[Session]:
    return load_sessions(facility, Calibration.objects.filter(kind__in=SHIFT_CHECKS), start, end)


def checks_around(facility: Facility, limits: Limits, readings: pd.DataFrame) -> list[Session]:
    """The shift checks that bear on these readings, which may be a few that lie years apart."""
    days = readings.groupby(["instrument_id", "day"])["time"].agg(["min", "max"])
    if len(days) > _MOST_WINDOWS:
        return shift_checks(facility, readings["time"].min(), readings["time"].max())
    margin = _margin(limits)
    windows = [
        Q(facility=facility, instrument=analyzer, time__range=(first - margin, last + margin))
        for (analyzer, _), first, last in days.itertuples()
    ]
    return load_sessions(facility, Calibration.objects.filter(reduce(or_, windows), kind__in=SHIFT_CHECKS))


def performance_tests(
    facility: Facility, limits: Limits, analyzers: Ints, start: datetime, end: datetime
) -> list[Session]:
    """The tests that bear on these analyzers over a span, in order of analyzer and time."""
    runs = Calibration.objects.filter(kind__in=TESTS, instrument__in=np.unique(analyzers).tolist())
    since = start - _longest_in_date(limits)
    recent = [s for s in load_sessions(facility, runs, since, end) if s.time >= since]
    # A response time never lapses, so an analyzer with none of late is looked up further back.
    timed = {s.instrument_id for s in recent if s.time <= start and _settles_response_time(s)}
    older = load_sessions(facility, runs.exclude(instrument__in=timed), end=since)
    return sorted([*(s for s in older if s.time < since), *recent], key=lambda s: (s.instrument_id, s.time))


def _settles_response_time(session: Session) -> bool:
    return session.kind == "probe_change" or bool(session.response_seconds)


def _seconds(moments: Iterable[datetime]) -> Ints:
    return np.array([moment.timestamp() for moment in moments], dtype=np.int64)


def _keys(sessions: list[Session]) -> Ints:
    return pack(np.array([s.instrument_id for s in sessions], dtype=np.int64), _seconds(s.time for s in sessions))


def calibrated(
    facility: Facility, limits: Limits, checks: list[Session], analyzer: Ints, time: Ints, untimed: Flags
) -> Flags:
    """Whether the analyzer's last calibration passed, within a shift. With no time, any pass of that day will do."""
    done = [s for s in checks if s.kind == "calibration" and s.outcome != "incomplete"]
    passed = [s for s in done if s.outcome == "passed"]
    until = _seconds(s.time + limits.shift_at(s.time) if s.outcome == "passed" else s.time - limits.shift for s in done)
    covered = pick(until, latest(_keys(done), pack(analyzer, time)), -1) >= time
    dawn, dusk = (day_starts(time[untimed], facility.zone, days) for days in (0, 1))
    first = earliest(_keys(passed), pack(analyzer[untimed], dawn))
    covered[untimed] |= (first >= 0) & (pick(_seconds(s.time for s in passed), first, 0) < dusk)
    return covered


def drifted(facility: Facility, checks: list[Session], analyzer: Ints, time: Ints, untimed: Flags) -> Flags:
    """Whether an instant lies between the good checks on either side of a failed drift check."""
    limits, failed, ends = limits_of(facility), [], []
    following: Session | None = None
    for session in reversed(checks):
        if session.kind == "drift" and session.outcome == "failed" and limits:
            recovered = [following.time] if following and following.instrument_id == session.instrument_id else []
            failed.append(session)
            ends.append(min([session.time + limits.shift_at(session.time), *recovered]))
        elif session.outcome == "passed":
            following = session
    owner = np.array([s.instrument_id for s in failed], dtype=np.int64)
    start, end = _seconds(s.since or s.time for s in failed), _seconds(ends)
    inside = Spans.merged(owner, start, end).holding(analyzer, time) >= 0
    days = Spans.merged(
        owner, day_starts(start, facility.zone), day_starts(_seconds(s.time for s in failed), facility.zone, 1)
    )
    inside[untimed] |= days.holding(analyzer[untimed], time[untimed]) >= 0
    return inside


def _precision_tests(tests: list[Session]) -> list[Session]:
    """Those that settle something: a test that is only unfinished leaves the last one in force."""
    return [s for s in tests if s.kind == "precision" and (s.faults or not s.gaps)]


def retest_day(facility: Facility, limits: Limits, test: Session) -> date:
    """The last day that a passing precision test covers."""
    return months_after(test.time.astimezone(facility.zone).date(), limits.at(test.time).precision_months)


def precise(facility: Facility, limits: Limits, tests: list[Session], analyzer: Ints, time: Ints) -> Flags:
    done = _precision_tests(tests)
    until = _seconds(
        s.time - limits.shift if s.faults else day_end(retest_day(facility, limits, s), facility.zone) for s in done
    )
    return pick(until, latest(_keys(done), pack(analyzer, time)), -1) >= time


def response_seconds(tests: list[Session], analyzer: Ints, time: Ints) -> Floats:
    """The response time last measured, or NaN if there is none since the probe was changed."""
    known = [s for s in tests if _settles_response_time(s)]
    seconds = np.array([s.response_seconds for s in known], dtype=float)
    return pick(seconds, latest(_keys(known), pack(analyzer, time)), np.nan)


@dataclass(frozen=True)
class PrecisionDue:
    """One precision test that an analyzer owes from `start` through `due`. `met_at` is when it passed.

    It is `missed` only if the analyzer was used after `due` without it: an idle one may wait (plan, Table 3.3-1).
    """

    instrument: Instrument
    last_passed: date | None
    start: date
    due: date
    met_at: datetime | None
    used_at: datetime | None

    @property
    def missed(self) -> bool:
        return self.used_at is not None


def _first_use(analyzer: Instrument, times: Uses | None, start: datetime | None, end: datetime) -> datetime | None:
    if times is not None:
        return next((time for time in times.get(analyzer.pk, ()) if (start or time) <= time < end), None)
    readings = counting(Reading.objects.filter(facility=analyzer.facility_id, instrument=analyzer, method="m21"))
    used = readings.filter(Q(time__gte=start) if start else Q(), time__lt=end)
    return used.order_by("time").values_list("time", flat=True).first()


def _tests_since(facility: Facility, limits: Limits, since: datetime, lapsed: Collection[int]) -> list[Session]:
    """Each analyzer's tests from its last pass before an instant, and all the tests of those that have lapsed."""
    runs, first = Calibration.objects.filter(kind__in=TESTS), since - _longest_in_date(limits)
    recent = [s for s in _precision_tests(load_sessions(facility, runs, first)) if s.time >= first]
    covered = {s.instrument_id for s in recent if s.time < since and not s.faults} - set(lapsed)
    others = _precision_tests(load_sessions(facility, runs.exclude(instrument__in=covered)))
    return [*(s for s in recent if s.instrument_id in covered), *others]


def precision_deadlines(
    facility: Facility, at: datetime, untested: Uses | None = None, since: date | None = None
) -> list[PrecisionDue]:
    """Every deadline that had been set by an instant, met or not, in order of analyzer and time.

    A caller that knows when each analyzer was used with no test in date gives `untested`, and no reading is read.
    It may then give `since` too, to leave out the deadlines that were met in time before that day.
    """
    if not (limits := limits_of(facility)):
        return []
    if not since or untested is None:
        history = _precision_tests(load_sessions(facility, Calibration.objects.filter(kind__in=TESTS)))
        return _deadlines(facility, limits, history, at, untested)
    begin = day_start(since, facility.zone)
    deadlines = _deadlines(facility, limits, _tests_since(facility, limits, begin, untested), at, untested)
    return [each for each in deadlines if each.missed or (each.met_at or begin) >= begin]


def _deadlines(
    facility: Facility, limits: Limits, history: list[Session], at: datetime, untested: Uses | None
) -> list[PrecisionDue]:
    zone, deadlines = facility.zone, []
    tests = [s for s in history if s.time <= at]
    for analyzer in Instrument.objects.filter(facility=facility, kind="m21"):
        own = [s for s in tests if s.instrument_id == analyzer.pk]
        passes = [s for s in own if not s.faults]
        for last, met in pairwise([None, *passes, None]):
            met_at = met.time if met else None
            until = met_at or at + timedelta(seconds=1)
            if last is None:
                if first_use := _first_use(analyzer, untested, None, until):
                    day = first_use.astimezone(zone).date()
                    deadlines.append(PrecisionDue(analyzer, None, day, day, met_at, first_use))
                continue
            start, due = last.time.astimezone(zone).date(), retest_day(facility, limits, last)
            lapse = day_start(due + timedelta(days=1), zone)
            if failure := next((s for s in own if s.faults and last.time < s.time < min(lapse, met_at or lapse)), None):
                lapse, due = failure.time, failure.time.astimezone(zone).date()
            used_at = _first_use(analyzer, untested, lapse, until) if lapse < until else None
            if met or used_at or not (analyzer.retired and analyzer.retired <= due):
                deadlines.append(PrecisionDue(analyzer, start, start, due, met_at, used_at))
    asked = limits.are_asked(_seconds(each.used_at or day_end(each.due, zone) for each in deadlines))
    return list(compress(deadlines, asked))


def _first_and_last_uses(facility: Facility, readings: QuerySet[Reading]) -> Uses:
    analyzers = Instrument.objects.filter(facility=facility, kind="m21").values_list("pk", flat=True)
    last = last_times(readings, "instrument_id", analyzers)
    first = first_times(readings, "instrument_id", last)
    return {analyzer: (first[analyzer], last[analyzer]) for analyzer in first}


def precision_tests_due(facility: Facility, at: datetime) -> list[PrecisionDue]:
    """The test that each analyzer owes next. Its first and last use tell whether it is missed."""
    if not (limits := limits_of(facility)):
        return []
    readings = counting(Reading.objects.filter(facility=facility, method="m21"))
    # An analyzer that was never used, or not for years, takes a pass over all the readings.
    uses = until_next_write(facility, "analyzer-uses", lambda: _first_and_last_uses(facility, readings))
    if any(last > at for _, last in uses.values()):
        uses = _first_and_last_uses(facility, readings.filter(time__lte=at))
    deadlines = _deadlines(facility, limits, _tests_since(facility, limits, at, ()), at, uses)
    return [deadline for deadline in deadlines if deadline.met_at is None]
