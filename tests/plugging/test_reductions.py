"""From records to a phase's rate, the reduction, and whether it may be reported."""

import pytest
from django.db import transaction

from common.actors import COMMAND_LINE
from intake.voiding import void_record
from plugging.models import Measurement
from plugging.tables import Totals
from tests.plugging.program import API, CREW, HIGH_FLOW, at_rate


def test_a_source_is_averaged_sources_are_summed_and_repeats_are_not_added(program):
    program.measure(source="Casing valve", **at_rate(100))
    program.measure(source="casing  VALVE", time="2025-03-11 10:00", **at_rate(200))
    program.measure(source="Union", **at_rate(30))
    program.measure(source="Union", repeat="yes", **at_rate(900))
    program.measure("post", source="Cap", **at_rate(5))
    dossier = program.dossier()
    assert (dossier.pre_g_h, dossier.post_g_h) == pytest.approx((180, 5))
    # 175 g/h × 8,760 h, and × 28
    assert (dossier.reduction_t_per_year, dossier.reduction_co2e_t_per_year) == pytest.approx((1.533, 42.924))


# A screening, a measurement of 10 g/h or none, and the phase's rate.
PHASES = [
    ({"result": "ok"}, None, 0),
    ({"ppm": 499.9}, None, 0),
    ({"ppm": 500}, None, None),
    ({"ppm": 500, "result": "ok"}, None, None),
    ({"ppm": 20, "result": "leak"}, None, None),
    ({}, None, None),
    ({"result": "leak"}, {"source": "Union"}, 10),
    ({"result": "leak", "source": "Union"}, {"source": "Union"}, 10),
    ({"result": "leak", "source": "Valve"}, {"source": "Union"}, None),
    ({"result": "leak", "source": "Valve"}, {}, None),
    ({"result": "leak", "source": "Union"}, {"source": "Union", "repeat": "yes"}, None),
    ({"result": "leak", "source": "Union"}, {"source": "Union", "flow_cfh": ""}, None),
    ({"result": "ok"}, {"source": "Union"}, 10),
]


def test_a_phase_is_zero_only_when_screened_clean(program):
    cases = {f"42-329-{number:05}": case for number, case in enumerate(PHASES)}
    pre = {
        number: {"api_number": number, "phase": "pre", "time": "2025-03-10 09:00", "method": "m21"} for number in cases
    }
    program.add("wells", *({"api_number": number} for number in cases))
    clean = (row | {"phase": "post", "result": "ok"} for row in pre.values())
    program.add("well-screenings", *clean, *(pre[number] | case[0] for number, case in cases.items()))
    measured = (pre[number] | at_rate(10) | case[1] for number, case in cases.items() if case[1] is not None)
    program.add("well-measurements", *measured)
    for number, case in cases.items():
        dossier = program.dossier(number)
        assert dossier.pre_g_h == pytest.approx(case[2]), case
        assert (dossier.reduction_t_per_year is None) == (case[2] is None), case


def test_an_unknown_phase_says_why(program):
    program.screen(source="PRV-1", result="leak")
    reasons = program.dossier().reasons
    assert "the pre-plugging rate is unknown: a leak was found, and there is no measurement of PRV-1" in reasons
    assert "the post-plugging rate is unknown: no screening or measurement is on file" in reasons


def test_a_voided_measurement_no_longer_counts(qualified):
    assert qualified.finish().dossier().reasons == []
    void_record(COMMAND_LINE, qualified.workspace, Measurement.objects.get(), "Wrong well")
    assert qualified.dossier().pre_g_h is None


SPECIALIST, APPROACH, SAMPLER = {"specialist": "Specialist 1"}, {"approach": "MIMA-1"}, {"instrument": "HF-1"}


FAULTS = [
    ("well-specialists", SPECIALIST | {"training_hours": 19.5}, "has 19.5 of the 20 hours"),
    ("well-specialists", SPECIALIST | {"training_hours": ""}, "no training hours"),
    ("well-specialists", SPECIALIST | {"safety_trained": "no"}, "no safety training"),
    ("well-specialists", SPECIALIST | {"trained": "2025-03-11"}, "not trained until 2025-03-11"),
    ("well-approaches", APPROACH | {"approved": ""}, "not approved by the TCEQ"),
    ("well-approaches", APPROACH | {"approved": "2025-03-10"}, "not before the day of the work"),
    ("well-approaches", APPROACH | {"methods": "m21"}, "does not cover high-flow sampler"),
    ("well-instruments", SAMPLER | {"detection_limit_g_h": 100}, "must detect less than 100"),
    ("well-instruments", SAMPLER | {"detection_limit_g_h": ""}, "no detection limit"),
    ("well-calibrations", SAMPLER | {"time": "2025-03-09 08:00", "passed": "no"}, "no passing calibration"),
    ("wells", {"api_number": API, "conventional": "no"}, "the well is not eligible"),
    ("wells", {"api_number": API, "gas_mcf": ""}, "eligibility is unknown"),
    ("wells", {"api_number": API, "plugged": ""}, "no date of plugging"),
    ("wells", {"api_number": API, "plugged": "2025-03-09"}, "a pre-plugging record is dated 2025-03-10"),
    ("wells", {"api_number": API, "plugged": "2025-05-02"}, "a post-plugging record is dated 2025-05-01"),
]


def test_one_fault_makes_a_well_unreportable_and_keeps_its_figure(qualified):
    qualified.finish()
    for kind, row, reason in FAULTS:
        with transaction.atomic():
            qualified.add(kind, row)
            dossier = qualified.dossier()
            assert [reason in each for each in dossier.reasons] == [True], reason
            assert dossier.reduction_t_per_year == pytest.approx(0.504576)  # 57.6 × 8,760 / 10⁶
            transaction.set_rollback(True)


def test_a_record_that_names_nothing_has_every_reason(program):
    program.measure(**HIGH_FLOW)
    assert program.show("measurements")[0]["reasons"] == (
        "no specialist is named; no approach (MIMA) is named; no instrument is named, so the detection limit is unknown"
    )


def test_a_high_flow_sampler_needs_both_gases_in_force(qualified):
    qualified.add("well-instruments", {"instrument": "HF-2", "detection_limit_g_h": 99.9})
    qualified.add(
        "well-calibrations",
        """
        instrument,time,passed,gas_percent,expires
        HF-2,2025-03-01 08:00,yes,2.52,2025-03-10
        HF-2,2025-03-01 08:00,yes,100,2025-03-09
        HF-2,2025-03-10 11:00,yes,100,
        """,
    )
    reasons = qualified.finish(instrument="HF-2").dossier().reasons
    assert reasons == ["HF-2 had no calibration at 100% methane in force on 2025-03-10"]


def test_another_method_needs_netl_too(qualified):
    assert qualified.finish(method="other", rate_g_h=40).dossier().reasons == ["MIMA-1 is not approved by NETL"]
    qualified.add("well-approaches", APPROACH | {"netl_approved": "2025-03-09"})
    assert (qualified.dossier().reasons, qualified.dossier().pre_g_h) == ([], 40)


def test_a_representative_analysis_needs_its_justification(qualified):
    analysis = {"api_number": API, "time": "2025-03-01 08:00", "methane_percent": 80, "basis": "representative"}
    qualified.add("well-gas-analyses", analysis)
    reasons = qualified.finish(method="flow_meter").dossier().reasons
    assert reasons == ["the representative gas analysis has no justification"]


def test_a_low_laser_reading_alone_does_not_clear_a_well(qualified):
    qualified.finish().screen("post", method="laser", ppm=120, **CREW)
    assert ["laser needs its result" in reason for reason in qualified.dossier().reasons] == [True]


def test_a_ghgrp_well_uses_its_subpart_w_figure_and_needs_the_report(qualified):
    qualified.well(ghgrp="yes")
    assert "a GHGRP well needs its Subpart W figure and year" in qualified.finish().dossier().reasons
    qualified.well(ghgrp="yes", ghgrp_year=2024, ghgrp_methane_t=8.76)
    dossier = qualified.dossier()
    assert (dossier.pre_g_h, dossier.reduction_t_per_year) == pytest.approx((1000, 8.76))
    assert ["needs its report attached" in reason for reason in dossier.reasons] == [True]
    qualified.attach(dossier.well, b"%PDF", "2024.pdf", "Subpart W report")
    assert qualified.dossier().reasons == []


def test_the_total_is_of_reportable_wells_and_is_unknown_without_one(qualified):
    others = ("42-329-00002", "42-329-00003")
    for api_number in others:
        qualified.well(api_number)
    qualified.finish().finish(others[0], specialist="", flow_cfm=20)
    good, unqualified, unmeasured = (qualified.dossier(number) for number in (API, *others))
    totals = Totals.of([good, unqualified, unmeasured])
    assert (totals.plugged, totals.reportable, totals.unknown) == (3, 1, 1)
    assert (totals.reduction_t_per_year, totals.unreportable_t_per_year) == pytest.approx((0.504576, 1.009152))
    assert Totals.of([unmeasured]).reduction_t_per_year is None
