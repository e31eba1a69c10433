"""After a write, the delayed leaks are weighed again, and only the totals of untouched areas stay current."""

from collections.abc import Sequence

from components.checks.scope import scope_of
from components.places import earlier_places
from components.typed import facility_of
from emissions.delay.notices import derive_notices
from emissions.ledger import keep_untouched
from intake.after_write import STEPS, Step, Write, components_touched


def _keep_totals(write: Write) -> None:
    written = scope_of(write)
    keep_untouched(written.facility, written.component_ids, write.batch)


def _may_have_moved(write: Write) -> bool:
    """Any component's place bears on whether its circuits were shut down, and the write does not name those."""
    if write.kind not in (None, "components"):
        return False
    return not write.span or earlier_places(write.workspace.pk).filter(scope_of(write).of_components()).exists()


def _weigh_delays(writes: Sequence[Write]) -> None:
    touched = None if any(map(_may_have_moved, writes)) else components_touched(writes)
    derive_notices(facility_of(writes[-1].workspace), touched)


STEPS.add(Step("notices", "emissions", derive=_weigh_delays))
STEPS.add(Step("totals", "emissions", run=_keep_totals))
