"""Adding a facility, and its settings. Both are a row of the `facilities` file."""

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render

from common.actors import Actor
from common.models import User
from common.roles import Action
from common.tables import Field
from common.web.pages import workspace_page
from components.forms.facilities import NewFacilityForm, SettingsForm, as_typed
from components.kinds.facilities import FACILITIES
from components.models.facilities import DATED_SETTINGS
from components.settings import settings_over_time
from components.typed import FacilityRequest
from intake.views.feedback import next_page, tell

_HISTORY_FIELDS = (
    Field("effective", "From", "day"),
    *(Field(name, kind="text" if name == "ogi_frequency" else "number") for name in DATED_SETTINGS),
)


@login_required
def add_facility(request: HttpRequest) -> HttpResponseBase:
    assert isinstance(request.user, User)
    actor = Actor.of(request.user)
    if not actor.is_site_admin:
        raise PermissionDenied("Only the site's admin adds a facility.")
    defaults = {column.name: as_typed(column.default) for column in FACILITIES.columns}
    form = NewFacilityForm(FACILITIES, request.POST or None, initial=defaults)
    if form.save(actor):
        return redirect("overview", form.cleaned_data["code"])
    help = "Begin on the first day for which you will bring in records. Whatever you leave blank can be set later."
    return render(request, "components/add_facility.html", {"form": form, "title": "Add a facility", "help": help})


@workspace_page(get=Action.MANAGE, post=Action.MANAGE)
def facility_settings(request: FacilityRequest) -> HttpResponseBase:
    facility = request.workspace
    form = SettingsForm(request.POST or None, facility)
    if outcome := form.save_if_confirmed(request):
        tell(request, outcome)
        return redirect(next_page(request) or request.path)
    help = "Leak definitions, repair limits and frequencies are changed under Compliance → More → Rules in force."
    context = {"form": form, "title": "Facility settings", "help": help}
    context |= {"history": settings_over_time(facility), "history_fields": _HISTORY_FIELDS}
    return render(request, "components/settings.html", context)
