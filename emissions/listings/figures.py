from datetime import date

import pandas as pd

from common.calendar import parse_month, today
from common.listings.declaring import LISTINGS, Listing, Parameter
from common.tables import Field
from common.units import KG_PER
from common.words import powers_of_ten
from components.finding import find_component
from components.models import Component
from components.typed import FacilityQuery
from components.vocabulary import TYPES
from emissions import ledger
from emissions.engine.plant import BASES
from emissions.ledger.explaining import explain_figure

UNIT = Parameter("unit", "Unit", choices=tuple(KG_PER), page_default="lb")
BY = Parameter("by", "Split by", choices=ledger.SPLITS)
THROUGH = Parameter("through", "Through", "month")
POLLUTANTS = {"toc": "TOC", "voc": "VOC", "hap": "HAP", "ch4": "Methane", "co2": "CO₂", "co2e": "CO₂e"}


def amount_fields(unit: str) -> list[Field]:
    return [Field(f"{name}_{unit}", f"{label} ({unit})", "number") for name, label in POLLUTANTS.items()]


def through_month(query: FacilityQuery) -> date:
    """The month asked for, or else the current one."""
    return parse_month(query.get("through")) if query.get("through") else today(query.workspace.zone).replace(day=1)


def _fields(query: FacilityQuery) -> list[Field]:
    unit, month = query.choice(UNIT, "kg"), Field("month", kind="month", link=("emissions-month", "month"))
    if by := query.choice(BY):
        return [month, Field(ledger.split_column(by), search=True), *amount_fields(unit)]
    rolling = [Field(f"{n}_rolling_{unit}", f"{POLLUTANTS[n]}, 12 months ({unit})", "number") for n in ("voc", "co2e")]
    return [month, Field("state", kind="status"), *amount_fields(unit), *rolling]


def _rows(query: FacilityQuery) -> pd.DataFrame:
    facility, through, by = query.workspace, through_month(query), query.choice(BY)
    frame = ledger.split(facility, through, by) if by else ledger.monthly(facility, through)
    return ledger.in_unit(frame, query.choice(UNIT, "kg"))


LISTINGS.add(
    Listing(
        name="emissions",
        title="Monthly figures",
        section="Emissions",
        rows=_rows,
        fields=_fields,
        parameters=(THROUGH, UNIT, BY),
        position=30,
        help="A month that is still running is worked out to its end, at the rates that hold now.",
        empty="Nothing was emitted in these months.",
    )
)


def interval_fields(unit: str) -> list[Field]:
    """The columns of `explain_figure`."""
    return [
        Field("start", kind="time"),
        Field("end", kind="time"),
        Field("hours", kind="number"),
        Field("basis", choices=BASES),
        Field("status"),
        Field("stream"),
        Field("reading_id", kind="integer", hidden=True),
        Field("reading_time", kind="time"),
        Field("reading", "Reading (ppm)", link=("record", "=readings", "reading_id")),
        Field("equation", wording=powers_of_ten),
        Field("credit", kind="number"),
        Field("stream_kg_h", "Whole stream (kg/h)", "number"),
        *amount_fields(unit),
        Field("origin", kind="month", hidden=True),
    ]


def _intervals(query: FacilityQuery) -> pd.DataFrame:
    component = find_component(query.visible(Component), query.get("tag"))
    return ledger.in_unit(explain_figure(component, parse_month(query.get("month"))), query.choice(UNIT, "kg"))


LISTINGS.add(
    Listing(
        name="explain",
        title="Intervals behind a figure",
        section="",
        rows=_intervals,
        fields=lambda query: interval_fields(query.choice(UNIT, "kg")),
        parameters=(Parameter("tag", "Tag"), Parameter("month", "Month", "month"), UNIT),
        help="Each amount is hours × the whole stream's rate × the pollutant's weight fraction.",
        empty="This component was not counted in this month.",
    )
)


def adjustment_fields(unit: str) -> list[Field]:
    return [
        Field("month", "Booked in", "month"),
        Field("origin", "Closed month", "month"),
        Field("tag", search=True, link=("emissions-component", "origin", "component_id")),
        Field("area"),
        Field("type", choices=TYPES),
        Field("stream"),
        *amount_fields(unit),
        Field("component_id", kind="integer", hidden=True),
    ]


def _adjustments(query: FacilityQuery) -> pd.DataFrame:
    facility = query.workspace
    since, through = ledger.first_month(facility), ledger.first_open_month(facility)
    if query.get("month"):
        since = through = parse_month(query.get("month"))
    return ledger.in_unit(ledger.adjustments(facility, since, through), query.choice(UNIT, "kg"))


LISTINGS.add(
    Listing(
        name="adjustments",
        title="Adjustments",
        section="Emissions",
        position=60,
        rows=_adjustments,
        fields=lambda query: adjustment_fields(query.choice(UNIT, "kg")),
        parameters=(Parameter("month", "Booked in", "month"), UNIT),
        help="A closed month never changes. What later or voided records do to it is booked in the first open month.",
        empty="No record has changed a closed month.",
    )
)
