"""The `delays` file."""

from common.changelog import update_logged
from common.importing.cells import Choice, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.storing import store_records
from common.importing.times import Day, Instant
from common.models import Import
from common.roles import Action
from components.kinds.components import tag_column
from components.typed import FacilityRows
from repairs.models import Delay
from repairs.vocabulary import DELAY_REASONS

_KEY = ("start", "component_id", "reason")


def check(rows: FacilityRows) -> None:
    frame, rulebook = rows.frame, rows.workspace.rulebook
    if not rows.actor.may(Action.APPROVE, rows.workspace):
        frame["approved_by"] = ""
    if rulebook.delays_need_approval:
        rows.warn(frame["approved_by"] == "", "a delay does not count until a coordinator has approved it.")
    unknown = rows.good & ~frame["reason"].isin(rulebook.delay_reasons)
    rows.warn(unknown, "the program does not allow this reason, so it will not count.")
    early = [
        index
        for index, row in rows.records().items()
        if row["next_shutdown"] and row["next_shutdown"] < row["start"].astimezone(rows.workspace.zone).date()
    ]
    rows.warn(frame["row"].isin(frame.loc[early, "row"]), "`next_shutdown` is before the start, so it is not used.")


def store(rows: FacilityRows, batch: Import) -> Stored:
    stored = store_records(Delay, _KEY, rows, batch)
    waiting = {
        tuple(getattr(delay, name) for name in _KEY): delay
        for delay in Delay.objects.filter(facility=rows.workspace, approved_by="", voided_at=None)
    }
    for row in rows.records().values():
        if row["approved_by"] and (delay := waiting.pop(tuple(row[name] for name in _KEY), None)):
            update_logged(rows.actor, rows.workspace, delay, {"approved_by": row["approved_by"]})
            stored.updated, stored.skipped = stored.updated + 1, stored.skipped - 1
            stored.components = [*(stored.components or []), delay.component_id]
    return stored


DELAYS = KINDS.add(
    Kind(
        name="delays",
        noun="delay",
        help="Delays of repair. One that is sent again with its approver gains its approval.",
        columns=(
            tag_column(),
            Column("start", Instant(future=True), required=True, example="2025-04-01"),
            Column("reason", Choice(DELAY_REASONS), required=True, example="shutdown"),
            Column("approved_by", Text(200), "Kept only when a coordinator or admin sends the row."),
            Column("next_shutdown", Day(), example="2025-10-01"),
            Column("justification", Text(), "Why it cannot be repaired now."),
        ),
        key="tag, start and reason",
        check=check,
        store=store,
        model=Delay,
        action=Action.PROPOSE,
        load_order=80,
    )
)
