"""The `training` file."""

from common.calendar import today
from common.importing.cells import Choice, Text
from common.importing.kinds import KINDS, Column, Kind
from common.importing.storing import store_records
from common.importing.times import Day
from common.roles import Action
from components.typed import FacilityRows
from monitoring.kinds.columns import technician_column
from monitoring.models import Training
from monitoring.vocabulary import TRAINING_TOPICS

_KEY = ("technician_id", "completed", "topic", "course")


def check(rows: FacilityRows) -> None:
    for index, row in rows.records().items():
        if row["completed"] > today(rows.workspace.zone):
            rows.reject_row(index, "completed", "This is in the future.")
        if row["expires"] and row["expires"] < row["completed"]:
            rows.reject_row(index, "expires", "This must not be before the day on which it was completed.")


TRAINING = KINDS.add(
    Kind(
        name="training",
        noun="training record",
        help="Who was trained in what, and until when it holds.",
        columns=(
            technician_column(required=True),
            Column("completed", Day(), required=True, aliases=("date",), example="2025-01-06"),
            Column(
                "topic",
                Choice(TRAINING_TOPICS),
                "Work by Method 21 or OGI needs that topic, or `all`. Blank is `all`.",
                default="all",
                example="m21",
            ),
            Column("course", Text(200), example="Method 21 field practice"),
            Column("provider", Text(200)),
            Column("expires", Day(), "The last day on which it holds. Blank means that it does not lapse."),
            Column("note", Text()),
        ),
        key="technician, completed, topic and course",
        check=check,
        store=lambda rows, batch: store_records(Training, _KEY, rows, batch),
        model=Training,
        action=Action.MONITOR,
        load_order=54,
    )
)
