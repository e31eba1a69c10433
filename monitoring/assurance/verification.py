"""Which monitoring is unverified: it counts, but rests on a check that failed or is missing."""

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from common.calendar import day_starts
from components.models import Facility
from monitoring.assurance import analyzers
from monitoring.assurance.cameras import camera_faults, camera_work, with_last_days
from monitoring.assurance.limits import Limits, limits_of
from monitoring.assurance.sessions import Session
from monitoring.assurance.work import read_work
from monitoring.models import Reading, Survey

REASONS = {
    "unnamed": "It names no analyzer, so no calibration can be matched to it.",
    "uncalibrated": "The analyzer had no passing calibration in the shift.",
    "drifted": "The analyzer failed a drift check in the shift.",
    "imprecise": "The analyzer had no passing precision test in date.",
    "slow": "The analyzer had no passing response time with its present probe.",
}


def analyzer_faults(
    facility: Facility, limits: Limits, readings: pd.DataFrame, checks: list[Session] | None = None
) -> pd.DataFrame:
    """For Method 21 rows of `read_work`: a flag under each name in REASONS, and the analyzer's `response_seconds`.

    A caller that has read the shift `checks` around them gives those.
    """
    analyzer, at, untimed = (readings[name].to_numpy() for name in ("instrument_id", "at", "untimed"))
    span = (readings["time"].min(), readings["time"].max())
    if checks is None:
        checks = analyzers.checks_around(facility, limits, readings) if len(at) else []
    tests = analyzers.performance_tests(facility, limits, analyzer, *span) if len(at) else []
    # A reading with no time may have come after any test of its day.
    latest_at = at.copy()
    latest_at[untimed] = day_starts(at[untimed], facility.zone, 1) - 1
    seconds = analyzers.response_seconds(tests, analyzer, latest_at)
    named = analyzer > 0
    columns = {
        "unnamed": ~named,
        "uncalibrated": named & ~analyzers.calibrated(facility, limits, checks, analyzer, at, untimed),
        "drifted": analyzers.drifted(facility, checks, analyzer, at, untimed),
        "imprecise": named & ~analyzers.precise(facility, limits, tests, analyzer, latest_at),
        "slow": named & ~(seconds.round(9) <= limits.each("response_most_seconds", at)),
    }
    asked = limits.are_asked(at)
    faults = {name: flags & asked for name, flags in columns.items()}
    return pd.DataFrame(faults | {"response_seconds": seconds}, index=readings.index)


def _unverified_camera_work(
    facility: Facility, limits: Limits, surveys: QuerySet[Survey], readings: QuerySet[Reading]
) -> dict[int, str]:
    if not limits.checks_cameras:
        return {}
    work = with_last_days(facility, camera_work(facility, surveys, readings))
    faults = camera_faults(facility, limits, work)
    return dict(zip(work.loc[faults != "", "id"].tolist(), faults[faults != ""], strict=True))


def unverified_readings(facility: Facility, readings: QuerySet[Reading]) -> dict[int, str]:
    """The first reason for each unverified reading in a queryset, by id. Soap and AVO need no check."""
    if not (limits := limits_of(facility)):
        return {}
    frame = read_work(facility, readings.filter(method="m21"))
    faults = analyzer_faults(facility, limits, frame)[list(REASONS)].to_numpy(dtype=bool)
    failed = faults.any(axis=1)
    reasons = np.array(list(REASONS.values()), dtype=object)[faults[failed].argmax(axis=1)]
    by_analyzer = dict(zip(frame["id"].to_numpy()[failed].tolist(), reasons, strict=True))
    if not readings.filter(method="ogi").exists():
        return by_analyzer
    return by_analyzer | _unverified_camera_work(facility, limits, Survey.objects.none(), readings)


def unverified_surveys(facility: Facility, surveys: QuerySet[Survey]) -> dict[int, str]:
    """The reason for each unverified camera survey in a queryset, by id."""
    limits = limits_of(facility)
    return _unverified_camera_work(facility, limits, surveys, Reading.objects.none()) if limits else {}
