"""The field entry page, and the address to which it sends each entry."""

import math
from dataclasses import replace
from pathlib import Path

from django.conf import settings
from django.core.paginator import Page, Paginator
from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from audit.field.analyzers import describe_analyzers, tolerances
from audit.field.proposing import ATTRIBUTES
from audit.field.receiving import receive
from audit.field.route import LEG_STOPS, describe_stops, route_stops, work_titles
from audit.field.work import TITLES, analyzer_obligations
from common.calendar import today
from common.db.bulk import plain_rows
from common.errors import Refused
from common.listings.declaring import Query
from common.models import name_key
from common.models.names import is_current
from common.roles import Action
from common.tables import heading
from common.web.pages import workspace_page
from components.models import Area, Stream
from components.sites import sites_by_area
from components.typed import FacilityQuery, FacilityRequest
from components.vocabulary import ACCESS, SERVICES, TYPES
from intake.views.feedback import warnings_of
from monitoring.definitions import least_leak_ppm
from monitoring.models import Assignment, Instrument, Technician
from monitoring.models.skips import SKIP_REASONS
from monitoring.statuses import ERROR_BELOW_PPM

_ROUTE_CHOICES = ("area", "assignment", "technician", "obligation")


def _own_name(request: FacilityRequest, name: str) -> str:
    """The technician whose work this phone opens on: the one last chosen on it, or else the user's own."""
    facility, username = request.workspace, request.actor.name
    technicians = Technician.objects.visible_to(request.actor, facility)
    remembered = f"field-technician/{facility.pk}"
    if chosen := technicians.filter(key=name_key(name)).first():
        request.session[remembered] = chosen.pk
    own = (
        technicians.filter(pk=request.session.get(remembered, 0)).first()
        or technicians.filter(crew_member__login__iexact=username).first()
        or technicians.filter(key=name_key(username)).first()
    )
    return own.name if own else ""


def _route_query(request: FacilityRequest) -> FacilityQuery:
    """With nothing chosen, it is the user's own work. The phone takes only Method 21 readings."""
    asked = Query(request.actor, request.workspace, request.GET.dict())
    values = {name: asked.get(name) for name in _ROUTE_CHOICES}
    if values["obligation"] not in {*analyzer_obligations(request.workspace), *TITLES}:
        values["obligation"] = ""
    if not values["area"] and not values["assignment"]:
        values["technician"] = _own_name(request, values["technician"])
    return replace(asked, values=values)


def _leg(query: FacilityQuery, number: str) -> tuple[Page[dict[str, object]], list[dict[str, object]]]:
    """A leg of the route, and its stops as the phone shows them."""
    is_chosen = any(query.get(name) for name in ("area", "assignment", "technician"))
    rows = []
    if is_chosen and query.actor.may(Action.MONITOR, query.workspace):
        rows = plain_rows(route_stops(query)[["component_id", "area", "obligation", "purpose", "period_end"]])
    leg = Paginator(rows, LEG_STOPS).get_page(number)
    titles = work_titles(query.workspace)
    described = describe_stops(query, [row["component_id"] for row in leg])
    stops: list[dict[str, object]] = [
        {**stop, "area": row["area"], "purpose": row["purpose"]}
        | {"why": f"{titles.get(row['obligation'], row['obligation'])}, by {row['period_end']}"}
        for stop, row in zip(described, leg, strict=True)
    ]
    return leg, stops


# The phone shows its own copy of a page that is slow to come.
@workspace_page(get=Action.REPAIR, waits=True)
@never_cache
def field_page(request: FacilityRequest) -> HttpResponseBase:
    # Taken first: the phone counts an entry as part of this page's route only if it was stored before this.
    now = timezone.now()
    facility, query = request.workspace, _route_query(request)
    leg, stops = _leg(query, request.GET.get("leg", ""))
    instruments = list(query.visible(Instrument).exclude(retired__lte=today(facility.zone)))
    analyzers = [instrument for instrument in instruments if instrument.kind == "m21"]
    assignment = (
        query.visible(Assignment).get(pk=query.get("assignment")) if stops and query.get("assignment") else None
    )
    least_ppm = least_leak_ppm(facility)
    areas = list(query.visible(Area).filter(is_current(Area, facility.pk)))
    at_sites = sites_by_area(facility)
    context = {
        "areas": areas,
        "site_areas": [area for area in areas if area.pk in at_sites],
        "types": TYPES,
        "area": next((area for area in areas if area.key == name_key(query.get("area"))), None),
        "chosen": query.values,
        "leg": leg,
        "instruments": instruments,
        "technicians": query.visible(Technician).filter(is_current(Technician, facility.pk)),
        "assignees": query.visible(Technician).exclude(assignments=None),
        "skip_reasons": SKIP_REASONS,
        "attributes": ATTRIBUTES,
        "setup": {
            "owner": f"{request.user.pk}/{facility.code}",
            "route": "/".join([*query.values.values(), str(leg.number)]),
            "technician": assignment.technician.name if assignment else query.get("technician"),
            "sendTo": reverse("field-send", args=[facility.code]),
            "worker": reverse("field-worker", args=[facility.code]),
            "decoder": static("vendor/zxing/zxing.min.js"),
            "now": now.isoformat(),
            "zone": facility.timezone,
            "leakPpm": least_ppm if math.isfinite(least_ppm) else None,
            "errorBelowPpm": ERROR_BELOW_PPM,
            "analyzers": describe_analyzers(facility, analyzers, now),
            "tolerances": tolerances(facility),
            "choices": {
                "type": TYPES,
                "service": SERVICES,
                "access": ACCESS,
                "stream": list(query.visible(Stream).values_list("name", flat=True)),
            },
            "stops": stops,
        },
    }
    return render(request, "audit/field.html", context)


@workspace_page(get=None, post=Action.REPAIR)
def send(request: FacilityRequest) -> HttpResponseBase:
    try:
        receipt = receive(request.actor, request.workspace, request.POST.dict(), request.FILES.get("photo"))
    except Refused as refusal:
        problems = [f"{heading(problem.column)}: {problem.message}".lstrip(": ") for problem in refusal.problems]
        return JsonResponse({"refused": " ".join(problems) or refusal.message}, status=400)
    leak = receipt.leak and {
        "number": receipt.leak.number,
        "url": reverse("leak", args=[request.workspace.code, receipt.leak.number]),
    }
    return JsonResponse(
        {"stored": True, "at": timezone.now().isoformat(), "warnings": warnings_of(receipt.outcome), "leak": leak}
    )


@workspace_page(get=Action.REPAIR, needs_results=False)
@never_cache
def worker(request: FacilityRequest) -> HttpResponseBase:
    """A service worker may answer only for addresses below its own, so it is served from beside the page."""
    script = Path(settings.ASSET_ROOT, "static/ldar/field/worker.js").read_bytes()
    return HttpResponse(script, content_type="text/javascript")
