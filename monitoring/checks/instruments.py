"""Monitoring that rests on a check which failed or is missing, or on the wrong instrument."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from django.db.models import Q

from common.db.bulk import read_frame
from common.models import Attachment
from common.timeline import positions
from components.checks.declaring import CHECKS, Check, Flag, by_revision
from components.checks.scope import Scope, by_day
from components.loading import load_compositions
from components.models import ComponentVersion
from components.program import Program
from monitoring.assurance.cameras import camera_faults, with_last_days
from monitoring.assurance.limits import limits_of
from monitoring.assurance.remonitoring import band_from_ppm, readings_in_band, reads_low
from monitoring.assurance.verification import REASONS
from monitoring.assurance.work import read_work, under_rule, with_days, with_streams
from monitoring.checks.daily import (
    analyzer_readings,
    around_shifts,
    counted,
    daily_flags,
    days_imaged,
    days_worked,
    in_window,
    window_camera_work,
    window_checks,
)
from monitoring.definitions import least_leak_ppm
from monitoring.loading import load_response_factors
from monitoring.models import Calibration, CameraCheck, Instrument, Reading, Survey

_FAULTS = REASONS | {"not_timed": "The analyzer has no response time on file for its present probe."}
_INVENTORY = ("components", "streams", "compounds", "instruments")


def _say(noun: str, reason: str, count: int) -> str:
    return f"{counted(count, noun)} on this day. {reason}"


def _analyzer_flags(faults: tuple[str, ...], scope: Scope) -> Iterator[Flag]:
    readings, own = analyzer_readings(scope), scope.facility.rulebook.own.terms
    if not all(term.program.instruments for term in own):
        # While only process units ask for these checks, the rest of the plant owes none.
        owing = readings.index.isin(under_rule(scope.facility, readings, "instruments", "runs").index)
        for term in own:
            if term.program.instruments:
                owing |= readings["at"].between(term.start, term.end, inclusive="left").to_numpy()
        readings = readings[owing]
    # Readings with no precision test have no response time either, and one finding says enough.
    slow, timed = readings["slow"] & ~readings["imprecise"], readings["response_seconds"].notna()
    readings = readings.assign(slow=slow & timed, not_timed=slow & ~timed)
    for fault in faults:
        describe = partial(_say, "Method 21 reading", _FAULTS[fault])
        yield from daily_flags(scope, readings[readings[fault]], "instrument", fault, describe)


def drift(scope: Scope) -> Iterator[Flag]:
    facility, limits = scope.facility, limits_of(scope.facility)
    assert limits
    names = dict(Instrument.objects.filter(facility=facility).values_list("pk", "name"))
    definition_ppm = least_leak_ppm(facility)
    for check in window_checks(scope):
        if check.kind != "drift" or check.outcome != "failed":
            continue
        detail, listed = " ".join(check.faults), 0
        if reads_low(check, limits):
            listed = readings_in_band(facility, check).count()
            band = f"from {band_from_ppm(definition_ppm, check.figure or 0):.1f} ppm to under {definition_ppm:g}"
            if not facility.rulebook.has_one_definition:
                band = f"within {abs(check.figure or 0):.1f}% under their leak definitions"
            detail += f" To remonitor: {counted(listed, 'reading')} {band}."
        key, page = f"{check.instrument_id}/{check.time.timestamp():.0f}", ("instrument", check.instrument_id)
        yield Flag(key, names[check.instrument_id], check.time, detail, count=1 + listed, page=page)


def no_camera_check(scope: Scope) -> Iterator[Flag]:
    limits = limits_of(scope.facility)
    if not (limits and limits.checks_cameras):
        return
    work = with_last_days(scope.facility, window_camera_work(scope))
    if work.empty:
        return
    work = work.assign(fault=camera_faults(scope.facility, limits, work)).query("fault != ''")
    reasons = work.groupby(["instrument_id", "time"])["fault"].min()
    for flag in daily_flags(scope, work, "instrument", "check", partial(_say, "camera record", "The first:")):
        analyzer = flag.page[1] if flag.page else 0
        yield replace(flag, detail=f"{flag.detail} {reasons[analyzer, flag.time]}")


def no_video(scope: Scope) -> Iterator[Flag]:
    return by_revision("fieldwork", _no_video, scope)


def _no_video(scope: Scope, program: Program) -> Iterator[Flag]:
    if not (program.fieldwork and program.fieldwork.video_required):
        return
    for model, noun, only in ((Survey, "camera survey", Q(method="ogi")), (CameraCheck, "daily check", Q())):
        attached = Attachment.objects.filter(workspace=scope.facility, model=model._meta.label_lower, voided_at=None)
        records = in_window(scope, model).filter(only, Q(video="")).exclude(pk__in=attached.values("object_id"))
        describe = partial(_say, noun, "No video is named or attached.")
        rows = with_days(scope.facility, read_frame(records, "time", "instrument_id"))
        yield from daily_flags(scope, rows, "instrument", model._meta.model_name or "", describe)


def _blind_analyzer_readings(scope: Scope, factor_below: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The readings of streams with no organics, and of streams to which the analyzer responds too little."""
    facility, compositions = scope.facility, load_compositions(scope.facility)
    analyzers = np.array([0, *sorted(Instrument.objects.filter(facility=facility).values_list("pk", flat=True))])
    dull = load_response_factors(facility, analyzers.tolist(), compositions.id.tolist()).round(9) >= factor_below
    streams = compositions.stream_id[(compositions.toc == 0) | dull.any(axis=0)].tolist()
    suspect = ComponentVersion.objects.filter(Q(stream__in=streams) | Q(stream=None), component__facility=facility)
    candidates = in_window(scope, Reading).filter(method="m21", component__in=suspect.values("component_id"))
    readings = with_streams(facility, read_work(facility, candidates, "component_id"))
    composition = readings["composition"].to_numpy()
    analyzer = positions(analyzers, readings["instrument_id"].to_numpy())
    return readings[compositions.toc[composition] == 0], readings[dull[analyzer, composition]]


def _dull_analyzers(scope: Scope, program: Program) -> Iterator[Flag]:
    assert program.instruments
    below = program.instruments.response_factor_below
    describe = partial(_say, "Method 21 reading", f"The response factor for the stream is {below:g} or more.")
    return daily_flags(scope, _blind_analyzer_readings(scope, below)[1], "instrument", "factor", describe)


def blind_instrument(scope: Scope) -> Iterator[Flag]:
    limits = limits_of(scope.facility)
    inorganic, dull = _blind_analyzer_readings(
        scope, min(each.response_factor_below for each in limits.ever) if limits else np.inf
    )
    if len(dull):
        yield from by_revision("instruments", _dull_analyzers, scope)
    work = window_camera_work(scope)
    unstated = work[(work["detects"] < 0) & (work["instrument_id"] > 0)]
    for topic, rows, noun, reason in (
        ("inorganic", inorganic, "Method 21 reading", "The stream has no organics, so a pass does not count."),
        ("camera", work[work["blind"]], "camera record", "It cannot see what it looked at, so a pass does not count."),
        ("unstated", unstated, "camera record", "The camera's record does not say what it detects."),
    ):
        yield from daily_flags(scope, rows, "instrument", topic, partial(_say, noun, reason))


_ANALYZED = ("readings", "calibrations")
_IMAGED = ("readings", "surveys", *_INVENTORY)
for check in (
    Check(
        "uncalibrated",
        "Readings with no passing calibration in their shift",
        "3.3.2",
        partial(_analyzer_flags, ("unnamed", "uncalibrated")),
        _ANALYZED,
        days_worked,
        "instruments",
        by_program=True,
    ),
    Check(
        "precision_overdue",
        "Readings with no precision test in date, or too slow a response",
        "3.3.2",
        partial(_analyzer_flags, ("imprecise", "slow")),
        _ANALYZED,
        days_worked,
        "instruments",
        by_program=True,
    ),
    Check(
        "no_response_time",
        "Readings by an analyzer whose response time is not known",
        "3.3.2",
        partial(_analyzer_flags, ("not_timed",)),
        _ANALYZED,
        days_worked,
        "instruments",
        by_program=True,
    ),
    Check("drift", "An analyzer failed a drift check", "3.3.2.1", drift, _ANALYZED, around_shifts, "instruments"),
    Check(
        "no_camera_check",
        "Camera work with no passing daily check",
        "3.2.2",
        no_camera_check,
        ("camera-checks", *_IMAGED),
        days_imaged,
        "instruments",
    ),
    Check("no_video", "Camera work with no video", "6.6", no_video, ("surveys", "camera-checks"), by_day, "fieldwork"),
    Check(
        "blind_instrument",
        "An instrument that cannot see the stream",
        "3.2.1, 3.3",
        blind_instrument,
        ("response-factors", *_IMAGED),
        days_imaged,
    ),
):
    CHECKS.add(replace(check, about=(Reading, Survey, Calibration, CameraCheck)))
