"""The letter that tells the agency of a circuit's delayed repairs (plan 4.3)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

from common.actors import Actor
from common.calendar import Period, parse_day, today
from common.documents.parts import EVERY_ROW, Document, Facts, Heading, Paragraph, Part, Signature, Table
from common.documents.reports import REPORTS, Report
from common.errors import Refused
from common.models import name_key
from common.tables import format_number
from components.models import Circuit, Facility
from emissions import ledger
from emissions.delay.display import RATE_FIELDS, waiting_chart
from emissions.delay.outlook import Outlook, circuit_outlooks
from emissions.delay.rates import BASIS_NAMES
from reporting.readiness import identity_lacks
from reporting.sections.compliance import ANALYSIS_COLUMNS, with_justifications
from reporting.sections.coverage import Coverage
from reporting.sections.statements import identity

_HELD = ("delayed", "overdue")


def _conclusion(outlook: Outlook) -> str:
    pollutant = BASIS_NAMES[outlook.basis]
    if outlook.status == "unknown":
        return f"The comparison for {pollutant} cannot be made: no coming shutdown, or no estimate for it, is on file."
    if outlook.status != "tipped":
        return (
            f"For {pollutant}, waiting for the scheduled shutdown emits no more than shutting the circuit down would."
        )
    request = "We ask to settle with you whether an early shutdown or another action is required."
    if earlier := outlook.describe_failure():
        return f"{earlier} The latest figures follow. {request}"
    return (
        f"For {pollutant}, waiting for the shutdown scheduled for {outlook.next_shutdown} emits more than shutting the "
        f"circuit down would. The last day for a shutdown that keeps it from doing so is {outlook.latest_shutdown}. "
        f"{request}"
    )


def _comparison(outlook: Outlook) -> Iterator[Part]:
    pollutant = BASIS_NAMES[outlook.basis]

    def pounds(amount: float | None) -> str:
        return "Not known" if amount is None else f"{format_number(amount)} lb"

    shutdown = "VOC and NOx" if outlook.basis == "voc" else pollutant
    yield Heading(f"The comparison for {pollutant}", new_page=True)
    yield Facts(
        [
            ("Counted from", f"{outlook.since}, the day of the latest delay, reading, change of plan or analysis"),
            ("Next scheduled shutdown", str(outlook.next_shutdown or "None on file")),
            ("Leaking each day", f"{pounds(outlook.daily_lb)} of {pollutant}"),
            ("Waiting would emit", pounds(outlook.e_dor_lb)),
            ("Shutting down would emit", f"{pounds(outlook.e_shutdown_lb)} ({shutdown})"),
            *([("Assumptions", text)] if (text := outlook.analysis and outlook.analysis.assumptions) else []),
        ]
    )
    figures = (outlook.since, outlook.daily_lb, outlook.next_shutdown, outlook.e_shutdown_lb)
    if chart := waiting_chart(outlook.basis, *figures):
        yield chart
    note = "The rates take no control credit. The equations are those of EPA-453/R-95-017."
    yield Table(f"Leak rates, {pollutant}", RATE_FIELDS, outlook.leaks, note=note, pdf_rows=EVERY_ROW)


def _circuit_and_day(actor: Actor, facility: Facility, given: Mapping[str, str]) -> tuple[Circuit, date]:
    circuit = Circuit.objects.visible_to(actor, facility).filter(key=name_key(given["circuit"])).first()
    if circuit is None:
        raise Refused(f"There is no circuit {given['circuit']!r}." if given["circuit"] else "Name the circuit.")
    day = parse_day(given["as_of"]) if given["as_of"] else today(facility.zone)
    if day > today(facility.zone):
        raise Refused(f"{day} has not come yet.")
    return circuit, day


def delay_notice(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
    circuit, day = _circuit_and_day(actor, facility, given)
    coverage = Coverage.of(actor, facility, Period(str(day), day, day))
    delays = coverage.listed(
        "delays",
        "Components on delay of repair",
        ("start", "leak", "tag", "reason", "status", "approved_by", "next_shutdown", "justification"),
        lambda frame: with_justifications(frame[(frame["circuit_id"] == circuit.pk) & frame["status"].isin(_HELD)]),
        {"sort": "start"},
        sheet="Delays",
        pdf_rows=EVERY_ROW,
    )
    if not (count := len(delays.rows)):
        raise Refused(f"No repair in circuit {circuit} is on delay on {day}.")
    outlooks, section = circuit_outlooks(facility, day, circuit.pk), facility.rules.delays.section
    ids = [row["id"] for row in delays.rows if row["id"]]
    analyses = coverage.listed(
        "analyses", "Analyses on file", ANALYSIS_COLUMNS, lambda rows: rows.filter(delay__in=ids, day__lte=day)
    )
    parts = [
        Facts([("To", facility.agency_during(day, day) or "The agency"), ("Date", str(day)), *identity(facility)[:5]]),
        Paragraph(
            f"We give notice under section {section} of the monitoring plan that {count:,} leaking "
            f"{'component' if count == 1 else 'components'} of circuit {circuit} {'is' if count == 1 else 'are'} on "
            "delay of repair. The plan compares what the circuit's delayed leaks emit until its next scheduled "
            "shutdown with what a shutdown for their repair would emit."
        ),
        *(Paragraph(_conclusion(outlook)) for outlook in outlooks),
        *([] if outlooks else [Paragraph("None of these leaks is of a kind for which the plan compares figures.")]),
        delays,
        Signature(("Signature", "Name and title", "Date")),
        *(part for outlook in outlooks for part in _comparison(outlook)),
        analyses,
    ]
    # The letter holds no month's figures, so an open month does not make it a draft.
    letter = coverage.document("Notice of delay of repair", parts)
    return replace(letter, subtitle=f"Circuit {circuit} · {facility.name}", draft=False)


REPORTS.add(
    Report(
        "delay-notice",
        "Delay notice",
        delay_notice,
        {"circuit": "The circuit's name.", "as_of": "A day, such as 2025-03-21. By default today."},
        help="The letter to the agency about a circuit's delayed repairs.",
        position=30,
        lacks=lambda actor, facility, given: identity_lacks(facility),
        suggest=lambda facility: {"as_of": str(today(facility.zone))},
        shown=lambda facility: facility.rules.delays.needs_analysis,
        reading=lambda facility: ledger.consistent(),
    )
)
