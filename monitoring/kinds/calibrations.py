"""The `calibrations` file."""

import re
from dataclasses import dataclass
from datetime import date

import pandas as pd

from common.calendar import Period
from common.importing.cells import BadCell, Choice, Number, Text
from common.importing.kinds import KINDS, Column, Kind
from common.importing.rows import Rows
from common.importing.storing import store_records
from common.importing.times import Day, Instant, Month
from common.roles import Action
from components.catalogue import CompoundName
from components.typed import FacilityRows
from monitoring.forms import CalibrationForm
from monitoring.kinds.check_sheets import reshape_checks
from monitoring.kinds.columns import instrument_column, require_instrument_kind, technician_column
from monitoring.kinds.concentration import Trace
from monitoring.models import Calibration
from monitoring.vocabulary import CALIBRATION_KINDS

_RUN = ["time", "instrument_id", "kind", "compound", "gas_ppm", "response_ppm", "response_seconds"]
_KIND_WORDS = {
    "calibration": ("Daily", "Daily calibration", "Cal"),
    "drift": ("Drift check", "Drift assessment", "Mid-shift", "End of shift", "End of day"),
    "precision": ("Precision test", "Calibration precision"),
}
_LONGEST_SHIFT = pd.Timedelta(hours=16)


@dataclass(frozen=True)
class Expiry(Day):
    """A cylinder is often marked with a month alone, and is good through its last day."""

    @property
    def accepts(self) -> str:
        return "a date, or a month like 6/2027"

    @staticmethod
    def _as_day(text: str) -> str:
        try:
            # With a year of two digits, Jun-27 could be a day.
            month = Month().read(text) if re.search(r"\d{4}", text) else date.min
        except BadCell:
            return text
        return text if month == date.min else Period.parse(f"{month:%Y-%m}").last.isoformat()

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        days = {text: self._as_day(text) for text in cells.unique()}
        super().parse(cells.map(days).astype("str"), column, rows)


def _carry_past_midnight(rows: FacilityRows) -> None:
    """A sheet's row has one date, so a night shift's drift checks seem to come before its calibration."""
    frame = rows.frame
    calibrated = frame["time"].where(frame["kind"] == "calibration").groupby(frame["row"]).transform("min")
    early = (frame["kind"] == "drift") & (frame["time"] < calibrated)
    local = frame["time"].dt.tz_convert(rows.workspace.zone)
    next_day = (local.dt.tz_localize(None) + pd.Timedelta(days=1)).dt.tz_localize(local.dt.tz, "NaT", "NaT")
    next_day = next_day.dt.tz_convert(frame["time"].dt.tz)
    overnight = early & (next_day - calibrated).between(pd.Timedelta(0), _LONGEST_SHIFT)
    rows.reject(early & ~overnight, "time", "This drift check is before its calibration. Give AM or PM, or its date.")
    rows.warn(overnight, "a drift check at an earlier hour than its calibration was taken to be on the next day.")
    frame["time"] = frame["time"].mask(overnight, next_day)


def check(rows: FacilityRows) -> None:
    if rows.frame["row"].duplicated().any():
        _carry_past_midnight(rows)
    frame, kind = rows.frame, rows.frame["kind"]
    require_instrument_kind(rows, "m21")
    for name in ("gas_ppm", "response_ppm"):
        rows.reject((kind != "probe_change") & ~rows.given(name), name, "This is required: a number, in ppm.")
    untimed = (kind == "response_time") & ~rows.given("response_seconds")
    rows.reject(untimed, "response_seconds", "A response-time run needs its seconds.")
    factor = kind == "response_factor"
    rows.reject(factor & ~rows.given("compound"), "compound", "A response-factor run needs its compound.")
    rows.reject(factor & (frame["gas_ppm"] == 0), "gas_ppm", "A response-factor run needs a gas above 0 ppm.")
    bare = (kind == "calibration") & (frame["time"].dt.tz_convert(rows.workspace.zone).dt.strftime("%T") == "00:00:00")
    rows.warn(bare, "a calibration with no time of day counts from 00:00, and its shift ends early. Give the time.")
    # The runs of a test may agree in every cell and still be three runs. A calibration has one of each gas.
    alike = frame[~rows.given("run")].groupby(_RUN, dropna=False).cumcount() + 1
    frame["run"] = frame["run"].fillna(alike.where(~kind.isin(["calibration", "probe_change"]), 1)).fillna(1)
    frame["run"] = frame["run"].astype("Int64")


CALIBRATIONS = KINDS.add(
    Kind(
        name="calibrations",
        noun="calibration run",
        help="Checks of Method 21 analyzers: a row for each gas and run, or a sheet with several in a row.",
        columns=(
            instrument_column(required=True),
            Column(
                "time",
                Instant(),
                required=True,
                aliases=("Cal date", "Calibration date", "Calibrate", "Calibrated"),
                example="2025-03-21 07:00",
            ),
            Column(
                "kind",
                Choice(CALIBRATION_KINDS, _KIND_WORDS),
                required=True,
                aliases=("Type", "Check type"),
                example="calibration",
            ),
            Column(
                "gas_ppm",
                Number(minimum=0, maximum=1_000_000),
                "The certified value, 0 for zero gas. Required, except for a `probe_change`.",
                aliases=("Cal gas", "Conc", "Gas conc", "Gas concentration", "Certified value"),
                example="500",
            ),
            Column(
                "response_ppm",
                Trace(),
                "What the analyzer read. Required likewise.",
                aliases=("Reading", "Response", "Meter reading"),
                example="504",
            ),
            Column("response_seconds", Number(above=0), "The time to 90% of the reading, in a precision test."),
            Column(
                "lot",
                Text(100),
                "The cylinder's lot number.",
                aliases=("Lot no", "Lot number", "Cylinder"),
                example="L-2207",
            ),
            Column(
                "expires",
                Expiry(),
                "The last day on which the gas may be used.",
                aliases=("Exp", "Expiry", "Expiration", "Cyl exp"),
                example="2027-06-30",
            ),
            technician_column(),
            Column("compound", CompoundName(), "The gas of a `response_factor` run."),
            Column("run", Number(minimum=1, maximum=99, whole=True), "Tells apart equal runs that are sent singly."),
            Column("note", Text()),
        ),
        key="instrument, time, kind, compound, gas_ppm, response_ppm, response_seconds and run",
        reshape=reshape_checks,
        check=check,
        store=lambda rows, batch: store_records(Calibration, (*_RUN, "run"), rows, batch),
        model=Calibration,
        form=CalibrationForm,
        action=Action.MONITOR,
        load_order=55,
    )
)
