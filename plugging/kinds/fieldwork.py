"""The `well-screenings` and `well-measurements` files."""

from dataclasses import dataclass
from functools import partial
from types import SimpleNamespace

import pandas as pd

from common.importing.cells import Choice, Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind
from common.importing.rows import BadCell, Rows
from common.importing.storing import store_records
from common.roles import Action
from monitoring.kinds.concentration import Trace, qualifier_named
from plugging.arithmetic.rates import FLOW_UNITS, methane_rate
from plugging.arithmetic.sources import type_key
from plugging.kinds.columns import (
    COMPONENT_TYPE,
    CREDENTIALS,
    METHANE_ALIASES,
    NOTE,
    PERCENT,
    PHASE,
    PPM,
    SOURCE,
    TEMPERATURE_F,
    TIME,
    WELL,
)
from plugging.models import GasAnalysis, Measurement, Screening
from plugging.programs import FOR_IMPORTS
from plugging.quantifying import inputs_of
from plugging.vocabulary import LEAK_PPM, MEASUREMENT_METHODS, RESULTS, SCREENING_METHODS

_IDENTITY = ("time", "well_id", "phase", "method", "source", "component_type")
_FLOW = Number(0, 1e7)
_OFF_SCALE = ("pegged", "flameout")
_READINGS = (
    Column("flow_cfm", _FLOW, "Give the flow in one of these four units.", aliases=("flow ft3/min",), unit="cfm"),
    Column("flow_cfh", _FLOW, aliases=("flow ft3/h", "flow ft3/hr"), unit="cfh"),
    Column("flow_l_min", _FLOW, aliases=("flow lpm",), unit="l/min"),
    Column("flow_m3_day", _FLOW, aliases=("flow m3/d",), unit="m3/d"),
    Column("concentration_ppm", PPM, "Methane in the sampled or swept air.", example="1250"),
    Column("background_ppm", Trace(0, 1_000_000), "Methane in the air that went in.", example="2"),
    Column(
        "methane_percent", PERCENT, "Of the gas, by mole. Blank means the well's gas analysis.", aliases=METHANE_ALIASES
    ),
    Column("bag_ft3", Number(above=0, maximum=1e4)),
    *(Column(f"fill_{number}_s", Number(minimum=0), "Under 1 counts as 1.", unit="s") for number in (1, 2, 3)),
    Column("chamber_ft3", Number(above=0, maximum=1e5)),
    Column("rate_g_h", Number(0, 1e9), "The result of an `other` method."),
    Column("temperature_f", TEMPERATURE_F, "Of the gas. Leave both blank if the flow is already standard."),
    Column("pressure_psia", Number(5, 5000), "Of the gas: absolute, so about 14.7 in the open."),
    Column("z", Number(0.1, 2), "The compressibility factor. Blank means 1."),
)


@dataclass(frozen=True)
class ScreeningPpm(Number):
    """A screening asks only whether 500 ppm was reached, which a bound can settle: >N is kept as N, and ND as 0.

    An analyzer that pegged or flamed out gives no number, so the result says that it is a leak.
    """

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        off_scale = cells.isin([text for text in cells.unique() if qualifier_named(text) in _OFF_SCALE])
        super().parse(cells.mask(off_scale, ""), column, rows)
        rows.reject(off_scale & (rows.frame["result"] == "ok"), "result", "An off-scale reading is a leak.")
        rows.frame.loc[off_scale, "result"] = "leak"

    def read(self, text: str) -> float:
        if qualifier_named(text) == "not_detected":
            return 0.0
        if text[0] not in "<>":
            return super().read(text)
        ppm = super().read(text[1:])
        if (text[0] == ">") != (ppm >= LEAK_PPM):
            raise BadCell("This does not show whether the reading reached 500 ppm. Give the number, or only a result.")
        return ppm


def check_screenings(rows: Rows) -> None:
    frame = rows.frame
    rows.warn(~rows.given("result") & ~rows.given("ppm"), "with no result and no ppm, this shows nothing either way.")
    rows.warn((frame["result"] == "ok") & (frame["ppm"] >= LEAK_PPM), "500 ppm is a leak, whatever the result says.")


def _warn_of_unknown_rates(rows: Rows) -> None:
    analysed = GasAnalysis.objects.filter(workspace_id=rows.workspace.pk, voided_at=None)
    methane_percent = dict(analysed.values_list("well_id", "methane_percent"))
    lacking: dict[str, list[int]] = {}
    for row in rows.records().values():
        rate = methane_rate(inputs_of(SimpleNamespace(**row), methane_percent=methane_percent.get(row["well_id"])))
        if rate.g_h is None:
            lacking.setdefault(rate.working, []).append(row["row"])
    for working, numbers in lacking.items():
        rows.warn(rows.frame["row"].isin(numbers), f"the rate is {working[0].lower()}{working[1:]}.")


def check_measurements(rows: Rows) -> None:
    flows = sum(rows.given(name).astype(int) for name in FLOW_UNITS)
    for name in FLOW_UNITS:
        rows.reject((flows > 1) & rows.given(name), name, "Give the flow in one unit only.")
    for column, other in (("temperature_f", "pressure_psia"), ("pressure_psia", "temperature_f")):
        message = f"Give this with `{other}`, or neither if the flow is already standard."
        rows.reject(rows.given(other) & ~rows.given(column), column, message)
    computed = rows.frame["method"] != "other"
    rows.warn(
        computed & rows.given("rate_g_h"), "`rate_g_h` counts only for an `other` method. This one is worked out."
    )
    stray_z = rows.given("z") & (rows.frame["z"] != 1) & ~rows.given("temperature_f")
    rows.warn(stray_z, "z is not applied, because a flow with no temperature and pressure is already standard.")
    unnamed = rows.frame[~rows.given("source") & rows.frame["repeat"].ne(True) & rows.good]
    alike = unnamed.assign(kind=unnamed["component_type"].map(type_key)).duplicated(
        ["well_id", "phase", "kind"], keep=False
    )
    rows.warn(alike, "with no source, these are averaged as one leak, unless the screening found that many.")
    _warn_of_unknown_rates(rows)


KINDS.add(
    Kind(
        name="well-screenings",
        noun="well screening",
        help="Qualitative surveys of a well before and after plugging.",
        columns=(
            WELL,
            PHASE,
            TIME,
            Column(
                "method",
                Choice(SCREENING_METHODS, {"m21": ("method 21",), "ogi": ("camera",), "laser": ("tdlas",)}),
                required=True,
                example="ogi",
            ),
            SOURCE,
            COMPONENT_TYPE,
            Column("result", Choice(RESULTS), example="leak"),
            Column("ppm", ScreeningPpm(maximum=1_000_000), "500 or more is a leak."),
            Column("background_ppm", Trace(maximum=1_000_000)),
            *CREDENTIALS,
            Column("note", Text(), "What the instrument showed, such as the size of a plume."),
        ),
        key="api_number, phase, time, method, source, component_type, result and ppm",
        check=check_screenings,
        store=partial(store_records, Screening, (*_IDENTITY, "result", "ppm")),
        model=Screening,
        action=Action.MONITOR,
        load_order=110,
        owner=FOR_IMPORTS,
    )
)

KINDS.add(
    Kind(
        name="well-measurements",
        noun="well measurement",
        help="Measurements of a leak's rate. Each method reads the columns that its equation needs.",
        columns=(
            WELL,
            PHASE,
            TIME,
            Column(
                "method",
                Choice(MEASUREMENT_METHODS, {"high_flow": ("hi flow", "high volume")}),
                required=True,
                example="high_flow",
            ),
            SOURCE,
            COMPONENT_TYPE,
            *_READINGS,
            Column("duration_h", Number(above=0), "How long the measurement ran.", unit="h"),
            Column("gas_type", Text(100), "What was measured.", default="natural gas"),
            Column("repeat", YesNo(), "A quality repeat, which is compared and never added.", default=False),
            *CREDENTIALS,
            NOTE,
        ),
        key="api_number, phase, time, method, source, component_type, repeat and every reading",
        check=check_measurements,
        store=partial(store_records, Measurement, (*_IDENTITY, "repeat", *(column.field for column in _READINGS))),
        model=Measurement,
        action=Action.MONITOR,
        load_order=111,
        owner=FOR_IMPORTS,
    )
)
