"""A component's own readings, and the surveys and rounds of the area that it was in."""

from collections.abc import Iterator, Sequence

import numpy as np
from django.db.models import F

from audit.timeline.entries import Entry, joined, why_voided
from common.timeline import pack, positions
from common.words import label
from components.inventory import Inventory
from components.loading import Selection
from components.models import Component
from monitoring.coverage import camera_sees, monitored_by_camera, surveyed, was_skipped
from monitoring.loading import load_readings
from monitoring.models import Reading, Survey
from monitoring.models.skips import SKIP_REASONS
from monitoring.screening import Instruments, Surveys
from monitoring.vocabulary import SURVEY_METHODS
from repairs.models import Leak

_NAMES = {"technician_name": F("technician__name"), "instrument_name": F("instrument__name")}
_SURVEYS = {"ogi": ("ogi_survey", "OGI survey"), "avo": ("avo_round", "AVO round")}


def _event(reading: Reading) -> str:
    if reading.method != "m21":
        return "Soap test" if reading.method == "soap" else f"{label(reading.method)} inspection"
    if reading.fault:
        return "Method 21: analyzer fault"
    if reading.ppm is None or reading.qualifier not in ("", "above"):
        return f"Method 21: {reading.value}"
    return f"Method 21: {'over ' * bool(reading.qualifier)}{reading.ppm:,.10g} ppm"


def _landmarks(leaks: Sequence[Leak]) -> dict[int | None, tuple[int, str]]:
    """By reading, the leak that it opened or ended, and that in words."""
    marks = {}
    for leak in leaks:
        marks[leak.closing_id] = leak.number, f"Verified the repair of leak {leak.number}"
        marks[leak.unrepaired_pass_id] = leak.number, f"Ended leak {leak.number}, with no repair on record"
        marks[leak.finding_id] = leak.number, f"Found leak {leak.number}"
    return marks


def _result(reading: Reading, leaking: bool | None, component: Component) -> tuple[str, str]:
    """With the reason, where the reading counts for nothing. `leaking` is None for such a one."""
    if reading.voided_at:
        return "voided", why_voided(reading)
    if reading.fault:
        return "no_reading", f"No reading: {reading.fault} (logged as {reading.value})"
    if leaking is not None:
        return "leak" if leaking else "ok", ""
    if component.out_of_service and reading.time >= component.out_of_service:
        return "not_counted", "The component had left service"
    return "not_counted", "The instrument cannot detect this stream"


def readings(
    component: Component, selection: Selection, inventory: Inventory, instruments: Instruments, leaks: Sequence[Leak]
) -> Iterator[Entry]:
    counted = load_readings(selection, inventory, instruments)
    leaking = dict(zip(counted.id.tolist(), counted.leaking.tolist(), strict=True))
    # A retest may pass once its background is taken off.
    leaking |= {leak.closing_id: False for leak in leaks if leak.closing_id}
    marks = _landmarks(leaks)
    for reading in component.readings.select_related("technician", "instrument").order_by("pk"):
        result, reason = _result(reading, leaking.get(reading.pk), component)
        during = (leak for leak in leaks if leak.found <= reading.time <= (leak.closed or reading.time))
        number, landmark = marks.get(reading.pk) or (next((leak.number for leak in during), None), "")
        background = reading.background and f"Background {reading.background:,.10g} ppm"
        yield Entry(
            reading.time,
            "reading",
            _event(reading),
            result,
            method=reading.method,
            ppm=None if reading.fault else reading.ppm,
            technician=str(reading.technician or ""),
            instrument=str(reading.instrument or ""),
            leak=number,
            detail=joined(landmark, reason, background, reading.note),
            untimed=reading.untimed,
            record="readings",
            record_id=reading.pk,
        )


def skipped_stops(component: Component) -> Iterator[Entry]:
    for stop in component.skipped_stops.filter(voided_at=None).select_related("technician"):
        yield Entry(
            stop.time,
            "reading",
            "Not read",
            "skipped",
            technician=str(stop.technician or ""),
            detail=joined(SKIP_REASONS[stop.reason], stop.note),
            record="skipped-stops",
            record_id=stop.pk,
        )


def surveys(component: Component, inventory: Inventory, instruments: Instruments) -> Iterator[Entry]:
    """OGI surveys are left out for the times when none could count as its monitoring."""
    area_ids = inventory.places.area_id.tolist()
    made = Survey.objects.filter(area__in=area_ids, method__in=SURVEY_METHODS, voided_at=None).annotate(**_NAMES)
    columns = ("id", "area_id", "method", "time", "end", "untimed", "instrument_id", *_NAMES)
    rows = list(made.order_by("pk").values_list(*columns, named=True))
    survey_id = np.array([row.id for row in rows], dtype=np.int64)
    skipping = positions(survey_id, np.array(component.skips.values_list("survey_id", flat=True), dtype=np.int64))
    held = Surveys(
        id=survey_id,
        area_id=np.array([row.area_id for row in rows], dtype=np.int64),
        time=np.array([(row.end or row.time).timestamp() for row in rows], dtype=np.int64),
        instrument=positions(instruments.id, np.array([row.instrument_id or 0 for row in rows], dtype=np.int64)),
        skips=pack(skipping[skipping >= 0], 0),
    )
    survey, state = surveyed(held, np.arange(len(rows)), np.arange(len(inventory.states)), inventory)
    by_camera = monitored_by_camera(component.facility.rulebook.terms, inventory)[state]
    seen = camera_sees(held, survey, state, inventory, instruments)
    skipped = was_skipped(held, survey, state, inventory)

    for pair, position in enumerate(survey.tolist()):
        row = rows[position]
        if row.method == "ogi" and not by_camera[pair]:
            continue
        blind = row.method == "ogi" and not seen[pair]
        yield Entry(
            row.end or row.time,
            *_SURVEYS[row.method],
            result="skipped" if skipped[pair] else "not_covered" if blind else "covered",
            method=row.method,
            technician=row.technician_name or "",
            instrument=row.instrument_name or "",
            detail="The camera cannot see this stream" if blind else "",
            untimed=row.untimed,
            record="surveys",
            record_id=row.id,
        )
