"""The `readings` file."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
from django.utils import timezone

from common.calendar import epoch_seconds
from common.db.bulk import plain_rows, read_frame
from common.importing.cells import Choice, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.lenient import LenientChoice
from common.importing.storing import append_records, span_of, unseen
from common.importing.times import Instant
from common.models import Import
from common.roles import Action
from components.forms.sites import SiteEntryForm
from components.kinds.components import tag_column
from components.loading import ids
from components.sites import has_site_rules
from components.typed import FacilityRequest, FacilityRows
from components.unlisted import TypeText, add_unlisted, place_at_sites, settle_types, site_column
from intake.declaring import RECORD_DETAILS, Fact, RecordDetail, RecordPage
from monitoring.assurance.verification import unverified_readings
from monitoring.definitions import ceilings_ppm, definitions_at, least_leak_ppm
from monitoring.kinds.columns import instrument_column, require_instrument_kind, technician_column
from monitoring.kinds.concentration import Concentration, NetConcentration, Trace
from monitoring.models import Reading
from monitoring.screening import is_pegged
from monitoring.statuses import ERROR_BELOW_PPM, FAULTS, OVER_RANGE, SOUND
from monitoring.vocabulary import M21, METHODS, OFF_SCALE, PURPOSES, RESULTS

_VALUE = ("time", "method", "ppm", "qualifier", "status", "result", "background", "instrument_id")
_STATUS_WORDS = {"DET_FAIL": ("Detector fail", "Detector failed", "Flame out"), "DET_OFF": ("Detector off",)}
_PURPOSE_WORDS = {
    "routine": ("Periodic", "Scheduled"),
    "retest": ("Remonitor", "Remonitoring", "Reinspection", "Recheck"),
    "delay": ("DOR", "Delay of repair"),
    "audit": ("Comparative", "Comparative monitoring"),
}


def _leaking(rows: FacilityRows) -> pd.Series:
    frame = rows.frame
    ceilings = dict(ceilings_ppm(rows.workspace.pk))
    codes, used = pd.factorize(frame["instrument_id"], use_na_sentinel=False)
    max_ppm = np.array([ceilings.get(pk) for pk in used], dtype=np.float64)[codes]
    pegged = is_pegged(frame["ppm"].to_numpy(), frame["qualifier"].isin(OFF_SCALE).to_numpy(), max_ppm)
    ppm, background_ppm = frame["ppm"].to_numpy(), frame["background"].to_numpy(dtype=float)
    high = np.flatnonzero(pegged | (ppm >= least_leak_ppm(rows.workspace)))
    time = epoch_seconds(frame["time"].iloc[high], int(timezone.now().timestamp()))
    definitions = definitions_at(rows.workspace, ids(frame["component_id"].iloc[high]), time)
    over = np.zeros(len(frame), dtype=bool)
    each, method = np.arange(len(high)), np.full(len(high), M21)
    over[high] = definitions.leaking(each, method, ppm[high], background_ppm[high], pegged[high])
    return pd.Series(over, frame.index).where(frame["method"] == "m21", frame["result"] == "leak")


def _apply_statuses(rows: FacilityRows) -> None:
    """Keep only the statuses that change what a Method 21 value means, and peg those that are over the range."""
    frame = rows.frame
    frame.loc[frame["status"].isin(SOUND), "status"] = ""
    misplaced = (frame["status"] != "") & ~frame["method"].isin(["m21", ""])
    rows.warn(misplaced, "the status was left blank, because only a Method 21 analyzer has one.")
    frame.loc[misplaced, "status"] = ""
    over = frame["status"].isin(OVER_RANGE) & ~frame["qualifier"].isin(OFF_SCALE)
    has_ceiling = frame["ppm"] > 0
    frame.loc[over & has_ceiling, "qualifier"] = "above"
    frame.loc[over & ~has_ceiling, "qualifier"] = "pegged"
    frame.loc[over & ~has_ceiling, "ppm"] = np.nan


def _no_reading(frame: pd.DataFrame) -> pd.Series:
    return frame["status"].isin(FAULTS) | (frame["ppm"] < ERROR_BELOW_PPM)


def _has_value(rows: FacilityRows) -> pd.Series:
    """An analyzer's status can stand in for its value."""
    return rows.given("ppm") | (rows.frame["status"] != "") if rows.has("status") else rows.given("ppm")


def _check_spots(rows: FacilityRows, spots: pd.Series) -> None:
    """A place at a site that is not on file is added by the leak that is found there."""
    frame = rows.frame
    if (unplaced := frame["by_location"] & frame["leaking"]).any() and has_site_rules(rows.workspace):
        rows.warn(unplaced, "the leak names no site. It cannot be closed or delayed until it is tied to one.")
    if len(new := spots[frame["component_id"].loc[spots.index].isna().to_numpy()]):
        leaked = {*new[frame["leaking"].loc[new.index].to_numpy()]}
        for index in new.index[[spot not in leaked for spot in new]]:
            rows.reject_row(index, "location", "No leak has been reported at this location of the site.")
        settle_types(rows, new)
        frame["new_spot"] = new


def _add_spots(rows: FacilityRows, batch: Import) -> None:
    frame = rows.frame
    for index, spot, type_ in frame.loc[frame["new_spot"].notna(), ["new_spot", "component_type"]].itertuples():
        frame.at[index, "component_id"] = add_unlisted(rows.workspace, spot, type_, batch).pk


def check(rows: FacilityRows) -> None:
    if rows.has("status"):
        _apply_statuses(rows)
    says_none = (rows.absent("ppm") | rows.absent("result")) & ~_has_value(rows)
    # "Pass" beside INACC is no reading either, unless the method is one that has only a result.
    judged = (rows.frame["result"] == "leak") | rows.faulty("result")
    judged |= rows.given("result") & ~rows.frame["method"].isin(["m21", ""])
    rows.leave_out(says_none & ~judged, "no reading was taken, so nothing was stored, and it is not a zero.")
    frame = rows.frame
    if not rows.has("method"):
        frame.loc[_has_value(rows) | (rows.has("ppm") & ~rows.given("result")), "method"] = "m21"
    rows.reject(frame["method"] == "", "method", f"A method is required: one of {', '.join(METHODS)}.")
    m21, other = frame["method"] == "m21", frame["method"].isin(["ogi", "soap", "avo"])
    rows.reject(m21 & ~_has_value(rows), "ppm", f"A Method 21 reading needs its value: {Concentration().accepts}.")
    rows.reject(other & ~rows.given("result"), "result", "This method needs a result: leak or ok.")
    rows.reject(other & rows.given("ppm"), "ppm", "Only a Method 21 reading has a ppm. Give it a row of its own.")
    require_instrument_kind(rows, "m21", m21)
    require_instrument_kind(rows, "ogi", frame["method"] == "ogi")
    no_reading = _no_reading(frame)
    rows.warn(
        no_reading & rows.good,
        "this is an analyzer's error code or fault, and no reading. It is kept, and counts for nothing: read again.",
    )
    spots = place_at_sites(rows)
    frame["leaking"] = _leaking(rows) & ~no_reading
    frame["by_location"] = ~rows.given("tag") & ~frame.index.isin(spots.index)
    _check_spots(rows, spots)
    placed = frame["leaking"] & rows.given("location")
    rows.reject(frame["by_location"] & ~placed, "tag", "A tag is required. Only a leak may give a location instead.")
    disagrees = m21 & ~no_reading & rows.good & rows.given("result") & (frame["leaking"] != (frame["result"] == "leak"))
    rows.warn(disagrees, "the result disagrees with the ppm. The ppm decides whether it is a leak.")
    frame.loc[m21, "result"] = ""


def possible_leaks(rows: FacilityRows) -> list[dict[str, Any]]:
    """What is known of each bad row that shows a leak, or whose value is too damaged to rule one out."""
    frame, garbled = rows.frame, rows.faulty("")
    over = frame["ppm"] >= least_leak_ppm(rows.workspace)
    unread = (rows.faulty("ppm") & frame["ppm"].isna() & rows.given("ppm")) | (
        rows.faulty("result") & rows.given("result")
    )
    suspect = frame["leaking"] | over | frame["qualifier"].isin(OFF_SCALE)
    suspect = ~rows.good & (suspect | (frame["result"] == "leak") | unread | garbled)
    reasons = defaultdict(list)
    for problem in rows.problems:
        reasons[problem.row].append(problem.message)
    doubtful, found = rows.faulty("tag"), []
    written = plain_rows(rows.cells[suspect])
    for index, row, cells in zip(frame.index[suspect], plain_rows(frame[suspect]), written, strict=True):
        value = {name: row[name] for name in ("ppm", "qualifier") if row[name]} or {"result": row["result"]}
        found.append(
            {
                "row": row["row"],
                "tag": cells.get("tag") or cells.get("location", ""),
                "component_id": None if doubtful[index] else row["component_id"],
                "time": row["time"] and row["time"].isoformat(),
                "value": cells.get("ppm") or cells.get("result", ""),
                "measured": {} if garbled[index] or unread[index] or not row["leaking"] else value,
                "reason": " ".join(reasons[row["row"]]),
            }
        )
    return found


def _with_place(frame: pd.DataFrame) -> pd.DataFrame:
    """A reading reported by location is known by that location, even once it has a component."""
    located = frame["by_location"]
    return frame.assign(tagged=frame["component_id"].mask(located), place=frame["location"].where(located, ""))


def _warn_of_twins(rows: FacilityRows, on_file: pd.DataFrame) -> None:
    """A file that was once read without its status column has left its faults on file as readings."""
    faults = rows.frame[rows.frame["status"].isin(FAULTS)]
    plain = on_file[(on_file["status"] == "") & on_file["voided_at"].isna()]
    key = ["time", "component_id", "ppm"]
    twins = faults.merge(plain[key].astype(faults[key].dtypes), on=key)
    message = "the same value is on file with no status, and counts as a reading until you void it."
    rows.warn(rows.frame["row"].isin(twins["row"]), message)


def store(rows: FacilityRows, batch: Import) -> Stored:
    rows.drop_text()
    if "new_spot" in rows.frame:
        _add_spots(rows, batch)
    near = Reading.objects.filter(facility=rows.workspace, time__range=span_of(rows, "time"))
    on_file = _with_place(read_frame(near, *_VALUE, "component_id", "by_location", "location", "voided_at"))
    if rows.has("status"):
        _warn_of_twins(rows, on_file)
    rows.frame = _with_place(rows.frame)
    return append_records(Reading, unseen(rows, on_file, (*_VALUE, "tagged", "place")), rows, batch)


READINGS = KINDS.add(
    Kind(
        name="readings",
        noun="reading",
        help="Method 21 values, and what a camera, a soap test or an AVO round found at a component.",
        columns=(
            tag_column(required=False, help="Required, except that a leak may give a location instead."),
            Column("time", Instant(untimed="untimed"), required=True, example="2025-03-21 10:20"),
            Column("method", Choice(METHODS), "Required, except in a file of Method 21 readings only.", example="m21"),
            Column("ppm", Concentration(), "The raw value, before background.", example="12"),
            Column("background", Trace(), "In ppm.", example="2", unit="ppm"),
            Column("result", Choice(RESULTS), "For OGI, soap and AVO."),
            instrument_column(),
            technician_column(),
            Column("location", Text(), "Where on the component, or where in the plant, the leak is."),
            Column("note", Text()),
            Column("purpose", LenientChoice(PURPOSES, _PURPOSE_WORDS), "Why it was taken. `audit` is an auditor's."),
            Column(
                "status",
                LenientChoice((*SOUND, *OVER_RANGE, *FAULTS), _STATUS_WORDS),
                "The analyzer's own word. Over its range is pegged, and a fault is no reading.",
            ),
            Column(
                "net_ppm",
                NetConcentration(),
                "In place of `ppm`: the value less its background, which is added back.",
                aliases=("Net", "Net reading", "Net value", "Net concentration"),
            ),
            site_column(),
            Column("component_type", TypeText(), "With `site`: the type of what leaks there.", file_only=True),
        ),
        key="tag, time, method, value (with its status), background and instrument",
        check=check,
        store=store,
        model=Reading,
        salvage=possible_leaks,
        action=Action.REPAIR,
        load_order=70,
        form=SiteEntryForm,
    )
)


def _add_to_page(request: FacilityRequest, reading: Reading, page: RecordPage) -> None:
    page.unverified = unverified_readings(reading.facility, Reading.objects.filter(pk=reading.pk)).get(reading.pk, "")
    if reading.fault:
        page.facts.append(Fact("No reading", f"This counts for nothing: {reading.fault}."))


RECORD_DETAILS.add(RecordDetail("reading", "readings", _add_to_page))
