from django.db import models

from common.db.choices import choices, one_of
from common.models import Gated
from components.models import Area, Facility, Stream
from components.vocabulary import TYPES
from emissions.engine.plant import BASES


class Amounts(Gated):
    toc_kg = models.FloatField()
    voc_kg = models.FloatField()
    hap_kg = models.FloatField()
    ch4_kg = models.FloatField()
    co2_kg = models.FloatField()
    co2e_kg = models.FloatField()

    class Meta:
        abstract = True


class ClosedMonth(Amounts):
    """A month frozen for good. `digest` covers this row, its totals, its detail and the month before."""

    mutable_fields = ()
    vault_fields = ("detail_digest",)

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="closed_months")
    month = models.DateField(help_text="Its first day.")
    closed_at = models.DateTimeField()
    closed_by = models.TextField()
    circumstances = models.JSONField(help_text="The settings, the review and the validation that it closed with.")
    detail_digest = models.CharField(max_length=64, help_text="The per-component Parquet file in the vault.")
    previous_digest = models.CharField(max_length=64, blank=True)
    digest = models.CharField(max_length=64)

    class Meta:
        ordering = ["month"]
        constraints = [models.UniqueConstraint(fields=["facility", "month"], name="month_closed_once")]

    def __str__(self) -> str:
        return f"{self.month:%Y-%m}"


class ClosedTotal(Amounts):
    """A closed month by area, type, stream and basis. `origin` is another month only for an adjustment."""

    workspace_path = "closed_month__facility"
    mutable_fields = ()

    closed_month = models.ForeignKey(ClosedMonth, models.PROTECT, related_name="totals")
    origin = models.PositiveIntegerField(help_text="A month, as 202503.")
    area = models.ForeignKey(Area, models.PROTECT, related_name="+", db_index=False)
    type = models.CharField(max_length=20, choices=choices(TYPES))
    stream = models.ForeignKey(Stream, models.PROTECT, related_name="+", db_index=False)
    basis = models.CharField(max_length=12, choices=choices(BASES))

    class Meta:
        constraints = [one_of("closed_total", "basis", BASES)]
        indexes = [
            models.Index(fields=["closed_month"], condition=models.Q(basis="adjustment"), name="closed_adjustments")
        ]


class StoredResult(Gated):
    """What was last worked out for one area. It is used only at its own `revision`, and may be deleted at any time."""

    facility = models.ForeignKey(Facility, models.CASCADE, related_name="+")
    area = models.ForeignKey(Area, models.CASCADE, related_name="+")
    name = models.CharField(max_length=20)
    stamp = models.CharField(max_length=64, help_text="A digest of whatever it depends on besides the records.")
    revision = models.PositiveBigIntegerField()
    component_count = models.PositiveIntegerField()
    rows = models.BinaryField(help_text="An Arrow stream.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["area", "name"], name="one_result_an_area")]
