"""Choosing a program in a form."""

from collections.abc import Iterable

from django import forms
from django.utils.html import format_html, format_html_join

from common.actors import COMMAND_LINE
from common.importing.kinds import Column
from components.rules.catalogue import program_rows
from components.rules.storing import followers
from intake.forms import EntryForm


class ProgramChoosingForm(EntryForm):
    def _is_offered(self, name: str) -> bool:
        """Not another facility's own. The form for a new one is the site admin's, who sees them all."""
        following = followers(name) if self.workspace else []
        return len(following) != 1 or (self.workspace is not None and following[0].pk == self.workspace.pk)

    def add_columns(self, columns: Iterable[Column]) -> None:
        super().add_columns(columns)
        rows = [row for row in program_rows(COMMAND_LINE) if row["source"] != "own" or self._is_offered(row["name"])]
        field = self.fields["program"]
        field.widget = forms.Select(choices=[("", ""), *((r["name"], f"{r['name']}: {r['title']}") for r in rows)])
        described = ((row["name"], row["description"] or row["title"]) for row in rows)
        items = format_html_join("", "<li><strong>{}</strong>: {}</li>", described)
        field.help_text = format_html(
            "For a permit of your own, choose “basic” and change its values later, under Rules in force."
            '<details><summary>What each program is for</summary><ul class="ps-3 mb-0">{}</ul></details>',
            items,
        )
