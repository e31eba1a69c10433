"""The two steps before a month closes: the coordinator's review, then the contractor's validation (plan 6.7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db import transaction

from common.actors import Actor
from common.calendar import add_months, today
from common.changelog import log_change
from common.db.bulk import plain_rows
from common.errors import Refused
from common.roles import Action
from components.models import Facility
from emissions import ledger
from emissions.engine.plant import AMOUNTS
from emissions.models import ClosedMonth
from reporting.models import Signoff

STAGES = ("running", "open", "reviewed", "validated", "closed")


def same_figures(one: dict[str, float], other: dict[str, float]) -> bool:
    return all(math.isclose(one[name], other[name], rel_tol=1e-11) for name in AMOUNTS)


@dataclass(frozen=True)
class MonthStatus:
    """How far a month has come. `review` and `validation` are those that hold; `outdated` were for other figures."""

    month: date
    amounts: dict[str, float]
    has_ended: bool
    closed: ClosedMonth | None
    review: Signoff | None
    validation: Signoff | None
    outdated: list[Signoff]

    @property
    def stage(self) -> str:
        steps = (self.closed, self.validation, self.review, self.has_ended, True)
        return next(stage for stage, reached in zip(reversed(STAGES), steps, strict=True) if reached)


def month_statuses(facility: Facility, through: date) -> list[MonthStatus]:
    """Each month from the facility's first."""
    with ledger.consistent():
        rows = plain_rows(ledger.monthly(facility, through))
        closed = {month.month: month for month in ClosedMonth.objects.filter(facility=facility)}
        signoffs = list(Signoff.objects.filter(facility=facility).order_by("pk"))
    found = []
    for row in rows:
        month, amounts = row["month"], {name: row[name] for name in AMOUNTS}
        own = [signoff for signoff in signoffs if signoff.month == month]
        holding = {signoff.step: signoff for signoff in own if same_figures(signoff.amounts, amounts)}
        outdated = [signoff for signoff in own if not same_figures(signoff.amounts, amounts)]
        has_ended = add_months(month, 1) <= today(facility.zone)
        steps = (closed.get(month), holding.get("review"), holding.get("validation"))
        found.append(MonthStatus(month, amounts, has_ended, *steps, outdated))
    return found


def require_ended(facility: Facility, month: date) -> None:
    if add_months(month, 1) > today(facility.zone):
        raise Refused(f"{month:%Y-%m} has not ended: its last day is {add_months(month, 1) - timedelta(days=1)}.")


def require_unchanged(month_status: MonthStatus, seen: dict[str, float] | None) -> None:
    """`seen` are the amounts that a page showed, so that nobody signs figures that arrived after it was drawn."""
    if seen is not None and not same_figures(seen, month_status.amounts):
        raise Refused(f"The figures of {month_status.month:%Y-%m} have just changed. Look at them again first.")


def summed(statuses: Sequence[MonthStatus]) -> dict[str, float]:
    return {name: math.fsum(status.amounts[name] for status in statuses) for name in AMOUNTS}


def sign(
    actor: Actor,
    facility: Facility,
    month: date,
    step: str,
    *,
    note: str = "",
    company: str = "",
    seen: dict[str, float] | None = None,
) -> Signoff:
    """Record the month's `review` or `validation` of its present figures."""
    actor.require(Action.VALIDATE if step == "validation" else Action.APPROVE, facility)
    require_ended(facility, month)
    with transaction.atomic():
        facility.lock()
        status = month_statuses(facility, month)[-1]
        if status.closed:
            raise Refused(f"{month:%Y-%m} is closed already.")
        require_unchanged(status, seen)
        if step == "validation" and not status.review:
            raise Refused(f"The present figures of {month:%Y-%m} have not been reviewed. The review comes first.")
        if step == "validation" and not company.strip():
            raise Refused("Name the contractor that validates the record.")
        details = {"note": note.strip(), "company": company.strip(), "amounts": status.amounts}
        signoff = Signoff.objects.create(facility=facility, month=month, step=step, actor=actor.name, **details)
        log_change(actor, facility, "signed", signoff, after=status.amounts, reason=signoff.note)
    return signoff
