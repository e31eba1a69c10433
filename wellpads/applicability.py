"""Whether a site is subject to LDAR: its potential fugitive VOC against the threshold (Facility Identification)."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime

import numpy as np
from django.db.models import Count

from common.calendar import as_of_instant, today
from common.tables import Field, format_number
from common.timeline import latest, pack
from common.units import KG_PER_TON
from components.inventory import Compositions
from components.loading import load_compositions
from components.models import ComponentVersion, Facility, Stream
from components.rules.schema import PadTable
from components.vocabulary import EXEMPTIONS, SERVICES, TYPES, UNQUANTIFIED
from emissions.engine.factors import AVERAGE_KG_H, GROUP_OF_TYPE
from wellpads.arithmetic.sources import HOURS_A_YEAR
from wellpads.models import ComponentCount, PadPermit
from wellpads.permit import pad_rules, permit_of
from wellpads.wording import Line, Rows

POTENTIAL_FIELDS = (
    Field("type", choices=TYPES),
    Field("service", choices=SERVICES),
    Field("stream"),
    Field("counted_in", choices=("inventory", "counts")),
    Field("count", kind="integer"),
    Field("factor_kg_h", "Average factor (kg/h)", "number"),
    *(Field(name, kind="number") for name in ("voc_percent", "hap_percent", "voc_tpy", "hap_tpy")),
)
VERDICT_FIELDS = (
    Field("verdict", kind="status"),
    Field("reason"),
    Field("voc_tpy", "Potential VOC (tons a year)", "number"),
    Field("threshold_tpy", kind="number"),
    Field("components", kind="integer"),
    Field("ldar_required", "Required by the permit", "flag"),
)


def _tallied(facility: Facility, compositions: Compositions, at: datetime) -> Counter[tuple[str, int, int, int]]:
    """How many components there are of each origin, type, service and composition. Outages take nothing off."""
    versions = ComponentVersion.objects.filter(ComponentVersion.in_force(at), component__facility=facility)
    present = versions.exclude(component__in_service__gt=at).exclude(component__out_of_service__lte=at)
    quantified = present.exclude(exemption__in=[EXEMPTIONS[position] for position in UNQUANTIFIED])
    counted = ComponentCount.objects.filter(facility=facility, count__gt=0)
    origins = {
        "inventory": quantified.values_list("component__type", "service", "stream").annotate(Count("pk")),
        "counts": counted.values_list("type", "service", "stream", "count"),
    }
    dated = pack(compositions.stream_id, compositions.start)
    tally = Counter[tuple[str, int, int, int]]()
    for origin, groups in origins.items():
        for kind, service, stream_id, count in groups:
            composition = int(latest(dated, pack(np.array([stream_id]), np.array([int(at.timestamp())])))[0])
            tally[origin, TYPES.index(kind), SERVICES.index(service), composition] += count
    return tally


def potential_rows(facility: Facility, as_of: date | None = None) -> Rows:
    """A full year at the average factors, with no credit for monitoring."""
    compositions, rows = load_compositions(facility), []
    names = dict(Stream.objects.filter(facility=facility).values_list("pk", "name"))
    tally = _tallied(facility, compositions, as_of_instant(as_of, facility.zone))
    for (origin, kind, service, composition), count in sorted(tally.items()):
        factor_kg_h = float(AVERAGE_KG_H[GROUP_OF_TYPE[kind], service])
        row: Line = {
            "type": TYPES[kind],
            "service": SERVICES[service],
            "stream": names[compositions.stream_id[composition]],
        }
        row |= {"counted_in": origin, "count": count, "factor_kg_h": factor_kg_h}
        for name in ("voc", "hap"):
            share = float(getattr(compositions, name)[composition])
            row |= {
                f"{name}_percent": 100 * share,
                f"{name}_tpy": count * factor_kg_h * HOURS_A_YEAR * share / KG_PER_TON,
            }
        rows.append(row)
    return rows


@dataclass(frozen=True)
class Applicability:
    """`verdict` is `subject`, `not_subject` or `unknown`."""

    verdict: str
    reason: str
    voc_tpy: float | None
    hap_tpy: float | None
    threshold_tpy: float | None
    components: int
    ldar_required: bool | None

    @property
    def sentence(self) -> str:
        return f"{self.verdict.replace('_', ' ').capitalize()}. {self.reason}"


def _threshold_tpy(permit: PadPermit, rules: PadTable, day: date) -> float | None:
    changes = [permit.operational, permit.modified if permit.modified and permit.modified <= day else None]
    if any(change and change > rules.newer_after for change in changes):
        return rules.newer_threshold_tpy
    return rules.threshold_tpy if permit.operational else None


def _verdict(
    voc_tpy: float | None, threshold_tpy: float | None, required: bool | None, rules: PadTable
) -> tuple[str, str]:
    if required:
        return "subject", "A condition of the permit requires LDAR, whatever the test gives."
    if voc_tpy is None:
        return "unknown", "No component is in the inventory or counted."
    lowest, highest = [threshold_tpy] * 2 if threshold_tpy else (rules.newer_threshold_tpy, rules.threshold_tpy)
    potential = f"Potential fugitive VOC is {format_number(voc_tpy)} tons a year"
    if voc_tpy > highest:
        return "subject", f"{potential}, above the threshold of {highest:g}."
    if voc_tpy > lowest:
        return "unknown", f"{potential}. The threshold depends on when the site began to operate, which is not on file."
    if required is None:
        return "unknown", f"{potential}, not above {lowest:g}. Whether the permit requires LDAR is not on file."
    return "not_subject", f"{potential}, not above the threshold of {lowest:g}, and the permit does not require LDAR."


def applicability(facility: Facility, as_of: date | None = None) -> Applicability:
    rules, permit, rows = pad_rules(facility), permit_of(facility), potential_rows(facility, as_of)
    voc_tpy, hap_tpy = (sum(row[name] for row in rows) if rows else None for name in ("voc_tpy", "hap_tpy"))
    threshold_tpy = _threshold_tpy(permit, rules, as_of or today(facility.zone))
    verdict, reason = _verdict(voc_tpy, threshold_tpy, permit.ldar_required, rules)
    components = sum(row["count"] for row in rows)
    return Applicability(verdict, reason, voc_tpy, hap_tpy, threshold_tpy, components, permit.ldar_required)
