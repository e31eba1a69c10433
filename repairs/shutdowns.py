"""Which scheduled shutdowns stand, and which one a delay waits for."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import copy
from datetime import date

from django.db.models import Count, Q

from common.db.presence import any_on_file
from components.models import Facility
from repairs.models import Shutdown


def stored_shutdowns(
    facility: Facility, since: date = date.min, circuit_ids: Collection[int | None] | None = None
) -> list[Shutdown]:
    """The rows that can bear on that day and later, in the order stored."""
    if not any_on_file(Shutdown, facility.pk):
        return []
    rows = Shutdown.objects.filter(facility=facility, voided_at=None)
    if circuit_ids is not None:
        rows = rows.filter(circuit__in=circuit_ids)
    bearing = Q(start__gte=since) | Q(circuit__in=rows.exclude(moved_from=None).values("circuit"))
    return list(rows.filter(bearing).select_related("batch").order_by("batch_id", "row"))


def known_from(facility: Facility, shutdowns: Iterable[Shutdown]) -> dict[int, date]:
    """The day from which each row was the plan, by its id. A circuit's first plan also covers the time before it."""
    first_batch: dict[int, int] = {}
    known = {}
    for shutdown in shutdowns:
        is_first = first_batch.setdefault(shutdown.circuit_id, shutdown.batch_id) == shutdown.batch_id
        undated = is_first and not shutdown.moved_from and not shutdown.decided
        known[shutdown.pk] = date.min if undated else shutdown.decided_on(facility.zone)
    return known


class Schedule:
    """A schedule is a plan, so a later row replaces an earlier one for the same day or for its `moved_from`.

    A figure that the later row leaves blank carries over. With `since`, it answers only for that day and later, and
    with `circuit_ids` only for those circuits. `shutdowns` gives the rows to use, in the order stored.
    """

    def __init__(
        self,
        facility: Facility,
        since: date = date.min,
        circuit_ids: Collection[int | None] | None = None,
        shutdowns: Iterable[Shutdown] | None = None,
    ) -> None:
        self._zone = facility.zone
        self._scheduled: dict[int | None, dict[date, Shutdown]] = defaultdict(dict)
        self._moves: dict[int | None, list[tuple[date, date]]] = defaultdict(list)
        self._missed: dict[int | None, list[tuple[date, date]]] = defaultdict(list)
        for shutdown in stored_shutdowns(facility, since, circuit_ids) if shutdowns is None else shutdowns:
            self._add(copy(shutdown))

    def _add(self, shutdown: Shutdown) -> None:
        circuit_id, replaced_day = shutdown.circuit_id, shutdown.moved_from or shutdown.start
        scheduled = self._scheduled[circuit_id]
        if shutdown.moved_from or replaced_day in scheduled:
            last_day = self.last_day(circuit_id, replaced_day)
            if last_day < shutdown.decided_on(self._zone) and last_day < (shutdown.end or shutdown.start):
                self._missed[circuit_id].append((replaced_day, last_day))
        if shutdown.moved_from:
            self._moves[circuit_id].append((shutdown.moved_from, shutdown.start))
        if earlier := scheduled.pop(replaced_day, None) or scheduled.get(shutdown.start):
            for name in ("voc_lb", "nox_lb", "co2e_lb", "assumptions"):
                if getattr(shutdown, name) in (None, ""):
                    setattr(shutdown, name, getattr(earlier, name))
        scheduled[shutdown.start] = shutdown

    def standing_ids(self) -> list[int]:
        return [shutdown.pk for scheduled in self._scheduled.values() for shutdown in scheduled.values()]

    def on(self, circuit_id: int | None, day: date | None) -> Shutdown | None:
        return self._scheduled[circuit_id].get(day) if day else None

    def next_from(self, circuit_id: int | None, day: date) -> Shutdown | None:
        return self.on(circuit_id, min((start for start in self._scheduled[circuit_id] if start >= day), default=None))

    def moved(self, circuit_id: int | None, day: date | None) -> date | None:
        """Where a shutdown that was once planned for this day is now."""
        for old, new in self._moves[circuit_id]:
            day = new if day == old else day
        return day

    def awaited(self, circuit_id: int | None, start: date, named: date | None) -> date | None:
        """The first day of a delay's shutdown: the one that it names, unless the circuit has one sooner."""
        scheduled = self.next_from(circuit_id, start)
        days = (self.moved(circuit_id, named), scheduled.start if scheduled else None)
        return min((day for day in days if day and day >= start), default=None)

    def last_day(self, circuit_id: int | None, first_day: date) -> date:
        shutdown = self.on(circuit_id, first_day)
        return shutdown.end if shutdown and shutdown.end else first_day

    def binding(self, circuit_id: int | None, start: date, named: date | None) -> tuple[date, date] | None:
        """The first and last day of the shutdown by which a delay's leak is due.

        That is the one that it waits for, unless an earlier one was put off only after its last day had passed.
        """
        candidates = [days for days in self._missed[circuit_id] if days[0] >= start]
        if awaited := self.awaited(circuit_id, start, named):
            candidates.append((awaited, self.last_day(circuit_id, awaited)))
        return min(candidates, default=None)


def replaced_ids(facility: Facility) -> set[int]:
    """The rows that a later one took the place of. Only a circuit with a move, or a day given twice, can have any."""
    rows = Shutdown.objects.filter(facility=facility, voided_at=None)
    repeated = rows.values("circuit", "start").annotate(times=Count("pk")).filter(times__gt=1)
    moved = rows.exclude(moved_from=None)
    circuit_ids = {row["circuit"] for some in (repeated, moved.values("circuit")) for row in some}
    shutdowns = stored_shutdowns(facility, circuit_ids=circuit_ids)
    return {shutdown.pk for shutdown in shutdowns} - set(Schedule(facility, shutdowns=shutdowns).standing_ids())
