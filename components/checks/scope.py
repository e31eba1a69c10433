"""What a write touched, so that what follows it need not look at the whole history."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property

from django.db.models import Q
from django.utils import timezone

from common.calendar import day_start, instant
from common.db.bulk import read_table
from common.db.ids import id_list
from common.timeline import DAWN
from components.loading import LIST_LIMIT, Selection, selections
from components.models import Facility
from components.program import Program
from components.typed import facility_of
from intake.after_write import Write


@dataclass(frozen=True)
class Scope:
    """Some components from `start` until `end`. None means all of them, or no limit on that side.

    `kinds` are the kinds of file that were written, and None means that anything may have changed.
    """

    facility: Facility
    component_ids: Sequence[int] | None = None
    start: datetime | None = None
    end: datetime | None = None
    kinds: frozenset[str] | None = None
    now: datetime = field(default_factory=timezone.now)

    def during(self, lookup: str = "time", margin: timedelta = timedelta(0)) -> Q:
        """The condition that an instant lies in the window, widened on both sides by `margin`."""
        since = Q(**{f"{lookup}__gte": self.start - margin}) if self.start else Q()
        return since & (Q(**{f"{lookup}__lt": self.end + margin}) if self.end else Q())

    def of_components(self, lookup: str = "component_id") -> Q:
        """The condition that a row is of these components, or of none. A long list lets in others as well."""
        if self.component_ids is None:
            return Q()
        untagged = Q(**{f"{lookup}__isnull": True})
        if len(self.component_ids) > LIST_LIMIT:
            first, last = self._id_range
            return untagged | Q(**{f"{lookup}__gte": first, f"{lookup}__lte": last})
        return untagged | Q(**{f"{lookup}__in": id_list(self.component_ids)})

    @cached_property
    def _id_range(self) -> tuple[int, int]:
        return min(self.component_ids or [0]), max(self.component_ids or [0])

    def selections(self) -> Iterator[Selection]:
        return selections(self.facility, self.component_ids)

    def within(self, start: datetime | None, end: datetime | None) -> "Scope | None":
        """The part of it that lies in a window, if there is any."""
        start = max(filter(None, (start, self.start)), default=None)
        end = min(filter(None, (end, self.end)), default=None)
        return None if start and end and end <= start else replace(self, start=start, end=end)

    def under(self, table: str) -> Iterator[tuple["Scope", Program]]:
        """Each part of it in which one revision gives a plant-wide table, with that revision."""
        for term in self.facility.rulebook.terms_of(table):
            if part := self.within(None if term.start == DAWN else instant(term.start), instant(term.end)):
                yield part, term.program

    def holds(self, time: datetime) -> bool:
        return not (self.start and time < self.start) and not (self.end and time >= self.end)

    def union(self, other: "Scope") -> "Scope":
        mine, theirs = self.component_ids, other.component_ids
        return Scope(
            other.facility,
            None if mine is None or theirs is None else sorted({*mine, *theirs}),
            self.start and other.start and min(self.start, other.start),
            self.end and other.end and max(self.end, other.end),
            None if self.kinds is None or other.kinds is None else self.kinds | other.kinds,
        )


def whole_facility(written: Scope) -> Scope:
    return replace(written, component_ids=None, start=None, end=None)


def by_component(written: Scope) -> Scope:
    """The whole history of the components touched, and whatever has no component."""
    return replace(written, start=None, end=None)


def by_day(written: Scope, days_before: int = 0, days_after: int = 0) -> Scope:
    """Every component, on the whole local days that the write touched and that many more on each side."""
    zone = written.facility.zone

    def midnight(moment: datetime | None, days: int) -> datetime | None:
        return moment and day_start(moment.astimezone(zone).date() + timedelta(days=days), zone)

    last = written.end and written.end - timedelta(seconds=1)
    return replace(
        written, component_ids=None, start=midnight(written.start, -days_before), end=midnight(last, days_after + 1)
    )


def scope_of(write: Write) -> Scope:
    return write.once(_scope_of)


def _scope_of(write: Write) -> Scope:
    facility = facility_of(write.workspace)
    component_ids = write.component_ids
    if write.kind is None:
        return Scope(facility, component_ids)
    if write.batch and write.kind == "components" and component_ids is not None:
        # An import names only the components that it changed. Those that it added owe monitoring and reasons too.
        added = read_table(facility.components.filter(batch=write.batch), "id")
        component_ids = [*component_ids, *added["id"].to_pylist()]
    start, end = write.span or (None, None)
    return Scope(facility, component_ids, start, end, frozenset({write.kind}))
