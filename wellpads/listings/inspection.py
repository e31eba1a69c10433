"""The four lists of a quarter's inspection record."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from common.calendar import Period, today
from common.listings.declaring import LISTINGS, Listing, Parameter
from common.listings.parts import RowsInParts
from components.typed import FacilityQuery
from wellpads.inspection.leaks import count_follow_ups, count_leaking, count_repairs
from wellpads.inspection.lists import FOLLOW_UP, LEAKING, REPAIRED, SCREENED, InspectionList
from wellpads.inspection.quarter import Inspection
from wellpads.inspection.screened import count_screened
from wellpads.listings.frames import frame_of

_QUARTER = Parameter("period", "Quarter", "quarter", usual=lambda pad: Period.quarter_of(today(pad.zone)).label)

Counting = Callable[[Inspection], pd.Series]
Narrowing = Callable[[Inspection, list[int]], Inspection]


@dataclass
class _Rows(RowsInParts):
    listed: InspectionList
    counting: Counting
    narrowing: Narrowing
    inspection: Inspection

    def whole(self) -> pd.DataFrame:
        return frame_of(self.listed.fields, self.listed.rows(self.inspection))

    def count_parts(self) -> pd.Series:
        return self.counting(self.inspection)

    def rows_of(self, part_ids: list[int]) -> pd.DataFrame:
        return frame_of(self.listed.fields, self.listed.rows(self.narrowing(self.inspection, part_ids)))


def _rows(listed: InspectionList, counting: Counting, narrowing: Narrowing, query: FacilityQuery) -> RowsInParts:
    return _Rows(listed, counting, narrowing, Inspection.of(query.workspace, query.get("period")))


for listed, counting, narrowing in (
    (SCREENED, count_screened, Inspection.for_areas),
    (LEAKING, count_leaking, Inspection.for_leaks),
    (REPAIRED, count_repairs, Inspection.for_leaks),
    (FOLLOW_UP, count_follow_ups, Inspection.for_leaks),
):
    LISTINGS.add(
        Listing(
            name=listed.name,
            title=listed.title,
            section="",
            rows=partial(_rows, listed, counting, narrowing),
            fields=listed.fields,
            parameters=(_QUARTER,),
            help="Part of a quarter's inspection record, as it stood at the quarter's end. By default, this quarter.",
            empty=listed.empty,
        )
    )
