"""The monthly record, the quarterly report and the yearly notice (plan 6.7)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from common.actors import Actor
from common.calendar import Period, add_months, today
from common.documents.parts import EVERY_ROW, Document, Facts, Heading, Part
from common.documents.reports import REPORTS, Lack, Report
from common.errors import Refused
from common.pickers import PeriodPicker
from components.models import Facility
from components.rules.parameters import several_programs
from reporting import readiness
from reporting.sections import compliance, fieldwork, statements, verification
from reporting.sections.coverage import Coverage, one_moment
from reporting.sections.figures import Figures
from reporting.sections.verdict import judge, limit_remarks

UNITS = ("lb", "ton", "kg")
_EXAMPLES = {1: "a month, such as 2025-03", 3: "a quarter, such as 2025Q1", 12: "a year, such as 2025"}


def _first_page(coverage: Coverage, figures: Figures, headlines: list[tuple[str, str]]) -> list[Part]:
    verdict, requirements = judge(coverage, list(limit_remarks(figures.comparisons)))
    return [verdict, *statements.opening(coverage), requirements, Heading("Summary"), Facts(headlines)]


def _emissions(figures: Figures) -> list[Part]:
    return [Heading("Emissions"), *figures.by_month(), *figures.adjustments()]


def _sources(figures: Figures) -> list[Part]:
    return [Heading("Where the emissions came from"), *map(figures.split, ("area", "type", "basis"))]


def monthly(coverage: Coverage) -> Document:
    figures = Figures(coverage)
    headline, deviations = compliance.deviations(coverage)
    parts = [
        *_first_page(coverage, figures, [*figures.headlines(), ("Deviations", headline)]),
        *_emissions(figures),
        *figures.against_limits(charts=False),
        *_sources(figures),
        *deviations,
        *statements.record_status(coverage),
        *statements.method(coverage.facility, coverage.period),
        *figures.workings(),
    ]
    return coverage.document("Monthly record of fugitive emissions", parts)


def quarterly(coverage: Coverage) -> Document:
    title, figures = "Quarterly report of fugitive emissions", Figures(coverage)
    sections = {
        "Monitoring": fieldwork.monitoring_owed(coverage),
        "Instrument checks": verification.verified_work(coverage),
        "Leaks": fieldwork.leaks_found(coverage),
        "Repair deadlines missed": compliance.late_repairs(coverage),
        "Delays of repair": compliance.delays_of_repair(coverage),
        "Deviations": compliance.deviations(coverage),
    }
    if not coverage.instrument_work:
        del sections["Instrument checks"]
    headlines = [*figures.headlines(), *((label, headline) for label, (headline, _) in sections.items())]
    parts = [
        *_first_page(coverage, figures, headlines),
        *_emissions(figures),
        *figures.against_limits(),
        *_sources(figures),
        *(part for _, section in sections.values() for part in section),
        *statements.record_status(coverage),
        *statements.method(coverage.facility, coverage.period),
        *statements.certification(coverage, title),
        *figures.workings(),
    ]
    return coverage.document(title, parts)


def annual(coverage: Coverage) -> Document:
    title, figures = "Notice of plan updates and deviations", Figures(coverage, by_component=False)
    headline, deviations = compliance.deviations(coverage)
    revisions, requests = compliance.plan_updates(coverage, EVERY_ROW)
    delayed, delays = compliance.delays_of_repair(coverage)
    checked, verified = verification.verified_work(coverage)
    counts = [("Plan revisions", str(len(revisions.rows) or "None.")), ("Deviations", headline)]
    counts += [("Delays of repair", delayed), ("Instrument checks", checked), *figures.headlines()]
    parts = [
        *_first_page(coverage, figures, counts),
        Heading("Updates to the plan"),
        revisions,
        requests,
        *deviations,
        *verified,
        *delays,
        *_emissions(figures),
        *statements.certification(coverage, title),
        *figures.workings(),
    ]
    return coverage.document(title, parts)


def _is_offered(facility: Facility, submission: str) -> bool:
    return any(rule.submission == submission for program in facility.rulebook.programs for rule in program.filings)


def _declare(name: str, title: str, months: int, compose: Callable[[Coverage], Document], help: str) -> None:
    def covered(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Coverage:
        period = Period.parse(given["period"]) if given["period"] else None
        if period is None or len(period.months) != months:
            raise Refused(f"The period of the {name} report is {_EXAMPLES[months]}.")
        if (unit := given["unit"] or UNITS[0]) not in UNITS:
            raise Refused(f"unit must be one of: {', '.join(UNITS)}.")
        program = facility.rulebook.named(given["program"]).name if given.get("program") else ""
        return replace(Coverage.of(actor, facility, period, unit), program=program)

    def build(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
        return compose(covered(actor, facility, given))

    def lacks(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Iterator[Lack]:
        coverage = covered(actor, facility, given)
        yield from readiness.identity_lacks(coverage.facility)
        yield from readiness.limit_lacks(coverage)
        yield from readiness.record_lacks(coverage)
        yield from readiness.period_lacks(coverage)

    def suggest(facility: Facility) -> dict[str, str]:
        day = max(add_months(today(facility.zone), -months), facility.start)
        return {"period": {1: f"{day:%Y-%m}", 3: Period.quarter_of(day).label, 12: str(day.year)}[months]}

    narrowing = {"program": "To cover one program alone, its name."} if months > 1 else {}
    REPORTS.add(
        Report(
            name,
            title,
            build,
            {"period": "", "unit": "Of the amounts: lb, ton or kg."} | narrowing,
            help=help,
            position=months,
            suggest=suggest,
            choices={"unit": UNITS},
            shown=lambda facility: _is_offered(facility, name),
            reading=one_moment,
            lacks=lacks,
            periods={"period": PeriodPicker((months,))},
            offered=dict.fromkeys(narrowing, several_programs),
        )
    )


_declare("monthly", "Monthly record", 1, monthly, "A month's emissions, with its review and validation.")
_declare("quarterly", "Quarterly report", 3, quarterly, "Emissions, limits, monitoring and repairs, for the agency.")
_declare("annual", "Annual notice", 12, annual, "The year's updates to the plan, and the deviations from it.")
