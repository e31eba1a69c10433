"""Each area's components in the order in which they are walked."""

import pandas as pd
from django.db.models import QuerySet

from common.listings.declaring import LISTINGS, Listing
from common.listings.parts import RowsInParts
from common.tables import Field
from components.models import Component
from components.places import then_in
from components.typed import FacilityQuery
from components.vocabulary import TYPES
from components.walking import area_ids_named, area_sizes, in_walking_order


class _Walk(RowsInParts):
    """The parts are areas."""

    def __init__(self, query: FacilityQuery) -> None:
        self.at = query.as_of
        self.components = query.visible(Component).exclude(out_of_service__lte=self.at)

    def _numbered(self, components: QuerySet[Component]) -> pd.DataFrame:
        frame = in_walking_order(components, self.at, type="type", location="location")
        return frame.assign(stop=frame.groupby("area_id").cumcount() + 1)

    def whole(self) -> pd.DataFrame:
        return self._numbered(self.components)

    def count_parts(self) -> pd.Series:
        return area_sizes(self.components, self.at)

    def rows_of(self, part_ids: list[int]) -> pd.DataFrame:
        return self._numbered(self.components.filter(then_in(part_ids, self.at)))


def _rows(query: FacilityQuery) -> pd.DataFrame | RowsInParts:
    walk, area = _Walk(query), query.get("area")
    return walk.rows_of(area_ids_named(query.workspace, area)) if area else walk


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
