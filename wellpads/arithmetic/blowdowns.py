"""The Division's three blowdown spreadsheets (condition 26), with their constants and size tables."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from wellpads.arithmetic.unknowns import product

GAS_CONSTANT = 10.732  # ft³ psi per °R and lb-mol
SCF_PER_LB_MOL = 379.0
RANKINE_AT_0_F = 460.0


class Pipe(NamedTuple):
    outer_in: float
    inner_in: float


TUBING = {"2 3/8": Pipe(2.375, 1.94), "2 7/8": Pipe(2.875, 2.26), "3 1/2": Pipe(3.5, 2.76)}
CASING = {"4 1/2": Pipe(4.5, 3.92), "4 3/4": Pipe(4.75, 4.2), "5": Pipe(5.0, 4.41), "5 1/2": Pipe(5.5, 4.82)}

GAS = ("molecular_weight", "voc_percent", "hap_percent")
_DRAWDOWN = ("z", "p1_psig", "p2_psig", "t1_f", "t2_f", "length_ft", "inner_diameter_in")
# What each calculator needs besides GAS. `approved` is another method, which condition 26 allows upon approval.
NEEDS = {
    "annulus": (*_DRAWDOWN, "tubing_od_in"),
    "tubing": _DRAWDOWN,
    "no_drawdown": ("rate_mscfd", "minutes"),
    "approved": ("vented_scf",),
}
CALCULATORS = tuple(NEEDS)


@dataclass(frozen=True)
class Sheet:
    """One spreadsheet: its inputs, and each figure that follows from them."""

    calculator: str
    ambient_psia: float
    molecular_weight: float | None = None
    voc_percent: float | None = None
    hap_percent: float | None = None
    z: float | None = None
    p1_psig: float | None = None
    p2_psig: float | None = None
    t1_f: float | None = None
    t2_f: float | None = None
    length_ft: float | None = None
    inner_diameter_in: float | None = None
    tubing_od_in: float | None = None
    rate_mscfd: float | None = None
    minutes: float | None = None
    vented_scf: float | None = None
    defaults: tuple[str, ...] = ()  # the inputs that a size table or a stream gave

    @classmethod
    def of(cls, values: Mapping[str, Any], ambient_psia: float) -> "Sheet":
        """From a row of the file. A diameter that is left out comes from `tubing_size` or `casing_size`."""
        given = {field.name: values.get(field.name) for field in fields(cls)} | {"ambient_psia": ambient_psia}
        tubing, casing = TUBING.get(values.get("tubing_size", "")), CASING.get(values.get("casing_size", ""))
        annulus = given["calculator"] == "annulus"
        bore = casing if annulus else tubing or casing
        if bore and given["inner_diameter_in"] is None:
            given["inner_diameter_in"] = bore.inner_in
        if tubing and annulus and given["tubing_od_in"] is None:
            given["tubing_od_in"] = tubing.outer_in
        defaults = [name for name in NEEDS["annulus"] if given[name] is not None and values.get(name) is None]
        given["defaults"] = (*values.get("defaults", ()), *defaults)
        return cls(**given)  # type: ignore[arg-type]

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*GAS, *NEEDS[self.calculator])

    @property
    def missing(self) -> list[str]:
        return [name for name in self.inputs if getattr(self, name) is None]

    @property
    def is_drawdown(self) -> bool:
        return self.calculator in ("annulus", "tubing")

    def _density_lb_ft3(self, psig: float | None, temperature_f: float | None) -> float | None:
        if not self.is_drawdown or psig is None or temperature_f is None or not self.molecular_weight or not self.z:
            return None
        rankine = temperature_f + RANKINE_AT_0_F
        return (psig + self.ambient_psia) * self.molecular_weight / (GAS_CONSTANT * rankine * self.z)

    @property
    def density_1_lb_ft3(self) -> float | None:
        return self._density_lb_ft3(self.p1_psig, self.t1_f)

    @property
    def density_2_lb_ft3(self) -> float | None:
        return self._density_lb_ft3(self.p2_psig, self.t2_f)

    @property
    def density_drop_lb_ft3(self) -> float | None:
        first, last = self.density_1_lb_ft3, self.density_2_lb_ft3
        return None if first is None or last is None else first - last

    @property
    def volume_ft3_per_ft(self) -> float | None:
        core_in = self.tubing_od_in if self.calculator == "annulus" else 0.0
        if not self.is_drawdown or self.inner_diameter_in is None or core_in is None:
            return None
        return math.pi / 4 * (self.inner_diameter_in**2 - core_in**2) / 144

    @property
    def gas_lb(self) -> float | None:
        if self.is_drawdown:
            return product(self.density_drop_lb_ft3, self.length_ft, self.volume_ft3_per_ft)
        return product(self.gas_scf, self.molecular_weight, 1 / SCF_PER_LB_MOL)

    @property
    def gas_scf(self) -> float | None:
        if self.is_drawdown:
            return product(self.gas_lb, SCF_PER_LB_MOL, self.molecular_weight and 1 / self.molecular_weight)
        return self.vented_scf if self.calculator == "approved" else product(self.rate_mscfd, self.minutes, 1000 / 1440)

    @property
    def voc_lb(self) -> float | None:
        return product(self.gas_lb, self.voc_percent, 0.01)

    @property
    def hap_lb(self) -> float | None:
        return product(self.gas_lb, self.hap_percent, 0.01)

    def impossibilities(self) -> Iterator[tuple[str, str]]:
        """Each input that cannot be right, with the cause."""
        if self.p1_psig is not None and self.p2_psig is not None and self.p2_psig > self.p1_psig:
            yield "p2_psig", f"The pressure cannot rise in a blowdown, and it starts at {self.p1_psig:g} psig."
        elif self.is_drawdown and self.p1_psig is not None and self.p1_psig == self.p2_psig:
            yield "p2_psig", "The pressure does not fall. With no drawdown, use the calculator of that name."
        elif self.density_drop_lb_ft3 is not None and self.density_drop_lb_ft3 <= 0:
            yield "t2_f", "The gas would end denser than it began, so none left. Check the temperatures and pressures."
        if self.calculator == "annulus" and self.volume_ft3_per_ft is not None and self.volume_ft3_per_ft <= 0:
            tubing, casing = self.tubing_od_in, self.inner_diameter_in
            yield "tubing_od_in", f"Tubing {tubing:g} in wide does not fit a casing with {casing:g} in inside."
