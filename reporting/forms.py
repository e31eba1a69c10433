from collections.abc import Mapping
from typing import Any

from django import forms

from common.documents.reports import Report
from common.models import Workspace
from emissions.engine.plant import AMOUNTS


class ReportForm(forms.Form):
    """A report's parameters. The report itself says which it needs, and what is wrong with them."""

    def __init__(self, report: Report, workspace: Workspace, data: Mapping[str, object] | None = None) -> None:
        initial = dict(report.suggest(workspace)) if report.suggest and data is None else None
        super().__init__(data, initial=initial, auto_id=f"{report.name}-%s")
        self.report = report
        for name, help in report.parameters.items():
            label = name.replace("_", " ").capitalize()
            self.fields[name] = forms.CharField(label=label, help_text=help, required=False, max_length=2000)
            if choices := report.choices.get(name):
                self.fields[name].widget = forms.Select(choices=[(choice, choice) for choice in choices])
        for name, picker in report.periods.items():
            self.fields[name].widget = picker.widget(workspace)
        for name, offered in report.offered.items():
            if choices := offered(workspace):
                self.fields[name].widget = forms.Select(choices=[("", "all"), *((one, one) for one in choices)])
            else:
                self.fields[name].widget = forms.HiddenInput()


class IssueForm(ReportForm):
    reason = forms.CharField(
        required=False,
        max_length=2000,
        help_text="Needed for every revision after the first, and printed in it.",
        widget=forms.Textarea({"rows": 2}),
    )

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.order_fields(list(self.report.parameters))


class StepForm(forms.Form):
    """A step of the month close. It carries the amounts that the page showed."""

    note = forms.CharField(required=False, max_length=2000, widget=forms.Textarea({"rows": 2}))

    def __init__(self, step: str, amounts: Mapping[str, float], data: Mapping[str, object] | None = None) -> None:
        super().__init__(data, initial=dict(amounts), auto_id=f"{step}-%s")
        if step == "validation":
            self.fields["company"] = forms.CharField(label="Contractor", max_length=200)
            self.order_fields(["company"])
        if step == "close":
            self.fields["note"].label = "Reason"
            self.fields["note"].help_text = "Needed for closing without the contractor's validation."
        self.fields |= {name: forms.FloatField(widget=forms.HiddenInput) for name in AMOUNTS}

    @property
    def seen(self) -> dict[str, float]:
        return {name: self.cleaned_data[name] for name in AMOUNTS}
