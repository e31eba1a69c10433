"""A well pad's overview, and the record of a quarter's inspection."""

from django.http import Http404, HttpResponseBase
from django.shortcuts import render

from audit.schedule.filings import paperwork
from common.calendar import Period, add_months, today
from common.listings.declaring import Query
from common.listings.excerpts import excerpt
from common.tables import Field, heading
from common.web.pages import workspace_page
from components.typed import FacilityRequest
from wellpads.applicability import applicability
from wellpads.inspection.lists import FOUR_LISTS
from wellpads.inspection.quarter import Inspection
from wellpads.kinds.pad import PAD_PERMIT
from wellpads.permit import UNKNOWN, collection_period, identification, is_pad, permit_of
from wellpads.reports import inspection as record
from wellpads.summary import SUMMARY_FIELDS, SUMMARY_NOTE, readable, summary_rows
from wellpads.views.sources import editing_url

_DUTY_FIELDS = (
    Field("title", "Requirement"),
    Field("status", kind="status"),
    Field("due", kind="day"),
    Field("subject", "For"),
    Field("met", "Done", "day"),
)
_LATEST_DUTIES = 8


def _query(request: FacilityRequest) -> Query:
    if not is_pad(request.workspace):
        raise Http404("This facility is not a well pad.")
    return Query(request.actor, request.workspace, {})


@workspace_page()
def pad_overview(request: FacilityRequest) -> HttpResponseBase:
    query, facility = _query(request), request.workspace
    permit, duties = permit_of(facility), paperwork(facility)[::-1]
    more = [(heading(name), getattr(permit, name)) for name in ("modified", "wells", "responsible_official")]
    dates = [(heading(name), getattr(permit, name) or UNKNOWN) for name in ("issued", "operational")]
    summary = summary_rows(facility)
    context = {
        "permit": permit,
        "facts": [(label, str(text)) for label, text in (*identification(facility), *dates, *more) if text],
        "edit": editing_url(facility, PAD_PERMIT, permit, request.path),
        "test": applicability(facility),
        "missed": excerpt(query, "due", most=0, status="missed"),
        "findings": excerpt(query, "findings", most=0),
        "duty_fields": _DUTY_FIELDS,
        "duties": [vars(d) for n, d in enumerate(duties) if n < _LATEST_DUTIES or d.status != "done"],
        "summary_fields": SUMMARY_FIELDS,
        "summary": readable(summary),
        "summary_note": SUMMARY_NOTE,
        "total": next(line for line in summary if line["type"] == "total"),
        "collected": collection_period(facility),
        "quarter": Period.quarter_of(today(facility.zone)).label,
    }
    return render(request, "wellpads/overview.html", context)


@workspace_page()
def inspection_page(request: FacilityRequest) -> HttpResponseBase:
    query, facility = _query(request), request.workspace
    inspection = Inspection.of(facility, request.GET.get("period", ""))
    quarter = inspection.quarter
    context = {
        "inspection": inspection,
        "earlier": Period.quarter_of(add_months(quarter.first, -3)) if quarter.first > facility.start else None,
        "later": None if inspection.is_running else Period.quarter_of(add_months(quarter.first, 3)),
        "note_day": inspection.day(inspection.end),
        "discussion": record.discussion(inspection),
        "coverage_fields": record.COVERAGE_FIELDS,
        "coverage": record.coverage_rows(inspection),
        "anomaly_fields": record.ANOMALY_FIELDS,
        "anomalies": record.anomaly_rows(inspection),
        "lists": [(excerpt(query, part.name, period=quarter.label), part.empty) for part in FOUR_LISTS],
    }
    return render(request, "wellpads/inspection.html", context)
