"""What the records of a site lack (40 CFR 60.5420a(c)(15)(vii), 60.5420b(c)(14)(v))."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Q

from audit.sites.visits import standing_surveys
from common.calendar import day_start
from common.models import Attachment
from components.checks.declaring import ONGOING, Flag
from components.checks.scope import Scope
from components.sites import has_site_rules, sites_by_area, sites_of
from monitoring.models import CameraCheck, Reading, Survey, Training
from repairs.models import Leak


def lacking(survey: Survey, site_type: str) -> list[str]:
    """In the rule's order. Training and calibrations are records of their own."""
    given = {
        "the time at which it began": not survey.untimed,
        "its end": survey.end is not None,
        "who did it": survey.technician_id is not None,
        "the instrument": survey.instrument_id is not None or survey.method == "avo",
        "the temperature": survey.temperature_f is not None,
        "the sky": bool(survey.sky),
        "the highest wind": survey.wind_mph is not None,
        "each compressor's mode": bool(survey.compressor_modes) or site_type != "compressor_station",
        "the deviations from the plan, or that there were none": bool(survey.plan_deviations),
    }
    return [item for item, is_given in given.items() if not is_given]


def _trained(courses: list[Training], survey: Survey, day: date) -> bool:
    return any(
        course.topic in ("all", survey.method) and course.completed <= day <= (course.expires or date.max)
        for course in courses
    )


def incomplete_records(scope: Scope) -> Iterator[Flag]:
    facility, zone = scope.facility, scope.facility.zone
    if not (sites := sites_by_area(facility)):
        return
    checks = CameraCheck.objects.filter(scope.during(margin=timedelta(days=1)), facility=facility, voided_at=None)
    checks = checks.filter(Q(seen=True) | Q(seen=None, seen_seconds__gt=0))
    courses = defaultdict(list)
    for course in Training.objects.filter(facility=facility, voided_at=None):
        courses[course.technician_id].append(course)
    checked = {(pk, time.astimezone(zone).date()) for pk, time in checks.values_list("instrument_id", "time")}
    for survey in standing_surveys(facility).filter(scope.during()).select_related("area"):
        day = survey.time.astimezone(zone).date()
        if not (site := next((site for site in sites.get(survey.area_id, ()) if site.is_in_force(day)), None)):
            continue
        items = lacking(survey, site.reach.unit.site_type)
        if survey.method == "ogi" and (survey.instrument_id, day) not in checked:
            items.append("that day's passing check of the camera")
        # With no training on file at all, it is kept in another system.
        if courses and survey.method != "avo" and not _trained(courses.get(survey.technician_id or 0, []), survey, day):
            items.append("its operator's training")
        if items:
            detail = f"The record of the {survey} on {day} lacks: {'; '.join(items)}."
            yield Flag(str(survey.pk), site.name, survey.time, detail, page=("record", "surveys", survey.pk))


def unmarked_leaks(scope: Scope) -> Iterator[Flag]:
    """A component on the site's own list is taken to bear its tag."""
    facility = scope.facility
    if not has_site_rules(facility):
        return
    unlisted = Q(component=None) | Q(component__in=facility.components.filter(versions__exemption="unlisted"))
    leaks = Leak.objects.filter(unlisted, scope.of_components(), facility=facility, withdrawn=False, leak_tag="")
    attached = Attachment.objects.filter(workspace=facility, voided_at=None)
    for field, model in (("pk", Leak), ("finding", Reading)):
        leaks = leaks.exclude(**{f"{field}__in": attached.filter(model=model._meta.label_lower).values("object_id")})
    for leak in leaks.select_related("component", "finding"):
        day = leak.found.astimezone(facility.zone).date()
        if not leak.closed or leak.closed.astimezone(facility.zone).date() > day:
            subject = str(leak.component or leak.finding.location)
            detail = f"Leak {leak.number} was not repaired on the day, and has no leak tag or photograph on record."
            page, until = ("leak", leak.number), leak.closed or ONGOING
            yield Flag(str(leak.number), subject, leak.found, detail, leak.component_id, page=page, until=until)


def programs_without_sites(scope: Scope) -> Iterator[Flag]:
    """A facility's own program has no type of site, so by itself it asks for no survey."""
    facility = scope.facility
    if any(term.program.file.sites for term in facility.rulebook.own.terms) and not sites_of(facility):
        detail = f"{facility.program} asks for surveys by type of site. None is tracked until a process unit gives one."
        since = day_start(facility.answerable_from, facility.zone)
        yield Flag("site", facility.name, since, detail, page=("process-units",), until=ONGOING)
