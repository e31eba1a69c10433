"""Changes to the inventory, and the components that are monitored less than the rest (plan 6.3, Appendix D)."""

import pandas as pd
from django.db.models import Q

from common.db.bulk import read_frame
from common.listings.declaring import AS_OF, LISTINGS, Listing, Records
from common.models import Import
from common.tables import Field
from components.models import ComponentVersion, InventoryChange
from components.places import of_version
from components.typed import FacilityQuery
from components.vocabulary import ACCESS, CHANGE_STATUSES, EXEMPTIONS, TYPES


def _changes(query: FacilityQuery) -> pd.DataFrame:
    """Proposals, and the imports that needed none because whoever made them may approve."""
    shared = ("time", "proposed_by", "reason", "summary", "status", "decided_by", "decided_at", "decision")
    proposed = read_frame(query.visible(InventoryChange), *shared, change="pk", batch="batch_id")
    own = query.visible(Import).filter(Q(created__gt=0) | Q(updated__gt=0), kind="components", inventory_change=None)
    direct = read_frame(own, "time", "filename", "created", "updated", proposed_by="actor", batch="pk")
    direct = direct.assign(
        reason="Imported directly: " + direct["filename"],
        summary=(direct["created"] + direct["updated"]).astype("str") + " added or changed",
        status="approved",
        decided_by=direct["proposed_by"],
        decided_at=direct["time"],
    )
    return pd.concat([proposed, direct], ignore_index=True)


def _designations(query: FacilityQuery) -> Records:
    at = query.as_of
    in_service = ~Q(component__in_service__gt=at) & ~Q(component__out_of_service__lte=at)
    special = query.visible(ComponentVersion).exclude(access="normal", exemption="")
    return special.filter(ComponentVersion.in_force(at), in_service).annotate(
        unjustified=Q(justification=""), exempt=~Q(exemption=""), area_name=of_version("area__name")
    )


LISTINGS.add(
    Listing(
        name="inventory-changes",
        title="Management of change",
        section="Inventory",
        position=70,
        rows=_changes,
        fields=(
            Field("change", kind="integer", link=("inventory-change", "change")),
            Field("time", "Proposed", kind="time"),
            Field("proposed_by", "By", search=True),
            Field("summary", search=True, link=("inventory-change", "change")),
            Field("reason", search=True),
            Field("status", kind="status", choices=CHANGE_STATUSES),
            Field("decided_by"),
            Field("decided_at", "Decided", kind="time"),
            Field("decision", hidden=True),
            Field("import", kind="integer", source="batch", link=("import", "import")),
        ),
        order=("-time",),
        help="Components added, retired or reclassified. A coordinator's own import counts as approved.",
        empty="No change has been proposed or imported.",
        template="components/changes.html",
    )
)

LISTINGS.add(
    Listing(
        name="designations",
        title="Difficult, unsafe and exempt",
        section="Inventory",
        position=60,
        rows=_designations,
        fields=(
            Field("tag", source="component__tag", link=("component", "component_id"), search=True),
            Field("area", source="area_name"),
            Field("type", source="component__type", choices=TYPES),
            Field("access", choices=ACCESS),
            Field("exemption", choices=EXEMPTIONS),
            Field("justification", search=True),
            Field("unjustified", "No reason", kind="flag", alarm=True),
            Field("effective", kind="day"),
            Field("superseded", "Until", kind="day"),
            Field("in_service", kind="day", source="component__in_service"),
            Field("exempt", kind="flag", hidden=True),
            Field("location", source="component__location", hidden=True),
            Field("component_id", kind="integer", hidden=True),
        ),
        order=("tag",),
        parameters=(AS_OF,),
        help="With no effective date, the designation has held since the component entered service.",
        empty="No component in service is difficult or unsafe to monitor, or exempt.",
    )
)
