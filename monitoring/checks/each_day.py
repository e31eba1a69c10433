"""What the federal rules ask of each day's calibration and drift check (40 CFR 60.485a(b), 60.5403b(b))."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from common.calendar import day_starts
from common.timeline import HOUR_S, NEVER, Ints, earliest, latest, pack, pick
from components.checks.declaring import CHECKS, Check, Flag
from components.checks.scope import Scope
from monitoring.assurance.sessions import Session
from monitoring.assurance.work import under_rule
from monitoring.checks.daily import analyzer_readings, around_shifts, counted, daily_flags, days_worked, window_checks
from monitoring.definitions import definitions_at
from monitoring.models import Reading

# Work that runs up to midnight is checked after it.
_AFTER_LAST_READING_S = 4 * HOUR_S


def _checks(scope: Scope, kind: str) -> tuple[list[Session], Ints]:
    """Those that are whole, in order, and their keys."""
    whole = [s for s in window_checks(around_shifts(scope)) if s.kind == kind and s.outcome != "incomplete"]
    analyzer = np.array([s.instrument_id for s in whole], dtype=np.int64)
    return whole, pack(analyzer, np.array([s.time.timestamp() for s in whole], dtype=np.int64))


def _readings_under(scope: Scope, key: str) -> pd.DataFrame:
    """With `dusk`, the midnight after each, and `since` and `by`, the first and last instants that it can have been."""
    readings = under_rule(scope.facility, analyzer_readings(scope), "instruments", key)
    readings = readings[readings["instrument_id"] > 0]
    at, untimed = readings["at"].to_numpy(), readings["untimed"].to_numpy(dtype=bool)
    dawn, dusk = (day_starts(at, scope.facility.zone, days) for days in (0, 1))
    return readings.assign(dusk=dusk, since=np.where(untimed, dawn, at), by=np.where(untimed, dusk - 1, at))


def no_drift_check(scope: Scope) -> Iterator[Flag]:
    readings = _readings_under(scope, "drift_each_day")
    readings = readings[readings["dusk"] <= scope.now.timestamp()]
    if readings.empty:
        return
    analyzer, since = readings["instrument_id"].to_numpy(), readings["since"].to_numpy()
    (calibrations, calibration_keys), (drifts, drift_keys) = (_checks(scope, kind) for kind in ("calibration", "drift"))
    drift = earliest(drift_keys, pack(analyzer, since))
    checked = pick(np.array([s.time.timestamp() for s in drifts], dtype=np.int64), drift, NEVER)
    last_of_day = readings.groupby(["instrument_id", "day"])["by"].transform("max").to_numpy()
    in_time = checked <= np.maximum(readings["dusk"].to_numpy(), last_of_day + _AFTER_LAST_READING_S)
    # Each check is compared once with the calibration before it.
    every_gas = [
        before < 0 or calibrations[before].gases.keys() - {0} <= session.gases.keys()
        for session, before in zip(drifts, latest(calibration_keys, drift_keys), strict=True)
    ]
    sound = in_time & pick(np.array(every_gas, dtype=bool), drift, False)

    def describe(count: int) -> str:
        return f"{counted(count, 'Method 21 reading')} on this day had no drift check of every span gas after them."

    yield from daily_flags(scope, readings[~sound], "instrument", "drift", describe)


def span_gas(scope: Scope) -> Iterator[Flag]:
    readings = _readings_under(scope, "span_above_definition_ppm")
    if readings.empty:
        return
    calibrations, keys = _checks(scope, "calibration")
    lowest_ppm = np.array([min(run.gas_ppm for g, runs in s.gases.items() if g for run in runs) for s in calibrations])
    span_ppm = pick(lowest_ppm, latest(keys, pack(readings["instrument_id"].to_numpy(), readings["by"].to_numpy())), 0)
    suspect = span_ppm > readings["rule"].to_numpy(dtype=float)
    readings, span_ppm = readings[suspect], span_ppm[suspect]
    definition_ppm = definitions_at(scope.facility, readings["component_id"].to_numpy(), readings["at"].to_numpy()).ppm

    def describe(count: int) -> str:
        return f"{counted(count, 'Method 21 reading')} on this day had no span gas near enough to the leak definition."

    yield from daily_flags(
        scope, readings[span_ppm > definition_ppm + readings["rule"]], "instrument", "span", describe
    )


for _name, _title, _section, _find in (
    (
        "no_drift_check",
        "A day of monitoring ended with no drift check",
        "40 CFR 60.485a(b)(2), 60.5403b(b)(2)",
        no_drift_check,
    ),
    (
        "span_gas",
        "The span gas was too far above the leak definition",
        "40 CFR 60.485a(b)(1), 60.5403b(b)(1)",
        span_gas,
    ),
):
    _after = ("readings", "calibrations")
    CHECKS.add(Check(_name, _title, _section, _find, _after, days_worked, "instruments", (Reading,), by_program=True))
