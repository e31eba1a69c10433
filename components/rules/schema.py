"""A whole program file, and the tables of it that hold for the facility as one."""

from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from components.rules.history import ConnectorTable, ElectionTable
from components.rules.leaks import LeakTable
from components.rules.obligations import Filing, ObligationRule, PlanRevisionTable
from components.rules.repairs import ClockRule, DelayTable, RepairTable
from components.rules.reports import SemiannualTable, SuperEmitterTable
from components.rules.selectors import Selecting
from components.rules.sites import SiteSurvey, SiteTable
from components.rules.tables import (
    ComponentType,
    Count,
    Days,
    Exemption,
    Hours,
    Method,
    Months,
    Percent,
    Positive,
    Ppm,
    Service,
    Share,
    Table,
    Words,
)


class ScopeTable(Selecting):
    """The components that the program covers at all. No other is monitored or can have a leak under it."""


class StartupTable(Table):
    """What is required of a new process unit. It applies to a unit that gives its `startup`."""

    section: str = ""
    """The citation."""
    within_days: Days
    """Days from a unit's startup by which it must comply. Its first week, month or quarter is the last that ends by
    then, and its quarters follow on from that one."""


class DifficultTable(Selecting):
    """The cap on components that are difficult to monitor. The selector picks those that it is a share of."""

    section: str = ""
    """The citation."""
    below_percent: Percent
    """In each process unit, fewer than this share of them may be difficult to monitor."""


class CreditTable(Table):
    """The control credits that are taken off an average emission factor. Only the facility's own program gives any."""

    section: str = ""
    """The citation."""
    by_type: dict[ComponentType, dict[Service, Share]] = {}
    """The share taken off for a monitored component, by type and then by service."""
    full_for_exemptions: list[Exemption] = []
    """The exemptions under which a component emits nothing unless it leaks."""
    dtm_most: Share = 0.0
    """The most that a difficult-to-monitor component earns."""
    dtm_lapses_after_hours: Annotated[int, Field(ge=0, le=87_840)] = 0
    """It earns nothing once it has gone this long without a Method 21 reading."""


class FieldworkTable(Table):
    """What the audit asks of field work. Without this table, those checks are not run."""

    section: str = ""
    """The citation."""
    dwell_response_times: Positive = 2
    """Two readings must be at least this many of the analyzer's response times apart."""
    unknown_dwell_seconds: Positive = 10
    """The seconds between two readings instead, where the response time is not on file."""
    most_readings_a_day: Count = 700
    """The most readings that one technician can take in a day."""
    timed_percent: Percent = 0
    """The share of a quarter's readings that must have a time of day."""
    trained_methods: list[Method] = []
    """The methods for which a technician needs training on record."""
    video_required: bool = False
    """Whether each camera survey needs a video."""


class CameraSensitivity(Table):
    """The leak, in grams an hour, that the camera must see at each of the facility's survey frequencies."""

    bimonthly: Positive
    """With a survey every two months."""
    semiquarterly: Positive
    """With two surveys a quarter."""
    monthly: Positive
    """With a survey every month."""


class InstrumentTable(Table):
    """The checks of analyzers and cameras. Without this table, none is asked for."""

    section: str = ""
    """The citation."""
    shift_hours: Annotated[float, Field(gt=0, le=24)]
    """How long a calibration holds, unless the facility's settings say otherwise."""
    calibrate_each_day: bool = False
    """Whether a calibration lapses at midnight too."""
    zero_most_ppm: Annotated[float, Field(ge=0)]
    """The most that zero gas may read."""
    span_gases_ppm: list[Ppm] = []
    """The span gases that each calibration needs. With none listed, it needs any one."""
    span_above_definition_ppm: Ppm | None = None
    """A calibration's lowest span gas may be at most this far above the leak definition of what is read."""
    span_tolerance_percent: Percent
    """How far a span gas may read from its value."""
    runs: Count
    """The runs in a test of precision, response time or response factor."""
    precision_percent: Percent
    """The largest mean error in a precision test."""
    precision_months: Months
    """How long a precision test holds."""
    precision_section: str = ""
    """The citation for the precision test."""
    response_most_seconds: Positive
    """The longest response time."""
    response_factor_below: Positive
    """A response factor must be under this."""
    drift_percent: Percent
    """How far a drift check may read from the calibration."""
    drift_of: Literal["calibration", "gas"] = "calibration"
    """What drift is a percentage of: the response at calibration, or the value of the gas."""
    drift_each_day: bool = False
    """Whether each day of monitoring must end with a drift check of every span gas."""
    camera_seen_seconds: Positive | None = None
    """How long the gas must stay in view in a camera's daily check."""
    camera_sensitivity_g_h: CameraSensitivity | None = None
    """The leak that the camera must see. Without this and `camera_seen_seconds`, no daily check is asked for."""

    @model_validator(mode="after")
    def _has_whole_camera_check(self) -> Self:
        if (self.camera_seen_seconds is None) != (self.camera_sensitivity_g_h is None):
            raise ValueError("Give both `camera_seen_seconds` and `camera_sensitivity_g_h`, or neither.")
        return self


class AuditTable(Table):
    """The audit's other limits."""

    section: str = ""
    """The citation."""
    long_outage_days: Days = 90
    """The audit points out an outage that has no end after this many days."""
    avo_alone_types: list[ComponentType] = []
    """The types that need no camera or analyzer. If any is listed, the audit points out others that get none."""
    avo_alone_services: list[Service] = []
    """The services that need none either."""
    complete_records: bool = False
    """Whether the audit points out an inspection with no name or times, an attempt with no method, a delay with no
    facts, and a repair verified by camera with no video."""
    capped_lines: bool = False
    """Whether the audit points out each line that is on record as left open."""


class PadTable(Table):
    """The conditions of a well pad's permit. This table is what makes a facility a well pad."""

    threshold_tpy: Positive
    """Fugitive VOC, in tons a year, from which the pad needs leak surveys."""
    newer_threshold_tpy: Positive
    """The same, for a pad built or modified after `newer_after`."""
    newer_after: date
    """The day after which the newer threshold applies."""
    first_evaluation_quarter: Count
    """How many quarters after the permit's own the first evaluation is required."""
    notice_days: Days
    """Days of notice to the agency before an evaluation."""
    maintenance_months: Months
    """Months between the maintenance of an engine or control device."""
    least_destruction_percent: Percent
    """The least destruction efficiency of a combustor."""
    smoke_most_minutes: Count
    """The most minutes of visible smoke within `smoke_window_hours`."""
    smoke_window_hours: Hours
    """The hours over which smoke is counted."""
    bleed_below_scfh: Positive
    """A pneumatic controller must bleed less than this."""
    blowdown_collection_months: Months
    """Months from the permit for which blowdowns are collected."""
    blowdown_summary_months: Months
    """Months from the permit to the summary of blowdowns."""


class ProgramFile(Table):
    """A permit's rules. A table that is left out asks for nothing."""

    title: Words
    """The plan's name in reports, unless the facility's settings give another."""
    description: str = ""
    """Whom it is for, in the list from which a program is chosen."""
    agency: str = ""
    """The agency in reports, unless the facility's settings give another."""
    scope: ScopeTable = ScopeTable()
    startup: StartupTable | None = None
    leaks: LeakTable | None = None
    repairs: RepairTable = RepairTable()
    clocks: list[ClockRule] = []
    delays: DelayTable = DelayTable()
    obligations: list[ObligationRule] = []
    difficult: DifficultTable | None = None
    sites: SiteTable | None = None
    site_surveys: list[SiteSurvey] = []
    elections: ElectionTable | None = None
    connector_periods: ConnectorTable | None = None
    filings: list[Filing] = []
    semiannual: SemiannualTable | None = None
    super_emitters: SuperEmitterTable | None = None
    plan_revisions: PlanRevisionTable | None = None
    credits: CreditTable | None = None
    fieldwork: FieldworkTable | None = None
    instruments: InstrumentTable | None = None
    audit: AuditTable = AuditTable()
    pad: PadTable | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.leaks is None and self.model_fields_set & {"repairs", "delays", "clocks", "obligations", "sites"}:
            raise ValueError("It has no [leaks] table, so nothing would ever be a leak.")
        if {kind for rule in self.site_surveys for kind in rule.site_type} - {
            *(self.sites.types if self.sites else ())
        }:
            raise ValueError("Each `site_type` in `site_surveys` must be among the `types` of [sites].")
        names = [filing.name for filing in self.filings] + list({rule.name for rule in self.obligations})
        names += {rule.name for rule in self.site_surveys}
        if twice := sorted({name for name in names if names.count(name) > 1}):
            raise ValueError(f"The filing `{twice[0]}` needs a name of its own.")
        return self

    @model_validator(mode="after")
    def _has_what_shapes_need(self) -> Self:
        shapes = {rule.shape for rule in self.obligations}
        if "by_percent_leaking" in shapes and not self.connector_periods:
            raise ValueError("A `by_percent_leaking` obligation needs a [connector_periods] table.")
        if "one_week" in shapes and not (self.elections and "own_history" in shapes):
            raise ValueError("A `one_week` obligation needs an [elections] table and an `own_history` obligation.")
        if self.elections and "own_history" in shapes and "one_week" not in shapes:
            raise ValueError("[elections] offers an allowable percentage, so a `one_week` obligation must test it.")
        return self

    @model_validator(mode="after")
    def _clocks_hold_together(self) -> Self:
        for number, rule in enumerate(self.clocks, 1):
            if rule.is_unconditional and any(later.name == rule.name for later in self.clocks[number:]):
                raise ValueError(f"A `{rule.name}` clock is for every leak, so those after it can match none.")
            if "outage" in rule.excused_by and not any(other.starts == "restart" for other in self.all_clocks):
                raise ValueError(f"An outage excuses `{rule.name}`, so some clock must start at the `restart`.")
        return self

    def complies_from(self, startup: date | None) -> date | None:
        """The day by which a new unit must comply, where the program gives it time."""
        return startup + timedelta(days=self.startup.within_days) if startup and self.startup else None

    def uses(self, trait: str) -> bool:
        """Whether any of its rules picks components by this key of a selector."""
        definitions = self.leaks.definitions if self.leaks else []
        return any(rule.uses(trait) for rule in (self.scope, *definitions, *self.clocks, *self.obligations))

    @cached_property
    def all_clocks(self) -> list[ClockRule]:
        cited = [rule.model_copy(update={"section": rule.section or self.repairs.section}) for rule in self.clocks]
        return [*cited, *self.repairs.as_clocks]
