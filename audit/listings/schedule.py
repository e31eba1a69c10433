"""What is due or missed, and progress by period."""

from datetime import date

import numpy as np
import pandas as pd

from audit.schedule import progress
from audit.schedule.filings import facility_duties
from audit.schedule.naming import plain_name, with_programs
from audit.sites.duties import site_duties
from common.calendar import Period, parse_day, today
from common.errors import Refused
from common.listings.declaring import AS_OF, LISTINGS, Listing, Parameter
from common.models import name_key
from common.tables import Field
from common.words import by_title
from components.models import Area
from components.rules.parameters import PROGRAM, chosen_program
from components.sites import has_site_rules
from components.typed import FacilityQuery

BY = Parameter("by", "By", choices=("area", "component"))
PERIOD = Parameter("period", "Period", "planned_period")
# A server answers many people, so it does not build a longer list. The command has no limit.
MOST_NAMED = 500_000


def _program_field(query: FacilityQuery) -> Field:
    return Field("program", hidden=not (query.workspace and PROGRAM.offered and PROGRAM.offered(query.workspace)))


def _of_program(query: FacilityQuery, frame: pd.DataFrame) -> pd.DataFrame:
    frame, program = with_programs(frame, query.workspace), chosen_program(query)
    return frame[frame["program"] == program] if program else frame


def _period_fields(query: FacilityQuery) -> list[Field]:
    names = progress.titles(query.workspace) if query.workspace else {}
    return [
        Field(
            "obligation", "Requirement", choices=tuple(dict.fromkeys(map(plain_name, names))), wording=by_title(names)
        ),
        Field("period_start", kind="day"),
        Field("period_end", kind="day"),
    ]


def _behind(query: FacilityQuery, status: str) -> tuple[str, ...]:
    """The link from a number to the tags that it counts."""
    same = (f"?{name}={name}" for name in ("area", "obligation", "period_start", "period_end", "program"))
    as_of = [f"?as_of=={query.get('as_of')}"] if query.get("as_of") else []
    return ("due", "?by==component", *same, f"?status={status}", *as_of)


def _named(query: FacilityQuery, areas: pd.DataFrame) -> pd.DataFrame:
    """The components behind those rows by area that the query's filters will let through."""
    shown = _of_program(query, areas)
    for name in ("obligation", "status"):
        if query.each(name):
            shown = shown[shown[name].isin(query.each(name))]
    areas = areas.loc[shown.index]
    if query.each("area"):
        areas = areas[areas["area"].map(name_key).isin([name_key(name) for name in query.each("area")])]
    for name in ("period_start", "period_end"):
        first, last = (query.get(name) or query.get(f"{name}_{side}") for side in ("from", "to"))
        areas = areas[
            areas[name].between(parse_day(first) if first else date.min, parse_day(last) if last else date.max)
        ]
    if query.actor.user and (count := areas["count"].sum()) > MOST_NAMED:
        raise Refused(f"That is {count:,} rows. Choose an area, an obligation or a period first, or use `ldar due`.")
    return progress.outstanding_by_component(query.workspace, areas, query.as_of_day)


def _due(query: FacilityQuery) -> pd.DataFrame:
    facility, as_of = query.workspace, query.as_of_day
    frame = progress.outstanding_by_area(facility, as_of)
    if query.choice(BY) == "component":
        frame = _named(query, frame).astype({"component_id": "Int64"})
    own = [
        (duty.obligation, duty.start, duty.due, duty.status, duty.subject, "", "", "facility")
        for duty in facility_duties(facility, as_of, since=as_of or today(facility.zone))
        if duty.status != "done"
    ]
    areas = dict(query.visible(Area).values_list("pk", "name")) if has_site_rules(facility) else {}
    own += [
        (
            duty.obligation,
            duty.start,
            duty.due,
            duty.status,
            duty.subject,
            "; ".join(areas[pk] for pk in duty.site.area_ids),
            "",
            "sites",
        )
        for duty in site_duties(facility, as_of)
        if duty.status in ("due", "missed")
    ]
    columns = ["obligation", "period_start", "period_end", "status", "subject", "area", "tag", "owed_by"]
    owed_by = np.where(frame["obligation"] == progress.REPRESSURIZED, "leaks", "components")
    frame = frame.assign(subject="", owed_by=owed_by).astype({"count": "Int64"})
    return _of_program(query, pd.concat([frame, pd.DataFrame(own, columns=columns)], ignore_index=True))


def _due_fields(query: FacilityQuery) -> list[Field]:
    area, status = Field("area", search=True), Field("status", kind="status", choices=("due", "missed"))
    rest = [
        Field("subject", "For", search=True),
        Field("due", "Deadline", "time", hidden=True),
        Field("owed_by", "Required of", choices=("components", "leaks", "facility", "sites"), hidden=True),
    ]
    if query.choice(BY) == "component":
        tag = Field("tag", link=("component", "component_id"), search=True)
        return [
            tag,
            *_period_fields(query),
            status,
            area,
            *rest,
            Field("component_id", "", "integer", hidden=True),
            _program_field(query),
        ]
    count = Field("components", kind="integer", source="count", link=_behind(query, "status"))
    return [area, *_period_fields(query), status, count, *rest, _program_field(query)]


LISTINGS.add(
    Listing(
        name="due",
        title="Due and missed",
        section="Monitoring",
        position=10,
        rows=_due,
        fields=_due_fields,
        order=("status", "period_end", "obligation", "area"),
        parameters=(AS_OF, BY, PROGRAM),
        help="All that is due now or was missed. A row with no area is for the facility as a whole.",
        empty="Nothing is due or missed.",
        adds=("surveys", "submissions"),
    )
)


def _progress(query: FacilityQuery) -> pd.DataFrame:
    day = query.as_of_day or today(query.workspace.zone)
    period = Period.parse(query.get("period")) if query.get("period") else Period.quarter_of(day)
    return _of_program(query, progress.progress(query.workspace, period.first, period.last, query.as_of_day))


LISTINGS.add(
    Listing(
        name="progress",
        title="Monitoring progress",
        section="Monitoring",
        position=12,
        rows=_progress,
        fields=lambda query: [
            Field("area", search=True),
            *_period_fields(query),
            Field("owed", "Required", "integer"),
            Field("done", kind="integer"),
            *(Field(name, kind="integer", link=_behind(query, f"={name}")) for name in ("due", "missed")),
            _program_field(query),
        ],
        order=("obligation", "period_start", "area"),
        parameters=(PERIOD, AS_OF, PROGRAM),
        help="Numbers of components, for each period that overlaps the one chosen; by default, this quarter.",
        empty="No monitoring was required then.",
    )
)
