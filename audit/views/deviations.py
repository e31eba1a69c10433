"""A deviation's page, and explaining deviations from a page or through the API."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from audit.deviations import Deviation, review_deviations
from audit.deviations.causes import offered_cause
from audit.deviations.listing import find_deviations
from audit.forms import ReviewForm
from common.errors import Refused
from common.roles import Action
from common.web.pages import workspace_page
from components.typed import FacilityRequest
from intake.views.feedback import next_page


def _form(request: FacilityRequest, **initial: str) -> ReviewForm:
    return ReviewForm(request.POST if "cause" in request.POST else None, initial={"confirm": True} | initial)


def _reviewed(request: FacilityRequest, form: ReviewForm, keys: Sequence[str]) -> bool:
    if not form.is_valid():
        return False
    try:
        count = review_deviations(request.actor, request.workspace, keys, **form.cleaned_data)
    except Refused as refusal:
        form.add_error(None, refusal.message)
        return False
    done = "Confirmed" if form.cleaned_data["confirm"] else "Saved the draft of"
    messages.success(request, f"{done} {count:,} deviation{'s' * (count != 1)}.")
    return True


def _records_url(deviation: Deviation, code: str) -> str:
    """Where to see what it was drafted from."""
    if deviation.kind == "monitoring":
        period = {"period_start": deviation.start.isoformat(), "period_end": deviation.date.isoformat()}
        named = {"by": "component", "status": "missed", "area": deviation.subject, "obligation": deviation.requirement}
        return reverse("due", args=[code], query=named | period)
    if deviation.kind == "finding":
        named = {"check": deviation.requirement, "subject": deviation.subject, "status": "all"}
        return reverse("findings", args=[code], query=named | {"time_from": deviation.date.isoformat()})
    if deviation.kind == "limit":
        return reverse("rolling-totals", args=[code], query={"through": f"{deviation.date:%Y-%m}"})
    if deviation.requirement == "allowable_percent":
        return reverse("percent-leaking", args=[code], query={"process_unit": deviation.subject})
    if deviation.kind in ("repair", "standard"):
        return reverse("leak", args=[code, deviation.key.split(".")[1]])
    if deviation.kind == "entered":
        return reverse("record", args=[code, "deviations", deviation.key.split("~")[0].split(".")[1]])
    return reverse("filings", args=[code], query={"subject": deviation.subject}) if deviation.kind else ""


@workspace_page(post=Action.APPROVE)
def deviation_page(request: FacilityRequest, key: str) -> HttpResponseBase:
    facility = request.workspace
    deviation = next(iter(find_deviations(facility, [key])), None)
    if deviation is None:
        raise Http404("There is no such deviation.")
    cause = deviation.cause or offered_cause(facility, [deviation])
    form = _form(request, cause=cause, corrective_action=deviation.corrective_action)
    if _reviewed(request, form, [key]):
        return redirect("deviations", facility.code)
    context = {"deviation": deviation, "records_url": _records_url(deviation, facility.code), "form": form}
    return render(request, "audit/deviation.html", context, status=400 if form.errors else 200)


@workspace_page(get=None, post=Action.APPROVE)
def review_picked(request: FacilityRequest) -> HttpResponseBase:
    """The list sends the rows that were ticked, and this page sends them again with the explanation."""
    keys, form = request.POST.getlist("pick"), _form(request)
    if not keys:
        messages.error(request, "Tick the deviations to explain first.")
    if not keys or _reviewed(request, form, keys):
        return redirect(next_page(request) or reverse("deviations", args=[request.workspace.code]))
    deviations = find_deviations(request.workspace, keys)
    form.initial["cause"] = offered_cause(request.workspace, deviations)
    picked = [(deviation.key, deviation.description) for deviation in deviations]
    context = {"title": "Explain deviations", "picked": picked, "form": form, "submit": "Save"}
    return render(request, "audit/picked.html", context, status=400 if form.errors else 200)
