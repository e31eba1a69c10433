"""The permit, the test of applicability and the emissions summary."""

from dataclasses import asdict

import pandas as pd

from common.importing.cells import Number, YesNo
from common.importing.kinds import Kind
from common.importing.times import Day
from common.listings.declaring import AS_OF, LISTINGS, Listing
from common.tables import Field
from common.tables import Kind as FieldKind
from components.typed import FacilityQuery
from wellpads.applicability import POTENTIAL_FIELDS, VERDICT_FIELDS, applicability, potential_rows
from wellpads.arithmetic.sources import SOURCE_TYPES
from wellpads.kinds.pad import PAD_PERMIT, PAD_SOURCES
from wellpads.listings.frames import SECTION, frame_of
from wellpads.models import EmissionSource, PadPermit
from wellpads.permit import is_pad
from wellpads.summary import SUMMARY_FIELDS, SUMMARY_NOTE, summary_rows

_KINDS: dict[type, FieldKind] = {Number: "number", YesNo: "flag", Day: "day"}


def _fields(kind: Kind, hidden: bool = False) -> dict[str, Field]:
    return {c.name: Field(c.name, "", _KINDS.get(type(c.type), "text"), c.field, hidden=hidden) for c in kind.columns}


LISTINGS.add(
    Listing(
        name="pad-permit",
        title="Permit and location",
        section="",
        shown=is_pad,
        rows=lambda query: query.visible(PadPermit),
        fields=tuple(_fields(PAD_PERMIT).values()),
        adds=("pad-permit",),
    )
)

_SOURCE_FIELDS = _fields(PAD_SOURCES, hidden=True) | {
    "source": Field("source", source="name", link=("pad-source", "id"), search=True),
    "type": Field("type", choices=SOURCE_TYPES),
    "count": Field("count", kind="integer"),
    "id": Field("id", kind="integer", hidden=True),
}
_SOURCE_FIELDS |= {name: _fields(PAD_SOURCES)[name] for name in ("voc_tpy", "destruction_percent", "basis", "removed")}

LISTINGS.add(
    Listing(
        name="pad-sources",
        title="Emission sources",
        section=SECTION,
        position=22,
        rows=lambda query: query.visible(EmissionSource),
        fields=tuple(_SOURCE_FIELDS.values()),
        order=("source",),
        help="The equipment and inputs behind the site's emissions. An export has every input.",
        empty="No source is on file.",
        adds=("pad-sources",),
        shown=is_pad,
    )
)

LISTINGS.add(
    Listing(
        name="pad-emissions",
        title="Site emissions",
        section=SECTION,
        position=20,
        rows=lambda query: frame_of(SUMMARY_FIELDS, summary_rows(query.workspace)),
        fields=SUMMARY_FIELDS,
        help=f"{SUMMARY_NOTE} A blank in a row marked unknown lacks an input.",
        adds=("pad-sources",),
        shown=is_pad,
    )
)


def _verdict(query: FacilityQuery) -> pd.DataFrame:
    found = [asdict(applicability(query.workspace, query.as_of_day))] if is_pad(query.workspace) else []
    return frame_of(VERDICT_FIELDS, found)


LISTINGS.add(
    Listing(
        name="applicability",
        title="Whether LDAR applies",
        section="",
        rows=_verdict,
        fields=VERDICT_FIELDS,
        parameters=(AS_OF,),
        empty="This facility's program has no such test.",
    )
)

LISTINGS.add(
    Listing(
        name="potential-fugitives",
        title="Potential fugitives",
        section=SECTION,
        position=24,
        rows=lambda query: frame_of(POTENTIAL_FIELDS, potential_rows(query.workspace, query.as_of_day)),
        fields=POTENTIAL_FIELDS,
        parameters=(AS_OF,),
        help="Count × average factor × 8,760 hours × the stream's share. The VOC decides whether LDAR applies.",
        empty="No component is in the inventory or counted.",
        adds=("component-counts",),
        shown=is_pad,
    )
)
