"""The compounds that a stream may hold: the built-in list and a facility's additions.

In compounds.csv, VOC follows 40 CFR 51.100(s) and HAP follows section 112(b) of the Clean Air Act.
"""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pandas as pd

from common.db.presence import any_on_file
from common.importing.cells import BadCell, CellType, read_distinct
from common.importing.kinds import Column
from common.importing.references import did_you_mean
from common.importing.rows import Rows
from common.importing.units import unit_named
from components.models import Compound

METHANE, CARBON_DIOXIDE = "methane", "carbon dioxide"
_FORMULA = re.compile(r"([in]-?)?([A-Z][a-z]?\d*)*[A-Z]\d*")


@dataclass(frozen=True)
class CompoundFacts:
    name: str
    cas: str
    molecular_weight: float | None
    organic: bool
    voc: bool
    hap: bool

    @property
    def is_voc_or_ghg(self) -> bool:
        return self.voc or self.name in (METHANE, CARBON_DIOXIDE)


def compound_key(text: str) -> str:
    """Spaces and dashes do not matter. Signs do: C6+ is not C6, nor is C2= C2."""
    return re.sub(r"[\s_-]+", "", text.casefold())


@cache
def built_in() -> dict[str, CompoundFacts]:
    """By `compound_key` of each name, other name and CAS number."""
    known = {}
    with (Path(__file__).parent / "compounds.csv").open(encoding="utf-8", newline="") as source:
        for row in csv.DictReader(source):
            organic, voc, hap = (row[flag] == "yes" for flag in ("organic", "voc", "hap"))
            facts = CompoundFacts(row["compound"], row["cas"], float(row["molecular_weight"]), organic, voc, hap)
            for name in filter(None, (facts.name, facts.cas, *row["other_names"].split(";"))):
                known[compound_key(name)] = facts
    return known


@cache
def fractions() -> dict[str, CompoundFacts]:
    """What a laboratory reports as one amount. Each is a VOC, and no HAP, as its n-hexane and benzene are not known.

    The molecular weight of a "plus" fraction assumes 60% of its first alkane, 30% of the next and 10% of the third.
    """
    alkanes = ("butane", "pentane", "hexane", "heptane", "octane", "nonane", "decane", "undecane", "dodecane")
    weights = [built_in()[name].molecular_weight or 0.0 for name in alkanes]
    known = {"hexanes": CompoundFacts("hexanes", "", weights[2], True, True, False)}
    for place, name in enumerate(alkanes[:-2]):
        weight = round(0.6 * weights[place] + 0.3 * weights[place + 1] + 0.1 * weights[place + 2], 3)
        facts = CompoundFacts(f"C{place + 4}+", "", weight, True, True, False)
        stems = (f"c{place + 4}", name, f"{name}s")
        known |= {stem + end: facts for stem in stems for end in ("+", "plus", "andheavier", "&heavier")}
    return known


def catalogue(facility_id: int) -> dict[str, CompoundFacts]:
    """A facility's own compound comes first, so a longer built-in list never changes its results."""
    if not any_on_file(Compound, facility_id):
        return built_in() | fractions()
    own = {
        compound_key(c.name): CompoundFacts(c.name, c.cas, c.molecular_weight, c.organic, c.voc, c.hap)
        for c in Compound.objects.filter(facility_id=facility_id)
    }
    # A facility's own C6+ stands for its other names too.
    assumed = {key: own.get(compound_key(facts.name), facts) for key, facts in fractions().items()}
    return built_in() | assumed | own


def find_compound(text: str, known: Mapping[str, CompoundFacts]) -> CompoundFacts | None:
    """By its name, or as a laboratory writes that: "Normal Butane", "Carbon Dioxide (CO2)", "C1 - Methane"."""
    if facts := known.get(compound_key(text)):
        return facts
    text = re.sub(r"(?i)\bnorm(al|\.)?\b", "n", text).rstrip("* ")
    parts = [part for part in re.split(r"[()\[\]]|, | - ", text) if part.strip() and not unit_named(part)]
    found = [known.get(compound_key(part)) for part in parts]
    if (
        not found
        or not found[0]
        or not all(f or _FORMULA.fullmatch(p.strip()) for f, p in zip(found, parts, strict=True))
    ):
        return None
    # "Hexanes (C6+)" is the fraction, and in "C4 - Isobutane" the name says more than the formula.
    named = sorted(zip(parts, found, strict=True), key=lambda pair: bool(_FORMULA.fullmatch(pair[0].strip())))
    return next((facts for facts in found if facts and facts.name.endswith("+")), named[0][1])


@dataclass(frozen=True)
class CompoundName(CellType):
    """A compound by any of its names. The frame holds its main one."""

    added_by = "compounds"
    said_once = True

    def known(self, workspace_id: int) -> dict[str, CompoundFacts]:
        return catalogue(workspace_id)

    @property
    def accepts(self) -> str:
        return "a compound's name, formula or CAS number"

    def suggestions(self, workspace_id: int | None) -> list[str]:
        return sorted({facts.name for facts in self.known(workspace_id).values()}) if workspace_id else []

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        known = self.known(rows.workspace.pk)

        def read(text: str) -> str:
            if not (found := find_compound(text, known)):
                hint = did_you_mean(text, {key: facts.name for key, facts in known.items()})
                raise BadCell(f"Unknown compound.{hint} To add one, import a {self.added_by} file.")
            return found.name

        codes, values = read_distinct(cells, column, rows, read)
        rows.frame[column.field] = pd.array([value or "" for value in values], dtype="str").take(codes)
