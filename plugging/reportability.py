"""Why a screening or a measurement may not be reported. It is stored and worked out all the same."""

from collections.abc import Iterator, Sequence
from datetime import date

from common.words import label
from plugging.models import Measurement, Screening, WellCalibration
from plugging.models.fieldwork import SourceRecord
from plugging.quantifying import Quantified
from plugging.vocabulary import DETECTION_LIMIT_G_H, LEAK_PPM, TRAINING_HOURS

# Attachment 1, "High Volume Sampler". A cylinder's certified value is near its nominal one, not on it.
HIGH_FLOW_GASES_PERCENT = {"2.5%": (2.25, 2.75), "100%": (99.0, 100.0)}


def _specialist_faults(record: SourceRecord, day: date) -> Iterator[str]:
    specialist = record.specialist
    if specialist is None:
        yield "no specialist is named"
        return
    if specialist.training_hours is None:
        yield f"{specialist} has no training hours on file"
    elif specialist.training_hours < TRAINING_HOURS:
        yield f"{specialist} has {specialist.training_hours:g} of the {TRAINING_HOURS:g} hours of training"
    if not specialist.safety_trained:
        yield f"{specialist} has no safety training on file"
    if specialist.trained and specialist.trained > day:
        yield f"{specialist} was not trained until {specialist.trained}"


def _approach_faults(record: SourceRecord, method: str, day: date) -> Iterator[str]:
    approach = record.approach
    if approach is None:
        yield "no approach (MIMA) is named"
        return
    if method not in approach.methods.split("; "):
        yield f"{approach} does not cover {label(method)}"
    approvals = {"the TCEQ": approach.approved} | ({"NETL": approach.netl_approved} if method == "other" else {})
    for agency, approved in approvals.items():
        if approved is None:
            yield f"{approach} is not approved by {agency}"
        elif approved >= day:
            yield f"{approach} was approved by {agency} on {approved}, not before the day of the work"


def fieldwork_faults(record: SourceRecord, method: str, day: date, plugged: date | None) -> list[str]:
    """What applies to a screening and to a measurement alike. `day` is the record's local day."""
    faults = [*_specialist_faults(record, day), *_approach_faults(record, method, day)]
    if plugged and (day > plugged if record.phase == "pre" else day < plugged):
        faults.append(f"a {record.phase}-plugging record is dated {day}, and the well was plugged on {plugged}")
    return faults


def screening_faults(record: Screening, day: date, plugged: date | None) -> list[str]:
    faults = fieldwork_faults(record, record.method, day, plugged)
    # Attachment 1 gives only Method 21 a threshold. For a camera or a laser, anything detected is a leak.
    if record.method != "m21" and not record.result and record.ppm is not None and record.ppm < LEAK_PPM:
        faults.append(f"a screening by {label(record.method)} needs its result, as a low reading may still be a leak")
    return faults


def _instrument_faults(record: Measurement, day: date, calibrations: Sequence[WellCalibration]) -> Iterator[str]:
    instrument = record.instrument
    if instrument is None:
        yield "no instrument is named, so the detection limit is unknown"
        return
    if instrument.detection_limit_g_h is None:
        yield f"{instrument} has no detection limit on file"
    elif instrument.detection_limit_g_h >= DETECTION_LIMIT_G_H:
        yield f"{instrument} detects {instrument.detection_limit_g_h:g} g/h, and must detect less than 100"
    earlier = [calibration for calibration in calibrations if calibration.time <= record.time]
    failed = max((calibration.time for calibration in earlier if not calibration.passed), default=None)
    holding = [c for c in earlier if (failed is None or c.time > failed) and (c.expires is None or c.expires >= day)]
    if not holding:
        yield f"{instrument} had no passing calibration in force on {day}"
    elif record.method == "high_flow":
        for gas, (low, high) in HIGH_FLOW_GASES_PERCENT.items():
            if not any(low <= (calibration.gas_percent or 0) <= high for calibration in holding):
                yield f"{instrument} had no calibration at {gas} methane in force on {day}"


def measurement_faults(
    quantified: Quantified, day: date, plugged: date | None, calibrations: Sequence[WellCalibration]
) -> list[str]:
    """`calibrations` are those of the measurement's instrument."""
    record, analysis = quantified.record, quantified.analysis
    faults = [*fieldwork_faults(record, record.method, day, plugged), *_instrument_faults(record, day, calibrations)]
    if analysis and analysis.basis == "representative" and not analysis.justification:
        faults.append("the representative gas analysis has no justification")
    if quantified.rate.g_h is None:
        faults.append("a measurement gives no rate")
    return faults
