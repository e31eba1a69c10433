"""A well pad's quarterly inspection record, and the workbook of all pads (the protocol's Reporting)."""

from collections.abc import Iterator, Mapping

from django.db.models import QuerySet

from audit.deviations import deviations_between
from audit.schedule.progress import STATUSES, progress, titles
from common.actors import Actor
from common.calendar import Period, add_months, today
from common.documents.parts import EVERY_ROW, Document, Facts, Heading, Paragraph, Part, Signature, Table, Verdict
from common.documents.reports import REPORTS, Lack, Report
from common.errors import Refused
from common.importing.kinds import Owner, choose_workspace
from common.models import Workspace
from common.pickers import QUARTER, PeriodPicker
from common.tables import Field
from common.words import label
from components.models import Facility
from monitoring.models import Survey
from repairs.vocabulary import CLOCKS
from reporting import readiness
from reporting.sections.coverage import Coverage
from reporting.sections.verdict import judge
from wellpads.applicability import applicability
from wellpads.inspection import lists
from wellpads.inspection.leaks import delay_rows, leak_rows, repair_rows
from wellpads.inspection.quarter import Inspection
from wellpads.models import InspectionNote
from wellpads.permit import UNKNOWN, identification, is_pad, permit_of, unvoided
from wellpads.wording import Line, Rows

COVERAGE_FIELDS = (
    Field("work"),
    Field("area"),
    Field("owed", "Required", "integer"),
    *(Field(name, "Not yet due" if name == "due" else "", "integer") for name in STATUSES),
)
SURVEY_FIELDS = (
    Field("date", kind="day"),
    Field("area"),
    Field("method", wording=label),
    *map(Field, ("instrument", "technician", "note")),
)
ANOMALY_FIELDS = (Field("date", kind="day"), Field("anomaly"))


def _notes(inspection: Inspection) -> QuerySet[InspectionNote]:
    quarter = inspection.quarter
    return (
        unvoided(InspectionNote, inspection.facility)
        .filter(date__range=(quarter.first, quarter.last))
        .order_by("date", "pk")
    )


def _surveys(inspection: Inspection) -> QuerySet[Survey]:
    surveys = unvoided(Survey, inspection.facility).filter(time__range=(inspection.start, inspection.end))
    return surveys.select_related("area", "instrument", "technician").order_by("time", "area__key", "method")


def discussion(inspection: Inspection) -> list[str]:
    return [note.discussion + (f" ({note.by})" if note.by else "") for note in _notes(inspection)]


def coverage_rows(inspection: Inspection) -> Rows:
    """How many components owed each kind of inspection, and how many had it."""
    facility, quarter = inspection.facility, inspection.quarter
    frame = progress(facility, quarter.first, quarter.last)
    frame = frame.assign(work=frame["obligation"].map(titles(facility))).sort_values(["work", "area"])
    return [{field.name: row[field.name] for field in COVERAGE_FIELDS} for row in frame.to_dict("records")]


def survey_rows(inspection: Inspection) -> Rows:
    return [
        {"date": inspection.day(survey.time), "method": survey.method, "note": survey.note}
        | {name: str(getattr(survey, name) or "") for name in ("area", "instrument", "technician")}
        for survey in _surveys(inspection)
    ]


def anomaly_rows(inspection: Inspection) -> Rows:
    """What the inspector noted, what a survey skipped, and each deviation from the protocol."""
    quarter, zone = inspection.quarter, inspection.facility.zone
    found = [(note.date, note.anomalies) for note in _notes(inspection) if note.anomalies]
    for survey in _surveys(inspection).prefetch_related("skips__component"):
        if tags := sorted(skip.component.tag for skip in survey.skips.all()):
            found.append((survey.time.astimezone(zone).date(), f"The {survey} skipped {', '.join(tags)}."))
    deviations = deviations_between(inspection.facility, quarter.first, quarter.last)
    found += [(d.date, d.description) for d in deviations if d.kind != "filing" and d.requirement not in CLOCKS]
    for clock in inspection.late_clocks:
        day = clock.due.astimezone(zone).date()
        if clock.done and clock.done > inspection.end:
            clock.done = None  # the record stands as at the quarter's end
        found.append((day, "In an earlier quarter: " * (day < quarter.first) + clock.describe()))
    return [{"date": day, "anomaly": text} for day, text in sorted(found)]


def _quarter(facility: Facility, parameters: Mapping[str, str]) -> Inspection:
    if not parameters["period"]:
        raise Refused("Give the quarter as the period, like 2025Q1.")
    return Inspection.of(facility, parameters["period"])


def _verdict(actor: Actor, inspection: Inspection) -> tuple[Verdict, Table]:
    """Of the inspection, whose deviations are the anomalies. The permit's filings are no part of it."""
    coverage = Coverage(actor, inspection.facility, inspection.quarter)
    return judge(coverage, deviations=[one for one in coverage.deviations if one.kind != "filing"], closes_months=False)


def _lacks(actor: Actor, facility: Facility, parameters: Mapping[str, str]) -> Iterator[Lack]:
    coverage = Coverage(actor, facility, _quarter(facility, parameters).quarter)
    yield from readiness.identity_lacks(facility, ("operator", "permit"))
    yield from readiness.record_lacks(coverage)
    yield from readiness.unfinished(coverage)


def inspection_record(actor: Actor, facility: Facility, parameters: Mapping[str, str]) -> Document:
    inspection = _quarter(facility, parameters)
    verdict, requirements = _verdict(actor, inspection)
    parts: list[Part] = [
        verdict,
        Facts([*identification(facility), ("Protocol", facility.plan or facility.rules.title)]),
        requirements,
        Heading("Discussion"),
        *map(Paragraph, discussion(inspection) or ["No discussion is on file for this quarter."]),
        Table("Surveys", SURVEY_FIELDS, survey_rows(inspection), "No survey is on file.", pdf_rows=EVERY_ROW),
        Table(
            "Inspections required and done",
            COVERAGE_FIELDS,
            coverage_rows(inspection),
            "No inspection was required.",
            sheet="Coverage",
        ),
        Table("Anomalies", ANOMALY_FIELDS, anomaly_rows(inspection), "None is on record.", pdf_rows=EVERY_ROW),
    ]
    for part in lists.FOUR_LISTS:
        sheet = part.name.removeprefix("inspection-").capitalize()
        parts.append(Table(part.title, part.fields, part.rows(inspection), part.empty, sheet=sheet, pdf_rows=EVERY_ROW))
    subtitle = f"{facility.name}, {inspection.quarter.title}"
    return Document(
        "Quarterly IR camera inspection record",
        subtitle,
        facility.zone,
        [*parts, Signature()],
        inspection.is_running,
        True,
        why_draft="Its quarter is not over.",
    )


_FACILITY_FIELDS = (
    *map(Field, ("facility", "name", "permit", "legal_location", "quarter")),
    Field("ldar", "Subject to LDAR", "status"),
    Field("why"),
    Field("potential_voc_tpy", kind="number"),
    Field("inspected", kind="flag"),
    Field("camera_dates"),
    Field("owed", "Inspections required", "integer"),
    *(Field(name, f"Inspections {name}", "integer") for name in STATUSES),
    *(Field(name, kind="integer") for name in ("leaks_found", "leaks_repaired", "leaks_open", "of_them_delayed")),
)


def _facility_row(inspection: Inspection) -> Line:
    facility, coverage, leaks = inspection.facility, coverage_rows(inspection), inspection.leaks
    test = applicability(facility, inspection.day(inspection.end))
    days = sorted({str(row["date"]) for row in survey_rows(inspection) if row["method"] == "ogi"})
    return {
        "name": facility.name,
        "permit": facility.permit or UNKNOWN,
        "legal_location": permit_of(facility).legal_location or UNKNOWN,
        "ldar": test.verdict,
        "why": test.reason,
        "potential_voc_tpy": UNKNOWN if test.voc_tpy is None else test.voc_tpy,
        "inspected": bool(days) or any(row["done"] for row in coverage),
        "camera_dates": "; ".join(days),
        **{name: sum(row[name] for row in coverage) for name in ("owed", *STATUSES)},
        "leaks_found": sum(leak.found >= inspection.start for leak in leaks),
        "leaks_repaired": sum(leak.status == "repaired" for leak in leaks),
        "leaks_open": sum(leak.status in ("open", "delayed") for leak in leaks),
        "of_them_delayed": sum(leak.status == "delayed" for leak in leaks),
    }


def _pads(actor: Actor) -> list[Facility]:
    return [facility for facility in Facility.objects.visible_to(actor).order_by("code") if is_pad(facility)]


def pads_workbook(actor: Actor, facility: Facility, parameters: Mapping[str, str]) -> Document:
    """Every pad that the actor may see. Its dates are each pad's local days, so the workbook has no times."""
    period = Period.parse(parameters["period"])
    if len(period.months) == 1:
        raise Refused("Inspections are quarterly. Give a quarter or a year, like 2025Q1 or 2025.")
    if not (pads := _pads(actor)):
        raise Refused("No facility that you may see is a well pad.")
    quarters = [Period.quarter_of(month) for month in period.months[::3]]
    candidates = (Inspection(pad, quarter) for pad in pads for quarter in quarters if pad.start <= quarter.last)
    inspections = [inspection for inspection in candidates if inspection.start <= inspection.end]
    leading = (Field("facility"), Field("quarter"))
    tables = []
    for title, fields, rows in (
        ("Facilities", _FACILITY_FIELDS, lambda inspection: [_facility_row(inspection)]),
        ("Leaks", (*leading, *lists.LEAK_FIELDS), leak_rows),
        ("Repairs", (*leading, *lists.REPAIRED.fields), repair_rows),
        ("Delayed repairs", (*leading, *lists.DELAY_FIELDS), delay_rows),
        ("Anomalies", (*leading, *ANOMALY_FIELDS), anomaly_rows),
    ):
        found = [
            row | {"facility": i.facility.code, "quarter": i.quarter.label} for i in inspections for row in rows(i)
        ]
        tables.append(Table(title, [field for field in fields if field.name != "component_id"], found))
    note = Paragraph("A leak is listed, with its repairs and delays so far, under every quarter in which it was open.")
    running = not inspections or any(inspection.is_running for inspection in inspections)
    return Document("LDAR inspections of well pads", period.label, facility.zone, [note, *tables], running, True)


def _any_pad(actor: Actor, code: str | None) -> Workspace:
    return pads[0] if not code and (pads := _pads(actor)) else choose_workspace(actor, code)


def _last_quarter(facility: Facility) -> dict[str, str]:
    return {"period": Period.quarter_of(add_months(today(facility.zone), -3)).label}


REPORTS.add(
    Report(
        name="pad-inspection",
        title="Quarterly inspection record",
        build=inspection_record,
        parameters={"period": ""},
        periods={"period": QUARTER},
        help="The discussion, the anomalies and the four lists that the protocol asks to be kept.",
        position=60,
        lacks=_lacks,
        suggest=_last_quarter,
        shown=is_pad,
    )
)
REPORTS.add(
    Report(
        name="all-pads",
        title="Inspections of all well pads",
        build=pads_workbook,
        parameters={"period": ""},
        periods={"period": PeriodPicker((3, 12))},
        formats=("xlsx",),
        owner=Owner(choose=_any_pad),
        help="Facilities, leaks, repairs and delayed repairs, for every pad that you may see.",
        position=61,
        suggest=_last_quarter,
        shown=is_pad,
        keepable=False,
    )
)
