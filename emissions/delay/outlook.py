"""For each circuit with a leak on delay, the day on which waiting starts to cost more than shutting down."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from common.calendar import day_end, today
from common.db.bulk import snapshot
from common.tables import format_number
from common.words import is_far_off
from components.models import Facility
from components.places import ever_in, place_of
from emissions.delay.comparison import is_allowed, latest_shutdown
from emissions.delay.hindsight import newest_estimate_lb
from emissions.delay.rates import BASIS_NAMES, LeakRate, RateLine, by_circuit, delays_holding, leak_rates, rate_lines
from emissions.models import FailedComparison
from repairs.models import Analysis, LeakDelay, Shutdown
from repairs.shutdowns import Schedule, known_from, stored_shutdowns

STATUSES = ("tipped", "near", "unknown", "ok")
NEAR_SHARE = 0.8


@dataclass(frozen=True)
class Outlook:
    """The plan's analysis, made as of `since`: the day of the circuit's latest delay, reading, plan or analysis.

    Counting from today would let the tipping date slide away by a day each day. A delayed leak that is in no circuit
    has an outlook of its own, named for its tag. `analysis` is the latest approved one on this basis.
    `failed` is the comparison that first failed, which later figures do not undo.
    """

    circuit_id: int | None
    name: str
    basis: str
    leaks: list[RateLine]
    since: date
    next_shutdown: date | None
    e_shutdown_lb: float | None
    analysis: Analysis | None
    failed: FailedComparison | None = None

    @property
    def tags(self) -> list[str]:
        return [line["tag"] for line in self.leaks]

    @property
    def daily_lb(self) -> float:
        return float(sum(line["daily_lb"] for line in self.leaks))

    @property
    def e_dor_lb(self) -> float | None:
        return self.daily_lb * (self.next_shutdown - self.since).days if self.next_shutdown else None

    @property
    def latest_shutdown(self) -> date | None:
        return None if self.e_shutdown_lb is None else latest_shutdown(self.since, self.daily_lb, self.e_shutdown_lb)

    @property
    def tipping_date(self) -> date | None:
        return self.latest_shutdown + timedelta(days=1) if self.latest_shutdown else None

    @property
    def status(self) -> str:
        if self.failed:
            return "tipped"
        if self.e_dor_lb is None or self.e_shutdown_lb is None:
            return "unknown"
        if not is_allowed(self.e_dor_lb, self.e_shutdown_lb):
            return "tipped"
        return "near" if self.e_dor_lb and self.e_dor_lb >= NEAR_SHARE * self.e_shutdown_lb else "ok"

    @property
    def is_determined(self) -> bool:
        """Whether an approved analysis has already found against the delay, on figures at least this bad."""
        last = self.analysis
        return bool(
            last
            and last.allowed is False
            and is_allowed(self.daily_lb, last.daily_lb or 0)
            and (self.next_shutdown or date.max) <= (last.next_shutdown or date.min)
        )

    def describe_failure(self) -> str:
        """The figures of an earlier day on which waiting already emitted more, or nothing."""
        failed = self.failed
        if failed is None or (failed.day, failed.e_dor_lb) == (self.since, self.e_dor_lb):
            return ""
        return (
            f"On {failed.day}, waiting until {failed.next_shutdown} came to {format_number(failed.e_dor_lb)} lb of"
            f" {BASIS_NAMES[self.basis]}, against {format_number(failed.e_shutdown_lb)} lb for shutting down."
            " Later figures do not undo that."
        )

    def describe(self) -> str:
        return f"{self._describe_latest()} {self.describe_failure()}".strip()

    def _describe_latest(self) -> str:
        loss = f"{self.name} is losing {format_number(self.daily_lb)} lb of {BASIS_NAMES[self.basis]} a day on delay."
        if self.e_shutdown_lb is None or self.e_dor_lb is None:
            return (
                f"{loss} No {'coming shutdown' if self.e_dor_lb is None else 'estimate for its shutdown'} is on file."
            )
        in_sight = self.tipping_date and not is_far_off(self.tipping_date)
        tips = f" Waiting emits more from {self.tipping_date}." if in_sight else ""
        return (
            f"{loss} From {self.since} to its shutdown on {self.next_shutdown} that is {format_number(self.e_dor_lb)}"
            f" lb, against {format_number(self.e_shutdown_lb)} lb for shutting down.{tips}"
        )


def _outlooks(
    key: int,
    spans: list[LeakDelay],
    rates: list[LeakRate],
    analyses: list[Analysis],
    failures: list[FailedComparison],
    schedule: Schedule,
    replanned: date,
    facility: Facility,
    day: date,
) -> list[Outlook]:
    component = spans[0].leak.component
    assert component
    circuit_id = key if key > 0 else None
    circuit = component.circuit if component.circuit_id == circuit_id else place_of(component, spans[0].start).circuit
    leaks = {span.leak.component_id: span.leak for span in spans}
    scheduled = schedule.next_from(circuit_id, day)
    awaited = (span.shutdown for span in spans if span.shutdown and span.shutdown >= day)
    next_shutdown = max(awaited, default=scheduled.start if scheduled else None)
    read = [rate.reading.time for rate in rates if rate.reading]
    latest_event = max([*(span.start for span in spans), *read]).astimezone(facility.zone).date()
    changed = min(max(latest_event, replanned), day)
    outlooks = []
    for basis in sorted({rate.basis for rate in rates} & BASIS_NAMES.keys()):
        analysis = next((each for each in analyses if each.basis == basis), None)
        outlooks.append(
            Outlook(
                circuit_id=circuit_id,
                name=f"Circuit {circuit}" if circuit_id else f"Component {component}",
                basis=basis,
                leaks=rate_lines(rates, leaks, basis),
                since=max(changed, analysis.day) if analysis else changed,
                next_shutdown=next_shutdown,
                e_shutdown_lb=newest_estimate_lb(basis, schedule.on(circuit_id, next_shutdown) or scheduled, analysis),
                analysis=analysis,
                failed=next((each for each in failures if each.basis == basis), None),
            )
        )
    return outlooks


def _last_replanned(facility: Facility, shutdowns: list[Shutdown], day: date) -> dict[int, date]:
    known = known_from(facility, shutdowns)
    latest: dict[int, date] = defaultdict(lambda: date.min)
    for shutdown in shutdowns:
        if known[shutdown.pk] <= day:
            latest[shutdown.circuit_id] = max(latest[shutdown.circuit_id], known[shutdown.pk])
    return latest


def _approved_analyses(facility: Facility, day: date) -> dict[int, list[Analysis]]:
    """By `circuit_keys`, latest first."""
    approved = Analysis.objects.filter(facility=facility, day__lte=day, delay__voided_at=None).exclude(approved_by="")
    analyses = defaultdict(list)
    for analysis in approved.select_related("delay").defer("leaks").order_by("-day", "-pk"):
        analyses[analysis.circuit_id or -analysis.delay.component_id].append(analysis)
    return analyses


def _failures(facility: Facility, day: date) -> dict[int, list[FailedComparison]]:
    """Those that held at the end of the day, by `circuit_keys`."""
    holding = FailedComparison.objects.filter(leak__facility=facility, day__lte=day)
    failures = defaultdict(list)
    for failure in holding.exclude(until__lte=day_end(day, facility.zone)):
        failures[failure.circuit_key].append(failure)
    return failures


def circuit_outlooks(facility: Facility, day: date | None = None, circuit_id: int | None = None) -> list[Outlook]:
    """As of the end of a day, today by default, and worst first. A circuit has one for each basis among its leaks."""
    if not facility.rules.delays.needs_analysis:
        return []
    day = day or today(facility.zone)
    with snapshot():
        at = day_end(day, facility.zone)
        spans = delays_holding(facility, at)
        if circuit_id and circuit_id > 0:
            spans = spans.filter(leak__component__in=facility.components.filter(ever_in("circuit", [circuit_id])))
        groups = {key: group for key, group in by_circuit(spans).items() if circuit_id in (None, key)}
        if not groups:
            return []
        delayed = [span.leak.component_id or 0 for group in groups.values() for span in group]
        rates = {rate.component_id: rate for rate in leak_rates(facility, delayed, day)}
        shutdowns = stored_shutdowns(facility, circuit_ids=list(groups))
        schedule = Schedule(facility, shutdowns=shutdowns)
        replanned = _last_replanned(facility, shutdowns, day)
        analyses, failures = _approved_analyses(facility, day), _failures(facility, day)
        outlooks = []
        for key, group in groups.items():
            own = [rates[pk] for pk in {span.leak.component_id or 0 for span in group}]
            outlooks += _outlooks(
                key, group, own, analyses[key], failures[key], schedule, replanned[key], facility, day
            )
    return sorted(outlooks, key=lambda each: (STATUSES.index(each.status), each.tipping_date or date.max, each.name))
