"""A workspace's first page. For a facility, that is what needs attention today."""

from datetime import timedelta

from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from audit.field.outlook import crew_shortfall
from audit.models import Recalculation
from common.calendar import today
from common.errors import Refused
from common.jobs.deferring import unless_deferred
from common.listings.declaring import Query
from common.listings.excerpts import excerpt
from common.web.pages import PageRequest, workspace_page
from components.models import Component, Facility
from components.sites import has_site_rules
from ldar.views.attention import soon, tallies
from ldar.views.checklist import checklist, checklist_context, has_field_work
from ldar.views.filings import duties_in_sight, next_filings
from ldar.views.fugitives import fugitives

_UPGRADE_SHOWN = timedelta(days=14)


@workspace_page(kinds=())
def overview(request: PageRequest) -> HttpResponseBase:
    workspace = request.workspace
    if not isinstance(workspace, Facility):
        return redirect(f"{workspace.kind}-overview", workspace.code)
    query = Query(request.actor, workspace, {})
    context: dict[str, object] = {"today": today(workspace.zone), "steps": []}
    if steps := checklist(query):
        if has_field_work(query):
            context["steps_left"] = [step for step in steps if not step.done]
        else:
            context |= checklist_context(query, steps)
    recent = query.visible(Recalculation).filter(time__gte=timezone.now() - _UPGRADE_SHOWN)
    context["upgrade"] = recent.defer("changes").order_by("pk").last()
    # A site's leaks are put on components that no inventory lists, whose emissions are not quantified.
    has_inventory = query.visible(Component).exclude(versions__exemption="unlisted").exists()
    if has_inventory or has_site_rules(workspace):
        columns = ("leak", "tag", "status", "clock", "due")
        duties = duties_in_sight(workspace)
        context |= {
            "tallies": tallies(query, duties),
            "filings": next_filings(workspace, duties),
            "deadlines": excerpt(query, "clocks", columns, most=6, outstanding="yes", due_to=soon(query).isoformat()),
        }
    if has_inventory:
        context["shortfall"] = crew_shortfall(workspace)
        try:
            context["fugitives"] = unless_deferred(lambda: fugitives(workspace))
        except Refused as refusal:
            context["no_figures"] = refusal.message
    return render(request, "ldar/overview.html", context)
