from datetime import date
from typing import Any

from django.db import models
from django.urls import reverse

from common.calendar import today
from common.db.choices import choices, one_of
from common.models import Named, Workspace
from components.program import Program, load_program, program_names
from components.rules.rulebook import Rulebook
from components.vocabulary import OGI_FREQUENCIES

DATED_SETTINGS = ("ogi_frequency", "gwp_methane", "voc_limit_tpy", "co2e_limit_tpy", "shift_hours", "report_due_days")
Setting = str | float | None


class Facility(Workspace):
    """The field of a dated setting holds its first value. Ask `setting_on` for that of a day."""

    program = models.CharField(max_length=40)
    start = models.DateField(help_text="Emissions are counted from this day.")
    monitoring_start = models.DateField(help_text="Monitoring periods are owed from this day.")
    ogi_frequency = models.CharField(max_length=20, choices=choices(OGI_FREQUENCIES), default="bimonthly")
    gwp_methane = models.FloatField(default=28)
    voc_limit_tpy = models.FloatField(null=True, blank=True)
    co2e_limit_tpy = models.FloatField(null=True, blank=True)
    operator = models.TextField(blank=True)
    address = models.TextField(blank=True)
    permit = models.TextField(blank=True)
    shift_hours = models.FloatField(null=True, blank=True, help_text="Blank means the program's.")
    report_due_days = models.PositiveSmallIntegerField(default=30, help_text="Days after the quarter.")
    ambient_psia = models.FloatField(default=12)
    no_other_sources = models.BooleanField(default=False)
    no_earlier_operation = models.BooleanField(default=False)
    adopted = models.DateField(null=True, blank=True, help_text="Blank means `monitoring_start`.")
    agency = models.TextField(blank=True, help_text="Blank means the program's.")
    plan = models.TextField(blank=True, help_text="Blank means the program's title.")
    certification = models.TextField(blank=True, help_text="Blank means the usual wording.")
    has_process_units = models.BooleanField(default=False, help_text="If not, its rules take no query for them.")
    setting_changes = models.JSONField(default=dict, help_text="Each dated setting's later values, by first day.")

    _rulebook: Rulebook | None = None

    class Meta:
        verbose_name_plural = "facilities"
        constraints = [
            one_of("facility", "ogi_frequency", OGI_FREQUENCIES),
            models.CheckConstraint(condition=models.Q(gwp_methane__gt=0), name="facility_gwp_positive"),
        ]

    @property
    def rules(self) -> Program:
        """Its own program as it is today, for what holds for the plant as one. Ask `rulebook` about a component."""
        return load_program(self.program) if self._has_plain_rules else self.rulebook.for_facility(today(self.zone))

    @property
    def _has_plain_rules(self) -> bool:
        return self.program in program_names() and not self.has_process_units

    @property
    def rulebook(self) -> Rulebook:
        """All the programs that bind it, with their areas and dates."""
        if self._has_plain_rules:
            return Rulebook.of(self.rules, self.zone)
        if self._rulebook is None or self._rulebook.own.name != self.program:
            from components.rules.loading import load_rulebooks  # which imports this model

            (self._rulebook,) = load_rulebooks([self])
        return self._rulebook

    def keep_rulebook(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook

    def refresh_from_db(self, *args: Any, **kwargs: Any) -> None:
        """Every write ends with this, and may have changed the rules."""
        super().refresh_from_db(*args, **kwargs)
        self._rulebook = None

    def plan_during(self, first: date, last: date) -> str:
        """What a report on these days calls the plan."""
        titles = (term.program.title for term in self.rulebook.terms_during(first, last))
        return self.plan or "; ".join(dict.fromkeys(titles))

    def agency_during(self, first: date, last: date) -> str:
        agencies = (term.program.agency for term in self.rulebook.terms_during(first, last))
        return self.agency or "; ".join(dict.fromkeys(filter(None, agencies)))

    @property
    def rules_digest(self) -> str:
        return self.rulebook.digest

    @property
    def first_day(self) -> date:
        return min(self.start, self.monitoring_start)

    @property
    def report_start_months(self) -> set[int]:
        return {term.reach.unit.report_start or 1 for term in self.rulebook.terms}

    @property
    def answerable_from(self) -> date:
        """Nothing that fell due before this day is missed or late, and no earlier work is audited."""
        return self.adopted or self.monitoring_start

    def setting_history(self, name: str) -> list[tuple[date, Setting]]:
        """Each value of a setting with its first day, in order. The first value's day is `date.min`."""
        changes = sorted(self.setting_changes.get(name, {}).items())
        return [(date.min, getattr(self, name)), *((date.fromisoformat(day), value) for day, value in changes)]

    def setting_on(self, name: str, day: date) -> Setting:
        return next(value for first, value in reversed(self.setting_history(name)) if first <= day)

    def number_on(self, name: str, day: date) -> float | None:
        """`setting_on`, for a setting that is a number."""
        value = self.setting_on(name, day)
        return None if value is None else float(value)


class FacilityNamed(Named):
    """Something whose name is unique in its facility."""

    facility = models.ForeignKey(Facility, models.PROTECT)

    class Meta(Named.Meta):
        abstract = True
        constraints = [models.UniqueConstraint(fields=["facility", "key"], name="%(class)s_name_once")]


class Area(FacilityNamed):
    """The part of a plant that one survey covers."""

    mergeable = True


class Circuit(FacilityNamed):
    """The equipment that is shut down together for a repair (plan 4.3)."""

    def get_absolute_url(self) -> str:
        return reverse("circuit", args=[self.facility.code, self.pk])
