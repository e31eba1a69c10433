"""Checks of the inventory, and of readings against it."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby, product

from django.db.models import Count, F, Min, Q
from django.db.models.functions import Trim

from audit.deviations.listing import withdrawal_key
from audit.federal_records import FEDERAL_CHECKS
from audit.models import Withdrawal
from audit.sites.records import incomplete_records, programs_without_sites, unmarked_leaks
from common.calendar import day_end, day_start, instant
from common.words import label
from components.checks.declaring import CHECKS, ONGOING, Check, Flag
from components.checks.scope import Scope, by_day, whole_facility
from components.loading import load_compositions
from components.models import ComponentVersion, Composition, Facility, Outage
from monitoring.models import Reading


def _end_of(version: ComponentVersion) -> datetime:
    return min(version.superseded or ONGOING, version.component.out_of_service or ONGOING)


def _unjustified(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    began = day_start(facility.start, facility.zone)
    special = ~Q(access="normal") | ~Q(exemption="")
    versions = ComponentVersion.objects.filter(special, scope.of_components(), component__facility=facility)
    silent = (
        versions.annotate(said=Trim("justification")).filter(said="").order_by(F("effective").asc(nulls_first=True))
    )
    flags: dict[str, Flag] = {}
    for version in silent.select_related("component"):
        component = version.component
        designations = [word for word in (version.access, version.exemption) if word not in ("", "normal")]
        key = f"{component.pk}/{' and '.join(designations)}"
        detail = f"It is designated {' and '.join(map(label, designations))}, with no justification on file."
        since = flags[key].time if key in flags else version.effective or component.in_service or began
        page = ("component", component.pk)
        flags[key] = Flag(key, component.tag, since, detail, component.pk, page=page, until=_end_of(version))
    yield from flags.values()
    compositions = Composition.objects.filter(stream__facility=facility, normalize=False).select_related("stream")
    for composition in compositions.annotate(said=Trim("justification")).filter(said=""):
        stream, effective = composition.stream, composition.effective
        detail = "The stream is marked normalize = no, with no justification on file (plan 5.4.2)."
        key = f"stream/{stream.pk}/{effective.timestamp() if effective else ''}"
        later = Composition.objects.filter(stream=stream, effective__gt=effective or began)
        until = later.aggregate(first=Min("effective"))["first"] or ONGOING
        yield Flag(key, stream.name, effective or began, detail, page=("stream", stream.pk), until=until)


CHECKS.add(
    Check(
        "unjustified",
        "A designation or exemption has no reason",
        "2.4, 5.4.2, Appendix D",
        _unjustified,
        after=("components", "streams"),
    )
)


_UNMONITORED = {
    "avo": "It is inspected by AVO alone with no exemption, and the plan asks for a camera or Method 21 as well.",
    "m21": "It is monitored by Method 21, which cannot see a stream with no organics.",
}


def _spans_at_fault(facility: Facility) -> dict[tuple[str, int], list[tuple[datetime, datetime]]]:
    """By monitoring and stream, when that monitoring is not enough for what the stream holds."""
    compositions, spans = load_compositions(facility), defaultdict(list)
    stream_ids = compositions.stream_id.tolist()
    starts = [instant(start) or ONGOING for start in compositions.start.tolist()]
    for row, stream_id in enumerate(stream_ids):
        is_last = stream_ids[row + 1 : row + 2] != [stream_id]
        span = (starts[row], ONGOING if is_last else starts[row + 1])
        if compositions.toc[row] > 0 or compositions.co2[row] > 0:
            spans["avo", stream_id].append(span)
        if compositions.toc[row] == 0:
            spans["m21", stream_id].append(span)
    return dict(spans)


def _unmonitored(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    asking = [(part, program.audit) for part, program in whole_facility(scope).under("audit")]
    if not (asking := [(part, rules) for part, rules in asking if rules.avo_alone_types]):
        return
    at_fault, began = _spans_at_fault(facility), day_start(facility.start, facility.zone)
    inorganic = [stream_id for monitoring, stream_id in at_fault if monitoring == "m21"]
    versions = ComponentVersion.objects.filter(scope.of_components(), component__facility=facility, exemption="")
    versions = versions.filter(Q(monitoring="avo") | Q(monitoring="m21", stream__in=inorganic))
    excused = (Q(component__type__in=r.avo_alone_types) | Q(service__in=r.avo_alone_services) for _, r in asking)
    versions = versions.exclude(*excused)
    flags: list[Flag] = []
    for version in versions.select_related("component").order_by("component", F("effective").asc(nulls_first=True)):
        component, detail = version.component, _UNMONITORED[version.monitoring]
        designated = None if version.is_first else version.effective
        owing = [
            part
            for part, rules in asking
            if component.type not in rules.avo_alone_types and version.service not in rules.avo_alone_services
        ]
        for (start, end), part in product(at_fault.get((version.monitoring, version.stream_id or 0), ()), owing):
            since = max(start, began, designated or began, component.in_service or began, part.start or began)
            if since >= (until := min(end, _end_of(version), part.end or ONGOING)):
                continue
            last = flags[-1] if flags else None
            if last and (last.component_id, last.detail, last.until) == (component.pk, detail, since):
                flags[-1] = replace(last, until=until)
            else:
                key, page = f"{component.pk}/{version.monitoring}/{since.timestamp():.0f}", ("component", component.pk)
                flags.append(Flag(key, component.tag, since, detail, component.pk, page=page, until=until))
    yield from flags


CHECKS.add(
    Check(
        "unmonitored",
        "A component is not monitored as the plan asks",
        "Table 2.5-1",
        _unmonitored,
        after=("components", "streams", "compounds"),
    )
)


def _long_outages(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    for outage in Outage.objects.filter(facility=facility, voided_at=None, end=None).select_related():
        start = outage.start.astimezone(facility.zone).date()
        days = facility.rulebook.giving("audit", start).audit.long_outage_days
        if scope.now > day_end(start + timedelta(days=days), facility.zone):
            yield Flag(
                str(outage.pk),
                str(outage.area or outage.circuit or outage.component),
                outage.start,
                f"Its outage has had no end for over {days} days. "
                "While it lasts, no emissions are counted and no monitoring is required there.",
                outage.component_id,
                page=("record", "outages", outage.pk),
                until=ONGOING,
            )


CHECKS.add(Check("long_outage", "An outage has no end", "6.4", _long_outages, ("outages",), whole_facility))


def _out_of_service(scope: Scope) -> Iterator[Flag]:
    zone = scope.facility.zone
    dated = scope.facility.components.filter(scope.of_components("id"))
    if not dated.exclude(in_service=None, out_of_service=None).exists():
        return
    for limit, outside, words in (
        ("in_service", Q(time__lt=F("component__in_service")), "before it entered service"),
        ("out_of_service", Q(time__gte=F("component__out_of_service")), "after it left service"),
    ):
        # Starting from the few components with such a date keeps this off the other readings.
        readings = Reading.objects.filter(component__in=dated.exclude(**{limit: None}).values("id"), voided_at=None)
        stray = readings.filter(outside)
        if limit == "in_service":
            # A bare date counts at noon, but may have been any time of that day.
            stray = stray.exclude(untimed=True, time__gt=F("component__in_service") - timedelta(hours=12))
        groups = stray.values_list("component_id", "component__tag", f"component__{limit}")
        for pk, tag, moment, count, first in groups.annotate(Count("id"), Min("time")):
            detail = f"{count:,} reading{'s' * (count != 1)} {words} on {moment.astimezone(zone):%Y-%m-%d}."
            yield Flag(f"{pk}/{limit}", tag, first, detail, pk, count, ("component", pk))


CHECKS.add(
    Check(
        "out_of_service_reading",
        "A component was read while out of service",
        "6.3, 6.4",
        _out_of_service,
        after=("readings", "components"),
    )
)


def _past_changed(scope: Scope) -> Iterator[Flag]:
    unexplained = Withdrawal.objects.filter(facility=scope.facility, reason="", restored_at=None).order_by("time")
    for key, group in groupby(unexplained, withdrawal_key):
        first, *others = sorted(group, key=lambda withdrawal: withdrawal.date)
        count = 1 + len(others)
        detail = (
            f"It removed {count:,} deviation{'s' * (count != 1)} of closed months, and {first.actor} gave no reason. "
            f"The earliest: {first.description}"
        )
        yield Flag(key, first.change, first.time, detail, count=count, page=("deviations",))


CHECKS.add(Check("past_changed", "A closed month's deviation went, with no reason", "6.7", _past_changed))

for _check in FEDERAL_CHECKS:
    CHECKS.add(_check)

for _check in (
    Check(
        "survey_record",
        "A site survey's record is incomplete",
        "40 CFR 60.5420a(c)(15)(vii), 60.5420b(c)(14)(v)",
        incomplete_records,
        ("surveys", "camera-checks", "training"),
        by_day,
    ),
    Check(
        "unmarked_leak",
        "A leak at a site has no tag or photograph",
        "40 CFR 60.5397a(h)(4)(ii), 60.5397b(h)(4)(ii)",
        unmarked_leaks,
        ("readings", "repairs", "components"),
    ),
    Check(
        "no_site",
        "A program for sites has no site",
        "40 CFR 60.5397a(g), 60.5397b(g)",
        programs_without_sites,
        ("surveys", "readings"),
        whole_facility,
    ),
):
    CHECKS.add(replace(_check, after=(*_check.after, "process-units", "facilities"), needs="sites"))
