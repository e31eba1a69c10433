from django.db import models
from django.db.models import Q

from common.db.choices import choices, one_of
from common.models import Gated, Import, Record
from common.words import label
from components.models import Area, Component, Facility
from components.models.facilities import FacilityNamed
from monitoring.models.instruments import Instrument
from monitoring.statuses import ERROR_BELOW_PPM, FAULTS, fault_of
from monitoring.vocabulary import METHODS, PURPOSES, QUALIFIERS, RECORDED_SURVEY_METHODS, RESULTS

# The rows of `Reading` that hold an analyzer's error code or fault. They are kept, and count for nothing.
NO_READING = Q(ppm__lt=ERROR_BELOW_PPM) | (~Q(status="") & Q(status__in=tuple(FAULTS)))


class Technician(FacilityNamed):
    """Whoever did field work. A technician need not have a login."""

    mergeable = True


class Survey(Record):
    """A camera survey, an AVO round or a Method 21 survey of one area. What it finds is a reading."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="surveys")
    area = models.ForeignKey(Area, models.PROTECT, related_name="surveys")
    method = models.CharField(max_length=5, choices=choices(RECORDED_SURVEY_METHODS))
    time = models.DateTimeField()
    untimed = models.BooleanField(default=False)
    end = models.DateTimeField(null=True, blank=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, blank=True, related_name="surveys")
    technician = models.ForeignKey(Technician, models.PROTECT, null=True, blank=True, related_name="surveys")
    configuration = models.TextField(blank=True, help_text="The camera's lens or mode.")
    video = models.TextField(blank=True)
    note = models.TextField(blank=True)
    temperature_f = models.FloatField("temperature (°F)", null=True, blank=True)
    sky = models.TextField(blank=True, default="")
    wind_mph = models.FloatField("highest wind (mph)", null=True, blank=True)
    compressor_modes = models.TextField(blank=True, default="")
    plan_deviations = models.TextField(blank=True, default="", help_text="Blank does not say that there were none.")

    class Meta:
        indexes = [models.Index(fields=["facility", "time"])]
        constraints = [
            one_of("survey", "method", RECORDED_SURVEY_METHODS),
            models.CheckConstraint(condition=Q(end__gte=models.F("time")), name="survey_in_order"),
        ]

    def __str__(self) -> str:
        return f"{label(self.method)} survey of {self.area}"


class SurveySkip(Gated):
    """A component that a survey of its area did not cover."""

    workspace_path = "survey__facility"
    mutable_fields = ()

    survey = models.ForeignKey(Survey, models.PROTECT, related_name="skips")
    component = models.ForeignKey(Component, models.PROTECT, related_name="skips")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["survey", "component"], name="skipped_once")]


class Reading(Record):
    """One look at one component. A leak known by its location alone is given its component later."""

    mutable_fields = (*Record.mutable_fields, "component")

    # Each index and each row-by-row check slows a large import. common.db.triggers checks these keys instead.
    batch = models.ForeignKey(Import, models.PROTECT, related_name="+", db_constraint=False)
    facility = models.ForeignKey(Facility, models.PROTECT, related_name="readings", db_index=False, db_constraint=False)
    component = models.ForeignKey(
        Component, models.PROTECT, null=True, related_name="readings", db_index=False, db_constraint=False
    )
    by_location = models.BooleanField(default=False, help_text="It was reported with no tag.")
    time = models.DateTimeField()
    untimed = models.BooleanField(default=False)
    method = models.CharField(max_length=5, choices=choices(METHODS))
    ppm = models.FloatField(null=True, blank=True)
    qualifier = models.CharField(max_length=15, choices=choices(QUALIFIERS), blank=True)
    background = models.FloatField(null=True, blank=True)
    result = models.CharField(max_length=5, choices=choices(RESULTS), blank=True, help_text="Blank for Method 21.")
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, related_name="readings", db_index=False, db_constraint=False
    )
    technician = models.ForeignKey(
        Technician, models.PROTECT, null=True, related_name="readings", db_index=False, db_constraint=False
    )
    location = models.TextField(blank=True)
    note = models.TextField(blank=True)
    purpose = models.CharField(max_length=10, choices=choices(PURPOSES), blank=True, default="", db_default="")
    status = models.CharField(
        max_length=10, blank=True, default="", db_default="", help_text="The analyzer's word, unless all was well."
    )

    class Meta:
        indexes = [models.Index(fields=["component", "time"]), models.Index(fields=["facility", "time"])]
        constraints = [
            models.CheckConstraint(
                condition=Q(method="m21", result="") & (Q(ppm__isnull=False) | ~Q(qualifier="") | ~Q(status=""))
                | (Q(method="avo") | Q(method="ogi") | Q(method="soap")) & (Q(result="leak") | Q(result="ok")),
                name="reading_has_a_value",
            ),
            models.CheckConstraint(condition=Q(component__isnull=False) | ~Q(location=""), name="reading_has_a_place"),
        ]

    def __str__(self) -> str:
        return f"{label(self.method)} reading of {self.component or self.location}"

    @property
    def value(self) -> str:
        written = written_ppm(self.ppm, self.qualifier) or self.result
        return f"{written} {self.status}".strip() if self.status in FAULTS else written

    @property
    def fault(self) -> str:
        """Why this is no reading, or nothing if it is one."""
        return fault_of(self.ppm, self.status)


def written_ppm(ppm: float | None, qualifier: str) -> str:
    """A Method 21 value as a file would give it."""
    number = "" if ppm is None else f"{ppm:.15g}"
    return {"": number, "above": f">{number}", "not_detected": "ND"}.get(qualifier, qualifier)
