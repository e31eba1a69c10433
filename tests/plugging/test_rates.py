"""Each method and unit against hand arithmetic. Methane weighs 19.2 g per standard ft³."""

import pytest

from plugging.arithmetic.chamber import fit_window
from plugging.arithmetic.rates import Inputs, methane_rate, standard_factor, t_per_year
from tests.plugging.program import API, HIGH_FLOW

SWEPT = {"flow": 10, "concentration_ppm": 5002, "background_ppm": 2}
BAG = {"bag_ft3": 3, "methane_percent": 80}


@pytest.mark.parametrize(
    ("given", "expected_g_h"),
    [
        # 600 ft³/h × 5,000 ppm = 3 ft³/h
        (Inputs("high_flow", **SWEPT), 57.6),
        (Inputs("dynamic_chamber", **SWEPT), 57.6),
        (Inputs("swept_bag", **SWEPT), 57.6),
        # 30 ft³/h × 80% = 24 ft³/h
        (Inputs("flow_meter", flow=0.5, methane_percent=80), 460.8),
        # 0.3, 0.15 and 0.1 ft³/s average 660 ft³/h; the mean time of 20 s would give 540
        (Inputs("calibrated_bag", fills_s=(10, 20, 30), **BAG), 660 * 0.8 * 19.2),
        # 3, 3 and 1.5 ft³/s, as a fill under a second counts as one
        (Inputs("calibrated_bag", fills_s=(0.4, 0, 2), **BAG), 9000 * 0.8 * 19.2),
        # 50 ft³ × 7,200 ppm/h = 0.36 ft³/h
        (Inputs("static_chamber", chamber_ft3=50, slope_ppm_s=2), 6.912),
        (Inputs("other", rate_g_h=12.5, temperature_f=100, pressure_psia=13), 12.5),
        # 519.67 × 13.2 / (559.67 × 14.7 × 0.98) = 0.850797
        (Inputs("high_flow", temperature_f=100, pressure_psia=13.2, z=0.98, **SWEPT), 49.0059),
        (Inputs("high_flow", z=0.5, **SWEPT), 57.6),
        (Inputs("high_flow", flow=10, concentration_ppm=1, background_ppm=2), 0),
        (Inputs("static_chamber", chamber_ft3=50, slope_ppm_s=0), 0),
    ],
)
def test_each_method(given, expected_g_h):
    assert methane_rate(given).g_h == pytest.approx(expected_g_h, rel=1e-5)


@pytest.mark.parametrize(
    ("given", "lacking"),
    [
        (Inputs("high_flow", concentration_ppm=5), "a flow"),
        (Inputs("swept_bag", flow=1), "the concentration"),
        (Inputs("flow_meter", flow=1), "the methane percent"),
        (Inputs("calibrated_bag", fills_s=(1, 2, None), **BAG), "three fill times"),
        (Inputs("calibrated_bag", fills_s=(1, 2, 3), methane_percent=80), "the bag's volume"),
        (Inputs("static_chamber", chamber_ft3=50), "a concentration log"),
        (Inputs("static_chamber", slope_ppm_s=1), "the chamber's volume"),
        (Inputs("other"), "the rate"),
    ],
)
def test_a_missing_input_makes_the_rate_unknown(given, lacking):
    rate = methane_rate(given)
    assert rate.g_h is None
    assert lacking in rate.working


def test_standard_conditions_and_a_year():
    assert standard_factor(60, 14.7) == pytest.approx(1)
    assert standard_factor(32, 14.7) == pytest.approx(1.056949)  # 519.67 / 491.67
    assert t_per_year(100) == pytest.approx(0.876)


def test_one_flow_in_every_unit(program):
    # A cubic foot is 28.316847 L, so 1 ft³/min is 60 ft³/h and 40.776259 m³/day. × 50% × 19.2 = 576 g/h.
    flows = {"flow_cfm": 1, "flow_cfh": 60, "flow_l_min": 28.316847, "flow_m3_day": 40.776259}
    row = {"api_number": API, "phase": "pre", "time": "2025-03-10 10:00", "method": "flow_meter", "methane_percent": 50}
    program.add("well-measurements", *(row | {name: flow} for name, flow in flows.items()))
    assert [float(row["rate_g_h"]) for row in program.show("measurements")] == pytest.approx([576] * 4)


def test_the_working_shows_every_number(program):
    program.measure(**HIGH_FLOW, temperature_f=100, pressure_psia=13.2, z=0.98)
    assert program.show("measurements")[0]["working"] == (
        "600 ft³/h (10 ft³/min) × (5002 − 2) ppm × 0.850797 (from 100 °F, 13.2 psia, Z 0.98) × 19.2 g/scf = 49.0059 g/h"
    )


def test_the_methane_share_is_the_mean_of_the_wells_nearest_sample(program):
    program.measure(method="flow_meter", flow_cfh=10)
    assert program.dossier().pre_g_h is None
    program.add(
        "well-gas-analyses",
        f"""
        api_number,time,methane_percent,replicate,basis
        {API},2024-01-05 12:00,50,,
        {API},2025-03-01 12:00,70,1,
        {API},2025-03-01 12:00,70,2,
        {API},2025-03-01 12:00,85,3,
        {API},2025-03-10 10:00,95,,representative
        """,
    )
    rate = program.dossier().quantified[0].rate
    assert rate.g_h == pytest.approx(144)  # 10 × 75% × 19.2
    assert rate.working.endswith("the gas analysis of 2025-03-01, the mean of 3 replicates")


def test_a_blank_background_is_that_days_and_is_otherwise_said_to_be_missing(program):
    program.measure(method="swept_bag", flow_cfh=1000, concentration_ppm=110)
    program.visit(time="2025-03-09 23:00", background_ppm=50)
    rate = program.dossier().quantified[0].rate
    assert (rate.g_h, "no background on file" in rate.working) == (pytest.approx(2.112), True)
    program.visit(background_ppm=10)
    rate = program.dossier().quantified[0].rate
    assert (rate.g_h, "site visit" in rate.working) == (pytest.approx(1.92), True)


def test_least_squares_by_hand():
    # Sxy = 7, Sxx = 5 and Syy = 10
    fit = fit_window([0, 1, 2, 3], [1, 2, 4, 5])
    assert (fit.slope_ppm_s, fit.intercept_ppm, fit.r_squared) == pytest.approx((1.4, 0.9, 0.98))


def test_a_window_includes_both_of_its_ends():
    fit = fit_window([0, 10, 20, 30, 40], [2, 2, 22, 42, 5], 10, 30)
    assert (fit.points, fit.slope_ppm_s, fit.r_squared) == pytest.approx((3, 2, 1))


def test_a_level_log_has_no_r_squared():
    fit = fit_window([0, 1, 2], [2.1, 2.1, 2.1])
    assert (fit.slope_ppm_s, fit.r_squared) == (0, None)


@pytest.mark.parametrize(("window", "cause"), [((20, 10), "end after it starts"), ((0, 10), "the window holds 2")])
def test_a_window_that_cannot_be_fitted(window, cause):
    with pytest.raises(ValueError, match=cause):
        fit_window([0, 10, 20], [1, 2, 3], *window)
