"""A leak's page."""

from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from common.roles import Action
from common.web.access import get_visible
from common.web.pages import workspace_page
from components.places import place_of
from components.typed import FacilityRequest
from repairs.models import Delay, Leak
from repairs.status import clocks_as_of, delays_as_of
from repairs.telling import present_of, status_of
from repairs.timeline import next_step, timeline, value_of
from repairs.undecided import undecided_signs

# Each step's button, and what a role must be allowed for it.
BUTTONS = {
    "attempt": ("Record an attempt", Action.REPAIR),
    "remonitor": ("Remonitor", Action.REPAIR),
    "tie": ("Tie to a component", Action.MONITOR),
    "postpone": ("Postpone for safety", Action.MONITOR),
    "part": ("Record a part", Action.MONITOR),
    "delay": ("Delay the repair", Action.PROPOSE),
    "numbers": ("Add tag and SAP numbers", Action.MONITOR),
}


def _buttons(request: FacilityRequest, leak: Leak, status: str, waiting: Delay | None) -> list[dict[str, object]]:
    """The steps that fit the leak and the user's role, with the next one first."""
    code, allowed, is_open = (
        request.workspace.code,
        request.actor.actions(request.workspace),
        status in ("open", "delayed"),
    )
    tagged = bool(leak.component_id)
    in_force = request.workspace.rulebook.terms_at(leak.found)
    may_postpone = any("postponement" in rule.excused_by for term in in_force for rule in term.program.file.all_clocks)
    fits = {
        "attempt": is_open or status == "passed_without_repair" or leak.clocks.filter(name="low_e", done=None).exists(),
        "remonitor": is_open and tagged,
        "tie": leak.finding.by_location and not leak.finding.voided_at and (not tagged or Action.MANAGE in allowed),
        "postpone": status == "open" and may_postpone and not leak.first_attempt,
        "part": is_open,
        "delay": is_open and tagged,
        "numbers": not leak.withdrawn,
    }
    steps = [step for step, (_, action) in BUTTONS.items() if fits[step] and action in allowed]
    first = next_step(leak) if is_open else ""
    buttons = [
        {"label": BUTTONS[step][0], "url": reverse(f"leak-{step}", args=[code, leak.number]), "next": step == first}
        for step in steps
    ]
    if waiting and is_open and Action.APPROVE in allowed:
        review = {"label": "Review the delay", "url": reverse("delay", args=[code, waiting.pk]), "next": True}
        buttons = [review, *(button | {"next": False} for button in buttons)]
    return sorted(buttons, key=lambda button: not button["next"])


@workspace_page()
def leak_page(request: FacilityRequest, number: int) -> HttpResponseBase:
    facility = request.workspace
    leak: Leak = get_visible(Leak, request.actor, facility, number=number)
    now = present_of(leak)
    status = status_of(leak, now)
    delays = [] if leak.withdrawn else list(delays_as_of(leak.recorded_delays(), facility, now))
    events = timeline(leak, delays)
    others = Leak.objects.filter(finding__component=leak.component_id or 0, withdrawn=True, found__gte=leak.found)
    titles = {facility.rulebook.stored_name(program.name): program.title for program in facility.rulebook.programs}
    context = {
        "leak": leak,
        "status": status,
        "place": leak.component and place_of(leak.component, leak.found),
        "place_now": leak.component and place_of(leak.component, now),
        "found_by": value_of(leak.finding),
        "highest": leak.highest and value_of(leak.highest),
        "unverified": next((e.unverified for e in events if e.page == ("record", "readings", leak.closing_id)), ""),
        "events": [(e, e.page and reverse(str(e.page[0]), args=[facility.code, *e.page[1:]])) for e in events],
        "clocks": [
            (clock, titles.get(clock.program, clock.program))
            for clock in clocks_as_of(leak.clocks.order_by("due", "name"), now)
        ],
        "several_programs": len(facility.rulebook.with_leaks) > 1,
        "buttons": _buttons(request, leak, status, next((d for d in delays if d.status == "waiting"), None)),
        "sign_due": next(
            iter(undecided_signs(facility, Leak.objects.filter(pk=leak.pk, closed=None), now)["due"]), None
        ),
        "continued_as": leak.continued_as(),
        "merged": [other for other in others.select_related("finding") if other.continued_as() == leak],
    }
    return render(request, "repairs/leak.html", context)
