"""One archive for an inspector, with every record of a period that appendix D of the plan lists."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeGuard

from django.db.models import Q

from audit.models import Finding
from common.actors import Actor
from common.calendar import Period, today
from common.documents.parts import Document, Heading, Paragraph, Part, Table
from common.documents.reports import REPORTS, Lack, Report
from common.errors import Refused
from common.pickers import ANY_PERIOD
from common.tables import Field
from common.words import label
from components.models import ComponentVersion, Facility
from monitoring.models import SurveySkip
from reporting.readiness import identity_lacks, period_lacks
from reporting.sections import compliance, fieldwork, statements, verification
from reporting.sections.coverage import Coverage, one_moment
from reporting.sections.enclosures import enclosures
from reporting.sections.figures import Figures

_DESIGNATION = (
    Field("tag", source="component__tag"),
    Field("sap_id", source="component__sap_id"),
    Field("area", source="component__area__name"),
    Field("type", source="component__type", wording=label),
    Field("location", source="component__location"),
    *(Field(name, wording=label) for name in ("service", "access", "exemption")),
    Field("justification"),
    Field("effective", kind="time"),
    Field("superseded", kind="time"),
)
_SKIP = (
    Field("time", kind="time", source="survey__time"),
    Field("area", source="survey__area__name"),
    Field("tag", source="component__tag"),
    Field("survey", kind="integer", source="survey_id"),
)
_CONTENTS = (Field("records"), Field("sheet", "Sheet and CSV file"), Field("rows", kind="number", decimals=0))
Entry = tuple[str, Sequence[Part]]


def _designated(coverage: Coverage, title: str, which: Q) -> Table:
    """Each designation that was in force at some time in the period."""
    versions = coverage.visible(ComponentVersion).filter(which, Q(is_first=True) | Q(effective__lte=coverage.end))
    versions = versions.exclude(superseded__lte=coverage.start).exclude(component__out_of_service__lte=coverage.start)
    return coverage.table(title, _DESIGNATION, versions.exclude(component__in_service__gt=coverage.end), ["tag"])


def _spanning(coverage: Coverage, name: str, title: str) -> Table:
    overlapping = Q(start__lte=coverage.end) & (Q(end=None) | Q(end__gte=coverage.start))
    return coverage.listed(name, title, narrow=lambda rows: rows.filter(overlapping))


def _appendix_d(coverage: Coverage) -> Iterator[Entry]:
    dated, listed, last = coverage.dated, coverage.listed, coverage.period.last
    skips = coverage.visible(SurveySkip).filter(survey__time__range=(coverage.start, coverage.end))
    yield "Instruments, with make and model", [listed("instruments", "Instruments")]
    yield "Calibration, precision, response and drift tests", [dated("calibrations", "Calibrations")]
    yield "Each run of those tests, with its gas and cylinder", [dated("calibration-runs", "Calibration runs")]
    yield "Response factors", [listed("response-factors", "Response factors")]
    yield "Daily camera checks", [dated("camera-checks", "Camera checks")]
    yield "AVO inspections", [dated("surveys", "AVO rounds", values={"method": "avo"})]
    yield "OGI surveys", [dated("surveys", "Camera surveys", values={"method": "ogi"})]
    yield "Components that a survey or round left out", [coverage.table("Skipped", _SKIP, skips, ["time", "tag"])]
    yield "Method 21, camera, soap and AVO readings", [dated("readings", "Readings")]
    yield "Deviations from the plan", compliance.deviations(coverage)[1]
    yield "Leaks, and who found them with what", fieldwork.leaks_found(coverage)[1]
    yield "Repair attempts, and the readings that verify them", [dated("repairs", "Repairs")]
    yield "Delays of repair, and their analyses", compliance.delays_of_repair(coverage)[1]
    yield "Scheduled shutdowns", [listed("shutdowns", "Shutdowns", values={"start_from": coverage.period.first})]
    # A letter from before the period may concern a delay that runs into it.
    yield "Correspondence with the agency", [listed("correspondence", "Correspondence", values={"time_to": last})]
    uncalculated = Q(exemption="low_vapor_pressure")
    for records, title, which in (
        ("Difficult and unsafe to monitor, with the justification", "DTM and UTM", ~Q(access="normal")),
        ("Exempt from monitoring, with the basis", "Exempt", ~Q(exemption="")),
        ("Exempt from calculation for low vapor pressure", "Low vapor pressure", uncalculated),
    ):
        yield records, [_designated(coverage, title, which)]


def _supporting(coverage: Coverage) -> Iterator[Entry]:
    dated, listed, figures = coverage.dated, coverage.listed, Figures(coverage, by_component=False)
    yield "Emissions and the limits", [figures.months(), *figures.against_limits(charts=False), *figures.workings()]
    yield "The inventory at the period's end", [listed("components", "Components"), listed("streams", "Streams")]
    yield "Inspections required and done", fieldwork.monitoring_owed(coverage)[1]
    yield "Verified and unverified work", verification.verified_work(coverage)[1]
    yield "Repair deadlines missed", compliance.late_repairs(coverage)[1]
    yield "Time spent depressurized", [_spanning(coverage, "outages", "Outages")]
    yield "Open-ended lines", [_spanning(coverage, "open-lines", "Open lines")]
    yield "Connections", [_spanning(coverage, "reworks", "Reworks"), dated("pressure-tests", "Pressure tests")]
    yield "Rupture discs", [dated("disc-checks", "Disc checks"), _spanning(coverage, "disc-alarms", "Disc alarms")]
    yield "Training", [listed("training", "Training", values={"completed_to": coverage.period.last})]
    # The reason for a later change to the period is in a later finding.
    bearing = Finding.touching(coverage.start, coverage.end)
    bearing |= Q(check_name="past_changed", time__gte=coverage.start)
    findings = listed("findings", "Findings", (), lambda rows: rows.filter(bearing), {"status": "all", "sort": "time"})
    yield "Audit findings, with the reasons for those that were cleared", [findings]
    yield "Audits of the program", [dated("program-audits", "Program audits", "date")]
    yield "Updates to the plan", compliance.plan_updates(coverage, 0)
    yield "What was sent to the agency", [dated("submissions", "Submissions")]
    since = {"time_from": coverage.period.first, "sort": "time"}
    yield (
        "Who changed what and why, from the period's start until now",
        [listed("changelog", "Change log", values=since)],
    )
    yield "What upgrades changed since then", [listed("upgrades", "Upgrades", values=since)]


def _is_sheet(part: Part) -> TypeGuard[Table]:
    return isinstance(part, Table) and part.in_workbook


def _period(given: Mapping[str, str]) -> Period:
    if not given["period"]:
        raise Refused("Give the period: a month, a quarter or a year, such as 2025-03, 2025Q1 or 2025.")
    first, last = Period.parse(given["period"]), Period.parse(given["through"] or given["period"])
    if last.last < first.last:
        raise Refused(f"{last.label} ends before {first.label} does.")
    return first if first == last else Period(f"{first.label} to {last.label}", first.first, last.last)


def inspection(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
    coverage = Coverage.of(actor, facility, _period(given))
    index, files = enclosures(coverage)
    sections = {
        "Records of appendix D": [*_appendix_d(coverage), ("Videos, photos, letters and issued reports", [index])],
        "Supporting records": list(_supporting(coverage)),
    }
    contents, tables = [], []
    for title, entries in sections.items():
        own = [(records, part) for records, parts in entries for part in parts if _is_sheet(part)]
        rows = [{"records": records, "sheet": t.sheet or t.title, "rows": len(t.rows)} for records, t in own]
        contents.append(Table(title, _CONTENTS, rows))
        tables += [replace(table, pdf_rows=0) for _, table in own]
    lost = len(index.rows) - len(files)
    parts = [
        *statements.opening(coverage),
        *statements.draft_notice(coverage),
        Heading("Contents"),
        Paragraph(
            "Each list below is a sheet of records.xlsx and a file in the csv folder. Voided records are included, "
            "and marked. The attachments and reports folders hold the files that the sheet Files names. A video that "
            "was never attached is named in the video column of its survey or check, and is kept elsewhere. "
            "SHA256SUMS has the checksum of every file."
        ),
        *[Paragraph(f"Files left out because they are missing or were altered: {lost:,}.")] * bool(lost),
        *contents,
        *tables,
    ]
    return coverage.document("Records for inspection", parts, enclosures=files)


def _lacks(actor: Actor, facility: Facility, given: Mapping[str, str]) -> list[Lack]:
    return [*identity_lacks(facility), *period_lacks(Coverage.of(actor, facility, _period(given)))]


REPORTS.add(
    Report(
        "inspection",
        "Inspection archive",
        inspection,
        {"period": "", "through": "A later period, for a longer span."},
        formats=("zip", "xlsx", "pdf"),
        help="Every record that the plan has you keep, with its videos, photos and letters. The PDF is its index.",
        position=20,
        suggest=lambda facility: {"period": str(max(today(facility.zone), facility.start).year)},
        reading=one_moment,
        lacks=_lacks,
        periods={"period": ANY_PERIOD, "through": replace(ANY_PERIOD, blank="That period alone")},
    )
)
