"""The `leak-log` file: one row a leak, which is stored as its readings and its attempts."""

from itertools import groupby

import pandas as pd

from common.db.bulk import plain_rows
from common.importing.cells import Choice, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.roles import Action
from components.kinds.components import tag_column
from components.typed import FacilityRows
from intake.parts import Part, check_parts, store_parts
from monitoring.kinds.columns import instrument_column, technician_column
from monitoring.vocabulary import METHODS
from repairs.kinds.retests import ForReading, Moments, date_column, retest_part

_OF_READINGS = {"instrument": "instrument", "technician": "technician"}
_OF_ATTEMPTS = {"action": "action", "by": "by", "work_order": "work_order"}


def _findings(rows: FacilityRows, found: Moments) -> list[Part]:
    """A leak that a camera found may have a Method 21 value too."""
    method, measured = rows.frame["method"], rows.given("ppm")
    seen = ~method.isin(["", "m21"])
    rows.reject(~measured & ~seen, "ppm", "Give the reading that found the leak, or another method than Method 21.")
    texts = {"ppm": "ppm", "background": "background", "note": "note"}
    by_sight = {"technician": "technician", "note": "note"}
    return [
        Part("readings", measured, found.fields(rows), texts | _OF_READINGS, {"method": "m21"}),
        Part("readings", seen, found.fields(rows), by_sight, {"method": method, "result": "leak"}),
    ]


def check(rows: FacilityRows) -> None:
    found, first, repaired = (Moments.of(rows, name) for name in ("found", "first_attempt", "repaired"))
    first = first.after(found, rows, "first_attempt", "the leak was found")
    attempted = first.otherwise(repaired.after(found, rows, "repaired", "the leak was found"))
    retested = Moments.of(rows, "first_retest").otherwise(attempted).after(attempted, rows, "first_retest", "the work")
    # A leak that the first attempt repaired has that one date in both columns.
    is_second = rows.given("repaired") & (rows.frame["repaired"] != rows.frame["first_attempt"])
    repaired = repaired.after(first.otherwise(found), rows, "repaired", "the first attempt")
    last = repaired.otherwise(attempted)
    final = Moments.of(rows, "final_retest").otherwise(last).after(last, rows, "final_retest", "the repair")
    both = rows.given("first_retest_ppm") & rows.given("final_ppm")
    final = final.after(Moments(retested.time.where(both), retested.untimed), rows, "final_retest", "the first retest")
    for name, when in (("first_retest_ppm", retested), ("final_ppm", final)):
        rows.reject(rows.given(name) & when.time.isna(), name, "Give the date of this retest, or of the work.")
    unproven = rows.given("repaired") & ~rows.given("final_ppm") & ~rows.given("first_retest_ppm")
    rows.warn(unproven, "the repair has no retest. The leak stays open until a passing reading is on file.")
    parts = [
        *_findings(rows, found),
        Part("repairs", rows.given("first_attempt"), first.fields(rows), _OF_ATTEMPTS),
        retest_part(rows, "first_retest_ppm", retested, _OF_READINGS),
        Part("repairs", is_second, repaired.fields(rows), _OF_ATTEMPTS),
        retest_part(rows, "final_ppm", final, _OF_READINGS),
    ]
    check_parts(rows, parts)
    if len(measured := rows.parts[0][1].frame):
        passing = pd.Series(rows.frame.index.isin(measured.index[~measured["leaking"]]), rows.frame.index)
        rows.warn(passing & rows.frame["method"].isin(["", "m21"]), "the ppm is no leak, so the row opens none.")


def left_out_leaks(rows: FacilityRows) -> list[dict[str, object]]:
    """Every row is a leak, so none that is left out may be forgotten."""
    bad, found = ~rows.good, []
    reasons = {row: " ".join(p.message for p in group) for row, group in groupby(rows.problems, lambda p: p.row)}
    for row, cells in zip(plain_rows(rows.frame[bad]), plain_rows(rows.cells[bad]), strict=True):
        digits = "" if "ppm" in rows.units and rows.units["ppm"] != "ppm" else row["ppm"].replace(",", "")
        found.append(
            {
                "row": row["row"],
                "tag": cells["tag"],
                "component_id": row["component_id"],
                "time": row["found"] and row["found"].isoformat(),
                "value": row["ppm"] or "leak",
                "measured": {"ppm": float(digits)} if digits.isdecimal() else {},
                "reason": reasons.get(row["row"], ""),
            }
        )
    return found


LEAK_LOG = KINDS.add(
    Kind(
        name="leak-log",
        noun="leak",
        help="One row a leak, from its finding to its repair. It is stored as readings and repair attempts.",
        columns=(
            tag_column(),
            date_column(
                "found", "", "Leak date", "Date of leak", "Detected", "Discovered", "Identified", "Leak found",
                required=True, example="2025-03-21 10:20",
            ),
            Column(
                "ppm", ForReading(), "The reading that found it.", example="12000",
                aliases=("Reading", "Initial ppm", "Initial reading", "Leak ppm", "Leak reading", "Concentration"),
            ),
            Column("method", Choice(METHODS), "How it was found. Blank is Method 21.", aliases=("Detection method",)),
            date_column(
                "first_attempt", "", "1st attempt", "First attempt at repair", "First repair attempt", "Attempt",
                "Initial attempt", example="2025-03-24",
            ),
            Column(
                "first_retest_ppm", ForReading(), "The reading after the first attempt.", example="900",
                aliases=("Retest", "Retest reading", "First retest reading", "1st retest ppm", "First attempt ppm",
                         "First attempt reading", "1st attempt ppm", "1st attempt reading", "Remonitor ppm",
                         "Recheck ppm"),
            ),
            date_column(
                "repaired", "The day of the last attempt.", "Repair", "Final repair", "Date of repair",
                example="2025-04-02",
            ),
            Column(
                "final_ppm", ForReading(), "The reading after the repair.", example="25",
                aliases=("Final reading", "Final retest ppm", "Post repair ppm", "Post repair reading", "Repair ppm"),
            ),
            Column("action", Text(), "What was done.", aliases=("Repair method", "Repair action", "Action taken")),
            technician_column(),
            instrument_column(example=""),
            Column("background", ForReading(), "Of the reading that found it.", aliases=("Bkgd",), unit="ppm"),
            date_column("first_retest", "Blank means just after the first attempt.", "Retest date", "Remonitor date"),
            date_column("final_retest", "Blank means just after the repair.", "Verified", "Final date"),
            Column("by", Text(200), "Who did the work.", aliases=("Repaired by", "Mechanic")),
            Column("work_order", Text(100)),
            Column("note", Text()),
        ),
        key="that of each reading and attempt",
        check=check,
        store=lambda rows, batch: store_parts(rows, batch, Stored()),
        salvage=left_out_leaks,
        also=("readings", "repairs"),
        action=Action.MONITOR,
        load_order=72,
    )
)  # fmt: skip
