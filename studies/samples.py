"""What each point's canister shows, and the compositions that are made from them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from components.catalogue import METHANE, CompoundFacts
from studies.loading import Result
from studies.models import EmissionPoint
from studies.statistics import direct
from studies.vocabulary import ORGANICS


@dataclass(frozen=True)
class Profile:
    """Weight fractions of TOC: `fractions` by compound, and `shares` by pollutant. `origin` says whose they are.

    `analyzed` has the non-detects too. The share of a pollutant that nobody analyzed is None.
    """

    origin: str
    fractions: Mapping[str, float]
    shares: Mapping[str, float | None]
    analyzed: frozenset[str] = frozenset()

    @classmethod
    def of(
        cls,
        origin: str,
        fractions: Mapping[str, float],
        compounds: Mapping[str, CompoundFacts],
        analyzed: Iterable[str] = (),
    ) -> "Profile":
        known = frozenset((*fractions, *analyzed))

        def share(names: list[str]) -> float | None:
            return math.fsum(fractions.get(name, 0.0) for name in names) if known.intersection(names) else None

        shares = {name: share([name]) for name in ORGANICS} | {
            "toc": 1.0,
            "ch4": share([METHANE]),
            "voc": share([name for name in known if compounds[name].voc]),
            "hap": share([name for name in known if compounds[name].hap]),
        }
        return cls(origin, fractions, shares, known)

    def fraction(self, compound: str) -> float | None:
        return self.fractions.get(compound, 0.0 if compound in self.analyzed else None)


def speciate(toc: float | None, profile: Profile | None) -> dict[str, float | None]:
    """Each organic pollutant's part of the TOC. Without a profile only the TOC is known."""
    if toc is None or profile is None:
        return dict.fromkeys(ORGANICS, 0.0 if toc == 0 else None) | {"toc": toc}
    return {name: None if share is None else toc * share for name, share in profile.shares.items()}


def flow_scfm(point: EmissionPoint) -> float | None:
    """The canister is filled at the sampler's exhaust, so its concentrations go with the sampler's whole flow."""
    return (
        direct.standard_cfm(point.sampler_cfm, point.temperature_f, point.pressure_kpa) if point.sampler_cfm else None
    )


def mg_m3(result: Result, compound: CompoundFacts) -> float | None:
    ppmv = result.net_ppmv
    return None if ppmv is None else direct.concentration_mg_m3(ppmv, compound.molecular_weight or 0)


def lb_per_year(result: Result, compound: CompoundFacts, scfm: float | None) -> float | None:
    if (concentration := mg_m3(result, compound)) is None:
        return result.lb_per_year
    return None if scfm is None else direct.rate_lb_per_year(concentration, scfm)


@dataclass(frozen=True)
class Sample:
    """The organics in a point's canister. With no flow it has no `rates`, but its `masses` still give a composition."""

    point: EmissionPoint
    rates: dict[str, float] | None
    masses: dict[str, float]
    note: str = ""

    @property
    def toc_lb_per_year(self) -> float | None:
        return None if self.rates is None else math.fsum(self.rates.values())


def read_sample(point: EmissionPoint, results: Sequence[Result], compounds: Mapping[str, CompoundFacts]) -> Sample:
    organics = [result for result in results if compounds[result.compound].organic]
    if not organics:
        return Sample(point, None, {}, f"Canister {point.canister} has no result for an organic compound.")
    if not any(result.compound == METHANE for result in organics):
        return Sample(point, None, {}, f"Canister {point.canister} was not analyzed for methane, so it gives no TOC.")
    scfm = flow_scfm(point)
    rates = {r.compound: rate for r in organics if (rate := lb_per_year(r, compounds[r.compound], scfm)) is not None}
    if len(rates) < len(organics):
        masses = {} if rates else {r.compound: mg_m3(r, compounds[r.compound]) or 0 for r in organics}
        return Sample(
            point, None, masses, f"Canister {point.canister} gives no rate: the sampler's flow is blank or zero."
        )
    notes = []
    if not any(rates.values()):
        notes.append(f"Canister {point.canister} detected no organic compound.")
    elif not rates.get(METHANE):
        notes.append(f"Canister {point.canister} shows no methane, so its TOC may be far too low.")
    if None in (point.temperature_f, point.pressure_kpa) and any(result.ppmv for result in organics):
        notes.append("A temperature or pressure that is not given is taken as standard.")
    return Sample(point, rates, rates, " ".join(notes))
