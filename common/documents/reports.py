"""The declaration of a report. An app registers its own in a module named `reports`."""

import io
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field
from typing import IO, Any

from common.actors import Actor
from common.calendar import Period
from common.documents.archive import write_archive
from common.documents.parts import Document
from common.documents.pdf import as_page_to_print, write_pdf
from common.documents.workbook import write_workbook
from common.errors import Refused
from common.importing.kinds import Owner
from common.models import Workspace, name_key
from common.pickers import PeriodPicker
from common.registry import Registry

WRITERS = {"pdf": write_pdf, "xlsx": write_workbook}
Built = Document | bytes | Mapping[str, bytes]


def write(built: Built, format: str) -> IO[bytes]:
    """The file, open at its beginning. An archive may be larger than memory, so it goes to a temporary file."""
    if not isinstance(built, Document):
        return io.BytesIO(built if isinstance(built, bytes) else built[format])
    if format != "zip":
        return io.BytesIO(WRITERS[format](built))
    target = tempfile.TemporaryFile()  # noqa: SIM115
    write_archive(built, target)
    target.seek(0)
    return target


@dataclass(frozen=True)
class Lack:
    """Something to put right before a report is issued. `action` labels the link to the page where that is done.

    One that `blocks` leaves the report a draft. Any other is a warning.
    """

    name: str
    text: str
    action: str
    url: str
    blocks: bool = False


def draft_lacks(document: Document, action: str, url: str) -> list[Lack]:
    """For a report that is quick to build, and says itself why it is a draft."""
    return [Lack("draft", document.why_draft, action, url, blocks=True)] if document.draft else []


@dataclass(frozen=True)
class Report:
    """`build` takes the actor, the workspace and the parameters as typed. `parameters` maps each name to its help.

    It returns a Document or, for a report that is not one, its bytes: those of its only format, or by format.
    Building and writing both happen inside `reading(workspace)`. On the reports page, `suggest` fills in the form,
    `choices` makes a parameter a drop-down, and the report is left out where `shown` says no.
    `offered` gives a parameter's choices in a workspace; where there are none, the form leaves it out.
    `periods` has the picker of each parameter that is a period. `lacks` is the check before issuing, and takes
    what `build` does.
    One that holds the records of other workspaces is not `keepable`: this one's viewers could read the copy.
    """

    name: str
    title: str
    build: Callable[[Actor, Any, Mapping[str, str]], Built]
    parameters: Mapping[str, str] = field(default_factory=dict)
    formats: tuple[str, ...] = ("pdf", "xlsx")
    owner: Owner = field(default_factory=Owner)
    help: str = ""
    position: int = 50
    suggest: Callable[[Any], Mapping[str, str]] | None = None
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    shown: Callable[[Any], bool] | None = None
    reading: Callable[[Any], AbstractContextManager[object]] = nullcontext
    keepable: bool = True
    offered: Mapping[str, Callable[[Workspace], Sequence[str]]] = field(default_factory=dict)
    periods: Mapping[str, PeriodPicker] = field(default_factory=dict)
    lacks: Callable[[Actor, Any, Mapping[str, str]], Iterable[Lack]] | None = None

    def given(self, parameters: Mapping[str, object]) -> dict[str, str]:
        """This report's own parameters, with a blank for each that was left out."""
        return {name: str(parameters.get(name) or "").replace("\0", "").strip() for name in self.parameters}

    def subject(self, parameters: Mapping[str, object]) -> str:
        """What the report is about, in one spelling however it was typed. A unit or an address is no part of it."""
        given = self.given(parameters).items()
        values = {name: name_key(text) for name, text in given if text and name not in ("unit", "address")}
        with suppress(Refused):
            values["period"] = Period.parse(values.get("period", "")).label
        with suppress(Refused):
            values["through"] = name_key(Period.parse(values.get("through", "")).label)
        return ", ".join(text if name == "period" else f"{name} {text}" for name, text in values.items())

    def filename(self, workspace: Workspace, parameters: Mapping[str, object], format: str, edition: str = "") -> str:
        words = f"{workspace.code} {self.name} {self.subject(parameters)[:60]} {edition}"
        return f"{'-'.join(re.findall(r'[A-Za-z0-9_]+', words))}.{format}"

    def require_format(self, format: str) -> None:
        """Whatever comes as a PDF also comes as `html`, a page to print."""
        if ("pdf" if format == "html" else format) not in self.formats:
            raise Refused(f"The {self.name} report comes as {' or '.join('.' + name for name in self.formats)}.")

    def open(self, actor: Actor, workspace: Workspace, parameters: Mapping[str, str], format: str) -> IO[bytes]:
        self.require_format(format)
        is_page = format == "html"
        with self.reading(workspace), as_page_to_print() if is_page else nullcontext():
            return write(self.build(actor, workspace, self.given(parameters)), "pdf" if is_page else format)

    def render(self, actor: Actor, workspace: Workspace, parameters: Mapping[str, str], format: str) -> bytes:
        with self.open(actor, workspace, parameters, format) as file:
            return file.read()


REPORTS: Registry[Report] = Registry("report", "reports")
