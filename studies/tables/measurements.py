"""Tables of the points, their canisters, and the equations and profiles that are made from them."""

from collections.abc import Iterator
from dataclasses import asdict
from math import fsum

from common.tables import Field, Row
from common.units import KG_PER_LB
from common.words import label
from studies import samples
from studies.estimates import PointRate
from studies.inventory import Inventory
from studies.models import EmissionPoint
from studies.statistics import profiles, screening
from studies.tables.declaring import (
    ID,
    SINCE,
    SITE,
    SITE_ID,
    SOURCE,
    TANKS,
    StudyTable,
    count,
    filed,
    number,
    pounds,
    record_link,
)
from studies.vocabulary import BASES, CATEGORIES, FINDERS, POINT_TYPES, SOURCES, UNKNOWN

POINT = Field("point", link=("study-point", "id"), search=True)
LEAK_CFM = number("leak_cfm", "Leak (CFM)")


def point_facts(point: EmissionPoint) -> Row:
    return filed(point) | {"point": point.name, "found_by": point.finder, "off_scale": point.off_scale}


def point_row(rate: PointRate) -> Row:
    return {
        **point_facts(rate.point),
        **{f"{name}_lb_per_year": amount for name, amount in rate.amounts.items()},
        "basis": rate.basis,
        "profile": rate.profile.origin if rate.profile else None,
        "surrogate_cfm": None if rate.point.leak_cfm else rate.cfm,
        "remark": " ".join(rate.notes),
    }


POINTS = StudyTable(
    "points",
    "Emission points",
    (
        POINT,
        SITE,
        Field("basis", choices=(*BASES[:2], UNKNOWN)),
        *map(pounds, ("toc", "ch4", "voc", "hap")),
        Field("type", choices=POINT_TYPES),
        SOURCE,
        LEAK_CFM,
        Field("profile", choices=("own_canister", "site_canister", "surrogate")),
        Field("remark", search=True),
        Field("canister", search=True, hidden=True),
        Field("time", kind="time", hidden=True),
        Field("found_by", choices=FINDERS, hidden=True),
        number("ppm", hidden=True),
        Field("off_scale", kind="flag", hidden=True),
        number("surrogate_cfm", "Surrogate flow (CFM)", hidden=True),
        number("sampler_cfm", "Sampler's flow (CFM)", hidden=True),
        number("temperature_f", hidden=True),
        number("pressure_kpa", "Pressure (kPa)", hidden=True),
        Field("description", search=True, hidden=True),
        ID,
        SITE_ID,
    ),
    lambda inventory: map(point_row, inventory.estimates.rates),
    "A point is measured if it has a canister or a methane rate of its own, and otherwise correlated from its flow. "
    "Blank is unknown.",
    "No point is on file.",
)

SPECIATION_FIELDS = (Field("compound"), number("weight_percent", "% of TOC"), number("lb_per_year", "lb/yr"))


def speciation_rows(rate: PointRate) -> list[Row]:
    if rate.profile is None or rate.toc_lb_per_year is None:
        return []
    return [
        {"compound": name, "weight_percent": 100 * fraction, "lb_per_year": rate.toc_lb_per_year * fraction}
        for name, fraction in sorted(rate.profile.fractions.items(), key=lambda item: -item[1])
    ]


def result_rows(inventory: Inventory, only: int | None = None) -> Iterator[Row]:
    records = inventory.records
    points = {point.canister_id: point for point in records.points}
    for canister_id, results in records.results.items():
        point = points.get(canister_id)
        place = {"point": point.name, "point_id": point.pk} if point else {}
        scfm = samples.flow_scfm(point) if point else None
        for result in results if only in (None, canister_id) else ():
            compound = records.compounds[result.compound]
            yield {
                **result._asdict(),
                **place,
                "detected": bool(result.net_ppmv or result.lb_per_year),
                "mg_m3": samples.mg_m3(result, compound),
                "flow_scfm": None if result.ppmv is None else scfm,
                "lb_per_year": samples.lb_per_year(result, compound, scfm),
            }


RESULTS = StudyTable(
    "canisters",
    "Canister results",
    (
        Field("canister", search=True),
        Field("point", link=("study-point", "point_id"), search=True),
        record_link("compound", "study-canisters"),
        Field("detected", kind="flag"),
        number("ppmv", "ppmv"),
        number("blank_ppmv", "Method blank (ppmv)"),
        number("mg_m3", "mg/m³"),
        number("flow_scfm", "Sampler's flow (SCFM)"),
        number("lb_per_year", "Measured (lb/yr)"),
        ID,
        count("point_id", hidden=True),
    ),
    result_rows,
    "A non-detect counts as zero. A canister that no point names, such as a duplicate, is in no total.",
)


def _fit_rows(inventory: Inventory) -> Iterator[Row]:
    for source, each in inventory.estimates.correlations.items():
        fitted = asdict(each.fit) | asdict(each.fit.equation) if each.fit else {}
        published = {f"published_{name}": v for name, v in asdict(each.published).items()} if each.published else {}
        in_use = "published" if each.published else "fitted" if each.fit else "none"
        yield fitted | published | {
            "source": source, "pairs": len(each.pairs), "in_use": in_use, "warning": " ".join(each.warnings),
        }  # fmt: skip


_TERMS = {"intercept": "Intercept", "slope": "Slope", "sbcf": "SBCF"}
FIT = StudyTable(
    "fit",
    "Correlations",
    (
        SOURCE,
        count("pairs"),
        *(number(name, label, decimals=6) for name, label in _TERMS.items()),
        number("mse", "MSE"),
        number("r_squared", "R²"),
        Field("in_use", "Equation in use"),
        *(number(f"published_{name}", f"{label}, published", decimals=6) for name, label in _TERMS.items()),
        Field("warning"),
    ),
    _fit_rows,
    "TOC in lb a year = SBCF × e^intercept × CFM^slope, fitted in log space to the points that have a canister.",
)

EQUATIONS = StudyTable(
    "equations",
    "Published equations",
    (
        record_link("source", "study-equations", choices=SOURCES),
        *(number(name, label, decimals=6) for name, label in _TERMS.items()),
        Field("reference"),
        ID,
    ),
    lambda inventory: map(filed, inventory.records.equations.values()),
    "Each is used in place of the fitted equation. Void it to go back to the fit.",
    "There is none, so the fitted equations are used.",
)


def _profile_rows(inventory: Inventory) -> Iterator[Row]:
    for source in SOURCES:
        measured, rates = inventory.estimates.measured(source), inventory.estimates.surrogate_rates(source)
        found, total = profiles.detections(sample.masses for sample in measured), fsum(rates.values())
        for name in sorted(rates, key=lambda name: -rates[name]):
            yield asdict(inventory.records.compounds[name]) | {
                "source": source,
                "compound": name,
                "detections": len(found[name]),
                "canisters": len(measured),
                "lb_per_year": rates[name],
                "weight_percent": 100 * rates[name] / total,
            }


PROFILES = StudyTable(
    "profiles",
    "Surrogate profiles",
    (
        SOURCE,
        Field("compound", search=True),
        count("detections"),
        count("canisters"),
        number("lb_per_year", "Geometric mean (lb/yr)"),
        number("weight_percent", "% of TOC"),
        Field("voc", kind="flag"),
        Field("hap", kind="flag"),
    ),
    _profile_rows,
    "The composition of a point whose site has no canister of its source. Non-detects are left out of each mean, "
    "which overstates a compound that is seldom detected.",
    "No canister has a rate yet.",
)


def _factor_rows(inventory: Inventory) -> Iterator[Row]:
    groups: dict[tuple[str, str | None], list[PointRate]] = {(c, r): [] for r in screening.RANGES for c in CATEGORIES}
    for rate in inventory.estimates.rates:
        point = rate.point
        day = point.time.astimezone(inventory.records.study.zone).date() if point.time else None
        if inventory.since and (day is None or day < inventory.since):
            continue
        if point.source == "tank" and not inventory.with_tanks:
            continue
        if point.ppm is not None and not point.off_scale and (point.leak_cfm or point.own_methane_lb_per_year):
            groups.get((point.category, screening.screening_range(point.ppm)), []).append(rate)
    for (category, range_ppm), rates in groups.items():
        known = [rate.toc_lb_per_year for rate in rates if rate.toc_lb_per_year is not None]
        lb_h = screening.screening_factor_lb_h(known)
        yield {
            "type": category,
            "range_ppm": range_ppm,
            "points": len(known),
            **{basis: sum(rate.basis == basis for rate in rates) for basis in BASES[:2]},
            "toc_lb_h": lb_h,
            "toc_kg_h": None if lb_h is None else lb_h * KG_PER_LB,
            "remark": f"Too few points: it takes {screening.FEWEST_POINTS} with a rate." if lb_h is None else "",
        }


FACTORS = StudyTable(
    "factors",
    "Screening factors",
    (
        Field("type", wording=label),
        Field("range_ppm"),
        count("points"),
        *map(count, BASES[:2]),
        number("toc_lb_h", "TOC (lb/h)"),
        number("toc_kg_h"),
        Field("remark"),
    ),
    _factor_rows,
    "The median TOC of the points in each Method 21 range, less those with a surrogate flow. Tank points count only if "
    "included, as they are in the study's Table 3.5-5.",
    parameters=(SINCE, TANKS),
)

COMPOUNDS = StudyTable(
    "compounds",
    "Added compounds",
    (
        Field("compound", search=True),
        number("molecular_weight"),
        *(Field(name, kind="flag") for name in ("organic", "voc", "hap")),
    ),
    lambda inventory: (filed(c) | {"compound": c.name} for c in inventory.records.added_compounds),
    "Compounds in the canisters that the built-in list lacks.",
)
