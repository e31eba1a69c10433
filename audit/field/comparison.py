"""Comparative monitoring: each technician's leak rate, beside the auditor's on the components that they read."""

import math
from datetime import date

import numpy as np
import pandas as pd

from audit.field.work import analyzer_readings
from audit.schedule.days import local_days
from common.calendar import day_end, day_start, epoch_seconds
from common.db.bulk import read_frame
from common.timeline import Spans
from components.loading import ids
from components.models import Facility
from monitoring.models import Technician
from repairs.models import Leak

EVERYONE, NOBODY = "All technicians", "No technician named"
VERDICTS = ("not_audited", "no_difference_shown", "auditor_finds_more")
_Z_95 = 1.959964
_SIGNIFICANCE = 0.05


def wilson_percent(leaking: int, monitored: int) -> tuple[float, float]:
    """The 95% score interval of a leak rate (Wilson 1927), which holds up when leaks are few or none."""
    spread = _Z_95**2
    centre = (leaking + spread / 2) / (monitored + spread)
    half = _Z_95 * math.sqrt(leaking * (monitored - leaking) / monitored + spread / 4) / (monitored + spread)
    return 100 * max(0, centre - half) if leaking else 0, 100 * min(1, centre + half)


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)


def fisher_p_value(leaking: int, monitored: int, audit_leaking: int, audited: int) -> float:
    """The chance that the auditor would find this many or more, were both rates the same (Fisher's exact test)."""
    leaks, total = leaking + audit_leaking, monitored + audited
    ways = _log_choose(total, leaks)
    tail = range(audit_leaking, min(leaks, audited) + 1)
    return min(1, sum(math.exp(_log_choose(audited, k) + _log_choose(monitored, leaks - k) - ways) for k in tail))


def _inspections(facility: Facility, first: date, last: date) -> pd.DataFrame:
    """One row for each person, component and day, with whether it found a new leak.

    Readings of a leak that was already known are left out: they would count it again, or as a pass.
    """
    start, end = day_start(first, facility.zone), day_end(last, facility.zone)
    readings = analyzer_readings().filter(facility=facility, time__range=(start, end))
    frame = read_frame(readings.exclude(component=None), "id", "component_id", "technician_id", "time", "purpose")
    leaks = Leak.objects.filter(facility=facility, withdrawn=False, found__lte=end).exclude(closed__lt=start)
    spans = read_frame(leaks.exclude(component=None), "component_id", "finding_id", "found", "closed")
    component_id, time = ids(frame["component_id"]), epoch_seconds(frame["time"])
    # The reading that closes a leak is one of its own.
    known = Spans.merged(ids(spans["component_id"]), epoch_seconds(spans["found"]), epoch_seconds(spans["closed"]) + 1)
    leaking = np.isin(ids(frame["id"]), ids(spans["finding_id"]))
    follow_up = (known.holding(component_id, time) >= 0) | frame["purpose"].isin(["retest", "delay"]).to_numpy()
    visit = {
        "component_id": component_id,
        "technician_id": ids(frame["technician_id"], 0),
        "is_audit": (frame["purpose"] == "audit").to_numpy(),
        "day": local_days(time, facility.zone),
    }
    counted = pd.DataFrame(visit | {"time": time, "leaking": leaking})[leaking | ~follow_up]
    visits = counted.groupby(list(visit), as_index=False)
    return visits.agg(time=("time", "min"), leaking=("leaking", "any")).sort_values("time", kind="stable")


def _rate(prefix: str, leaking: int, monitored: int) -> dict[str, float | None]:
    low, high = wilson_percent(leaking, monitored) if monitored else (None, None)
    percent = 100 * leaking / monitored if monitored else None
    return {f"{prefix}percent": percent, f"{prefix}low_percent": low, f"{prefix}high_percent": high}


def _compared(name: str, own: pd.DataFrame, audits: pd.DataFrame) -> dict[str, object]:
    leaking, monitored = int(own["leaking"].sum()), len(own)
    audit_leaking, audited = int(audits["leaking"].sum()), len(audits)
    p_value = fisher_p_value(leaking, monitored, audit_leaking, audited) if monitored and audited else None
    verdict = "not_audited"
    if p_value is not None:
        verdict = "auditor_finds_more" if p_value < _SIGNIFICANCE else "no_difference_shown"
    return {
        "technician": name,
        "monitored": monitored,
        "leaking": leaking,
        **_rate("", leaking, monitored),
        "audited": audited,
        "audit_leaking": audit_leaking,
        **_rate("audit_", audit_leaking, audited),
        "ratio": (audit_leaking / audited) / (leaking / monitored) if leaking and audited else None,
        "p_value": p_value,
        "verdict": verdict if monitored else "",
    }


def compare(facility: Facility, first: date, last: date) -> list[dict[str, object]]:
    """An audit reading counts against whoever last read that component in those days, and always in the total."""
    inspections = _inspections(facility, first, last)
    if inspections.empty:
        return []
    own, audits = inspections[~inspections["is_audit"]], inspections[inspections["is_audit"]]
    audits = pd.merge_asof(
        audits.drop(columns="technician_id"),
        own[["time", "component_id", "technician_id"]],
        on="time",
        by="component_id",
    )
    names = dict(Technician.objects.filter(facility=facility).values_list("pk", "name")) | {0: NOBODY}
    readers = set(own["technician_id"].unique())
    rows = [
        _compared(name, own[own["technician_id"] == pk], audits[audits["technician_id"].isin([pk])])
        for pk, name in names.items()
        if pk in readers
    ]
    return [*rows, _compared(EVERYONE, own, audits)]
