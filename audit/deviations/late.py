"""Repair deadlines that were missed, as deviations. They are most of a bad record, so they are read by the column."""

from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from django.db.models import Q

from audit.deviations.tables import as_table, from_columns
from audit.schedule.days import as_dates, day_number, local_days, wall_clock
from common.calendar import epoch_seconds
from common.db.bulk import read_frame, snapshot
from components.models import Facility
from repairs.models import Clock, Leak
from repairs.models.leaks import describe_deadline

_DELAY_CLOCKS = ("notice", "shutdown", "shutdown_date")
_READ = ("name", "sequence", "program", "section", "start", "due", "done", "stopped")


def _to_the_minute(times: pd.Series, zone: ZoneInfo) -> list[str]:
    local = pa.array(wall_clock(epoch_seconds(times), zone), pa.timestamp("s"), mask=times.isna().to_numpy())
    texts: list[str] = (
        pc.utf8_slice_codeunits(local.cast(pa.string()), 0, 16).fill_null("").to_numpy(zero_copy_only=False).tolist()
    )
    return texts


def late_deadline_table(facility: Facility, at: datetime, leaks: Q) -> pd.DataFrame:
    """Those that had passed unmet by then, of the leaks that meet a condition on their deadlines."""
    late = Clock.objects.filter(leaks, leak__facility=facility, settled=None, start__lte=at, due__lt=at)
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
