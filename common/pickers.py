"""Picking a month, a quarter, a half or a year from those in which a workspace has records."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django import forms

from common.calendar import Period, add_months, months_between, today
from common.errors import Refused

if TYPE_CHECKING:
    from common.models import Workspace

_GROUPS = {1: "Months", 3: "Quarters", 6: "Half-years", 12: "Years"}
Option = tuple[str, str]


@dataclass(frozen=True)
class PeriodPicker:
    """Periods that are `lengths` months long, newest first.

    `blank` labels the choice of none, where that is allowed. `federal` adds the halves and years that a process unit
    begins in a month of its own.
    """

    lengths: tuple[int, ...]
    blank: str | None = None
    months_ahead: int = 0
    federal: bool = False

    def periods(self, workspace: "Workspace", length: int) -> list[Period]:
        own = workspace.specific
        first = own.first_day
        months = months_between(first, max(add_months(today(own.zone), self.months_ahead), first))
        starts = own.report_start_months | {1} if self.federal and length >= 6 else {1}
        found = {Period.around(month, length, start) for month in months for start in starts}
        return sorted(found, key=lambda period: period.first, reverse=True)

    def widget(self, workspace: "Workspace") -> forms.Select:
        choices: list[tuple[str, str | list[Option]]] = [] if self.blank is None else [("", self.blank)]
        for length in self.lengths:
            options = [(period.label, period.title) for period in self.periods(workspace, length)]
            choices += [(_GROUPS[length], options)] if len(self.lengths) > 1 else options
        return PeriodSelect(choices=choices)


class PeriodSelect(forms.Select):
    """It shows the period that an address asked for, however that was spelled, even if it is not on offer."""

    def format_value(self, value: object) -> list[str]:
        label = title = str(value or "")
        with suppress(Refused):
            period = Period.parse(label)
            label, title = period.label, period.title
        groups = (entry[1] if isinstance(entry[1], list) else [entry] for entry in self.choices)
        if label and all(label != option[0] for group in groups for option in group):
            self.choices = [(label, title), *self.choices]
        return [label]


MONTH = PeriodPicker((1,))
QUARTER = PeriodPicker((3,))
ANY_PERIOD = PeriodPicker((3, 12, 6, 1))
