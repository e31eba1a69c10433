"""An invented plant with a bad record: the demo's equipment, with many leaks, and work done late or not at all."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from ldar.demo import checks, rounds
from ldar.demo.design import Design, days
from ldar.demo.plant import generate

# With these shares, 50,000 components come to about 228,000 readings, 43,000 leaks and 72,000 attempts in two years.
_M21_SHARE = 0.205
_LEAKING_SHARE = 0.28
# The chance of a leak getting no attempt, one, two or three.
_ATTEMPTS = (0.08, 0.38, 0.32, 0.22)
_RETESTED_SHARE = 0.93
_FIXED_SHARE = 0.9
_DELAYED_SHARE = 0.25
_UNTIMED_SHARE = 0.2
_LOST_SHARE = 0.06
_RETESTS_A_SHIFT = 100


def _most_of(frame: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    return frame[rng.random(len(frame)) > _LOST_SHARE]


def _leaking_ppm(count: int, rng: np.random.Generator) -> np.ndarray:
    return np.minimum((500 + rng.lognormal(7.2, 1.3, count)).round(-1), 50_000)


def _attempts(finds: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """A few days apart, so that some miss the deadline. Only a leak's last attempt can work."""
    counts = rng.choice(len(_ATTEMPTS), len(finds), p=_ATTEMPTS)
    attempts = finds.loc[finds.index.repeat(counts), ["tag", "time"]]
    waits = pd.Series(rng.integers(1, 8, len(attempts)), index=attempts.index)
    is_last = ~attempts.index.duplicated(keep="last")
    return attempts.assign(
        time=attempts["time"].dt.normalize() + days(waits.groupby(level=0).cumsum().to_numpy()) + timedelta(hours=8),
        is_last=is_last,
        works=is_last & (rng.random(len(attempts)) < _FIXED_SHARE),
    ).reset_index(drop=True)


def _retests(attempts: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    tested = attempts[rng.random(len(attempts)) < _RETESTED_SHARE]
    turn = tested.groupby("time").cumcount()
    crew = (turn // _RETESTS_A_SHIFT + 1).astype(str)
    return tested[["tag"]].assign(
        time=tested["time"] + pd.to_timedelta(60 + 4 * (turn % _RETESTS_A_SHIFT), unit="min"),
        ppm=np.where(tested["works"], rng.integers(2, 60, len(tested)), _leaking_ppm(len(tested), rng)),
        background=2,
        instrument="FID-R" + crew,
        technician="Repair verifier " + crew,
    )


def _delays(attempts: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    given_up = attempts[attempts["is_last"] & ~attempts["works"] & (rng.random(len(attempts)) < _DELAYED_SHARE)]
    start = given_up["time"].dt.normalize() + timedelta(days=1)
    return given_up[["tag"]].assign(start=start, reason="shutdown", approved_by="LDAR coordinator")


def _repairs(attempts: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    untimed = rng.random(len(attempts)) < _UNTIMED_SHARE
    written = attempts["time"].astype(str)
    time = written.mask(untimed, written.str[:10])
    return attempts[["tag"]].assign(time=time, action="Tightened the fitting", by="Mechanic 1")


def generate_untidy(today: date, components: int) -> dict[str, pd.DataFrame]:
    """Each kind's rows. The same size always gives the same plant."""
    design = Design(today, components, m21_share=_M21_SHARE)
    rng, files, midnight = np.random.default_rng(design.seed), generate(design), pd.Timestamp(today)
    inventory = files["components"][files["components"]["effective"].isna()]

    routine = _most_of(rounds.routine_readings(design, inventory, rng), rng)
    crew, is_leaking = routine.pop("crew").astype(str), rng.random(len(routine)) < _LEAKING_SHARE
    routine = routine.assign(
        tag=inventory["tag"].take(routine.pop("component").to_numpy()).array,
        ppm=np.where(is_leaking, _leaking_ppm(len(routine), rng), routine["ppm"]),
        instrument="FID-" + crew,
        technician="Technician " + crew,
    )
    attempts = _attempts(routine[is_leaking], rng)
    attempts = attempts[attempts["time"] < midnight]
    readings = pd.concat([routine, _retests(attempts, rng)], ignore_index=True).assign(method="m21")
    delays = _delays(attempts, rng)

    surveys = _most_of(files["surveys"], rng)
    cameras = sorted(surveys["instrument"].dropna().unique())
    return files | {
        "instruments": checks.instruments(sorted(readings["instrument"].unique()), cameras),
        "calibrations": _most_of(checks.calibrations(design, readings, rng), rng),
        "camera-checks": _most_of(checks.camera_checks(surveys, rng), rng),
        "surveys": surveys,
        "readings": readings.sort_values("time", kind="stable"),
        "repairs": _repairs(attempts, rng),
        "delays": delays[delays["start"] < midnight],
        "submissions": _most_of(files["submissions"], rng),
    }
