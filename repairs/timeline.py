"""One leak's story: what happened to it, in order, and what should happen next."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from django.db.models import Q

from components.loading import load_inventory, selections
from components.models import Component, ComponentVersion, Outage
from components.places import place_of
from components.rules.definitions import LeakRules
from monitoring.assurance.verification import unverified_readings
from monitoring.models import Reading
from repairs.attempts import LISTED_REASONS
from repairs.models import Leak

METHOD_NAMES = {"m21": "Method 21", "ogi": "OGI", "soap": "soap test", "avo": "AVO"}
WORK_TITLES = {
    "attempt": "Repair attempt",
    "postponed": "First attempt postponed for safety",
    "part_ordered": "Part ordered",
    "part_received": "Part received",
    "tagged": "Numbers recorded",
}
_LISTED = dict(zip(LISTED_REASONS.values(), ("after failed attempts", "to wait for a part"), strict=True))


@dataclass(frozen=True)
class Event:
    """`rank` orders the events of one instant. `page` is a page's name and its arguments after the facility's code."""

    time: datetime
    rank: int
    title: str
    details: tuple[object, ...] = ()
    page: tuple[str | int, ...] = ()
    status: str = ""
    unverified: str = ""
    untimed: bool = False

    @property
    def detail(self) -> str:
        return " · ".join(str(part) for part in self.details if part)


def value_of(reading: Reading) -> str:
    unit = " ppm" if reading.ppm is not None and not reading.fault and reading.qualifier in ("", "above") else ""
    return f"{reading.value}{unit} by {METHOD_NAMES[reading.method]}"


def _readings(leak: Leak) -> Iterator[Event]:
    during = Q(component=leak.component_id or 0, time__gte=leak.found) & Q(
        *[("time__lte", leak.closed)] * bool(leak.closed)
    )
    readings = Reading.objects.filter(Q(pk=leak.finding_id) if leak.withdrawn else during | Q(pk=leak.finding_id))
    unverified = unverified_readings(leak.facility, readings.filter(voided_at=None))
    landmarks = {
        leak.finding_id: (0, "Found"),
        leak.closing_id: (4, "Repair confirmed"),
        leak.unrepaired_pass_id: (4, "Passed, with no repair on record"),
    }
    for reading in readings.select_related("instrument", "technician"):
        rank, title = landmarks.get(
            reading.pk, (1 if reading.time == leak.found else 3, "No reading" if reading.fault else "Reading")
        )
        yield Event(
            reading.time,
            rank,
            f"{title}: {value_of(reading)}",
            (
                reading.fault,
                reading.technician,
                reading.instrument,
                reading.location,
                reading.note,
                reading.void_reason,
            ),
            ("record", "readings", reading.pk),
            "voided" if reading.voided_at else "",
            unverified.get(reading.pk, ""),
            reading.untimed,
        )


def _work(leak: Leak) -> Iterator[Event]:
    for work in leak.work.select_related("repair", "before", "after"):
        repair = work.repair
        numbers = (("work order", repair.work_order), ("SAP", repair.sap_notification), ("tag", repair.leak_tag))
        sides = (("before", work.before), ("after", work.after))
        yield Event(
            min(max(repair.time, leak.found), leak.closed or datetime.max.replace(tzinfo=leak.found.tzinfo)),
            2,
            WORK_TITLES[repair.kind],
            (
                repair.action,
                repair.low_e and f"low-e: {repair.low_e.replace('_', ' ')}",
                repair.by,
                *(f"{label} {number}" for label, number in numbers if number),
                *(f"{side}: {value_of(reading)}" for side, reading in sides if reading),
            ),
            ("record", "repairs", repair.pk),
            work.result,
            untimed=repair.untimed,
        )


def _covers(outage: Outage, component: Component, time: datetime) -> bool:
    if outage.component_id:
        return True
    place = place_of(component, time)
    return place.area_id == outage.area_id if outage.area_id else place.circuit_id == outage.circuit_id


def _waiting(leak: Leak, delays: Any) -> Iterator[Event]:
    for delay in delays:
        approval = delay.approved_by and f"approved by {delay.approved_by}"
        title, details = f"Delay of repair: {delay.reason.replace('_', ' ')}", (delay.justification, approval)
        yield Event(max(delay.start, leak.found), 3, title, details, ("delay", delay.pk), delay.status)
    for span in leak.delays.filter(delay=None):
        yield Event(span.start, 4, f"Put on the delayed list {_LISTED[span.reason]}")
    if not (component := leak.component):
        return
    places: list[Component | ComponentVersion] = [component, *component.versions.exclude(area=None)]
    area_ids, circuit_ids = {place.area_id for place in places}, {place.circuit_id or 0 for place in places}
    covering = Q(component=component) | Q(area__in=area_ids) | Q(circuit__in=circuit_ids)
    for outage in Outage.objects.filter(covering, facility=leak.facility, voided_at=None).exclude(end__lte=leak.found):
        for time, title in ((outage.start, "Depressurized"), (outage.end, "Repressurized")):
            if time and not (leak.closed and time > leak.closed) and _covers(outage, component, time):
                yield Event(time, 1, title, page=("record", "outages", outage.pk))
    if leak.closed and not (leak.closing_id or leak.unrepaired_pass_id):
        yield Event(leak.closed, 5, "The component leaves service")


def timeline(leak: Leak, delays: Any) -> list[Event]:
    """`delays` are its recorded delays, with their status."""
    return sorted([*_readings(leak), *_work(leak), *_waiting(leak, delays)], key=lambda event: (event.time, event.rank))


def closing_methods(leak: Leak, at: datetime) -> list[str]:
    """The methods that verify its repair under every program that sees it. If none does, those that do under any."""
    rulebook, accepted = leak.facility.rulebook, []
    for selection in selections(leak.facility, [leak.component_id] if leak.component_id else []):
        inventory = load_inventory(selection)
        state = inventory.states.at(np.array([0]), np.array([int(at.timestamp())]))[0]
        for name in set(leak.programs.values_list("program", flat=True)):
            rules = LeakRules.of(rulebook.named(name) if name else rulebook.own, inventory)
            if rules.chosen[state] >= 0:
                accepted.append(rules.rules[rules.chosen[state]].closing(leak.method))
    if not accepted:
        return list(leaks.closed_by) if (leaks := leak.facility.rules.leaks) else []
    any_program = list(dict.fromkeys(method for methods in sorted(accepted) for method in methods))
    return [method for method in any_program if all(method in methods for methods in accepted)] or any_program


def next_step(leak: Leak) -> str:
    """For an open leak: `attempt`, `remonitor`, or `tie` where it has no component to remonitor."""
    last = leak.work.filter(repair__kind="attempt").order_by("repair__time").last()
    if last is None or last.result == "failed":
        return "attempt"
    return "remonitor" if leak.component_id else "tie"
