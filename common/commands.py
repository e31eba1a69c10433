"""The bases of the `ldar` commands."""

import json
import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from getpass import getpass
from typing import Any, NoReturn
from zoneinfo import ZoneInfo

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from common.actors import COMMAND_LINE
from common.db.upgrade import ensure_database
from common.errors import Refused
from common.failures import failure_of
from common.importing.kinds import Owner
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.tables import Field, Row, aligned, as_text, csv_lines, json_rows, printable


def _abandon_output() -> None:
    """Python would otherwise try once more to write it as it exits, and print a traceback."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class Command(BaseCommand):
    """Subclasses give `run`. The database is ready by then, and a `Refused` exits 1 with its message.

    The module's docstring is the command's help.
    """

    requires_system_checks = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color",
    }  # fmt: skip
    actor = COMMAND_LINE
    prepares_database = True
    needs_results = True

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.help = sys.modules[type(self).__module__].__doc__ or ""
        self.stderr.style_func = None

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
        except SystemExit as stop:
            # argparse exits 2 for a bad option, which is refused input like any other.
            sys.exit(1 if stop.code == 2 else stop.code)

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if self.prepares_database:
                ensure_database(with_results=self.needs_results)
            self.run(**options)
            self.stdout.flush()
        except Refused as refusal:
            self._stop("\n".join([refusal.message, *(f"  {problem}" for problem in refusal.problems)]), refusal)
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants.
            _abandon_output()
        except Exception as error:
            if not (failure := failure_of(error)):
                raise
            self._stop(failure.message, error)

    def _stop(self, report: str, cause: Exception) -> NoReturn:
        if not self._called_from_command_line:  # type: ignore[attr-defined]
            raise CommandError(printable(report)) from cause
        try:
            sys.stdout.flush()
        except OSError:
            _abandon_output()
        self.stderr.write(printable(report))
        sys.exit(1)

    def note(self, text: str) -> None:
        """Progress or a warning, which goes to standard error."""
        self.stderr.write(printable(text))

    def print_rows(self, fields: Sequence[Field], rows: Iterable[Row], zone: ZoneInfo, format: str) -> None:
        if format == "csv":
            for line in csv_lines(fields, rows, zone):
                self.stdout.write(line, ending="")
        elif format == "json":
            self.stdout.write(json.dumps(list(json_rows(fields, rows, zone)), indent=2))
        else:
            table, rows = Table(box=box.SIMPLE_HEAD, pad_edge=False), list(rows)
            shown = aligned([field for field in fields if not field.hidden], rows)
            for field in shown:
                table.add_column(Text(field.name), justify="right" if field.is_numeric else "left")
            for row in rows:
                table.add_row(*(Text(as_text(row[field.name], field, zone)) for field in shown))
            # Wide enough that no figure is ever cut short.
            console = Console(width=10_000)
            with console.capture() as captured:
                console.print(table)
            self.stdout.write("\n".join(line.rstrip() for line in captured.get().splitlines() if line.strip()))


def add_format(parser: CommandParser) -> None:
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")


def add_facility(parser: CommandParser) -> None:
    parser.add_argument("--facility", metavar="CODE", help="May be left out when there is only one.")


def add_password(parser: CommandParser) -> None:
    parser.add_argument("--password-stdin", action="store_true", help="Read the password from standard input.")


def read_password(options: dict[str, Any]) -> str:
    if options["password_stdin"]:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        raise Refused("There is no terminal to ask for the password on. Send it with --password-stdin.")
    password = getpass("Password: ")
    if password != getpass("The same again: "):
        raise Refused("The two passwords differ.")
    return password


class ListingCommand(Command):
    """Prints a listing. A subclass names it, and adds an option for each parameter or filter that it offers.

    The plain table leaves out the hidden fields, as a page does, but for those in `also_printed`.
    """

    listing: str
    also_printed: Sequence[str] = ()
    owner = Owner()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(f"--{self.owner.option}", metavar="CODE", help="May be left out when there is only one.")
        add_format(parser)
        parser.add_argument("--columns", metavar="NAMES", help="Only these, joined by commas. csv has every name.")

    def run(self, **options: Any) -> None:
        workspace = self.owner.choose(self.actor, options[self.owner.option])
        values = {name: value for name, value in options.items() if isinstance(value, str)}
        listing = LISTINGS.of_app(self.__module__.partition(".")[0], self.listing)
        selected = Selected(listing, Query(self.actor, workspace, values))
        fields = [replace(f, hidden=False) if f.name in self.also_printed else f for f in selected.fields]
        self.print_rows(fields, selected, workspace.zone, options["format"])
