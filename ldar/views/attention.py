"""The numbers on the home page. Each links to a list of that length, and a test holds the two together."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

from django.db.models import Q
from django.utils import timezone

from audit.models import Finding
from audit.schedule.counts import missed_since, monitoring_counts
from audit.schedule.filings import FacilityDuty
from audit.sites.duties import count_missed, site_duties
from common.calendar import day_end, today
from common.db.caching import count_until_next_write
from common.jobs.deferring import unless_deferred
from common.listings.excerpts import excerpt, listing_url
from components.models import InventoryChange
from components.typed import FacilityQuery
from repairs.models import Clock, Delay, Leak
from repairs.status import as_of, clocks_as_of, delays_as_of

SOON_DAYS = 7


@dataclass(frozen=True)
class Tally:
    label: str
    count: int
    url: str
    tone: str


def soon(query: FacilityQuery) -> date:
    return today(query.workspace.zone) + timedelta(days=SOON_DAYS)


def _tally(query: FacilityQuery, label: str, count: int, tone: str, listing: str, **filters: object) -> Tally:
    return Tally(label, count, listing_url(query.workspace.code, listing, **filters), tone if count else "")


def _schedule(query: FacilityQuery, duties: list[FacilityDuty]) -> list[Tally]:
    """A row of the list of what is due stands for many components, so these add the rows up."""
    facility, ending = query.workspace, {"status": "due", "period_end_to": soon(query)}
    missed = {"status": "missed", "period_end_from": missed_since(today(facility.zone))}
    own = sum(duty.met is None and duty.start <= today(facility.zone) and duty.due <= soon(query) for duty in duties)

    tally = partial(_tally, query)
    of_sites = []
    if surveys := site_duties(facility):
        past = count_missed(surveys, missed_since(today(facility.zone)))
        near = sum(survey.status == "due" and survey.due <= soon(query) for survey in surveys)
        of_sites = [
            tally("Site surveys missed in the past year", past, "red", "due", owed_by="sites", **missed),
            tally(f"Site surveys due in {SOON_DAYS} days", near, "yellow", "due", owed_by="sites", **ending),
        ]
    of_components = []
    if monitoring := unless_deferred(lambda: monitoring_counts([facility], SOON_DAYS)[facility.pk]):
        listing = partial(tally, listing="due", owed_by="components")
        of_components = [
            listing("Inspections missed in the past year", monitoring.missed, "red", **missed),
            listing(f"Inspections due in {SOON_DAYS} days", monitoring.due_soon, "yellow", **ending),
        ]
    return [
        *of_sites,
        *of_components,
        tally(
            f"Reports and tests overdue or due in {SOON_DAYS} days",
            own,
            "yellow",
            "filings",
            outstanding="yes",
            due_to=soon(query),
        ),
    ]


def _circuits(query: FacilityQuery) -> Tally:
    """Pricing every delayed leak is the page's slowest part, and only a write or a new day can change the result."""
    facility = query.workspace
    count = count_until_next_write(
        facility,
        f"circuits-at-risk/{today(facility.zone)}",
        lambda: excerpt(query, "circuits", most=0, at_risk="yes").count,
    )
    return _tally(query, "Delays near or over shutdown emissions", count, "red", "circuits", at_risk="yes")


def _repairs(query: FacilityQuery) -> list[Tally]:
    facility, now = query.workspace, timezone.now()
    # Both begin from an index of what is not over, so years of repaired leaks cost nothing.
    unstopped = Clock.objects.filter(Q(stopped=None) | Q(stopped__gt=now))
    clocks = clocks_as_of(query.visible(Clock).filter(pk__in=unstopped), now)
    unclosed = Leak.objects.filter(Q(facility=facility, closed=None) | Q(facility=facility, closed__gt=now))
    leaks = as_of(query.visible(Leak).filter(pk__in=unclosed), now)
    by_status = Counter(leaks.values_list("status", flat=True))
    overdue = clocks.filter(status="late").count()
    near = clocks.filter(status="running", due__lte=day_end(soon(query), facility.zone)).count()
    running = {"status": "running", "outstanding": "yes", "due_to": soon(query)}
    found = [
        _tally(query, "Repair deadlines overdue", overdue, "red", "clocks", status="late", outstanding="yes"),
        _tally(query, f"Repair deadlines in {SOON_DAYS} days", near, "yellow", "clocks", **running),
        _tally(query, "Open leaks, not on delay", by_status["open"], "yellow", "leaks", status="open"),
        _tally(query, "Leaks on delay of repair", by_status["delayed"], "yellow", "leaks", status="delayed"),
    ]
    if facility.rulebook.delays_need_approval:
        waiting = delays_as_of(query.visible(Delay), facility, now).filter(status="waiting").count()
        found.append(_tally(query, "Delays to approve", waiting, "yellow", "delays", status="waiting"))
    if facility.rules.delays.needs_analysis:
        found.append(_circuits(query))
    return found


def tallies(query: FacilityQuery, duties: list[FacilityDuty]) -> list[Tally]:
    findings = query.visible(Finding).filter(status="open")
    skipped = findings.filter(check_name="skipped_stop").count()
    proposed = query.visible(InventoryChange).filter(status="proposed").count()
    return [
        *_repairs(query),
        *_schedule(query, duties),
        *(
            [_tally(query, "Skipped stops to look into", skipped, "yellow", "skipped-stops", task="open")]
            if skipped
            else []
        ),
        _tally(query, "Changes to approve", proposed, "yellow", "inventory-changes", status="proposed"),
        _tally(query, "Open findings", findings.count(), "yellow", "findings"),
    ]
