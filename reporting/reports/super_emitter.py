"""What 40 CFR 60.5371b(e)(1) asks to be told of one detection, to be copied into EPA's portal."""

from collections.abc import Iterator, Mapping

from django.urls import reverse

from audit.investigations import CAUSE_WORDS, DEADLINES, Investigation, has_rule, investigations
from common.actors import Actor
from common.calendar import today
from common.documents.parts import Document, Facts, Heading, Paragraph, Part, Signature, Table
from common.documents.reports import REPORTS, Lack, Report, draft_lacks
from common.errors import Refused
from common.models import name_key
from common.tables import Field
from components.models import Facility, ProcessUnit
from reporting.readiness import identity_lacks

_MISSING = "Not on file"
_DEADLINE_FIELDS = (
    Field("what"),
    Field("section", "Citation"),
    Field("due", "Due by", "day"),
    Field("met", "Done on", "day"),
)


def _place(case: Investigation) -> Iterator[tuple[str, str]]:
    facility = case.facility
    units = list(ProcessUnit.objects.filter(facility=facility, voided_at=None, key=name_key(case.site)))
    day = case.day_of(case.detection.time)
    terms = facility.rulebook.terms_during(day, day)
    own = [term for term in terms if not case.site or name_key(term.reach.process_unit) in ("", name_key(case.site))]
    yield "Facility", ", ".join(filter(None, [case.site, facility.name]))
    yield "Address", facility.address or _MISSING
    yield "ID number", next((unit.well_id for unit in units if unit.well_id), facility.permit or _MISSING)
    yield "Owner or operator", facility.operator or _MISSING
    yield "Regulated under", "; ".join(dict.fromkeys(term.program.title for term in own)) or "No program on file"


def _findings(case: Investigation) -> Iterator[tuple[str, str]]:
    if not (conclusion := case.latest("concluded")):
        yield "Source identified", "The investigation has not been concluded."
        return
    yield "Source identified", "No" if case.cause == "not_found" else "Yes"
    if case.cause == "not_found":
        yield "What was investigated", conclusion.description or _MISSING
        return
    leak = case.leak()
    component = f"Tag {conclusion.component}, {leak or 'with no leak on record'}" if conclusion.component else ""
    yield "Source", ". ".join(filter(None, [CAUSE_WORDS[case.cause], component, conclusion.description]))
    yield "Its regulation", conclusion.regulation or "None is named"
    if end := case.latest("event_ended"):
        local = end.time.astimezone(case.facility.zone)
        yield "Still going on", f"No. It ended on {local:%Y-%m-%d}" + f" at {local:%H:%M %Z}" * (not end.untimed) + "."
        return
    yield "Still going on", "Yes. No end is on record."
    yield "Plan to end it", next((step.plan for step in reversed(case.steps) if step.plan), _MISSING)
    yield "Target date", str(next((step.target_end for step in reversed(case.steps) if step.target_end), _MISSING))


def _parts(case: Investigation) -> Iterator[Part]:
    one, nearest = case.detection, case.nearest
    is_ours = "No" if case.cause == "not_ours" else "Yes" if case.cause or case.site else "Not yet established"
    distance = (
        f". The nearest site on file, {nearest.unit.name}, is {nearest.distance_m:,.0f} m away." if nearest else ""
    )
    yield Facts(
        [
            ("Notification report ID", one.notice_id or _MISSING),
            ("Notice received", str(one.notice_received or "No notice is on record")),
            ("Detected", f"{case.day_of(one.time)}, by {', '.join(filter(None, [one.source, one.detected_by]))}"),
            ("Position", f"{one.latitude:.5f}, {one.longitude:.5f}"),
            ("Methane", "Not quantified" if one.rate_kg_h is None else f"{one.rate_kg_h:,g} kg/h"),
            ("A facility of ours is there", is_ours + distance),
        ]
    )
    if case.cause != "not_ours":
        yield from (
            Heading("The facility"),
            Facts(list(_place(case))),
            Heading("Findings"),
            Facts(list(_findings(case))),
        )
    rows = [
        {"what": DEADLINES[d.obligation][0], "section": DEADLINES[d.obligation][1], "due": d.due, "met": d.met}
        for d in case.deadlines()
    ]
    yield Table("Deadlines", _DEADLINE_FIELDS, rows, f"None. {case.why_no_deadlines}")
    yield Paragraph(
        "The report and its attestation are made in EPA's Super-Emitter Program Portal. This is a worksheet."
    )
    yield Signature(("Responsible official", "E-mail address", "Date"))


def super_emitter(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
    facility, wanted = Facility.objects.visible_to(actor).get(pk=facility.pk), given["detection"]
    cases = (case for case in investigations(facility) if name_key(case.detection.reference) == name_key(wanted))
    if not (case := next(cases, None)):
        raise Refused(f"There is no detection {wanted!r}." if wanted else "Name the detection.")
    return Document(
        "Super-emitter event report",
        f"{case.detection.reference} · {facility.name}",
        facility.zone,
        list(_parts(case)),
        draft=not case.cause,
        edition=f"Not issued. Built from the records of {today(facility.zone)}",
        why_draft="Record the conclusion of the investigation first.",
    )


def _lacks(actor: Actor, facility: Facility, given: Mapping[str, str]) -> list[Lack]:
    url = reverse("detections", args=[facility.code])
    return [
        *identity_lacks(facility, ("operator",)),
        *draft_lacks(super_emitter(actor, facility, given), "Open the detections", url),
    ]


REPORTS.add(
    Report(
        "super-emitter",
        "Super-emitter report",
        super_emitter,
        {"detection": "The detection's reference."},
        help="The findings on one aerial or satellite detection, for EPA's portal.",
        position=31,
        shown=has_rule,
        lacks=_lacks,
    )
)
