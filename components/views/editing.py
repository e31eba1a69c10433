"""The page that edits one component or many."""

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from common.errors import Refused
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.roles import Action
from common.web.pages import workspace_page
from components.forms.editing import BulkEditForm, EditForm
from components.typed import FacilityRequest
from intake.views.feedback import next_page, tell

_PREVIEWED = (
    "tag", "area", "circuit", "type", "service", "stream", "monitoring", "access", "exemption", "location", "status",
)  # fmt: skip


@workspace_page(get=Action.MANAGE, post=Action.MANAGE)
def edit_components(request: FacilityRequest) -> HttpResponseBase:
    """Edits those ticked (`pick`), or else all that the address's filters select from the list."""
    facility = request.workspace
    query = Query(request.actor, facility, request.GET)
    selected = Selected(LISTINGS["components"], query.having({"columns": _PREVIEWED}))
    picked = [pk for pk in request.POST.getlist("pick") or request.GET.getlist("pick") if pk.isdecimal()]
    if "choose" in request.POST and not picked:
        raise Refused("Tick the components to edit first.")
    assert isinstance(selected.source, QuerySet)
    if picked:
        selected.source = selected.source.filter(pk__in=[int(pk[:18]) for pk in picked])
    if not (count := selected.count()):
        raise Refused("No component matches, so there is nothing to edit.")
    form = (EditForm if count == 1 else BulkEditForm)(
        request.POST if "count" in request.POST else None,
        workspace=facility,
        components=selected.source.values("pk"),
        initial={"as_of": query.as_of},
    )
    filters = {name: values for name, values in request.GET.lists() if name not in ("pick", "next")}
    back = next_page(request) or reverse("components", args=[facility.code], query=filters)
    if form.is_valid():
        with transaction.atomic():
            facility.lock()
            if str(selected.count()) != request.POST["count"]:
                form.add_error(None, "The list changed while this form was open. Check the count, and save again.")
            elif outcome := form.save_if_confirmed(request):
                tell(request, outcome)
                return redirect(back)
    first = selected[:10]
    context = {
        "form": form,
        "title": f"Edit {first[0]['tag']}" if count == 1 else f"Edit {count:,} components",
        "count": count,
        "picked": picked,
        "fields": selected.fields,
        "first": first,
        "back": back,
        "tag": first[0]["tag"] if count == 1 else "",
    }
    return render(request, "components/edit.html", context)
