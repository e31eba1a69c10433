"""After a write, the leaks of the components that it touched are worked out again."""

from collections.abc import Sequence

from django.db.models import F

from components.models import Component
from components.typed import facility_of
from intake.after_write import STEPS, Step, Write, components_touched
from intake.journal import altered_by
from repairs.derive import derive_leaks
from repairs.models import Leak

_NAMED = 10


def _warn_of_retiring(write: Write) -> None:
    """People retire a component to give it a new tag, and so end its leak unawares."""
    batch = write.batch
    if not batch or batch.kind != "components" or batch.voided_at:
        return
    if not (retired := set(altered_by(batch, Component, "out_of_service"))):
        return
    ended = Leak.objects.filter(facility=write.workspace.pk, withdrawn=False, closed=F("component__out_of_service"))
    leaks = ended.order_by("number").values_list("component", "component__tag", "number")
    if named := [f"{tag} (leak {number})" for pk, tag, number in leaks if pk in retired]:
        more = f" and {len(named) - _NAMED:,} more" if len(named) > _NAMED else ""
        write.warnings.append(
            f"Retired while leaking, which ends the leak as removed: {', '.join(named[:_NAMED])}{more}. "
            "If only the tag has changed, rename it instead, and the leak and its deadlines go with it: "
            "use Rename on its page, or `ldar rename tag OLD NEW`."
        )


def _derive(writes: Sequence[Write]) -> None:
    derive_leaks(facility_of(writes[-1].workspace), components_touched(writes))
    for write in writes:
        _warn_of_retiring(write)


STEPS.add(Step("leaks", "repairs", derive=_derive))
