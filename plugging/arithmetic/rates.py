"""From one measurement to grams of methane an hour (the plan's Attachment 1, "Methane Quantification")."""

from collections.abc import Callable
from dataclasses import dataclass

from plugging.arithmetic.chamber import fit_fault

METHANE_G_PER_SCF = 19.2
HOURS_PER_YEAR = 8760
G_PER_T = 1e6
M3_PER_FT3 = 0.3048**3
SWEPT_METHODS = ("high_flow", "dynamic_chamber", "swept_bag")  # these dilute the leak in a known flow of air
# What one of each unit is in ft³/h, by the column that holds it.
FLOW_UNITS = {
    "flow_cfm": (60.0, "ft³/min"),
    "flow_cfh": (1.0, "ft³/h"),
    "flow_l_min": (60 / (1000 * M3_PER_FT3), "L/min"),
    "flow_m3_day": (1 / (24 * M3_PER_FT3), "m³/day"),
}


@dataclass(frozen=True)
class Inputs:
    """What was read in the field. `flow_unit` is a key of FLOW_UNITS."""

    method: str
    flow: float | None = None
    flow_unit: str = "flow_cfm"
    concentration_ppm: float | None = None
    background_ppm: float | None = None
    methane_percent: float | None = None
    bag_ft3: float | None = None
    fills_s: tuple[float | None, ...] = (None, None, None)
    chamber_ft3: float | None = None
    slope_ppm_s: float | None = None
    rate_g_h: float | None = None
    temperature_f: float | None = None
    pressure_psia: float | None = None
    z: float | None = None
    r_squared: float | None = None


@dataclass(frozen=True)
class Rate:
    """`working` is the equation with its numbers in, or what is missing when there is no rate."""

    g_h: float | None
    working: str


class _Lacks(Exception):
    pass


def _need(value: float | None, name: str) -> float:
    if value is None:
        raise _Lacks(name)
    return value


def standard_factor(temperature_f: float, pressure_psia: float, z: float = 1.0) -> float:
    """Cubic feet at 60 °F and 14.7 psia in one actual cubic foot."""
    return 519.67 * pressure_psia / ((459.67 + temperature_f) * 14.7 * z)


def t_per_year(rate_g_h: float | None) -> float | None:
    """Metric tons in a year at a constant rate."""
    return None if rate_g_h is None else rate_g_h * HOURS_PER_YEAR / G_PER_T


def _flow(given: Inputs) -> tuple[float, str]:
    flow, (to_ft3_h, unit) = _need(given.flow, "a flow"), FLOW_UNITS[given.flow_unit]
    return flow * to_ft3_h, f"{flow * to_ft3_h:.6g} ft³/h" + f" ({flow:.6g} {unit})" * (to_ft3_h != 1)


def _swept(given: Inputs) -> tuple[float, str]:
    flow_ft3_h, flow = _flow(given)
    if flow_ft3_h == 0:
        raise _Lacks("a flow above 0, as air that does not move samples nothing")
    ppm = _need(given.concentration_ppm, "the concentration")
    if given.background_ppm is None:
        return flow_ft3_h * ppm / 1e6, f"{flow} × {ppm:.8g} ppm (no background on file)"
    return flow_ft3_h * (ppm - given.background_ppm) / 1e6, f"{flow} × ({ppm:.8g} − {given.background_ppm:.8g}) ppm"


def _of_gas(given: Inputs, gas_ft3_h: float, gas: str) -> tuple[float, str]:
    percent = _need(given.methane_percent, "the methane percent, or a gas analysis of the well")
    return gas_ft3_h * percent / 100, f"{gas} × {percent:.6g}% methane"


def _calibrated_bag(given: Inputs) -> tuple[float, str]:
    bag_ft3 = _need(given.bag_ft3, "the bag's volume")
    fills_s = [max(_need(fill_s, "three fill times"), 1.0) for fill_s in given.fills_s]
    gas_ft3_h = sum(bag_ft3 / fill_s for fill_s in fills_s) / len(fills_s) * 3600
    times = ", ".join(f"{fill_s:.6g}" for fill_s in fills_s)
    return _of_gas(given, gas_ft3_h, f"{gas_ft3_h:.6g} ft³/h (the mean rate of filling {bag_ft3:.6g} ft³ in {times} s)")


def _static_chamber(given: Inputs) -> tuple[float, str]:
    chamber_ft3 = _need(given.chamber_ft3, "the chamber's volume")
    slope_ppm_h = _need(given.slope_ppm_s, "a concentration log") * 3600
    if fault := fit_fault(slope_ppm_h, given.r_squared):
        raise _Lacks(f"a window in which the log rises steadily, and in this one {fault}")
    return chamber_ft3 * slope_ppm_h / 1e6, f"{chamber_ft3:.6g} ft³ × {slope_ppm_h:.6g} ppm/h"


def _flow_meter(given: Inputs) -> tuple[float, str]:
    return _of_gas(given, *_flow(given))


# Each gives actual ft³/h of methane, and how.
_METHODS: dict[str, Callable[[Inputs], tuple[float, str]]] = {
    **dict.fromkeys(SWEPT_METHODS, _swept),
    "flow_meter": _flow_meter,
    "calibrated_bag": _calibrated_bag,
    "static_chamber": _static_chamber,
}


def _to_standard(given: Inputs) -> tuple[float, str]:
    if given.temperature_f is None and given.pressure_psia is None:
        return 1.0, ", standard by default,"
    temperature_f = _need(given.temperature_f, "the temperature")
    pressure_psia = _need(given.pressure_psia, "the pressure")
    factor = standard_factor(temperature_f, pressure_psia, given.z or 1.0)
    z = f"Z {given.z:g}" if given.z else "Z 1 by default"
    return factor, f" × {factor:.6g} (from {temperature_f:g} °F, {pressure_psia:g} psia, {z})"


def methane_rate(given: Inputs) -> Rate:
    try:
        if given.method == "other":
            rate_g_h = _need(given.rate_g_h, "the rate")
            return Rate(rate_g_h, f"{rate_g_h:.6g} g/h, as the method reported it")
        methane_ft3_h, working = _METHODS[given.method](given)
        factor, conditions = _to_standard(given)
    except _Lacks as missing:
        return Rate(None, f"Unknown: it needs {missing}")
    rate_g_h = methane_ft3_h * factor * METHANE_G_PER_SCF
    working += f"{conditions} × {METHANE_G_PER_SCF} g/scf = {rate_g_h:.6g} g/h"
    return Rate(rate_g_h, working) if rate_g_h >= 0 else Rate(0.0, f"{working}, which counts as 0")
