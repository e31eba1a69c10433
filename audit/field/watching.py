"""How each assignment is getting on."""

from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd
from django.db.models import QuerySet

from audit.field.assignments import LEFT, STOP_STATUSES, assigned_stops
from audit.field.pace import Deadline, Pace, deadlines, first_shortfall, sunday_of, working_days
from common.calendar import day_start, today
from components.models import Facility
from monitoring.models import Assignment, CrewMember

ASSIGNMENT_STATUSES = ("planned", "on_pace", "behind", "at_risk", "missed", "complete")
_USUAL_DAYS_PER_WEEK = 5


@dataclass(frozen=True)
class Progress:
    """`counts` is of stops, by status. `shortfall` is the first deadline that the pace will not meet.

    There is no `pace` for someone who is not in the crew, until a working day has gone by.
    """

    assignment: Assignment
    counts: dict[str, int]
    pace: Pace | None
    shortfall: Deadline | None
    status: str

    @property
    def stops(self) -> int:
        return sum(self.counts.values())

    @property
    def left(self) -> int:
        return sum(self.counts[status] for status in LEFT)

    @property
    def warning(self) -> str:
        if not self.pace or self.status not in ("at_risk", "behind"):
            return ""
        at_this_pace = f"At {self.pace.stops_per_day:,.4g} stops a day"
        if late := self.shortfall:
            return f"{at_this_pace}, {late.short:,} of the {late.stops:,} due by {late.day} will be late."
        return f"{at_this_pace}, the {self.left:,} that are left will not all be read in their week."


def _pace(assignment: Assignment, member: CrewMember | None, read: pd.Series, day: date) -> Pace | None:
    """Stops read over the whole working days so far. The day on which it was made counts only if work began then."""
    zone = assignment.facility.zone
    days_per_week = member.days_per_week if member else _USUAL_DAYS_PER_WEEK
    made = assignment.made_at.astimezone(zone).date()
    read = read[read >= day_start(max(assignment.week, made), zone)]
    earlier = read[read < day_start(day, zone)]
    began_at_once = (read < day_start(made + timedelta(days=1), zone)).any()
    first = max(assignment.week, made + timedelta(days=not began_at_once))
    read_today = len(read) - len(earlier)
    if elapsed := working_days(first, day - timedelta(days=1), days_per_week):
        return Pace(len(earlier) / elapsed, days_per_week, True, read_today)
    return Pace(member.stops_per_day, days_per_week, False, read_today) if member else None


def _progress(assignment: Assignment, member: CrewMember | None, stops: pd.DataFrame) -> Progress:
    zone = assignment.facility.zone
    day = today(zone)
    first = max(day, assignment.week)
    counts = {status: int((stops["status"] == status).sum()) for status in STOP_STATUSES}
    left = stops[stops["status"].isin(LEFT)]
    pace = _pace(assignment, member, stops.loc[stops["status"] == "done", "read"], day)
    shortfall = None
    if pace and not assignment.is_audit:
        due_by_day = left["due"].dt.tz_convert(zone).dt.date.value_counts()
        shortfall = first_shortfall(deadlines(due_by_day, [pace], first), day)
    if shortfall:
        status = "at_risk"
    elif counts["missed"]:
        status = "missed"
    elif left.empty:
        status = "complete"
    elif pace and pace.possible(first, sunday_of(assignment.week)) < len(left):
        status = "behind"
    else:
        status = "on_pace" if counts["done"] else "planned"
    return Progress(assignment, counts, pace, shortfall, status)


def progress_of(
    facility: Facility, assignments: QuerySet[Assignment], work: pd.DataFrame | None = None
) -> list[Progress]:
    """`work` is `due_work` as of now, for a caller that has it."""
    stops = assigned_stops(facility, assignments, work)
    crew = {member.technician_id: member for member in facility.crew.all()}
    return [
        _progress(assignment, crew.get(assignment.technician_id), stops[stops["assignment_id"] == assignment.pk])
        for assignment in assignments.select_related("technician", "facility").order_by("week", "technician__key", "pk")
    ]
