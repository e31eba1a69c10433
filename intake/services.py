"""The one write path. A command, an upload, a form and the API all come through here."""

import hashlib
import io
import json
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow as pa
from django.db import transaction

from common import vault
from common.actors import Actor
from common.changelog import log_change
from common.errors import Forbidden, Problem, Refused
from common.importing.kinds import KINDS, Kind, Stored
from common.importing.references import tell_of_new_names
from common.importing.rows import Rows, name_rows
from common.models import Import, Workspace, name_key
from common.roles import Action
from common.tables import printable
from intake.after_write import follow_write, is_on_trial
from intake.columns.headers import HeaderIndex
from intake.columns.mappings import save_mapping, with_saved_mapping
from intake.columns.matching import match_table
from intake.columns.parsing import parse_table
from intake.journal import journalled
from intake.options import Options, Outcome
from intake.permissions import check_role
from intake.previewing import try_out
from intake.problems import check_unrecognized, condensed
from intake.reading.sources import read_file, read_rows
from intake.reading.table import Table
from intake.rejects import rejects_file

Progress = Callable[[str], None]
_DEFAULTS = Options()
_LONG_BYTES = 1 << 20


def silent(text: str) -> None:
    pass


def is_long(path: Path) -> bool:
    """Whether a file takes long enough for its progress to be worth showing."""
    return os.path.isfile(path) and path.stat().st_size > _LONG_BYTES


@dataclass(frozen=True)
class Original:
    """Something for the vault. It goes there last, so that a refusal leaves nothing behind."""

    content: Path | bytes
    digest: str

    @classmethod
    def of(cls, content: bytes) -> "Original":
        return cls(content, hashlib.sha256(content).hexdigest())

    def keep(self) -> None:
        # An upload that is confirmed twice at once is gone by the time of the second, having been kept by the first.
        if vault.is_intact(self.digest):
            return
        with io.BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb") as source:
            if vault.keep(source) != self.digest:
                raise Refused("The file changed while it was being read, so nothing was stored. Send it again.")


@dataclass
class Delivery:
    """One table on its way in. `details` are the fields of its `Import` that are known beforehand."""

    actor: Actor
    kind: Kind
    options: Options
    table: Table
    originals: list[Original]
    details: dict[str, object]
    progress: Progress = silent

    def check(self, workspace: Workspace | None, outcome: Outcome) -> Rows:
        """The good rows. The table is used up, to leave room for storing them."""
        kind, table, options = self.kind, self.table, self.options
        self.progress(f"Checking {len(table.cells):,} rows")
        pa.default_memory_pool().release_unused()
        matched = match_table(table, HeaderIndex(kind, options.columns), options)
        rows = parse_table(self.actor, workspace, kind, table, matched, options)
        if kind.check and len(rows.frame):
            kind.check(rows)
        forbidden = check_role(kind, rows)
        # What else is wrong with a row whose cells are out of place only follows from that.
        rows.problems[:] = [p for p in rows.problems if p.row not in table.faults or not p.column]
        rows.problems.sort(key=lambda problem: problem.row or 0)
        check_unrecognized(kind, rows, matched, table)
        if rows.problems and not options.skip_bad_rows:
            count = len({problem.row for problem in rows.problems})
            message = f"Nothing was stored: {count:,} bad row{'s' * (count > 1)}."
            raise (Forbidden if forbidden else Refused)(message, condensed(rows.problems, kind, table))
        outcome.rejected, outcome.without_value = [*rows.problems, *rows.held_back], len(rows.without_value)
        outcome.left_out = len({problem.row for problem in outcome.rejected})
        outcome.notes = table.notes + [
            f"Column {name} is {' with '.join(map(repr, headers))}."
            for name, headers in matched.sources.items()
            if [name_key(header) for header in headers] != [name]
        ]
        outcome.new_names = tell_of_new_names(kind, rows)
        outcome.notes += outcome.new_names
        self.details |= {"notes": outcome.notes, "without_value": outcome.without_value, "rejected": outcome.left_out}
        if outcome.rejected:
            self._set_aside(rows, outcome)
        outcome.rejected, outcome.questions = condensed(outcome.rejected, kind, table), matched.questions
        if table.cells.empty:
            rows.warnings.append("The file has a header and no rows.")
        table.cells = pd.DataFrame()
        rows.keep(rows.good)
        return rows

    def _set_aside(self, rows: Rows, outcome: Outcome) -> None:
        outcome.rejects = rejects_file(self.table, rows, outcome.rejected)
        self.originals.append(Original.of(outcome.rejects))
        self.details["rejects_digest"] = self.originals[-1].digest
        if self.kind.salvage and (salvaged := self.kind.salvage(rows)):
            self.details["salvaged"] = salvaged
            numbers = name_rows([facts["row"] for facts in salvaged])
            rows.warnings.append(
                f"{numbers}: left out, and may show a LEAK. Its repair deadlines are running: send it again."
            )

    def store(self, rows: Rows, founded: bool = False) -> tuple[Import, Stored]:
        kind = self.kind
        self.progress(f"Storing {len(rows.frame):,} rows")
        batch = Import.objects.create(workspace=rows.workspace, kind=kind.name, actor=self.actor.name, **self.details)
        with nullcontext() if founded else journalled(kind, rows, batch):
            for column in kind.columns:
                column.type.settle(column, rows)
            stored = kind.store(rows, batch) if len(rows.frame) else Stored()
        if founded:
            stored.created, stored.skipped = stored.created + 1, stored.skipped - 1
        counts = {"created": stored.created, "updated": stored.updated, "skipped": stored.skipped}
        Import.objects.filter(pk=batch.pk).update(**counts, warnings=rows.warnings)
        batch.refresh_from_db()
        counts["rejected"] = batch.rejected
        reason = rows.correction or rows.reentry or self.options.reason.strip()
        log_change(self.actor, rows.workspace, "imported", batch, after=counts, reason=reason)
        if self.options.save_mapping:
            save_mapping(self.actor, rows.workspace, kind, self.options, list(self.table.names))
        rows.frame = pd.DataFrame()
        rows.drop_text()
        if stored.created or stored.updated or batch.salvaged:
            self.progress("Working out leaks and findings")
            rows.warnings.extend(follow_write(rows.workspace, stored.components, batch, effective=stored.effective))
        return batch, stored

    def _store_all(self, workspace: Workspace | None, deferred: list[Original] | None) -> Outcome:
        outcome, results, kind = Outcome(), [], self.kind
        with transaction.atomic():
            if kind.owner.found:
                rows = self.check(None, outcome)
                for _, frame in rows.frame.groupby(rows.frame[kind.columns[0].field].map(name_key), sort=False):
                    part = replace(rows, frame=frame, cells=rows.cells.loc[frame.index])
                    part.workspace, founded = kind.owner.found(part)
                    part.workspace.lock()
                    results.append(self.store(part, founded))
            else:
                assert workspace
                workspace = workspace.specific
                workspace.lock()
                rows = self.check(workspace, outcome)
                results.append(self.store(rows))
            for batch, stored in results:
                outcome.batch = batch
                outcome.created += stored.created
                outcome.updated += stored.updated
                outcome.skipped += stored.skipped
            for original in self.originals if outcome.batch and not is_on_trial() else ():
                (Original.keep if deferred is None else deferred.append)(original)
        outcome.warnings = rows.warnings
        return outcome

    def complete(self, workspace: Workspace | None, deferred: list[Original] | None = None) -> Outcome:
        if not self.options.dry_run:
            return self._store_all(workspace, deferred)
        outcome, effects = try_out(workspace and workspace.specific, lambda: self._store_all(workspace, None))
        return replace(outcome, batch=None, effects=effects)


def permitted_kind(actor: Actor, workspace: Workspace | None, kind_name: str, options: Options = _DEFAULTS) -> Kind:
    kind = KINDS[kind_name]
    if workspace and not kind.owner.found:
        if workspace.kind not in kind.owner.kinds:
            raise Refused(f"{workspace.code} is a {workspace.kind}, which holds no {kind.name}.")
        actor.require(kind.action, workspace)
        if options.reenter.strip():
            actor.require(Action.MANAGE, workspace)
    return kind


def _details(filename: str, original: Original, options: Options) -> dict[str, object]:
    stated = {name: value for name, value in asdict(options).items() if value}
    name = printable(filename.encode(errors="replace").decode())
    return {"filename": name, "digest": original.digest, "options": stated}


def _check_mapped(table: Table, options: Options) -> None:
    """A saved mapping may name columns that this file lacks. One given for this file is a slip if it does."""
    headers = {name_key(header) for header in table.names}
    if absent := [theirs for theirs in options.columns if name_key(theirs) not in headers]:
        message = f"The file has no such column. It has: {', '.join(list(table.names)[:30])}."
        raise Refused("Nothing was stored.", [Problem(table.header_row, theirs, message) for theirs in absent])


def import_file(
    actor: Actor,
    workspace: Workspace | None,
    kind_name: str,
    path: Path,
    options: Options = _DEFAULTS,
    filename: str = "",
    *,
    progress: Progress = silent,
    deferred: list[Original] | None = None,
    upload: str = "",
) -> Outcome:
    """Store the whole file, or raise `Refused` and store nothing. Only `facilities` needs no workspace.

    A caller whose own transaction may yet fail gives `deferred`, and keeps what is put there once it is sure.
    `upload` is recorded with the import, so that a job can tell that it has run.
    """
    kind = permitted_kind(actor, workspace, kind_name, options)
    given, options = options, with_saved_mapping(workspace, kind, options)
    progress(f"Reading {filename or path.name}")
    table, digest = read_file(path, HeaderIndex(kind, options.columns), options.sheet)
    _check_mapped(table, given)
    original = Original(path, digest)
    details = _details(filename or path.name, original, options) | {"upload": upload}
    return Delivery(actor, kind, options, table, [original], details, progress).complete(workspace, deferred)


def import_rows(
    actor: Actor,
    workspace: Workspace | None,
    kind_name: str,
    rows: Sequence[Mapping[str, object]],
    options: Options = _DEFAULTS,
    filename: str = "entry.json",
) -> Outcome:
    """The same for rows from a form or from JSON, which have a file's columns and are numbered from 1."""
    kind = permitted_kind(actor, workspace, kind_name, options)
    if not rows:
        return Outcome(warnings=["There were no rows."])
    options = with_saved_mapping(workspace, kind, options)
    table = read_rows(rows)
    original = Original.of(json.dumps([dict(row) for row in rows], default=str).encode())
    return Delivery(actor, kind, options, table, [original], _details(filename, original, options)).complete(workspace)
