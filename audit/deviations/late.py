"""Repair deadlines that were missed, as deviations. They are most of a bad record, so they are read by the column."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Q, QuerySet, TextField, Value
from django.db.models.functions import Concat, Left, StrIndex, Substr
from django.db.models.lookups import In

from audit.deviations.tables import as_table, from_columns
from audit.schedule.days import as_dates, day_number, local_days, wall_clock
from common.calendar import epoch_seconds
from common.db.bulk import read_frame, snapshot
from components.checks.scope import Scope
from components.models import Facility
from repairs.derive import follows_surveys
from repairs.models import Clock, Leak, LeakDelay
from repairs.models.leaks import describe_deadline

_DELAY_CLOCKS = ("notice", "shutdown", "shutdown_date")
_READ = ("name", "sequence", "program", "section", "start", "due", "done", "stopped")


def _to_the_minute(times: pd.Series, zone: ZoneInfo) -> list[str]:
    local = pa.array(wall_clock(epoch_seconds(times), zone), pa.timestamp("s"), mask=times.isna().to_numpy())
    texts: list[str] = (
        pc.utf8_slice_codeunits(local.cast(pa.string()), 0, 16).fill_null("").to_numpy(zero_copy_only=False).tolist()
    )
    return texts


def leaks_reached(facility: Facility, component_ids: Sequence[int] | None) -> QuerySet[Leak] | None:
    """The leaks whose deadlines a write to these components can change, withdrawn ones too. None means any."""
    if component_ids is None or follows_surveys(facility):
        return None
    # A delayed leak's notice depends on the other leaks of its circuit.
    delayed = Q(pk__in=LeakDelay.objects.values("leak"))
    return Leak.objects.filter(Scope(facility, component_ids).of_components() | delayed, facility=facility)


def leak_number(key: str) -> int | None:
    """The leak that a missed deadline's key names."""
    number = key.split(".")[1] if key.startswith("leak.") else ""
    return int(number) if number.isdecimal() and len(number) < 10 else None


def names_one_of(leaks: QuerySet[Leak]) -> In:
    """The condition that a stored `key` of a missed deadline names one of these leaks."""
    rest = Substr("key", len("leak.") + 1)
    number = Left(rest, StrIndex(rest, Value(".")))
    return In(number, leaks.values(part=Concat("number", Value("."), output_field=TextField())).query)


def late_deadline_table(facility: Facility, at: datetime, leaks: QuerySet[Leak] | None) -> pd.DataFrame:
    """Those that had passed unmet by then, of some leaks or of all."""
    chosen = Q(leak__facility=facility) if leaks is None else Q(leak__in=leaks.filter(facility=facility))
    late = Clock.objects.filter(chosen, settled=None, start__lte=at, due__lt=at)
    with snapshot():
        frame = read_frame(late, *_READ, number="leak__number", tag="leak__component__tag")
        if frame.empty:
            return as_table([])
        locations = dict(
            Leak.objects.filter(facility=facility, component=None).values_list("number", "finding__location")
        )
    zone, adopted = facility.zone, day_number(facility.answerable_from)
    # A delay that begins at midnight leaves that day untouched.
    until = local_days(np.minimum(epoch_seconds(frame["stopped"]) - 1, int(at.timestamp())), zone)
    due = local_days(epoch_seconds(frame["due"]), zone)
    # One that was overdue when the facility adopted these records is late from that day.
    answerable = np.maximum(until, due) >= adopted
    frame, until, late_from = frame[answerable], until[answerable], np.maximum(due, adopted)[answerable]

    numbers, names, sequences, programs, sections, tags = (
        frame[name].to_numpy(dtype=object, na_value="").tolist()
        for name in ("number", "name", "sequence", "program", "section", "tag")
    )
    rules = facility.rules
    own_sections = {name: (rules.delays if name in _DELAY_CLOCKS else rules.repairs).section for name in set(names)}
    places = [tag or locations[number] for tag, number in zip(tags, numbers, strict=True)]
    times = (_to_the_minute(frame[name], zone) for name in ("due", "done"))
    return from_columns(
        len(frame),
        key=[
            f"leak.{number}.{name}.{sequence}{'.' if program else ''}{program}"
            for number, name, sequence, program in zip(numbers, names, sequences, programs, strict=True)
        ],
        kind="repair",
        requirement=names,
        section=[
            section or ("" if program else own_sections[name])
            for section, program, name in zip(sections, programs, names, strict=True)
        ],
        subject=[tag or f"leak {number}" for tag, number in zip(tags, numbers, strict=True)],
        start=as_dates(local_days(epoch_seconds(frame["start"]), zone)),
        date=as_dates(late_from),
        description=list(map(describe_deadline, names, numbers, places, programs, *times)),
        until=as_dates(until),
        program=[program or facility.program for program in programs],
    )
