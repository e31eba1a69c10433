"""The forms that add a facility and change its settings."""

from datetime import date

from django import forms
from django.http import QueryDict

from common.calendar import today
from common.models import Workspace
from components.forms.programs import ProgramChoosingForm
from components.kinds.facilities import FACILITIES
from components.models import Facility
from components.models.facilities import DATED_SETTINGS

_ASKED_FIRST = {
    "The facility": ("code", "name", "timezone", "program", "start"),
    "For its reports": ("operator", "address", "permit"),
}


def as_typed(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)


class SettingsForm(ProgramChoosingForm):
    """It opens with what holds today, and sends only the dated settings that were changed."""

    def __init__(self, data: QueryDict | None, facility: Facility) -> None:
        day = today(facility.zone)
        names = [column.name for column in FACILITIES.columns if column.name != "effective"]
        initial = {name: as_typed(facility.setting_on(name, day)) for name in names}
        super().__init__(FACILITIES, data, workspace=facility, initial=initial)
        self.since = {
            name: max(first for first, _ in facility.setting_history(name) if first <= day) for name in DATED_SETTINGS
        }
        self.fields["code"].disabled = True
        self.fields["certification"].widget = forms.Textarea({"rows": 3})
        self.fields["effective"].label = "The change holds from"
        self.fields["effective"].help_text = (
            "For a new limit, GWP, survey frequency, shift length or report deadline. "
            "Left blank, the value in force is put right, in the past as well."
        )
        self.ask_for_reason()

    def rows(self) -> list[dict[str, str]]:
        """With no date given, a setting is put right from the day on which its present value began."""
        (typed,) = super().rows()
        changed = [name for name in DATED_SETTINGS if name in self.changed_data]
        row = {name: value for name, value in typed.items() if name in changed or name not in DATED_SETTINGS}
        if "effective" not in row and (since := {self.since[name] for name in changed} - {date.min}):
            row["effective"] = str(since.pop())
        return [row]

    def clean(self) -> None:
        changed = [name for name in DATED_SETTINGS if name in self.changed_data]
        if self.cleaned_data.get("effective") and not changed:
            self.add_error("effective", "None of the settings that can be dated was changed. Leave this blank.")
        elif not self.cleaned_data.get("effective") and len({self.since[name] for name in changed}) > 1:
            self.add_error(
                "effective", "These values began on different days. Give a date, or put one right at a time."
            )


class NewFacilityForm(ProgramChoosingForm):
    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in _ASKED_FIRST.items()]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not any(field.name in names for names in _ASKED_FIRST.values())]

    def add_fields(self) -> None:
        self.add_columns(column for column in self.kind.columns if column.name != "effective")

    def rows(self) -> list[dict[str, str]]:
        return [{name: value for name, value in self.cleaned_data.items() if value}]

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        if Workspace.objects.filter(code__iexact=code).exists():
            self.add_error("code", "This code is taken. Choose another.")
        return code
