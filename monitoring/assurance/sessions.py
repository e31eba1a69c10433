"""Gathering an analyzer's runs into the checks that they make up."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from monitoring.assurance.limits import Limits, exceeds

ZERO_GAS_BELOW_PPM = 10  # plan 3.3.1.2
# A cylinder is certified at its own value, such as 490 ppm. It stands for the span gas that it is this near to.
SPAN_GAS_WITHIN = 0.2
_LONGEST_PAUSE = {"calibration": timedelta(minutes=30), "drift": timedelta(minutes=15), "probe_change": timedelta(0)}
_LONGEST_PAUSE_IN_A_TEST = timedelta(hours=2)
# Which kinds of run end a session of another kind, because the analyzer is no longer as it was.
_ENDS = {"calibration": ("drift",), "drift": ("calibration",), "probe_change": ("precision", "response_time")}


class Run(NamedTuple):
    """An unvoided row of `Calibration`. A change of probe has 0 for its gas and response."""

    id: int
    instrument_id: int
    time: datetime
    kind: str
    compound: str
    gas_ppm: float
    response_ppm: float
    response_seconds: float | None
    lot: str
    expires: date | None
    technician: str | None


@dataclass(slots=True)
class Session:
    """One check: its runs by gas, and then what judging made of it. It counts from its last run.

    `figure` is a calibration's worst span error, a drift or the worst precision, in percent, or a response factor.
    A drift check answers for the readings `since` the last good check. `slow` is a test's fault of response time.
    """

    last: Run
    gases: dict[float, list[Run]] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    figure: float | None = None
    response_seconds: float | None = None
    slow: str = ""
    since: datetime | None = None
    judged: bool = False

    @property
    def kind(self) -> str:
        return self.last.kind

    @property
    def time(self) -> datetime:
        return self.last.time

    @property
    def instrument_id(self) -> int:
        return self.last.instrument_id

    @property
    def runs(self) -> list[Run]:
        return [run for runs in self.gases.values() for run in runs]

    @property
    def outcome(self) -> str:
        if not self.judged:
            return "recorded"
        return "failed" if self.faults or self.slow else "incomplete" if self.gaps else "passed"

    @property
    def remarks(self) -> str:
        return " ".join(filter(None, [*self.faults, self.slow, *self.gaps, *self.notes]))


def nominal_gas(run: Run, limits: Limits | None) -> float:
    """Zero, the span gas that the cylinder stands for, or else its own value."""
    if run.kind == "response_factor":
        return run.gas_ppm
    if run.gas_ppm < ZERO_GAS_BELOW_PPM:
        return 0
    for span in limits.span_gases_ppm if limits else ():
        if abs(run.gas_ppm - span) <= SPAN_GAS_WITHIN * span:
            return span
    return run.gas_ppm


def is_off(run: Run, gas: float, limits: Limits) -> bool:
    """Whether a calibration's run of this nominal gas is out of tolerance."""
    if not gas:
        return not 0 <= run.response_ppm <= limits.zero_most_ppm
    return exceeds(abs(run.response_ppm - run.gas_ppm) / run.gas_ppm * 100, limits.span_tolerance_percent)


def _begins_anew(session: Session, run: Run, gas: float, limits: Limits | None) -> bool:
    pause = run.time - session.time
    if pause > _LONGEST_PAUSE.get(run.kind, _LONGEST_PAUSE_IN_A_TEST):
        return True
    if not pause or not limits or gas not in session.gases or (gas == 0 and run.kind != "calibration"):
        return False
    if run.kind == "calibration":
        # Until it is whole or has failed, a repeated gas is only a purge or another run.
        whole = bool(limits.span_gases_ppm) and {0, *limits.span_gases_ppm} <= session.gases.keys()
        return whole or any(is_off(earlier, g, limits) for g, runs in session.gases.items() for earlier in runs)
    needed = limits.span_gases_ppm if run.kind == "precision" and limits.span_gases_ppm else [gas]
    return all(len(session.gases.get(span, ())) >= limits.runs for span in needed)


def gather(runs: Iterable[Run], limits: Limits | None) -> list[Session]:
    """Sessions in order of analyzer and time. A gas given again after a check is whole begins a second try."""
    sessions: list[Session] = []
    running: dict[tuple[int, str, str], Session] = {}
    for run in sorted(runs, key=lambda run: (run.time, run.kind != "probe_change", run.kind, run.gas_ppm)):
        then = limits.at(run.time) if limits else None
        gas = nominal_gas(run, then)
        key = (run.instrument_id, run.kind, run.compound if run.kind == "response_factor" else "")
        session = running.get(key)
        if session is None or _begins_anew(session, run, gas, then):
            session = running[key] = Session(run)
            sessions.append(session)
        session.last = run
        session.gases.setdefault(gas, []).append(run)
        for kind in _ENDS.get(run.kind, ()):
            running.pop((run.instrument_id, kind, ""), None)
    return sorted(sessions, key=lambda session: (session.instrument_id, session.time))
