import pandas as pd
from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, Value, When

from common.calendar import today
from common.db.bulk import read_frame
from common.listings.declaring import AS_OF, LISTINGS, RECORD_FIELDS, Listing, records
from common.tables import Field
from common.words import by_title
from components.places import place_at
from components.program import has_rule
from components.typed import FacilityQuery
from repairs.models import Analysis, Correspondence, Delay, LeakDelay, Shutdown
from repairs.shutdowns import replaced_ids
from repairs.status import delays_as_of, span_status
from repairs.vocabulary import ANALYSIS_BASES, BASIS_WORDS, CORRESPONDENCE_KINDS, DELAY_REASONS, DELAY_STATUSES

_ANALYSED = ("day", "basis", "e_dor_lb", "e_shutdown_lb", "allowed")
_OF_COMPONENT = {"tag": "tag", "component_id": "pk", "sap_id": "sap_id"}
# A delay stays with the place in which it began.
_OF_PLACE = {"circuit": "circuit__name", "circuit_id": "circuit_id", "area": "area__name"}
_CIRCUIT = Field("circuit", source="circuit__name", link=("circuit", "circuit_id"), search=True)
_IDS = (Field("circuit_id", kind="integer", hidden=True), Field("id", kind="integer", hidden=True))


def _delays(query: FacilityQuery) -> pd.DataFrame:
    """The delays on record, and those that the program lists by itself."""
    at = query.as_of
    latest = Analysis.objects.filter(delay=OuterRef("pk"), day__lte=at.astimezone(query.workspace.zone).date())
    delays = delays_as_of(query.visible(Delay), query.workspace, at).annotate(
        **{name: Subquery(latest.order_by("-pk").values(name)[:1]) for name in _ANALYSED},
        **{name: place_at(lookup, "start") for name, lookup in _OF_PLACE.items()},
        awaited=Case(When(span=None, then=F("next_shutdown")), default=F("span__shutdown")),
        ended=Case(When(span__end__lte=at, then=F("span__end"))),
    )
    recorded = read_frame(
        delays.filter(start__lte=at) if query.as_of_day else delays,
        *("id", "start", "reason", "status", "approved_by", "justification", "ended", *_ANALYSED, *_OF_PLACE),
        **{name: f"component__{lookup}" for name, lookup in _OF_COMPONENT.items()},
        next_shutdown="awaited",
        leak="span__leak__number",
        due="span__due",
        sap_notification="span__leak__sap_notification",
    )
    spans = query.visible(LeakDelay).filter(delay=None, start__lte=at)
    spans = spans.annotate(**{n: place_at(lookup, "start", "leak__component__") for n, lookup in _OF_PLACE.items()})
    listed = read_frame(
        spans.annotate(status=span_status(at), ended=Case(When(end__lte=at, then=F("end")))),
        *("start", "reason", "status", "ended", "due", *_OF_PLACE),
        **{name: f"leak__component__{lookup}" for name, lookup in _OF_COMPONENT.items()},
        next_shutdown="shutdown",
        leak="leak__number",
        sap_notification="leak__sap_notification",
    )
    return pd.concat([recorded, listed], ignore_index=True)


LISTINGS.add(
    Listing(
        name="delays",
        title="Delays of repair",
        section="Repairs",
        position=30,
        rows=_delays,
        fields=(
            Field("start", kind="time", link=("delay", "id")),
            Field("leak", kind="integer", link=("leak", "leak")),
            Field("tag", link=("component", "component_id"), search=True),
            Field("circuit", link=("circuit", "circuit_id"), search=True),
            Field("reason", choices=(*DELAY_REASONS, "failed_attempts")),
            Field("status", kind="status", choices=DELAY_STATUSES),
            Field("approved_by", search=True),
            Field("next_shutdown", kind="day"),
            Field("due", kind="day"),
            Field("e_dor_lb", "Waiting (lb)", "number"),
            Field("e_shutdown_lb", "Shutdown (lb)", "number"),
            Field("allowed", "Analysis allows it", "flag"),
            Field("ended", kind="time"),
            Field("basis", choices=ANALYSIS_BASES, hidden=True, wording=by_title(BASIS_WORDS)),
            Field("analysed", kind="day", source="day", hidden=True),
            Field("justification", search=True, hidden=True),
            Field("area", hidden=True),
            Field("sap_id", "SAP ID", search=True, hidden=True),
            Field("sap_notification", "SAP notification", search=True, hidden=True),
            Field("component_id", kind="integer", hidden=True),
            *_IDS,
        ),
        order=("-start",),
        parameters=(AS_OF,),
        help="To delay a repair, open its leak. The figures are those of each delay's latest analysis.",
        empty="No repair has been delayed.",
    )
)


def _shutdowns(query: FacilityQuery) -> QuerySet[Shutdown]:
    scheduled = Q(voided_at=None) & ~Q(pk__in=replaced_ids(query.workspace))
    day = today(query.workspace.zone)
    status = Case(
        When(scheduled & Q(start__lt=day) & ~Q(end__gte=day), then=Value("past")),
        When(scheduled, then=Value("scheduled")),
        When(voided_at=None, then=Value("replaced")),
        default=Value("voided"),
    )
    return records(query, Shutdown).annotate(status=status)


LISTINGS.add(
    Listing(
        name="shutdowns",
        title="Scheduled shutdowns",
        section="Repairs",
        position=50,
        rows=_shutdowns,
        fields=(
            Field("start", kind="day", link=("record", "=shutdowns", "id")),
            Field("end", kind="day"),
            _CIRCUIT,
            Field("status", kind="status", choices=("scheduled", "past", "replaced", "voided")),
            Field("moved_from", kind="day"),
            Field("voc_lb", "VOC (lb)", "number"),
            Field("nox_lb", "NOx (lb)", "number"),
            Field("co2e_lb", "CO₂e (lb)", "number"),
            Field("assumptions", search=True),
            *_IDS,
            *RECORD_FIELDS,
            Field("decided", kind="day", rare=True),
        ),
        order=("-start",),
        help="A figure left blank carries over from the row that was replaced. To cancel a shutdown, void it.",
        empty="No shutdown is scheduled.",
        adds=("shutdowns",),
    )
)

LISTINGS.add(
    Listing(
        name="correspondence",
        title="Correspondence",
        section="Repairs",
        position=60,
        shown=has_rule("delays", "notice_days"),
        rows=lambda query: records(query, Correspondence),
        fields=(
            Field("time", kind="time", link=("record", "=correspondence", "id")),
            _CIRCUIT,
            Field("tag", source="component__tag", link=("component", "component_id"), search=True),
            Field("kind", choices=CORRESPONDENCE_KINDS),
            Field("summary", search=True),
            Field("by"),
            Field("reference", search=True),
            Field("component_id", kind="integer", hidden=True),
            *_IDS,
            *RECORD_FIELDS,
        ),
        order=("-time",),
        help="With the agency, about delays of repair. Open a row to attach the letter itself.",
        empty="No correspondence is on file.",
        adds=("correspondence",),
    )
)
