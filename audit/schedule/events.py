"""Obligations that follow an event: a pressure release, entering service, a designation or a repair."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from audit.schedule.days import NO_DAY, day_number, local_days, midnights
from audit.schedule.duties import Duties
from audit.schedule.facts import Facts, first_from
from audit.schedule.rules import Obligation
from common.calendar import day_end, day_start, day_starts, epoch_seconds
from common.db.bulk import read_frame
from common.timeline import DAWN, NEVER, Columns, Flags, Ints, pack
from components.loading import ids
from components.models import Release
from components.places import place_then
from monitoring.models import Reading, Survey
from repairs.models import ProgramLeak


@dataclass(frozen=True)
class Events(Columns):
    """A reading counts from `read_from`. `new_disc` is when a rupture disc was replaced after it, or NEVER."""

    component: Ints
    time: Ints
    read_from: Ints
    new_disc: Ints


def _releases(rule: Obligation, facts: Facts) -> Events:
    frame = facts.records(Release, "start", "end")
    time = epoch_seconds(frame["start"])
    return Events(ids(frame["component"]), time, time, epoch_seconds(frame["end"]))


def _beginning(facts: Facts, state: Ints, days_before: int = 0) -> Events:
    """What is dated on the first day of monitoring was there already."""
    states, in_service = facts.inventory.states, facts.inventory.components.in_service
    time = np.maximum(states.start[state], in_service[states.component[state]])
    zone = facts.facility.zone
    later = time > day_end(facts.facility.monitoring_start, zone).timestamp()
    state, time = state[later], time[later]
    return Events(states.component[state], time, day_starts(time, zone, -days_before), np.full(len(time), NEVER))


def _newly(facts: Facts, holds: Flags) -> Flags:
    """The states in which something holds that did not in the component's state before."""
    return holds & ~(np.roll(holds, 1) & (facts.inventory.states.start > DAWN))


def _first_in_service(facts: Facts) -> Ints:
    components = facts.inventory.components
    return facts.inventory.states.at(np.arange(len(components)), components.in_service)


def _entering_service(rule: Obligation, facts: Facts) -> Events:
    """New equipment, and that which changes to such a service. What started up with its unit is not new."""
    states = facts.inventory.states
    changed = _newly(facts, rule.owed_in(facts.inventory)) & (states.service != np.roll(states.service, 1))
    events = _beginning(facts, np.union1d(_first_in_service(facts), np.flatnonzero(changed)))
    return events.take(local_days(events.time, facts.facility.zone) > day_number(rule.window.begun_from))


def _designation(rule: Obligation, facts: Facts) -> Events:
    """A program that takes effect designates nothing, so its dates are left out. The test may come first."""
    designated = np.zeros(len(facts.inventory.states), dtype=bool)
    for term in rule.terms:
        designated |= rule.selecting.picks(facts.inventory, term.reach.unit)
    return _beginning(facts, np.flatnonzero(_newly(facts, designated)), rule.timing.days or 0)


def _repairs(rule: Obligation, facts: Facts) -> Events:
    """The reading that verifies a repair is not the one that follows it up, so that comes on a later day."""
    programs = {facts.facility.rulebook.stored_name(term.program.name) for term in rule.terms}
    leaks = ProgramLeak.objects.filter(program__in=programs, leak__withdrawn=False, closed__isnull=False)
    frame = facts.selection.read(leaks, "closed")
    time = epoch_seconds(frame["closed"])
    return Events(ids(frame["component"]), time, day_starts(time, facts.facility.zone, 1), np.full(len(time), NEVER))


EVENTS: dict[str, Callable[[Obligation, Facts], Events]] = {
    "release": _releases,
    "entering_service": _entering_service,
    "designation": _designation,
    "repair": _repairs,
}


def _next_visit(facts: Facts, events: Events, until: Ints) -> Ints:
    """The first later day on which an instrument was used in each one's area, or NO_DAY."""
    zone = facts.facility.zone
    area_id, after = facts.inventory.area_at(events.component, events.time), day_starts(events.time, zone, 1)
    span = [datetime.fromtimestamp(time, zone) for time in (after.min(), until.max())]
    work = {"facility": facts.facility, "voided_at": None, "method__in": ("m21", "ogi"), "time__range": span}
    readings = Reading.objects.annotate(area_id=place_then(facts.facility, "area_id", "time"))
    visits = []
    for records in (readings, Survey.objects.all()):
        frame = read_frame(records.filter(**work, area_id__in=set(area_id.tolist())), "area_id", "time")
        visits.append(pack(ids(frame["area_id"]), epoch_seconds(frame["time"])))
    return local_days(first_from(np.sort(np.concatenate(visits)), area_id, after), zone)


def after_event_duties(rule: Obligation, facts: Facts) -> Duties:
    inventory, zone, period = facts.inventory, facts.facility.zone, rule.timing
    if not (owed := rule.owed_in(inventory)).any():
        return Duties.joined([])
    events = EVENTS[period.after or ""](rule, facts)
    begun = events.time >= day_start(facts.facility.monitoring_start, zone).timestamp()
    events = events.take(begun & owed[inventory.states.at(events.component, events.time)])
    if not len(events):
        return Duties.joined([])
    first = local_days(events.time, zone)
    last = first + (period.days or 0)
    if period.or_next_visit is not None:
        visit = _next_visit(facts, events, midnights(last + 1, zone))
        last = np.minimum(last, np.maximum(visit, first + period.or_next_visit))
    last = np.maximum(last, day_number(rule.window.complies_from or facts.facility.monitoring_start))
    due = midnights(last + 1, zone) - 1
    met = local_days(first_from(facts.events(rule), events.component, events.read_from), zone)
    if period.new_disc_days is not None:
        replaced = local_days(events.new_disc, zone)
        met = np.minimum(met, np.where(replaced <= first + period.new_disc_days, replaced, NO_DAY))
    met = np.where(met <= last, np.maximum(met, first), NO_DAY)
    duties = Duties.of(inventory, events.component, first, last, due, met)
    return duties.take(facts.exposed(events.component, events.time, due))
