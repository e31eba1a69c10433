"""Closing months, in order and for good."""

from datetime import date
from importlib.metadata import PackageNotFoundError, version

from django.db import transaction

from audit.findings import follow_past
from common.actors import Actor
from common.changelog import log_change
from common.errors import Refused
from common.roles import Action
from components.models import Facility
from emissions.ledger.freezing import freeze
from emissions.models import ClosedMonth
from emissions.verdicts import freeze_verdicts
from intake.after_write import Cause
from reporting.models import Signoff
from reporting.review import Concern, concerns
from reporting.signing import MonthStatus, month_statuses, require_ended, require_unchanged, same_figures, summed


def _release() -> str:
    try:
        return version("ldar")
    except PackageNotFoundError:
        return "unknown"


def _signed(signoff: Signoff | None) -> dict[str, str] | None:
    if signoff is None:
        return None
    time = signoff.time.isoformat(timespec="seconds")
    return {"by": signoff.actor, "company": signoff.company, "time": time, "note": signoff.note}


def _circumstances(facility: Facility, status: MonthStatus, found: list[Concern], reason: str) -> dict[str, object]:
    return {
        "review": _signed(status.review),
        "validation": _signed(status.validation),
        "reason": reason,
        "concerns": {concern.name: int(concern.count) for concern in found},
        "program": facility.program,
        # As text, because PostgreSQL may write a JSON number another way, and the digest covers this.
        "gwp_methane": f"{facility.gwp_methane:.15g}",
        "release": _release(),
    }


def close_months(
    actor: Actor,
    facility: Facility,
    through: date,
    reason: str = "",
    *,
    seen: dict[str, float] | None = None,
    seen_in_all: dict[str, float] | None = None,
) -> list[ClosedMonth]:
    """Close every open month up to this one. One with no validation of its present figures needs a reason.

    `seen` are the amounts that a page showed for the last month, and `seen_in_all` their sums over all that close.
    """
    actor.require(Action.APPROVE, facility)
    require_ended(facility, through)
    with transaction.atomic():
        facility.lock()
        waiting = [status for status in month_statuses(facility, through) if not status.closed]
        if not waiting:
            return []
        require_unchanged(waiting[-1], seen)
        if seen_in_all is not None and not same_figures(seen_in_all, summed(waiting)):
            raise Refused("The figures of these months have just changed. Look at them again first.")
        if (unsigned := [f"{s.month:%Y-%m}" for s in waiting if not s.validation]) and not reason.strip():
            raise Refused(
                f"The contractor has not validated the present figures of {', '.join(unsigned)}. "
                "Have that done, or give the reason for closing without it."
            )
        found = concerns(facility, [status.month for status in waiting])
        months = {s.month: _circumstances(facility, s, found[s.month], reason.strip()) for s in waiting}
        closed = freeze(facility, actor.name, months)
        for month in closed:
            log_change(actor, facility, "closed", month, after={"digest": month.digest}, reason=reason.strip())
        freeze_verdicts(facility, closed)
        follow_past(facility, Cause("unknown", "a change that was found at a month's close"))
    return closed
