"""A finding's page, and clearing findings from a page or through the API."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from audit.findings import clear_findings
from audit.forms import ClearingForm
from audit.models import Finding
from common.errors import Refused
from common.roles import Action
from common.web.access import get_visible
from common.web.pages import workspace_page
from components.checks.declaring import CHECKS
from components.typed import FacilityRequest
from intake.views.feedback import next_page


def _cause_url(finding: Finding, code: str) -> str:
    name, *arguments = finding.page.split() or [""]
    return reverse(name, args=[code, *arguments]) if name else ""


def _cleared(request: FacilityRequest, form: ClearingForm, ids: list[int]) -> bool:
    if not form.is_valid():
        return False
    try:
        count = clear_findings(request.actor, request.workspace, ids, form.cleaned_data["reason"])
    except Refused as refusal:
        form.add_error(None, refusal.message)
        return False
    messages.success(request, f"Cleared {count:,} finding{'s' * (count != 1)}.")
    return True


@workspace_page(post=Action.APPROVE)
def finding_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    finding, code = get_visible(Finding, request.actor, request.workspace, pk=pk), request.workspace.code
    form = ClearingForm(request.POST if request.method == "POST" else None)
    if _cleared(request, form, [pk]):
        return redirect("findings", code)
    check = next((check for check in CHECKS if check.name == finding.check_name), None)
    context = {"finding": finding, "check": check, "cause_url": _cause_url(finding, code), "form": form}
    return render(request, "audit/finding.html", context, status=400 if form.errors else 200)


@workspace_page(get=None, post=Action.APPROVE)
def clear_picked(request: FacilityRequest) -> HttpResponseBase:
    """The list sends the rows that were ticked, and this page sends them again with the reason."""
    ids = [int(text) for text in request.POST.getlist("pick") if text.isdecimal() and len(text) < 19]
    if not ids:
        messages.error(request, "Tick the findings to clear first.")
        return redirect(next_page(request) or reverse("findings", args=[request.workspace.code]))
    form = ClearingForm(request.POST if "reason" in request.POST else None)
    if _cleared(request, form, ids):
        return redirect(next_page(request) or reverse("findings", args=[request.workspace.code]))
    chosen = Finding.objects.visible_to(request.actor, request.workspace).filter(pk__in=ids).order_by("-time")
    context = {
        "title": "Clear findings",
        "picked": [(finding.pk, f"{finding.subject}: {finding.detail}") for finding in chosen],
        "form": form,
        "submit": "Clear them",
    }
    return render(request, "audit/picked.html", context, status=400 if form.errors else 200)
