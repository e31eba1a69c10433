"""The inputs of an entry form, chosen by each column's type."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.forms.renderers import BaseRenderer
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from common.importing.cells import Choice, YesNo
from common.importing.kinds import Column
from common.importing.times import Day, Instant, Month
from common.models import Workspace
from common.words import explained

Attributes = dict[str, Any]


class Suggesting(forms.TextInput):
    """Free text, with the names on file to pick from."""

    def __init__(self, names: Iterable[str], attrs: Attributes | None = None) -> None:
        super().__init__(attrs)
        self.names = list(names)

    def render(
        self, name: str, value: str | None, attrs: Attributes | None = None, renderer: BaseRenderer | None = None
    ) -> SafeString:
        box = super().render(name, value, {**(attrs or {}), "list": f"{name}-names", "autocomplete": "off"}, renderer)
        options = format_html_join("", '<option value="{}"></option>', ((text,) for text in self.names))
        return format_html('{}<datalist id="{}-names">{}</datalist>', box, name, options)


class DateAndTime(forms.TextInput):
    """Two inputs, because a record may have a date and no time. The second is named NAME_clock."""

    def value_from_datadict(self, data: Mapping[str, object], files: object, name: str) -> str:
        return f"{data.get(name, '')} {data.get(f'{name}_clock', '')}".strip()

    def render(
        self, name: str, value: str | None, attrs: Attributes | None = None, renderer: BaseRenderer | None = None
    ) -> SafeString:
        parts = re.fullmatch(r"(\d{4}-\d\d-\d\d)?[ T]?(\d\d:\d\d(:\d\d)?)?", value or "")
        if not parts:
            # A date input would drop what it cannot show, such as an offset.
            return super().render(name, value, attrs, renderer)
        day = forms.TextInput({"type": "date"}).render(name, parts[1], attrs, renderer)
        clock_attrs = {"type": "time", "class": "form-control", "aria-label": "Hour and minute, if known"}
        clock = forms.TextInput(clock_attrs | {"step": "1" if parts[3] else "60"})
        return format_html('<div class="date-and-time">{}{}</div>', day, clock.render(f"{name}_clock", parts[2]))


def widget_for(column: Column, workspace: Workspace | None) -> forms.Widget:
    kind = column.type
    if isinstance(kind, Choice | YesNo):
        words = kind.values if isinstance(kind, Choice) else ("yes", "no")
        return forms.Select(choices=[(word, explained(word)) for word in ("", *words)])
    if kind.picker and workspace:
        return kind.picker.widget(workspace)
    if isinstance(kind, Instant):
        return DateAndTime()
    if isinstance(kind, Day | Month):
        return forms.TextInput({"type": "date" if isinstance(kind, Day) else "month"})
    attrs = {"placeholder": f"e.g. {column.example}"} if column.example else {}
    names = kind.suggestions(workspace.pk if workspace else None)
    return Suggesting(names, attrs) if names else forms.TextInput(attrs)
