"""After a write, the schedule's counts go stale, the audit checks run, and the closed months' deviations are traced."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

from django.utils import timezone

from audit.deviations.tracing import last_closed_day
from audit.findings import audit_write, follow_past
from audit.history.staleness import with_history
from audit.schedule.tallies import mark_stale, untouched_areas
from common.attachments import ATTACHMENT_STEPS, AttachmentStep
from common.models import Attachment
from components.checks.scope import Scope, scope_of
from components.models import Area
from components.sites import has_site_rules
from components.typed import facility_of
from intake.after_write import STEPS, Cause, Step, Write, components_touched, last_logged
from monitoring.models import CameraCheck, Reading, Survey
from repairs.models import Leak


def _cause(writes: Sequence[Write]) -> str:
    """What a finding that is now resolved will name as the reason."""
    if len(writes) > 1:
        return "several files were loaded"
    [write] = writes
    if batch := write.batch:
        return f"import {batch.pk} ({batch}){' was voided' if batch.voided_at else ''}"
    return f"a change to the {write.record}" if write.record else "a change to the records"


def _audit(writes: Sequence[Write]) -> None:
    audit_write(reduce(Scope.union, map(scope_of, writes)), _cause(writes))


def _joined(texts: Iterable[str], most: int = 5) -> str:
    distinct = [text for text in dict.fromkeys(texts) if text]
    return "; ".join(distinct[:most]) + f"; and {len(distinct) - most:,} more" * (len(distinct) > most)


def _reach(write: Write) -> Scope:
    return with_history(scope_of(write))


def _trace(writes: Sequence[Write]) -> None:
    facility = facility_of(writes[-1].workspace)
    if not last_closed_day(facility):
        return
    causes, reached = [write.cause for write in writes], [write.once(_reach) for write in writes]
    # Which of several writes did it is not known, so a reason counts only if each gave one.
    why = _joined(cause.why for cause in causes) if all(cause.why for cause in causes) else ""
    cause = Cause(_joined(cause.who for cause in causes), _joined(cause.what for cause in causes), why)
    since = reduce(Scope.union, reached).start
    untouched = set.intersection(*map(untouched_areas, reached))
    touched = set(Area.objects.filter(facility=facility).values_list("pk", flat=True)) - untouched
    writes[-1].warnings.extend(follow_past(facility, cause, since, touched, components_touched(writes), may_wait=True))


def _audit_video(attachment: Attachment) -> None:
    """An attachment changes no figure, but it may be the video that a survey or a camera check lacked."""
    model = next((model for model in (Survey, CameraCheck) if model._meta.label_lower == attachment.model), None)
    if model is None:
        return
    record = model.objects.get(pk=attachment.object_id)
    written = scope_of(Write(record.facility, [], record=record))
    cause = replace(last_logged(record.facility), what=f"a change to the video of the {record}")
    audit_write(written, cause.what)
    follow_past(record.facility, cause, since=timezone.now(), component_ids=[])


def _audit_photograph(attachment: Attachment) -> None:
    """At a site, a leak's photograph stands for its tag."""
    model = next((model for model in (Leak, Reading) if model._meta.label_lower == attachment.model), None)
    if model is None or not has_site_rules(facility := facility_of(attachment.workspace.specific)):
        return
    found = model.objects.get(pk=attachment.object_id)
    reading = found.finding if isinstance(found, Leak) else found
    cause = replace(last_logged(facility), what=f"a change to the photographs of {found}")
    audit_write(scope_of(Write(facility, reading.affected_components(), record=reading)), cause.what)
    follow_past(facility, cause, since=timezone.now(), component_ids=[])


ATTACHMENT_STEPS.add(AttachmentStep("photograph", _audit_photograph))
ATTACHMENT_STEPS.add(AttachmentStep("video", _audit_video))
STEPS.add(Step("schedule", "audit", run=lambda write: mark_stale(write.once(_reach))))
STEPS.add(Step("findings", "audit", finish=_audit))
STEPS.add(Step("trace", "audit", finish=_trace))
