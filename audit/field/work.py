"""The readings that are still owed: routine monitoring, retests, and delayed leaks."""

from collections.abc import Collection
from datetime import date, datetime, timedelta

import pandas as pd
from django.db.models import Exists, OuterRef, Q, QuerySet

from audit.schedule import progress
from audit.schedule.rules import obligations
from common.calendar import add_months, as_of_instant, day_end, day_start
from common.db.bulk import read_frame
from common.db.ids import id_list
from components.models import Component, Facility, Outage
from components.places import areas_ever_of, then_in
from monitoring.assurance.analyzers import shift_checks
from monitoring.assurance.remonitoring import remonitoring_list
from monitoring.assurance.work import counting
from monitoring.models import Reading
from repairs.models import Leak, LeakDelay, LeakRepair
from repairs.status import as_of, holding
from repairs.undecided import undecided_signs

# The work that no program lists among its obligations.
RETEST, AFTER_DRIFT, DELAYED, AUDIT = "retest", "retest_after_drift", "delayed_leak", "audit_sample"
SIGN = "sign_of_leak"
TITLES = {
    SIGN: "Reading after a drip or other sign of a leak",
    RETEST: "Retest after a repair attempt",
    AFTER_DRIFT: "Retest after a failed drift check",
    DELAYED: "Delayed leak",
    AUDIT: "Audit reading",
}
# What tells one piece of work from another.
KEY = ["component_id", "obligation", "since"]
_INSTANT = "datetime64[us, UTC]"
_TYPES = {"component_id": "int64", "obligation": "str", "purpose": "str", "since": _INSTANT, "due": _INSTANT}
_DRIFT_LOOKBACK = timedelta(days=31)


def as_work(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.reindex(columns=list(_TYPES)).astype(_TYPES)


def analyzer_readings() -> QuerySet[Reading]:
    return counting(Reading.objects.filter(method="m21"))


def analyzer_obligations(facility: Facility) -> set[str]:
    """Those that are met stop by stop with an analyzer, and not by a survey of the whole area."""
    names = {rule.name for rule in obligations(facility) if "m21" in rule.readings and not rule.surveys}
    return names | {progress.REPRESSURIZED}


def running_periods(facility: Facility, day: date | None, names: Collection[str] | None) -> pd.DataFrame:
    """The rows of `outstanding_by_area` that can still be met, for these obligations. None means all."""
    periods = progress.outstanding_by_area(facility, day, only_due=True)
    return periods if names is None else periods[periods["obligation"].isin(names)]


def work_of(
    facility: Facility, day: date | None, periods: pd.DataFrame, component_ids: Collection[int] | None = None
) -> pd.DataFrame:
    """What these components, or all, owe of some `running_periods`. `area_id` is where the period began."""
    if component_ids is None:
        component_ids = read_frame(progress.members_of(periods), "pk")["pk"].tolist()
    frame = progress.outstanding_among(facility, periods, component_ids, day)
    midnights = {first: day_start(first, facility.zone) for first in frame["period_start"].unique()}
    purpose = frame["obligation"].eq(progress.REPRESSURIZED).map({True: "retest", False: "routine"})
    work = as_work(frame.assign(since=frame["period_start"].map(midnights), purpose=purpose))
    return work.join(frame[["period_start", "period_end", "area_id"]]).drop_duplicates(KEY)


def scheduled_work(
    facility: Facility, day: date | None, area_ids: Collection[int] | None, names: Collection[str] | None
) -> pd.DataFrame:
    """The running periods of these obligations that components have yet to meet. None means all."""
    periods = running_periods(facility, day, names)
    component_ids = None
    if area_ids is not None:
        # A period is counted in the area where it began, but is walked to where the component is now.
        here = Component.objects.filter(then_in(area_ids, as_of_instant(day, facility.zone)))
        periods = periods[periods["area_id"].isin(areas_ever_of(here))]
        component_ids = read_frame(here, "pk")["pk"].tolist()
    return work_of(facility, day, periods, component_ids).drop(columns="area_id")


def depressurized(at: datetime) -> Exists:
    """For a queryset of components."""
    covers = Q(area=OuterRef("area")) | Q(circuit=OuterRef("circuit")) | Q(component=OuterRef("pk"))
    return Exists(Outage.objects.filter(covers, holding(at), facility=OuterRef("facility"), voided_at=None))


def open_leaks(facility: Facility, at: datetime) -> QuerySet[Leak]:
    leaks: QuerySet[Leak] = as_of(Leak.objects.filter(facility=facility), at)
    return leaks.exclude(closed__lte=at).exclude(component=None)


def _retests(leaks: QuerySet[Leak], at: datetime, otherwise_due: datetime) -> pd.DataFrame:
    """A leak is ready for a retest from its latest attempt, until a reading shows that the attempt failed."""
    attempts = LeakRepair.objects.filter(leak__in=leaks.values("pk"), repair__kind="attempt", repair__time__lte=at)
    named = {"component_id": "leak__component_id", "since": "repair__time", "due": "leak__repair_due"}
    frame = read_frame(attempts, "pk", "result", "repair__untimed", retested="after__time", **named)
    latest = frame.sort_values(["since", "pk"]).drop_duplicates("component_id", keep="last")
    waiting = latest[~((latest["result"] == "failed") & (latest["retested"] <= at))]
    # A bare date counts at noon, and the work may have been done that morning.
    since = waiting["since"].mask(waiting["repair__untimed"], waiting["since"] - timedelta(hours=12))
    due = waiting["due"].fillna(otherwise_due)
    return as_work(waiting.assign(obligation=RETEST, purpose="retest", since=since, due=due))


def _delayed(facility: Facility, leaks: QuerySet[Leak], at: datetime) -> pd.DataFrame:
    """A delayed leak is read once a calendar month, so that its rate and its analysis stay current."""
    month = at.astimezone(facility.zone).date().replace(day=1)
    since = day_start(month, facility.zone)
    read = analyzer_readings().filter(component=OuterRef("leak__component"), time__range=(since, at))
    unread = LeakDelay.objects.filter(holding(at), ~Exists(read), leak__in=leaks.values("pk"))
    frame = read_frame(unread, component_id="leak__component_id").drop_duplicates()
    due = day_end(add_months(month, 1) - timedelta(days=1), facility.zone)
    return as_work(frame.assign(obligation=DELAYED, purpose="delay", since=since, due=due))


def _after_drift(facility: Facility, at: datetime, due: datetime) -> pd.DataFrame:
    checks = [check for check in shift_checks(facility, at - _DRIFT_LOOKBACK, at) if check.time <= at]
    listed = remonitoring_list(facility, checks)
    waiting = listed[~(pd.to_datetime(listed["remonitored"], utc=True) <= at)]
    return as_work(waiting.assign(obligation=AFTER_DRIFT, purpose="retest", since=waiting["drift_time"], due=due))


def follow_up_work(facility: Facility, day: date | None, area_ids: Collection[int] | None = None) -> pd.DataFrame:
    """The rows of `due_work` that are no obligation of a program."""
    at = as_of_instant(day, facility.zone)
    tonight = day_end(at.astimezone(facility.zone).date(), facility.zone)
    # A pass on equipment with no pressure in it would show nothing.
    readable = Component.objects.filter(~depressurized(at), facility=facility).exclude(out_of_service__lte=at)
    if area_ids is not None:
        readable = readable.filter(then_in(list(area_ids), at))
    leaks = open_leaks(facility, at)
    signs = as_work(undecided_signs(facility, leaks, at).assign(obligation=SIGN, purpose="routine"))
    follow_ups = pd.concat(
        [signs, _retests(leaks, at, tonight), _delayed(facility, leaks, at), _after_drift(facility, at, tonight)]
    )
    kept = readable.filter(pk__in=id_list(follow_ups["component_id"])).values_list("pk", flat=True)
    return with_days(follow_ups[follow_ups["component_id"].isin(list(kept))], facility)


def due_work(facility: Facility, day: date | None = None, area_ids: Collection[int] | None = None) -> pd.DataFrame:
    """A row for each Method 21 reading that is owed at the end of that day, or now. A component may have several.

    The columns are `component_id`, `obligation`, `purpose`, `since`, `due`, `period_start` and `period_end`.
    Work that is never missed, such as a UTM reading, has no `due`.
    """
    follow_ups = follow_up_work(facility, day, area_ids)
    scheduled = scheduled_work(facility, day, area_ids, analyzer_obligations(facility))
    return pd.concat([follow_ups, scheduled], ignore_index=True).drop_duplicates(KEY)


def with_days(work: pd.DataFrame, facility: Facility) -> pd.DataFrame:
    """With `period_start` and `period_end`: the local days of `since` and `due`."""
    first, last = (work[name].dt.tz_convert(facility.zone).dt.date.astype(object) for name in ("since", "due"))
    return work.assign(period_start=first, period_end=last)


def one_per_component(work: pd.DataFrame) -> pd.DataFrame:
    """One reading meets all that a component owes. Its row is that of the soonest deadline.

    Its purpose is the most particular one, since a routine reading of a delayed leak is still one of that leak.
    """
    ranks = work["purpose"].map({"audit": 0, "retest": 1, "delay": 2, "routine": 3})
    particular = work.assign(rank=ranks).sort_values("rank").drop_duplicates("component_id")
    soonest = work.sort_values(["due", "obligation"]).drop_duplicates("component_id")
    return soonest.drop(columns="purpose").merge(particular[["component_id", "purpose"]], on="component_id")
