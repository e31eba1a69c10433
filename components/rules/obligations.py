"""The tables that say what monitoring is owed, and what must be filed."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from components.rules.selectors import Selecting
from components.rules.tables import Days, Hours, Method, Monitoring, Months, Name, OneOf, Ppm, Table, Words
from components.rules.vocabulary import EVENTS, SUBMISSION_KINDS, SURVEY_METHODS
from components.vocabulary import OGI_FREQUENCIES

Month = Annotated[int, Field(ge=1, le=12)]

# Each way to write a period: the keys that it needs, and those that it may add.
Form = tuple[set[str], set[str]]
_CALENDAR: list[Form] = [
    ({"months"}, {"times", "starting_in", "once_complying"}),
    ({"weekly"}, {"times"}),
    ({"anniversary"}, {"times"}),
    ({"days_from_start"}, {"times"}),
    ({"days_from_startup"}, {"times"}),
    ({"months_from_compliance"}, {"times"}),
]
# A new shape is a line here, and a function in audit/schedule/calculation.py.
SHAPES: dict[str, list[Form]] = {
    "periodic": _CALENDAR,
    "until_met": [(needed, optional - {"times"}) for needed, optional in _CALENDAR],
    "rolling": [({"months"}, set())],
    "connection": [({"days"}, set())],
    "after_event": [({"after", "days"}, {"or_next_visit", "new_disc_days"})],
    "own_history": [({"clean_months"}, set())],
    "new_valve": [({"after", "days"}, set())],
    "one_week": [({"on_election"}, set())],
    "by_percent_leaking": [({"months"}, set())],
    "open_line": [({"hours", "turnaround_days", "leak_hours"}, set())],
}


class Period(Table):
    """How often an obligation comes round. Its `shape` decides which of these keys it takes."""

    months: Month | None = None
    """Calendar periods of this many months; quarters begin in the process unit's `quarter_start`, if it has one. For
    `rolling`, the months allowed since the last reading."""
    times: Annotated[int, Field(ge=1, le=31)] = 1
    """On how many different days of each period it is required."""
    starting_in: Annotated[list[Month], Field(min_length=1)] | None = None
    """The months in which a period begins, where it is not required all year."""
    weekly: Literal[True] | None = None
    """Each week, from Monday to Sunday."""
    anniversary: Literal[True] | None = None
    """Each year, to the anniversary of the facility's `monitoring_start`."""
    days_from_start: Days | None = None
    """Once, within this many days of the facility's `start`."""
    days_from_startup: Days | None = None
    """Once, within this many days of the process unit's `startup`. A unit that gives none needs none."""
    months_from_compliance: Months | None = None
    """Once, within this many months of the day by which a new unit must comply. One with no `startup` needs none."""
    once_complying: Literal[True] | None = None
    """A new unit is held only to the periods that begin after the day by which it must comply."""
    after: Annotated[str, OneOf(tuple(EVENTS))] | None = None
    """For `after_event`: what it follows. A `designation` is whatever first makes it apply to a component."""
    days: Days | None = None
    """For `connection`: days from entering service. For `after_event`: days from the event."""
    or_next_visit: Days | None = None
    """For `after_event`: it is due sooner, on the day that its area is next monitored, but never within this many
    days."""
    new_disc_days: Days | None = None
    """For a `release`: a new rupture disc within this many days meets it too."""
    clean_months: Month | None = None
    """For `own_history`: it is monthly until this many months running have a reading and no leak, and then quarterly
    until it leaks."""
    on_election: Literal[True] | None = None
    """For `one_week`: when an allowable percentage is elected, and then each calendar year."""
    hours: Hours | None = None
    """For `open_line`: hours from its opening to a cap or a reading."""
    turnaround_days: Days | None = None
    """For `open_line`: the longest turnaround in which one reading is enough."""
    leak_hours: Hours | None = None
    """For `open_line`: hours to stop its leak."""
    setting: Literal["ogi_frequency"] | None = None
    """The facility's setting that chooses among the next three."""
    bimonthly: "Period | None" = None
    """The period where the setting is `bimonthly`."""
    semiquarterly: "Period | None" = None
    """The period where the setting is `semiquarterly`."""
    monthly: "Period | None" = None
    """The period where the setting is `monthly`."""

    @property
    def is_once(self) -> bool:
        return (self.days_from_start, self.days_from_startup, self.months_from_compliance) != (None, None, None)

    def chosen(self, ogi_frequency: str) -> "Period":
        return getattr(self, ogi_frequency) if self.setting else self

    def require_fit(self, shape: str) -> None:
        given = self.model_fields_set
        if self.setting:
            if given != {"setting", *OGI_FREQUENCIES}:
                raise ValueError(f"A period with `setting` takes all of {', '.join(OGI_FREQUENCIES)}, and no more.")
            for frequency in OGI_FREQUENCIES:
                self.chosen(frequency)._require_form(shape)
        else:
            self._require_form(shape)

    def _require_form(self, shape: str) -> None:
        forms = SHAPES[shape]
        if not any(needed <= self.model_fields_set <= needed | optional for needed, optional in forms):
            ways = (
                " and ".join(sorted(needed)) + (f" (perhaps with {', '.join(sorted(optional))})" if optional else "")
                for needed, optional in forms
            )
            raise ValueError(f"The period of a `{shape}` obligation takes {', or '.join(ways)}.")
        if not self.months or shape == "rolling":
            return
        if self.starting_in is None:
            if 12 % self.months:
                raise ValueError("Calendar periods must divide the year: `months` is 1, 2, 3, 4, 6 or 12.")
        elif any(b - a < self.months for a, b in pairwise([*self.starting_in, self.starting_in[0] + 12])):
            raise ValueError("`starting_in` must be in order, and its periods must not overlap.")


class ObligationRule(Selecting):
    """Required monitoring. Several may share a name, where it has different periods for different components."""

    name: Name
    """What lists and `--obligation` call it."""
    title: Words
    """What pages and reports call it."""
    section: str = ""
    """The citation."""
    shape: Annotated[str, OneOf(tuple(SHAPES))] = "periodic"
    """`periodic` comes round with the calendar, and `until_met` too but is never missed. `rolling` counts from the
    last reading, `connection` from entering service, `after_event` from an event, and `open_line` from the opening of
    a line. `own_history` follows each valve's results and its unit's elections. `new_valve` is `after_event`, with
    the longer wait that an election allows. `one_week` is the test of an allowable percentage. `by_percent_leaking`
    begins with a period of `months`, and goes on by [connector_periods]."""
    period: Period
    """How often it is required."""
    surveys: Annotated[str, OneOf(SURVEY_METHODS)] | None = None
    """A survey of the component's area by this method meets it. For `periodic` only."""
    surveys_cover_all: bool = False
    """Whether a camera survey covers a component whatever the inventory says of its monitoring and access."""
    readings: list[Method] = []
    """The component's own reading by one of these methods meets it."""
    readings_if_monitoring: dict[Monitoring, list[Method]] = {}
    """Further methods, for the components that the inventory says are monitored in a given way."""
    below_net_ppm: Ppm | None = None
    """With this, a reading meets it only if it is less than this much above background."""
    disc_checks: bool = False
    """Whether a check of its rupture disc meets it, and an alarm on the disc excuses it."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        self.period.require_fit(self.shape)
        if self.surveys and self.shape != "periodic":
            raise ValueError("Only a `periodic` obligation can be met by `surveys`.")
        if not (self.surveys or self.readings or self.disc_checks or self.period.new_disc_days is not None):
            raise ValueError("Nothing can meet it. Give `readings`, `surveys` or `disc_checks`.")
        return self


class Filing(Table):
    """A report or record that the facility must make after each period."""

    name: Name
    """What lists call it."""
    title: Words
    """What pages and reports call it."""
    section: str = ""
    """The citation."""
    submission: Annotated[str, OneOf(SUBMISSION_KINDS)]
    """The kind of submission that meets it."""
    months: Literal[1, 3, 6, 12]
    """The length of the period that it covers. Those of 6 and 12 begin in the process unit's `report_start`."""
    due_months: Annotated[int, Field(ge=0, le=24)] = 0
    """Whole months after the period, before the days are counted."""
    due_days: Annotated[int, Field(ge=1, le=366)] | None = None
    """It is due on this day after the period."""
    due_days_setting: Literal["report_due_days"] | None = None
    """The facility's setting that gives the days instead."""
    none_due_before: date | None = None
    """One that would be due sooner is due on this day."""

    @model_validator(mode="after")
    def _has_one_deadline(self) -> Self:
        if (self.due_days is None) == (self.due_days_setting is None):
            raise ValueError("Give exactly one of `due_days` and `due_days_setting`.")
        return self


class PlanRevisionTable(Table):
    """The revision of the plan that an agency's request calls for."""

    section: str = ""
    """The citation."""
    due_days: Days
    """Days from the request to the revision."""
