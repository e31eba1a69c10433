"""The crew, the work that is due, assignments, and comparative monitoring."""

from datetime import date

import pandas as pd

from audit.field.assignments import STOP_STATUSES
from audit.field.comparison import VERDICTS, compare
from audit.field.pace import monday_of
from audit.field.planning import Week
from audit.field.sampling import days_of
from audit.field.watching import ASSIGNMENT_STATUSES, Progress, progress_of
from common.calendar import parse_day, today
from common.listings.declaring import LISTINGS, Listing, Parameter
from common.tables import Field
from components.typed import FacilityQuery
from monitoring.models import Assignment, CrewMember

WEEK = Parameter("week", "A day of the week", "date")


def day_asked(query: FacilityQuery) -> date | None:
    return parse_day(query.get(WEEK.name)) if query.get(WEEK.name) else None


LISTINGS.add(
    Listing(
        name="crew",
        title="Crew",
        section="Monitoring",
        position=88,
        rows=lambda query: query.visible(CrewMember),
        fields=(
            Field("technician", source="technician__name", search=True, link=("route", "?technician=technician")),
            Field("stops_per_day", kind="integer"),
            Field("days_per_week", kind="integer"),
            Field("login"),
        ),
        order=("technician",),
        help="The technicians for whom work is planned. To change someone's figures, add the same name again.",
        empty="Nobody is in the crew yet.",
        adds=("crew",),
    )
)


def _workload(query: FacilityQuery) -> pd.DataFrame:
    stops = Week.of(query.workspace, day_asked(query)).stops
    groups = stops.groupby(["deadline", "area", "purpose"], as_index=False)
    frame = groups.agg(stops=("count", "sum"), assigned=("assigned", "sum"))
    return frame.assign(unassigned=frame["stops"] - frame["assigned"])


LISTINGS.add(
    Listing(
        name="workload",
        title="Stops due, by deadline and area",
        section="",
        rows=_workload,
        fields=(
            Field("deadline", kind="day"),
            Field("area", search=True, link=("route", "?area=area")),
            Field("purpose"),
            *(Field(name, kind="integer") for name in ("stops", "assigned", "unassigned")),
        ),
        order=("deadline", "area"),
        parameters=(WEEK,),
        help="Each component counts once, under its soonest deadline.",
        empty="No Method 21 reading is due.",
    )
)

ASSIGNMENT_FIELDS = (
    Field("assignment", kind="integer", link=("assignment", "assignment")),
    Field("technician", search=True, link=("assignment", "assignment")),
    Field("week", kind="day"),
    Field("status", kind="status", choices=ASSIGNMENT_STATUSES),
    Field("stops", kind="integer"),
    *(Field(name, kind="integer", rare=name not in ("due", "done")) for name in STOP_STATUSES),
    Field("stops_per_day", "Pace (stops a day)", "number"),
    Field("warning", rare=True),
    Field("audit", kind="flag", rare=True),
    Field("seed", kind="integer", hidden=True),
)


def assignment_row(progress: Progress) -> dict[str, object]:
    assignment, pace = progress.assignment, progress.pace
    return {
        "assignment": assignment.pk,
        "technician": assignment.technician.name,
        "week": assignment.week,
        "status": progress.status,
        "stops": progress.stops,
        **progress.counts,
        "stops_per_day": pace.stops_per_day if pace and pace.measured else None,
        "warning": progress.warning,
        "audit": assignment.is_audit,
        "seed": assignment.seed,
    }


def _assignments(query: FacilityQuery) -> pd.DataFrame:
    assignments = query.visible(Assignment)
    if day := day_asked(query):
        assignments = assignments.filter(week=monday_of(day))
    else:
        assignments = assignments.filter(week__gte=monday_of(today(query.workspace.zone)))
    rows = [assignment_row(progress) for progress in progress_of(query.workspace, assignments)]
    return pd.DataFrame(rows, columns=[field.name for field in ASSIGNMENT_FIELDS]).astype({"seed": "Int64"})


LISTINGS.add(
    Listing(
        name="assignments",
        title="Assignments",
        section="",
        rows=_assignments,
        fields=ASSIGNMENT_FIELDS,
        parameters=(WEEK,),
        help="Those of this week and later, unless you choose a week.",
        empty="No work is assigned.",
    )
)


def _rate_fields(prefix: str, label: str) -> list[Field]:
    labels = {"percent": label, "low_percent": "95% from (%)", "high_percent": "95% to (%)"}
    return [Field(prefix + name, text, "number", decimals=2) for name, text in labels.items()]


_COMPARISON_FIELDS = (
    Field("technician", search=True),
    Field("verdict", kind="status", choices=VERDICTS),
    Field("monitored", kind="integer"),
    Field("leaking", kind="integer"),
    *_rate_fields("", "Leak rate (%)"),
    Field("audited", kind="integer"),
    Field("audit_leaking", "Leaking in the audit", "integer"),
    *_rate_fields("audit_", "Auditor's rate (%)"),
    Field("ratio", kind="number", decimals=1),
    Field("p_value", "p-value", "number"),
)


def _comparison(query: FacilityQuery) -> pd.DataFrame:
    rows = compare(query.workspace, *days_of(query.workspace, query.get("period")))
    return pd.DataFrame(rows, columns=[field.name for field in _COMPARISON_FIELDS])


LISTINGS.add(
    Listing(
        name="comparative-monitoring",
        title="Comparative monitoring",
        section="Monitoring",
        position=92,
        rows=_comparison,
        fields=_COMPARISON_FIELDS,
        parameters=(Parameter("period", "Period", "period"),),
        help=(
            "Each technician's rate of new leaks, beside the auditor's on the components which that technician read "
            "last. By default, over the past 365 days. A small sample can show only a large difference."
        ),
        empty="No Method 21 reading was taken then.",
        template="audit/comparison.html",
    )
)
