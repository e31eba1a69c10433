"""Write a report as PDF, Excel or a page to print, by the name of the file."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management.base import CommandParser

from common import commands
from common.documents.reports import REPORTS, Lack, Report
from common.errors import Refused
from common.files import written_whole
from common.models import Workspace
from common.tables import printable
from reporting.issuing import open_stored, revisions, store_report
from reporting.readiness import check_before_issuing


def _line(lack: Lack) -> str:
    page = settings.LDAR_URL + lack.url
    return f"{'Required' if lack.blocks else 'Warning'}: {lack.text} {lack.action}: {page}"


class Command(commands.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", help=", ".join(sorted(report.name for report in REPORTS)))
        parser.add_argument("--out", metavar="FILE", type=Path, help="By default a name is made up, in this folder.")
        options = {report.owner.option: "May be left out when there is only one." for report in REPORTS}
        options |= {name: help for report in REPORTS for name, help in report.parameters.items()}
        options["period"] = "A month (2025-03), a quarter (2025Q1), a half (2025H1) or a year (2025), as it needs."
        for name, help in options.items():
            parser.add_argument(f"--{name.replace('_', '-')}", help=help.replace("%", "%%"))
        stored = parser.add_mutually_exclusive_group()
        stored.add_argument("--issue", action="store_true", help="Store it for good, as the next revision.")
        stored.add_argument("--check", action="store_true", help="Only list what to put right before it is issued.")
        stored.add_argument("--revision", type=int, metavar="N", help="Write this issued revision, as it was stored.")
        parser.add_argument("--reason", default="", help="With --issue, why another revision is needed.")

    def _content(self, report: Report, workspace: Workspace, format: str, options: dict[str, Any]) -> IO[bytes]:
        issued = revisions(workspace, report.name, report.subject(options))
        if options["issue"]:
            for lack in check_before_issuing(self.actor, workspace, report, options):
                self.note(_line(lack))
            stored = store_report(self.actor, workspace, report.name, options, issue=True, reason=options["reason"])
            self.note(f"Issued: {stored}.")
            return open_stored(stored, format)[0]
        if options["revision"] is not None:
            if found := issued.filter(revision=options["revision"]).first():
                return open_stored(found, format)[0]
            raise Refused(f"Revision {options['revision']} of this report has not been issued.")
        if last := issued.last():
            self.note(f"This is built from today's records. For the report as issued, add --revision {last.revision}.")
        return report.open(self.actor, workspace, options, format)

    def _check(self, report: Report, workspace: Workspace, options: Mapping[str, object]) -> None:
        lacks = check_before_issuing(self.actor, workspace, report, options)
        self.stdout.write(printable("\n".join(map(_line, lacks)) or "The check found nothing missing."))
        if any(lack.blocks for lack in lacks):
            raise Refused("This report cannot be issued yet.")

    def run(self, **options: Any) -> None:
        report = REPORTS[options["kind"]]
        workspace = report.owner.choose(self.actor, options[report.owner.option])
        if options["check"]:
            self._check(report, workspace, options)
            return
        out = options["out"] or Path(report.filename(workspace, options, report.formats[0]))
        format = out.suffix.lower().lstrip(".")
        report.require_format(format)
        if options["issue"] and format not in report.formats:
            raise Refused(f"An issued report is kept as .{report.formats[0]}, not as a page to print.")
        if not out.parent.is_dir():
            raise Refused(f"Cannot write {out}: there is no folder {out.parent}.")
        content = self._content(report, workspace, format, options)
        try:
            with content, written_whole(out) as target:
                shutil.copyfileobj(content, target)
        except OSError as error:
            raise Refused(f"Cannot write {out}: {error.strerror}.") from error
        self.stdout.write(str(out))
