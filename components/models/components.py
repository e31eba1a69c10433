from datetime import datetime

from django.db import models
from django.urls import reverse

from common.db.choices import choices, one_of
from common.models import Gated, Import
from components.models.facilities import Area, Circuit, Facility
from components.models.streams import Stream
from components.vocabulary import ACCESS, EXEMPTIONS, MONITORING, SERVICES, TYPES


class Component(Gated):
    """A valve, connector or other possible leak point. What can change with time is in its versions.

    `area` and `circuit` are its last place. `components.places` gives that of another time.
    """

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="components")
    tag = models.TextField()
    key = models.TextField(editable=False)
    area = models.ForeignKey(Area, models.PROTECT, related_name="components")
    circuit = models.ForeignKey(Circuit, models.PROTECT, null=True, blank=True, related_name="components")
    type = models.CharField(max_length=20, choices=choices(TYPES))
    in_service = models.DateTimeField(null=True, blank=True)
    out_of_service = models.DateTimeField(null=True, blank=True)
    parent = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="children")
    sap_id = models.TextField(blank=True)
    location = models.TextField(blank=True)
    size = models.TextField(blank=True)
    drawing = models.TextField(blank=True)
    wellhead = models.BooleanField(default=False)
    sequence = models.FloatField(null=True, blank=True, help_text="Its place in the walk through its area.")
    batch = models.ForeignKey(Import, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["facility", "key"], name="component_tag_once"),
            models.CheckConstraint(
                condition=models.Q(out_of_service__gt=models.F("in_service")), name="component_service_in_order"
            ),
            one_of("component", "type", TYPES),
        ]

    def __str__(self) -> str:
        return self.tag

    def get_absolute_url(self) -> str:
        return reverse("component", args=[self.facility.code, self.pk])


class ComponentVersion(Gated):
    """A component's designation from `effective` until `superseded`. The first also covers all earlier time.

    A version with an `area` was spent there, and in its own `circuit`. The others are in the component's last place.
    """

    workspace_path = "component__facility"

    component = models.ForeignKey(Component, models.PROTECT, related_name="versions")
    effective = models.DateTimeField(null=True, blank=True)
    superseded = models.DateTimeField(null=True, blank=True, help_text="The next version's date.")
    is_first = models.BooleanField(default=True)
    service = models.CharField(max_length=20, choices=choices(SERVICES))
    stream = models.ForeignKey(Stream, models.PROTECT, null=True, blank=True, related_name="+")
    monitoring = models.CharField(max_length=5, choices=choices(MONITORING))
    access = models.CharField(max_length=10, choices=choices(ACCESS))
    exemption = models.CharField(max_length=20, choices=choices(EXEMPTIONS), blank=True)
    justification = models.TextField(blank=True)
    inherited = models.TextField(
        blank=True, help_text="The fields that its row left out, which follow the last version."
    )
    batch = models.ForeignKey(Import, models.PROTECT, related_name="+")
    area = models.ForeignKey(Area, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    circuit = models.ForeignKey(Circuit, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)

    class Meta:
        indexes = [
            models.Index(fields=["area"], condition=models.Q(area__isnull=False), name="version_elsewhere"),
            models.Index(fields=["superseded"], condition=models.Q(superseded__isnull=False), name="version_ended"),
            models.Index(
                fields=["component"], condition=~models.Q(access="normal", exemption=""), name="version_designated"
            ),
        ]
        constraints = [
            models.UniqueConstraint(fields=["component", "effective"], name="one_version_a_date"),
            models.UniqueConstraint(fields=["component"], condition=models.Q(effective=None), name="one_base_version"),
            models.CheckConstraint(
                condition=models.Q(stream__isnull=False) | models.Q(exemption="tap_only"), name="version_has_stream"
            ),
            one_of("version", "service", SERVICES),
            one_of("version", "monitoring", MONITORING),
            one_of("version", "access", ACCESS),
            one_of("version", "exemption", ("", *EXEMPTIONS)),
        ]

    @staticmethod
    def in_force(at: datetime | models.OuterRef, prefix: str = "") -> models.Q:
        """The condition that picks each component's one version at an instant."""
        begun = models.Q(**{f"{prefix}is_first": True}) | models.Q(**{f"{prefix}effective__lte": at})
        return begun & (models.Q(**{f"{prefix}superseded": None}) | models.Q(**{f"{prefix}superseded__gt": at}))
