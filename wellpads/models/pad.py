"""What a pad is: its permit, its sources of emissions, and its components that have no tags."""

from django.db import models

from common.db.choices import choices
from common.models import Gated
from common.words import label
from components.models import Facility, Stream
from components.models.facilities import FacilityNamed
from components.vocabulary import SERVICES, TYPES
from wellpads.arithmetic.sources import HOURS_A_YEAR, SOURCE_TYPES
from wellpads.models.base import figure


class PadPermit(Gated):
    """The dates from which the permit's conditions run, and the legal location. Its number is the facility's."""

    facility = models.OneToOneField(Facility, models.PROTECT, related_name="+")
    issued = models.DateField(null=True, blank=True)
    operational = models.DateField(null=True, blank=True)
    modified = models.DateField(null=True, blank=True)
    ldar_required = models.BooleanField(null=True, blank=True)
    quarter_section = models.TextField(blank=True)
    section = models.TextField(blank=True)
    township = models.TextField(blank=True)
    range = models.TextField(blank=True)
    county = models.TextField(blank=True)
    latitude = figure()
    longitude = figure()
    wells = models.TextField(blank=True)
    responsible_official = models.TextField(blank=True)

    def __str__(self) -> str:
        return "pad permit"

    @property
    def legal_location(self) -> str:
        """Blank unless all four parts that condition 25 A asks for are on file."""
        if not (self.section and self.township and self.range and self.county):
            return ""
        place = f"Section {self.section}, Township {self.township}, Range {self.range}, {self.county}"
        place += "" if self.county.casefold().endswith("county") else " County"
        return f"{self.quarter_section} of {place}" if self.quarter_section else place


class EmissionSource(FacilityNamed):
    """A line of the site's emissions summary."""

    type = models.CharField(max_length=25, choices=choices(SOURCE_TYPES))
    count = models.PositiveIntegerField(default=1)
    hours = models.FloatField(default=HOURS_A_YEAR)
    voc_tpy = figure()
    hap_tpy = figure()
    nox_tpy = figure()
    co_tpy = figure()
    capture_percent = figure()
    destruction_percent = figure()
    combusted_mmbtu = figure()
    oil_bbl_day = figure()
    saturation = figure()
    vapor_pressure_psia = figure()
    temperature_f = figure()
    molecular_weight = figure()
    voc_percent = figure()
    hap_percent = figure()
    bleed_scfh = figure()
    closed_loop = models.BooleanField(default=False)
    heat_mmbtu_h = figure()
    basis = models.TextField(blank=True)
    removed = models.BooleanField(default=False)


class ComponentCount(Gated):
    """Components that are counted but not in the inventory. Only the test of applicability uses them."""

    facility = models.ForeignKey(Facility, models.PROTECT, related_name="+")
    type = models.CharField(max_length=20, choices=choices(TYPES))
    service = models.CharField(max_length=20, choices=choices(SERVICES))
    stream = models.ForeignKey(Stream, models.PROTECT, related_name="+")
    count = models.PositiveIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["facility", "type", "service", "stream"], name="counted_once")]

    def __str__(self) -> str:
        return f"count of type {label(self.type)} in {label(self.service)} service"
