"""Skip periods, percentages leaking, each valve's frequency, and the records that they rest on."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from audit.history.connector_rule import KINDS
from audit.history.connectors import connector_history
from audit.history.outlook import IN_PROGRESS, outlooks
from audit.history.records import Records
from audit.history.skipping import GOOD, INCOMPLETE, OVER, RESULTS, Count
from audit.history.units import CONNECTORS, VALVES, Unit, units_with
from audit.history.valves import valve_history
from audit.models import Election, ValveSubgroup
from audit.schedule.days import day_number
from common.calendar import day_start, today
from common.db.bulk import read_frame
from common.db.caching import until_next_write
from common.listings.declaring import LISTINGS, RECORD_FIELDS, Listing, records
from common.tables import Field
from components.models import Area, Component, Facility
from components.rules.history import ELECTIONS
from components.typed import FacilityQuery

_UNIT = (Field("process_unit", search=True), Field("program", hidden=True))
_PERIOD = (Field("period_start", kind="day"), Field("period_end", kind="day"))
_PERCENT = Field("percent", "Leaking (%)", "number", decimals=2)


def _has(shape: str) -> Callable[[Facility], bool]:
    return lambda facility: any(
        rule.shape == shape for program in facility.rulebook.programs for rule in program.obligations
    )


def _integers(*names: str, hidden: bool = False) -> list[Field]:
    return [Field(name, kind="integer", hidden=hidden) for name in names]


def _frame(rows: list[dict[str, object]], columns: tuple[Field, ...]) -> pd.DataFrame:
    types = {"integer": "Int64", "number": "float64"}
    frame = pd.DataFrame(rows, columns=[field.name for field in columns], dtype=object)
    return frame.astype({field.name: types[field.kind] for field in columns if field.kind in types})


_OUTLOOK = (
    *_UNIT,
    Field("elections", "Elected"),
    Field("quarter_start", kind="day", hidden=True),
    Field("quarter_end", "Quarter ends", "day"),
    Field("result", kind="status", choices=(IN_PROGRESS, *RESULTS)),
    *_integers("valves"),
    *_integers("quarterly_valves", "monitored", "leaking", "unread", hidden=True),
    _PERCENT,
    Field("margin", "More may leak", "integer"),
    Field("good_quarters", "Good quarters", "integer"),
    Field("saved_now", "Saves (readings/yr)", "integer"),
    Field("next_skip", choices=ELECTIONS, hidden=True),
    *_integers("quarters_needed", hidden=True),
    Field("could_begin", kind="day", hidden=True),
    Field("would_save", "Could save (readings/yr)", "integer"),
    Field("notify_by", kind="day"),
    Field("advice", hidden=True),
)

LISTINGS.add(
    Listing(
        name="skip-periods",
        title="Skip periods",
        section="Monitoring",
        position=14,
        rows=lambda query: _frame([vars(outlook) for outlook in outlooks(query.workspace)], _OUTLOOK),
        fields=_OUTLOOK,
        order=("process_unit",),
        help="How near each process unit is to earning or losing a skip period, if its unread valves pass.",
        empty="No process unit has valves in a quarter that is running.",
        adds=("elections",),
        template="audit/skip_periods.html",
        shown=_has(VALVES),
    )
)

_VALVE_PERIOD = (
    *_UNIT,
    Field("period", choices=("quarter", "test")),
    *_PERIOD,
    *_integers("monitored", "leaking"),
    _PERCENT,
    Field("result", kind="status", choices=(IN_PROGRESS, *RESULTS)),
    Field("delayed", "Of those, delayed", "integer"),
    Field("new_unread", "New and unread", "integer"),
    Field("unread", "Required, not monitored", "integer"),
)


def _valve_periods(unit: Unit) -> Iterator[tuple[str, Count, str]]:
    day = today(unit.facility.zone)
    history, table = valve_history(unit, day), unit.file.elections
    found = [("quarter", quarter.count, quarter.result) for quarter in history.quarters]
    for week in (week for test in history.tests for week in test.weeks):
        result = week.result(table.most_percent if table else 0)
        found.append(("test", week, INCOMPLETE if result == GOOD and week.unread else result))
    for period, count, result in found:
        if count.first <= day:
            yield period, count, IN_PROGRESS if count.last >= day and result in (GOOD, OVER, INCOMPLETE) else result


def _percent_leaking(query: FacilityQuery) -> pd.DataFrame:
    rows = [
        vars(count)
        | {"process_unit": unit.name, "program": unit.program, "period": period, "result": result}
        | {"period_start": count.first, "period_end": count.last, "percent": count.percent}
        for unit in units_with(query.workspace, VALVES)
        for period, count, result in _valve_periods(unit)
    ]
    return _frame(rows, _VALVE_PERIOD)


LISTINGS.add(
    Listing(
        name="percent-leaking",
        title="Percent of valves leaking",
        section="Monitoring",
        position=15,
        rows=_percent_leaking,
        fields=_VALVE_PERIOD,
        order=("-period_start", "process_unit"),
        help="Leaking ÷ monitored × 100, by 40 CFR 60.485a(h). Delayed repairs count as leaking, a new valve that was "
        "not read in time counts in both, and a reading that verifies a repair counts in neither.",
        empty="No quarter has begun.",
        shown=_has(VALVES),
    )
)

_VALVE = (
    Field("tag", link=("component", "component_id"), search=True),
    Field("area", search=True),
    *_UNIT,
    Field("frequency", choices=("monthly", "quarterly")),
    Field("clean_months", "Clean months running", "integer"),
    Field("keeps_leak_tag", "Leak tag stays on", "flag"),
    *_integers("subgroup"),
    *_integers("component_id", hidden=True),
)


def _valves_of(unit: Unit) -> Iterator[pd.DataFrame]:
    day = today(unit.facility.zone)
    if day < unit.begins or not (facts := unit.facts(day)):
        return
    found, now = Records(unit, facts), int(day_start(day, unit.facility.zone).timestamp())
    month = int((found.months.first <= day_number(day)).sum()) - 1
    # A leak found this month makes it monthly at once.
    leaking = found.leaking_months[:, month]
    monthly = found.frequency.monthly[:, month] | leaking
    columns = {
        "component_id": facts.selection.ids,
        "area_id": found.inventory.area_at(np.arange(found.size), np.full(found.size, now)),
        "frequency": np.where(monthly, "monthly", "quarterly"),
        "clean_months": pd.Series(found.frequency.clean[:, month] * ~leaking, dtype="Int64").where(monthly),
        "keeps_leak_tag": monthly & found.leaking_months[:, : month + 1].any(axis=1),
        "subgroup": found.subgroups[:, month],
    }
    yield pd.DataFrame(columns)[found.owing_at(now)].assign(process_unit=unit.name, program=unit.program)


def _valve_frequencies(query: FacilityQuery) -> pd.DataFrame:
    """Every valve's whole history goes into it, which paging and sorting need not repeat."""
    facility = query.workspace
    return until_next_write(facility, f"valve-frequencies/{today(facility.zone)}", lambda: _every_valve(facility))


def _every_valve(facility: Facility) -> pd.DataFrame:
    if not (parts := [part for unit in units_with(facility, VALVES) for part in _valves_of(unit)]):
        return _frame([], _VALVE)
    frame = pd.concat(parts, ignore_index=True)
    tags = read_frame(Component.objects.filter(facility=facility), "id", "tag").set_index("id")["tag"]
    areas = dict(Area.objects.filter(facility=facility).values_list("pk", "name"))
    return frame.assign(tag=frame["component_id"].map(tags), area=frame["area_id"].map(areas))


LISTINGS.add(
    Listing(
        name="valve-frequencies",
        title="Valve frequencies",
        section="Monitoring",
        position=16,
        rows=_valve_frequencies,
        fields=_VALVE,
        order=("frequency", "tag"),
        help="A valve is monthly until it has had two clean months running, and again after each leak.",
        empty="No valve is monitored by its history.",
        adds=("valve-subgroups",),
        shown=_has(VALVES),
    )
)

_CONNECTOR_PERIOD = (
    *_UNIT,
    *_PERIOD,
    Field("period", choices=KINDS),
    *_integers("monitored", "leaking"),
    _PERCENT,
    Field("unread", "Required, not monitored", "integer"),
)


def _connector_periods(query: FacilityQuery) -> pd.DataFrame:
    rows = [
        vars(period)
        | {"process_unit": unit.name, "program": unit.program, "period": period.kind}
        | {"period_start": period.first, "period_end": period.last, "percent": period.percent}
        for unit in units_with(query.workspace, CONNECTORS)
        for period in connector_history(unit, today(query.workspace.zone))
    ]
    return _frame(rows, _CONNECTOR_PERIOD)


LISTINGS.add(
    Listing(
        name="connector-periods",
        title="Connector periods",
        section="Monitoring",
        position=17,
        rows=_connector_periods,
        fields=_CONNECTOR_PERIOD,
        order=("-period_start", "process_unit"),
        help="The percentage that leaked in one period sets the length of the next. In a period marked first half, "
        "half must be read by its end, and then the rest get longer.",
        empty="No process unit monitors its connectors.",
        shown=_has(CONNECTORS),
    )
)

LISTINGS.add(
    Listing(
        name="elections",
        title="Elections",
        section="Compliance",
        position=42,
        rows=lambda query: records(query, Election),
        fields=(
            Field("effective", kind="day", link=("record", "=elections", "id")),
            Field("process_unit", search=True),
            Field("election", choices=ELECTIONS),
            Field("notified", kind="day"),
            Field("until", kind="day"),
            *RECORD_FIELDS,
            *_integers("id", hidden=True),
        ),
        order=("-effective",),
        help="None holds until its days of notice have passed. To end one, add it again with its last day.",
        adds=("elections",),
        shown=_has(VALVES),
    )
)

LISTINGS.add(
    Listing(
        name="valve-subgroups",
        title="Valve subgroups",
        section="Inventory",
        position=46,
        rows=lambda query: records(query, ValveSubgroup),
        fields=(
            Field("start", kind="time", link=("record", "=valve-subgroups", "id")),
            Field("tag", source="component__tag", link=("component", "component_id"), search=True),
            Field("area", source="component__area__name"),
            Field("subgroup", "Month of the quarter", "integer"),
            Field("note", search=True),
            *RECORD_FIELDS,
            *_integers("id", "component_id", hidden=True),
        ),
        order=("-start",),
        empty="Every quarterly valve is read in the first month of the quarter.",
        adds=("valve-subgroups",),
        shown=_has(VALVES),
    )
)
