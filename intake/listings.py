"""The lists of imports and of saved mappings."""

from django.db.models import Q

from common.listings.declaring import LISTINGS, Listing
from common.models import Import
from common.models.imports import SavedMapping
from common.tables import Field

LISTINGS.add(
    Listing(
        name="imports",
        title="Imports",
        section="Data",
        rows=lambda query: query.visible(Import).annotate(voided=Q(voided_at__isnull=False)),
        fields=(
            Field("id", "Import", "integer", link=("import", "id")),
            Field("time", kind="time"),
            Field("kind", search=True),
            Field("filename", "File", link=("import", "id"), search=True),
            Field("by", source="actor", search=True),
            Field("created", "Added", kind="integer"),
            Field("updated", "Changed", kind="integer"),
            Field("skipped", "Already on file", "integer"),
            Field("rejected", "Left out as bad", "integer"),
            Field("without_value", kind="integer", hidden=True),
            Field("voided", kind="flag", alarm=True),
            Field("void_reason", hidden=True),
            Field("digest", hidden=True, search=True),
        ),
        order=("-id",),
        help="Every file, form and API call that was stored.",
        position=20,
        kinds=(),
    )
)

LISTINGS.add(
    Listing(
        name="mappings",
        title="Saved mappings",
        section="Data",
        rows=lambda query: query.visible(SavedMapping),
        fields=(
            Field("id", kind="integer", hidden=True),
            Field("name", link=("mapping", "id"), search=True),
            Field("kind"),
            Field("options", kind="json", hidden=True),
        ),
        order=("name",),
        help="How each contractor's files are read.",
        empty="None yet. When you upload a file, give its mapping a name to keep it for the next one.",
        position=30,
        kinds=(),
    )
)
