from zoneinfo import ZoneInfo

import pandas as pd

from audit.deviations import DEVIATION_KINDS, DEVIATION_STATUSES, Deviation
from audit.deviations.listing import deviation_table
from audit.deviations.tables import as_deviations, touching
from common.calendar import Period
from common.listings.declaring import AS_OF, LISTINGS, Listing, Parameter
from common.tables import Field
from common.words import label
from components.rules.parameters import PROGRAM, chosen_program
from components.typed import FacilityQuery

PERIOD = Parameter("period", "Period", "period")


def _withdrawal(one: Deviation, zone: ZoneInfo) -> str:
    assert one.withdrawn_at
    when = f"{one.withdrawn_at.astimezone(zone):%Y-%m-%d %H:%M}"
    return f"{when}, by {one.withdrawn_by}: {one.withdrawn_after}. {one.withdrawal_reason or 'No reason was given.'}"


def _rows(query: FacilityQuery) -> pd.DataFrame:
    facility = query.workspace
    table = deviation_table(facility, query.as_of_day)
    lasted = table["until"].where(table["until"] > table["date"], None)
    table = table.assign(until=lasted, withdrawal="")
    if query.get("period"):
        period = Period.parse(query.get("period"))
        table = table[touching(table, period.first, period.last)]
    if program := chosen_program(query):
        # One that was frozen under a program that the facility has since left or copied is still its own.
        is_binding = table["program"].isin([one.name for one in facility.rulebook.bindings])
        table = table[table["program"].where(is_binding, facility.program) == program]
    withdrawn = table[table["withdrawn_at"].notna()]
    table.loc[withdrawn.index, "withdrawal"] = [_withdrawal(one, facility.zone) for one in as_deviations(withdrawn)]
    times = {name: pd.to_datetime(table[name], utc=True) for name in ("confirmed_at", "withdrawn_at")}
    return table.assign(**times)


LISTINGS.add(
    Listing(
        name="deviations",
        title="Deviations",
        section="Compliance",
        position=30,
        rows=_rows,
        fields=(
            Field("date", kind="day"),
            Field("until", "Lasted through", "day", rare=True),
            Field("kind", choices=DEVIATION_KINDS),
            Field("section", "Plan section"),
            Field("description", link=("deviation", "key"), search=True),
            Field("status", kind="status", choices=DEVIATION_STATUSES),
            Field("cause", search=True),
            Field("withdrawal", "Withdrawn", rare=True),
            Field("withdrawn_at", kind="time", hidden=True),
            *(Field(name, hidden=True) for name in ("withdrawn_by", "withdrawn_after", "withdrawal_reason")),
            *(
                Field(name, hidden=True, wording=label if name == "requirement" else None)
                for name in ("corrective_action", "requirement", "subject", "confirmed_by", "key", "program")
            ),
            Field("confirmed_at", kind="time", hidden=True),
            Field("start", kind="day", hidden=True),
            Field("count", kind="integer", hidden=True),
        ),
        order=("-date",),
        parameters=(PERIOD, AS_OF, PROGRAM),
        help="Each requirement that the records show was not met is a draft. Reports list it, confirmed or not. "
        "One that a later change removes from a closed month stays here as withdrawn.",
        empty="There has been no deviation.",
        adds=("deviations",),
        template="audit/deviations.html",
    )
)
