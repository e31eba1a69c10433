"""Instruments, their checks as judged, and training."""

from datetime import timedelta
from typing import Any

import pandas as pd
from django.db.models import Q, Value
from django.utils import timezone

from common.calendar import day_end, day_start, parse_day, today
from common.db.bulk import plain_rows, read_frame
from common.db.ids import id_list
from common.listings.declaring import LISTINGS, RECORD_FIELDS, Listing, NamedRow, Source, records
from common.models import name_key
from common.tables import Field
from components.program import has_rule
from components.typed import FacilityQuery
from monitoring.assurance.analyzers import SHIFT_CHECKS, load_sessions
from monitoring.assurance.cameras import CAMERA_VERDICT, judge_camera_checks
from monitoring.assurance.remonitoring import remonitoring_list
from monitoring.assurance.sessions import Session
from monitoring.assurance.test_status import TEST_STATUS, status_of_tests
from monitoring.models import Calibration, CameraCheck, Instrument, ResponseFactor, Training
from monitoring.vocabulary import CALIBRATION_KINDS, DETECTS, INSTRUMENT_KINDS, OUTCOMES, TRAINING_TOPICS


def _instrument(source: str = "instrument__name") -> tuple[Field, Field]:
    link = ("instrument", "instrument_id")
    return Field("instrument", source=source, link=link, search=True), Field(
        "instrument_id", kind="integer", hidden=True
    )


def _of_instrument(query: FacilityQuery, rows: Any) -> Any:
    """Judging costs more than filtering, so the filters that can go first do."""
    return rows.filter(instrument__key=name_key(query.get("instrument"))) if query.get("instrument") else rows


def _window(query: FacilityQuery) -> list[Any]:
    days = ((query.get("time_from"), day_start), (query.get("time_to"), day_end))
    return [bound(parse_day(text), query.workspace.zone) if text else None for text, bound in days]


def _instruments(query: FacilityQuery) -> pd.DataFrame:
    stated = ("name", "kind", "make_model", "detection_limit_ppm", "max_ppm", "detects", "retired")
    statuses = status_of_tests(query.workspace, timezone.now())
    rows = [row | statuses.get(row["pk"], {}) for row in query.visible(Instrument).values("pk", *stated)]
    return pd.DataFrame(rows, columns=["pk", *stated, *TEST_STATUS]).rename(columns={"pk": "instrument_id"})


def _session_row(session: Session) -> dict[str, Any]:
    runs = [] if session.kind == "probe_change" else session.runs
    is_factor = session.kind == "response_factor"
    return {
        "time": session.time,
        "instrument_id": session.instrument_id,
        "kind": session.kind,
        "outcome": session.outcome,
        "error_percent": None if is_factor else session.figure,
        "response_seconds": session.response_seconds,
        "response_factor": session.figure if is_factor else None,
        "compound": session.last.compound,
        "runs": "; ".join(f"{run.gas_ppm:g} → {run.response_ppm:g}" for run in runs),
        "lots": "; ".join(dict.fromkeys(run.lot for run in runs if run.lot)),
        "technician": session.last.technician,
        "remarks": session.remarks,
    }


_SESSION_FIELDS = (
    Field("time", kind="time", link=("calibration-runs", "?instrument=instrument", "?time=day")),
    *_instrument("instrument"),
    Field("kind", choices=CALIBRATION_KINDS),
    Field("outcome", kind="status", choices=OUTCOMES),
    Field("error_percent", "Error or drift (%)", kind="number", decimals=2),
    Field("response_seconds", "Response (s)", kind="number"),
    Field("response_factor", "Factor", kind="number"),
    Field("compound", search=True),
    Field("technician", search=True),
    Field("remarks", search=True),
    Field("runs", hidden=True),
    Field("lots", search=True, hidden=True),
    Field("day", kind="day", hidden=True),
)


def _sessions(query: FacilityQuery) -> pd.DataFrame:
    names, zone = dict(query.visible(Instrument).values_list("pk", "name")), query.workspace.zone
    sessions = load_sessions(query.workspace, _of_instrument(query, query.visible(Calibration)), *_window(query))
    rows = [
        _session_row(session)
        | {"instrument": names[session.instrument_id], "day": session.time.astimezone(zone).date()}
        for session in sessions
    ]
    return pd.DataFrame(rows, columns=[field.name for field in _SESSION_FIELDS])


def _remonitoring(query: FacilityQuery) -> pd.DataFrame:
    runs = _of_instrument(query, query.visible(Calibration).filter(kind__in=SHIFT_CHECKS))
    runs = runs.filter(instrument__in=runs.filter(kind="drift").values("instrument"))
    return remonitoring_list(query.workspace, load_sessions(query.workspace, runs, *_window(query)))


_CAMERA_FIELDS = (
    Field("time", kind="time", link=("record", "=camera-checks", "id")),
    *_instrument(),
    Field("technician", source="technician__name", search=True),
    Field("configuration", search=True),
    Field("gas", search=True),
    Field("flow_g_h", "Flow (g/h)", kind="number"),
    Field("e_dic_g_h", "E_DIC (g/h)", kind="number"),
    Field("distance_ft", "Distance (ft)", kind="number"),
    Field("wind_mph", kind="number", hidden=True),
    Field("temperature_f", kind="number", hidden=True),
    Field("seen", kind="flag", hidden=True),
    Field("seen_seconds", kind="number", hidden=True),
    Field("outcome", kind="status", choices=OUTCOMES),
    Field("remarks"),
    Field("video", search=True),
    Field("id", kind="integer", hidden=True),
    *RECORD_FIELDS,
)


def _narrows_by_verdict(query: FacilityQuery) -> bool:
    return any(map(query.narrows_by, CAMERA_VERDICT))


def _camera_checks(query: FacilityQuery) -> Source:
    if not _narrows_by_verdict(query):
        # Only the rows that are shown need to be judged.
        return records(query, CameraCheck).annotate(**dict.fromkeys(CAMERA_VERDICT, Value("")))
    start, end = _window(query)
    window = (Q(time__gte=start) if start else Q()) & (Q(time__lt=end + timedelta(seconds=1)) if end else Q())
    checks = _of_instrument(query, records(query, CameraCheck)).filter(window)
    verdicts = judge_camera_checks(query.workspace, checks)
    stored = [field.lookup for field in _CAMERA_FIELDS if field.name not in verdicts]
    return read_frame(checks, *stored).join(verdicts, on="id")


def _complete_camera_checks(query: FacilityQuery, rows: list[NamedRow]) -> None:
    if _narrows_by_verdict(query):
        return
    shown = [row["id"] for row in rows]
    verdicts = judge_camera_checks(query.workspace, CameraCheck.objects.filter(pk__in=id_list(shown)))
    for row, verdict in zip(rows, plain_rows(verdicts.reindex(shown)), strict=True):
        row.update(verdict)


for listing in (
    Listing(
        name="instruments",
        title="Instruments",
        section="Instruments",
        position=10,
        rows=_instruments,
        fields=(
            *_instrument("name"),
            Field("kind", choices=INSTRUMENT_KINDS),
            Field("make_model", "Make and model", search=True),
            Field("detection_limit_ppm", kind="number"),
            Field("max_ppm", kind="number"),
            Field("detects", choices=DETECTS),
            Field("precision_passed", kind="day"),
            Field("precision_due", kind="day"),
            Field("precision", kind="status", choices=("ok", "due", "missed")),
            Field("response_seconds", "Response (s)", kind="number"),
            Field("retired", kind="day"),
        ),
        order=("instrument",),
        help="An idle analyzer's precision test is due before its next use, and missed once it is used without one.",
        empty="No analyzer or camera is on file.",
        adds=("instruments",),
    ),
    Listing(
        name="response-factors",
        title="Response factors",
        section="Instruments",
        position=60,
        rows=lambda query: query.visible(ResponseFactor),
        fields=(
            *_instrument(),
            Field("compound", search=True),
            Field("rf_500", "At 500 ppm", kind="number"),
            Field("rf_10000", "At 10,000 ppm", kind="number"),
        ),
        order=("instrument", "compound"),
        help="The factors that correct readings. A compound that is not listed has a factor of 1.",
        empty="No response factor is on file.",
        adds=("response-factors",),
    ),
    Listing(
        name="calibrations",
        title="Calibrations",
        section="Instruments",
        position=20,
        shown=has_rule("instruments", "shift_hours"),
        rows=_sessions,
        fields=_SESSION_FIELDS,
        order=("-time",),
        help="Each check of an analyzer, judged from its runs. Its time leads to the runs of that day.",
        empty="No calibration is on file, so every Method 21 reading is unverified.",
        adds=("calibrations",),
    ),
    Listing(
        name="calibration-runs",
        title="Calibration runs",
        section="",
        rows=lambda query: records(query, Calibration),
        fields=(
            Field("time", kind="time", link=("record", "=calibrations", "id")),
            *_instrument(),
            Field("kind", choices=CALIBRATION_KINDS),
            Field("compound"),
            Field("gas_ppm", kind="number"),
            Field("response_ppm", kind="number"),
            Field("response_seconds", "Response (s)", kind="number"),
            Field("lot", search=True),
            Field("expires", kind="day"),
            Field("technician", source="technician__name", search=True),
            Field("note", search=True),
            Field("id", kind="integer", hidden=True),
            *RECORD_FIELDS,
        ),
        order=("-time",),
        adds=("calibrations",),
    ),
    Listing(
        name="remonitoring",
        title="Remonitoring after drift",
        section="Instruments",
        position=40,
        shown=has_rule("instruments", "drift_percent"),
        rows=_remonitoring,
        fields=(
            Field("tag", link=("component", "component_id"), search=True),
            Field("area"),
            Field("time", "Read", kind="time", link=("record", "=readings", "id")),
            Field("ppm", kind="number"),
            *_instrument("instrument"),
            Field("drift_time", "Drift check", kind="time"),
            Field("drift_percent", "Drift (%)", kind="number", decimals=2),
            Field("from_ppm", "Band from (ppm)", kind="number", decimals=1),
            Field("remonitored", kind="time"),
            Field("status", kind="status", choices=("due", "done")),
            Field("id", kind="integer", hidden=True),
            Field("component_id", kind="integer", hidden=True),
        ),
        order=("-status", "-time"),
        help="Readings that might have been leaks, had the analyzer not been reading low.",
        empty="No drift check calls for a reading to be taken again.",
        adds=("readings",),
    ),
    Listing(
        name="camera-checks",
        title="Camera checks",
        section="Instruments",
        position=30,
        shown=has_rule("instruments", "camera_seen_seconds"),
        rows=_camera_checks,
        compute=_complete_camera_checks,
        fields=_CAMERA_FIELDS,
        order=("-time",),
        help="E_DIC is the detection sensitivity times the lowest detectable mass fraction of the streams surveyed.",
        empty="No daily check is on file, so every OGI survey is unverified.",
        adds=("camera-checks",),
    ),
    Listing(
        name="training",
        title="Training",
        section="Monitoring",
        position=92,
        rows=lambda query: records(query, Training).annotate(
            expired=Q(expires__isnull=False, expires__lt=today(query.workspace.zone))
        ),
        fields=(
            Field("technician", source="technician__name", search=True),
            Field("completed", kind="day", link=("record", "=training", "id")),
            Field("topic", choices=TRAINING_TOPICS),
            Field("course", search=True),
            Field("provider", search=True),
            Field("expires", kind="day"),
            Field("expired", kind="flag", alarm=True),
            Field("id", kind="integer", hidden=True),
            *RECORD_FIELDS,
        ),
        order=("technician", "-completed"),
        empty="No training is on file.",
        adds=("training",),
    ),
):
    LISTINGS.add(listing)
