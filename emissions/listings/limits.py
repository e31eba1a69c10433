from collections.abc import Iterable

import pandas as pd

from common.calendar import parse_month
from common.listings.declaring import LISTINGS, RECORD_FIELDS, Listing, records
from common.tables import Field, Row
from components.typed import FacilityQuery
from emissions import limits
from emissions.listings.figures import THROUGH
from emissions.models import OtherSource

# Tons of VOC and of CO₂e share each column, so it must not take its decimals from the larger.
COMPARISON_FIELDS = (
    Field("month", "12 months to", "month"),
    Field("pollutant", choices=tuple(limits.LIMITED)),
    Field("fugitive_ton", "Fugitive (ton)", "number", decimals=3),
    Field("other_ton", "Other sources (ton)", "number", decimals=3),
    Field("total_ton", "Total (ton)", "number", decimals=3),
    Field("limit_ton", "Limit (ton)", "number", decimals=3),
    Field("percent", "Of the limit (%)", "number"),
    Field("verdict", "Status", "status", choices=limits.VERDICTS),
    Field("warning", f"{limits.WARNING_PERCENT}% reached", "flag", alarm=True),
    Field("missing"),
    Field("projected_ton", "In 12 months (ton)", "number", decimals=3),
    Field("projected_breach", "Projected to exceed in", "month"),
    Field("restated_ton", "By later records (ton)", "number", decimals=3, rare=True),
    Field("restated_verdict", "Status by later records", "status", choices=limits.VERDICTS, rare=True),
)


def comparison_rows(comparisons: Iterable[limits.Comparison]) -> list[Row]:
    return [
        {field.name: getattr(comparison, field.name) for field in COMPARISON_FIELDS}
        | {"missing": "; ".join(comparison.missing)}
        for comparison in comparisons
    ]


def _rows(query: FacilityQuery) -> pd.DataFrame:
    through = parse_month(query.get("through")) if query.get("through") else limits.latest_month(query.workspace)
    return pd.DataFrame(comparison_rows(limits.history(query.workspace, through, project=True)))


LISTINGS.add(
    Listing(
        name="rolling-totals",
        title="Rolling totals against the limits",
        section="",
        rows=_rows,
        fields=COMPARISON_FIELDS,
        order=("-month",),
        parameters=(THROUGH,),
        help="Short tons. A total is never within its limit while a month or a source is missing. "
        "A closed month keeps its limit and status; what later records make of it stands beside them.",
    )
)

LISTINGS.add(
    Listing(
        name="other-sources",
        title="Other sources",
        section="Emissions",
        position=70,
        rows=lambda query: records(query, OtherSource),
        fields=(
            Field("month", kind="month", link=("record", "=other-sources", "id")),
            Field("source", search=True),
            Field("voc_ton", "VOC (ton)", "number", decimals=3),
            Field("co2e_ton", "CO₂e (ton)", "number", decimals=3),
            Field("id", kind="integer", hidden=True),
            *RECORD_FIELDS,
        ),
        order=("-month", "source"),
        help="The rest of the project, which counts against the same limits. Each source needs a figure each month.",
        empty="No other source is on file. If the project has none, say so in the facility's settings.",
        adds=("other-sources",),
    )
)
