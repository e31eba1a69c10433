"""A plugging program for tests, filled through the ordinary import."""

import csv
import io
import textwrap

import pytest

from common.actors import COMMAND_LINE
from common.attachments import attach
from common.errors import Refused
from common.models import Workspace
from intake.services import import_rows
from plugging.loading import find_well, load_dossier
from plugging.programs import create_program
from tests.plants import listed
from tests.replaying import build_once

API = "42-329-31234"
CREW = {"specialist": "Specialist 1", "approach": "MIMA-1", "instrument": "HF-1"}
# 10 ft³/min × 60 × (5,002 − 2) ppm = 3 ft³/h of methane, which at 19.2 g each is 57.6 g/h.
HIGH_FLOW = {"method": "high_flow", "flow_cfm": 10, "concentration_ppm": 5002, "background_ppm": 2}
WHEN = {"pre": "2025-03-10", "post": "2025-05-01"}


def at_rate(rate_g_h):
    """A high-flow measurement's columns for a round rate: 1,000 ft³/h at 1 ppm is 0.0192 g/h."""
    return {"method": "high_flow", "flow_cfh": 1000, "concentration_ppm": rate_g_h / 0.0192, "background_ppm": 0}


class Program:
    """In Chicago time, with one eligible well that was plugged on 2025-04-15."""

    def __init__(self, code="WELLS"):
        def build():
            self.workspace = create_program(COMMAND_LINE, code)
            self.well()

        build_once(("plugging", code), build)
        self.workspace = Workspace.objects.get(code=code)

    def add(self, kind, *rows):
        """Rows as dicts, or as one CSV text."""
        if isinstance(rows[0], str):
            rows = list(csv.DictReader(io.StringIO(textwrap.dedent(rows[0]).strip())))
        return import_rows(COMMAND_LINE, self.workspace, kind, rows)

    def refusal(self, kind, *rows):
        """What was wrong, as "column: message" lines."""
        with pytest.raises(Refused) as caught:
            self.add(kind, *rows)
        return "\n".join(f"{problem.column}: {problem.message}" for problem in caught.value.problems)

    def well(self, api_number=API, **columns):
        row = {"api_number": api_number, "latitude": 31.99735, "longitude": -102.07791, "status": "idle"}
        row |= {"production_year": 2024, "oil_bbl": 400, "gas_mcf": 1200, "plugged": "2025-04-15"}
        return self.add("wells", row | columns)

    def qualify(self):
        person = {"affiliation": "Test Co.", "training_hours": 20, "safety_trained": "yes"}
        self.add("well-specialists", {"specialist": "Specialist 1"} | person)
        approach = {"methods": "m21;ogi;laser;high_flow;flow_meter;static_chamber;other", "approved": "2025-02-03"}
        approach |= {"description": "Screen, then measure", "calibration_protocol": "By the manual"}
        self.add("well-approaches", {"approach": "MIMA-1"} | approach)
        sampler = {"make_model": "Sampler", "detection_limit_g_h": 0.5, "detection_limit_basis": "Specification"}
        self.add("well-instruments", {"instrument": "HF-1"} | sampler)
        calibration = {"instrument": "HF-1", "time": "2025-03-01 08:00", "passed": "yes"}
        self.add("well-calibrations", calibration | {"gas_percent": 2.5}, calibration | {"gas_percent": 100})
        return self

    def screen(self, phase="pre", **columns):
        row = {"api_number": API, "phase": phase, "time": f"{WHEN[phase]} 09:00", "method": "m21"}
        return self.add("well-screenings", row | columns)

    def measure(self, phase="pre", **columns):
        return self.add(
            "well-measurements", {"api_number": API, "phase": phase, "time": f"{WHEN[phase]} 10:00"} | columns
        )

    def visit(self, phase="pre", **columns):
        return self.add("well-visits", {"api_number": API, "phase": phase, "time": f"{WHEN[phase]} 08:30"} | columns)

    def finish(self, api_number=API, **changes):
        """A reportable well, once `qualify` has run: 57.6 g/h before plugging and nothing after."""
        well = {"api_number": api_number} | CREW
        self.screen(**well, source="Casing valve", component_type="valve", ppm=9000)
        self.measure(**well | HIGH_FLOW | {"source": "Casing valve"} | changes)
        self.screen("post", **well, result="ok")
        return self

    def attach(self, record, content, filename, caption=""):
        return attach(COMMAND_LINE, self.workspace, record, io.BytesIO(content), filename, caption)

    def dossier(self, api_number=API):
        return load_dossier(COMMAND_LINE, self.workspace, find_well(COMMAND_LINE, self.workspace, api_number))

    def show(self, view, *arguments):
        return listed("wells", "--facility", self.workspace.code, "--show", view, *arguments)
