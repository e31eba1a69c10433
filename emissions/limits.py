"""Rolling 12-month totals against the project-wide limits (plan 5.1 and 6.7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.db.models import F

from common.calendar import add_months, months_between, today
from common.units import KG_PER_TON
from components.models import Facility
from emissions import ledger
from emissions.ledger.figures import adjustment_totals, monthly_and_adjustments
from emissions.models import ClosedVerdict, OtherSource

LIMITED = {"voc": "VOC", "co2e": "CO₂e"}
VERDICTS = ("within", "incomplete", "exceeded", "no_limit")
WARNING_PERCENT = 80
_EARLIER = "fugitive emissions before the start"


@dataclass(frozen=True)
class Comparison:
    """One pollutant in the twelve months that end with `month`, in short tons. `missing` says what is not on file.

    `projection` has the rolling total for each of the next twelve months, where one was asked for.
    A closed month is as it closed. Where later records or a lower limit say otherwise, `restated` has their version.
    `month_ton` is the fugitive emissions booked in `month` alone.
    """

    pollutant: str
    month: date
    fugitive_ton: float
    other_ton: float
    limit_ton: float | None
    missing: Sequence[str]
    projection: Sequence[tuple[date, float]] = ()
    restated: "Comparison | None" = None
    month_ton: float | None = None

    @property
    def label(self) -> str:
        return LIMITED[self.pollutant]

    @property
    def total_ton(self) -> float:
        return self.fugitive_ton + self.other_ton

    @property
    def percent(self) -> float | None:
        return 100 * self.total_ton / self.limit_ton if self.limit_ton else None

    @property
    def verdict(self) -> str:
        if self.limit_ton is None:
            return "no_limit"
        return "exceeded" if self.total_ton > self.limit_ton else "incomplete" if self.missing else "within"

    @property
    def restated_ton(self) -> float | None:
        return self.restated.total_ton if self.restated else None

    @property
    def restated_verdict(self) -> str:
        return self.restated.verdict if self.restated else ""

    @property
    def warning(self) -> bool:
        return (self.percent or 0) >= WARNING_PERCENT

    @property
    def projected_ton(self) -> float | None:
        return self.projection[-1][1] if self.projection else None

    @property
    def projected_breach(self) -> date | None:
        """The first of the next twelve months in which the limit would be exceeded."""
        return next((month for month, ton in self.projection if self.limit_ton and ton > self.limit_ton), None)


def window_of(month: date) -> list[date]:
    return months_between(add_months(month, 1 - ledger.ROLLING_MONTHS), month)


def _spans(months: Sequence[date]) -> str:
    firsts = [month for month in months if add_months(month, -1) not in months]
    lasts = [month for month in months if add_months(month, 1) not in months]
    pairs = zip(firsts, lasts, strict=True)
    return ", ".join(f"{a:%Y-%m}" if a == b else f"{a:%Y-%m} to {b:%Y-%m}" for a, b in pairs)


class Sources:
    """One pollutant's `other-sources`. Every source ever named is owed for every month of operation.

    The exception is one with "fugitive" in its name and no month after the start: it stands for this program's own
    earlier totals.
    """

    def __init__(self, facility: Facility, rows: Sequence[OtherSource], pollutant: str) -> None:
        self.facility = facility
        self.names = {row.key: row.source for row in reversed(rows)}
        self.tons: dict[str, dict[date, float]] = {key: {} for key in sorted(self.names)}
        for row in rows:
            if (ton := getattr(row, f"{pollutant}_ton")) is not None:
                self.tons[row.key][row.month] = ton
        later = {row.key for row in rows if row.month >= facility.start}
        self.earlier = [key for key in self.tons if "fugitive" in key and key not in later]
        self.ongoing = [key for key in self.tons if key not in self.earlier]

    def total(self, months: Sequence[date]) -> float:
        return math.fsum(tons.get(month, 0.0) for tons in self.tons.values() for month in months)

    def missing(self, window: Sequence[date]) -> list[str]:
        facility = self.facility
        before = [] if facility.no_earlier_operation else [month for month in window if month < facility.start]
        operating = [month for month in window if month in before or month >= facility.start.replace(day=1)]
        gaps = [(self.names[key], [m for m in operating if m not in self.tons[key]]) for key in self.ongoing]
        gaps += [(self.names[key], [m for m in before if m not in self.tons[key]]) for key in self.earlier]
        gaps += [] if self.ongoing or facility.no_other_sources else [("other sources", operating)]
        gaps += [] if self.earlier else [(_EARLIER, before)]
        return [f"{name} ({_spans(months)})" for name, months in gaps if months]

    def expected(self, month: date, since: date) -> float:
        """A month to come: each source's figure if it is on file, else the mean of its last twelve up to `since`."""
        total = 0.0
        for tons in (self.tons[key] for key in self.ongoing):
            recent = [tons[known] for known in sorted(tons) if known <= since][-ledger.ROLLING_MONTHS :]
            total += tons.get(month, math.fsum(recent) / len(recent) if recent else 0.0)
        return total


def latest_month(facility: Facility) -> date:
    """The last month that has ended, or the first month of a facility that is younger than that."""
    return max(add_months(today(facility.zone), -1), ledger.first_month(facility))


def limit_of(facility: Facility, pollutant: str, month: date) -> float | None:
    """The limit in force on the month's last day."""
    return facility.number_on(f"{pollutant}_limit_tpy", add_months(month, 1) - timedelta(days=1))


def has_any(facility: Facility) -> bool:
    """Whether any month has or had a limit."""
    settings = (value for pollutant in LIMITED for _, value in facility.setting_history(f"{pollutant}_limit_tpy"))
    return any(settings) or ClosedVerdict.objects.filter(closed_month__facility=facility, limit_ton__gt=0).exists()


def _booked_later_ton(adjustments: Sequence[tuple[date, date, float]], month: date) -> float:
    """What has since been booked for the twelve months that end with this one."""
    first = add_months(month, 1 - ledger.ROLLING_MONTHS)
    return math.fsum(kg for booked_in, origin, kg in adjustments if first <= origin <= month < booked_in) / KG_PER_TON


def _as_closed(now: Comparison, frozen: ClosedVerdict | None, later_ton: float) -> Comparison:
    closed = now
    if frozen:
        figures = {name: getattr(frozen, name) for name in ("fugitive_ton", "other_ton", "limit_ton", "missing")}
        closed = replace(now, **figures)
    # Raising a limit afterwards excuses nothing, and one that was entered too high is no shelter.
    limit = min(filter(None, (closed.limit_ton, now.limit_ton)), default=None)
    restated = replace(now, fugitive_ton=now.fugitive_ton + later_ton, limit_ton=limit, projection=())
    same = restated.verdict == closed.verdict and math.isclose(restated.total_ton, closed.total_ton, rel_tol=1e-9)
    return closed if same else replace(closed, restated=restated)


def history(facility: Facility, through: date, *, project: bool = False) -> list[Comparison]:
    """Both pollutants for each month from the start. With `project`, the last month carries its projection."""
    coming = months_between(add_months(through, 1), add_months(through, ledger.ROLLING_MONTHS)) if project else []
    with ledger.consistent():
        facility = Facility.objects.get(pk=facility.pk)
        last = max([through, *coming])
        figures, adjustments = monthly_and_adjustments(facility, last)
        figures = figures.set_index("month")
        # With no such month, the ledger says why.
        months = [month for month in figures.index if month <= through] or ledger.monthly(facility, through)["month"]
        rows = list(OtherSource.objects.filter(facility=facility, voided_at=None).order_by("pk"))
        verdicts = ClosedVerdict.objects.filter(closed_month__facility=facility)
        frozen = {(one.pollutant, one.month): one for one in verdicts.annotate(month=F("closed_month__month"))}
        first_open = ledger.first_open_month(facility)
        if last < first_open:
            adjustments = adjustment_totals(facility)
    windows = {month: window_of(month) for month in [*months, *coming]}
    found = []
    for pollutant in LIMITED:
        late = list(zip(*(adjustments[name].tolist() for name in ("month", "origin", f"{pollutant}_kg")), strict=True))
        sources = Sources(facility, rows, pollutant)
        fugitive = (figures[f"{pollutant}_rolling_kg"] / KG_PER_TON).to_dict()
        booked = (figures[f"{pollutant}_kg"] / KG_PER_TON).to_dict()
        ahead = {
            m: sources.expected(m, through) if m > through else sources.total([m])
            for m in [*window_of(through), *coming]
        }
        projection = [(m, fugitive[m] + math.fsum(ahead[inside] for inside in windows[m])) for m in coming]
        for month in months:
            window = windows[month]
            parts = (
                fugitive[month],
                sources.total(window),
                limit_of(facility, pollutant, month),
                sources.missing(window),
            )
            comparison = Comparison(
                pollutant, month, *parts, projection if month == through else (), None, booked[month]
            )
            if month < first_open:
                later_ton = _booked_later_ton(late, month)
                comparison = _as_closed(comparison, frozen.get((pollutant, month)), later_ton)
            found.append(comparison)
    return sorted(found, key=lambda comparison: comparison.month)


def compare(facility: Facility, month: date | None = None) -> list[Comparison]:
    """VOC and CO2e with their projections, for a month or else for `latest_month`."""
    return history(facility, month or latest_month(facility), project=True)[-len(LIMITED) :]
