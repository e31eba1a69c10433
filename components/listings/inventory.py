"""Components, areas and outages."""

from django.db.models import Case, Count, F, FilteredRelation, OuterRef, Q, Subquery, Value, When
from django.db.models.functions import Coalesce

from common.listings.declaring import AS_OF, LISTINGS, RECORD_FIELDS, Listing, Records, records
from common.models.names import is_current
from common.tables import Field
from components.models import Area, Component, ComponentVersion, Outage
from components.own_fields import own_annotations, own_list_fields
from components.places import earlier_places, has_moves, of_version
from components.typed import FacilityQuery
from components.vocabulary import ACCESS, EXEMPTIONS, MONITORING, SERVICES, TYPES


def designated(query: FacilityQuery) -> Records:
    """The components, each with its `status`, as `version` the designation in force, and its `area_name` then."""
    at = query.as_of
    components = query.visible(Component).annotate(
        version=FilteredRelation("versions", condition=ComponentVersion.in_force(at, "versions__")),
        status=Case(
            When(out_of_service__lte=at, then=Value("removed")),
            When(in_service__gt=at, then=Value("planned")),
            default=Value("in_service"),
        ),
    )
    place = {"area_name": "area__name", "circuit_name": "circuit__name", "circuit_number": "circuit_id"}
    # A plain column can use its index, and most plants have moved nothing.
    moved = has_moves(query.workspace)
    return components.annotate(
        **{name: of_version(lookup, "version__", "") if moved else F(lookup) for name, lookup in place.items()}
    )


LISTINGS.add(
    Listing(
        name="components",
        takes_added_columns=True,
        title="Components",
        section="Inventory",
        position=10,
        rows=lambda query: designated(query).annotate(**own_annotations(query)),
        more_fields=own_list_fields,
        fields=(
            Field("tag", link=("component", "id"), search=True),
            Field("area", source="area_name"),
            Field("circuit", source="circuit_name", link=("circuit", "circuit_id")),
            Field("type", choices=TYPES),
            Field("service", source="version__service", choices=SERVICES),
            Field("stream", source="version__stream__name", link=("stream", "stream_id")),
            Field("monitoring", source="version__monitoring", choices=MONITORING),
            Field("access", source="version__access", choices=ACCESS),
            Field("exemption", source="version__exemption", choices=EXEMPTIONS),
            Field("sap_id", search=True),
            Field("location", search=True),
            Field("status", kind="status", choices=("in_service", "planned", "removed")),
            Field("justification", source="version__justification", hidden=True),
            Field("effective", kind="time", source="version__effective", hidden=True),
            Field("in_service", kind="time", hidden=True),
            Field("out_of_service", kind="time", hidden=True),
            Field("parent", source="parent__tag", hidden=True),
            Field("size", hidden=True),
            Field("drawing", hidden=True),
            Field("wellhead", kind="flag", hidden=True),
            Field("id", kind="integer", hidden=True),
            Field("circuit_id", kind="integer", source="circuit_number", hidden=True),
            Field("parent_id", kind="integer", hidden=True),
            Field("stream_id", kind="integer", source="version__stream_id", hidden=True),
            Field("sequence", kind="number", hidden=True),
        ),
        parameters=(AS_OF,),
        empty="There are no components yet. Each names its stream, so add the streams first.",
        adds=("components",),
        template="components/components.html",
        steady_count=True,
        page_columns=(
            "tag", "area", "type", "service", "stream", "monitoring", "status", "last_reading", "last_ppm",
            "last_qualifier", "next_reading_due", "next_due", "next_due_for", "access", "exemption", "circuit",
            "sap_id", "location",
        ),
    )
)  # fmt: skip


def _count(rows: Records) -> Coalesce:
    return Coalesce(Subquery(rows.annotate(count=Count("pk")).values("count")), 0)


def _areas(query: FacilityQuery) -> Records:
    at = query.as_of
    own = Component.objects.filter(area=OuterRef("pk")).order_by().values("area")
    serving = own.exclude(out_of_service__lte=at).exclude(in_service__gt=at)
    elsewhere = earlier_places(query.workspace).filter(ComponentVersion.in_force(at))
    serving = serving.exclude(pk__in=elsewhere.values("component"))
    visiting = elsewhere.filter(area=OuterRef("pk")).order_by().values("area")
    visiting = visiting.exclude(component__out_of_service__lte=at).exclude(component__in_service__gt=at)
    down = Outage.objects.filter(Q(end=None) | Q(end__gt=at), area=OuterRef("pk"), start__lte=at, voided_at=None)
    return (
        query.visible(Area)
        .filter(is_current(Area, query.workspace.pk))
        .annotate(
            serving=_count(serving) + _count(visiting),
            depressurized_since=Subquery(down.order_by("start").values("start")[:1]),
        )
    )


LISTINGS.add(
    Listing(
        name="areas",
        title="Areas",
        section="Inventory",
        position=20,
        rows=_areas,
        fields=(
            Field("area", source="name", search=True, link=("components", "?area=area")),
            Field("components", "Components in service", "integer", source="serving"),
            Field("depressurized_since", kind="time"),
        ),
        order=("area",),
        parameters=(AS_OF,),
        help="An area is what one survey covers. It is created when a component first names it.",
        empty="There are no areas yet. They come with the components.",
        template="intake/named_listing.html",
    )
)

LISTINGS.add(
    Listing(
        name="outages",
        title="Outages",
        section="Inventory",
        position=60,
        rows=lambda query: records(query, Outage),
        fields=(
            Field("start", kind="time", link=("record", "=outages", "id")),
            Field("end", kind="time"),
            Field("area", source="area__name", search=True),
            Field("circuit", source="circuit__name", search=True, link=("circuit", "circuit_id")),
            Field("tag", source="component__tag", search=True, link=("component", "component_id")),
            *RECORD_FIELDS,
            Field("id", kind="integer", hidden=True),
            Field("circuit_id", kind="integer", hidden=True),
            Field("component_id", kind="integer", hidden=True),
        ),
        order=("-start",),
        help="Spans spent depressurized, in which nothing is emitted. Open one to give it its end.",
        empty="No outage is on file.",
        adds=("outages",),
    )
)
