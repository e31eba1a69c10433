"""Loading the plants, and closing their months."""

from datetime import date
from pathlib import Path

from benchmarks.sites import Figures
from benchmarks.steps.timing import seconds
from common.actors import COMMAND_LINE
from common.calendar import add_months
from components.models import Facility
from emissions import ledger
from intake.loading import load_folder
from monitoring.models import Reading
from repairs.models import Leak, Repair
from reporting.closing import close_months


def load(folders: list[str]) -> None:
    for folder in folders:
        load_folder(COMMAND_LINE, Path(folder))


def load_and_calculate(folder: str, today: str) -> Figures:
    """What `ldar load` and then `ldar emissions` do."""

    def work() -> None:
        load([folder])
        ledger.monthly(Facility.objects.get(), date.fromisoformat(today).replace(day=1))

    elapsed = seconds(work)
    counted = {"readings": Reading, "leaks": Leak, "attempts": Repair}
    return {"seconds": elapsed} | {name: model.objects.count() for name, model in counted.items()}


def close(today: str) -> Figures:
    """Close all but the last month, as a plant that is in use would have."""
    facility, through = Facility.objects.get(), add_months(date.fromisoformat(today), -2)
    return {"seconds": seconds(lambda: close_months(COMMAND_LINE, facility, through, "A benchmark."))}
