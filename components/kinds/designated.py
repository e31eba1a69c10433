"""The `federal-designations` and `releases` files."""

from common.importing.cells import Choice, Text
from common.importing.kinds import KINDS, Column, Kind
from common.importing.times import Instant
from common.roles import Action
from components.kinds.components import tag_column
from components.kinds.spans import SpanFile, require_type
from components.models import Designation, Release
from components.typed import FacilityRows
from components.vocabulary import DESIGNATION_TYPES, DESIGNATIONS

_DESIGNATIONS = SpanFile(Designation, key=("start", "component_id", "designation"))
_RELEASES = SpanFile(Release, ("relief_valve",), start="time", end="disc_replaced")


def _check_designations(rows: FacilityRows) -> None:
    for designation, types in DESIGNATION_TYPES.items():
        if types and (named := rows.frame["designation"] == designation).any():
            require_type(types, rows, named)
    _DESIGNATIONS.check(rows)


def _check_releases(rows: FacilityRows) -> None:
    """A disc that is dated only by the day of the release went in after it."""
    frame = rows.frame
    that_day = frame["end"] == frame["start"].dt.tz_convert(rows.workspace.zone).dt.normalize()
    frame["end"] = frame["end"].mask(that_day, frame["start"])
    _RELEASES.check(rows)


KINDS.add(
    Kind(
        name="federal-designations",
        noun="designation",
        help="What the owner declares of a component under the federal rules. Difficult and unsafe to monitor, vacuum "
        "service, rupture discs and piping to a control device are in the components file.",
        columns=(
            tag_column(),
            Column("designation", Choice(DESIGNATIONS), required=True, example="under_300_hours"),
            Column("start", Instant(future=True), "When it takes effect.", required=True, example="2025-01-01"),
            Column("end", Instant(future=True), "When it stops. Leave it blank until then, and send the row again."),
            Column("justification", Text(), "Why it qualifies.", required=True, example="Used only at startup"),
            Column("by", Text(200), "Who signed it."),
            Column("note", Text()),
        ),
        key="tag, designation and start",
        check=_check_designations,
        store=_DESIGNATIONS.store,
        model=Designation,
        action=Action.MANAGE,
        load_order=46,
    )
)

KINDS.add(
    Kind(
        name="releases",
        noun="pressure release",
        help="Each time that a relief device lifted. It then needs a reading, or a new rupture disc.",
        columns=(
            tag_column(),
            Column("time", Instant(), "When it lifted.", required=True, stored_as="start", example="2025-03-21 08:00"),
            Column(
                "disc_replaced",
                Instant(),
                "When a new rupture disc went in. Leave it blank until then, and send the row again.",
                stored_as="end",
            ),
            Column("note", Text()),
        ),
        key="tag and time",
        check=_check_releases,
        store=_RELEASES.store,
        model=Release,
        action=Action.REPAIR,
        load_order=47,
    )
)
