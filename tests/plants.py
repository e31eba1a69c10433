"""Building plants for tests, through the ordinary import."""

import csv
import io
import textwrap
from functools import wraps
from pathlib import Path

from django.core.management import call_command

from common.actors import COMMAND_LINE
from components.models import Facility
from intake.loading import load_folder
from intake.options import Options
from intake.services import import_rows
from tests.replaying import build_once

EXAMPLES = Path(__file__).parent / "examples"
# Public data that may not be redistributed. Tests that read it skip where it is absent.
SHARED = Path(__file__).parents[2] / "shared"


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as source:
        return list(csv.DictReader(source))


def load_example(name, root=EXAMPLES):
    build_once(root / name, lambda: load_folder(COMMAND_LINE, root / name))
    return Facility.objects.get(code=read_csv(root / name / "facilities.csv")[0]["code"])


def replayed(build):
    """For a function that makes a `Plant` from nothing: it runs once for each set of arguments. See `build_once`."""
    made = {}

    @wraps(build)
    def replay(*arguments, **options):
        name = repr((build.__module__, build.__qualname__, arguments, options))
        build_once(name, lambda: made.update({name: build(*arguments, **options)}))
        return made[name].on_file(made[name].facility.code)

    return replay


def run(*arguments):
    """A command's standard output."""
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


def listed(*arguments):
    """A listing command's rows, as dicts of text."""
    return list(csv.DictReader(io.StringIO(run(*arguments, "--format", "csv"))))


class Plant:
    """A facility in New York from 2025-01-01, with streams and instruments, and no components yet."""

    def __init__(self, code="T", **settings):
        build_once(repr((code, settings)), lambda: self._build(code, settings))
        self.facility = Facility.objects.get(code=code)

    @classmethod
    def on_file(cls, code="T"):
        plant = cls.__new__(cls)
        plant.facility = Facility.objects.get(code=code)
        return plant

    def _build(self, code, settings):
        row = {"code": code, "name": "Test plant", "timezone": "America/New_York", "program": "cove-point"}
        import_rows(COMMAND_LINE, None, "facilities", [row | {"start": "2025-01-01"} | settings])
        self.facility = Facility.objects.get(code=code)
        self.add(
            "streams",
            """
            stream,methane,propane,carbon dioxide
            CH4,100,,
            PROPANE,,100,
            MIX,50,45,5
            CO2,,,100
            """,
        )
        self.add(
            "instruments",
            """
            instrument,kind,detection_limit_ppm,max_ppm,detects
            FID,m21,0.5,50000,
            CAM,ogi,,,hydrocarbon
            CO2CAM,ogi,,,co2
            """,
        )

    def add(self, kind, text, actor=COMMAND_LINE, **options):
        """Import rows written as CSV. They are numbered from 1."""
        rows = list(csv.DictReader(io.StringIO(textwrap.dedent(text).strip())))
        return import_rows(actor, self.facility, kind, rows, Options(**options))

    def component(self, tag="V1", **columns):
        row = {"tag": tag, "area": "A", "circuit": "A1", "type": "valve", "service": "gas", "stream": "MIX"} | columns
        import_rows(COMMAND_LINE, self.facility, "components", [row])
        return self.facility.components.get(tag=tag)

    def listed(self, *arguments):
        return listed(*arguments, "--facility", self.facility.code)
