"""Asking the database where components are, or were. See `ComponentVersion` for how a move is stored."""

from collections.abc import Collection, Iterable
from datetime import datetime

from django.db.models import Case, Count, Expression, F, OuterRef, Q, QuerySet, Subquery, When

from common.db.prepared import prepared
from components.models import Component, ComponentVersion, Facility


def earlier_places(facility: Facility | int) -> QuerySet[ComponentVersion]:
    """The versions that were spent elsewhere than their component's last place. Most plants have few or none."""
    return ComponentVersion.objects.filter(area__facility=facility)


@prepared
def _first_move(facility_id: int) -> QuerySet[ComponentVersion, tuple[int]]:
    return earlier_places(facility_id).order_by().values_list("pk")[:1]


def has_moves(facility: Facility) -> bool:
    return bool(_first_move(facility.pk))


def ever_in(field: str, ids: Iterable[object], prefix: str = "") -> Q:
    """The condition that a component has ever been in one of these; `field` is area or circuit."""
    once = ComponentVersion.objects.filter(**{f"{field}__in": ids}, area__isnull=False).values("component")
    return Q(**{f"{prefix}{field}__in": ids}) | Q(**{f"{prefix}pk__in": once})


def areas_ever_of(components: QuerySet[Component]) -> set[int]:
    earlier = ComponentVersion.objects.filter(area__isnull=False, component__in=components.values("pk"))
    return {pk for rows in (components, earlier) for pk in rows.order_by().values_list("area", flat=True).distinct()}


def sizes_ever(facility: Facility) -> dict[int, int]:
    """How many components have ever been in each area."""
    sizes = dict(facility.components.order_by().values_list("area").annotate(Count("pk")))
    elsewhere = earlier_places(facility).exclude(area=F("component__area"))
    for area_id, count in elsewhere.values_list("area").annotate(Count("component", distinct=True)):
        sizes[area_id] = sizes.get(area_id, 0) + count
    return sizes


def of_version(lookup: str, version: str = "", component: str = "component__") -> Expression:
    """A version's own `lookup`, such as circuit__name, or else its component's. The others are the paths to the two."""
    return Case(When(**{f"{version}area": None}, then=F(f"{component}{lookup}")), default=F(f"{version}{lookup}"))


def place_at(lookup: str, at: datetime | str, component: str = "component__") -> Subquery:
    """For an annotation: a component's `lookup`, such as area__name, at an instant or at the row's field `at`."""
    instant = OuterRef(at) if isinstance(at, str) else at
    version = ComponentVersion.objects.filter(ComponentVersion.in_force(instant), component=OuterRef(f"{component}pk"))
    return Subquery(version.annotate(place=of_version(lookup)).values("place")[:1])


def place_then(facility: Facility, lookup: str, at: datetime | str, component: str = "component__") -> F | Subquery:
    """As `place_at`, but a plain join where nothing has ever moved, which filters and sorts far faster."""
    return place_at(lookup, at, component) if has_moves(facility) else F(f"{component}{lookup}")


def place_of(component: Component, at: datetime) -> Component | ComponentVersion:
    """Whichever of the two has the `area` and `circuit` of that instant."""
    return component.versions.filter(ComponentVersion.in_force(at), area__isnull=False).first() or component


def then_in(area_ids: Collection[int], at: datetime) -> Q:
    """The condition that a component was in one of these areas at an instant."""
    elsewhere = ComponentVersion.objects.filter(ComponentVersion.in_force(at), area__isnull=False)
    stayed = Q(area__in=area_ids) & ~Q(pk__in=elsewhere.values("component"))
    return stayed | Q(pk__in=elsewhere.filter(area__in=area_ids).values("component"))
