"""The columns of the record's four lists, and of the two more that the workbook of all pads has."""

from collections.abc import Callable
from dataclasses import dataclass

from common.tables import Field
from common.words import by_title, label
from components.vocabulary import TYPES
from repairs.vocabulary import CLOCKS
from wellpads.inspection.leaks import follow_up_rows, leaking_rows, repair_rows
from wellpads.inspection.quarter import Inspection
from wellpads.inspection.screened import screened_rows
from wellpads.wording import Rows

_TAG = Field("tag", link=("component", "component_id"), search=True)
_COMPONENT_ID = Field("component_id", kind="integer", hidden=True)
_LEAK = (Field("leak", kind="integer", link=("leak", "leak")), _TAG, Field("found", kind="day"))
_LATE = Field("late", "Missed a deadline", "flag", alarm=True)
_PLACE = (Field("type", choices=TYPES), Field("area"), Field("location", search=True))
_TRAILING = (Field("leak_tag", search=True), _COMPONENT_ID)


@dataclass(frozen=True)
class InspectionList:
    name: str
    title: str
    fields: tuple[Field, ...]
    rows: Callable[[Inspection], Rows]
    empty: str


_STATE = (Field("found_by", wording=label), Field("status", kind="status"), _LATE)
SCREENED = InspectionList(
    "inspection-screened",
    "Components screened",
    (
        _TAG,
        *_PLACE,
        Field("wellhead", kind="flag"),
        Field("ogi_dates", "By camera"),
        Field("avo_dates", "By AVO"),
        Field("other_dates", "By another method"),
        Field("leaked", "Leaked in the quarter", "flag", alarm=True),
        _COMPONENT_ID,
    ),
    screened_rows,
    "No component was screened.",
)
LEAKING = InspectionList(
    "inspection-leaking",
    "Components still leaking",
    (
        *_LEAK,
        *_PLACE,
        *_STATE,
        Field("next_step", kind="status", wording=by_title(CLOCKS)),
        Field("due", kind="day"),
        *_TRAILING,
    ),
    leaking_rows,
    "No leak was open.",
)
REPAIRED = InspectionList(
    "inspection-repairs",
    "Repairs and their methods",
    (
        *_LEAK,
        Field("repaired", "Repair made", "day"),
        Field("repair_method", search=True),
        Field("by"),
        Field("rescreened", kind="day"),
        Field("rescreened_by", wording=label),
        Field("result", kind="status"),
        *_TRAILING,
        _LATE,
    ),
    repair_rows,
    "No repair was made.",
)
FOLLOW_UP = InspectionList(
    "inspection-follow-up",
    "Successful repairs, delays and rescreenings",
    (
        *_LEAK,
        Field("date", kind="day"),
        Field("event", choices=("successful_repair", "delay", "rescreening")),
        Field("detail"),
        *_TRAILING,
    ),
    follow_up_rows,
    "Nothing was rescreened, delayed or repaired.",
)
FOUR_LISTS = (SCREENED, LEAKING, REPAIRED, FOLLOW_UP)
LEAK_FIELDS = (*_LEAK, *_PLACE, *_STATE, Field("closed", kind="day"), *_TRAILING)
DELAY_FIELDS = (
    *_LEAK,
    Field("listed", kind="day"),
    Field("reason", kind="status"),
    Field("due", kind="day"),
    Field("ended", kind="day"),
    *_TRAILING,
)
