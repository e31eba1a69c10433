"""Records of the program itself: what was filed, audited, revised and departed from."""

from django.db import models

from common.db.choices import choices
from common.models import Gated, Record
from common.words import label
from components.models import Facility
from components.rules import vocabulary

SUBMISSION_KINDS = vocabulary.SUBMISSION_KINDS
AUDIT_KINDS = ("internal", "third_party", "agency")


class FacilityRecord(Record):
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class Submission(FacilityRecord):
    """That a report was sent, or a monthly record made. `period` is a label such as 2025Q1."""

    kind = models.CharField(max_length=20, choices=choices(SUBMISSION_KINDS))
    period = models.CharField(max_length=10, blank=True)
    time = models.DateTimeField()
    untimed = models.BooleanField(default=False)
    to = models.TextField(blank=True)
    by = models.TextField(blank=True)
    reference = models.TextField(blank=True)
    note = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"{label(self.kind)} submission {self.period}".strip()


class ProgramAudit(FacilityRecord):
    """An assessment of the program by people (plan 6.4)."""

    date = models.DateField()
    kind = models.CharField(max_length=20, choices=choices(AUDIT_KINDS))
    auditor = models.TextField()
    scope = models.TextField(blank=True)
    findings = models.TextField(blank=True)
    actions = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"program audit of {self.date}"


class AgencyRequest(FacilityRecord):
    """The agency's request for a change to the plan (plan 6.8)."""

    reference = models.TextField()
    received = models.DateField()
    summary = models.TextField()

    def __str__(self) -> str:
        return f"agency request {self.reference}"


class PlanRevision(FacilityRecord):
    """A line of the plan's revision log (plan 6.8)."""

    revision = models.TextField()
    issued = models.DateField()
    summary = models.TextField()
    sections = models.TextField(blank=True)
    by = models.TextField(blank=True)
    requests = models.TextField(blank=True, help_text="The references of the requests that it answers, joined by ;.")

    def __str__(self) -> str:
        return f"plan revision {self.revision}"


class EnteredDeviation(FacilityRecord):
    """A departure from the plan that the records cannot show by themselves."""

    start = models.DateField()
    end = models.DateField(null=True, blank=True)
    section = models.TextField(blank=True)
    subject = models.TextField(blank=True)
    description = models.TextField()

    def __str__(self) -> str:
        return f"deviation of {self.start}"


class DeviationReview(Gated):
    """What a coordinator says of a deviation. Deviations are worked out from the records, and known by `key`."""

    mutable_fields = ("date", "description", "count", "cause", "corrective_action", "confirmed_by", "confirmed_at")

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+", db_index=False)
    key = models.TextField()
    date = models.DateField()
    description = models.TextField(help_text="The deviation as it stood when it was last reviewed.")
    count = models.PositiveIntegerField()
    cause = models.TextField()
    corrective_action = models.TextField(blank=True)
    confirmed_by = models.TextField(blank=True)
    confirmed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "key"], name="one_review_a_deviation")]

    def __str__(self) -> str:
        return f"deviation {self.key}"
