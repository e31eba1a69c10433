"""The words that open and close a federal report."""

from collections.abc import Iterator, Sequence

from common.documents.parts import Facts, Paragraph, Part
from reporting.federal.units import Unit
from reporting.sections import compliance, statements
from reporting.sections.coverage import Coverage
from reporting.sections.verdict import judge, records_gap

# 40 CFR 60.5420b(b)(1)(iv) and 60.5422b(c)(1)(iii) prescribe these words.
_CERTIFICATION = (
    "Based on information and belief formed after reasonable inquiry, the statements and information in this document "
    "are true, accurate, and complete."
)


def opening(coverage: Coverage, units: Sequence[Unit], gaps: Sequence[str] = ()) -> Iterator[Part]:
    """`gaps` say what the rule asks of this report and the records lack."""
    facility, period = coverage.facility, coverage.period
    verdict, requirements = judge(coverage, [records_gap(gap) for gap in gaps])
    yield verdict
    yield Facts(
        [
            ("Company", facility.operator or "Not on file"),
            ("Facility", f"{facility.name} ({facility.code})"),
            ("Address", facility.address or "Not on file"),
            ("Rules", "; ".join(dict.fromkeys(unit.program.title for unit in units))),
            ("Agency", "; ".join(dict.fromkeys(unit.program.agency or "Not on file" for unit in units))),
            ("Period", f"{period.first} to {period.last}, local time ({facility.timezone})"),
        ]
    )
    yield requirements
    yield Paragraph("Neither this document nor its workbook is EPA's CEDRI template. Copy the figures into that.")


def closing(coverage: Coverage, title: str) -> Iterator[Part]:
    """The deviations that the first page counts, and the certification."""
    yield from compliance.deviations(coverage)[1]
    wording = " ".join(filter(None, [_CERTIFICATION, coverage.facility.certification]))
    yield from statements.certification(coverage, title, wording)
