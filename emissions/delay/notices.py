"""The deadline to shut a circuit down or notify the agency, once waiting would emit more than that (plan 4.3)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from django.db.models import Q, QuerySet

from common.calendar import day_end, day_start
from common.db.presence import any_on_file
from components.loading import selections
from components.models import Component, ComponentVersion, Facility, Outage
from components.places import earlier_places, ever_in, of_version
from components.rules.rulebook import Binding
from emissions.delay.hindsight import CircuitHistory
from emissions.delay.losses import daily_losses
from emissions.delay.rates import by_circuit
from emissions.models import FailedComparison
from repairs.approvals import approval_times
from repairs.models import Analysis, Clock, Correspondence, Delay, Leak, LeakDelay
from repairs.shutdowns import stored_shutdowns

# Anything shorter is no shutdown for repairs.
LEAST_SHUTDOWN = timedelta(hours=24)
_EVER = datetime.min.replace(tzinfo=UTC)
_OPEN = datetime(9000, 1, 1, tzinfo=UTC)
_Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class _Determination:
    """A day on which waiting was found to emit more: by an approved analysis, or else unasked."""

    day: date
    leak: Leak
    approved: bool
    figures: FailedComparison | None


def _merged(spans: Iterable[_Span]) -> list[_Span]:
    merged: list[_Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged


def _stays(components: QuerySet[Component]) -> dict[int, list[_Span]]:
    """When each area held any of them, by its id."""
    versions = ComponentVersion.objects.filter(component__in=components).annotate(place=of_version("area_id"))
    stays = defaultdict(list)
    for area_id, is_first, start, end in versions.values_list(
        "place", "is_first", "effective", "superseded"
    ).distinct():
        stays[area_id].append((_EVER if is_first or not start else start, end or _OPEN))
    return {area_id: _merged(spans) for area_id, spans in stays.items()}


def _shutdowns_made(history: CircuitHistory) -> list[_Span]:
    """When all of the circuit was depressurized for long enough, by its own outages or by those of its areas."""
    if history.circuit_id:
        members, own = Component.objects.filter(ever_in("circuit", [history.circuit_id])), Q(circuit=history.circuit_id)
    else:
        component_id = history.delays[0].leak.component_id or 0
        members, own = Component.objects.filter(pk=component_id), Q(component=component_id)
    stays = _stays(members)
    outages = Outage.objects.filter(own | Q(area__in=list(stays)), facility=history.facility, voided_at=None)
    rows = list(outages.values_list("area_id", "start", "end"))
    whole = [(_EVER, _OPEN)]
    for area_id, held in stays.items():
        # An area need not be down while none of them is in it.
        absent = zip([_EVER, *(end for _, end in held)], [*(start for start, _ in held), _OPEN], strict=True)
        down = _merged([*absent, *((start, end or _OPEN) for owner, start, end in rows if owner in (None, area_id))])
        overlaps = ((max(one[0], other[0]), min(one[1], other[1])) for one in whole for other in down)
        whole = [(start, end) for start, end in overlaps if end - start >= LEAST_SHUTDOWN]
    return whole


def _notices_sent(history: CircuitHistory) -> list[datetime]:
    about = Q(component__in={span.leak.component_id for span in history.delays}) | Q(circuit=history.circuit_id or 0)
    letters = Correspondence.objects.filter(about, facility=history.facility, kind="notice", voided_at=None)
    return list(letters.values_list("time", flat=True))


def _approved_against(history: CircuitHistory) -> Iterator[_Determination]:
    leaks = {span.delay_id: span.leak for span in history.delays}
    for analysis in history.analyses:
        if analysis.allowed is False and (leak := leaks.get(analysis.delay_id)):
            names = ("basis", "day", "next_shutdown", "daily_lb", "e_dor_lb", "e_shutdown_lb")
            figures = FailedComparison(leak=leak, **{name: getattr(analysis, name) for name in names})
            # A written judgement has no figures.
            yield _Determination(analysis.day, leak, True, None if analysis.e_dor_lb is None else figures)


def _notice_clock(facility: Facility, binding: Binding, found: _Determination, met: datetime) -> Clock:
    day, rules = found.day, binding.on(found.day).delays
    days = rules.notice_days or 0
    start, due = day_start(day, facility.zone), day_end(day + timedelta(days=days), facility.zone)
    done = None if met == _OPEN else max(met, start)
    clock = Clock(leak=found.leak, name="notice", start=start, due=due, done=done, stopped=done)
    clock.program, clock.section = facility.rulebook.stored_name(binding.name), rules.section
    adopted = day_start(facility.answerable_from, facility.zone)
    if met <= due:
        clock.settled = done
    elif met <= adopted:
        clock.settled, clock.excuse = due, "before_adoption"
    return clock


def _follow(
    history: CircuitHistory, determinations: Sequence[_Determination], binding: Binding
) -> tuple[list[Clock], list[FailedComparison]]:
    facility = history.facility
    shutdowns, notices = _shutdowns_made(history), _notices_sent(history)
    on_delay = _merged((span.start, span.end or _OPEN) for span in history.delays)
    clocks: list[Clock] = []
    failures: dict[str, list[FailedComparison]] = defaultdict(list)
    for found in sorted(determinations, key=lambda each: (each.day, not each.approved, each.leak.number)):
        if binding.on(found.day).delays.notice_days is None:
            continue
        begun, ended = day_start(found.day, facility.zone), day_end(found.day, facility.zone)
        last_leak_ended = next((end for _, end in on_delay if end > ended), on_delay[-1][1])
        shut_down, restarted = next((span for span in shutdowns if span[1] > ended), (_OPEN, _OPEN))
        is_news = found.approved
        if found.figures:
            earlier = failures[found.figures.basis]
            if not earlier or (earlier[-1].until or _OPEN) <= ended:
                until = min(last_leak_ended, restarted)
                found.figures.until = None if until == _OPEN else until
                found.figures.circuit_key = history.circuit_id or -(found.leak.component_id or 0)
                earlier.append(found.figures)
                is_news = True
        # While a notice is owed, it answers for whatever else is found.
        owed = clocks and (clocks[-1].done or _OPEN) >= begun
        if is_news and not owed:
            notified = min((time for time in notices if time >= begun), default=_OPEN)
            met = min(notified, shut_down, last_leak_ended)
            clocks.append(_notice_clock(facility, binding, found, met))
    return clocks, [failure for of_basis in failures.values() for failure in of_basis]


def _histories(facility: Facility, delays: QuerySet[LeakDelay]) -> list[CircuitHistory]:
    """Those of the circuits for which some estimate is on file."""
    spans = by_circuit(delays)
    shutdowns, analyses = defaultdict(list), defaultdict(list)
    if not spans:
        return []
    for shutdown in stored_shutdowns(facility, circuit_ids=[key for key in spans if key > 0]):
        shutdowns[shutdown.circuit_id].append(shutdown)
    approved = Analysis.objects.filter(facility=facility, delay__voided_at=None).exclude(approved_by="")
    for analysis in approved.select_related("delay").defer("leaks").order_by("pk"):
        analyses[analysis.circuit_id or -analysis.delay.component_id].append(analysis)
    stored = dict(Delay.objects.filter(facility=facility, voided_at=None).values_list("pk", "batch__time"))
    counts_from = stored | approval_times(facility)
    return [
        CircuitHistory(facility, key if key > 0 else None, own, shutdowns[key], analyses[key], counts_from)
        for key, own in spans.items()
        if shutdowns[key] or analyses[key]
    ]


def _leaks_touched(facility: Facility, component_ids: Sequence[int] | None) -> Q | None:
    """The condition on a leak's rows that its circuit can have changed, or None if none can."""
    if not any_on_file(Delay, facility.pk):
        return None
    # A delay stays with the circuit in which it began, which for a component that has moved is not its last.
    if component_ids is None or earlier_places(facility).filter(component__delays__isnull=False).exists():
        return Q(leak__facility=facility)
    # A voided delay counts here, since voiding is a write too.
    delays = Delay.objects.filter(facility=facility)
    written = [
        row
        for selection in selections(facility, component_ids)
        for row in delays.filter(selection.condition()).values_list("component_id", "component__circuit_id")
    ]
    circuit_ids = {circuit_id for _, circuit_id in written if circuit_id}
    alone = {component_id for component_id, circuit_id in written if not circuit_id}
    return Q(leak__component__circuit__in=circuit_ids) | Q(leak__component__in=alone) if written else None


def _store(facility: Facility, binding: Binding, delays: QuerySet[LeakDelay]) -> None:
    histories = _histories(facility, delays)
    if not histories:
        return
    found = [list(_approved_against(history)) for history in histories]
    replanned = {place: history.replanned for place, history in enumerate(histories)}
    for loss in daily_losses(facility, [history.delays for history in histories], replanned):
        for basis, daily_lb in loss.daily_lb.items():
            if failure := histories[loss.circuit].failure_on(loss.day, basis, daily_lb):
                found[loss.circuit].append(_Determination(loss.day, failure.leak, False, failure))
    followed = [_follow(history, own, binding) for history, own in zip(histories, found, strict=True) if own]
    clocks = [clock for own, _ in followed for clock in own]
    sequences: Counter[int] = Counter()
    for clock in clocks:
        sequences[clock.leak_id] += 1
        clock.sequence = sequences[clock.leak_id]
    Clock.objects.bulk_create(clocks, 500)
    FailedComparison.objects.bulk_create([failure for _, own in followed for failure in own], 500)


def derive_notices(facility: Facility, component_ids: Sequence[int] | None = None) -> None:
    """Work out again the circuits of these components, or all. Call it under the lock, once their leaks are stored."""
    touched = _leaks_touched(facility, component_ids)
    if touched is None:
        return
    Clock.objects.filter(touched, name="notice").delete()
    FailedComparison.objects.filter(touched).delete()
    # A depressurized leak loses nothing, needs no analysis, and may wait indefinitely.
    delays = LeakDelay.objects.filter(touched).exclude(reason="depressurized").exclude(delay=None)
    for binding in facility.rulebook.bindings:
        if any(program.delays.notice_days is not None for _, program in binding.revisions):
            counted = delays.filter(programs__contains=f";{facility.rulebook.stored_name(binding.name)};")
            _store(facility, binding, counted.select_related("delay", "leak__component"))
