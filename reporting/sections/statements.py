"""The words around the figures: whose they are, how they were worked out, how far they are final, and who signs."""

from collections.abc import Iterator

from common.calendar import Period, name_months, today
from common.documents.parts import Facts, Heading, Paragraph, Part, Signature, Table
from common.tables import Field
from components.models import Facility
from components.rules.wording import components_in, leak_level
from reporting.review import CONCERNS, concerns
from reporting.sections.coverage import Coverage
from reporting.signing import MonthStatus, month_statuses

_BASES = (
    ("Correlation", "A Method 21 reading, through EPA's correlation for the type of equipment (Table 2-10)."),
    ("Default zero", "A reading no higher than background, at the default-zero rate (Table 2-12)."),
    ("Pegged", "A reading beyond the analyzer's range, at the pegged rate (Table 2-14)."),
    ("Average", "No reading applies: the average factor (Table 2-4), less any control credit that the plan allows."),
    (
        "Look-back",
        "What a leak is taken to have emitted before it was found, from midway since the component was last "
        "monitored. It is booked in the month of the finding.",
    ),
    ("Adjustment", "What later or voided records changed in a closed month. It is booked in the first open one."),
)


def identity(facility: Facility, period: Period | None = None, program: str = "") -> list[tuple[str, str]]:
    """With the plan and agency of a period, or of today; and those of one program, if the report is narrowed to it."""
    first, last = (period.first, period.last) if period else (today(facility.zone),) * 2
    plan, agency = facility.plan_during(first, last), facility.agency_during(first, last)
    if program and facility.rulebook.stored_name(program):
        rules = facility.rulebook.named(program).on(last)
        plan, agency = rules.title, rules.agency or agency
    typed = {"Operator": facility.operator, "Address": facility.address, "Permit": facility.permit}
    return [
        ("Facility", f"{facility.name} ({facility.code})"),
        *((label, text or "Not on file") for label, text in typed.items()),
        ("Monitoring plan", plan or "None in force"),
        ("Agency", agency or "Not on file"),
    ]


def opening(coverage: Coverage) -> Iterator[Part]:
    facility, period = coverage.facility, coverage.period
    days = f"{period.first} to {period.last}, local time ({facility.timezone})"
    counted = f". Emissions are counted from {facility.start}." * (facility.start > period.first)
    yield Facts([*identity(facility, period, coverage.program), ("Period", days + counted)])
    if coverage.program:
        yield Paragraph(
            f"Its monitoring, leaks, repairs and deviations are those of the program {coverage.program} alone. "
            "Emissions and instrument checks are the whole facility's."
        )
    if not coverage.has_ended:
        yield Paragraph("The period's emissions are worked out to its end, at the rates that hold now.")


def draft_notice(coverage: Coverage) -> Iterator[Part]:
    """For a report that has no verdict to say it."""
    if coverage.open_months:
        yield Paragraph(f"This is a draft. Not closed, so the figures can change: {name_months(coverage.open_months)}.")


def _history(status: MonthStatus, facility: Facility) -> str:
    review, validation, closed, zone = status.review, status.validation, status.closed, facility.zone
    lines = [
        f"Reviewed by {review.actor} on {review.time.astimezone(zone).date()}." if review else "Not reviewed.",
        f"Validated for {validation.company} by {validation.actor} on {validation.time.astimezone(zone).date()}."
        if validation
        else "Not validated by the contractor.",
    ]
    if not closed:
        return " ".join([*lines, "Not closed."])
    lines.append(f"Closed by {closed.closed_by} on {closed.closed_at.astimezone(zone).date()}.")
    if (gwp := float(closed.circumstances["gwp_methane"])) != facility.gwp_methane:
        lines.append(f"It closed with a methane GWP of {gwp:g}.")
    if rebuilt := closed.verdicts.filter(reconstructed=True).first():
        lines.append(
            "The release that closed it froze no limits or deviations, so those were recorded at the upgrade of "
            f"{rebuilt.recorded_at.astimezone(zone).date()}: the limits as they were at the close, the deviations as "
            "they were that day."
        )
    lines += [f"Reason: {reason}"] if (reason := closed.circumstances["reason"]) else []
    return " ".join(lines)


def record_status(coverage: Coverage) -> Iterator[Part]:
    facility, months = coverage.facility, coverage.months
    own = [status for status in month_statuses(facility, months[-1]) if status.month in months]
    yield Heading("Review and close")
    yield Facts([(f"{status.month:%B %Y}", _history(status, facility)) for status in own])
    if sealed := [{"month": one.month, "digest": one.closed.digest} for one in own if one.closed]:
        yield Table(
            "Checksums of the closed months",
            [Field("month", kind="month"), Field("digest", "SHA-256")],
            sealed,
            # Programs find the sheet by its released name.
            sheet="Digests",
        )
    found = {f"{m:%Y-%m}": {c.name: int(c.count) for c in listed} for m, listed in concerns(facility, months).items()}
    rows = [{"concern": title} | {m: counts[name] for m, counts in found.items()} for name, title in CONCERNS.items()]
    fields = [Field("concern", "As the records now stand"), *(Field(m, m, "number", decimals=0) for m in found)]
    yield Table("Outstanding items by month", fields, rows, sheet="Open points")


def _definitions(facility: Facility, period: Period | None) -> str:
    first, last = (period.first, period.last) if period else (today(facility.zone),) * 2
    terms = {id(term.program): term for term in facility.rulebook.terms_during(first, last)}.values()
    sentences = []
    for term in terms:
        leaks = term.program.leaks
        assert leaks
        levels = [f"{leak_level(rule)}, for {components_in(rule)}" for rule in leaks.definitions]
        levels.append(leak_level(leaks.in_order[-1]) + ", for all others" * bool(levels))
        if any(rule.is_for_all for rule in leaks.definitions):
            levels.pop()
        under = f"Under {term.program.title}, from {max(term.first, first)}, a" if len(terms) > 1 else "A"
        sentences.append(f"{under} component leaks at {'; '.join(levels)}.")
    seen = "It also leaks when an OGI camera, soap or an audio, visual and olfactory (AVO) inspection shows it"
    limited = any(len(rule.seen_by) < 3 for term in terms if term.program.leaks for rule in term.program.leaks.in_order)
    return " ".join([*sentences, f"{seen}{', where the program counts that method' * limited}."]) if terms else ""


def method(facility: Facility, period: Period | None = None) -> Iterator[Part]:
    yield Heading("Method")
    yield Paragraph(
        "Each component's time in service is cut into intervals wherever a reading, a leak, a delay, an outage or a "
        "change of designation alters its rate. An amount is the interval's hours, times its rate, times the "
        "pollutant's share by weight of the stream. Equipment that is depressurized emits nothing. Every amount has "
        "one of the bases below, whose tables are those of EPA-453/R-95-017, Protocol for Equipment Leak Emission "
        "Estimates."
    )
    yield Facts(_BASES)
    yield Paragraph(
        f"{_definitions(facility, period)} A reading's rate "
        "holds until the next one. TOC is all organic compounds; VOC leaves out methane, ethane and the other exempt "
        f"ones; HAP is hazardous air pollutants. CO₂e is carbon dioxide plus {facility.gwp_methane:g} times methane. "
        "A rolling total is a month and the eleven before it, or as many as there are. It counts an adjustment only "
        "while the month that it corrects is among those twelve."
    )
    yield Paragraph("The workbook of this report has the rows behind each total, and every list in full.")


def certification(coverage: Coverage, title: str, wording: str = "") -> Iterator[Part]:
    facility, period = coverage.facility, coverage.period
    yield Heading("Certification", new_page=True)
    yield Facts([("Report", f"{title}, {period.first} to {period.last}"), *identity(facility)[:4]])
    yield Paragraph(
        wording
        or facility.certification
        or "I am a responsible official of this facility. I have examined this report and its workbook, and have asked "
        "those who gathered the information about it. I certify under penalty of law that, on the information and "
        "belief so formed, it is true, accurate and complete. I know that a false statement can bring a fine or "
        "imprisonment."
    )
    if coverage.open_months:
        yield Paragraph("Do not sign this draft. Close its months, and sign the issued report.")
    yield Signature(("Signature of the responsible official", "Name", "Title", "Date"))
