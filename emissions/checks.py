"""The audit checks that need the delay-of-repair analysis."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import Exists, OuterRef

from common.calendar import day_start
from components.checks.declaring import CHECKS, ONGOING, Check, Flag
from components.checks.scope import Scope, whole_facility
from emissions.delay.outlook import circuit_outlooks
from emissions.delay.rates import bases_at_start
from repairs.checks import (
    OF_DELAYS,
    local_time,
)
from repairs.models import Analysis, Leak, LeakDelay, Repair


def _delays_without_analysis(scope: Scope) -> Iterator[Flag]:
    facility = scope.facility
    if not facility.rules.delays.needs_analysis:
        return
    analysed = Analysis.objects.filter(delay=OuterRef("delay")).exclude(approved_by="")
    in_scope = LeakDelay.objects.filter(scope.of_components("leak__component_id"), leak__facility=facility)
    spans = list(in_scope.exclude(delay=None).filter(~Exists(analysed)).select_related("leak__component"))
    for span, basis in zip(spans, bases_at_start(facility, spans), strict=True):
        if basis == "none":
            continue
        assert span.delay_id
        lack = "no approved judgement" if basis == "judgement" else "no approved analysis"
        detail = f"The delay of leak {span.leak.number} from {local_time(scope, span.start)} has {lack} on file."
        yield Flag(
            str(span.delay_id),
            str(span.leak.component),
            span.start,
            detail,
            span.leak.component_id,
            page=("delay", span.delay_id),
            until=span.end or ONGOING,
        )


def _tipped_circuits(scope: Scope) -> Iterator[Flag]:
    zone = scope.facility.zone
    for outlook in circuit_outlooks(scope.facility, scope.now.astimezone(zone).date()):
        if outlook.status == "tipped" and not outlook.is_determined:
            number = outlook.leaks[0]["leak"]
            failed = outlook.failed
            since = failed.day if failed else outlook.since
            next_shutdown = (failed or outlook).next_shutdown
            yield Flag(
                key=f"{outlook.circuit_id or -number}/{outlook.basis}/{since}/{next_shutdown}",
                subject=outlook.name,
                time=day_start(since, zone),
                detail=f"{outlook.describe()} Analyse its delays again, and shut down or notify the agency.",
                count=len(outlook.leaks),
                page=("circuit", outlook.circuit_id) if outlook.circuit_id else ("leak", number),
                until=ONGOING,
            )


for _check in (
    Check("delay_without_analysis", "A delay has no analysis", "4.3", _delays_without_analysis, OF_DELAYS),
    Check(
        "circuit_tipped",
        "Waiting now emits more than shutting down",
        "4.3",
        _tipped_circuits,
        (*OF_DELAYS, "response-factors"),
        whole_facility,
    ),
):
    CHECKS.add(replace(_check, about=(Leak, Repair)))
