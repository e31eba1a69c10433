"""The form for one row of any kind, built from the kind's columns."""

import re
from collections.abc import Callable, Iterable
from typing import Any

from django import forms

from common.actors import Actor
from common.errors import Refused
from common.importing.kinds import Column, Kind
from common.importing.storing import NEEDS_CORRECTION
from common.importing.times import Day, Instant, Month
from common.models import Workspace
from common.tables import heading
from common.web.pages import PageRequest
from intake.confirming import Question, first_open_day, question_for, reason_given
from intake.options import Options, Outcome
from intake.services import import_rows
from intake.views.feedback import warnings_of
from intake.widgets import widget_for
from intake.wording import without_code

_ASK_FOR_REASON = "That would rewrite the past. If what is on file is a mistake, give a reason for the correction."
_MOST_PROBLEMS = 20
_ISO_MONTH = re.compile(r"\d{4}-\d\d")


class EntryForm(forms.Form):
    """Every field is text, so that a form is judged by the same code as a file."""

    page_template = "intake/entry.html"
    page_help = ""
    question: Question | None = None

    def __init__(self, kind: Kind, *args: Any, workspace: Workspace | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.kind, self.workspace = kind, workspace
        self.add_fields()
        if self.data.get("correct"):
            self.ask_for_reason()

    def add_fields(self) -> None:
        self.add_columns(column for column in self.kind.columns if not column.file_only)

    def add_columns(self, columns: Iterable[Column]) -> None:
        for column in columns:
            self.fields[column.name] = forms.CharField(
                label=heading(column.name),
                required=column.required,
                help_text=without_code(column.help),
                widget=widget_for(column, self.workspace),
            )

    def ask_for_reason(self) -> None:
        self.fields["correct"] = forms.CharField(
            label="Reason for the correction",
            required=False,
            max_length=2000,
            help_text="Needed only to rewrite something on file. It goes into the change log.",
            widget=forms.Textarea({"rows": 2}),
        )

    def rows(self) -> list[dict[str, str]]:
        """A field that was blank from the start is left out, so that it does not erase what is on file."""
        values = {column.name: self.cleaned_data[column.name] for column in self.kind.columns if not column.file_only}
        return [{name: value for name, value in values.items() if value or self.initial.get(name)}]

    def write(self, actor: Actor, why: str = "") -> Outcome:
        options = Options(correct=self.cleaned_data.get("correct", ""), reason=why)
        return import_rows(actor, self.workspace, self.kind.name, self.rows(), options)

    def save(self, actor: Actor, why: str = "") -> Outcome | None:
        """Import what was typed. None means that nothing was stored, and the form has its errors, if it was sent."""
        if not self.is_valid():
            return None
        try:
            return self.write(actor, why)
        except Refused as refusal:
            self.show(refusal)
            return None

    def save_if_confirmed(self, request: PageRequest, *, only_if_closed: bool = False) -> Outcome | None:
        """`save`, unless it has effects that are not yet confirmed. Then `question` has them, for the page.

        With `only_if_closed`, for the routine entry of records, it asks only before reaching into a closed month.
        """
        if self.is_valid() and (not only_if_closed or self._may_reach_closed_month(request.workspace)):
            try:
                has_reason = bool(self.cleaned_data.get("correct"))
                asked = question_for(request, lambda: warnings_of(self.write(request.actor)), has_reason=has_reason)
            except Refused as refusal:
                self.show(refusal)
                return None
            if asked and (asked.needs_reason or not only_if_closed):
                self.question = asked
                return None
        return self.save(request.actor, reason_given(request))

    def _may_reach_closed_month(self, workspace: Workspace) -> bool:
        """Trying costs as much as saving, so it is spared where every date that was typed is in an open month."""
        if not (first_open := first_open_day(workspace)):
            return False
        dated = (column.name for column in self.kind.columns if isinstance(column.type, Instant | Day | Month))
        typed = [text for name in dated if (text := self.cleaned_data.get(name))]
        return not typed or not all(_ISO_MONTH.match(text) and text[:7] >= f"{first_open:%Y-%m}" for text in typed)

    def place(self, row: int | None, column: str, message: str) -> tuple[str | None, str]:
        """The field beside which a problem is shown, and its words there."""
        return column if column in self.fields else None, message

    def show(self, refusal: Refused) -> None:
        for problem in refusal.problems[:_MOST_PROBLEMS]:
            if NEEDS_CORRECTION in problem.message:
                self.ask_for_reason()
            message = without_code(problem.message.replace(NEEDS_CORRECTION, _ASK_FOR_REASON))
            self.add_error(*self.place(problem.row, problem.column, message))
        if not 0 < len(refusal.problems) <= _MOST_PROBLEMS:
            self.add_error(None, refusal.message)


def show_refusal(form: forms.Form, refusal: Refused) -> None:
    for text in (refusal.message, *map(str, refusal.problems[:_MOST_PROBLEMS])):
        form.add_error(None, text)


class VoidForm(forms.Form):
    question: Question | None = None
    reason = forms.CharField(label="Reason for voiding", max_length=2000, widget=forms.Textarea({"rows": 2}))

    def confirmed(self, request: PageRequest, void: Callable[[str], object], *, always: bool = False) -> bool:
        """Call `void` with the reason, once what it will do is confirmed. Until then `question` has that."""
        if not self.is_valid():
            return False

        def write() -> list[str]:
            void(self.cleaned_data["reason"])
            return []

        try:
            self.question = question_for(request, write, has_reason=True, always=always)
            if not self.question:
                write()
        except Refused as refusal:
            show_refusal(self, refusal)
        return not (self.question or self.errors)
