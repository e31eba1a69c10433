"""Each area's components in the order in which they are walked."""

import pandas as pd

from common.listings.declaring import LISTINGS, Listing
from common.tables import Field
from components.models import Component
from components.places import then_in
from components.typed import FacilityQuery
from components.vocabulary import TYPES
from components.walking import area_ids_named, in_walking_order


def _rows(query: FacilityQuery) -> pd.DataFrame:
    components = query.visible(Component).exclude(out_of_service__lte=query.as_of)
    if area := query.get("area"):
        components = components.filter(then_in(area_ids_named(query.workspace, area), query.as_of))
    frame = in_walking_order(components, query.as_of, type="type", location="location")
    return frame.assign(stop=frame.groupby("area_id").cumcount() + 1)


LISTINGS.add(
    Listing(
        name="walking-order",
        title="Walking order",
        section="Inventory",
        position=22,
        rows=_rows,
        fields=(
            Field("area"),
            Field("stop", kind="integer"),
            Field("tag", link=("component", "component_id"), search=True),
            Field("type", choices=TYPES),
            Field("location", search=True),
            Field("sequence", kind="number"),
            Field("component_id", kind="integer", hidden=True),
        ),
        one_value=("area",),
        help="Routes follow this order. A component with no sequence follows its parent, or else comes last, by tag.",
        empty="There are no components yet.",
        template="components/walking_order.html",
    )
)
