"""Route lists."""

import pandas as pd

from audit.field.route import PlantRoute, route_obligations, route_stops, work_titles
from audit.listings.schedule import MOST_NAMED
from common.errors import Refused
from common.listings.declaring import AS_OF, LISTINGS, Listing, Parameter
from common.tables import Field
from common.words import by_title, label
from components.typed import FacilityQuery
from components.vocabulary import TYPES
from monitoring.vocabulary import PURPOSES

# Scripts that call the API with no `row_for` have always had a row for each obligation.
ROW_FOR = Parameter("row_for", "A row for each", choices=("stop", "obligation"), page_default="stop")
ASSIGNED = (Parameter("technician", "Assigned to"), Parameter("assignment", "Assignment", "number"))


def _rows(query: FacilityQuery) -> pd.DataFrame | PlantRoute:
    is_assigned = any(query.get(parameter.name) for parameter in ASSIGNED)
    if query.actor.user and not (is_assigned or query.get("area")) and query.workspace.components.count() > MOST_NAMED:
        raise Refused("That is too many rows. Choose an area first, or use `ldar route`.")
    if not is_assigned and query.choice(ROW_FOR) != "stop":
        return route_obligations(query)
    return route_stops(query) if is_assigned or query.get("area") or query.get("obligation") else PlantRoute(query)


def _fields(query: FacilityQuery) -> list[Field]:
    titles = work_titles(query.workspace) if query.workspace else {}
    return [
        Field("sequence", kind="number", rare=True),
        Field("tag", link=("component", "component_id"), search=True),
        Field("area"),
        Field("location", search=True),
        Field("type", choices=TYPES),
        Field("size"),
        Field("stream"),
        Field("obligation", "Requirement", choices=tuple(titles), wording=by_title(titles)),
        Field("period_end", "Due by", "day", hidden=True),
        *(Field(name, hidden=True, wording=label) for name in ("service", "access")),
        *(Field(name, hidden=True) for name in ("parent", "circuit", "drawing")),
        Field("purpose", choices=PURPOSES),
        Field("due", "Deadline", "time"),
        Field("result", "Time and result"),
        Field("component_id", kind="integer", hidden=True),
    ]


LISTINGS.add(
    Listing(
        name="route",
        title="Route list",
        section="Monitoring",
        position=24,
        rows=_rows,
        fields=_fields,
        parameters=(AS_OF, ROW_FOR, *ASSIGNED),
        one_value=("area", "obligation"),
        help="The Method 21 readings that are still due, in walking order. Choose an obligation to list other work.",
        empty="Nothing is left to do here.",
        template="audit/route.html",
    )
)
