"""What leaks add to the `readings` file. The maintenance crew follows up leaks, and does not monitor."""

import pandas as pd
from django.db.models import Q

from common.db.bulk import read_frame
from components.typed import FacilityRequest, FacilityRows
from intake.after_write import catch_up
from intake.declaring import RECORD_DETAILS, ROLE_LIMITS, Fact, RecordDetail, RecordPage, RoleLimit
from monitoring.models import Reading
from repairs.models import Leak


def _remonitors(rows: FacilityRows) -> pd.Series:
    """Which readings are of a component whose leak was open then, or is found by an AVO row of the same file."""
    catch_up()
    frame = rows.frame
    leaks = Leak.objects.filter(facility=rows.workspace, withdrawn=False).exclude(closed__lt=frame["time"].min())
    found = frame.loc[(frame["method"] == "avo") & (frame["result"] == "leak"), ["component_id", "time"]]
    spans = pd.concat([read_frame(leaks, "component_id", "found", "closed"), found.rename(columns={"time": "found"})])
    pairs = frame[["component_id", "time"]].dropna().reset_index().merge(spans, on="component_id")
    during = (pairs["found"] <= pairs["time"]) & ~(pairs["closed"] < pairs["time"])
    return pd.Series(frame.index.isin(pairs.loc[during, "index"]), frame.index)


def _add_leaks(request: FacilityRequest, reading: Reading, page: RecordPage) -> None:
    leaks = Leak.objects.filter(component=reading.component_id, facility=reading.facility_id, withdrawn=False)
    for leak in leaks.filter(Q(finding=reading) | Q(closing=reading)):
        label = "Found" if leak.finding_id == reading.pk else "Closed"
        page.facts.append(Fact(label, str(leak), leak.get_absolute_url()))


ROLE_LIMITS.add(
    RoleLimit(
        "readings",
        "tag",
        "Your role may record AVO, and remonitor a leak. This component had no open leak at that time.",
        beyond=lambda rows: (rows.frame["method"] != "avo") & ~_remonitors(rows),
    )
)
RECORD_DETAILS.add(RecordDetail("leaks of a reading", "readings", _add_leaks))
