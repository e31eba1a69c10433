"""A well pad's records against the conditions of its permit."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from django.db.models import Q

from common.calendar import day_start
from common.tables import format_number
from components.checks.declaring import CHECKS, ONGOING, Check, Flag
from components.checks.scope import Scope, whole_facility
from components.rules.schema import PadTable
from monitoring.models import Training
from repairs.models import Clock
from wellpads.arithmetic.sources import COMBUSTED_TYPES, TRUCK_CAPTURE_PERCENT, capture_percent
from wellpads.episodes import episode_rows, identity
from wellpads.models import Blowdown, ControlDowntime, EmissionSource, PilotOutage, SiteEvaluation, VisibleEmission
from wellpads.observations import judge_observations
from wellpads.permit import pad_rules, permit_of, unvoided
from wellpads.wording import missing_in_words


def _began(scope: Scope) -> datetime:
    return day_start(scope.facility.start, scope.facility.zone)


def permit_gaps(scope: Scope) -> Iterator[Flag]:
    facility, permit = scope.facility, permit_of(scope.facility)
    for key, known, detail in (
        (
            "issued",
            permit.issued,
            "Its date of issue is not on file, so no evaluation, maintenance or summary is scheduled.",
        ),
        ("location", permit.legal_location, "The section, township, range and county are not all on file."),
        ("number", facility.permit, "The permit's number is not in the facility's settings."),
    ):
        if not known:
            yield Flag(key, "permit", _began(scope), detail, page=("pad-overview",), until=ONGOING)


def blowdown_gaps(scope: Scope) -> Iterator[Flag]:
    rows = episode_rows(scope.facility, unvoided(Blowdown, scope.facility))
    alike = Counter(map(identity, rows))
    for row in rows:
        faults = {"blank": f"The record has no {missing_in_words(row['missing'])}."} if row["missing"] else {}
        if alike[identity(row)] > 1:
            faults["twice"] = "Another blowdown has the same start, well and calculator, and both are counted."
        for name, detail in faults.items():
            yield Flag(
                f"{row['id']}/{name}", row["well"] or "blowdown", row["start"], detail, page=("blowdown", row["id"])
            )


def untrained_evaluators(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    courses = unvoided(Training, facility).filter(topic__in=("controls", "all"))
    for held in unvoided(SiteEvaluation, facility).select_related("technician"):
        in_date = Q(completed__lte=held.date) & (Q(expires=None) | Q(expires__gte=held.date))
        if not courses.filter(in_date, technician=held.technician).exists():
            detail = f"No training on the controls was in date for the site evaluation of {held.date}."
            time, page = day_start(held.date, facility.zone), ("record", "site-evaluations", held.pk)
            yield Flag(str(held.pk), held.technician.name, time, detail, page=page)


def uncontrolled_spans(scope: Scope) -> Iterator[Flag]:
    for model, kind, what in (
        (PilotOutage, "pilot-outages", "had no pilot flame"),
        (ControlDowntime, "control-downtime", "did not control emissions"),
    ):
        for lapse in unvoided(model, scope.facility).filter(producing=True):
            lasted = f"{format_number(lapse.minutes)} minutes" if lapse.minutes else "an unknown time"
            detail = f"It {what} for {lasted} while the site was in operation."
            if model is PilotOutage and (blank := [name for name in ("reason", "action") if not getattr(lapse, name)]):
                detail += f" The record has no {' and no '.join(blank)}, which condition 15 asks for."
            page = ("record", kind, lapse.pk)
            yield Flag(f"{kind}/{lapse.pk}", lapse.device, lapse.start, detail, page=page, until=lapse.end)


def smoke(scope: Scope) -> Iterator[Flag]:
    rules, judged = pad_rules(scope.facility), judge_observations(scope.facility)
    limit = f"in {rules.smoke_window_hours} hours; the limit is {rules.smoke_most_minutes}."
    for seen in unvoided(VisibleEmission, scope.facility).filter(smoke_minutes__gt=0):
        verdict = judged[seen.pk]
        detail = {
            "exceeded": f"Emissions were visible for at least {verdict['least_minutes']:g} minutes {limit}",
            "unknown": f"The records allow as much as {verdict['most_minutes']:g} minutes of visible emissions {limit}",
        }.get(verdict["status"])
        if detail:
            key, page = f"{seen.pk}/{verdict['status']}", ("record", "visible-emissions", seen.pk)
            yield Flag(key, seen.device, seen.start, detail, page=page, until=seen.end)


def unrescreened_repairs(scope: Scope) -> Iterator[Flag]:
    waiting = Clock.objects.filter(leak__facility=scope.facility, leak__withdrawn=False, name="rescreen", stopped=None)
    for clock in waiting.select_related("leak__component"):
        leak, day = clock.leak, clock.start.astimezone(scope.facility.zone).date()
        detail = f"The repair of leak {leak.number} on {day} has not been rescreened by camera. Its tag stays on."
        key, page = f"{leak.number}/{day}", ("leak", leak.number)
        yield Flag(key, str(leak.component or leak), clock.start, detail, leak.component_id, page=page, until=ONGOING)


def _control_faults(source: EmissionSource, rules: PadTable) -> Iterator[tuple[str, str]]:
    """Each with a key that changes with the figure, so that a cleared finding comes back if that does."""

    def on_file(figure: float | None) -> str:
        return "No figure is on file." if figure is None else f"The figure on file is {figure:g}."

    least, destroyed = rules.least_destruction_percent, source.destruction_percent
    if source.type in COMBUSTED_TYPES:
        captured = capture_percent(vars(source))
        reduced = round(captured * (destroyed or 0) / 100, 9)
        if (destroyed or 0) < least:
            yield str(destroyed), f"Its vapors must be reduced by at least {least:g}%. {on_file(destroyed)}"
        elif source.type == "truck_loading":
            # Condition 12 covers only what is captured, and condition 2 holds the site to the capture that it claimed.
            if captured < TRUCK_CAPTURE_PERCENT:
                yield (
                    f"capture/{captured}",
                    f"The permit rests on {TRUCK_CAPTURE_PERCENT:g}% capture. {on_file(captured)}",
                )
        elif reduced < least:
            detail = (
                f"With {captured:g}% captured, its vapors are reduced by {reduced:g}%. It must be at least {least:g}%."
            )
            yield f"capture/{captured}", detail
    elif source.type == "pneumatic_controllers" and not source.closed_loop:
        bleed, below = source.bleed_scfh, rules.bleed_below_scfh
        if bleed is None or bleed >= below:
            yield str(bleed), f"A controller that vents must bleed less than {below:g} scf an hour. {on_file(bleed)}"


def weak_controls(scope: Scope) -> Iterator[Flag]:
    for source in EmissionSource.objects.filter(facility=scope.facility, removed=False):
        for key, detail in _control_faults(source, pad_rules(scope.facility)):
            yield Flag(f"{source.pk}/{key}", source.name, _began(scope), detail, page=("pad-sources",), until=ONGOING)


for name, title, section, find, after in (
    ("pad_permit", "The permit's details are incomplete", "Conditions 7, 9, 25 and 27", permit_gaps, ("pad-permit",)),
    (
        "blowdown_record",
        "A blowdown's record is in doubt",
        "Conditions 24 to 27",
        blowdown_gaps,
        ("blowdowns", "streams", "compounds"),
    ),
    (
        "untrained_evaluator",
        "A site evaluation by someone untrained",
        "Conditions 6 and 7",
        untrained_evaluators,
        ("site-evaluations", "training"),
    ),
    (
        "uncontrolled",
        "A control was down during operation",
        "Conditions 15 and 19",
        uncontrolled_spans,
        ("pilot-outages", "control-downtime"),
    ),
    (
        "not_rescreened",
        "A repair has not been rescreened by camera",
        "Inspection Protocol, step 3",
        unrescreened_repairs,
        ("repairs", "readings", "components", "instruments"),
    ),
    ("visible_emissions", "A combustor smoked for too long", "Condition 16", smoke, ("visible-emissions",)),
    (
        "weak_control",
        "A source is not controlled as permitted",
        "Conditions 12 to 14 and 18",
        weak_controls,
        ("pad-sources",),
    ),
):
    CHECKS.add(Check(name, title, section, find, after, whole_facility, needs="pad"))
