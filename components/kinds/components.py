"""The `components` file: the inventory, and dated changes to it."""

from collections import defaultdict

import pandas as pd

from common.importing.cells import Choice, Text, YesNo
from common.importing.keys import find_keys, name_keys
from common.importing.kinds import KINDS, Column, Kind
from common.importing.lenient import LenientNumber
from common.importing.references import Name, Reference
from common.importing.repeats import require_repeats
from common.importing.times import Instant
from common.roles import Action
from components.adding import ids_on_file
from components.exporting import export_components
from components.kinds.designations import ACCESS_FLAGS, settle_access
from components.kinds.tags import NewTag
from components.models import Area, Circuit, Component, Stream
from components.moving import doubts
from components.own_fields import check_own_fields, store_own_fields
from components.revising import apply_revisions, check_revisions
from components.typed import FacilityRows
from components.vocabulary import ACCESS, EXEMPTIONS, MONITORING, SERVICES, TYPES

TAG = Reference(Component, "tag", name_field="tag")


def tag_column(*, required: bool = True, help: str = "The component's LDAR ID.") -> Column:
    """The column by which any other kind of file names a component."""
    return Column("tag", TAG, help, required=required, stored_as="component_id", example="1001")


def check(rows: FacilityRows) -> None:
    settle_access(rows)
    keys, parents = name_keys(rows.frame["tag"]), name_keys(rows.frame["parent"])
    require_repeats(rows, pd.concat([keys, rows.frame["effective"]], axis=1)[rows.good])
    check_own_fields(rows)
    doubted: dict[str, list[int]] = defaultdict(list)
    for revision in check_revisions(rows, keys):
        if revision.pk and revision.outcome:
            for doubt in doubts(revision.versions_before, revision.versions, bool(rows.correction)):
                doubted[doubt] += revision.outcome
    for doubt, indexes in doubted.items():
        rows.warn(rows.good & rows.frame.index.isin(indexes), doubt)
    awaited = (parents != "") & (ids_on_file(rows.workspace, parents) == 0)
    unknown = awaited & (find_keys(parents, keys) < 0)
    rows.reject(unknown, "parent", "Unknown tag. A parent must be on file or in this file.")
    rows.reject((parents == keys) & (keys != ""), "parent", "A component cannot be its own parent.")
    while rows.problems:
        # A tag's rows build on each other, and a child needs its parent.
        spoiled = keys[~rows.good]
        orphaned = rows.good & ((find_keys(keys, spoiled) >= 0) | (awaited & (find_keys(parents, spoiled) >= 0)))
        if not orphaned.any():
            break
        rows.hold_back(orphaned, "tag", "Another row of this tag, or its parent's row, is bad.")


COMPONENTS = KINDS.add(
    Kind(
        name="components",
        noun="component",
        help="The inventory. A row with `effective` is a change from that date.",
        columns=(
            Column(
                "tag", NewTag(), "The LDAR ID. It is text: 1001.1 and 1001.10 differ.", required=True, example="1001"
            ),
            Column(
                "area",
                Name(Area, tell_new=True),
                "What one survey covers.",
                required=True,
                stored_as="area_id",
                example="Inlet",
            ),
            Column("type", Choice(TYPES), required=True, example="valve"),
            Column("service", Choice(SERVICES), required=True, example="gas"),
            Column(
                "stream",
                Reference(Stream, "stream"),
                "Required unless the exemption is `tap_only`.",
                stored_as="stream_id",
                example="FEED",
            ),
            Column(
                "circuit",
                Name(Circuit, tell_new=True),
                "What is shut down together for a repair.",
                stored_as="circuit_id",
            ),
            Column("monitoring", Choice(MONITORING), "Blank is AVO with any exemption but insulated, else AWP."),
            Column("access", Choice(ACCESS), "Difficult or unsafe to monitor by its own method.", default="normal"),
            Column("exemption", Choice(EXEMPTIONS)),
            Column("justification", Text(), "The reason for DTM, UTM or an exemption."),
            Column("in_service", Instant(future=True), "Blank means since before the facility's start."),
            Column("out_of_service", Instant(future=True)),
            Column("effective", Instant(future=True), "The date of a change to place, service, stream or designation."),
            Column("parent", NewTag(), "The tagged component that this one is found by."),
            Column("sap_id", Text(100)),
            Column("location", Text()),
            Column("size", Text(100)),
            Column("drawing", Text(200)),
            Column("wellhead", YesNo(), default=False),
            Column("sequence", LenientNumber(), "The walking order within its area. 15 goes between 10 and 20."),
            *ACCESS_FLAGS,
        ),
        key="tag and effective",
        check=check,
        store=lambda rows, batch: store_own_fields(rows, batch, apply_revisions(rows, batch)),
        export=export_components,
        action=Action.MANAGE,
        load_order=40,
    )
)
