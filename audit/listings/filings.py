"""What the facility itself owes."""

from dataclasses import fields

import pandas as pd

from audit.schedule.filings import FacilityDuty, facility_duties
from audit.schedule.progress import STATUSES
from common.listings.declaring import AS_OF, LISTINGS, Listing
from common.tables import Field
from common.words import label
from components.typed import FacilityQuery


def _rows(query: FacilityQuery) -> pd.DataFrame:
    duties = facility_duties(query.workspace, query.as_of_day)
    frame = pd.DataFrame(map(vars, duties), columns=[field.name for field in fields(FacilityDuty)], dtype=object)
    return frame.assign(outstanding=frame["met"].isna())


LISTINGS.add(
    Listing(
        name="filings",
        title="Filings and tests",
        section="Compliance",
        position=14,
        rows=_rows,
        fields=(
            Field("title", "What", search=True),
            Field("subject", "For", search=True),
            Field("due", "Due by", "day"),
            Field("met", "Done on", "day"),
            Field("status", kind="status", choices=STATUSES),
            Field("outstanding", kind="flag"),
            Field("section", "Plan section"),
            Field("obligation", hidden=True, wording=label),
            Field("start", kind="day", hidden=True),
        ),
        order=("-due", "obligation", "subject"),
        parameters=(AS_OF,),
        help="A submission meets a filing, and closing a month makes its record. One done late stays missed.",
        empty="No filing or test is required yet.",
        adds=("submissions", "plan-revisions", "agency-requests"),
    )
)
