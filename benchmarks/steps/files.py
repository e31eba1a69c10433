"""Writing the plants' files."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.untidy import generate_untidy
from intake.loading import write_files
from ldar.demo.design import Design, inventory
from ldar.demo.plant import generate

UPLOAD_READINGS = 2000
UPLOADS = 3
# With this share read quarterly, 100,000 components come to 1,000,000 readings in five years.
_M21_SHARE = 0.372


def _last_part(files: dict[str, pd.DataFrame], design: Design, share: float) -> dict[str, pd.DataFrame]:
    """Only that part of the field work is kept, and the facility starts when it does."""
    start = design.today - (design.today - design.start) * share
    kept = {"facilities": files["facilities"].assign(start=start)}
    for kind, frame in files.items():
        if kind not in ("facilities", "submissions", "other-sources"):
            column = next((name for name in ("time", "start") if name in frame), None)
            kept[kind] = frame[pd.to_datetime(frame[column]) >= pd.Timestamp(start)] if column else frame
    return kept


def tidy(folder: str, today: str, components: int, history_share: float = 1.0) -> None:
    """Five years, with the readings apart so that their import can be timed, and some days' uploads."""
    design = Design(date.fromisoformat(today), components, years=5, m21_share=_M21_SHARE)
    files = generate(design)
    if history_share < 1:
        files = _last_part(files, design, history_share)
    readings = files.pop("readings")
    held = min(UPLOADS * UPLOAD_READINGS, len(readings) // 10)
    for number in range(UPLOADS):
        first = len(readings) - held + number * held // UPLOADS
        write_files({"readings": readings.iloc[first : first + held // UPLOADS]}, Path(folder, f"upload-{number}"))
    write_files({"readings": readings.iloc[:-held]}, Path(folder, "history"))
    write_files({kind: frame for kind, frame in files.items() if len(frame)}, Path(folder, "rest"))


def untidy(folder: str, today: str, components: int) -> None:
    write_files(generate_untidy(date.fromisoformat(today), components), Path(folder))


def demo(folder: str, today: str, components: int, second_program: str = "") -> None:
    files = generate(Design(date.fromisoformat(today), components))
    if second_program:
        files["process-units"] = pd.DataFrame([{"process_unit": "Whole plant", "program": second_program}])
    write_files(files, Path(folder))


def components_alone(folder: str, today: str, components: int) -> None:
    """One file of components, and apart from it what they need."""
    day = date.fromisoformat(today)
    design, small = Design(day, components), generate(Design(day, 200))
    write_files({kind: small[kind] for kind in ("facilities", "streams")}, Path(folder, "rest"))
    write_files({"components": inventory(design, np.random.default_rng(design.seed))}, Path(folder))
