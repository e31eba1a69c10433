"""The pages of a circuit and of a delay."""

from collections.abc import Callable
from dataclasses import replace
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from common.calendar import today
from common.errors import Refused
from common.listings.declaring import Query
from common.listings.excerpts import Excerpt, excerpt
from common.roles import Action
from common.web.access import get_visible
from common.web.pages import workspace_page
from components.models import Circuit
from components.places import ever_in, place_of
from components.typed import FacilityRequest
from emissions.delay.approval import (
    Proposal,
    analyse_again,
    approve_delay,
    draft_analysis,
    needs_analysis,
    propose_delay,
)
from emissions.delay.display import RATE_FIELDS, shown, waiting_chart
from emissions.delay.forms import ApprovalForm, ProposalForm
from emissions.delay.outlook import circuit_outlooks
from emissions.delay.rates import BASIS_NAMES, leak_rates
from repairs.models import Clock, Correspondence, Delay, Leak, LeakDelay
from repairs.shutdowns import Schedule
from repairs.status import clocks_as_of, delays_as_of
from repairs.views.steps import leak_numbered, posted, step_page

_MOST_ROWS = 20


def _excerpt(request: FacilityRequest, name: str, circuit: Circuit) -> Excerpt:
    """The circuit's latest rows of a listing."""
    part = excerpt(Query(request.actor, request.workspace, {}), name, most=_MOST_ROWS, circuit=circuit.name)
    return replace(part, fields=[field for field in part.fields if field.name not in ("circuit", "area")])


def _entry(request: FacilityRequest, kind: str, /, **values: object) -> str:
    filled = {name: value for name, value in values.items() if value} | {"next": request.path}
    return f"{reverse('enter', args=[request.workspace.code, kind])}?{urlencode(filled)}"


@workspace_page()
def circuit_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    facility = request.workspace
    circuit = get_visible(Circuit, request.actor, facility, pk=pk)
    outlooks = [
        {
            "outlook": each,
            "pollutant": BASIS_NAMES[each.basis],
            "chart": waiting_chart(each.basis, each.since, each.daily_lb, each.next_shutdown, each.e_shutdown_lb),
            "move_url": _entry(
                request, "shutdowns", circuit=circuit, start=each.latest_shutdown, moved_from=each.next_shutdown
            ),
        }
        for each in circuit_outlooks(facility, circuit_id=pk)
    ]
    # Only a delayed leak has this deadline, and saying so spares the database a look at every leak's.
    delayed = Leak.objects.filter(ever_in("circuit", [pk], "component__"), pk__in=LeakDelay.objects.values("leak"))
    notices = Clock.objects.filter(leak__in=delayed, name="notice").select_related("leak")
    context = {
        "circuit": circuit,
        "outlooks": outlooks,
        "rate_fields": RATE_FIELDS,
        "next_shutdown": Schedule(facility, circuit_ids=[pk]).next_from(pk, today(facility.zone)),
        "notice": clocks_as_of(notices, timezone.now()).filter(outstanding=True).order_by("due").first(),
        "schedule_url": _entry(request, "shutdowns", circuit=circuit),
        "letter_url": _entry(request, "correspondence", circuit=circuit),
        "notice_url": _entry(request, "correspondence", circuit=circuit, kind="notice"),
        "excerpts": [
            _excerpt(request, n, circuit) for n in ("delays", "analyses", "shutdowns", "correspondence", "leaks")
        ],
    }
    return render(request, "emissions/delay/circuit.html", context)


@workspace_page()
def delay_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    facility, now = request.workspace, timezone.now()
    get_visible(Delay, request.actor, facility, pk=pk)
    delay = delays_as_of(Delay.objects.filter(pk=pk), facility, now).get()
    component, analyses = delay.component, list(delay.analyses.order_by("-pk"))
    leak = delay.leak()
    circuit = place_of(component, delay.start).circuit
    about = {"circuit": circuit} if circuit else {"tag": component.tag}
    letters = Correspondence.objects.filter(Q(component=component) | Q(circuit=circuit or 0), voided_at=None)
    notices = clocks_as_of(Clock.objects.filter(leak=leak, name="notice") if leak else Clock.objects.none(), now)
    needs_analysis = facility.rules.delays.needs_analysis and delay.reason == "shutdown"
    context = {
        "delay": delay,
        "circuit": circuit,
        "span": getattr(delay, "span", None),
        "leak": leak,
        "analyses": [shown(analysis) for analysis in analyses],
        "needs_analysis": needs_analysis,
        "may_analyse": needs_analysis and leak and not delay.voided_at,
        "awaits_approval": not delay.voided_at
        and (not analyses[0].approved_by if analyses else delay.status == "waiting" and not needs_analysis),
        "notice": notices.filter(Q(outstanding=True)).order_by("due").first(),
        "notice_url": _entry(request, "correspondence", kind="notice", **about),
        "letters": letters.filter(time__gte=leak.found if leak else delay.start).order_by("time"),
    }
    return render(request, "emissions/delay/delay.html", context)


def _analysis_form(
    request: FacilityRequest, leak: Leak | None, delay: Delay | None, store: Callable[[Proposal], Delay]
) -> HttpResponseBase:
    facility, day = request.workspace, today(request.workspace.zone)
    if leak is None or leak.component is None:
        raise Refused("A delay needs a leak that is tied to its component.")
    component, analysed = leak.component, facility.rules.delays.needs_analysis
    # The day of the finding comes second, for a leak that is closed or depressurized today.
    days = (day, leak.found.astimezone(facility.zone).date()) if analysed else ()
    bases = (rate.basis for each in days for rate in leak_rates(facility, [component.pk], each))
    form = ProposalForm(
        facility,
        posted(request),
        basis=next((basis for basis in bases if basis != "none"), "none"),
        is_new=delay is None,
        may_approve=request.actor.may(Action.APPROVE, facility),
        initial={"day": day},
    )
    preview = None
    if form.is_valid():
        proposal = form.proposal()
        try:
            if "preview" not in request.POST:
                return redirect(store(proposal))
            if not needs_analysis(facility, proposal.reason):
                raise Refused("A delay for this reason needs no analysis.")
            preview = shown(draft_analysis(component, proposal, delay))
        except Refused as refusal:
            form.add_error(None, " ".join(problem.message for problem in refusal.problems) or refusal.message)
    title = "Analyse the delay" if delay else "Delay the repair"
    return step_page(request, leak, form=form, title=title, previews=analysed, preview=preview)


@workspace_page(get=Action.PROPOSE, post=Action.PROPOSE)
def propose(request: FacilityRequest, number: int) -> HttpResponseBase:
    leak = leak_numbered(request, number)
    return _analysis_form(
        request, leak, None, lambda asked: propose_delay(request.actor, request.workspace, leak, asked)
    )


@workspace_page(get=Action.PROPOSE, post=Action.PROPOSE)
def analyse(request: FacilityRequest, pk: int) -> HttpResponseBase:
    delay = get_visible(Delay, request.actor, request.workspace, pk=pk)
    return _analysis_form(
        request, delay.leak(), delay, lambda asked: analyse_again(request.actor, request.workspace, delay, asked).delay
    )


@workspace_page(get=Action.APPROVE, post=Action.APPROVE)
def approve(request: FacilityRequest, pk: int) -> HttpResponseBase:
    delay = get_visible(Delay, request.actor, request.workspace, pk=pk)
    form = ApprovalForm(posted(request))
    if form.is_valid():
        try:
            approve_delay(request.actor, request.workspace, delay, form.cleaned_data["approved_by"])
        except Refused as refusal:
            form.add_error(None, refusal.message)
        else:
            messages.success(request, "The delay is approved.")
            return redirect(delay)
    return step_page(request, delay.leak(), form=form, title="Approve the delay", back=delay.get_absolute_url())
