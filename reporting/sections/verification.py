"""How much of a period's work rests on instruments that passed their checks."""

from common.documents.parts import Part, Table
from common.tables import Field
from reporting.sections.coverage import Coverage

_FIELDS = (Field("work"), *(Field(name, kind="number", decimals=0) for name in ("done", "verified", "unverified")))
_NOTE = (
    "Unverified work counts, but rests on a calibration, precision test or camera check that failed or is missing. "
    "A repair is as good as the reading that closed its leak. Soap and AVO need no check."
)


def verified_work(coverage: Coverage) -> tuple[str, list[Part]]:
    """A headline, and the table."""
    if not (rows := coverage.instrument_work):
        return "The program asks for no instrument checks.", []
    counts = [
        f"{row['work']}: {row['verified']:,} verified, {row['unverified']:,} unverified." for row in rows if row["done"]
    ]
    table = Table("Verified and unverified work", _FIELDS, rows, note=_NOTE, sheet="Verification")
    return " ".join(counts) or "There was no instrument work.", [table]
