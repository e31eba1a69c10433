"""The short forms behind a leak's buttons."""

from dataclasses import dataclass, field
from typing import Any

from django import forms

from common.importing.kinds import KINDS
from common.templatetags.ldar import term
from components.unlisted import site_areas
from components.vocabulary import TYPES
from intake.forms import EntryForm
from repairs.models import Leak

_NUMBERS = ("work_order", "sap_notification")


@dataclass(frozen=True)
class Step:
    """Some columns of a kind of file. `fixed` gives the values that are not asked for.

    `done` says what was stored, once it is.
    """

    help: str
    kind: str
    columns: tuple[str, ...]
    fixed: dict[str, str] = field(default_factory=dict)
    done: str = "Recorded."


STEPS = {
    "attempt": Step(
        "The leak stays open until a retest passes.",
        "repairs",
        ("time", "action", "low_e", "by", *_NUMBERS),
        {"kind": "attempt"},
        "Attempt recorded.",
    ),
    "remonitor": Step(
        "Give the ppm for Method 21, or else the result.",
        "readings",
        ("time", "method", "ppm", "background", "result", "instrument", "technician", "note"),
        done="Reading recorded.",
    ),
    "postpone": Step(
        "This suspends the deadline for the first attempt, and no other.",
        "repairs",
        ("time", "action", "by"),
        {"kind": "postponed"},
        "Postponement recorded.",
    ),
    "part": Step(
        "The order of a replacement part, or its arrival.",
        "repairs",
        ("kind", "time", "action", "by", *_NUMBERS),
        done="Part recorded.",
    ),
    "numbers": Step(
        "Any of these finds the leak in a search.",
        "repairs",
        ("leak_tag", *_NUMBERS),
        {"kind": "tagged"},
        "Numbers recorded.",
    ),
}


def _asks_for_low_e(leak: Leak) -> bool:
    clocks = (rule for program in leak.facility.rulebook.programs for rule in program.file.clocks)
    return bool(leak.component and leak.component.type == "valve") and any(rule.met_by == "low_e" for rule in clocks)


class StepForm(EntryForm):
    def __init__(self, step: Step, leak: Leak, *args: Any, **kwargs: Any) -> None:
        self.step, self.leak = step, leak
        super().__init__(KINDS[step.kind], *args, workspace=leak.facility, **kwargs)

    def add_fields(self) -> None:
        self.add_columns(map(self.kind.column, self.step.columns))
        if "low_e" in self.fields:
            self.fields["low_e"].label = "Low-emission repair"
            if not _asks_for_low_e(self.leak):
                del self.fields["low_e"]
        if "kind" in self.fields:
            parts = [("part_ordered", "ordered"), ("part_received", "received")]
            self.fields["kind"] = forms.ChoiceField(label="The part was", choices=parts)
            self.fields["action"].label, self.fields["action"].help_text = "Part", ""
            self.fields["action"].widget.attrs.pop("placeholder", None)
        if self.step.fixed.get("kind") == "postponed":
            self.fields["action"] = forms.CharField(label="Why it is not safe now", widget=forms.Textarea({"rows": 3}))

    def clean(self) -> dict[str, Any] | None:
        if not any(self.cleaned_data.values()) and not self.errors:
            self.add_error(None, "Fill in at least one field.")
        return super().clean()

    def rows(self) -> list[dict[str, str]]:
        leak = self.leak
        place = {"leak": str(leak.number)} if self.step.kind == "repairs" else {"tag": str(leak.component or "")}
        return [{"time": leak.found.isoformat()} | place | self.step.fixed | self.cleaned_data]


class TieForm(forms.Form):
    tag = forms.CharField(max_length=200, help_text="The LDAR ID of the component that is leaking.")
    reason = forms.CharField(max_length=2000, label="Reason for moving it")

    def __init__(self, leak: Leak, *args: Any) -> None:
        super().__init__(*args)
        if not leak.finding.component_id:
            del self.fields["reason"]
        if areas := sorted({area.name for area in site_areas(leak.facility).values()}):
            self.fields["tag"].required = False
            self.fields["site"] = forms.ChoiceField(
                label="Or its site",
                choices=[(name, name) for name in ("", *areas)],
                required=False,
                help_text="If it is on no list, it is added at this site under its location.",
            )
            self.fields["type"] = forms.ChoiceField(choices=[(t, term(t)) for t in ("", *TYPES)], required=False)
