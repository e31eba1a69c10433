"""The `repairs` file."""

from dataclasses import replace
from datetime import timedelta

import pandas as pd

from common.db.bulk import read_frame
from common.importing.cells import Choice, Number, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.storing import append_records, span_of, unseen
from common.importing.times import Instant
from common.models import Import, name_key
from common.roles import Action
from common.tables import Row
from components.forms.sites import SiteEntryForm
from components.kinds.components import tag_column
from components.typed import FacilityRows
from components.unlisted import place_at_sites, site_column
from intake.after_write import catch_up
from intake.declaring import ROLE_LIMITS, RoleLimit
from intake.parts import check_parts, store_parts
from monitoring.models import Reading
from repairs.kinds.retests import ForReading, Moments, date_column, retest_part
from repairs.models import Leak, Repair
from repairs.vocabulary import LOW_E, REPAIR_KINDS

_VALUE = ("time", "untimed", "kind", "action", "work_order", "sap_notification", "leak_tag", "low_e")
_HALF_DAY = timedelta(hours=12)
_RETEST_COLUMNS = (
    Column(
        "retest_ppm",
        ForReading(),
        "The Method 21 value after the work. It is stored as a reading.",
        aliases=("Retest reading", "Remonitor ppm", "Recheck ppm", "Final ppm", "Final reading", "Post repair ppm"),
    ),
    date_column("retest_time", "Blank means just after the work.", "Retest date", "Remonitor date", "Recheck date"),
    Column("retest_instrument", Text(), aliases=("Retest analyzer",)),
    Column("retest_technician", Text(), aliases=("Retested by", "Retest tech")),
)


def _finding(rows: FacilityRows, index: int, row: Row, located: list[Reading]) -> Reading | None:
    """The reading that found the leak which a row names by number or location. With none, the row is rejected."""
    if row["leak"] is not None:
        catch_up()
        leaks = Leak.objects.filter(facility=rows.workspace, withdrawn=False).select_related("finding")
        if leak := leaks.filter(number=int(row["leak"])).first():
            return leak.finding
        rows.reject_row(index, "leak", "There is no leak with this number.")
        return None
    by_then = row["time"] + _HALF_DAY * row["untimed"]
    there = [r for r in located if name_key(r.location) == name_key(row["location"]) and r.time <= by_then]
    if not there:
        rows.reject_row(
            index, "location", "No leak had been reported at this location by then. Give its tag or number."
        )
    return there[-1] if there else None


def _check_retests(rows: FacilityRows) -> None:
    measured = rows.given("retest_ppm")
    if not measured.any():
        return
    untagged = measured & rows.good & rows.frame["component_id"].isna()
    rows.reject(untagged, "retest_ppm", "A retest needs a component. Tie this leak to one first.")
    worked = Moments.of(rows, "time")
    when = Moments.of(rows, "retest_time").otherwise(worked).after(worked, rows, "retest_time", "the work")
    texts = {name: f"retest_{name}" for name in ("instrument", "technician")}
    check_parts(rows, [retest_part(rows, "retest_ppm", when, texts)])


def check(rows: FacilityRows) -> None:
    frame = rows.frame
    unnamed = ~(rows.given("tag") | rows.given("leak") | rows.given("location"))
    rows.reject(unnamed, "tag", "A tag is required. For a leak that has none, give its number or its location.")
    frame["finding_id"] = pd.Series(dtype="Int64")
    unknown = frame.index.isin(place_at_sites(rows).index) & frame["component_id"].isna() & rows.given("site")
    rows.reject(unknown, "location", "No leak has been reported at this location of the site.")
    indirect = rows.good & (rows.given("leak") | frame["component_id"].isna())
    if indirect.any():
        reported = Reading.objects.filter(facility=rows.workspace, by_location=True, voided_at=None)
        located = list(reported.order_by("time", "pk"))
        for index, row in rows.records().items():
            if not indirect[index] or not (finding := _finding(rows, index, row, located)):
                continue
            if row["component_id"] not in (None, finding.component_id):
                rows.reject_row(index, "leak", f"This leak is on {finding.component or 'no component yet'}.")
            frame.at[index, "component_id"] = finding.component_id
            if finding.by_location:
                frame.at[index, "finding_id"], frame.at[index, "location"] = finding.pk, finding.location
    unexplained = (frame["kind"] == "postponed") & ~rows.given("action")
    rows.warn(unexplained, "a safety postponement should give its basis in `action` (plan 4.2.2).")
    unreasoned = (frame["low_e"] == "infeasible") & ~rows.given("action")
    rows.reject(unreasoned, "action", "Say why low-emission packing is not feasible (40 CFR 60.5421b(b)(17)).")
    _check_retests(rows)


def _with_place(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(untied=frame["finding_id"].where(frame["component_id"].isna()))


def store(rows: FacilityRows, batch: Import) -> Stored:
    near = Repair.objects.filter(facility=rows.workspace, time__range=span_of(rows, "time"))
    on_file = _with_place(read_frame(near, *_VALUE, "component_id", "finding_id", "voided_at"))
    rows.frame = _with_place(rows.frame)
    new = unseen(rows, on_file, (*_VALUE, "component_id", "untied"))
    return store_parts(rows, batch, append_records(Repair, new, rows, batch))


REPAIRS = KINDS.add(
    Kind(
        name="repairs",
        noun="repair record",
        help="Repair attempts, safety postponements, parts, and a leak's tag and SAP numbers.",
        columns=(
            tag_column(required=False, help="Required, unless the row gives the leak's number or location."),
            Column("time", Instant(untimed="untimed"), required=True, example="2025-03-24 09:00"),
            Column("kind", Choice(REPAIR_KINDS), "`tagged` only records the numbers below.", default="attempt"),
            Column("action", Text(), "What was done, or why it was postponed.", example="Tightened packing"),
            Column("by", Text(200), example="Mechanic 1"),
            Column("work_order", Text(100)),
            Column("sap_notification", Text(100)),
            Column("leak_tag", Text(100), "The number on the weatherproof tag hung at the leak."),
            Column("leak", Number(minimum=1, maximum=2**31 - 1, whole=True), "The leak's number, in place of a tag."),
            Column("location", Text(), "In place of a tag: the latest leak reported at this location."),
            Column(
                "low_e",
                Choice(LOW_E),
                "How a valve was given low-emission packing. For `infeasible`, say why in `action`.",
            ),
            site_column(),
            *(replace(column, file_only=True) for column in _RETEST_COLUMNS),
        ),
        key="tag, time, kind, action, work_order, sap_notification, leak_tag and low_e",
        check=check,
        store=store,
        model=Repair,
        also=("readings",),
        nouns={
            "attempt": "attempt",
            "postponed": "postponement",
            "part_ordered": "part order",
            "part_received": "part delivery",
            "tagged": "leak tag",
        },
        action=Action.REPAIR,
        load_order=75,
        form=SiteEntryForm,
    )
)
ROLE_LIMITS.add(
    RoleLimit(
        "repairs",
        "kind",
        "Your role may record repair attempts only.",
        beyond=lambda rows: ~rows.frame["kind"].isin(["attempt", "tagged"]),
    )
)
