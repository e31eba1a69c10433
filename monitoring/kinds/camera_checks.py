"""The `camera-checks` file."""

from common.importing.cells import Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind
from common.importing.storing import store_records
from common.importing.times import Instant
from common.roles import Action
from components.typed import FacilityRows
from monitoring.kinds.columns import instrument_column, require_instrument_kind, technician_column
from monitoring.models import CameraCheck

_KEY = (
    "time",
    "instrument_id",
    "technician_id",
    "configuration",
    "gas",
    "flow_g_h",
    "distance_ft",
    "seen",
    "seen_seconds",
)


def check(rows: FacilityRows) -> None:
    require_instrument_kind(rows, "ogi")
    stated = rows.given("flow_g_h") & (rows.given("seen") | rows.given("seen_seconds"))
    rows.warn(~stated, "a check cannot pass unless it gives `flow_g_h`, and seen or `seen_seconds`.")


CAMERA_CHECKS = KINDS.add(
    Kind(
        name="camera-checks",
        noun="camera check",
        help="The daily check of each camera, configuration and operator.",
        columns=(
            instrument_column(required=True, example="CAM-1"),
            Column("time", Instant(), required=True, example="2025-03-21 07:30"),
            technician_column(required=True),
            Column("configuration", Text(200), "The lens or mode."),
            Column("gas", Text(200), "What the cylinder holds. A CO2 camera needs CO2.", example="methane"),
            Column("flow_g_h", Number(above=0), "The mass flow from the regulator.", example="30"),
            Column("distance_ft", Number(above=0), example="20"),
            Column("wind_mph", Number(minimum=0), example="4"),
            Column("temperature_f", Number(), example="55"),
            Column("seen", YesNo(), "Whether the gas was in view for as long as the program asks.", example="yes"),
            Column("seen_seconds", Number(minimum=0), "For how long, if it was timed."),
            Column("video", Text(), "The recording's file name or place."),
            Column("note", Text()),
        ),
        key="instrument, time, technician, configuration, gas, flow_g_h, distance_ft, seen and seen_seconds",
        check=check,
        store=lambda rows, batch: store_records(CameraCheck, _KEY, rows, batch),
        model=CameraCheck,
        action=Action.MONITOR,
        load_order=56,
    )
)
