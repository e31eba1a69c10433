"""API numbers, positions, eligibility, and what the other files refuse."""

import pytest

from common.errors import Refused
from plugging.arithmetic.wells import is_eligible, parse_api_number
from plugging.models import Measurement, Well
from tests.plugging.program import API, HIGH_FLOW

RECORD = {"api_number": API, "phase": "pre", "time": "2025-03-10 10:00"}


@pytest.mark.parametrize(
    "text", ["4232931234", "423293123401", "42329312340100", "42-329-31234", "42-329-31234-01", "42 329 31234 00 00"]
)
def test_every_spelling_of_an_api_number(text):
    assert parse_api_number(text) == API


BAD_WELLS = [
    ({"api_number": "42-329-3123"}, "api_number: An API number has 10, 12 or 14 digits"),
    ({"api_number": "512312345"}, "dropped its leading zero"),
    ({"api_number": "4.23293E+13"}, "10, 12 or 14 digits"),
    ({"api_number": "99-329-31234"}, "99 is not one"),
    ({"latitude": -102.07791, "longitude": 31.99735}, "swapped: is it latitude 31.99735, longitude -102.07791"),
    ({"latitude": 31.99735, "longitude": 102.07791}, "west of Greenwich is negative"),
    ({"latitude": 0, "longitude": 0}, "not in the United States"),
    ({"latitude": 31.99735}, "longitude: Give this with the latitude"),
    ({"oil_bbl": -1}, "oil_bbl: This must be a number, at least 0"),
]


def assert_each_row_refused(program, kind, good, cases):
    """One file, of a good row and then one with each case's change."""
    with pytest.raises(Refused) as caught:
        program.add(kind, good, *(good | columns for columns, _ in cases))
    said = {n: [f"{p.column}: {p.message}" for p in caught.value.problems if p.row == n] for n in range(len(cases) + 2)}
    assert said[1] == []
    for number, (_, cause) in enumerate(cases, 2):
        assert cause in " ".join(said[number])


def test_a_bad_well_is_refused_with_its_cause(program):
    assert_each_row_refused(program, "wells", {"api_number": "42-329-00001"}, BAD_WELLS)
    assert Well.objects.count() == 1


def test_doubtful_positions_are_stored_with_a_warning(program):
    assert "outside Texas" in program.well(latitude=48.74665, longitude=-111.78505).warnings[0]
    assert "5 decimals" in program.well(latitude=31.99, longitude=-102.078).warnings[0]
    assert program.well(latitude=31.9973, longitude=-102.07791).warnings == []


def test_a_well_is_updated_by_its_ten_digits_and_keeps_what_is_left_out(program):
    outcome = program.add("wells", {"api_number": "42329312340100", "plugged": "2025-04-20"})
    well = Well.objects.get()
    assert (outcome.updated, str(well.plugged), well.oil_bbl) == (1, "2025-04-20", 400)


@pytest.mark.parametrize(
    ("conventional", "year", "oil_bbl", "gas_mcf", "expected"),
    [
        (True, 2023, 5475, 0, True),  # 15 × 365
        (True, 2023, 5476, 0, False),
        (True, 2024, 5490, 0, True),  # 15 × 366
        (True, 2023, 0, 32850, True),  # 90 × 365
        (True, 2023, 0, 32851, False),
        (True, 2023, 3000, 14850, True),  # 3,000 + 2,475
        (True, 2023, 3000, 14856, False),
        (False, 2023, 0, 0, False),
        (False, None, None, None, False),
        (True, 2023, 100, None, None),
        (True, 2023, 6000, None, False),
        (True, None, 100, 100, True),
        (True, None, 5480, 0, None),  # within the limit only in a leap year
    ],
)
def test_eligibility(conventional, year, oil_bbl, gas_mcf, expected):
    assert is_eligible(conventional, year, oil_bbl, gas_mcf) is expected


BAD_MEASUREMENTS = [
    ({"api_number": "42-329-99999"}, "api_number: Unknown well"),
    ({"phase": "during"}, "phase: This must be one of pre, post"),
    ({"method": "guess"}, "method: This must be one of high_flow"),
    ({"methane_percent": 100.1}, "methane_percent: This must be a number, at least 0 and at most 100"),
    ({"concentration_ppm": 1_000_001}, "concentration_ppm: "),
    ({"flow_cfm": -1}, "flow_cfm: "),
    ({"flow_l_min": 5}, "Give the flow in one unit only"),
    ({"temperature_f": 70}, "pressure_psia: Give this with `temperature_f`"),
    ({"temperature_f": 70, "pressure_psia": 0}, "pressure_psia: "),
    ({"temperature_f": -460, "pressure_psia": 14}, "temperature_f: "),
    ({"z": 0}, "z: "),
    ({"bag_ft3": 0}, "bag_ft3: "),
    ({"fill_2_s": -3}, "fill_2_s: "),
    ({"instrument": "HF-9"}, "instrument: "),
    ({"approach": "MIMA-9"}, "approach: "),
]


def test_an_impossible_measurement_is_refused(program):
    assert_each_row_refused(program, "well-measurements", RECORD | HIGH_FLOW, BAD_MEASUREMENTS)
    assert not Measurement.objects.exists()


@pytest.mark.parametrize(
    ("kind", "row", "cause"),
    [
        ("well-downtime", {"api_number": API, "start": "2025-02-02", "end": "2025-02-01"}, "end: This must be after"),
        ("well-gas-analyses", {"api_number": API, "time": "2025-02-02", "methane_percent": 101}, "at most 100"),
        ("well-approaches", {"approach": "A", "submitted": "2025-02-02", "approved": "2025-02-01"}, "before the"),
        ("well-approaches", {"approach": "A", "methods": "ogi;dowsing"}, "methods: "),
        ("well-instruments", {"instrument": "A", "detection_limit_g_h": 0}, "above 0"),
        ("well-visits", RECORD | {"pressure_psia": 29.92}, "pressure_psia: "),
    ],
)
def test_other_impossible_input(program, kind, row, cause):
    assert cause in program.refusal(kind, row)


def test_records_that_leave_a_doubt_are_stored_with_a_warning(program):
    assert "needs the concentration" in program.measure(method="high_flow", flow_cfm=3).warnings[0]
    assert "only for an `other` method" in program.measure(**HIGH_FLOW, rate_g_h=3).warnings[0]
    assert "z is not applied" in program.measure(**HIGH_FLOW, z=0.9).warnings[0]
    assert "nothing either way" in program.screen().warnings[0]
    assert "500 ppm is a leak" in program.screen(result="ok", ppm=500).warnings[0]


def test_a_screening_may_be_a_bound_that_settles_whether_it_leaks(program):
    screening = RECORD | {"method": "m21"}
    screening["background_ppm"] = "ND"
    program.add("well-screenings", *(screening | {"ppm": ppm, "source": ppm} for ppm in ("ND", "<1", ">50000", "FO")))
    results = {row["source"]: row["result"] for row in program.show("screenings")}
    assert results == {"ND": "ok", "<1": "ok", ">50000": "leak", "FO": "leak"}
    refusal = program.refusal("well-screenings", screening | {"ppm": ">100"}, screening | {"ppm": "<1000"})
    assert refusal.count("whether the reading reached 500 ppm") == 2


def test_a_flow_is_never_read_in_another_unit(program):
    assert "This is in l/min" in program.refusal("well-measurements", RECORD | HIGH_FLOW | {"flow_cfm": "10 L/min"})


def test_sending_a_record_twice_stores_it_once(program):
    for send in (lambda: program.measure(**HIGH_FLOW), lambda: program.screen(ppm=3), program.visit):
        assert [send().created, send().created] == [1, 0]
