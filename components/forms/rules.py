"""The forms that change the values of a facility's program, and that add a program from a file."""

import tomllib
from base64 import b64decode, b64encode
from datetime import date
from itertools import groupby

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.forms import BoundField
from django.http import QueryDict

from common.actors import Actor
from components.kinds.programs import decoded, name_of_file
from components.models import Facility
from components.rules.editing import FREQUENCIES, NOT_OWED, Editable, Typed, editables, edited_text
from components.rules.loading import stored_revisions
from components.rules.storing import Revised, holds_from, revise_own_rules, store_program
from intake.confirming import Question

_MOST_BYTES = 200_000


def _whole_if_possible(value: Typed) -> Typed:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _field(item: Editable) -> forms.Field:
    if item.kind == "flag":
        return forms.BooleanField(required=False, initial=item.value)
    if item.kind in ("frequency", "owed"):
        others = [(name, label) for name, (label, _) in FREQUENCIES.items() if label != item.value]
        choices = [("", item.value), *(others if item.kind == "frequency" else ()), (NOT_OWED, "Not required")]
        return forms.ChoiceField(required=False, choices=choices)
    number = forms.IntegerField if item.kind == "whole" else forms.FloatField
    return number(required=item.required, min_value=0, initial=_whole_if_possible(item.value))


class RulesForm(forms.Form):
    """It opens with the last revision of the facility's own program."""

    question: Question | None = None
    effective = forms.DateField(label="The change holds from", required=False, widget=forms.TextInput({"type": "date"}))
    reason = forms.CharField(required=False, max_length=2000, help_text="It goes into the change log.")

    def __init__(self, data: QueryDict | None, facility: Facility) -> None:
        super().__init__(data)
        self.facility = facility
        self.since, self.program = facility.rulebook.own.revisions[-1]
        past = "for all time" if self.since == date.min else f"from {self.since}, when they were last revised"
        self.fields["effective"].help_text = f"Earlier days keep their rules. Left blank, the values change {past}."
        self.items = list(editables(self.program))
        for item in self.items:
            field = self.fields[item.name] = _field(item)
            field.label, field.help_text = item.label, item.help

    def topics(self) -> list[tuple[str, list[BoundField]]]:
        groups = groupby(self.items, lambda item: item.topic)
        return [(topic, [self[item.name] for item in items]) for topic, items in groups]

    def clean_effective(self) -> date | None:
        effective: date | None = self.cleaned_data["effective"]
        if effective and effective < self.since:
            raise forms.ValidationError(f"The rules were last revised from {self.since}. Give that day or a later one.")
        if effective and not 1970 <= effective.year <= 2100:
            raise forms.ValidationError("Check the year.")
        return effective or (None if self.since == date.min else self.since)

    def clean(self) -> None:
        if not {item.name for item in self.items} & set(self.changed_data):
            raise forms.ValidationError("No value was changed.")

    def write(self, actor: Actor, why: str = "") -> Revised:
        changed = (item for item in self.items if item.name in self.changed_data)
        changes = {item: _whole_if_possible(self.cleaned_data[item.name]) for item in changed}
        stored = stored_revisions([self.program.name])
        extends = tomllib.loads(stored[-1].text).get("extends") if stored else self.program.name
        text, reason = edited_text(self.program, extends, changes), self.cleaned_data["reason"] or why
        return revise_own_rules(actor, self.facility, text, self.cleaned_data["effective"], reason)


class ProgramFileForm(forms.Form):
    """A browser does not send a file twice, so the page that shows its effect keeps it in `filename` and `content`."""

    question: Question | None = None
    file = forms.FileField(required=False, help_text="A TOML file. The program is named after it.")
    filename = forms.CharField(required=False, widget=forms.HiddenInput)
    content = forms.CharField(required=False, widget=forms.HiddenInput)
    effective = forms.DateField(
        label="A revision holds from",
        required=False,
        help_text="For a program that is on file. Left blank, that is today, or for all time if you give a reason.",
        widget=forms.TextInput({"type": "date"}),
    )
    reason = forms.CharField(required=False, max_length=2000, help_text="Needed to change the past.")

    @staticmethod
    def keeping(typed: QueryDict, file: UploadedFile | None) -> QueryDict:
        """What was typed, with a newly chosen file in place of the one that was kept."""
        kept = typed.copy()
        # A file field that was left empty comes as a blank value.
        kept.pop("file", None)
        if file:
            kept["filename"], kept["content"] = file.name or "", b64encode(file.read(_MOST_BYTES + 1)).decode()
        return kept

    def clean(self) -> None:
        try:
            self.sent = b64decode(self.cleaned_data.get("content", ""), validate=True)
        except ValueError:
            self.sent = b""
        if not (self.sent and self.cleaned_data.get("filename")):
            self.add_error("file", "Choose a file that holds a program.")
        elif len(self.sent) > _MOST_BYTES:
            self.add_error("file", "This is too large to be a program.")

    def write(self, actor: Actor, why: str = "") -> Revised:
        filename, effective, reason = (self.cleaned_data[key] for key in ("filename", "effective", "reason"))
        name = name_of_file(filename)
        # A reason that the preview asked for must not move the date that the preview was of.
        effective = holds_from(name, effective, reason)
        return store_program(actor, name, decoded(filename, self.sent), effective, reason or why)
