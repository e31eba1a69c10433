from django.db import models

from common.db.choices import choices, one_of
from common.models import Import, Record
from components.models import Component, Facility
from monitoring.models import Reading
from repairs.vocabulary import LOW_E, REPAIR_KINDS


class Repair(Record):
    """A repair attempt, a safety postponement, the order or arrival of a part, or the hanging of a leak tag.

    Work on a leak that was reported by location names that `finding`, and follows it to its component.
    """

    mutable_fields = (*Record.mutable_fields, "component")

    # A check for each row slows a large import. common.db.triggers checks these keys instead.
    batch = models.ForeignKey(Import, models.PROTECT, related_name="+", db_constraint=False)
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="repairs", db_constraint=False)
    component = models.ForeignKey(Component, models.PROTECT, null=True, related_name="repairs", db_constraint=False)
    finding = models.ForeignKey(Reading, models.PROTECT, null=True, blank=True, related_name="+")
    location = models.TextField(blank=True)
    time = models.DateTimeField()
    untimed = models.BooleanField(default=False)
    kind = models.CharField(max_length=15, choices=choices(REPAIR_KINDS), default="attempt")
    action = models.TextField(blank=True)
    by = models.TextField(blank=True)
    work_order = models.TextField(blank=True)
    sap_notification = models.TextField(blank=True)
    leak_tag = models.TextField(blank=True)
    low_e = models.CharField("low-e repair", max_length=15, choices=choices(LOW_E), blank=True, default="")

    class Meta:
        indexes = [models.Index(fields=["facility", "time"])]
        constraints = [
            one_of("repair", "kind", REPAIR_KINDS),
            models.CheckConstraint(
                condition=models.Q(component__isnull=False) | models.Q(finding__isnull=False), name="repair_has_a_place"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} on {self.component or self.location}"
