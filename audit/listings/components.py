"""What the list of components says of their monitoring: the last reading, and what is due next."""

from django.db.models import OuterRef, Subquery

from audit.field.work import analyzer_obligations, analyzer_readings
from audit.schedule.progress import next_duties, titles
from common.listings.declaring import ADDED_COLUMNS, AddedColumns, NamedRow
from common.tables import Field
from common.words import label
from components.typed import FacilityQuery


def _last_reading(query: FacilityQuery) -> dict[str, Subquery]:
    own = analyzer_readings().filter(component=OuterRef("pk"), time__lte=query.as_of).order_by("-time", "-pk")
    columns = {"last_reading": "time", "last_ppm": "ppm", "last_qualifier": "qualifier"}
    return {name: Subquery(own.values(column)[:1]) for name, column in columns.items()}


def _add_next_due(query: FacilityQuery, rows: list[NamedRow]) -> None:
    facility = query.workspace
    duties = next_duties(facility, [row["id"] for row in rows], query.as_of_day)
    readings = duties[duties["obligation"].isin(analyzer_obligations(facility))]
    soonest, reading = (each.drop_duplicates("component_id").set_index("component_id") for each in (duties, readings))
    columns = {
        "next_due": soonest["period_end"].to_dict(),
        "next_due_for": soonest["obligation"].map(titles(facility)).to_dict(),
        "next_reading_due": reading["period_end"].to_dict(),
    }
    for row in rows:
        row.update({name: values.get(row["id"]) for name, values in columns.items()})


ADDED_COLUMNS.add(
    AddedColumns(
        name="monitoring of components",
        listing="components",
        fields=(
            Field("last_reading", "Last Method 21", "time"),
            Field("last_ppm", "Last reading (ppm)", "number"),
            Field("last_qualifier", "Qualifier", rare=True, wording=label),
            Field("next_reading_due", "Next Method 21 due", "day", computed=True),
            Field("next_due", "Next inspection due", "day", computed=True),
            Field("next_due_for", "Next inspection", computed=True),
        ),
        annotate=_last_reading,
        compute=_add_next_due,
    )
)
