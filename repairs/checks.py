"""What an inspector would question in the leaks, their repairs and their delays."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import groupby
from zoneinfo import ZoneInfo

from django.db.models import Count, Exists, Min, OuterRef, QuerySet

from common.db.presence import any_on_file
from common.words import label
from components.checks.declaring import CHECKS, ONGOING, Check, Flag
from components.checks.scope import Scope, whole_facility
from components.models import Outage
from components.places import place_at
from repairs.approvals import approval_times
from repairs.models import Clock, Leak, LeakDelay, Repair, Shutdown
from repairs.shutdowns import stored_shutdowns
from repairs.status import holding, late_clocks
from repairs.vocabulary import CLOCKS

_OF_LEAKS = ("readings", "repairs", "components", "streams", "instruments", "compounds", "delays", "outages")
OF_DELAYS = (*_OF_LEAKS, "shutdowns")


def _leaks(scope: Scope) -> QuerySet[Leak]:
    leaks = Leak.objects.filter(scope.of_components(), facility=scope.facility, withdrawn=False)
    return leaks.exclude(component=None).select_related("component")


def local_time(scope: Scope, time: datetime) -> str:
    return f"{time.astimezone(scope.facility.zone):%Y-%m-%d %H:%M}"


def _of_leak(leak: Leak, time: datetime, detail: str, key: str = "", count: int = 1) -> Flag:
    key = f"{leak.number}/{key}"
    return Flag(key, str(leak.component), time, detail, leak.component_id, count, page=("leak", leak.number))


def _passes_without_attempt(scope: Scope) -> Iterator[Flag]:
    for leak in _leaks(scope).exclude(early_pass=None).select_related("early_pass", "unrepaired_pass"):
        reading = leak.early_pass
        assert reading
        passed = f"A passing {label(reading.method)} reading on {local_time(scope, reading.time)}"
        detail = f"{passed} did not close leak {leak.number}: no repair attempt is on record since it read leaking."
        if ending := leak.unrepaired_pass:
            detail = (
                f"Leak {leak.number} ended with a pass on {local_time(scope, ending.time)}, after its deadline and"
                " with no repair attempt on record. It is not counted as repaired."
            )
        yield _of_leak(leak, reading.time, detail)


def _removed_while_leaking(scope: Scope) -> Iterator[Flag]:
    for leak in _leaks(scope).filter(closed__isnull=False, closing=None, unrepaired_pass=None):
        assert leak.closed
        detail = (
            f"Leak {leak.number} ends with no repair on {local_time(scope, leak.closed)}, when its component leaves"
            " service. If the component only got another tag, clear its out-of-service date and rename it instead."
        )
        yield _of_leak(leak, leak.closed, detail)


def _repairs(scope: Scope, kind: str) -> QuerySet[Repair]:
    repairs = Repair.objects.filter(scope.of_components(), facility=scope.facility, voided_at=None, kind=kind)
    return repairs.select_related("component")


def _of_repair(repair: Repair, detail: str) -> Flag:
    subject, page = str(repair.component or repair.location), ("record", "repairs", repair.pk)
    return Flag(str(repair.pk), subject, repair.time, detail, repair.component_id, page=page)


def _attempts_without_leak(scope: Scope) -> Iterator[Flag]:
    """A valve may be repacked after its leak has been stopped."""
    for repair in _repairs(scope, "attempt").filter(on_leaks=None, low_e=""):
        yield _of_repair(repair, f"No leak was open at the repair attempt of {local_time(scope, repair.time)}.")


def _unexplained_postponements(scope: Scope) -> Iterator[Flag]:
    """One lasts while it keeps the first attempt waiting: until that is made, or the leak is delayed or ends."""
    postponements = _repairs(scope, "postponed").filter(action="")
    ends = [Min(f"on_leaks__leak__{field}") for field in ("first_attempt", "delays__start", "closed")]
    on_leaks = postponements.filter(on_leaks__isnull=False).values_list("pk").annotate(*ends)
    until = {pk: min(filter(None, times), default=ONGOING) for pk, *times in on_leaks}
    for repair in postponements:
        detail = f"The safety postponement of {local_time(scope, repair.time)} does not give its basis."
        yield replace(_of_repair(repair, detail), until=until.get(repair.pk))


def _unmeasured_leaks(scope: Scope) -> Iterator[Flag]:
    for leak in _leaks(scope).filter(unmeasured=True):
        detail = f"Leak {leak.number} has no Method 21 reading, so its emissions rest on an average factor."
        yield replace(_of_leak(leak, leak.found, detail), until=leak.closed or ONGOING)


def _leaks_during_outage(scope: Scope) -> Iterator[Flag]:
    if not any_on_file(Outage, scope.facility.pk):
        return
    outages = Outage.objects.filter(holding(OuterRef("found")), voided_at=None)
    # A subquery each, so that each can use its index.
    during = (
        Exists(outages.filter(component=OuterRef("component")))
        | Exists(outages.filter(area=OuterRef("area_then")))
        | Exists(outages.filter(circuit=OuterRef("circuit_then")))
    )
    place = {"area_then": place_at("area_id", "found"), "circuit_then": place_at("circuit_id", "found")}
    for leak in _leaks(scope).annotate(**place).filter(during):
        detail = (
            f"Leak {leak.number} was found on {local_time(scope, leak.found)}, when it is on record as depressurized."
        )
        yield _of_leak(leak, leak.found, detail)


def _overruns(scope: Scope) -> Iterator[Flag]:
    clocks = late_clocks(scope.facility, scope.now).filter(scope.of_components("leak__component_id"))
    for clock in clocks.filter(name__in=("shutdown", "delayed_repair")):
        yield _of_leak(clock.leak, clock.due, clock.describe(), key=str(clock.sequence))
    # A shutdown that is on record as an outage hands its deadline over to the `repressurized` clock.
    waited = LeakDelay.objects.filter(leak=OuterRef("leak"), reason="shutdown", start__lt=OuterRef("start"))
    reported = clocks.filter(name="shutdown").values("leak")
    for clock in clocks.filter(Exists(waited), name="repressurized").exclude(leak__in=reported):
        yield _of_leak(clock.leak, clock.due, clock.describe(), key=f"{clock.name}/{clock.sequence}")


def _approved_late(scope: Scope) -> Iterator[Flag]:
    approved_at = approval_times(scope.facility)
    if not approved_at:
        return
    excused = Clock.objects.filter(leak__facility=scope.facility, excuse="delayed").order_by("due")
    clocks = defaultdict(list)
    for clock in excused:
        clocks[clock.leak_id].append(clock)
    spans = LeakDelay.objects.filter(leak__facility=scope.facility).select_related("leak__component")
    for span in spans:
        if not (approved := approved_at.get(span.delay_id or 0)):
            continue
        by_this_delay = (clock for clock in clocks[span.leak_id] if clock.settled == max(span.start, clock.start))
        if passed := next((clock for clock in by_this_delay if clock.due < approved), None):
            detail = (
                f"The delay of leak {span.leak.number} from {local_time(scope, span.start)} was approved on"
                f" {local_time(scope, approved)}. It excuses a deadline that had passed by then:"
                f" {CLOCKS[passed.name].lower()}, {local_time(scope, passed.due)}."
            )
            yield replace(_of_leak(span.leak, approved, detail, str(span.delay_id)), page=("delay", span.delay_id or 0))


def _raises_in_hindsight(shutdown: Shutdown, earlier: Shutdown, zone: ZoneInfo) -> bool:
    figures = ((getattr(shutdown, name), getattr(earlier, name)) for name in ("voc_lb", "nox_lb", "co2e_lb"))
    is_raised = any((now_lb or 0) > (was_lb or 0) for now_lb, was_lb in figures)
    return is_raised and shutdown.decided_on(zone) < shutdown.batch.time.astimezone(zone).date()


def _moved_late(scope: Scope) -> Iterator[Flag]:
    """A shutdown that was put off here after its last day, or estimated higher, and is said to have been so before."""
    zone = scope.facility.zone
    delays = LeakDelay.objects.filter(leak__facility=scope.facility)
    waiting = delays.annotate(began_in=place_at("circuit_id", "start", "leak__component__")).values("began_in")
    claimed = Shutdown.objects.filter(circuit__in=waiting).exclude(decided=None).values_list("circuit_id", flat=True)
    plans: dict[tuple[int, date], Shutdown] = {}
    for shutdown in stored_shutdowns(scope.facility, circuit_ids=set(claimed)):
        replaced_day = shutdown.moved_from or shutdown.start
        earlier = plans.get((shutdown.circuit_id, replaced_day))
        plans[shutdown.circuit_id, shutdown.start] = shutdown
        # A file that holds both rows is a history, and neither was ever the plan here.
        replaces = earlier.batch_id != shutdown.batch_id if earlier else shutdown.moved_from
        last_day = earlier.end if earlier and earlier.end else replaced_day
        stored = shutdown.batch.time
        put_off_late = last_day < min(stored.astimezone(zone).date(), shutdown.end or shutdown.start)
        if replaces and put_off_late and shutdown.decided_on(zone) <= last_day:
            detail = (
                f"The shutdown that was to end on {last_day} was put off on {local_time(scope, stored)}."
                f" No leak is overdue for it only because the row says that this was decided on {shutdown.decided}."
            )
        elif earlier and replaces and _raises_in_hindsight(shutdown, earlier, zone):
            detail = (
                f"The estimate for the shutdown of {shutdown.start} was raised on {local_time(scope, stored)}."
                f" The row says that this was decided on {shutdown.decided}, so delays are weighed by it from then."
            )
        else:
            continue
        page = ("record", "shutdowns", shutdown.pk)
        yield Flag(f"shutdown/{shutdown.pk}", f"Circuit {shutdown.circuit}", stored, detail, page=page)


def _late_approvals(scope: Scope) -> Iterator[Flag]:
    yield from _approved_late(scope)
    yield from _moved_late(scope)


def _within(first: datetime, last: datetime, months: int) -> bool:
    """Up to and including the same day of the month, that many months later."""
    return ((last.year - first.year) * 12 + last.month - first.month, last.day) <= (months, first.day)


def _chronic_leakers(scope: Scope) -> Iterator[Flag]:
    if not (rules := scope.facility.rules.leaks):
        return
    times, months, zone = rules.chronic_leaks, rules.chronic_months, scope.facility.zone
    often = _leaks(scope).values("component").annotate(count=Count("pk")).filter(count__gte=times)
    leaks = _leaks(scope).filter(component__in=often.values("component")).order_by("component", "found")
    for (component_id, tag), group in groupby(
        leaks.values_list("component", "component__tag", "found"), lambda leak: leak[:2]
    ):
        own = [found for _, _, found in group]
        runs = [
            (first, last)
            for first, last in zip(own, own[times - 1 :], strict=False)
            if _within(first.astimezone(zone), last.astimezone(zone), months)
        ]
        if runs:
            first, last = runs[-1]
            detail = (
                f"It leaked {times} times within {months} months, from {local_time(scope, first)}"
                f" to {local_time(scope, last)}, and {len(own)} times in all."
            )
            page = ("component", component_id)
            yield Flag(str(component_id), tag, last, detail, component_id, len(runs), page)


for _check in (
    Check("pass_without_attempt", "A leak passed with no repair attempt", "4.2.4", _passes_without_attempt, _OF_LEAKS),
    Check("attempt_without_leak", "A repair attempt has no leak", "6.6", _attempts_without_leak, _OF_LEAKS),
    Check("unexplained_postponement", "A postponement gives no basis", "4.2.2", _unexplained_postponements, _OF_LEAKS),
    Check(
        "unmeasured_leak", "A leak has no Method 21 reading", "5.2", _unmeasured_leaks, _OF_LEAKS, needs="instruments"
    ),
    Check(
        "leak_during_outage",
        "A leak was found on depressurized equipment",
        "6.4",
        _leaks_during_outage,
        _OF_LEAKS,
    ),
    Check(
        "delay_overrun",
        "A delayed leak outlasted its shutdown",
        "4.3",
        _overruns,
        (*OF_DELAYS, "surveys"),
        whole_facility,
    ),
    Check("removed_while_leaking", "A component left service leaking", "4.2.4", _removed_while_leaking, _OF_LEAKS),
    Check(
        "late_approval",
        "A delay was approved after the deadline that it excuses",
        "4.3",
        _late_approvals,
        OF_DELAYS,
        whole_facility,
    ),
    Check("chronic_leaker", "A component leaks again and again", "6.4", _chronic_leakers, _OF_LEAKS),
):
    CHECKS.add(replace(_check, about=(Leak, Repair)))
