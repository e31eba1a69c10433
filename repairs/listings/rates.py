"""Leak rates, and the other tables of their page."""

from collections.abc import Callable

import pandas as pd

from common.calendar import Period, add_months, today
from common.db.caching import until_next_write
from common.errors import Refused
from common.listings.declaring import AS_OF, LISTINGS, Listing, Parameter
from common.tables import Field
from components.models import Facility
from components.rules.parameters import PROGRAM, chosen_program
from components.typed import FacilityQuery, facility_of
from components.vocabulary import TYPES
from repairs.rates.repairing import REPEAT_MONTHS, delay_ages, repair_times, repeat_leakers
from repairs.rates.splitting import RATE_FIELDS, RATE_RULE, SPLITS, kept_counts, quarters_of, rates_by


def _usual_period(facility: Facility) -> Period:
    """The last whole quarter or, in a new facility, its first."""
    day = today(facility.zone)
    return Period.quarter_of(min(max(add_months(day, -3), facility.start), day))


PERIOD = Parameter("period", "Period", "period", usual=lambda workspace: _usual_period(facility_of(workspace)).label)
BY = Parameter("by", "Split by", choices=SPLITS, page_default=SPLITS[0])
TYPE = Parameter("type", "Type", choices=TYPES)
_TYPE_FIELD = Field("type", choices=TYPES)


def chosen_period(query: FacilityQuery) -> Period:
    if not query.get("period"):
        return _usual_period(query.workspace)
    if (period := Period.parse(query.get("period"))).first > today(query.workspace.zone):
        raise Refused(f"{period.title} has not begun.")
    return period


def _rates(query: FacilityQuery) -> pd.DataFrame:
    facility, period, by = query.workspace, chosen_period(query), query.choice(BY, SPLITS[0])
    periods = quarters_of(facility, period) if by == "quarter" else [period]
    counts = kept_counts(facility, period, chosen_program(query) or "", periods)
    return rates_by(facility, counts, by, query.choice(TYPE))


def _rate_fields(query: FacilityQuery) -> list[Field]:
    by = query.choice(BY, SPLITS[0])
    return [_TYPE_FIELD if by == "type" else Field(by), *RATE_FIELDS, Field("period", hidden=True)]


def _of_period(
    work_out: Callable[[Facility, Period, str, str], pd.DataFrame],
) -> Callable[[FacilityQuery], pd.DataFrame]:
    def rows(query: FacilityQuery) -> pd.DataFrame:
        facility, period = query.workspace, chosen_period(query)
        program, of_type = chosen_program(query) or "", query.choice(TYPE)
        name = f"{work_out.__name__}/{period.label}/{program}/{of_type}"
        return until_next_write(facility, name, lambda: work_out(facility, period, program, of_type))

    return rows


LISTINGS.add(
    Listing(
        name="leak-rates",
        title="Leak rates",
        section="Repairs",
        position=12,
        rows=_rates,
        fields=_rate_fields,
        parameters=(PERIOD, BY, TYPE, PROGRAM),
        help=RATE_RULE,
        empty="No such component was in service in this period.",
        template="ldar/leak_rates.html",
    )
)

LISTINGS.add(
    Listing(
        name="repair-times",
        title="Days to repair",
        section="",
        rows=_of_period(repair_times),
        fields=(
            _TYPE_FIELD,
            Field("repaired", kind="number", decimals=0),
            Field("median_days", "Median days", "number", decimals=1),
            Field("mean_days", "Mean days", "number", decimals=1),
            Field("longest_days", "Most days", "number", decimals=0),
            Field("late", "Repaired late", "number", decimals=0),
        ),
        order=("-repaired",),
        parameters=(PERIOD, TYPE, PROGRAM),
        help="Calendar days from finding a leak to the reading that verified its repair, for the repairs of the "
        "period. Time on delay of repair is included, and leaks that are still open are not.",
        empty="No repair was verified in this period.",
    )
)

LISTINGS.add(
    Listing(
        name="repeat-leakers",
        title="Repeat leakers",
        section="",
        rows=_of_period(repeat_leakers),
        fields=(
            Field("tag", link=("component", "component_id"), search=True),
            _TYPE_FIELD,
            Field("area", search=True),
            Field("leaks", kind="number", decimals=0),
            Field("first_found", kind="day"),
            Field("last_found", kind="day"),
            Field("component_id", kind="integer", hidden=True),
        ),
        order=("-leaks", "-last_found"),
        parameters=(PERIOD, TYPE, PROGRAM),
        help=f"Components with two or more leaks found in the {REPEAT_MONTHS} months that end with the period.",
        empty=f"No component leaked twice in these {REPEAT_MONTHS} months.",
    )
)

LISTINGS.add(
    Listing(
        name="delay-ages",
        title="Age of the delay list",
        section="",
        rows=lambda query: delay_ages(query.workspace, query.as_of, chosen_program(query) or "", query.choice(TYPE)),
        fields=(
            Field("age", "On delay for"),
            Field("leaks", kind="number", decimals=0),
            Field("overdue", "Of those, overdue", "number", decimals=0),
            Field("from_days", kind="integer", hidden=True),
        ),
        order=("from_days",),
        parameters=(AS_OF, TYPE, PROGRAM),
        help="The leaks on delay of repair, by the days since each one's delay began.",
        empty="No leak is on delay of repair.",
    )
)
