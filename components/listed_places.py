"""A component's area or circuit, as a column of a list."""

from datetime import datetime

from django.db.models import F, Subquery

from components.places import place_at, place_then
from components.typed import FacilityQuery


def listed_place(query: FacilityQuery, name: str, at: datetime | str, component: str = "component__") -> F | Subquery:
    """A join filters and sorts faster, but is made for every row counted. A subquery runs only for those shown."""
    if query.narrows_by(name):
        return place_then(query.workspace, f"{name}__name", at, component)
    return place_at(f"{name}__name", at, component)
