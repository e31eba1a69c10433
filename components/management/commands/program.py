"""List, show, check or add programs: the sets of rules that a facility or a process unit follows."""

from datetime import date
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import tomli_w
from django.core.management.base import CommandParser

from common import commands
from common.calendar import parse_day
from common.errors import Refused
from components.kinds.programs import name_of_file, read_text
from components.listings.programs import PROGRAM_FIELDS
from components.program import built_in_text, parse_program, program_names
from components.rules.catalogue import program_rows
from components.rules.checking import suggestion
from components.rules.loading import load_revisions
from components.rules.storing import add_or_revise, checked_name, own_program_names


class Command(commands.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("action", choices=["list", "show", "check", "add"])
        parser.add_argument("subject", nargs="?", metavar="NAME|FILE", help="A program is named after its file.")
        parser.add_argument("--as-of", metavar="DATE", help="show: the revision of that day, not the last.")
        parser.add_argument("--effective", metavar="DATE", help="add: a revision's first day. By default, today.")
        parser.add_argument(
            "--correct", metavar="REASON", help="add: why the past changes. With no date, it replaces the first text."
        )
        parser.add_argument("--dry-run", action="store_true", help="add: say what would change, and store nothing.")
        parser.add_argument("--facility", metavar="CODE", help="Not needed: any facility can follow any program.")
        commands.add_format(parser)

    def run(self, **options: Any) -> None:
        action, subject = options["action"], options["subject"]
        if action == "list":
            rows = [dict(row) for row in program_rows(self.actor)]
            self.print_rows(PROGRAM_FIELDS, rows, ZoneInfo("UTC"), options["format"])
        elif not subject:
            raise Refused(f"Say which: ldar program {action} {'NAME' if action == 'show' else 'FILE'}.")
        elif action == "show":
            self._show(subject, parse_day(options["as_of"]) if options["as_of"] else date.max)
        elif action == "check":
            program = parse_program(name_of_file(subject), read_text(Path(subject)))
            self.stdout.write(f"{program.name} is a valid program: {program.title}.")
        else:
            effective = parse_day(options["effective"]) if options["effective"] else None
            self._add(Path(subject), effective, options["correct"] or "", options["dry_run"])

    def _show(self, wanted: str, day: date) -> None:
        """As a whole file, with what it takes from the program that it extends."""
        known = [*program_names(), *own_program_names()]
        if not (name := next((name for name in known if name.casefold() == wanted.casefold()), None)):
            raise Refused(f"There is no program called {wanted!r}. {suggestion(wanted, known)}")
        if name in program_names() and "\nextends" not in "\n" + built_in_text(name):
            self.stdout.write(built_in_text(name), ending="")
            return
        first, program = next(one for one in reversed(load_revisions([name])[name]) if one[0] <= day)
        dated = f", as revised from {first}" if first > date.min else ""
        self.stdout.write(f"# {name}{dated}\n{tomli_w.dumps(program.as_written)}", ending="")

    def _add(self, path: Path, effective: date | None, reason: str, dry_run: bool) -> None:
        text, name = read_text(path), checked_name(name_of_file(path.name))
        is_new = name not in own_program_names()
        revised = add_or_revise(self.actor, name, text, effective, reason, dry_run)
        if not revised.changed:
            self.stdout.write(f"{name} is on file already, with this text.")
            return
        if is_new and effective:
            self.note("A program's first text holds for all time. To apply it from a date, use a process unit.")
        dated = f" from {revised.effective}" if revised.effective else ""
        self.stdout.write(f"{'Added' if is_new else 'Revised'} {name}{dated}{' (nothing was stored)' * dry_run}.")
        for warning in revised.warnings:
            self.stdout.write(warning)
        for facility, difference in revised.effects:
            self.stdout.write("\n".join(f"{facility.code}: {line}" for line in difference.summary()))
