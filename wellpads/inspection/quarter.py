"""The quarter that a record is about, and its leaks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from common.calendar import Period, day_end, day_start, today
from common.db.ids import id_list
from common.errors import Refused
from components.models import Facility
from repairs import status
from repairs.models import Clock, Leak
from wellpads.wording import Line

_LEAK_COLUMNS = (
    "pk", "number", "leak_tag", "found", "method", "status", "first_attempt", "closed", "closed_by_then",
    "closing__method", "finding__location", "component_id", "component__tag", "component__type",
    "component__location", "component__area__name",
)  # fmt: skip


@dataclass(frozen=True)
class Inspection:
    """A facility's quarter, as it stood at the quarter's end or stands now.

    `leak_ids` narrows it to some of its leaks, and `area_ids` its screened components to some areas.
    """

    facility: Facility
    quarter: Period
    leak_ids: Sequence[int] | None = None
    area_ids: Sequence[int] | None = None

    @classmethod
    def of(cls, facility: Facility, period: str = "") -> "Inspection":
        """By default, the running quarter."""
        day = today(facility.zone)
        quarter = Period.parse(period) if period else Period.quarter_of(day)
        if len(quarter.months) != 3:
            raise Refused(f"An inspection record covers a quarter, like 2025Q1. {period!r} is not one.")
        if quarter.first > day:
            raise Refused(f"{quarter.label} has not begun.")
        return cls(facility, quarter)

    def for_leaks(self, leak_ids: Sequence[int] | None) -> "Inspection":
        return replace(self, leak_ids=leak_ids)

    def for_areas(self, area_ids: Sequence[int]) -> "Inspection":
        return replace(self, area_ids=area_ids)

    @cached_property
    def start(self) -> datetime:
        return day_start(self.quarter.first, self.facility.zone)

    @cached_property
    def end(self) -> datetime:
        """The end of the quarter's last day, or of today. A record with only a date counts at noon."""
        return day_end(min(self.quarter.last, today(self.facility.zone)), self.facility.zone)

    @property
    def is_running(self) -> bool:
        return self.quarter.last >= today(self.facility.zone)

    @property
    def judged_at(self) -> datetime:
        """A deadline on the quarter's last day has passed by this instant."""
        return min(self.end + timedelta(seconds=1), timezone.now())

    def day(self, moment: datetime | None) -> date | None:
        return moment.astimezone(self.facility.zone).date() if moment else None

    def _picking(self, path: str = "") -> Q:
        """The condition that a leak was open at some time in the quarter."""
        open_then = Q(**{f"{path}closed": None}) | Q(**{f"{path}closed__gte": self.start})
        conditions = {"facility": self.facility, "withdrawn": False, "found__lte": self.end}
        narrowed = Q() if self.leak_ids is None else Q(**{f"{path}pk__in": id_list(self.leak_ids)})
        return Q(open_then, narrowed, **{path + lookup: value for lookup, value in conditions.items()})

    @property
    def leak_records(self) -> QuerySet[Leak]:
        """Those that were open at some time in the quarter."""
        return Leak.objects.filter(self._picking())

    @cached_property
    def leaks(self) -> list[Any]:
        """The same, each as a named tuple of _LEAK_COLUMNS."""
        return list(
            status.as_of(self.leak_records, self.end).order_by("number").values_list(*_LEAK_COLUMNS, named=True)
        )

    def of_leaks(self, model: Any) -> Any:
        """The rows of a model that hang on those leaks."""
        return model.objects.filter(self._picking("leak__"))

    @cached_property
    def late_clocks(self) -> list[Clock]:
        """The deadlines that those leaks had missed by the quarter's end. Every part of the record reads these."""
        return list(self._late)

    @property
    def _late(self) -> QuerySet[Clock]:
        return status.late_clocks(self.facility, self.judged_at).filter(self._picking("leak__"))

    @cached_property
    def described(self) -> dict[int, Line]:
        """What every list says of a leak, by its id."""
        late = set(self._late.order_by().values_list("leak_id", flat=True))
        return {
            leak.pk: {
                "leak": leak.number,
                "leak_tag": leak.leak_tag,
                "tag": leak.component__tag or "",
                "component_id": leak.component_id,
                "type": leak.component__type or "",
                "area": leak.component__area__name or "",
                "location": leak.finding__location or leak.component__location or "",
                "found": self.day(leak.found),
                "found_by": leak.method,
                "late": leak.pk in late,
            }
            for leak in self.leaks
        }
