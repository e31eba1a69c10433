from datetime import date

import pandas as pd

from common.calendar import parse_day, today
from common.errors import Refused
from common.importing.cells import BadCell, read_number
from common.listings.declaring import AS_OF, LISTINGS, Listing, Parameter
from common.tables import Field
from common.words import projected
from components.finding import find_component
from components.models import Circuit, Component
from components.program import has_rule
from components.typed import FacilityQuery
from emissions.delay.analysis import analyse
from emissions.delay.comparison import Estimate
from emissions.delay.display import RESULT_FIELDS
from emissions.delay.outlook import NEAR_SHARE, STATUSES, circuit_outlooks
from repairs.models import Analysis
from repairs.shutdowns import Schedule

ESTIMATES = tuple(
    Parameter(f"shutdown_{name}_lb", f"Shutdown {label} (lb)")
    for name, label in (("voc", "VOC"), ("nox", "NOx"), ("co2e", "CO₂e"))
)
_CHECK_FIELDS = (*RESULT_FIELDS, Field("tags", "Leaks counted"), Field("note"))
_OUTLOOK = ("basis", "since", "daily_lb", "e_dor_lb", "e_shutdown_lb", "tipping_date", "status")


def _day(query: FacilityQuery) -> date:
    return query.as_of_day or today(query.workspace.zone)


def _pounds(query: FacilityQuery, name: str) -> float | None:
    try:
        return read_number(query.get(name)) if query.get(name) else None
    except BadCell as fault:
        raise Refused(f"{name}: {fault}") from None


def _check(query: FacilityQuery) -> pd.DataFrame:
    names = [field.name for field in _CHECK_FIELDS]
    if not query.get("tag"):
        return pd.DataFrame(columns=names)
    analysis = analyse(
        find_component(query.visible(Component), query.get("tag")),
        _day(query),
        parse_day(query.get("next_shutdown")) if query.get("next_shutdown") else None,
        Estimate(*(_pounds(query, parameter.name) for parameter in ESTIMATES)),
    )
    row = vars(analysis) | {"tags": "; ".join(line["tag"] for line in analysis.leaks)}
    return pd.DataFrame([row], columns=names, dtype=object)


LISTINGS.add(
    Listing(
        name="delay-check",
        title="Try a delay analysis",
        section="Repairs",
        position=46,
        shown=has_rule("delays", "needs_analysis"),
        rows=_check,
        fields=_CHECK_FIELDS,
        parameters=(Parameter("tag", "Tag"), AS_OF, Parameter("next_shutdown", "Next shutdown", "date"), *ESTIMATES),
        help="Nothing is stored. What you leave blank comes from the circuit's scheduled shutdown.",
        empty="Give the tag of a leaking component.",
    )
)


def _circuits(query: FacilityQuery) -> pd.DataFrame:
    """Every circuit once for each basis on which it has a delay, and once if it has none."""
    day = _day(query)
    schedule = Schedule(query.workspace, day)
    names = dict(query.visible(Circuit).values_list("pk", "name"))
    rows: list[dict[str, object]] = [
        {name: getattr(outlook, name) for name in (*_OUTLOOK, "circuit_id", "next_shutdown")}
        | {"circuit": names.get(outlook.circuit_id or 0), "tags": "; ".join(outlook.tags)}
        for outlook in circuit_outlooks(query.workspace, day)
    ]
    for pk in sorted(names.keys() - {row["circuit_id"] for row in rows}, key=names.__getitem__):
        shutdown = schedule.next_from(pk, day)
        rows.append(
            {"circuit": names[pk], "circuit_id": pk, "status": "clear", "next_shutdown": shutdown and shutdown.start}
        )
    columns = ["circuit", "circuit_id", "tags", "next_shutdown", *_OUTLOOK]
    frame = pd.DataFrame(rows, columns=columns).astype({"circuit_id": "Int64"})
    return frame.assign(at_risk=frame["status"].isin(("tipped", "near")))


LISTINGS.add(
    Listing(
        name="circuits",
        title="Circuits",
        section="Repairs",
        position=40,
        shown=has_rule("delays", "needs_analysis"),
        rows=_circuits,
        fields=(
            Field("circuit", link=("circuit", "circuit_id"), search=True),
            Field("status", kind="status", choices=(*STATUSES, "clear")),
            Field("tipping_date", "Waiting emits more from", "day", wording=projected),
            Field("next_shutdown", kind="day"),
            Field("tags", "On delay", search=True),
            Field("basis", choices=("voc", "co2e")),
            Field("daily_lb", "Daily loss (lb)", "number"),
            Field("since", "Counted from", "day"),
            Field("e_dor_lb", "Waiting (lb)", "number"),
            Field("e_shutdown_lb", "Shutdown (lb)", "number"),
            Field("at_risk", "Near or over shutdown emissions", "flag", hidden=True),
            Field("circuit_id", kind="integer", hidden=True),
        ),
        parameters=(AS_OF,),
        help="Each circuit's delayed leaks until its next shutdown, against what shutting down would emit. "
        f"It is near from {NEAR_SHARE:.0%} of that, and clear when no leak on delay in it needs the comparison.",
        empty="No component names a circuit yet.",
        adds=("shutdowns",),
    )
)

LISTINGS.add(
    Listing(
        name="analyses",
        title="Delay analyses",
        section="Repairs",
        position=45,
        shown=has_rule("delays", "needs_analysis"),
        rows=lambda query: query.visible(Analysis),
        fields=(
            Field("day", kind="day", link=("delay", "delay")),
            Field("tag", source="delay__component__tag", search=True),
            Field("circuit", source="circuit__name", link=("circuit", "circuit_id"), search=True),
            *RESULT_FIELDS,
            Field("approved_by", search=True),
            Field("approved_at", kind="time", hidden=True),
            *(Field(parameter.name, parameter.label, "number", hidden=True) for parameter in ESTIMATES),
            Field("assumptions", search=True, hidden=True),
            Field("note", hidden=True),
            Field("leaks", kind="json", hidden=True),
            Field("made_by", hidden=True),
            Field("made_at", kind="time", hidden=True),
            Field("delay", kind="integer", source="delay_id", hidden=True),
            Field("circuit_id", kind="integer", hidden=True),
            Field("id", kind="integer", hidden=True),
        ),
        order=("-day",),
        help="Each is kept with its inputs, as it was made.",
        empty="No delay has been analysed.",
    )
)
