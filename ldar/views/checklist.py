"""Setting a facility up: the steps from its streams to its first report, and what each default will require."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.http import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone

from common.listings.declaring import Query
from common.models import Gated, Membership
from common.roles import Action
from common.web.pages import workspace_page
from components.models import Component, ProcessUnit, Stream
from components.program import has_rule
from components.rules.defaults import component_defaults, facility_defaults, required_monitoring
from components.sites import asks_for_surveys, has_site_rules
from components.typed import FacilityQuery, FacilityRequest
from emissions import limits
from emissions.models import ClosedMonth, OtherSource
from monitoring.models import Calibration, CameraCheck, Instrument, Reading, Survey
from reporting.models import StoredReport

# How long Home goes on reminding a working facility of the steps that it has left.
_REMINDED_FOR = timedelta(days=30)


@dataclass(frozen=True)
class Step:
    """`kind` is the kind of file that does it. For a step that no file does, it is the page, which needs `action`."""

    kind: str
    title: str
    help: str
    done: bool
    notes: Sequence[str] = ()
    optional: bool = False
    action: Action | None = None


def _records(query: FacilityQuery) -> Iterator[Step]:
    facility = query.workspace

    def step(kind: str, model: type[Gated], title: str, help: str, *notes: str) -> Step:
        return Step(kind, title, help, query.visible(model).exists(), notes)

    is_sites = has_site_rules(facility)
    if is_sites:
        yield step("process-units", ProcessUnit, "Sites", "Each has a program and a type. It needs no components.")
    elif not facility.rulebook.with_leaks:
        yield step("process-units", ProcessUnit, "Process units", "Nothing is required until a unit has a program.")
    if not is_sites:
        yield step("streams", Stream, "Streams", "The gas analysis of each process fluid, by weight or by mole.")
        inventory = "Each has a tag, an area, a type, a service and a stream."
        yield step("components", Component, "Components", inventory, *component_defaults(facility))
    yield step("instruments", Instrument, "Instruments", "The analyzers and cameras that your records name.")
    if has_rule("instruments", "shift_hours")(facility):
        unverified = "A Method 21 reading with no passing calibration before it is reported as unverified."
        checks = step("calibrations", Calibration, "Calibrations", "Daily checks and precision tests.", unverified)
        # A site may be surveyed by camera alone.
        yield replace(checks, optional=is_sites)
    if has_rule("instruments", "camera_seen_seconds")(facility):
        unverified = "An OGI survey with no passing check that day is reported as unverified."
        yield step("camera-checks", CameraCheck, "Camera checks", "The daily check of each OGI camera.", unverified)
    if asks_for_surveys(facility):
        missed = "A period with no survey on file is missed, even if nothing was leaking."
        yield step("surveys", Survey, "Surveys", "OGI surveys and AVO rounds, by area or site.", missed)
    if not is_sites:
        yield step("readings", Reading, "Readings", "Leaks, deadlines and emissions follow from them.")


def _limits(query: FacilityQuery) -> Iterator[Step]:
    facility = query.workspace
    has_limit = limits.has_any(facility)
    notes = () if has_limit else ("With no limit, emissions are reported and are compared with nothing.",)
    yield Step("settings", "Limits", "The permit's tons of VOC and CO₂e a year.", has_limit, notes, True, Action.MANAGE)
    if has_limit and not facility.no_other_sources:
        note = "A limit is the whole project's. Until these are on file, or the settings say there are none, "
        note += "its verdict is incomplete."
        done = query.visible(OtherSource).exists()
        yield Step("other-sources", "Other sources", "Monthly tons from the rest of the project.", done, [note])


def all_steps(query: FacilityQuery) -> list[Step]:
    has_others = query.visible(Membership).exclude(user=query.actor.user).exists()
    people = "Technicians, maintenance and inspectors each see only the buttons of their role."
    has_issued = query.visible(StoredReport).filter(revision__gt=0).exists()
    return [
        *_records(query),
        *_limits(query),
        Step("users", "Users", people, has_others, optional=True, action=Action.ADMINISTER),
        Step("reports", "First report", "Close its months, then issue it.", has_issued, action=Action.VIEW),
    ]


def has_field_work(query: FacilityQuery) -> bool:
    return query.visible(Reading).exists() or query.visible(Survey).exists()


def checklist(query: FacilityQuery) -> list[Step]:
    """The steps in order, or none once field work has begun and the facility is no longer new."""
    is_new = query.workspace.created_at > timezone.now() - _REMINDED_FOR and not query.visible(ClosedMonth).exists()
    return all_steps(query) if is_new or not has_field_work(query) else []


def checklist_context(query: FacilityQuery, steps: list[Step]) -> dict[str, object]:
    """For ldar/checklist.html. `first` is the step of adding the facility."""
    facility = query.workspace
    first = {
        "programs": facility.plan_during(facility.start, date.max),
        "notes": list(facility_defaults(facility)),
        "monitoring": required_monitoring(facility),
    }
    return {"steps": steps, "first": first, "actions": query.actor.actions(facility)}


@workspace_page()
def getting_started(request: FacilityRequest) -> HttpResponseBase:
    query = Query(request.actor, request.workspace, {})
    return render(request, "ldar/getting_started.html", checklist_context(query, all_steps(query)))
