"""The pages behind the buttons of a leak and of a delay."""

from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone

from common.errors import Refused
from common.roles import Action
from common.web.access import get_visible
from common.web.pages import workspace_page
from components.typed import FacilityRequest
from intake.views.feedback import tell
from repairs.attempt_form import AttemptForm
from repairs.forms import STEPS, StepForm, TieForm
from repairs.models import Leak
from repairs.telling import what_closes, where_it_stands
from repairs.timeline import closing_methods
from repairs.untagged import tie_leak
from repairs.views.leak import BUTTONS


def leak_numbered(request: FacilityRequest, number: int) -> Leak:
    return get_visible(Leak, request.actor, request.workspace, number=number)


def posted(request: FacilityRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def step_page(request: FacilityRequest, leak: Leak | None, **context: object) -> HttpResponseBase:
    return render(request, "repairs/step.html", {"leak": leak} | context)


@workspace_page(get=Action.REPAIR, post=Action.REPAIR)
def take_step(request: FacilityRequest, number: int, step: str) -> HttpResponseBase:
    leak, declared = leak_numbered(request, number), STEPS[step]
    title, action = BUTTONS[step]
    request.actor.require(action, request.workspace)
    if step == "remonitor" and not leak.component_id:
        raise Refused("Tie this leak to its component first: only a leak can be reported without a tag.")
    initial, closes = {"time": f"{timezone.localtime():%Y-%m-%d %H:%M}"}, ""
    if step in ("attempt", "remonitor") and leak.component_id and (methods := closing_methods(leak, timezone.now())):
        initial["method"] = initial["retest_method"] = leak.method if leak.method in methods else methods[0]
        closes = what_closes(methods)
    form = (AttemptForm if step == "attempt" else StepForm)(declared, leak, posted(request), initial=initial)
    if outcome := form.save_if_confirmed(request, only_if_closed=True):
        tell(request, outcome, declared.done if step == "numbers" else f"{declared.done} {where_it_stands(leak)}")
        return redirect(leak)
    if step == "attempt":
        context = {"leak": leak, "form": form, "title": title, "help": declared.help, "closes": closes}
        return render(request, "repairs/attempt.html", context)
    return step_page(request, leak, form=form, title=title, help=f"{declared.help} {closes}".strip())


@workspace_page(get=Action.MONITOR, post=Action.MONITOR)
def tie(request: FacilityRequest, number: int) -> HttpResponseBase:
    leak = leak_numbered(request, number)
    form = TieForm(leak, posted(request))
    if form.is_valid():
        try:
            tied = tie_leak(request.actor, request.workspace, leak, **form.cleaned_data)
        except Refused as refusal:
            form.add_error("tag", refusal.message)
        else:
            joined = "" if tied == leak else f", which was leaking already. It is now part of leak {tied.number}"
            messages.success(request, f"Leak {number} is tied to {tied.component}{joined}.")
            return redirect(tied)
    help = "The leak keeps its number and its work. Its deadlines are worked out again for the component's stream."
    return step_page(request, leak, form=form, title="Tie to a component", help=help)
