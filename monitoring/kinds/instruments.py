"""The `instruments` and `response-factors` files."""

from common.importing.cells import Choice, Number, Text
from common.importing.kinds import KINDS, Column, Kind
from common.importing.storing import Items
from common.importing.times import Day
from common.models import name_key
from common.roles import Action
from components.catalogue import CompoundName
from components.typed import FacilityRows
from monitoring.kinds.columns import instrument_column, require_instrument_kind
from monitoring.models import Instrument, ResponseFactor
from monitoring.vocabulary import DETECTS, INSTRUMENT_KINDS

_INSTRUMENTS = Items(Instrument, key=["key"], guarded=["kind", "detection_limit_ppm", "max_ppm", "detects"])
_FACTORS = Items(ResponseFactor, key=["instrument_id", "compound"], guarded=["rf_500", "rf_10000"])


def check_instruments(rows: FacilityRows) -> None:
    frame = rows.frame
    frame["key"] = frame["name"].map(name_key)
    rows.reject(frame["max_ppm"] <= frame["detection_limit_ppm"], "max_ppm", "This must be above the detection limit.")
    rows.reject((frame["kind"] == "m21") & (frame["detects"] == "co2"), "detects", "Method 21 cannot detect CO2.")
    _INSTRUMENTS.check(INSTRUMENTS, rows)


def check_factors(rows: FacilityRows) -> None:
    require_instrument_kind(rows, "m21")
    _FACTORS.check(RESPONSE_FACTORS, rows)


INSTRUMENTS: Kind = KINDS.add(
    Kind(
        name="instruments",
        noun="instrument",
        help="Method 21 analyzers and gas-imaging cameras.",
        columns=(
            Column("instrument", Text(100), required=True, stored_as="name", example="FID-1"),
            Column("kind", Choice(INSTRUMENT_KINDS), required=True, example="m21"),
            Column("make_model", Text(200)),
            Column(
                "detection_limit_ppm", Number(minimum=0), "Above 1, a zero reading counts as half of it.", example="0.5"
            ),
            Column("max_ppm", Number(above=0), "A reading that reaches it is pegged.", example="50000"),
            Column("detects", Choice(DETECTS), "For a camera."),
            Column("retired", Day(), "The day from which it needs no more tests."),
        ),
        key="instrument",
        check=check_instruments,
        store=lambda rows, _: _INSTRUMENTS.store(INSTRUMENTS, rows),
        action=Action.MONITOR,
        load_order=30,
        table=Instrument,
    )
)

RESPONSE_FACTORS: Kind = KINDS.add(
    Kind(
        name="response-factors",
        noun="response factor",
        help="How an analyzer calibrated on methane responds to other compounds.",
        columns=(
            instrument_column(required=True),
            Column("compound", CompoundName(), required=True, example="methanol"),
            Column("rf_500", Number(above=0), "The factor at 500 ppm.", required=True, example="6.5"),
            Column("rf_10000", Number(above=0), "The factor at 10,000 ppm. Blank means the same."),
        ),
        key="instrument and compound",
        check=check_factors,
        store=lambda rows, _: _FACTORS.store(RESPONSE_FACTORS, rows),
        action=Action.MONITOR,
        load_order=35,
        table=ResponseFactor,
    )
)
