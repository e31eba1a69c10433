"""Deviations, for a comparison of before and after."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from audit.deviations.deviation import Deviation
from audit.deviations.drafting import Asked, drafts, drafts_as_stored
from audit.deviations.late import leaks_reached
from audit.deviations.tracing import last_closed_day
from common.models import Workspace
from components.models import Facility
from components.typed import facility_of
from intake.results import SUBJECTS, Result, Subject


def _results(facility: Facility, found: Iterable[Deviation]) -> Iterator[Result]:
    closed = last_closed_day(facility) or date.min
    for deviation in sorted(found, key=lambda deviation: deviation.date):
        noun = "findings" if deviation.kind == "finding" else "components"
        state = f"{deviation.count:,} {noun}" if deviation.count > 1 else ""
        yield Result(deviation.key, deviation.description, state, closed_months=deviation.months(closed))


def _take(workspace: Workspace, component_ids: Sequence[int] | None) -> Iterator[Result]:
    facility = facility_of(workspace)
    return _results(facility, drafts(Asked(facility, leaks=leaks_reached(facility, component_ids))))


def _recall(workspace: Workspace) -> Iterator[Result]:
    facility = facility_of(workspace)
    return _results(facility, drafts_as_stored(facility, first_release=not facility.derived_by))


SUBJECTS.add(Subject("deviations", "Deviations", "audit", _take, _recall))
