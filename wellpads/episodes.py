"""Blowdowns with their figures, and with what their records lack."""

from collections.abc import Sequence
from datetime import datetime, time
from functools import cached_property
from zoneinfo import ZoneInfo

from django.db.models import QuerySet

from common.models import name_key
from common.tables import Field, Row
from components.catalogue import CompoundFacts
from components.inventory import Compositions
from components.loading import load_compositions, load_constituents
from components.models import Facility
from wellpads.arithmetic.blowdowns import CALCULATORS, GAS, NEEDS, Sheet
from wellpads.arithmetic.unknowns import known_total, product
from wellpads.models.blowdowns import MODES, Blowdown
from wellpads.wording import Rows, missing_in_words

VOLUMES = ("oil_bbl", "condensate_bbl", "water_bbl", "recovered_mcf")
RESULTS = ("gas_lb", "gas_scf", "voc_lb", "hap_lb")
WORKING = ("density_1_lb_ft3", "density_2_lb_ft3", "volume_ft3_per_ft")
_INPUTS = (*GAS, *NEEDS["annulus"], "rate_mscfd", "vented_scf", "ambient_psia")

EPISODE_FIELDS = (
    Field("start", kind="time", link=("blowdown", "id")),
    Field("gas_lb", kind="number"),
    Field("gas_scf", kind="number"),
    Field("voc_lb", kind="number"),
    Field("hap_lb", kind="number"),
    Field("minutes", kind="number"),
    Field("well", search=True),
    Field("calculator", choices=CALCULATORS),
    Field("mode", choices=MODES),
    Field("reason", search=True),
    Field("status", kind="status", choices=("complete", "incomplete", "unknown", "voided")),
    Field("missing", wording=missing_in_words),
    Field("end", kind="time", hidden=True),
    *(Field(name, search=True, hidden=True) for name in ("measures", "attendant", "safety_hazard", "approval")),
    *(Field(name, hidden=True) for name in ("stream", "gas_analysis", "tubing_size", "casing_size")),
    *(Field(name, kind="number", hidden=True) for name in (*VOLUMES, *_INPUTS, *WORKING)),
    Field("id", kind="integer", hidden=True),
)


class GasAnalyses:
    """A facility's streams, as sources of a spreadsheet's gas properties."""

    def __init__(self, facility: Facility) -> None:
        self.facility = facility

    @cached_property
    def _compositions(self) -> Compositions:
        return load_compositions(self.facility)

    @cached_property
    def _constituents(self) -> dict[int, list[tuple[CompoundFacts, float]]]:
        return load_constituents(self.facility)

    def composition_id(self, stream_id: int, at: datetime) -> int:
        held = self._compositions
        return int(held.id[(held.stream_id == stream_id) & (held.start <= at.timestamp())][-1])

    def _properties(self, stream_id: int, at: datetime) -> dict[str, float | None]:
        parts = [part for part in self._constituents[self.composition_id(stream_id, at)] if part[1]]
        moles = [share / facts.molecular_weight for facts, share in parts if facts.molecular_weight]
        return {
            "molecular_weight": 1 / sum(moles) if len(moles) == len(parts) else None,
            "voc_percent": 100 * sum(share for facts, share in parts if facts.voc),
            "hap_percent": 100 * sum(share for facts, share in parts if facts.hap),
        }

    def sheet(self, row: Row) -> Sheet:
        """The spreadsheet of a blowdown's row. What the row states stands in place of its stream's figure."""
        values = {**row, "minutes": (row["end"] - row["start"]).total_seconds() / 60 or None}
        if row["stream_id"]:
            borrowed = {n: v for n, v in self._properties(row["stream_id"], row["start"]).items() if row[n] is None}
            values |= borrowed | {"defaults": tuple(borrowed)}
        return Sheet.of(values, self.facility.ambient_psia)


def identity(row: Row) -> tuple[object, ...]:
    """What two records of one episode would share."""
    return row["start"], name_key(row["well"]), row["calculator"]


def lacks_times(row: Row, zone: ZoneInfo) -> bool:
    """Whether only a date was given. A spreadsheet writes a date as midnight, so two midnights are dates too."""
    return bool(row.get("untimed")) or all(row[name].astimezone(zone).time() == time.min for name in ("start", "end"))


def unrecorded(row: Row, sheet: Sheet) -> list[str]:
    """The columns that conditions 24 to 27 ask for and the row leaves blank."""
    texts = ["mode", "reason", "measures"]
    texts += ["attendant"] if row["mode"] == "manual" and not row["safety_hazard"] else []
    texts += ["approval"] if row["calculator"] == "approved" else []
    texts += [] if row["stream_id"] else ["gas_analysis"]
    blank = [name for name in texts if not row[name]] + [name for name in VOLUMES[:3] if row[name] is None]
    return list(dict.fromkeys([*sheet.missing, *(["minutes"] if sheet.minutes is None else []), *blank]))


def episode_rows(facility: Facility, blowdowns: QuerySet[Blowdown]) -> Rows:
    """A row of EPISODE_FIELDS for each of the queryset's, in order. A voided one has no figures."""
    analyses, rows = GasAnalyses(facility), []
    stored = [field.attname for field in blowdowns.model._meta.fields]
    for row in blowdowns.order_by("start", "pk").values(*stored, "stream__name"):
        sheet, voided = analyses.sheet(row), row["voided_at"] is not None
        missing = ["time of day"] * lacks_times(row, facility.zone) + unrecorded(row, sheet)
        status = "voided" if voided else "unknown" if sheet.missing else "incomplete" if missing else "complete"
        row |= {name: getattr(sheet, name) for name in (*_INPUTS, "minutes")}
        row |= {name: None if voided else getattr(sheet, name) for name in (*WORKING, *RESULTS)}
        described = {"stream": row["stream__name"] or "", "missing": "" if voided else ", ".join(missing)}
        rows.append(row | described | {"sheet": sheet, "status": status, "voided": voided})
    return rows


TOTAL_FIELDS = (
    Field("quantity"),
    Field("total", kind="number"),
    Field("episodes", "Episodes with a figure", "integer"),
    Field("unknown", "Episodes with none", "integer"),
    Field("status", kind="status"),
)
_TOTALED = {
    "Duration (minutes)": ("minutes", 1),
    "Gas vented (MCF)": ("gas_scf", 0.001),
    "Gas recovered (MCF)": ("recovered_mcf", 1),
    "Oil recovered (bbl)": ("oil_bbl", 1),
    "Condensate recovered (bbl)": ("condensate_bbl", 1),
    "Water recovered (bbl)": ("water_bbl", 1),
    "VOC (lb)": ("voc_lb", 1),
    "HAP (lb)": ("hap_lb", 1),
}


def total_rows(episodes: Sequence[Row]) -> Rows:
    """Each total covers the episodes whose figure is known, and says how many it leaves out."""
    rows = []
    for quantity, (name, scale) in _TOTALED.items():
        figures = [episode[name] for episode in episodes]
        unknown = figures.count(None)
        counts = {"episodes": len(figures) - unknown, "unknown": unknown}
        status = "incomplete" if unknown else "complete"
        rows.append({"quantity": quantity, "total": product(known_total(figures), scale), "status": status} | counts)
    return rows
