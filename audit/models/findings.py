from datetime import datetime

from django.db import models
from django.utils import timezone

from common.db.choices import choices, one_of
from common.models import Gated
from components.models import Component, Facility

FINDING_STATUSES = ("open", "cleared", "resolved")


class Finding(Gated):
    """Something that an inspector would question. It is never deleted.

    A person clears it with a reason. It is resolved when later records show that there is nothing to question.
    """

    mutable_fields = (
        "subject", "time", "detail", "count", "component", "page", "status", "closed_at", "closed_by", "reason",
        "cleared_count", "cause_gone", "until",
    )  # fmt: skip

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="findings", db_index=False)
    check_name = models.CharField(max_length=40)
    key = models.TextField(help_text="What makes it the same finding on the next run.")
    subject = models.TextField()
    time = models.DateTimeField()
    until = models.DateTimeField(null=True, help_text="For a state of affairs, when it ended.")
    detail = models.TextField()
    count = models.PositiveIntegerField(default=1, help_text="How many records it stands for.")
    component = models.ForeignKey(Component, models.PROTECT, null=True, related_name="findings")
    page = models.TextField(blank=True, help_text="The name and arguments of the page that shows its cause.")
    raised_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=10, choices=choices(FINDING_STATUSES), default="open")
    closed_at = models.DateTimeField(null=True)
    closed_by = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    cleared_count = models.PositiveIntegerField(default=0, help_text="Its count when it was cleared.")
    cause_gone = models.BooleanField(default=False, help_text="The check no longer finds it, cleared or not.")

    class Meta:
        indexes = [
            models.Index(fields=["facility", "status", "time"]),
            models.Index(fields=["facility", "check_name", "time"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["facility", "check_name", "key"], name="finding_once"),
            one_of("finding", "status", FINDING_STATUSES),
        ]

    def __str__(self) -> str:
        return f"{self.check_name} finding on {self.subject}"

    @staticmethod
    def touching(start: datetime, end: datetime) -> models.Q:
        """The condition that it dates from this span, or from before it and still held."""
        return models.Q(time__lte=end) & (models.Q(time__gte=start) | models.Q(until__gt=start))
