"""An invented plugging program for the demo. Its API numbers use county 999, which Texas does not have."""

import random
from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import pandas as pd

from common.actors import COMMAND_LINE
from common.calendar import today
from intake.loading import load_folder, write_files
from plugging.arithmetic.quality import choose_wells
from plugging.programs import create_program
from plugging.quality import draw_sample

Row = dict[str, Any]

CODE, NAME = "WELLS", "Texas well plugging (invented)"
SAMPLE_SEED = 20250101
WELLS = 40

_FIELDS = ((31.9, -102.3), (33.7, -98.7), (32.4, -94.9), (28.6, -98.1), (35.6, -101.3))
_SOURCES = (("Stuffing box", "other"), ("Casing valve", "valve"), ("Flowline union", "connector"))
_INSTRUMENTS = {
    "high_flow": ("HF-1", "High-flow sampler", 0.5),
    "static_chamber": ("CH-1", "Chamber with laser analyzer", 0.01),
    "dynamic_chamber": ("CH-1", "Chamber with laser analyzer", 0.01),
    "swept_bag": ("CH-1", "Chamber with laser analyzer", 0.01),
    "calibrated_bag": ("BAG-1", "Anti-static bag, 1 ft³", 20),
    "flow_meter": ("FM-1", "Thermal flow meter", 5),
    "m21": ("FID-1", "Flame ionization detector", None),
    "ogi": ("CAM-1", "Gas-imaging camera", None),
}
_METHODS = tuple(_INSTRUMENTS)[:6]
# The wells that show what can go wrong, by their place in the list.
_UNMEASURED, _UNTRAINED, _STILL_LEAKING, _TOO_PRODUCTIVE = 9, 14, 22, 38


def _qualifications(first: date) -> dict[str, list[Row]]:
    person = {"affiliation": "Invented Measurement Co.", "safety_trained": "yes", "trained": first - timedelta(60)}
    approach = {
        "approach": "MIMA-1",
        "methods": ";".join(_INSTRUMENTS),
        "description": "Screen every leak point, then measure each leak with the method that fits its size.",
        "calibration_protocol": "By the maker's manual, with 2.5% and 100% methane.",
        "monitoring_plan": "Camera monitoring plan, revision 1 (invented)",
        "submitted": first - timedelta(50),
        "approved": first - timedelta(20),
    }
    instruments = dict.fromkeys(_INSTRUMENTS.values())
    return {
        "well-specialists": [
            person | {"specialist": f"Specialist {number}", "training_hours": hours}
            for number, hours in ((1, 40), (2, 24), (3, 12))
        ],
        "well-approaches": [approach],
        "well-instruments": [
            {"instrument": name, "make_model": model, "detection_limit_g_h": limit}
            | {"detection_limit_basis": "The maker's specification" if limit else ""}
            for name, model, limit in instruments
        ],
        "well-calibrations": [
            {"instrument": name, "time": f"{first - timedelta(3)} 08:00", "passed": "yes", "gas_percent": percent}
            for name, _, _ in instruments
            for percent in (2.5, 100)
        ],
    }


def _visit(rng: random.Random, phase: str) -> Row:
    before = phase == "pre"
    return {
        "well_status": "idle" if before else "plugged",
        "temperature_f": rng.randint(48, 98),
        "pressure_psia": round(rng.uniform(13.2, 14.5), 2),
        "wind_mph": rng.randint(2, 14),
        "weather": rng.choice(("Clear", "Overcast", "Scattered cloud")),
        "background_ppm": round(rng.uniform(1.9, 2.6), 2),
        "background_method": "Analyzer, 100 ft upwind, for two minutes",
        "site_description": "Caliche pad in pasture" if before else "Casing cut and capped, pad cleared",
        "equipment": "Wellhead, pumpjack, flowline" if before else "None found",
        "sources_surveyed": "Stuffing box, casing valve, flowline union" if before else "Cap and the soil around it",
        "access_requirements": "Escorted by the operator, with H2S monitors",
        "variability": "Each point was watched for five minutes",
        "abnormal_conditions": rng.choice(("None found", "None found", "Corroded wellhead"))
        if before
        else "None found",
        "challenges": "None met",
    }


def _readings(method: str, methane_ft3_h: float, methane_percent: float) -> Row:
    gas_ft3_h = methane_ft3_h * 100 / methane_percent
    by_method: dict[str, Row] = {
        "high_flow": {"flow_cfm": 8, "concentration_ppm": round(methane_ft3_h / 480 * 1e6)},
        "dynamic_chamber": {"flow_cfh": 600, "concentration_ppm": round(methane_ft3_h / 600 * 1e6)},
        "swept_bag": {"flow_l_min": 100, "concentration_ppm": round(methane_ft3_h / 212 * 1e6)},
        "flow_meter": {"flow_m3_day": round(gas_ft3_h * 0.68, 3), "temperature_f": 75, "pressure_psia": 13.9},
        "calibrated_bag": {"bag_ft3": 1} | {f"fill_{n}_s": round(3500 / gas_ft3_h * (1 + n / 70)) for n in (1, 2, 3)},
        "static_chamber": {"chamber_ft3": 30},
    }
    return by_method[method]


def _measure(rng: random.Random, rows: dict[str, list[Row]], record: Row, methane_ft3_h: float, percent: float) -> None:
    method = record["method"]
    readings = _readings(method, methane_ft3_h, percent)
    rows["well-measurements"].append(record | readings | {"instrument": _INSTRUMENTS[method][0]})
    if method == "static_chamber":
        # Level until the lid is sealed at 40 s, and airing out from 260 s.
        slope_ppm_s = methane_ft3_h / readings["chamber_ft3"] * 1e6 / 3600
        log = {name: record[name] for name in ("api_number", "time", "source")}
        for second in range(0, 301, 4):
            ppm = 2 + slope_ppm_s * min(max(second - 40, 0), 220) * 0.93 ** max(second - 260, 0)
            reading = {"elapsed_s": second, "ppm": round(ppm * rng.gauss(1, 0.012), 1)}
            rows["well-chamber-logs"].append(log | reading | {"window_start_s": 60, "window_end_s": 240})


def _survey(rng: random.Random, rows: dict[str, list[Row]], place: int, at: Row, day: date, repeat: bool) -> None:
    phase, percent = at["phase"], round(rng.uniform(68, 92), 1)
    rows["well-visits"].append(at | {"time": f"{day} 08:30"} | _visit(rng, phase))
    crew = at | {"specialist": f"Specialist {3 if place == _UNTRAINED else 1 + place % 2}", "approach": "MIMA-1"}
    screener = "ogi" if place % 4 == 3 else "m21"
    screening = crew | {"time": f"{day} 09:00", "method": screener, "instrument": _INSTRUMENTS[screener][0]}
    count = (rng.choice((1, 1, 2)) if place % 7 != 6 or repeat else 0) if phase == "pre" else place == _STILL_LEAKING
    if not count:
        rows["well-screenings"].append(screening | {"result": "ok"})
    elif phase == "pre":
        analysis = {"methane_percent": percent, "laboratory": "Invented Laboratory", "description": "Chromatograph"}
        rows["well-gas-analyses"].append({"api_number": at["api_number"], "time": f"{day} 08:45"} | analysis)
    for number, (source, component_type) in enumerate(rng.sample(_SOURCES, count)):
        found = {"source": source if phase == "pre" else "Cap", "component_type": component_type}
        shown = {"result": "leak"} if screener == "ogi" else {"ppm": rng.randrange(800, 50_000, 100)}
        rows["well-screenings"].append(screening | found | shown)
        record = crew | found | {"method": _METHODS[(place + number) % len(_METHODS)]}
        methane_ft3_h = min(rng.lognormvariate(1.0, 1.0), 40) if phase == "pre" else 0.1
        if place != _UNMEASURED:
            _measure(rng, rows, record | {"time": f"{day} 1{number}:00"}, methane_ft3_h, percent)
        if repeat and place != _UNMEASURED:
            again = record | {"time": f"{day} 1{number + 4}:00", "repeat": "yes"}
            _measure(rng, rows, again, methane_ft3_h * rng.gauss(1, 0.05), percent)


def demo_rows(today: date, seed: int = 1) -> dict[str, list[Row]]:
    """Rows by kind, for the ten months before `today`.

    The wells with repeats are those that `draw_sample` picks with SAMPLE_SEED.
    """
    rng, first = random.Random(seed), today - timedelta(300)
    numbers = [f"42-999-{10001 + place}" for place in range(WELLS)]
    sampled = choose_wells((n for place, n in enumerate(numbers) if place != _TOO_PRODUCTIVE), SAMPLE_SEED)
    rows: dict[str, list[Row]] = defaultdict(list, _qualifications(first))
    for place, api_number in enumerate(numbers):
        latitude, longitude = _FIELDS[place % len(_FIELDS)]
        surveyed = first + timedelta(8 * place)
        plugged, checked = surveyed + timedelta(25), surveyed + timedelta(32)
        rows["wells"].append(
            {
                "api_number": api_number,
                "name": f"Invented lease {place + 1}",
                "operator": f"Operator {'ABC'[place % 3]}",
                "latitude": round(latitude + rng.uniform(-0.4, 0.4), 6),
                "longitude": round(longitude + rng.uniform(-0.5, 0.5), 6),
                "status": "idle",
                "production_year": first.year - 1,
                "oil_bbl": 6200 if place == _TOO_PRODUCTIVE else rng.randrange(0, 1500, 10),
                "gas_mcf": rng.randrange(0, 9000, 10),
                "plugged": plugged if plugged < today else "",
            }
        )
        for phase, day in (("pre", surveyed), ("post", checked)):
            if day < today:
                repeat = phase == "pre" and api_number in sampled
                _survey(rng, rows, place, {"api_number": api_number, "phase": phase}, day, repeat)
    rows["well-downtime"].append(
        {
            "api_number": numbers[0],
            "start": first - timedelta(30),
            "end": first - timedelta(20),
            "basis": "Pumper's log",
        }
    )
    return rows


def build_wells(inputs: Path, note: Callable[[str], None]) -> None:
    note("Loading the well-plugging program")
    program = create_program(COMMAND_LINE, CODE, NAME)
    write_files({kind: pd.DataFrame(rows) for kind, rows in demo_rows(today(program.zone)).items()}, inputs / CODE)
    load_folder(COMMAND_LINE, inputs / CODE, {"facility": CODE})
    draw_sample(COMMAND_LINE, program, SAMPLE_SEED)
