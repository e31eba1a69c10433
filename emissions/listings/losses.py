"""The open leaks, by what repairing each would save."""

from datetime import date

import pandas as pd

from common.calendar import day_end, today
from common.db.bulk import read_frame, snapshot
from common.db.caching import until_next_write
from common.listings.declaring import AS_OF, LISTINGS, Listing
from common.tables import Field
from components.models import Facility
from components.places import place_then
from components.rules.parameters import PROGRAM, chosen_program
from components.typed import FacilityQuery
from components.vocabulary import TYPES
from emissions.delay.rates import LOSSES, daily_losses
from emissions.engine.plant import BASES
from repairs.listings.rates import TYPE
from repairs.rates.counting import leaks_under
from repairs.status import as_of


def _losses(facility: Facility, day: date, program: str) -> pd.DataFrame:
    at = day_end(day, facility.zone)
    leaks = as_of(leaks_under(facility, program).exclude(closed__lte=at), at)
    named = {"leak": "leak__number" if program else "number", "tag": "component__tag", "type": "component__type"}
    with snapshot():
        leaks = leaks.annotate(area=place_then(facility, "area__name", at))
        frame = read_frame(leaks, "component_id", "found", "status", "area", **named)
        losses = daily_losses(facility, frame["component_id"].dropna().tolist(), day)
    kinds = {"component_id": "Int64"} | dict.fromkeys(LOSSES, "float64")
    return frame.merge(losses.astype(kinds), on="component_id", how="left")


def _rows(query: FacilityQuery) -> pd.DataFrame:
    facility, program = query.workspace, chosen_program(query) or ""
    day = query.as_of_day or today(facility.zone)
    frame = until_next_write(facility, f"leak-losses/{day}/{program}", lambda: _losses(facility, day, program))
    return frame[frame["type"] == of_type] if (of_type := query.choice(TYPE)) else frame


LISTINGS.add(
    Listing(
        name="leak-losses",
        title="Repairs that would save the most",
        section="",
        rows=_rows,
        fields=(
            Field("leak", kind="integer", link=("leak", "leak")),
            Field("tag", link=("component", "component_id"), search=True),
            Field("type", choices=TYPES),
            Field("area", search=True),
            Field("found", kind="day"),
            Field("status", kind="status", choices=("open", "delayed")),
            Field("voc_lb_per_day", "VOC (lb a day)", "number"),
            Field("ch4_lb_per_day", "Methane (lb a day)", "number"),
            Field("co2e_lb_per_day", "CO₂e (lb a day)", "number"),
            Field("basis", choices=BASES),
            Field("component_id", kind="integer", hidden=True),
        ),
        order=("-voc_lb_per_day", "-co2e_lb_per_day", "leak"),
        parameters=(AS_OF, TYPE, PROGRAM),
        help="What each open leak loses in a day, with no control credit, as in a delay-of-repair analysis. "
        "A blank is a leak whose emissions are not quantified.",
        empty="No leak is open.",
    )
)
