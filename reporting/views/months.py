from datetime import date

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from common.calendar import add_months, months_between, parse_month, today
from common.errors import Forbidden, Refused
from common.jobs.running import run_at_once
from common.roles import Action
from common.tables import Field, Row
from common.units import KG_PER
from common.web.pages import workspace_page
from components.typed import FacilityRequest
from emissions import ledger
from emissions.listings.figures import POLLUTANTS
from intake.views.feedback import next_page
from reporting.forms import StepForm
from reporting.review import Concern, concerns
from reporting.signing import MonthStatus, month_statuses, require_ended, sign, summed

_DONE = {"review": "reviewed", "validation": "validated", "close": "closed"}
_CLOSING_FIELDS = (
    Field("month", kind="month", link=("month", "month")),
    Field("stage", kind="status"),
    Field("voc_lb", kind="number"),
    Field("co2e_lb", kind="number"),
    Field("open_points", "Outstanding items"),
)


def _show(request: FacilityRequest, month: date, step: str = "", refusal: str = "") -> HttpResponseBase:
    facility = request.workspace
    *earlier, status = month_statuses(facility, month)
    # What was typed is kept, but the amounts are those that this page shows.
    typed = request.POST.dict() | status.amounts
    forms = {name: StepForm(name, status.amounts, typed if name == step else None) for name in _DONE}
    if refusal:
        forms[step].add_error(None, refusal)
    context = {
        "month": month,
        "status": status,
        "amounts": [(label, status.amounts[f"{name}_kg"]) for name, label in POLLUTANTS.items()],
        "concerns": concerns(facility, [month])[month],
        "earlier_open": [other for other in earlier if not other.closed],
        "forms": forms,
    }
    return render(request, "reporting/month.html", context, status=400 if step else 200)


@workspace_page()
def month_page(request: FacilityRequest, month: date) -> HttpResponseBase:
    return _show(request, month)


def _take(request: FacilityRequest, month: date, step: str) -> HttpResponseBase:
    facility, form = request.workspace, StepForm(step, {}, request.POST)
    if not form.is_valid():
        return _show(request, month, step)
    note, company = form.cleaned_data["note"], form.cleaned_data.get("company", "")
    try:
        if step == "close":
            run_at_once(request.actor, facility, "close", through=month, reason=note, seen=form.seen)
        else:
            sign(request.actor, facility, month, step, note=note, company=company, seen=form.seen)
    except Forbidden:
        raise
    except Refused as refusal:
        return _show(request, month, step, refusal.message)
    messages.success(request, f"{month:%B %Y} is {_DONE[step]}.")
    return redirect("month", facility.code, month)


@workspace_page(get=None, post=Action.APPROVE)
def review(request: FacilityRequest, month: date) -> HttpResponseBase:
    return _take(request, month, "review")


@workspace_page(get=None, post=Action.VALIDATE)
def validate(request: FacilityRequest, month: date) -> HttpResponseBase:
    return _take(request, month, "validation")


@workspace_page(get=None, post=Action.APPROVE)
def close(request: FacilityRequest, month: date) -> HttpResponseBase:
    return _take(request, month, "close")


def _closing_row(status: MonthStatus, found: list[Concern]) -> Row:
    points = "; ".join(f"{concern.title}: {concern.count:,}" for concern in found if concern.count)
    amounts = {f"{name}_lb": status.amounts[f"{name}_kg"] / KG_PER["lb"] for name in ("voc", "co2e")}
    return {"month": status.month, "stage": status.stage, "open_points": points or "Nothing", **amounts}


@workspace_page(get=Action.APPROVE, post=Action.APPROVE)
def close_several(request: FacilityRequest) -> HttpResponseBase:
    """Every open month up to one, by default the last that has ended, with one reason and one button."""
    facility, asked = request.workspace, request.GET.get("through")
    last_ended = add_months(today(facility.zone), -1)
    shown = parse_month(asked) if asked else last_ended
    through = parse_month(request.POST["picked"]) if request.POST.get("picked") else shown
    require_ended(facility, through)
    if "show" in request.POST:
        query = request.GET.dict() | {"through": f"{through:%Y-%m}"}
        return redirect(reverse("close-months", args=[facility.code], query=query))
    refusal, typed = "", StepForm("close", {}, request.POST)
    if through != shown:
        refusal = f"Nothing was closed. You picked {through:%B %Y}: check its figures above, and then close again."
    elif request.method == "POST" and typed.is_valid():
        reason = typed.cleaned_data["note"]
        try:
            run_at_once(request.actor, facility, "close", through=through, reason=reason, seen_in_all=typed.seen)
        except Refused as refused:
            refusal = refused.message
        else:
            messages.success(request, f"The months through {through:%B %Y} are closed.")
            return redirect(next_page(request) or reverse("months", args=[facility.code]))
    choices = months_between(ledger.first_open_month(facility), last_ended)
    months = [month for month in choices if month <= through]
    waiting = month_statuses(facility, through)[-len(months) :] if months else []
    found, amounts = concerns(facility, months) if months else {}, summed(waiting)
    form = StepForm("close", amounts, {**request.POST.dict(), **amounts} if request.method == "POST" else None)
    form.fields["note"].required = not all(status.validation for status in waiting)
    if refusal and form.is_bound:
        form.add_error(None, refusal)
    context = {
        "through": through,
        "choices": choices[::-1],
        "fields": _CLOSING_FIELDS,
        "rows": [_closing_row(status, found[status.month]) for status in waiting],
        "form": form,
        "back": next_page(request),
    }
    return render(request, "reporting/close_months.html", context, status=400 if form.is_bound else 200)
