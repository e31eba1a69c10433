from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import Case, Count, Expression, F, OuterRef, Q, QuerySet, Subquery, TextField, Value, When
from django.db.models.functions import Coalesce, NullIf

from common.calendar import add_months, day_start, parse_month, today
from common.db.days import days_after
from common.listings.declaring import AS_OF, LISTINGS, RECORD_FIELDS, Listing, Parameter, records
from common.models import Gated
from common.tables import Field
from common.words import by_title, label
from components.listed_places import listed_place
from components.models import Circuit, Component
from components.places import ever_in
from components.rules.parameters import PROGRAM, chosen_program
from components.typed import FacilityQuery
from components.vocabulary import TYPES
from monitoring.models import Reading
from monitoring.vocabulary import METHODS, QUALIFIERS
from repairs.leak_rows import NUMBERS
from repairs.models import Clock, Leak, LeakRepair, ProgramLeak, Repair
from repairs.status import as_of, clocks_as_of
from repairs.vocabulary import ATTEMPT_RESULTS, CLOCK_STATUSES, CLOCKS, LEAK_STATUSES, LOW_E, REPAIR_KINDS

# The review of a month links to these. The page shows the control only while it is in use.
_UNTAGGED_IN = Parameter("untagged_in", "With no tag, and open in", "month", offered=lambda _: ())
_SIDES = ("before", "after")
_LEAK_PAGE = (
    "leak", "tag", "type", "area", "found", "method", "highest_ppm", "highest_qualifier", "status", "days_left",
    "next_clock", "first_attempt_late", "repair_late", "repair_due", "closed", "location",
)  # fmt: skip


def _of(model: type[Gated], key: str, field: str, **only: object) -> Subquery:
    """A field of a related row. Unlike a join, it costs nothing when the rows are only counted."""
    return Subquery(model.objects.filter(pk=OuterRef(key), **only).order_by().values(field))


def _place(leak: str = "") -> Coalesce:
    found_at = NullIf(_of(Reading, f"{leak}finding_id", "location"), Value(""))
    return Coalesce(found_at, _of(Component, f"{leak}component_id", "location"), output_field=TextField())


def _clocks(query: FacilityQuery) -> QuerySet[Clock]:
    clocks, at = query.visible(Clock), query.as_of
    if query.get("outstanding") == "yes":
        # The same condition, in a form that an index can answer.
        clocks = clocks.filter(pk__in=Clock.objects.filter(Q(stopped=None) | Q(stopped__gt=at)))
    if program := chosen_program(query):
        clocks = clocks.filter(program=query.workspace.rulebook.stored_name(program))
    under = Coalesce(NullIf("program", Value("")), Value(query.workspace.program), output_field=TextField())
    area = listed_place(query, "area", at, "leak__component__")
    return clocks_as_of(clocks, at).annotate(place=_place("leak__"), under=under, area_then=area)


def _as_one_program_sees(query: FacilityQuery, program: str) -> QuerySet[ProgramLeak]:
    shared = {name: F(f"leak__{name}") for name in ("number", "highest_id", *NUMBERS)}
    return query.visible(ProgramLeak).filter(program=query.workspace.rulebook.stored_name(program)).annotate(**shared)


def _untagged_in(month: date, zone: ZoneInfo) -> Q:
    start, end = day_start(month, zone), day_start(add_months(month, 1), zone)
    return Q(component=None, found__lt=end) & ~Q(closed__lt=start)


def _leaks(query: FacilityQuery) -> Any:
    at = query.as_of
    program = chosen_program(query)
    leak = OuterRef("leak_id" if program else "pk")
    clocks = Clock.objects.filter(leak=leak, **({"program": OuterRef("program")} if program else {}))
    pending = clocks_as_of(clocks, at).filter(outstanding=True).order_by("due", "name")
    zone = query.workspace.zone
    days_left = days_after(query.as_of_day or today(zone), "due", zone)
    attempts = LeakRepair.objects.filter(leak=leak, repair__kind="attempt", repair__time__lte=at)
    leaks = _as_one_program_sees(query, program) if program else query.visible(Leak)
    if month := query.get(_UNTAGGED_IN.name):
        leaks = leaks.filter(_untagged_in(parse_month(month), zone))
    if circuit := query.get("circuit"):
        # The filter alone would look up the circuit of every leak.
        circuits = query.visible(Circuit).filter(name__iexact=circuit).values_list("pk", flat=True)
        leaks = leaks.filter(component__in=Component.objects.filter(ever_in("circuit", list(circuits))))
    return as_of(leaks, at).annotate(
        place=_place(),
        area_then=listed_place(query, "area", at),
        circuit_then=listed_place(query, "circuit", at),
        closed_by_method=Case(When(closed__lte=at, then=_of(Reading, "closing_id", "method"))),
        attempted=Case(When(first_attempt__lte=at, then=F("first_attempt"))),
        attempts=Coalesce(Subquery(attempts.values("leak").annotate(count=Count("pk")).values("count")), 0),
        next_clock=Subquery(pending.values("name")[:1]),
        next_due=Subquery(pending.values("due")[:1]),
        days_left=Subquery(pending.annotate(days=days_left).values("days")[:1]),
        found_ppm=_of(Reading, "finding_id", "ppm"),
        found_qualifier=_of(Reading, "finding_id", "qualifier"),
        highest_ppm=_of(Reading, "highest_id", "ppm", time__lte=at),
        highest_qualifier=_of(Reading, "highest_id", "qualifier", time__lte=at),
    )


LISTINGS.add(
    Listing(
        name="leaks",
        title="Leaks",
        section="Repairs",
        position=10,
        rows=_leaks,
        fields=(
            Field("leak", kind="integer", source="number", link=("leak", "leak")),
            Field("tag", source="component__tag", link=("component", "component_id"), search=True),
            Field("found", kind="time"),
            Field("method", choices=METHODS),
            Field("first_attempt_due", kind="time"),
            Field("first_attempt_late", kind="flag", alarm=True),
            Field("repair_due", kind="time"),
            Field("repair_late", kind="flag", alarm=True),
            Field("closed", kind="time", source="closed_by_then"),
            Field("status", kind="status", choices=LEAK_STATUSES),
            Field("area", source="area_then"),
            Field("location", source="place", search=True),
            Field("next_clock", "Next deadline", choices=tuple(CLOCKS), hidden=True, wording=by_title(CLOCKS)),
            Field("next_due", kind="time", hidden=True),
            Field("first_attempt", kind="time", source="attempted", hidden=True),
            Field("attempts", kind="integer", hidden=True),
            Field("highest_ppm", "Highest reading (ppm)", "number", hidden=True),
            Field("highest_qualifier", hidden=True, rare=True, wording=label),
            Field("closed_by", "Verified by", source="closed_by_method", choices=METHODS, hidden=True),
            Field("circuit", source="circuit_then", hidden=True),
            Field("type", source="component__type", choices=TYPES, hidden=True),
            Field("technician", "Found by", source="finding__technician__name", hidden=True),
            Field("instrument", source="finding__instrument__name", hidden=True),
            Field("sap_id", "SAP ID", source="component__sap_id", search=True, hidden=True),
            Field("sap_notification", "SAP notification", search=True, hidden=True),
            Field("work_order", search=True, hidden=True),
            Field("leak_tag", search=True, hidden=True),
            Field("component_id", kind="integer", hidden=True),
            Field("ppm", "Found at (ppm)", "number", source="found_ppm", hidden=True),
            Field("qualifier", "Qualifier when found", source="found_qualifier", choices=QUALIFIERS, hidden=True),
            Field("days_left", kind="integer", hidden=True),
        ),
        page_columns=_LEAK_PAGE,
        order=("-found",),
        parameters=(AS_OF, PROGRAM, _UNTAGGED_IN),
        empty="No leak has been found.",
        adds=("readings", "repairs"),
    )
)

LISTINGS.add(
    Listing(
        name="clocks",
        title="Repair deadlines",
        section="Repairs",
        position=15,
        rows=_clocks,
        fields=(
            Field("leak", kind="integer", source="leak__number", link=("leak", "leak")),
            Field("tag", source="leak__component__tag", link=("component", "component_id"), search=True),
            Field("clock", "Deadline", source="name", choices=tuple(CLOCKS), wording=by_title(CLOCKS)),
            Field("due", kind="time"),
            Field("status", kind="status", choices=CLOCK_STATUSES),
            Field("outstanding", "Still to do", "flag"),
            Field("done", kind="time", source="done_by_then"),
            Field("excuse", "Excused as", source="excused_by_then", rare=True, wording=label),
            Field("area", source="area_then"),
            Field("location", source="place", search=True),
            Field("start", kind="time", hidden=True),
            Field("sequence", kind="integer", hidden=True),
            Field("component_id", kind="integer", source="leak__component_id", hidden=True),
            Field("program", source="under"),
            Field("section", "Citation", rare=True),
        ),
        order=("-outstanding", "due"),
        parameters=(AS_OF, PROGRAM),
        help="Every deadline of every leak. One that was late stays late, whatever was done afterwards.",
        empty="No leak has been found, so there is no deadline.",
    )
)


def _result(side: str) -> Expression:
    """What the reading on one side of an attempt showed beyond its ppm: leak, ok, or a qualifier such as pegged."""
    result, qualifier = (_of(Reading, f"on_leaks__{side}_id", field) for field in ("result", "qualifier"))
    return Coalesce(NullIf(result, Value("")), qualifier)


def _repairs(query: FacilityQuery) -> QuerySet[Repair]:
    readings = {
        f"{side}_{field}": _of(Reading, f"on_leaks__{side}_id", field)
        for side in _SIDES
        for field in ("time", "method", "ppm")
    }
    return records(query, Repair).annotate(
        leak=F("on_leaks__leak__number") if query.narrows_by("leak") else _of(Leak, "on_leaks__leak_id", "number"),
        result=F("on_leaks__result"),
        before_id=F("on_leaks__before_id"),
        after_id=F("on_leaks__after_id"),
        before_result=_result("before"),
        after_result=_result("after"),
        **readings,
    )


LISTINGS.add(
    Listing(
        name="repairs",
        title="Repair work",
        section="Repairs",
        position=20,
        rows=_repairs,
        fields=(
            Field("time", kind="time", link=("record", "=repairs", "id")),
            Field("leak", kind="integer", link=("leak", "leak")),
            Field("tag", source="component__tag", link=("component", "component_id"), search=True),
            Field("kind", choices=REPAIR_KINDS),
            Field("action", search=True),
            Field("low_e", "Low-e", choices=LOW_E, rare=True),
            Field("by", search=True),
            Field("work_order", search=True),
            Field("before_ppm", "Before (ppm)", "number", link=("record", "=readings", "before_id")),
            Field("before_result", "Before", rare=True, wording=label),
            Field("after_ppm", "After (ppm)", "number", link=("record", "=readings", "after_id")),
            Field("after_result", "After", rare=True, wording=label),
            Field("result", kind="status", choices=ATTEMPT_RESULTS),
            *(Field(f"{side}_method", choices=METHODS, hidden=True) for side in _SIDES),
            *(Field(f"{side}_time", kind="time", hidden=True) for side in _SIDES),
            *(Field(f"{side}_id", kind="integer", hidden=True) for side in _SIDES),
            Field("sap_notification", "SAP notification", search=True, hidden=True),
            Field("leak_tag", search=True, hidden=True),
            Field("location", search=True, hidden=True),
            Field("untimed", kind="flag", hidden=True),
            Field("component_id", kind="integer", hidden=True),
            Field("id", kind="integer", hidden=True),
            *RECORD_FIELDS,
        ),
        order=("-time",),
        empty="No repair work has been recorded.",
        adds=("repairs",),
    )
)
