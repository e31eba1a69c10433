"""Importing one file."""

from pathlib import Path
from statistics import median

from benchmarks.sites import Figures
from benchmarks.steps.files import UPLOADS
from benchmarks.steps.timing import seconds
from common.actors import COMMAND_LINE
from components.models import Facility
from intake.services import import_file


def one_file(path: str) -> Figures:
    """The file is named for its kind."""
    facility, outcomes = Facility.objects.get(), []
    elapsed = seconds(lambda: outcomes.append(import_file(COMMAND_LINE, facility, Path(path).stem, Path(path))))
    return {"seconds": elapsed, "rows": outcomes[0].created}


def uploads(folder: str) -> Figures:
    return {"seconds": median(one_file(f"{folder}/upload-{n}/readings.csv")["seconds"] for n in range(UPLOADS))}
