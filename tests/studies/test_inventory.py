"""From files to figures."""

import math

import pytest

from tests.studies.field import PRINTED, printed_lb

POINTS = "point,site,type,source,leak_cfm,canister"


def test_the_worked_example_of_speciation(study):
    study.add("equations", PRINTED)
    study.add(
        "points",
        f"{POINTS}\ntubing,A,connector,non_tank,1.01,A002\ntee,A,connector,non_tank,0.39,\nv,A,valve,non_tank,0.05,",
    )
    study.add("canisters", "canister,compound,lb_per_year\nA002,methane,13993.20\nA002,benzene,0.58\nA002,CO2,500")
    points = study.by("points", "point")
    assert [(p["basis"], p["profile"]) for p in points.values()] == [
        ("measured", "own_canister"),
        *[("correlated", "site_canister")] * 2,
    ]
    assert points["tubing"]["toc_lb_per_year"] == pytest.approx(13_993.78)
    tee = points["tee"]
    assert (tee["toc_lb_per_year"], tee["ch4_lb_per_year"]) == pytest.approx((11_644.25, 11_643.77), rel=2e-5)
    assert tee["voc_lb_per_year"] == tee["hap_lb_per_year"] == pytest.approx(11_644.25 * 0.58 / 13_993.78, rel=2e-5)
    assert points["v"]["toc_lb_per_year"] == pytest.approx(892.71, rel=2e-5)
    methane = study.by("emissions", "compound")["methane"]
    assert methane["extrapolated_lb_per_year"] is methane["emission_factor_lb_per_year"] is None
    assert (methane["measured_lb_per_year"], methane["correlated_lb_per_year"]) == pytest.approx(
        (13_993.2, 12_536.44), rel=2e-5
    )


def test_a_canister_in_ppmv_goes_with_the_samplers_flow(study):
    study.add(
        "canisters",
        "canister,compound,ppmv,blank_ppmv\nB,methane,357000,\nB,dichloromethane,3,1\nB,toluene,ND,\nC,CH4,9,",
    )
    study.add(
        "points",
        f"{POINTS},sampler_cfm,temperature_f,pressure_kpa\n1,A,hatch,tank,2.8,B,7.8,82,100.1\n2,B,vent,tank,1,C,0,,",
    )
    measured, flowless = study.rows("points")
    assert measured["ch4_lb_per_year"] == pytest.approx(58_678.46, rel=3e-4)
    # Methylene chloride is a HAP but no VOC, and 2 ppmv are left after the blank.
    assert measured["hap_lb_per_year"] == pytest.approx(58_678.46 * 2 * 84.933 / (357_000 * 16.043), rel=3e-4)
    assert measured["voc_lb_per_year"] == 0
    assert (flowless["basis"], flowless["toc_lb_per_year"]) == ("unknown", None)
    assert "the sampler's flow is blank or zero" in flowless["remark"] and "too few pairs" in flowless["remark"]


def test_the_fit_and_the_surrogate_profile(study):
    """TOC is 1,000 × flow exactly. The geometric means are 900 lb of methane and, where detected, 100 of benzene."""
    study.add(
        "points",
        f"""{POINTS}
        1,A,valve,non_tank,0.1,a
        2,A,valve,non_tank,1,b
        3,A,valve,non_tank,10,c
        4,B,valve,non_tank,2,
        5,A,hatch,tank,2,
        6,A,valve,non_tank,0,d
        7,A,valve,non_tank,3,e""",
    )
    study.add(
        "canisters", "canister,methane (lb/yr),benzene (lb/yr)\na,90,10\nb,900,100\nc,9000,1000\nd,900,0\ne,ND,<1"
    )
    fit, tank = study.rows("fit")
    assert (fit["pairs"], fit["intercept"], fit["slope"], fit["sbcf"]) == pytest.approx((3, math.log(1000), 1, 1))
    assert "only 3 pairs" in fit["warning"] and "zero flow or a zero TOC: 2" in fit["warning"]
    assert (tank["pairs"], tank["slope"], tank["in_use"]) == (0, None, "none")
    points = study.by("points", "point")
    assert points["4"]["profile"] == "surrogate"
    assert [points["4"][f"{name}_lb_per_year"] for name in ("toc", "ch4", "hap")] == pytest.approx([2000, 1800, 200])
    assert points["5"]["toc_lb_per_year"] is None
    assert [(p["compound"], p["detections"]) for p in study.rows("profiles")] == [("methane", 4), ("benzene", 3)]


def test_a_flow_below_the_range_takes_the_surrogate_of_its_category(study):
    study.add("equations", PRINTED)
    header = "point,site,type,source,leak_cfm,exhaust_read"
    outcome = study.add("points", f"{header}\n1,A,valve,non_tank,0,no")
    assert "flow of zero" in outcome.warnings[0]
    assert "no low-level point" in study.rows("points")[0]["remark"]
    study.add(
        "points",
        f"""{header}
        2,A,valve,non_tank,0.0001,yes
        3,A,valve,non_tank,0.01,yes
        4,A,flange,non_tank,0.008,yes
        5,A,valve,non_tank,5,no
        6,A,vent,non_tank,<0.01,no""",
    )
    points = study.by("points", "point")
    assert (points["1"]["surrogate_cfm"], points["6"]["surrogate_cfm"]) == pytest.approx((0.001, 0.002))
    assert points["1"]["toc_lb_per_year"] == pytest.approx(printed_lb(0.001))
    assert points["1"]["ch4_lb_per_year"] is None


def test_the_worked_example_of_extrapolation(study):
    study.add("equations", PRINTED)
    study.add("sites", "site,valves,valves_screened,connectors_screened,compressors\nA,150,15,105,0")
    finds = ["valve,m21,600,0.002"] * 3 + ["connector,m21,>50000,0.004", "flange,,500,0.004"]
    others = ["valve,ogi,9000,1", "valve,m21,499,0.5", "vent,m21,900,0.1"]
    lines = (f"{n},A,non_tank,{line}" for n, line in enumerate(finds + others))
    study.add("points", "\n".join(["point,site,source,type,found_by,ppm,leak_cfm", *lines]))
    rows = study.rows("unscreened")
    assert [(row["population"], row["count"]) for row in rows] == [(150, 27), (150, 108), (1050, 18), (1050, 927)]
    groups = [(27, 0.002), (108, 7.8e-6 / 1.114602), (18, 0.004), (927, 7.5e-6 / 1.114602)]
    at_once, one_by_one = [printed_lb(n * cfm) for n, cfm in groups], [n * printed_lb(cfm) for n, cfm in groups]
    assert [row["toc_lb_per_year"] for row in rows] == pytest.approx(at_once, rel=1e-5)
    assert [row["toc_per_component_lb_per_year"] for row in rows] == pytest.approx(one_by_one, rel=1e-5)
    for method, parts in (("", at_once), ("per_component", one_by_one)):
        (site,) = study.rows("inventory", extrapolation=method)
        assert site["toc_extrapolated_tpy"] == pytest.approx(sum(parts) / 2000, rel=1e-5)
        assert site["toc_tpy"] == pytest.approx(site["toc_extrapolated_tpy"] + site["toc_correlated_tpy"])
    assert (site["basis"], site["camera_finds"], site["m21_finds"]) == ("correlated, extrapolated", 1, 6)


def test_what_is_unknown_is_never_a_zero(study):
    study.add("equations", PRINTED)
    study.add(
        "sites",
        """site,site_type,valves,valves_screened,connectors_screened,compressors
        bare,,,,,
        none screened,,10,0,0,0
        too many,,10,1,7,2
        rig,Drilling operation,0,,,0""",
    )
    study.add(
        "points",
        "point,site,type,source,leak_cfm,found_by\n1,too many,valve,non_tank,1,m21\n2,too many,valve,non_tank,1,m21",
    )
    sites = study.by("inventory", "site")
    assert not any(site["complete"] for site in sites.values())
    assert [sites[name]["toc_tpy"] for name in ("bare", "none screened", "rig")] == [None] * 3
    assert sites["too many"]["nox_tpy"] is None and sites["too many"]["toc_tpy"] > 0
    for name, reason in (
        ("bare", "valves are not extrapolated: they were not counted"),
        ("none screened", "none was screened"),
        ("too many", "2 were found leaking, of only 1 screened"),
        ("too many", "no engine on file: 2"),
        ("rig", "No drilling engine"),
    ):
        assert reason in sites[name]["unknown"]
    assert [site["screening"] for site in study.rows("sites")] == ["unknown", "failed", "passed", "passed"]


def test_engines_and_the_summaries(study):
    study.add(
        "sites",
        """site,site_type,valves,compressors,repeat_of,hours,gas
        A,well pad,0,0,,,dry
        B,Well_Pad,0,0,A,4380,dry
        C,well pad,0,1,,,wet
        D,fracking,0,0,,,""",
    )
    study.add("points", f"{POINTS}\n1,A,hatch,tank,1,a\n2,B,vent,non_tank,3,b")
    study.add("canisters", "canister,methane (lb/yr),propane (lb/yr),benzene (lb/yr)\na,1800,200,ND\nb,11600,400,0")
    study.add(
        "engines",
        """site,engine,use,horsepower,count,toc_g_hp_h,voc_g_hp_h,nox_g_hp_h
        C,1,compressor,100,,4.5359237,0.45359237,
        D,1,fracking,1000,2,0.45359237,,4.5359237
        D,2,drilling,1000,,0.45359237,,""",
    )
    assert [engine["toc_lb_per_year"] for engine in study.rows("engines")] == pytest.approx([8760, 240, 504])
    sites = study.by("inventory", "site")
    assert [sites["A"]["voc_tank_tpy"], sites["B"]["voc_fugitive_tpy"], sites["C"]["voc_engine_tpy"]] == pytest.approx(
        [0.1, 0.1, 0.438]
    )
    assert (sites["A"]["complete"], sites["A"]["nox_tpy"], sites["C"]["nox_tpy"]) == (True, 0, None)
    assert sites["D"]["nox_tpy"] == pytest.approx(1.2) and "Engine 2 has no factor for" in sites["D"]["unknown"]
    methane = study.rows("emissions", site="B")[0]
    assert (methane["compound"], methane["lb_per_year"], methane["emission_factor_lb_per_year"]) == ("methane", 5800, 0)
    types = study.by("site-types", "site_type")
    assert list(types) == ["fracking", "well pad", "well pad with compressors"]
    pads = types["well pad"]
    assert (pads["sites"], pads["toc_average_tpy"], pads["toc_max_tpy"], pads["basis"]) == (2, 2, 3, "measured")
    assert pads["volume_average_ft3_per_year"] == pytest.approx(525_600 * (1 + 1.5) / 2)
    assert [(row["gas"], row["sites"]) for row in study.rows("gas-types")] == [("dry", 2), ("wet", 1)]
    assert [(row["first_survey"], row["site"], row["toc_tpy"]) for row in study.rows("repeats")] == [
        ("A", "A", 1),
        ("A", "B", 3),
    ]
    total = study.by("totals", "basis")["total"]
    assert (total["toc_tpy"], total["largest_points_percent"]) == pytest.approx((4 + 9504 / 2000, 100 * 12 / 14))
    assert (total["complete"], total["toc_low_tpy"]) == (False, None)


def test_screening_factors(study):
    study.add("equations", PRINTED)
    kept = [f"valve,non_tank,2011-01-0{n},{2000 * n},0.00{n}" for n in range(1, 6)]
    left_out = ["valve,tank,2011-01-05,2000,1", "valve,non_tank,2011-01-05,>2000,1", "valve,non_tank,2011-01-05,2000,0"]
    lines = [*kept, *left_out, "valve,non_tank,2010-12-31 23:00,2000,1", "plug,non_tank,2011-01-05,700,1"]
    study.add(
        "points", "\n".join(["point,site,type,source,time,ppm,leak_cfm", *(f"{n},A,{x}" for n, x in enumerate(lines))])
    )
    factors = {(row["type"], row["range_ppm"]): row for row in study.rows("factors", since="2011-01-01")}
    valves, connectors = factors["valve", "1000-10000"], factors["connector", "500-999"]
    assert (valves["points"], valves["toc_lb_h"]) == (5, pytest.approx(printed_lb(0.003) / 8760))
    assert (connectors["points"], connectors["toc_lb_h"]) == (1, None)
    assert study.rows("factors", type="valve", range_ppm="1000-10000")[0]["points"] == 6


def test_the_canister_rule_follows_the_times(study):
    study.add("points", f"{POINTS},time\n1,A,valve,non_tank,1,,2025-01-02\n2,A,valve,non_tank,3,x,2025-01-01")
    assert [(row["point"], row["due"], row["taken"]) for row in study.rows("canister-rule")] == [
        ("2", True, True),
        ("1", False, False),
    ]
    for cfm, due in (("2", True), ("1.9", False)):
        assert study.rows("canister-rule", new_site="a", new_type="vent", new_cfm=cfm)[0]["due"] is due
