"""The schedule by area, as stored. A write marks what it may have changed, and the next read recounts that."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
from django.db.models import Count, Max, Q, QuerySet, Sum

from audit.models import Tally, TallyState
from audit.schedule.calculation import work_out
from common.calendar import today
from common.db.bulk import insert_frame, read_frame, snapshot
from common.db.caching import keep_if_current
from common.jobs.deferring import defer_if_slow
from components.checks.scope import Scope
from components.models import Area, Component, Facility
from components.places import areas_ever_of, earlier_places, ever_in, sizes_ever
from monitoring.models import Survey

COLUMNS = ("area_id", "obligation", "period_start", "period_end", "due", "met", "count")
_AHEAD = timedelta(days=35)
_EACH_COMPONENT_S = 5e-5
_NO_BEARING = frozenset({"repairs", "delays"})


@dataclass(frozen=True)
class _Recount:
    area_ids: list[int]
    since: date
    through: date
    sizes: dict[int, int]
    tallies: pd.DataFrame


def _touched(written: Scope) -> QuerySet[TallyState]:
    facility, kinds = written.facility, written.kinds
    states = TallyState.objects.filter(facility=facility)
    if (kinds is not None and kinds <= _NO_BEARING) or not states.exists():
        return states.none()
    if written.component_ids is not None:
        components = Component.objects.filter(facility=facility)
        touched = Q(area__in=areas_ever_of(components.filter(written.of_components("id"))))
        if kinds is None or "surveys" in kinds:
            surveyed = Survey.objects.filter(written.during(), facility=facility).values("area_id")
            # A survey of its new area can meet a period that a component began in its old one.
            moved = components.filter(ever_in("area", surveyed), pk__in=earlier_places(facility).values("component"))
            touched |= Q(area__in=surveyed) | Q(area__in=areas_ever_of(moved))
        if kinds is None or "components" in kinds:
            # A component whose area was corrected leaves the wrong one changed too.
            sizes = sizes_ever(facility)
            touched |= Q(
                area__in=[a for a, size in states.values_list("area", "components") if sizes.get(a, 0) != size]
            )
        states = states.filter(touched)
    return states


def mark_stale(written: Scope) -> None:
    """Call it in the write's transaction."""
    facility, states = written.facility, _touched(written)
    if written.start is None:
        states.delete()
    else:
        day = written.start.astimezone(facility.zone).date()
        states.filter(Q(stale_from=None) | Q(stale_from__gt=day)).update(stale_from=day)


def untouched_areas(written: Scope) -> set[int]:
    """The ids of areas whose periods a write is known to have left alone. Call it after `mark_stale`."""
    current = TallyState.objects.filter(facility=written.facility, rules=written.facility.method_digest)
    return set(current.exclude(pk__in=_touched(written).values("pk")).values_list("area_id", flat=True))


def _recount(facility: Facility, day: date) -> list[_Recount]:
    """Count what is stale or missing for the periods that begin by a day."""
    states = TallyState.objects.filter(facility=facility, rules=facility.method_digest)
    trusted = {state.area_id: state for state in states.values_list("area_id", "through", "stale_from", named=True)}
    beginning = min(facility.start, facility.monitoring_start)
    stale: dict[int, date] = {}
    for area_id in Area.objects.filter(facility=facility).values_list("pk", flat=True):
        if not (state := trusted.get(area_id)):
            stale[area_id] = beginning
        elif state.stale_from or state.through < day:
            stale[area_id] = min(state.stale_from or date.max, state.through + timedelta(days=1))
    # Areas are counted together, but one that needs its whole history does not bring that on the others.
    groups: dict[int, list[int]] = defaultdict(list)
    for area_id, since in stale.items():
        groups[0 if since == beginning else since.year].append(area_id)
    through, recounts = max(day, today(facility.zone) + _AHEAD), []
    sizes = sizes_ever(facility) if groups else {}
    if through == today(facility.zone) + _AHEAD:
        defer_if_slow(facility, sum(sizes.get(pk, 0) for pk in stale) * _EACH_COMPONENT_S)
    for area_ids in groups.values():
        members = read_frame(Component.objects.filter(ever_in("area", area_ids)), "id")
        since = min(stale[area_id] for area_id in area_ids)
        tallies = work_out(facility, members["id"].tolist(), since, through)
        recounts.append(_Recount(area_ids, since, through, sizes, tallies[tallies["area_id"].isin(area_ids)]))
    return recounts


def _replaced(recount: _Recount, facility: Facility) -> Q:
    whole = recount.since <= min(facility.start, facility.monitoring_start)
    return Q(area_id__in=recount.area_ids) & (Q() if whole else Q(period_end__gte=recount.since) | Q(due=None))


def _store(facility: Facility, recounts: list[_Recount]) -> None:
    for recount in recounts:
        Tally.objects.filter(_replaced(recount, facility)).delete()
        insert_frame(Tally, recount.tallies.assign(facility_id=facility.pk))
        TallyState.objects.filter(area_id__in=recount.area_ids).delete()
        shared = {"facility": facility, "rules": facility.method_digest, "through": recount.through}
        TallyState.objects.bulk_create(
            (TallyState(area_id=pk, components=recount.sizes.get(pk, 0), **shared) for pk in recount.area_ids), 500
        )


def up_to_date(facilities: Sequence[Facility], day: date) -> set[int]:
    """The ids of those whose stored tallies can be read as they are, for the periods that begin by a day."""
    digests = {facility.pk: facility.method_digest for facility in facilities}
    sound = TallyState.objects.filter(facility__in=digests, stale_from=None, through__gte=day).order_by()
    counted = {(pk, rules): n for pk, rules, n in sound.values_list("facility", "rules").annotate(Count("id"))}
    areas = dict(Area.objects.filter(facility__in=digests).order_by().values_list("facility").annotate(Count("id")))
    return {pk for pk, digest in digests.items() if counted.get((pk, digest), 0) == areas.get(pk, 0)}


def left_stored(facility: Facility) -> pd.DataFrame | None:
    """The unmet periods as any code counted them, unless an area was not counted up to today."""
    day = today(facility.zone)
    counted = TallyState.objects.filter(facility=facility, stale_from=None, through__gte=day)
    if counted.count() != Area.objects.filter(facility=facility).count():
        return None
    return read_frame(Tally.objects.filter(facility=facility, met=None), *COLUMNS)


def _summed(stored: QuerySet[Tally]) -> pd.DataFrame:
    """Over all areas, and over the days on which a period was met: `met` is the last of those."""
    keys = ("obligation", "period_start", "period_end", "due")
    groups = stored.annotate(unmet=Q(met=None)).values(*keys, "unmet").annotate(last=Max("met"), total=Sum("count"))
    frame = pd.DataFrame(groups.values_list(*keys, "last", "total"), columns=[*keys, "met", "count"], dtype=object)
    return frame.assign(area_id=0, due=pd.to_datetime(frame["due"], utc=True).dt.as_unit("us"))


def tallies(
    facility: Facility, through: date, *, since: date | None = None, unmet_on: date | None = None, summed: bool = False
) -> pd.DataFrame:
    """A frame of COLUMNS: the periods that begin by `through`, ran on or after `since`, and were unmet on a day.

    A period that is never missed runs until it is met. With `summed`, the rows are good only for today's totals.
    """
    stored = Tally.objects.filter(facility=facility, period_start__lte=through)
    with snapshot():
        facility = Facility.objects.get(pk=facility.pk)
        recounts = _recount(facility, through)
        for recount in recounts:
            stored = stored.exclude(_replaced(recount, facility))
        # Separate queries, because each can use an index and one with OR does not.
        queries = [stored.filter(met=None), stored.filter(met__gt=unmet_on)] if unmet_on else [stored]
        if since:
            overrun = Q(Q(met=None) | Q(met__gte=since), due=None, period_end__lt=since)
            queries = [query.filter(ran) for query in queries for ran in (Q(period_end__gte=since), overrun)]
        parts = [_summed(query) if summed else read_frame(query, *COLUMNS) for query in queries]
    for recount in recounts:
        fresh = recount.tallies
        met, first = fresh["met"].fillna(date.max), since or date.min
        ran = (fresh["period_end"] >= first) | (fresh["due"].isna() & (met >= first))
        parts.append(fresh[ran & (fresh["period_start"] <= through) & (met > (unmet_on or date.min))][list(COLUMNS)])
    if recounts and through <= today(facility.zone) + _AHEAD:
        keep_if_current(facility.pk, facility.revision, lambda: _store(facility, recounts))
    return pd.concat(parts, ignore_index=True).astype({"area_id": "int64", "count": "int64"})
