"""A component's history as one list of rows, which its page, the API and its report all read."""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import groupby
from zoneinfo import ZoneInfo

import numpy as np

from audit.timeline import changes, fieldwork, missed, repairing
from audit.timeline.entries import KINDS, RESULTS, Entry
from common.db.bulk import snapshot
from common.listings.declaring import NamedRow
from common.tables import Field
from components.loading import Selection, load_inventory
from components.models import Area, Component, Facility
from monitoring.assurance.verification import unverified_readings, unverified_surveys
from monitoring.loading import load_instruments
from monitoring.models import Reading, Survey
from monitoring.vocabulary import METHODS

COLUMNS = [field.name for field in fields(Entry)]
FIELDS = (
    Field("time", kind="time"),
    Field("event", link=("record", "record", "record_id"), search=True),
    Field("result", kind="status", choices=RESULTS),
    Field("technician", "By", search=True),
    Field("instrument", search=True),
    Field("checks", "Instrument checks", "status", computed=True, rare=True),
    Field("area"),
    Field("leak", kind="integer", link=("leak", "leak"), rare=True),
    Field("detail", search=True),
    Field("kind", choices=KINDS),
    Field("method", choices=METHODS, hidden=True),
    Field("ppm", kind="number", hidden=True),
    Field("untimed", kind="flag", hidden=True),
    Field("unverified_reason", hidden=True, computed=True),
    Field("record", hidden=True),
    Field("record_id", kind="integer", hidden=True),
)


def history(component: Component) -> list[NamedRow]:
    """COLUMNS, newest first. `area` is where the component was at the time."""
    selection = Selection(component.facility, np.array([component.pk]))
    with snapshot():
        inventory = load_inventory(selection)
        instruments = load_instruments(component.facility, inventory)
        leaks = list(component.leaks.filter(withdrawn=False))
        entries = [
            *fieldwork.readings(component, selection, inventory, instruments, leaks),
            *fieldwork.skipped_stops(component),
            *fieldwork.surveys(component, inventory, instruments),
            *missed.periods(component),
            *repairing.work(component),
            *repairing.delays(component, leaks),
            *changes.service(component),
            *changes.logged(component),
            *changes.outages(inventory),
            *changes.equipment(component),
        ]
        names = dict(Area.objects.filter(pk__in=inventory.places.area_id.tolist()).values_list("pk", "name"))
    entries.sort(key=lambda entry: (entry.time, entry.rank))
    times = np.array([entry.time.timestamp() for entry in entries], dtype=np.int64)
    area_ids = inventory.area_at(np.zeros_like(times), times).tolist()
    return [vars(entry) | {"area": names[pk]} for entry, pk in zip(entries, area_ids, strict=True)][::-1]


def add_checks(facility: Facility, rows: Sequence[NamedRow]) -> None:
    """Mark the work whose instrument had not passed its checks. It is slow, so give only the rows that are shown."""

    def wanted(record: str) -> list[int]:
        return [row["record_id"] for row in rows if row["record"] == record and row["method"] in ("m21", "ogi")]

    reasons: dict[str, dict[int, str]] = {}
    if reading_ids := wanted("readings"):
        reasons["readings"] = unverified_readings(facility, Reading.objects.filter(pk__in=reading_ids))
    if survey_ids := wanted("surveys"):
        reasons["surveys"] = unverified_surveys(facility, Survey.objects.filter(pk__in=survey_ids))
    for row in rows:
        row["unverified_reason"] = reasons.get(row["record"], {}).get(row["record_id"], "")
        row["checks"] = "unverified" if row["unverified_reason"] else ""


def _missed_folded(run: Sequence[NamedRow], zone: ZoneInfo) -> Iterator[NamedRow]:
    for event in dict.fromkeys(row["event"] for row in run):
        own = [row for row in run if row["event"] == event]
        first, last = (row["time"].astimezone(zone).date() for row in (own[-1], own[0]))
        yield own[0] | ({"detail": f"{len(own):,} periods, due from {first} to {last}"} if len(own) > 1 else {})


def with_rounds_folded(rows: Sequence[NamedRow], zone: ZoneInfo) -> Iterator[NamedRow]:
    """Weekly rounds would bury all else, made or missed, so each unbroken run of them becomes one row at its last."""
    for (kind, result, _), group in groupby(rows, lambda row: (row["kind"], row["result"], row["area"])):
        run = list(group)
        if kind == "missed_period":
            yield from _missed_folded(run, zone)
            continue
        if (kind, result) != ("avo_round", "covered") or len(run) == 1:
            yield from run
            continue
        first, last = (row["time"].astimezone(zone).date() for row in (run[-1], run[0]))
        names = ", ".join(sorted({row["technician"] for row in run} - {""}))
        folded = {"event": f"{len(run):,} AVO rounds", "detail": f"From {first} to {last}", "technician": names}
        yield run[0] | folded | {"record": None, "record_id": None}
