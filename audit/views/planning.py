"""Planning a week, an assignment's page, and drawing an auditor's sample."""

from datetime import timedelta

import pandas as pd
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from audit.field.assignments import STOP_STATUSES, assigned_stops
from audit.field.forms import PlanForm, SampleForm
from audit.field.pace import first_shortfall
from audit.field.planning import Week, cancel_assignment, plan_week
from audit.field.sampling import draw_sample
from audit.field.tva import tva_route
from audit.field.watching import progress_of
from audit.listings.planning import ASSIGNMENT_FIELDS, assignment_row, day_asked
from common.db.bulk import plain_rows
from common.errors import Refused
from common.listings.declaring import Query
from common.roles import Action
from common.tables import Field
from common.web.access import get_visible
from common.web.downloads import download
from common.web.pages import workspace_page
from components.typed import FacilityRequest
from components.walking import in_walking_order
from monitoring.models import Assignment

_DEADLINES_SHOWN = 8
_STOP_FIELDS = (
    Field("area"),
    Field("tag", link=("component", "component_id")),
    Field("purpose"),
    Field("due", "Deadline", "time"),
    Field("status", kind="status", choices=STOP_STATUSES),
    Field("read", kind="time"),
)


def _by_area(week: Week) -> list[dict[str, object]]:
    stops, count = week.stops, week.stops["count"]
    stops = stops.assign(urgent=count * (stops["deadline"] <= week.sunday), unassigned=count * ~stops["assigned"])
    areas = stops.groupby("area", as_index=False, sort=False).agg(
        deadline=("deadline", "min"), stops=("count", "sum"), urgent=("urgent", "sum"), unassigned=("unassigned", "sum")
    )
    return plain_rows(areas.sort_values("deadline", kind="stable"))


def _outlook(week: Week) -> dict[str, object]:
    shortfall = first_shortfall(week.deadlines, week.today) if week.crew else None
    shown = week.deadlines[: _DEADLINES_SHOWN - 1] + week.deadlines[_DEADLINES_SHOWN - 1 :][-1:]
    areas = _by_area(week)
    urgent = week.stops[week.stops["deadline"] <= week.sunday]
    return {
        "areas": areas,
        "deadlines": shown,
        "shortfall": shortfall,
        "urgent_unassigned": int(urgent.loc[~urgent["assigned"], "count"].sum()),
    }


@workspace_page(post=Action.MANAGE)
def plan_page(request: FacilityRequest) -> HttpResponseBase:
    facility = request.workspace
    week = Week.of(facility, day_asked(Query(request.actor, facility, request.GET.dict())))
    form = PlanForm(week, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            gained = plan_week(request.actor, facility, week.monday, form.capacities(), request.POST.getlist("area"))
        except Refused as refusal:
            form.add_error(None, refusal.message)
        else:
            shares = ", ".join(f"{stops:,} to {assignment.technician}" for assignment, stops in gained.items())
            if shares:
                messages.success(request, f"Stops assigned: {shares}.")
            else:
                messages.info(request, "Nothing was assigned. No stop is free in those areas, or nobody has room.")
            return redirect(request.get_full_path())
    context = {
        "week": week,
        "earlier": week.monday - timedelta(weeks=1),
        "later": week.monday + timedelta(weeks=1),
        "form": form,
        "fields": [field for field in ASSIGNMENT_FIELDS if field.name not in ("assignment", "week", "warning")],
        "assignments": [assignment_row(progress) for progress in week.progress],
    }
    return render(request, "audit/plan.html", context | ({} if week.is_over else _outlook(week)))


def _stop_rows(assignment: Assignment, stops: pd.DataFrame) -> list[dict[str, object]]:
    components = assignment.facility.components.filter(pk__in=assignment.stops.values("component"))
    return plain_rows(in_walking_order(components).merge(stops, on="component_id"))


@workspace_page()
def assignment_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    facility = request.workspace
    assignment = get_visible(Assignment, request.actor, facility, pk=pk)
    chosen = Assignment.objects.filter(pk=pk)
    [progress] = progress_of(facility, chosen)
    page = Paginator(_stop_rows(assignment, assigned_stops(facility, chosen)), 200).get_page(request.GET.get("page"))
    context = {"assignment": assignment, "progress": progress, "page": page, "fields": _STOP_FIELDS}
    return render(request, "audit/assignment.html", context)


@workspace_page(get=Action.MANAGE, post=Action.MANAGE)
def cancel_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    facility = request.workspace
    assignment = get_visible(Assignment, request.actor, facility, pk=pk)
    if request.method == "POST":
        cancel_assignment(request.actor, facility, assignment)
        messages.success(request, f"The assignment of {assignment.technician} is cancelled.")
        return redirect(reverse("plan", args=[facility.code], query={"week": assignment.week}))
    context = {
        "title": f"Cancel the {assignment} of {assignment.technician}",
        "help": "Its readings stay. The stops that are left can be given out again, so tell the technician.",
        "submit": "Cancel the assignment",
    }
    return render(request, "common/form_page.html", context)


@workspace_page(get=Action.MANAGE, post=Action.MANAGE)
def sample_page(request: FacilityRequest) -> HttpResponseBase:
    form = SampleForm(request.workspace, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            return redirect(draw_sample(request.actor, request.workspace, **form.cleaned_data))
        except Refused as refusal:
            form.add_error(None, refusal.message)
    context = {
        "form": form,
        "title": "Draw a sample for an auditor",
        "help": "It is drawn at random from the components that were read in the period and have no open leak.",
        "submit": "Draw it",
    }
    return render(request, "common/form_page.html", context)


@workspace_page(waits=True)
def tva_download(request: FacilityRequest) -> HttpResponseBase:
    query = Query(request.actor, request.workspace, request.GET.dict())
    return download(tva_route(query).encode("ascii"), "ROUTE.TXT")
