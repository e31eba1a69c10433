"""The `shutdowns` and `correspondence` files."""

from dataclasses import dataclass, replace
from datetime import date

import pandas as pd
from django.db.models import QuerySet

from common.calendar import today
from common.changelog import update_logged
from common.importing.cells import Choice, Number, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.references import Reference
from common.importing.storing import store_records
from common.importing.times import Day, Instant
from common.models import Gated, Import
from common.roles import Action
from components.kinds.components import tag_column
from components.models import Circuit
from components.places import ever_in, place_at
from components.typed import FacilityRows
from repairs.models import Correspondence, Delay, Shutdown
from repairs.models.delays import leaked_components
from repairs.shutdowns import Schedule, known_from, stored_shutdowns
from repairs.vocabulary import CORRESPONDENCE_KINDS

_CIRCUIT = Column("circuit", Reference(Circuit, "circuit"), stored_as="circuit_id", example="Inlet 1")
_SHUTDOWN_KEY = ("start", "circuit_id", "end", "moved_from", "voc_lb", "nox_lb", "co2e_lb", "assumptions")
_LETTER_KEY = ("time", "untimed", "circuit_id", "component_id", "kind", "summary")


def _with_circuits(stored: Stored, rows: FacilityRows) -> Stored:
    circuit_ids = rows.frame["circuit_id"].dropna().unique().tolist()
    return replace(stored, components=[*(stored.components or []), *leaked_components(ever_in("circuit", circuit_ids))])


@dataclass(frozen=True)
class _Decided(Day):
    """An export states the day on which each row became known, since loading it again stores it on another."""

    def exported(self, frame: pd.DataFrame, column: Column, records: QuerySet[Gated]) -> pd.Series:
        facility = Shutdown.objects.get(pk=int(frame["pk"].iloc[0])).facility
        known = known_from(facility, stored_shutdowns(facility))
        return pd.Series(["" if known[pk] == date.min else str(known[pk]) for pk in frame["pk"]], frame.index, "str")


def check_shutdowns(rows: FacilityRows) -> None:
    facility, this_day = rows.workspace, today(rows.workspace.zone)
    on_file = stored_shutdowns(facility)
    delays = Delay.objects.filter(facility=facility).annotate(began_in=place_at("circuit_id", "start"))
    planned = {
        *((shutdown.circuit_id, shutdown.start) for shutdown in on_file),
        *delays.values_list("began_in", "next_shutdown"),
    }
    schedule = Schedule(facility, shutdowns=on_file)
    sent_before = {tuple(getattr(shutdown, name) for name in _SHUTDOWN_KEY) for shutdown in on_file}
    unknown, too_late = [], []
    for index, row in rows.records().items():
        circuit_id, replaced_day = row["circuit_id"], row["moved_from"] or row["start"]
        if row["end"] and row["end"] < row["start"]:
            rows.reject_row(index, "end", "This must not be before start.")
        elif row["decided"] and row["decided"] > this_day:
            rows.reject_row(index, "decided", "This must not be in the future.")
        elif (circuit_id, replaced_day) not in planned:
            unknown += [row["row"]] * bool(row["moved_from"])
        elif tuple(row[name] for name in _SHUTDOWN_KEY) not in sent_before:
            last_day = schedule.last_day(circuit_id, replaced_day)
            replaces = row["moved_from"] or schedule.on(circuit_id, replaced_day)
            if replaces and last_day < min(row["decided"] or this_day, row["end"] or row["start"]):
                too_late.append(row["row"])
        planned.add((circuit_id, row["start"]))
    rows.warn(rows.frame["row"].isin(unknown), "no shutdown of this circuit is on file for `moved_from`.")
    rows.warn(
        rows.frame["row"].isin(too_late),
        "this puts off a shutdown whose last day has passed, so the leaks that waited for it stay overdue."
        " If it was decided in time, send the row again with that day in `decided`.",
    )


def store_shutdowns(rows: FacilityRows, batch: Import) -> Stored:
    stored = store_records(Shutdown, _SHUTDOWN_KEY, rows, batch)
    undated = {
        tuple(getattr(shutdown, name) for name in _SHUTDOWN_KEY): shutdown
        for shutdown in Shutdown.objects.filter(facility=rows.workspace, decided=None, voided_at=None)
    }
    for row in rows.records().values():
        shutdown = undated.pop(tuple(row[name] for name in _SHUTDOWN_KEY), None) if row["decided"] else None
        if shutdown and row["decided"] < shutdown.decided_on(rows.workspace.zone):
            update_logged(rows.actor, rows.workspace, shutdown, {"decided": row["decided"]})
            stored.updated, stored.skipped = stored.updated + 1, stored.skipped - 1
    return _with_circuits(stored, rows)


def check_correspondence(rows: FacilityRows) -> None:
    rows.reject(rows.given("circuit") == rows.given("tag"), "circuit", "Give exactly one of circuit and tag.")


def store_correspondence(rows: FacilityRows, batch: Import) -> Stored:
    return _with_circuits(store_records(Correspondence, _LETTER_KEY, rows, batch), rows)


SHUTDOWNS = KINDS.add(
    Kind(
        name="shutdowns",
        noun="scheduled shutdown",
        help="When each circuit is to be shut down, and what that would emit. A later row for the same day revises it.",
        columns=(
            replace(_CIRCUIT, required=True),
            Column("start", Day(), "Its first day.", required=True, example="2025-10-01"),
            Column("end", Day(), "Its last day, if it takes more than one."),
            Column("moved_from", Day(), "The first day of the shutdown that this one replaces."),
            Column("voc_lb", Number(minimum=0), "After controls, with clearing and startup.", example="120"),
            Column("nox_lb", Number(minimum=0), "From flaring. It counts as VOC, pound for pound.", example="25"),
            Column("co2e_lb", Number(minimum=0), "For leaks in a stream with no VOC.", example="90000"),
            Column("assumptions", Text(), "The basis of the estimate."),
            Column("decided", _Decided(), "The day on which this was planned or changed, if it is not today."),
        ),
        key="all of its columns but decided, which a row that is sent again gains",
        check=check_shutdowns,
        store=store_shutdowns,
        model=Shutdown,
        action=Action.MANAGE,
        load_order=82,
    )
)

CORRESPONDENCE = KINDS.add(
    Kind(
        name="correspondence",
        noun="letter to or from the agency",
        help="Notices and other correspondence with the agency about delays of repair.",
        columns=(
            _CIRCUIT,
            replace(tag_column(required=False, help="In place of a circuit."), example=""),
            Column("time", Instant(untimed="untimed"), required=True, example="2025-04-10"),
            Column(
                "kind",
                Choice(CORRESPONDENCE_KINDS),
                "Only a `notice` meets the deadline for notifying the agency.",
                required=True,
                example="notice",
            ),
            Column("summary", Text(), required=True, example="Notified that the delay emits more than a shutdown"),
            Column("by", Text(200), example="Coordinator 1"),
            Column("reference", Text(200), "A letter or tracking number."),
        ),
        key="circuit or tag, time, kind and summary",
        check=check_correspondence,
        store=store_correspondence,
        model=Correspondence,
        action=Action.APPROVE,
        load_order=84,
    )
)
