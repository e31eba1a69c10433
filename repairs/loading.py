"""Reading everything that decides a leak from the database into arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from common.calendar import day_starts, epoch_seconds
from common.db.presence import any_on_file
from components.inventory import Inventory
from components.loading import Selection, codes, ids, load_inventory
from components.program import Program
from components.rules.definitions import lowest_definitions
from components.rules.rulebook import Rulebook
from monitoring.loading import load_instruments, load_raw_readings
from monitoring.screening import Instruments, RawReadings, Readings, screen
from repairs.chain import ProgramChain
from repairs.detection import DelayRecords, LeakDelays, Leaks, Work
from repairs.merging import Seen, merge, with_continued_leaks, with_net_passes, without_decided_signs
from repairs.models import Delay, Repair
from repairs.vocabulary import DELAY_REASONS, REPAIR_KINDS

_UTC = ZoneInfo("UTC")


@dataclass(frozen=True)
class LeakRecords:
    """With no `rulebook`, `rules` binds every component."""

    rules: Program
    inventory: Inventory
    instruments: Instruments
    raw: RawReadings
    work: Work
    delays: DelayRecords
    zone: ZoneInfo = _UTC
    rulebook: Rulebook | None = None


@dataclass(frozen=True)
class LeakHistory:
    """The leaks under any program. `programs` has them as each one sees them."""

    inventory: Inventory
    instruments: Instruments
    readings: Readings
    work: Work
    leaks: Leaks
    delays: LeakDelays
    programs: Sequence[Seen] = ()


def as_work(frame: pd.DataFrame, zone: ZoneInfo) -> Work:
    time, untimed = epoch_seconds(frame["time"]), frame["untimed"].to_numpy(dtype=bool)
    return Work(
        id=ids(frame["id"]),
        component=ids(frame["component"]),
        kind=codes(frame["kind"], REPAIR_KINDS),
        time=time,
        first=np.where(untimed, day_starts(time, zone), time),
        last=np.where(untimed, day_starts(time, zone, 1) - 1, time),
    )


def load_work(selection: Selection) -> Work:
    frame = selection.read(Repair.objects.filter(voided_at=None), "id", "kind", "time", "untimed")
    return as_work(frame, selection.facility.zone)


def load_delay_records(selection: Selection) -> DelayRecords:
    """Those that some program may count."""
    if not any_on_file(Delay, selection.facility.pk):
        return DelayRecords(*np.empty((len(fields(DelayRecords)), 0), dtype=np.int64))
    rulebook = selection.facility.rulebook
    counted = Delay.objects.filter(voided_at=None, reason__in=rulebook.delay_reasons)
    if all(program.delays.needs_approval for program in rulebook.programs):
        counted = counted.exclude(approved_by="")
    frame = selection.read(counted, "id", "reason", "start", "approved_by")
    start = epoch_seconds(frame["start"])
    return DelayRecords(
        id=ids(frame["id"]),
        component=ids(frame["component"]),
        reason=codes(frame["reason"], DELAY_REASONS),
        start=start,
        day_end=day_starts(start, selection.facility.zone, 1),
        approved=ids(frame["approved_by"] != ""),
    )


def load_leak_records(selection: Selection) -> LeakRecords:
    facility, inventory = selection.facility, load_inventory(selection)
    instruments = load_instruments(facility, inventory)
    return LeakRecords(
        rules=facility.rules,
        inventory=inventory,
        instruments=instruments,
        raw=load_raw_readings(selection, instruments),
        work=load_work(selection),
        delays=load_delay_records(selection),
        zone=facility.zone,
        rulebook=facility.rulebook,
    )


def leak_history(records: LeakRecords) -> LeakHistory:
    """The leaks under every program, worked out afresh and merged. It does not touch the database."""
    inventory, instruments, work = records.inventory, records.instruments, records.work
    bindings = (records.rulebook or Rulebook.of(records.rules, records.zone)).with_leaks
    chains = [
        ProgramChain(binding, inventory, instruments, records.raw, work, records.delays, records.zone)
        for binding in bindings
    ]
    chains = [chain for chain in chains if chain.rules.bound.any()]
    if len(chains) == 1 and chains[0].rules.bound.all():
        (only,) = chains
        seen = Seen(only, np.arange(len(only.leaks)), np.arange(len(only.delays)))
        return LeakHistory(inventory, instruments, only.readings, work, only.leaks, only.delays, [seen])
    readings = screen(records.raw, inventory, instruments, lowest_definitions(bindings, inventory))
    readings = with_continued_leaks(without_decided_signs(with_net_passes(readings, chains), chains), chains)
    return LeakHistory(inventory, instruments, readings, work, *merge(readings, chains))
