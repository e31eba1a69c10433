"""The tables that listings, the well's page and reports share: each is its fields, and a maker of its rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from typing import Any

from common.tables import Field, heading
from common.words import each, label, powers_of_ten
from plugging.arithmetic.phases import is_find, total
from plugging.arithmetic.rates import t_per_year
from plugging.arithmetic.wells import production_boe_day
from plugging.cautions import cautions
from plugging.checklist import Item, checklist
from plugging.dossier import Dossier
from plugging.models import Measurement, Screening
from plugging.quality import repeat_rows
from plugging.quantifying import Quantified
from plugging.vocabulary import GWP_METHANE, MEASUREMENT_METHODS, PHASES, RESULTS, SCREENING_METHODS

Row = dict[str, Any]

API_NUMBER = Field("api_number", "API number", link=("well", "api_number"), search=True)
PHASE = Field("phase", choices=PHASES)
SOURCE = Field("source", search=True)
REPORTABLE = Field("reportable", kind="flag")
REASONS = Field("reasons", "Why not")
PRE = Field("pre_g_h", "Before (g/h)", "number")
POST = Field("post_g_h", "After (g/h)", "number")
REDUCTION = Field("reduction_t_per_year", "Reduction (t CH4/yr)", "number")
REDUCTION_CO2E = Field("reduction_co2e_t_per_year", "Reduction (t CO2e/yr)", "number")
RATE = Field("rate_g_h", "Methane (g/h)", "number")

WELL_FIELDS = (
    API_NUMBER,
    Field("eligible", kind="flag"),
    PRE,
    POST,
    REDUCTION,
    REDUCTION_CO2E,
    Field("name", search=True),
    Field("plugged", kind="day"),
    REPORTABLE,
    REASONS,
    Field("operator", search=True, hidden=True),
    Field("status", hidden=True),
    Field("latitude", kind="number", decimals=6, hidden=True),
    Field("longitude", kind="number", decimals=6, hidden=True),
    Field("boe_per_day", "Production (BOE/day)", "number", hidden=True),
    Field("ghgrp", "GHGRP", "flag", hidden=True),
    Field("pre_t_per_year", "Before (t CH4/yr)", "number", hidden=True),
    Field("post_t_per_year", "After (t CH4/yr)", "number", hidden=True),
    Field("sampled", "In the quality sample", "flag", hidden=True),
    Field("cautions", hidden=True),
)


def _verdict(reasons: Sequence[str]) -> Row:
    return {"reportable": not reasons, "reasons": "; ".join(reasons)}


def well_row(dossier: Dossier) -> Row:
    well = dossier.well
    stored = ("api_number", "eligible", "name", "plugged", "operator", "status", "latitude", "longitude", "ghgrp")
    derived = ("pre_g_h", "post_g_h", "reduction_t_per_year", "reduction_co2e_t_per_year", "sampled")
    return {
        **{name: getattr(well, name) for name in stored},
        **{name: getattr(dossier, name) for name in derived},
        **_verdict(dossier.reasons),
        "cautions": "; ".join(cautions(dossier)),
        "boe_per_day": production_boe_day(well.production_year, well.oil_bbl, well.gas_mcf),
        "pre_t_per_year": t_per_year(dossier.pre_g_h),
        "post_t_per_year": t_per_year(dossier.post_g_h),
    }


def plugged_by(dossiers: Iterable[Dossier], day: date) -> list[Dossier]:
    return [dossier for dossier in dossiers if dossier.well.plugged and dossier.well.plugged <= day]


@dataclass(frozen=True)
class Totals:
    """The sum covers the reportable wells alone. It is unknown when wells were plugged and none is reportable."""

    plugged: int
    reportable: int
    reduction_t_per_year: float | None
    reduction_co2e_t_per_year: float | None
    unreportable_t_per_year: float | None
    unknown: int

    @classmethod
    def of(cls, plugged: Sequence[Dossier]) -> "Totals":
        counted = [dossier.reduction_t_per_year for dossier in plugged if not dossier.reasons]
        others = [dossier.reduction_t_per_year for dossier in plugged if dossier.reasons]
        known = [amount for amount in others if amount is not None]
        reduction = total(counted) if counted or not plugged else None
        co2e = None if reduction is None else reduction * GWP_METHANE
        return cls(len(plugged), len(counted), reduction, co2e, total(known) if known else None, others.count(None))


def _fieldwork_fields(kind: str, methods: Sequence[str], *own: Field) -> tuple[Field, ...]:
    return (
        API_NUMBER,
        PHASE,
        Field("time", kind="time", link=("record", f"={kind}", "id")),
        Field("method", choices=methods),
        SOURCE,
        *own,
        Field("specialist", search=True),
        REPORTABLE,
        REASONS,
        *(Field(name, hidden=True) for name in ("component_type", "approach", "instrument", "note")),
        Field("id", kind="integer", hidden=True),
    )


def _fieldwork_row(dossier: Dossier, record: Screening | Measurement, faults: list[str]) -> Row:
    stored = ("id", "phase", "time", "method", "source", "component_type", "note")
    return {
        "api_number": dossier.well.api_number,
        **{name: getattr(record, name) for name in stored},
        **{name: str(getattr(record, name) or "") for name in ("specialist", "approach", "instrument")},
        **_verdict(["it is voided"] if record.voided_at else faults),
    }


SCREENING_FIELDS = _fieldwork_fields(
    "well-screenings",
    SCREENING_METHODS,
    Field("result", kind="status", choices=RESULTS),
    Field("ppm", "Reading (ppm)", "number"),
    Field("background_ppm", "Background (ppm)", "number"),
)


def screening_row(dossier: Dossier, record: Screening) -> Row:
    result = {True: "leak", False: "ok", None: ""}[is_find(record.result, record.ppm)]
    readings = {"result": result, "ppm": record.ppm, "background_ppm": record.background_ppm}
    return _fieldwork_row(dossier, record, dossier.screening_faults(record)) | readings


MEASUREMENT_FIELDS = _fieldwork_fields(
    "well-measurements",
    MEASUREMENT_METHODS,
    RATE,
    Field("working", wording=powers_of_ten),
    Field("repeat", kind="flag"),
    Field("t_per_year", "Methane (t/yr)", "number", hidden=True),
    Field("r_squared", "R²", "number", hidden=True),
    Field("gas_type", hidden=True),
    Field("duration_h", "Duration (h)", "number", hidden=True),
)


def measurement_row(dossier: Dossier, quantified: Quantified) -> Row:
    record, rate = quantified.record, quantified.rate
    return _fieldwork_row(dossier, record, dossier.measurement_faults(quantified)) | {
        "rate_g_h": rate.g_h,
        "working": rate.working,
        "t_per_year": t_per_year(rate.g_h),
        "r_squared": quantified.log.r_squared if quantified.log else None,
        **{name: getattr(record, name) for name in ("repeat", "gas_type", "duration_h")},
    }


SOURCE_FIELDS = (PHASE, SOURCE, RATE, Field("t_per_year", "Methane (t/yr)", "number"), Field("note"))


def source_rows(dossier: Dossier) -> Iterator[Row]:
    """Each leaking source's mean, then the phase's sum."""
    for phase, rate in dossier.phases.items():
        note = (
            "Unknown: " + "; ".join(rate.gaps) if rate.gaps else "" if rate.sources else "The screening found nothing"
        )
        lines = [
            (dossier.spelled(key) or "Not named", g_h, "Unknown" * (g_h is None)) for key, g_h in rate.sources.items()
        ]
        lines.append(("All sources", rate.g_h, note))
        if phase == "pre" and dossier.uses_subpart_w:
            lines = [*(lines if rate.sources else []), ("Subpart W figure", dossier.pre_g_h, "The reduction uses this")]
        for source, g_h, remark in lines:
            yield {"phase": phase, "source": source, "rate_g_h": g_h, "t_per_year": t_per_year(g_h), "note": remark}


REPEAT_FIELDS = (
    API_NUMBER,
    Field("sampled", "Drawn", "flag"),
    Field("status", kind="status", choices=("due", "done", "other_day", "incomplete", "no_leak")),
    PHASE,
    Field("time", kind="time"),
    SOURCE,
    Field("first_g_h", "First (g/h)", "number"),
    Field("repeat_g_h", "Repeat (g/h)", "number"),
    Field("difference_g_h", "Difference (g/h)", "number"),
    Field("difference_percent", "Difference (% of mean)", "number"),
    Field("same_day", kind="flag"),
)


def quality_rows(dossiers: Iterable[Dossier]) -> list[Row]:
    blank = dict.fromkeys(field.name for field in REPEAT_FIELDS)
    return [blank | row for dossier in dossiers for row in repeat_rows(dossier)]


YEAR = Field("year", kind="integer")
METHANE_T = Field("methane_t", "Methane (t)", "number")
SPAN_FIELDS = (
    API_NUMBER,
    YEAR,
    SOURCE,
    Field("component_type", wording=label),
    Field("detection_method", wording=label),
    Field("start", "From", "time"),
    Field("end", "To", "time"),
    Field("hours_out", "Out of operation (h)", "number"),
    Field("hours", "Leaking (h)", "number"),
    RATE,
    METHANE_T,
)
INVENTORY_FIELDS = (
    YEAR,
    Field("component_type", wording=label),
    Field("detection_method", wording=label),
    Field("leaks", kind="integer"),
    METHANE_T,
    Field("unmeasured", "Leaks with no rate", "integer"),
    Field("measured_t", "Measured leaks alone (t)", "number"),
)


def span_rows(dossiers: Iterable[Dossier]) -> list[Row]:
    return [
        asdict(span)
        | {"api_number": d.well.api_number, "year": year, "source": d.spelled(span.source), "methane_t": span.methane_t}
        for d in dossiers
        for year in d.years
        for span in d.leak_spans(year)
    ]


def inventory_rows(spans: Iterable[Row]) -> list[Row]:
    """A sum with a leak of unknown rate in it is unknown, and what is known of it stands beside it."""
    keys = ("year", "component_type", "detection_method")
    groups = defaultdict(list)
    for span in spans:
        groups[tuple(span[name] for name in keys)].append(span["methane_t"])
    rows = []
    for key, amounts in sorted(groups.items()):
        known = [amount for amount in amounts if amount is not None]
        counts = {"leaks": len(amounts), "unmeasured": len(amounts) - len(known)}
        sums = {"methane_t": total(amounts), "measured_t": total(known) if known else None}
        rows.append(dict(zip(keys, key, strict=True)) | counts | sums)
    return rows


def _lack_in_words(lack: str) -> str:
    """One that is a blank column begins with that column's name."""
    name, space, rest = lack.partition(" ")
    return heading(name) + space + rest if "_" in name else lack


CHECKLIST_FIELDS = (
    Field("part"),
    Field("item"),
    Field("status", kind="status"),
    Field("missing", wording=each(_lack_in_words, "; ")),
)


def _checklist_row(item: Item) -> Row:
    return {"part": item.part, "item": item.item, "status": item.status, "missing": "; ".join(item.lacks)}


def checklist_rows(dossier: Dossier) -> list[Row]:
    return [_checklist_row(item) for item in checklist(dossier)]
