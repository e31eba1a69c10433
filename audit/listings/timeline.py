"""One component's history."""

import pandas as pd

from audit.timeline.history import COLUMNS, FIELDS, add_checks, history
from common.listings.declaring import LISTINGS, Listing, Parameter
from components.finding import find_component
from components.models import Component
from components.typed import FacilityQuery


def _rows(query: FacilityQuery) -> pd.DataFrame:
    rows = history(find_component(query.visible(Component), query.get("tag"))) if query.get("tag") else []
    return pd.DataFrame(rows, columns=COLUMNS).astype({"leak": "Int64", "record_id": "Int64", "ppm": "float64"})


LISTINGS.add(
    Listing(
        name="component-history",
        title="History of a component",
        section="",
        rows=_rows,
        fields=FIELDS,
        compute=lambda query, rows: add_checks(query.workspace, rows),
        parameters=(Parameter("tag", "Tag"),),
        help="Its readings, the surveys and AVO rounds of the area that it was in, its repairs, delays and changes.",
        empty="Give the tag of a component that has records.",
    )
)
