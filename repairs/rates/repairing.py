"""How long repairs take, which components leak again, and how long leaks have been on delay."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from django.db.models import Count, Max, Min, Q, QuerySet, Subquery

from common.calendar import Period, add_months, day_end, day_start
from common.db.bulk import read_frame
from components.models import Facility
from components.places import place_then
from repairs.models import Leak, LeakDelay, ProgramLeak
from repairs.rates.counting import leaks_under
from repairs.rates.splitting import UNTAGGED
from repairs.status import holding

REPEAT_MONTHS = 24
# Each band with its first day.
AGE_BANDS = {
    "up to 30 days": 0,
    "31 to 90 days": 31,
    "91 to 180 days": 91,
    "181 to 365 days": 181,
    "1 to 2 years": 366,
    "over 2 years": 731,
}


def _local_days(times: pd.Series, zone: ZoneInfo) -> pd.Series:
    return times.dt.tz_convert(zone).dt.tz_localize(None).dt.normalize()


def _leaks(facility: Facility, program: str, of_type: str) -> QuerySet[Leak] | QuerySet[ProgramLeak]:
    return leaks_under(facility, program).filter(Q(component__type=of_type) if of_type else Q())


def repair_times(facility: Facility, period: Period, program: str = "", of_type: str = "") -> pd.DataFrame:
    """By `type`, of the repairs verified in the period: calendar days from the finding, delays of repair included."""
    zone = facility.zone
    during = day_start(period.first, zone), day_end(period.last, zone)
    repaired = _leaks(facility, program, of_type).filter(closed__range=during, closing__isnull=False)
    frame = read_frame(repaired, "found", "closed", "repair_due", "repair_settled", type="component__type")
    frame = frame.assign(
        type=frame["type"].fillna(UNTAGGED),
        days=(_local_days(frame["closed"], zone) - _local_days(frame["found"], zone)).dt.days,
        late=frame["repair_due"].notna() & frame["repair_settled"].isna(),
    )
    return frame.groupby("type", as_index=False).agg(
        repaired=("days", "size"),
        median_days=("days", "median"),
        mean_days=("days", "mean"),
        longest_days=("days", "max"),
        late=("late", "sum"),
    )


def repeat_leakers(facility: Facility, period: Period, program: str = "", of_type: str = "") -> pd.DataFrame:
    """The components with two or more leaks found in the REPEAT_MONTHS that end with the period."""
    end = day_end(period.last, facility.zone)
    start = day_start(add_months(period.last, 1 - REPEAT_MONTHS), facility.zone)
    leaks = _leaks(facility, program, of_type).filter(found__range=(start, end), component__isnull=False)
    counted = leaks.values("component_id").annotate(
        leaks=Count("pk"), first_found=Min("found"), last_found=Max("found")
    )
    often = counted.filter(leaks__gt=1)
    components = facility.components.filter(pk__in=Subquery(often.values("component_id")))
    components = components.annotate(area_then=place_then(facility, "area__name", end, ""))
    named = read_frame(components, "tag", "type", component_id="id", area="area_then")
    return named.merge(read_frame(often, "component_id", "leaks", "first_found", "last_found"), on="component_id")


def delay_ages(facility: Facility, at: datetime, program: str = "", of_type: str = "") -> pd.DataFrame:
    """The leaks on delay at an instant, by the calendar days since their delay began. With none, no rows."""
    spans = LeakDelay.objects.filter(holding(at), leak__facility=facility)
    if program:
        spans = spans.filter(programs__contains=f";{facility.rulebook.stored_name(program)};")
    if of_type:
        spans = spans.filter(leak__component__type=of_type)
    leaks = read_frame(spans, "leak_id", "start", "due").groupby("leak_id").min()
    days = (pd.Timestamp(at.astimezone(facility.zone).date()) - _local_days(leaks["start"], facility.zone)).dt.days
    band = np.searchsorted(list(AGE_BANDS.values()), days, side="right") - 1
    columns = {
        "age": list(AGE_BANDS),
        "from_days": list(AGE_BANDS.values()),
        "leaks": np.bincount(band, minlength=len(AGE_BANDS)),
        "overdue": np.bincount(band[leaks["due"] < at], minlength=len(AGE_BANDS)),
    }
    return pd.DataFrame(columns).iloc[: band.max(initial=-1) + 1]
