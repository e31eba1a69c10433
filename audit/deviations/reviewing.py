"""What a coordinator says about a deviation."""

from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone

from audit.deviations.listing import find_deviations
from audit.models import DeviationReview
from common.actors import Actor
from common.changelog import log_change, update_logged
from common.errors import Refused
from common.roles import Action
from components.models import Facility


def review_deviations(
    actor: Actor, facility: Facility, keys: Sequence[str], cause: str, corrective_action: str = "", confirm: bool = True
) -> int:
    """Give all of these deviations one explanation, or none of them. Without `confirm` they are drafts afterwards."""
    actor.require(Action.APPROVE, facility)
    if not cause.strip():
        raise Refused("Give the cause of the deviation.")
    if not keys:
        raise Refused("Choose at least one deviation.")
    with transaction.atomic():
        facility.lock()
        listed = {d.key: d for d in find_deviations(facility, keys) if d.status != "withdrawn"}
        if unknown := [key for key in keys if key not in listed]:
            raise Refused(f"Nothing was stored: {unknown[0]!r} is not a deviation of {facility.code}.")
        said = {"cause": cause.strip(), "corrective_action": corrective_action.strip()}
        said |= {"confirmed_by": actor.name if confirm else ""}
        for deviation in map(listed.__getitem__, dict.fromkeys(keys)):
            values = {name: getattr(deviation, name) for name in ("date", "description", "count")} | said
            values["confirmed_at"] = timezone.now() if confirm else None
            review, new = DeviationReview.objects.get_or_create(facility=facility, key=deviation.key, defaults=values)
            if new:
                log_change(actor, facility, "confirmed" if confirm else "explained", review, after=values)
            else:
                update_logged(actor, facility, review, values)
    return len(set(keys))
