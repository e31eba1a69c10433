"""The tables for well sites and compressor stations, where the site owes a survey and not each component a reading."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from components.rules.selectors import UnitFacts
from components.rules.tables import Days, Months, Name, OneOf, Table, Words
from components.rules.vocabulary import SITE_TYPES

SiteTypes = Annotated[list[Annotated[str, OneOf(SITE_TYPES)]], Field(min_length=1)]
SurveyMethod = Literal["avo", "ogi", "m21"]


class SiteTable(Table):
    """This table makes each process unit under the program a site. A site needs no list of components."""

    section: str = ""
    """The citation for what each survey's record must hold."""
    types: SiteTypes
    """The types of site that it knows. Each process unit must give one."""
    may_skip_with: list[SurveyMethod] = []
    """The methods whose survey may leave out what is difficult or unsafe to monitor."""


class SiteSurvey(Table):
    """A survey that a whole site needs: once after its startup, or in calendar periods after that."""

    name: Name
    """What lists and `--obligation` call it."""
    title: Words
    """What pages and reports call it."""
    section: str = ""
    """The citation."""
    site_type: SiteTypes
    """The types of site that need it."""
    north_slope: bool | None = None
    """Whether it is for sites on the Alaskan North Slope, or for those off it. Left out, it is for both."""
    methods: Annotated[list[SurveyMethod], Field(min_length=1)]
    """A survey by one of these methods meets it."""
    days_from_startup: Days | None = None
    """It is required once, within this many days of the site's `startup`. A site that gives none needs none."""
    due_no_sooner: date | None = None
    """That deadline is never before this day."""
    winter_months: Months | None = None
    """A North Slope site that starts up from September to March has this many months, or until 30 June if later."""
    months: Literal[1, 2, 3, 4, 6, 12] | None = None
    """It is required in calendar periods of this many months instead."""
    apart_days: Days = 0
    """A survey counts only if it begins at least this many days after the end of the last that counted."""
    apart_months: Months | None = None
    """The same in months."""
    within_months: Months | None = None
    """It is due this many months after the last that counted, if that is before the end of its period."""
    cold_waiver: bool = False
    """Whether a quarter is waived that has two of the site's `cold_months`. Two running never are."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.months is None) == (self.days_from_startup is None):
            raise ValueError("Give exactly one of `months` and `days_from_startup`.")
        form = "months" if self.months else "days_from_startup"
        recurring = {"apart_days", "apart_months", "within_months", "cold_waiver"}
        if misplaced := self.model_fields_set & ({"due_no_sooner", "winter_months"} if self.months else recurring):
            raise ValueError(f"`{min(misplaced)}` does not go with `{form}`.")
        if self.cold_waiver and self.months != 3:
            raise ValueError("Only a quarter can be waived for cold.")
        return self

    def is_for(self, unit: UnitFacts) -> bool:
        return unit.site_type in self.site_type and self.north_slope in (None, unit.north_slope)
