"""The one form for a repair attempt and its retest."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.db import transaction

from common.actors import Actor
from common.errors import Refused
from common.importing.kinds import KINDS
from intake.options import Options, Outcome
from intake.services import import_rows
from intake.widgets import widget_for
from repairs.forms import StepForm

_RETEST = "retest_"
_RETEST_LABELS = {
    "method": "Retest method",
    "ppm": "Retest reading (ppm)",
    "background": "Background (ppm)",
    "result": "Retest result",
    "instrument": "Instrument",
    "technician": "Technician",
    "time": "Retested at",
}
_CLOCK_ONLY = re.compile(r"\d\d:\d\d(:\d\d)?")


def _typed_time(text: str, zone: ZoneInfo) -> datetime | None:
    """What a date and a time input send. Any other spelling is left for the import to read or refuse."""
    try:
        typed = datetime.fromisoformat(text)
    except ValueError:
        return None
    return typed if typed.tzinfo else typed.replace(tzinfo=zone)


def _is_before(one: str, other: str, zone: ZoneInfo) -> bool:
    """Where either has no time of day, the days are compared."""
    first, second = _typed_time(one, zone), _typed_time(other, zone)
    if not (first and second):
        return False
    return first < second if ":" in one and ":" in other else first.date() < second.date()


def _just_after(text: str, zone: ZoneInfo) -> str:
    """A failed retest at the attempt's own instant could be taken for the reading that came before it."""
    if ":" not in text or not _typed_time(text, zone):
        return text
    return (datetime.fromisoformat(text) + timedelta(seconds=1)).isoformat(" ")


class AttemptForm(StepForm):
    """An attempt and, if it has had one, its retest. Both are stored, or neither."""

    def add_fields(self) -> None:
        super().add_fields()
        self.fields["action"].help_text = "What was done."
        if not self.leak.component_id:
            return
        for name, label in _RETEST_LABELS.items():
            widget = widget_for(KINDS["readings"].column(name), self.workspace)
            self.fields[f"{_RETEST}{name}"] = forms.CharField(label=label, required=False, widget=widget)
        self.fields["retest_ppm"].help_text = "For Method 21: the raw value, before background."
        self.fields["retest_result"].help_text = "For OGI, a soap test or AVO."
        self.fields["retest_time"].help_text = "Blank means just after the attempt."

    def attempt_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith(_RETEST)]

    def retest_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith(_RETEST)]

    def clean(self) -> dict[str, Any] | None:
        typed = {name: self.cleaned_data.pop(f"{_RETEST}{name}", "") for name in _RETEST_LABELS}
        # The method is filled in beforehand, so by itself it says nothing.
        self.retest = typed if any(value for name, value in typed.items() if name != "method") else {}
        zone, worked = self.leak.facility.zone, self.cleaned_data.get("time", "")
        found = self.leak.found.astimezone(zone).strftime("%Y-%m-%d" if self.leak.finding.untimed else "%Y-%m-%d %H:%M")
        if _is_before(worked, found, zone):
            self.add_error("time", f"This is before the leak was found, on {found}.")
        elif self.retest:
            self._settle_retest(worked, found, zone)
        return super().clean()

    def _settle_retest(self, worked: str, found: str, zone: ZoneInfo) -> None:
        retested = self.retest["time"]
        if _CLOCK_ONLY.fullmatch(retested):
            retested = f"{worked[:10]} {retested}"
        if _is_before(retested, worked, zone):
            self.add_error("retest_time", "This is before the attempt.")
        if retested in ("", worked, worked[:10]):
            retested = _just_after(worked, zone)
        if retested == found[:10]:
            # It would count at noon, which may be before the leak was found.
            self.add_error("retest_time", "The leak was found on the same day. Give the time of the retest.")
        method = self.retest["method"] or ("m21" if self.retest["ppm"] else "")
        self.retest |= {"time": retested, "method": method, "purpose": "retest", "tag": str(self.leak.component)}

    def write(self, actor: Actor, why: str = "") -> Outcome:
        if not self.retest:
            return super().write(actor, why)
        with transaction.atomic():
            attempt = super().write(actor, why)
            try:
                retest = import_rows(actor, self.workspace, "readings", [self.retest], Options(reason=why))
            except Refused as refusal:
                problems = [replace(problem, column=_RETEST + problem.column) for problem in refusal.problems]
                raise Refused(refusal.message, problems) from refusal
        return replace(
            attempt,
            created=attempt.created + retest.created,
            warnings=list(dict.fromkeys([*attempt.warnings, *retest.warnings])),
            new_names=[*attempt.new_names, *retest.new_names],
        )
