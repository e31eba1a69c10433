"""Planning a week: the work that is due, and splitting it between technicians."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from django.db import transaction

from audit.field.assignments import held_work, unexpired
from audit.field.pace import Deadline, Pace, deadlines, monday_of, sunday_of
from audit.field.watching import Progress, progress_of
from audit.field.workload import Workload
from audit.schedule.days import as_dates, local_days
from common.actors import Actor
from common.calendar import day_start, epoch_seconds, today
from common.changelog import log_change
from common.db.bulk import insert_frame
from common.db.updating import update_column
from common.errors import Refused
from common.models import name_key
from common.roles import Action
from components.models import Facility
from components.walking import in_walking_order
from monitoring.models import AssignedStop, Assignment, CrewMember


@dataclass(frozen=True)
class Week:
    """A week from Monday to Sunday, and what is due in it or later. Only giving work out needs `names_all`."""

    facility: Facility
    monday: date
    names_all: bool = False

    @classmethod
    def of(cls, facility: Facility, day: date | None = None) -> "Week":
        return cls(facility, monday_of(day or today(facility.zone)))

    @property
    def sunday(self) -> date:
        return sunday_of(self.monday)

    @cached_property
    def today(self) -> date:
        return today(self.facility.zone)

    @property
    def is_over(self) -> bool:
        return self.sunday < self.today

    @property
    def is_ahead(self) -> bool:
        return self.monday > self.today

    @cached_property
    def workload(self) -> Workload:
        """It names every component that is assigned."""
        this_week = AssignedStop.objects.filter(assignment__facility=self.facility, assignment__week=self.monday)
        assigned = set((this_week | unexpired(self.facility)).values_list("component", flat=True))
        return Workload.of(self.facility, self.monday if self.is_ahead else None, None if self.names_all else assigned)

    @cached_property
    def held(self) -> pd.DataFrame:
        return held_work(unexpired(self.facility), self.workload.work)

    @cached_property
    def stops(self) -> pd.DataFrame:
        """The rows of `Workload.stops`, each with its `deadline` and whether it is `assigned`.

        What an earlier week left over counts as not assigned. Work that waits until it is safe is not planned.
        """
        work = self.workload.work.dropna(subset="due")
        if self.is_ahead:
            work = work[work["due"] >= day_start(self.monday, self.facility.zone)]
        stops = replace(self.workload, work=work).stops()
        taken = self.held.loc[self.held["week"] >= monday_of(self.today), "component_id"]
        deadline = as_dates(local_days(epoch_seconds(stops["due"]), self.facility.zone))
        return stops.assign(deadline=deadline, assigned=stops["component_id"].isin(taken))

    @cached_property
    def crew(self) -> list[CrewMember]:
        return list(
            self.facility.crew.filter(stops_per_day__gt=0).select_related("technician").order_by("technician__key")
        )

    @cached_property
    def progress(self) -> list[Progress]:
        assignments = Assignment.objects.filter(facility=self.facility, week=self.monday)
        return progress_of(self.facility, assignments, None if self.is_ahead or self.is_over else self.workload.work)

    def progress_of(self, member: CrewMember) -> Progress | None:
        own = (each for each in self.progress if each.assignment.technician_id == member.technician_id)
        return next((each for each in own if not each.assignment.is_audit), None)

    def capacity(self, member: CrewMember) -> int:
        """The stops that the week's assignment could hold in all: those finished, and the days that remain."""
        progress = self.progress_of(member)
        read_today = progress.pace.read_today if progress and progress.pace else 0
        pace = Pace(member.stops_per_day, member.days_per_week, read_today=read_today)
        finished = progress.stops - progress.left if progress else 0
        return finished + pace.possible(max(self.today, self.monday), self.sunday)

    def _pace(self, member: CrewMember) -> Pace:
        """Someone who keeps up may only have had little to do, so only a pace that falls behind is believed."""
        progress = self.progress_of(member)
        if progress and progress.pace and progress.status in ("behind", "at_risk"):
            return progress.pace
        return Pace(member.stops_per_day, member.days_per_week)

    @cached_property
    def deadlines(self) -> list[Deadline]:
        """All that is due, assigned or not, against the whole crew from today."""
        due_by_day = self.stops.groupby("deadline")["count"].sum()
        return deadlines(due_by_day, [self._pace(member) for member in self.crew], self.today)


def _shares(count: int, room: np.ndarray) -> np.ndarray:
    """`count` stops in proportion to each person's room, which they never exceed."""
    ends = np.cumsum(room) * count // max(1, room.sum())
    return np.diff(ends, prepend=0)


def _split(stops: pd.DataFrame, room: np.ndarray, sunday: date) -> np.ndarray:
    """For each stop, the position of its technician. Each gets an unbroken stretch of the walk.

    What is due within the week is split on its own, so that no one person has it all.
    """
    owner = np.zeros(len(stops), dtype=np.int64)
    urgent = (stops["deadline"] <= sunday).to_numpy(dtype=bool)
    for tier in (urgent, ~urgent):
        shares = _shares(int(tier.sum()), room)
        owner[tier] = np.repeat(np.arange(len(room)), shares)
        room = room - shares
    return owner


def _chosen_crew(week: Week, capacities: Mapping[str, int] | None) -> dict[CrewMember, int]:
    if not week.crew:
        raise Refused("There is nobody to plan for. Add a crew member first.")
    if capacities is None:
        return {member: week.capacity(member) for member in week.crew}
    members = {member.technician.key: member for member in week.crew}
    if unknown := [name for name in capacities if name_key(name) not in members]:
        raise Refused(f"{unknown[0]!r} is not in the crew, which is: {', '.join(map(str, week.crew))}.")
    return {members[name_key(name)]: stops for name, stops in capacities.items()}


def _unassigned(week: Week, areas: Collection[str] | None) -> pd.DataFrame:
    """In walking order."""
    walk = in_walking_order(week.facility.components.all())[["component_id"]]
    stops = walk.merge(week.stops[~week.stops["assigned"]], on="component_id")
    if areas is None:
        return stops
    area_ids = dict(week.facility.area_set.values_list("key", "pk"))
    if unknown := [name for name in areas if name_key(name) not in area_ids]:
        raise Refused(f"There is no area {unknown[0]!r}.")
    return stops[stops["area_id"].isin([area_ids[name_key(name)] for name in areas])]


def add_stops(actor: Actor, assignment: Assignment, stops: pd.DataFrame) -> None:
    insert_frame(AssignedStop, stops.assign(assignment_id=assignment.pk))
    details = {"technician": assignment.technician.name, "week": assignment.week.isoformat(), "stops": len(stops)}
    log_change(actor, assignment.facility, "assigned", assignment, after=details)


def plan_week(
    actor: Actor,
    facility: Facility,
    day: date,
    capacities: Mapping[str, int] | None = None,
    areas: Collection[str] | None = None,
) -> dict[Assignment, int]:
    """Give out the stops that nobody holds, soonest deadline first. Returns how many each assignment gained.

    `capacities` are by technician, and are the week's totals, so planning twice gives out nothing twice.
    """
    actor.require(Action.MANAGE, facility)
    with transaction.atomic():
        facility.lock()
        week = Week(facility, monday_of(day), names_all=True)
        if week.is_over:
            raise Refused(f"The week of {week.monday} is over.")
        crew = _chosen_crew(week, capacities)
        had = [progress.stops if (progress := week.progress_of(member)) else 0 for member in crew]
        room = np.maximum(np.array(list(crew.values()), dtype=np.int64) - np.array(had, dtype=np.int64), 0)
        stops = _unassigned(week, areas).sort_values("deadline", kind="stable").head(int(room.sum())).sort_index()
        left_over = week.held.loc[week.held["component_id"].isin(stops["component_id"]), "stop_id"]
        update_column(AssignedStop, "moved", [(pk, True) for pk in left_over.tolist()])
        owner, gained = _split(stops, room, week.sunday), {}
        for position, member in enumerate(crew):
            if len(share := stops[owner == position]):
                assignment, _ = facility.assignments.get_or_create(
                    technician=member.technician, week=week.monday, seed=None, defaults={"made_by": actor.name}
                )
                add_stops(actor, assignment, share)
                gained[assignment] = len(share)
    return gained


def cancel_assignment(actor: Actor, facility: Facility, assignment: Assignment) -> None:
    """Its stops can be given out again. The readings that were taken stay."""
    actor.require(Action.MANAGE, facility)
    with transaction.atomic():
        facility.lock()
        details = {"technician": assignment.technician.name, "week": assignment.week.isoformat()}
        sample = {"seed": assignment.seed, "drawn_from": assignment.drawn_from} if assignment.is_audit else {}
        log_change(
            actor, facility, "cancelled", assignment, before=details | sample | {"stops": assignment.stops.count()}
        )
        assignment.delete()
