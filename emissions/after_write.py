"""After a write, the delayed leaks are weighed again, and only the totals of untouched areas stay current."""

from collections.abc import Sequence

from components.checks.scope import scope_of
from components.typed import facility_of
from emissions.delay.notices import derive_notices
from emissions.ledger import keep_untouched
from intake.after_write import STEPS, Step, Write, components_touched


def _keep_totals(write: Write) -> None:
    written = scope_of(write)
    keep_untouched(written.facility, written.component_ids, write.batch)


def _weigh_delays(writes: Sequence[Write]) -> None:
    # A component whose circuit is corrected leaves one behind, which the write does not name.
    may_have_moved = any(write.kind in (None, "components") and not write.span for write in writes)
    derive_notices(facility_of(writes[-1].workspace), None if may_have_moved else components_touched(writes))


STEPS.add(Step("notices", "emissions", derive=_weigh_delays))
STEPS.add(Step("totals", "emissions", run=_keep_totals))
