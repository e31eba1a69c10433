"""Lists of what is stored as it came. Each has the name and the columns of its kind of file."""

from dataclasses import replace

from django.db import models

from common.listings.declaring import LISTINGS, RECORD_FIELDS, records
from common.models import Gated, Record
from common.tables import Field, Kind
from common.words import each, label
from plugging.listings.results import plugging_listing
from plugging.models import (
    Approach,
    ChamberLog,
    Downtime,
    GasAnalysis,
    QualitySample,
    Specialist,
    Visit,
    WellCalibration,
    WellInstrument,
)
from plugging.tables import API_NUMBER

_ID = Field("id", kind="integer", hidden=True)
_WELL = replace(API_NUMBER, source="well__api_number")
_KINDS: dict[type, Kind] = {
    models.DateTimeField: "time",
    models.DateField: "day",
    models.FloatField: "number",
    models.PositiveIntegerField: "integer",
    models.BooleanField: "flag",
}
LABELS = {
    "temperature_f": "Temperature (°F)",
    "pressure_psia": "Pressure (psia)",
    "wind_mph": "Wind (mph)",
    "background_ppm": "Background (ppm)",
    "methane_percent": "Methane (%)",
    "gas_percent": "Gas (% methane)",
    "response_percent": "Response (%)",
    "detection_limit_g_h": "Detection limit (g/h)",
    "approved": "Approved by the TCEQ",
    "netl_approved": "Approved by NETL",
    "make_model": "Make and model",
    "window_start_s": "Window from (s)",
    "window_end_s": "Window to (s)",
    "slope_ppm_s": "Slope (ppm/s)",
    "r_squared": "R²",
}


def _stored(model: type[models.Model], shown: str, hidden: str = "") -> tuple[Field, ...]:
    return tuple(
        Field(name, LABELS.get(name, ""), _KINDS.get(type(model._meta.get_field(name)), "text"), hidden=is_hidden)
        for names, is_hidden in ((shown, False), (hidden, True))
        for name in names.split()
    )


def _add_records(
    kind: str, title: str, position: int, model: type[Record], first: Field, time: str, *rest: Field
) -> None:
    LISTINGS.add(
        plugging_listing(
            name=kind,
            title=title,
            position=position,
            rows=lambda query: records(query, model),
            fields=(first, Field(time, kind="time", link=("record", f"={kind}", "id")), *rest, *RECORD_FIELDS, _ID),
            order=(f"-{time}",),
            adds=(kind,),
        )
    )


def _add_named(kind: str, title: str, position: int, model: type[Gated], column: str, *rest: Field) -> None:
    name = Field(column, source="name", link=("well-qualification", f"={kind}", "id"), search=True)
    LISTINGS.add(
        plugging_listing(
            name=kind,
            title=title,
            position=position,
            rows=lambda query: query.visible(model),
            fields=(name, *rest, _ID),
            order=(column,),
            adds=(kind,),
        )
    )


VISIT_FIELDS = _stored(
    Visit,
    "phase well_status temperature_f pressure_psia wind_mph weather background_ppm",
    "background_time background_method site_description equipment sources_surveyed inaccessible "
    "access_requirements variability abnormal_conditions challenges",
)
ANALYSIS_FIELDS = _stored(GasAnalysis, "methane_percent replicate basis justification laboratory description")
CALIBRATION_FIELDS = _stored(WellCalibration, "gas_percent response_percent passed expires note")
SPECIALIST_FIELDS = _stored(Specialist, "affiliation training_hours safety_trained trained experience")
APPROACH_FIELDS = (
    Field("methods", wording=each(label, "; ")),
    *_stored(
        Approach, "submitted approved netl_approved reference", "description calibration_protocol monitoring_plan"
    ),
)
INSTRUMENT_FIELDS = _stored(WellInstrument, "make_model serial_number detection_limit_g_h detection_limit_basis")
SAMPLE_FIELDS = (
    Field("time", "Drawn", "time"),
    Field("actor", "By"),
    Field("seed", kind="integer"),
    Field("chosen", kind="json"),
    Field("population", kind="json", hidden=True),
)
_INSTRUMENT = Field("instrument", source="instrument__name", search=True)

_add_records("well-visits", "Site visits", 22, Visit, _WELL, "time", *VISIT_FIELDS)
_add_records("well-gas-analyses", "Gas analyses", 23, GasAnalysis, _WELL, "time", *ANALYSIS_FIELDS)
_add_records("well-downtime", "Out of operation", 24, Downtime, _WELL, "start", *_stored(Downtime, "end source basis"))
_add_named("well-specialists", "Specialists", 60, Specialist, "specialist", *SPECIALIST_FIELDS)
_add_named("well-approaches", "Approaches (MIMA)", 61, Approach, "approach", *APPROACH_FIELDS)
_add_named("well-instruments", "Well instruments", 62, WellInstrument, "instrument", *INSTRUMENT_FIELDS)
_add_records("well-calibrations", "Well calibrations", 63, WellCalibration, _INSTRUMENT, "time", *CALIBRATION_FIELDS)

LISTINGS.add(
    plugging_listing(
        name="well-chamber-logs",
        title="Chamber logs",
        section="",
        rows=lambda query: records(query, ChamberLog),
        fields=(
            _WELL,
            Field("time", kind="time", source="measurement__time", link=("record", "=well-chamber-logs", "id")),
            Field("source", source="measurement__source"),
            *_stored(ChamberLog, "window_start_s window_end_s points slope_ppm_s r_squared", "column"),
            Field("measurement", kind="integer", source="measurement_id", hidden=True),
            *RECORD_FIELDS,
            _ID,
        ),
        order=("-time",),
    )
)
LISTINGS.add(
    plugging_listing(
        name="well-samples",
        title="Quality draws",
        section="",
        rows=lambda query: query.visible(QualitySample),
        fields=SAMPLE_FIELDS,
        order=("-time",),
        help='A draw takes the 5% of wells whose SHA-256 of "SEED:API-NUMBER" sorts first. The export lists them all.',
        empty="No sample has been drawn.",
    )
)
