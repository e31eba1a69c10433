"""From records to the rows that describe each leak: the leak itself, its clocks, its work and its delays."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from common.calendar import epoch_seconds
from common.db.bulk import read_frame
from common.db.presence import any_on_file
from common.models import Gated
from common.timeline import NEVER, Flags, Ints, Spans, latest, pack, pick, positions
from components.inventory import Inventory
from components.loading import Selection, codes, ids
from components.models import Facility
from components.vocabulary import UNQUANTIFIED
from monitoring.models import Reading
from monitoring.screening import Readings, passed_in_outage
from monitoring.vocabulary import M21, METHODS
from repairs.attempts import Failures, LeakWork, assign_work, judge_attempts
from repairs.clocks.judging import Judged, judge, judge_untagged
from repairs.clocks.timing import Cases, CitedClocks, Clocks, gather
from repairs.detection import LeakDelays, Leaks, can_close
from repairs.loading import LeakHistory, as_work, leak_history, load_leak_records
from repairs.merging import Seen
from repairs.models import Clock, LeakDelay, LeakRepair, ProgramLeak, Repair
from repairs.vocabulary import ATTEMPT_RESULTS, CLOCKS, EXCUSES, REPAIR_KINDS

NUMBERS = ("work_order", "sap_notification", "leak_tag")
_Values = np.ndarray | pd.api.extensions.ExtensionArray
_NONE = np.array([], dtype=np.int64)


@dataclass(frozen=True)
class LeakRows:
    """`details` has the rows of each model that hangs on a leak; their column `leak` is a position in `leaks`."""

    leaks: pd.DataFrame
    details: dict[type[Gated], pd.DataFrame]


def _times(instants: Ints) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(np.where(instants < NEVER, instants, np.iinfo(np.int64).min).view("M8[s]"), tz="UTC")


def _links(row_ids: Ints, index: Ints) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(pick(row_ids, index, 0), index < 0)


def _words(vocabulary: Sequence[str], index: Ints) -> NDArray[np.object_]:
    return np.array([*vocabulary, ""], dtype=object)[index]


def _clock_rows(clocks: CitedClocks, leak: Ints, program: str) -> pd.DataFrame:
    """`leak` gives the merged leak of each of the program's own."""
    clocks = gather([replace(clocks, leak=leak[clocks.leak])])
    columns = {name: _times(getattr(clocks, name)) for name in ("start", "due", "done", "stopped", "settled")}
    words = {"name": _words(list(CLOCKS), clocks.name), "excuse": _words(EXCUSES, clocks.excuse)}
    frame = pd.DataFrame(
        {"leak": clocks.leak, "sequence": clocks.sequence, "section": clocks.section} | columns | words
    )
    return frame.assign(program=program)


def _timing(leaks: Leaks, work: LeakWork, clocks: Clocks) -> pd.DataFrame:
    """The columns of time that `Leak` and `ProgramLeak` share."""
    _, attempted = work.of_kind("attempt").first_from(np.arange(len(leaks)), leaks.found)
    instants = {"found": leaks.found, "closed": leaks.end, "first_attempt": attempted}
    for name in ("first_attempt", "repair"):
        named = clocks.named(name)
        # One that was met or excused must not hide another that was not.
        order = np.lexsort((named.due, named.settled < NEVER))
        leak, first = np.unique(named.leak[order], return_index=True)
        shown = np.full(len(leaks), -1)
        shown[leak] = order[first]
        instants[f"{name}_due"] = pick(named.due, shown, NEVER)
        instants[f"{name}_settled"] = pick(named.settled, shown, NEVER)
    return pd.DataFrame({name: _times(values) for name, values in instants.items()})


def _evidence(leaks: Leaks, readings: Readings, inventory: Inventory) -> dict[str, _Values]:
    return {
        "component_id": inventory.components.id[leaks.component],
        "finding_id": readings.id[leaks.opening],
        "method": _words(METHODS, readings.method[leaks.opening]),
        "closing_id": _links(readings.id, leaks.closing),
        "unrepaired_pass_id": _links(readings.id, np.where(leaks.passed_without_repair, leaks.ending, -1)),
    }


def _numbers(count: int, work: LeakWork, repairs: pd.DataFrame) -> dict[str, list[str]]:
    """`repairs` has the NUMBERS of the repair records that give any, by `id`."""
    if repairs.empty:
        return {name: [""] * count for name in NUMBERS}
    given = pd.DataFrame({"leak": work.leak, "id": work.id}).merge(repairs.astype({"id": np.int64}))
    columns = {}
    for name in NUMBERS:
        numbers: dict[int, list[str]] = defaultdict(list)
        for leak, number in given.loc[given[name] != "", ["leak", name]].drop_duplicates().to_numpy():
            numbers[leak].append(number)
        columns[name] = ["; ".join(numbers.get(leak, ())) for leak in range(count)]
    return columns


def _cleared(history: LeakHistory) -> Flags:
    """The delayed leaks that closed with no attempt since they last read leaking: see `repairs.clearing`."""
    leaks, leaking = history.leaks, history.readings.take(history.readings.leaking)
    last_leaking = pick(leaking.time, latest(leaking.keys, pack(leaks.component, leaks.end)), NEVER)
    worked_on = history.work.of_kind("attempt").soonest(leaks.component, last_leaking)
    delayed = np.isin(np.arange(len(leaks)), history.delays.leak[history.delays.start < history.delays.end])
    return delayed & (leaks.closing >= 0) & (worked_on > leaks.end)


def _work_rows(history: LeakHistory, work: LeakWork) -> pd.DataFrame:
    before, after, result = np.full((3, len(work)), -1)
    attempt = work.kind == REPAIR_KINDS.index("attempt")
    before[attempt], after[attempt], result[attempt] = judge_attempts(
        history.leaks,
        history.readings,
        work.take(attempt),
        passed_in_outage(history.readings, history.inventory),
        _cleared(history),
    )
    readings = {"before_id": _links(history.readings.id, before), "after_id": _links(history.readings.id, after)}
    return pd.DataFrame({"leak": work.leak, "repair_id": work.id, "result": _words(ATTEMPT_RESULTS, result)} | readings)


def _first_in_each_leak(history: LeakHistory, reading: Ints) -> Ints:
    """Of these readings, in this order, the first that belongs to each leak, or -1."""
    leak, position = np.unique(history.leaks.holding(history.readings, reading), return_index=True)
    first = np.full(len(history.leaks), -1)
    first[leak[leak >= 0]] = reading[position[leak >= 0]]
    return first


def _highest(history: LeakHistory) -> Ints:
    readings = history.readings
    of_leaked = np.isin(readings.component, history.leaks.component)
    measured = np.flatnonzero((readings.method == M21) & of_leaked & ~passed_in_outage(readings, history.inventory))
    height = np.where(readings.pegged, readings.range_ppm, readings.net_ppm)[measured]
    return _first_in_each_leak(history, measured[np.lexsort((-height, ~readings.pegged[measured]))])


def _early_passes(history: LeakHistory) -> Ints:
    """Each leak's first pass that would have verified a repair, had there been an attempt before it, or -1."""
    pass_ids = []
    for chain in (seen.chain for seen in history.programs):
        passes = np.flatnonzero(can_close(chain.readings, chain.inventory, chain.rules))
        pass_ids.append(chain.readings.id[passes[chain.leaks.holding(chain.readings, passes) >= 0]])
    leaks, readings = history.leaks, history.readings
    passing = np.isin(readings.id, np.concatenate(pass_ids)) & ~readings.leaking
    early = _first_in_each_leak(history, np.flatnonzero(passing))
    return np.where(early >= 0, early, np.where(leaks.passed_without_repair, leaks.ending, -1))


def _delay_rows(history: LeakHistory, judged: Sequence[tuple[str, Seen, Judged]]) -> pd.DataFrame:
    delays = history.delays
    due, reason, programs = np.full(len(delays), NEVER), [""] * len(delays), [";"] * len(delays)
    shutdown: list[date | None] = [None] * len(delays)
    for program, seen, own in judged:
        np.minimum.at(due, seen.delay, own.due)
        for position, delay in enumerate(seen.delay):
            reason[delay] = own.reason[position]
            shutdown[delay] = shutdown[delay] or own.shutdown[position]
            programs[delay] += f"{program};"
    spans = {"leak": delays.leak, "delay_id": pd.arrays.IntegerArray(delays.delay_id, delays.delay_id < 0)}
    spans |= {"start": _times(delays.start), "end": _times(delays.end), "due": _times(due)}
    return pd.DataFrame(spans | {"reason": reason, "shutdown": shutdown, "programs": programs})


def _program_rows(program: str, seen: Seen, clocks: Clocks) -> pd.DataFrame:
    chain = seen.chain
    timing = _timing(chain.leaks, assign_work(chain.leaks, chain.work), clocks)
    return timing.assign(leak=seen.leak, program=program, **_evidence(chain.leaks, chain.readings, chain.inventory))


def tagged_leak_rows(selection: Selection) -> LeakRows | None:
    facility, history = selection.facility, leak_history(load_leak_records(selection))
    leaks, readings, inventory = history.leaks, history.readings, history.inventory
    if not len(leaks):
        return None
    judged = [
        (facility.rulebook.stored_name(seen.chain.binding.name), seen, judge(facility, seen.chain))
        for seen in history.programs
        if len(seen.leak)
    ]
    every_clock = CitedClocks.joined([replace(own.clocks, leak=seen.leak[own.clocks.leak]) for _, seen, own in judged])
    state, work, highest = readings.state[leaks.opening], assign_work(leaks, history.work), _highest(history)
    organic = inventory.compositions.toc[inventory.states.composition[state]] > 0
    quantified = organic & ~np.isin(inventory.states.exemption[state], UNQUANTIFIED)
    numbered = selection.read(Repair.objects.exclude(**dict.fromkeys(NUMBERS, "")), "id", *NUMBERS)
    rows = _timing(leaks, work, every_clock).assign(
        **_evidence(leaks, readings, inventory),
        **_numbers(len(leaks), work, numbered),
        highest_id=_links(readings.id, highest),
        unmeasured=quantified & (highest < 0),
        early_pass_id=_links(readings.id, _early_passes(history)),
        withdrawn=False,
    )
    details: dict[type[Gated], pd.DataFrame] = {
        Clock: pd.concat([_clock_rows(own.clocks, seen.leak, program) for program, seen, own in judged]),
        ProgramLeak: pd.concat([_program_rows(program, seen, own.clocks) for program, seen, own in judged]),
        LeakRepair: _work_rows(history, work),
        LeakDelay: _delay_rows(history, judged),
    }
    return LeakRows(rows, {model: frame.reset_index(drop=True) for model, frame in details.items()})


def untagged_leak_rows(facility: Facility) -> LeakRows | None:
    """Leaks known by location alone."""
    if not any_on_file(Reading, facility.pk, blank=("component", "voided_at")):
        return None
    unvoided = {"facility": facility, "component": None, "voided_at": None}
    findings = read_frame(Reading.objects.filter(**unvoided), "id", "time", "method").sort_values("id")
    finding_id, method = ids(findings["id"]), findings["method"].to_numpy()
    # Each stands in as a component of its own.
    leak, nothing, never = np.arange(len(findings)), np.full(len(findings), -1), np.full(len(findings), NEVER)
    leaks = Leaks(leak, leak, nothing, epoch_seconds(findings["time"]), never)
    repairs = read_frame(Repair.objects.filter(**unvoided), "id", "kind", "time", "untimed", "finding_id", *NUMBERS)
    repairs["component"] = positions(finding_id, ids(repairs["finding_id"]))
    work = assign_work(leaks, as_work(repairs, facility.zone))
    unknown = Failures(*[_NONE] * 4), LeakDelays(*[_NONE] * 4), Spans(*[_NONE] * 3)
    cases = Cases(facility.zone, leaks, method == "avo", never, work, *unknown, codes(findings["method"], METHODS))
    judged = [(facility.rulebook.stored_name(name), seen, own) for name, seen, own in judge_untagged(facility, cases)]
    evidence: dict[str, _Values | None] = {"finding_id": finding_id, "method": method}
    evidence |= dict.fromkeys(("component_id", "closing_id", "unrepaired_pass_id"))
    every_clock = CitedClocks.joined([CitedClocks.none(), *(clocks for _, _, clocks in judged)])
    rows = _timing(leaks, work, every_clock).assign(
        **evidence,
        **_numbers(len(leaks), work, repairs),
        highest_id=_links(finding_id, np.where(method == "m21", leak, -1)),
        unmeasured=False,
        early_pass_id=None,
        withdrawn=False,
    )
    attempt = work.kind == REPAIR_KINDS.index("attempt")
    done = {
        "before_id": _links(finding_id, np.where(attempt, work.leak, -1)),
        "result": np.where(attempt, "not_remonitored", ""),
    }
    details: dict[type[Gated], pd.DataFrame] = {
        LeakRepair: pd.DataFrame({"leak": work.leak, "repair_id": work.id} | done)
    }
    if judged:
        by_program = [
            _timing(leaks, work, clocks).assign(**evidence, leak=leak, program=program).iloc[seen]
            for program, seen, clocks in judged
        ]
        details[ProgramLeak] = pd.concat(by_program, ignore_index=True)
        details[Clock] = pd.concat([_clock_rows(own, leak, program) for program, _, own in judged], ignore_index=True)
    return LeakRows(rows, details)
