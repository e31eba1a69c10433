"""Checking what was frozen against its digests: closed months, stored reports, attachments and imported files."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from common import vault
from common.calendar import add_months
from common.models import Attachment, Change, Gated, Import, Workspace
from components.models import Facility
from emissions.ledger.frozen import closed_months, closed_totals, seal
from emissions.models import ClosedMonth
from reporting.models import StoredReport

_FILE_CHANGED = "Its file is missing or was altered."


@dataclass(frozen=True)
class Fault:
    subject: str
    problem: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.problem}"


@dataclass
class Verification:
    """`checked` counts each kind of thing that was looked at."""

    checked: Counter[str] = field(default_factory=Counter)
    faults: list[Fault] = field(default_factory=list)

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in self.checked.items())
        return f"Checked {counts}. " + (f"Faults: {len(self.faults):,}." if self.faults else "All are intact.")


def _logged(workspace: Workspace, model: type[Gated], *actions: str) -> dict[int, Change]:
    """The change log is a second record of each digest, which shows up a row that was rewritten or removed."""
    lines = Change.objects.filter(workspace=workspace, model=model._meta.label_lower, action__in=actions)
    return {line.object_id: line for line in lines}


def _month_faults(facility: Facility, months: list[ClosedMonth]) -> Iterator[Fault]:
    logged, previous = _logged(facility, ClosedMonth, "closed"), None
    for closed in months:
        subject, line = f"closed month {closed}", logged.pop(closed.pk, None)
        if seal(closed, closed_totals([closed])) != closed.digest:
            yield Fault(subject, "Its figures or its record of the close were altered.")
        elif line is None or line.after.get("digest") != closed.digest:
            yield Fault(subject, "Its checksum is not the one that was logged when it closed.")
        if not vault.is_intact(closed.detail_digest):
            yield Fault(subject, "Its per-component file is missing or was altered.")
        follows = previous is None or add_months(previous.month, 1) == closed.month
        if not follows or closed.previous_digest != (previous.digest if previous else ""):
            yield Fault(subject, "It does not chain to the month before.")
        previous = closed
    yield from (Fault(f"closed month {line.subject}", "It was removed.") for line in logged.values())


def _report_faults(workspace: Workspace, reports: list[StoredReport]) -> Iterator[Fault]:
    logged = _logged(workspace, StoredReport, "issued", "stored")
    for stored in reports:
        line, files = logged.pop(stored.pk, None), list(stored.files.all())
        if line is None or (line.subject, line.after) != (str(stored), {file.format: file.digest for file in files}):
            yield Fault(f"report {stored}", "It is not what was logged when it was stored.")
        yield from (Fault(f"report {f.filename}", _FILE_CHANGED) for f in files if not vault.is_intact(f.digest))
    yield from (Fault(f"report {line.subject}", "It was removed.") for line in logged.values())


def verify(workspace: Workspace) -> Verification:
    result, workspace = Verification(), workspace.specific
    if isinstance(workspace, Facility):
        months = closed_months(workspace)
        result.checked["closed month"] = len(months)
        result.faults += _month_faults(workspace, months)
    reports = list(StoredReport.objects.filter(workspace=workspace).prefetch_related("files"))
    result.checked["report"] = len(reports)
    result.faults += _report_faults(workspace, reports)
    for noun, model in (("attachment", Attachment), ("imported file", Import)):
        files = list(model.objects.filter(workspace=workspace).values_list("pk", "filename", "digest"))
        intact = {digest: vault.is_intact(digest) for digest in {digest for _, _, digest in files}}
        result.checked[noun] = len(files)
        result.faults += (Fault(f"{noun} {pk}, {name}", _FILE_CHANGED) for pk, name, d in files if not intact[d])
    return result
