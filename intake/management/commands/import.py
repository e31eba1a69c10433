"""Load one file: the whole of it, or nothing."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.db import transaction

from common import commands
from common.errors import Refused
from common.files import written_whole
from common.importing.dates import ORDERS
from common.importing.kinds import KINDS
from intake.commands import effect_lines
from intake.options import BASES, DECIMALS, HIDDEN_ROWS, Outcome, read_options
from intake.services import import_file, is_long, silent


class Command(commands.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("kind", help=", ".join(sorted(kind.name for kind in KINDS)))
        add("file", type=Path)
        for option in sorted({kind.owner.option for kind in KINDS}):
            add(f"--{option}", metavar="CODE", help="May be left out when there is only one.")
        add("--dry-run", action="store_true", help="Check the file and say what it would do, but store nothing.")
        add("--skip-bad-rows", action="store_true", help="Store the good rows, and write the rest to a file.")
        add(
            "--rejects", type=Path, metavar="FILE", help="That file. By default NAME-rejected.csv, beside the original."
        )
        add("--correct", metavar="REASON", help="Allow stored values to be rewritten.")
        add("--reenter", metavar="REASON", help="Allow voided rows to be entered again.")
        add("--reason", help="For the change log, as when the file reaches into a closed month.")
        add("--map", metavar="THEIRS=ours", action="append", help="Name a column. THEIRS= ignores it.")
        add("--join-with", metavar="TEXT", help="Between columns that are mapped to one. By default a dot.")
        add("--unit", metavar="column=UNIT", action="append", help="The unit of a column that states none.")
        add("--basis", choices=BASES, help="The basis of an analysis that does not state it.")
        add("--hidden", choices=HIDDEN_ROWS, help="What to do with a sheet's hidden rows. By default they are read.")
        add("--value", metavar="column:THEIRS=ours", action="append", help="Translate a word.")
        add("--set", metavar="column=VALUE", action="append", help="Fill a column that is absent or blank.")
        add("--mapping", metavar="NAME", help="Use a saved mapping.")
        add("--save-mapping", metavar="NAME", help="Save this mapping for the next file.")
        add("--sheet", help="The sheet of a workbook, or '*' for all that are alike.")
        add("--date-order", choices=ORDERS, help="By default month first, unless the dates prove otherwise.")
        add("--decimal", choices=DECIMALS, help="The decimal mark, where the file leaves it in doubt.")

    def _hand_back(self, outcome: Outcome, source: Path, target: Path | None) -> None:
        """The rows are stored by now, so a file that cannot be written is no refusal."""
        if target is None:
            names = (f"{source.stem}-rejected{f'-{number}' * (number > 1)}.csv" for number in range(1, 10_000))
            target = next(path for name in names if not (path := source.with_name(name)).exists())
        try:
            with written_whole(target) as file:
                file.write(outcome.rejects)
            self.note(f"The bad rows are in {target}. Fix them, and import that file.")
        except OSError as error:
            self.note(f"Cannot write the bad rows to {target}: {error.strerror}. The import's page has them.")

    def run(self, **given: Any) -> None:
        kind, path, options = KINDS[given["kind"]], given["file"], read_options(given)
        if given["rejects"] and given["rejects"].resolve() == path.resolve():
            raise Refused("--rejects would overwrite the file that is being imported.")
        with transaction.atomic():
            workspace = None if kind.owner.found else kind.owner.choose(self.actor, given[kind.owner.option])
            progress = self.note if is_long(path) else silent
            outcome = import_file(self.actor, workspace, kind.name, path, options, progress=progress)
            transaction.set_rollback(options.dry_run)
        for line in (*(outcome.notes if options.dry_run else outcome.new_names), *outcome.warnings, *outcome.rejected):
            self.note(str(line))
        for line in () if outcome.effects is None else effect_lines(outcome.effects):
            self.note(line)
        if outcome.rejects and (given["rejects"] or not options.dry_run):
            self._hand_back(outcome, path, given["rejects"])
        self.stdout.write(f"{kind.name}: {outcome.summary()}{' (dry run: nothing was stored)' * options.dry_run}")
