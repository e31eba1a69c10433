"""The schedule as it stood at the end of a day, or stands now: what pages and reports read."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet

from audit.schedule.calculation import work_out
from audit.schedule.days import as_dates, local_days
from audit.schedule.declaring import duty_sources
from audit.schedule.filings import PLAN_REVISION, PRECISION_TEST
from audit.schedule.naming import schedule_names, titled
from audit.schedule.rules import obligations
from audit.schedule.tallies import COLUMNS, tallies
from common.calendar import as_of_instant, day_end, day_start, epoch_seconds, today
from common.db.bulk import read_frame, snapshot
from components.models import Area, Component, Facility
from components.places import ever_in, place_then
from components.rules.obligations import Filing
from components.rules.sites import SiteSurvey
from repairs.models import Clock

STATUSES = ("done", "due", "missed")
REPRESSURIZED = "repressurized"
_PERIOD = ["obligation", "period_start", "period_end"]


def titles(facility: Facility) -> dict[str, str]:
    """Every obligation of the facility's programs, by name, the components' first."""
    rules, programs, names = facility.rules, facility.rulebook.programs, schedule_names(facility)
    found = {rule.name: rule.title for rule in obligations(facility)}
    if any(clock.name == REPRESSURIZED for program in programs for clock in program.file.all_clocks):
        found[REPRESSURIZED] = "Reading after repressurizing"
    for program in programs:
        own: list[SiteSurvey | Filing] = [*program.file.site_surveys, *program.filings]
        for owed in own:
            name = names[program.name, owed.name]
            found[name] = titled(owed.title, name)
    found |= {PLAN_REVISION: "Plan revision"} if rules.plan_revisions else {}
    found |= {name: title for source in duty_sources(facility) for name, (title, _) in source.obligations.items()}
    return found | ({PRECISION_TEST: "Precision test"} if rules.instruments else {})


def _with_status(frame: pd.DataFrame, day: date, at: datetime) -> pd.DataFrame:
    done = (frame["met"].fillna(date.max) <= day).to_numpy(dtype=bool)
    status = np.select([done, (frame["due"] < at).to_numpy(dtype=bool)], ["done", "missed"], "due")
    return frame.assign(status=pd.Series(status, frame.index, dtype="str"))


def _repressurized(facility: Facility, at: datetime, *conditions: Q, **only: object) -> pd.DataFrame:
    """The repair clock of that name, in the form of tallies, with `component_id`."""
    clocks = Clock.objects.filter(*conditions, leak__facility=facility, name=REPRESSURIZED, start__lte=at, **only)
    clocks = clocks.annotate(area_then=place_then(facility, "area_id", "start", "leak__component__"))
    named = {"component_id": "leak__component_id", "area_id": "area_then"}
    frame = read_frame(clocks.exclude(Q(settled__lte=at) & ~Q(excuse="")), "start", "due", "settled", **named)
    # One reading meets it under every program, so it is listed once, with the earliest deadline.
    frame = frame.sort_values("due").drop_duplicates(["component_id", "start"])

    def days(column: str) -> pd.Series:
        return as_dates(local_days(epoch_seconds(frame[column]), facility.zone)).set_axis(frame.index)

    dated = {"period_start": days("start"), "period_end": days("due"), "met": days("settled")}
    return frame.assign(obligation=REPRESSURIZED, count=1, **dated)[[*COLUMNS, "component_id"]]


def _unmet_after(day: date, facility: Facility) -> Q:
    return Q(settled=None) | Q(settled__gt=day_end(day, facility.zone))


def _due_from(day: date | None, facility: Facility) -> Q:
    """Of several programs' deadlines the earliest is listed, so then none can be left out beforehand."""
    is_one_program = len(facility.rulebook.bindings) == 1
    return Q(due__gte=day_start(day, facility.zone)) if day and is_one_program else Q()


def _with_area(frame: pd.DataFrame, facility: Facility) -> pd.DataFrame:
    names = dict(Area.objects.filter(facility=facility).values_list("pk", "name"))
    return frame.assign(area=frame["area_id"].map(names).astype("str"))


def _counted(facility: Facility, first: date, last: date, as_of: date | None, summed: bool) -> pd.DataFrame:
    day, at = as_of or today(facility.zone), as_of_instant(as_of, facility.zone)
    clocks = _repressurized(facility, at, _due_from(first, facility))
    clocks = clocks[(clocks["period_start"] <= last) & (clocks["period_end"] >= first)]
    frame = pd.concat([tallies(facility, min(last, day), since=first, summed=summed), clocks], ignore_index=True)
    frame = _with_status(frame, day, at)
    counts = {"owed": frame["count"]} | {name: frame["count"] * (frame["status"] == name) for name in STATUSES}
    keys = _PERIOD if summed else [*_PERIOD, "area_id"]
    return frame.assign(**counts).groupby(keys, as_index=False)[list(counts)].sum()


def progress(facility: Facility, first: date, last: date, as_of: date | None = None) -> pd.DataFrame:
    """The periods that ran during these days and had begun by `as_of`, by area.

    The columns are `obligation`, `period_start`, `period_end`, `area_id`, `area`, and numbers of components: `owed`,
    which is `done` + `due` + `missed`.
    """
    return _with_area(_counted(facility, first, last, as_of, summed=False), facility)


def total_progress(facility: Facility, first: date, last: date) -> pd.DataFrame:
    """The same as it stands now, summed over the areas."""
    return _counted(facility, first, last, None, summed=True)


def outstanding_by_area(facility: Facility, as_of: date | None = None, *, only_due: bool = False) -> pd.DataFrame:
    """What is due or missed: `obligation`, `period_start`, `period_end`, `due`, `status`, `area(_id)`, `count`."""
    day, at = as_of or today(facility.zone), as_of_instant(as_of, facility.zone)
    clocks = _repressurized(facility, at, _unmet_after(day, facility), _due_from(day if only_due else None, facility))
    frame = pd.concat([tallies(facility, day, unmet_on=day), clocks], ignore_index=True)
    frame = _with_status(frame, day, at)
    wanted = frame["status"] == "due" if only_due else frame["status"] != "done"
    groups = frame[wanted].groupby([*_PERIOD, "status", "area_id"], as_index=False)
    return _with_area(groups.agg(count=("count", "sum"), due=("due", "min")), facility)


def members_of(areas: pd.DataFrame) -> QuerySet[Component]:
    """The components that were ever in the areas of these rows."""
    return Component.objects.filter(ever_in("area", areas["area_id"].unique().tolist()))


def outstanding_among(
    facility: Facility, areas: pd.DataFrame, component_ids: Collection[int], as_of: date | None = None
) -> pd.DataFrame:
    """Those of these components that are behind some rows of `outstanding_by_area`, each with its `component_id`."""
    day, at = as_of or today(facility.zone), as_of_instant(as_of, facility.zone)
    since, through = min(areas["period_end"], default=day), max(areas["period_start"], default=day)
    names = set(areas["obligation"].unique())
    with snapshot():
        found = work_out(facility, list(component_ids), since, through, unmet_on=day, names=names)
        if REPRESSURIZED in names:
            clocks = _repressurized(facility, at, _unmet_after(day, facility), _due_from(since, facility))
            found = pd.concat([found, clocks[clocks["component_id"].isin(component_ids)]], ignore_index=True)
    frame = _with_status(found, day, at)
    keys = [*_PERIOD, "status", "area_id"]
    return frame.merge(areas[[*keys, "area"]].astype(frame[keys].dtypes), on=keys)


def outstanding_by_component(facility: Facility, areas: pd.DataFrame, as_of: date | None = None) -> pd.DataFrame:
    """The components behind some rows of `outstanding_by_area`: the same columns, with `component_id` and `tag`."""
    with snapshot():
        members = read_frame(members_of(areas), "id", "tag")
        frame = outstanding_among(facility, areas, members["id"].tolist(), as_of)
    return frame.assign(tag=frame["component_id"].map(members.set_index("id")["tag"]).astype("str"))


@dataclass(frozen=True)
class NextDue:
    """`status` is `due`, or `upcoming` for a period that has not begun."""

    obligation: str
    title: str
    period_start: date
    period_end: date
    status: str


def next_duties(facility: Facility, component_ids: Sequence[int], as_of: date | None = None) -> pd.DataFrame:
    """For each of these components and each obligation, the first period that can still be met, soonest first."""
    day, at = as_of or today(facility.zone), as_of_instant(as_of, facility.zone)
    found = work_out(facility, component_ids, day, day + timedelta(days=370), unmet_on=day)
    if Clock.objects.filter(name=REPRESSURIZED, leak__component__in=component_ids).exists():
        clocks = _repressurized(facility, at, leak__component__in=component_ids)
        found = pd.concat([found, clocks], ignore_index=True)
    frame = _with_status(found, day, at)
    frame = frame[frame["status"] == "due"].sort_values(["period_end", "obligation"])
    return frame.drop_duplicates(["component_id", "obligation"])


def next_due(component: Component) -> list[NextDue]:
    """For each obligation, the component's first period that can still be met, soonest first."""
    facility = component.facility
    day, frame = today(facility.zone), next_duties(facility, [component.pk])
    named = titles(facility)
    return [
        NextDue(name, named[name], start, end, "due" if start <= day else "upcoming")
        for name, start, end in frame[_PERIOD].itertuples(index=False)
    ]
