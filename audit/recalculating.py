"""Working everything out again when the code or the rules are not those that stored it, and saying what changed."""

from django.db import transaction

from audit.deviations.tracing import freeze_inherited
from audit.findings import follow_past
from audit.models import Recalculation
from audit.schedule.tallies import tallies
from common.actors import Actor
from common.calendar import add_months, today
from common.changelog import log_change
from common.errors import Refused
from common.models import Workspace
from common.recalculating import RECALCULATORS, Recalculator
from components.models import Facility
from components.typed import facility_of
from emissions import ledger, limits
from emissions.verdicts import reconstruct_verdicts
from intake.after_write import Cause, follow_write
from intake.results import SUBJECTS, Snapshot, compare, recall_snapshot, take_snapshot

UPGRADE = Actor("upgrade")
_REASON = "A new release of LDAR, or of the program, judges the same records by corrected rules."
_EACH_COMPONENT_S = 2e-3
_NOT_KEPT = (
    "The earlier totals of the open months had not been kept, so those are not compared. "
    "A closed month's difference includes any adjustment that was already waiting."
)


def _comparable(before: Snapshot, after: Snapshot) -> Snapshot:
    """An open month's amount that was not left stored is unknown, and not zero."""
    return {
        name: {
            key: result
            for key, result in results.items()
            if not SUBJECTS[name].unit or key in before[name] or result.closed_months
        }
        for name, results in after.items()
    }


def _report(facility: Facility, before: Snapshot) -> list[str]:
    after = take_snapshot(facility)
    comparable = _comparable(before, after)
    if not (difference := compare(before, comparable)):
        return []
    found = difference.as_json(most_each=None)
    summary = found["summary"] + [_NOT_KEPT] * (comparable != after)
    Recalculation.objects.create(
        facility=facility, summary=summary, closed_months=found["closed_months"], changes=found["changes"]
    )
    return summary


def recalculate(workspace: Workspace) -> list[str]:
    """One transaction, so the results are either all old and still marked so, or all new."""
    facility = facility_of(workspace)
    with transaction.atomic():
        facility.lock()
        if facility.derived_by == facility.method_digest:
            return []
        reconstruct_verdicts(facility)
        if not facility.derived_by:
            freeze_inherited(facility)
        before, failure = None, None
        try:
            before = recall_snapshot(facility)
        except Refused as refusal:
            failure = refusal
        log_change(UPGRADE, facility, "recalculated", facility, reason=_REASON)
        follow_write(facility, None)
        try:
            if before is not None:
                return _report(facility, before)
        except Refused as refusal:
            failure = refusal
        # A lost file stops the totals, but must not leave old deadlines standing, or keep `ldar verify` from running.
        return [f"The results could not be compared with the earlier ones. {failure}"]


def _estimate_s(workspace: Workspace) -> float:
    return facility_of(workspace).components.count() * _EACH_COMPONENT_S


def _schedule(workspace: Workspace) -> None:
    day = today(workspace.zone)
    tallies(facility_of(workspace), day, since=day, unmet_on=day)


def _totals(workspace: Workspace) -> None:
    facility = facility_of(workspace)
    ledger.monthly(facility, max(today(facility.zone).replace(day=1), ledger.first_open_month(facility)))


def _top_emitters(workspace: Workspace) -> None:
    facility = facility_of(workspace)
    last_month = limits.latest_month(facility)
    for month in (last_month, add_months(last_month, 1)):
        ledger.top_emitters(facility, month)


def _closed_months(workspace: Workspace) -> None:
    """A write leaves it to the job to freeze a limit that the closed months turn out to be over."""
    facility = facility_of(workspace)
    if limits.has_any(facility):
        with transaction.atomic():
            facility.lock()
            follow_past(facility, Cause("unknown", "a change that was found as figures were updated"), component_ids=[])


_KEPT = {
    "required monitoring": _schedule,
    "emissions": _totals,
    "the largest emitters": _top_emitters,
    "the closed months' limits": _closed_months,
}
RECALCULATORS.add(Recalculator("facility", recalculate, _estimate_s, _KEPT))
