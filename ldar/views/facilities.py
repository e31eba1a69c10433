"""One overview of every facility that a user may see. It reads what is stored, and calculates no emissions."""

from contextlib import nullcontext
from datetime import timedelta
from functools import partial
from typing import Any, cast
from zoneinfo import ZoneInfo

from django.contrib.auth.decorators import login_required
from django.db.models import F, FloatField, Func, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from audit.models import Finding
from audit.schedule.counts import missed_since, monitoring_counts
from audit.sites.duties import count_missed, site_duties
from common.actors import Actor
from common.calendar import today
from common.errors import Refused
from common.jobs.deferring import defer_if_slow, not_waiting, unless_deferred
from common.listings.declaring import Listing, Query
from common.listings.page import export, listing_context
from common.listings.selecting import Selected
from common.models import Workspace
from common.models.gate import M
from common.recalculating import is_stale, make_current, recalculation_s
from common.tables import Field
from common.units import KG_PER_TON
from common.web.pages import SignedInRequest, is_for_reading
from components.models import Facility
from components.rules.loading import keep_rulebooks
from emissions.ledger import ROLLING_MONTHS
from emissions.models import ClosedMonth
from ldar.views.attention import SOON_DAYS
from repairs.models import Clock, Leak
from repairs.status import as_of, clocks_as_of

_WORKED_OUT = ("overdue", "due_soon", "open_leaks", "delayed_leaks", "open_findings")


def _count(rows: QuerySet[M]) -> Subquery:
    return Subquery(rows.order_by().values(total=Func("pk", function="COUNT")), output_field=IntegerField())


def _closed_tons(amount: str) -> Subquery:
    """The sum over a facility's last twelve closed months, or NULL if it has closed none."""
    last = ClosedMonth.objects.filter(facility=OuterRef(OuterRef("pk"))).order_by("-month").values("pk")
    months = ClosedMonth.objects.filter(facility=OuterRef("pk"), pk__in=last[:ROLLING_MONTHS]).order_by()
    return Subquery(months.values(total=Func(F(amount) / KG_PER_TON, function="SUM")), output_field=FloatField())


def _rows(query: Query) -> QuerySet[Facility]:
    now, own = timezone.now(), {"facility": OuterRef("pk")}
    # Both begin from an index of what is not over, so years of repaired leaks cost nothing.
    unstopped = Clock.objects.filter(Q(stopped=None) | Q(stopped__gt=now)).values("pk")
    clocks = clocks_as_of(Clock.objects.filter(pk__in=unstopped, leak__facility=OuterRef("pk")), now)
    leaks = as_of(Leak.objects.filter(Q(**own, closed=None) | Q(**own, closed__gt=now)), now)
    return Facility.objects.visible_to(query.actor).annotate(
        overdue=_count(clocks.filter(status="late")),
        due_soon=_count(clocks.filter(status="running", due__lte=now + timedelta(days=SOON_DAYS))),
        open_leaks=_count(leaks.filter(status="open")),
        delayed_leaks=_count(leaks.filter(status="delayed")),
        open_findings=_count(Finding.objects.filter(**own, status="open")),
        closed_through=Subquery(ClosedMonth.objects.filter(**own).order_by("-month").values("month")[:1]),
        voc_ton=_closed_tons("voc_kg"),
        co2e_ton=_closed_tons("co2e_kg"),
    )


def _add_monitoring(query: Query, rows: list[dict[str, Any]]) -> None:
    shown = list(Facility.objects.filter(code__in=[row["code"] for row in rows]))
    keep_rulebooks(shown)
    current = [facility for facility in shown if not is_stale(facility)]
    found = monitoring_counts(current, SOON_DAYS, leave_deferred=True)
    missed = {
        facility.code: found[facility.pk].missed
        + count_missed(site_duties(facility), missed_since(today(facility.zone)))
        for facility in current
        if facility.pk in found
    }
    stale = {facility.code for facility in shown if facility not in current}
    for row in rows:
        row["monitoring_missed"] = missed.get(row["code"])
        if row["code"] in stale:
            row.update(dict.fromkeys(_WORKED_OUT))


def _make_current(actor: Actor) -> None:
    """Many small facilities can take as long as a large one, so it is their time together that counts."""
    visible = list(Facility.objects.visible_to(actor))
    keep_rulebooks(visible)
    stale = [facility for facility in visible if is_stale(facility)]
    together_s = sum(map(recalculation_s, stale))

    def make(facility: Facility) -> None:
        defer_if_slow(facility, together_s)
        make_current(facility)

    for facility in stale:
        unless_deferred(partial(make, facility))


_OUTSTANDING = ("clocks", "?outstanding==yes")
FACILITIES = Listing(
    name="facilities",
    title="Facilities",
    section="",
    rows=_rows,
    compute=_add_monitoring,
    fields=(
        Field("code", search=True, link=("overview",)),
        Field("name", search=True),
        Field("overdue", "Repair deadlines overdue", "integer", link=(*_OUTSTANDING, "?status==late"), alarm=True),
        Field("due_soon", f"Due in {SOON_DAYS} days", "integer", link=(*_OUTSTANDING, "?status==running")),
        Field(
            "monitoring_missed",
            "Inspections missed in the past year",
            "integer",
            link=("calendar",),
            alarm=True,
            computed=True,
        ),
        Field("open_leaks", kind="integer", link=("leaks", "?status==open")),
        Field("delayed_leaks", kind="integer", link=("leaks", "?status==delayed")),
        Field("open_findings", kind="integer", link=("findings",)),
        Field("closed_through", kind="month", link=("months",)),
        Field("voc_ton", "Fugitive VOC (tons)", "number", link=("limits",)),
        Field("voc_limit_tpy", "Project VOC limit (tons)", "number"),
        Field("co2e_ton", "Fugitive CO₂e (tons)", "number", link=("limits",)),
    ),
    order=("-overdue", "-due_soon", "code"),
    help="The most urgent come first. Tons are for the last twelve closed months, without other sources.",
)


@login_required
def facilities(request: SignedInRequest) -> HttpResponseBase:
    with not_waiting() if is_for_reading(request) else nullcontext():
        return _list_page(request)


def _list_page(request: SignedInRequest) -> HttpResponseBase:
    # This one list spans the workspaces, and has no field that needs one's time zone.
    query = Query(Actor.of(request.user), cast(Workspace, None), request.GET)
    try:
        _make_current(query.actor)
        selected = Selected(FACILITIES, query)
        if query.get("export"):
            return export(FACILITIES, query, selected, "facilities", ZoneInfo("UTC"))
    except Refused as refusal:
        return render(request, "common/refused.html", {"refusal": refusal}, status=400)
    others = Workspace.objects.visible_to(query.actor).exclude(kind="facility")
    return render(request, "ldar/facilities.html", listing_context(FACILITIES, query, selected) | {"others": others})


@login_required
def home(request: SignedInRequest) -> HttpResponseBase:
    workspaces = Workspace.objects.visible_to(Actor.of(request.user))[:2]
    return redirect(workspaces[0]) if len(workspaces) == 1 else facilities(request)
