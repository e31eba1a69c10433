"""What an import left out."""

from collections.abc import Iterator

from components.checks.declaring import CHECKS, ONGOING, Check, Flag
from components.checks.scope import Scope, whole_facility
from monitoring.skipped import skipped_leaks


def _skipped_leaks(scope: Scope) -> Iterator[Flag]:
    for lost in skipped_leaks(scope.facility):
        yield Flag(
            # The digest, so that sending one file twice raises one finding.
            key=f"{lost.digest}/{lost.row}",
            subject=lost.tag or f"row {lost.row}",
            time=lost.imported,
            detail=f"Row {lost.row} of {lost.filename} may show a leak ({lost.value}) and was left out: {lost.reason}",
            page=("import", lost.import_id),
            until=ONGOING,
        )


CHECKS.add(
    Check(
        "skipped_leak",
        "A leaking row was left out of an import",
        "6.4",
        _skipped_leaks,
        after=("readings",),
        narrow=whole_facility,
    )
)
