"""A table's rows as a template draws them."""

from collections.abc import Iterable, Sequence
from typing import TypedDict
from zoneinfo import ZoneInfo

from django.urls import reverse

from common.models import Workspace
from common.tables import Field, Row, aligned, for_people

# Each status is spelled out as well as coloured.
_TONES = {
    "red": (
        "missed", "late", "overdue", "failed", "exceeded", "refused", "tipped", "leak", "faults", "at_risk", "over",
    ),
    "yellow": (
        "open", "due", "delayed", "waiting", "proposed", "unverified", "incomplete", "unknown", "warning", "draft",
        "validated", "reviewed", "near", "not_remonitored", "behind", "skipped", "auditor_finds_more",
        "not_begun", "investigating", "ongoing", "to_report",
    ),
    "green": (
        "done", "repaired", "closed", "passed", "approved", "cleared", "verified", "issued", "ok", "within", "met",
        "resolved", "clear", "confirmed", "complete", "on_pace", "good",
    ),
}  # fmt: skip


class Cell(TypedDict):
    field: Field
    text: str
    badge: str
    url: str


def tone(status: str) -> str:
    return next((colour for colour, words in _TONES.items() if status in words), "secondary")


def _address(field: Field, row: Row, code: str) -> str:
    """A link's arguments are field names, or literal text after an `=`. `?name=argument` goes in the query string."""

    def value(part: str) -> object:
        return part[1:] if part.startswith("=") else row[part]

    parts = field.link[1:]
    arguments = [value(part) for part in parts if not part.startswith("?")]
    if not field.link or None in arguments:
        return ""
    pairs = (part[1:].split("=", 1) for part in parts if part.startswith("?"))
    return reverse(field.link[0], args=[code, *arguments], query={name: str(value(part)) for name, part in pairs})


def draw_rows(fields: Sequence[Field], rows: Iterable[Row], workspace: Workspace | None) -> list[list[Cell]]:
    """With no workspace, each row is one itself, and has its `code`."""
    zone = workspace.zone if workspace else ZoneInfo("UTC")

    def cell(field: Field, row: Row) -> Cell:
        value = row[field.name]
        badge = tone(value) if field.kind == "status" and value else "red" if field.alarm and value else ""
        text = for_people(value, field, zone)
        url = _address(field, row, workspace.code if workspace else row["code"]) if text else ""
        return {"field": field, "text": text, "badge": badge, "url": url}

    rows = list(rows)
    shown = aligned([field for field in fields if not field.hidden], rows)
    return [[cell(field, row) for field in shown] for row in rows]
