"""A line of a component's history."""

from dataclasses import dataclass
from datetime import datetime

from common.models import Record

# Entries of one instant are put in this order, but see `Entry.rank`.
KINDS = ("change", "outage", "equipment", "ogi_survey", "avo_round", "reading", "repair", "delay", "missed_period")
RESULTS = (
    "ok", "leak", "no_reading", "not_counted", "covered", "skipped", "not_covered", "failed", "passed", "repaired",
    "not_remonitored", "waiting", "scheduled", "delayed", "overdue", "ended", "voided", "missed",
)  # fmt: skip


@dataclass
class Entry:
    """`record` is the kind of file that `record_id` belongs to."""

    time: datetime
    kind: str
    event: str
    result: str = ""
    method: str = ""
    ppm: float | None = None
    technician: str = ""
    instrument: str = ""
    area: str = ""
    leak: int | None = None
    detail: str = ""
    untimed: bool = False
    record: str | None = None
    record_id: int | None = None

    @property
    def rank(self) -> int:
        """At one instant, work comes after the reading that shows a leak and before the one that passes."""
        return len(KINDS) if self.kind == "reading" and self.result == "ok" else KINDS.index(self.kind)


def joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def why_voided(record: Record) -> str:
    return f"Voided by {record.voided_by}: {record.void_reason}" if record.voided_at else ""
