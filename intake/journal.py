"""Noting what an import of items does to their tables, whichever kind it is, so that it can be undone."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TypedDict

from django.db.models import Max, Min, QuerySet

from common.importing.kinds import Kind
from common.importing.references import Name
from common.importing.rows import Rows
from common.models import Gated, Import, ImportJournal
from intake.declaring import UNDOINGS

Values = dict[str, object]


class TableJournal(TypedDict):
    """`created` is the first and last id. The import held the lock, so the workspace's rows between are all its own.

    `changed` has each row's id with the fields that differ, before and after. `is_incidental` marks what is created
    by being named, like an area: that stays if anything else has come to use it.
    """

    model: str
    created: list[int]
    changed: list[tuple[int, Values, Values]]
    deleted: list[Values]
    is_incidental: bool


def owned(model: type[Gated], workspace_id: int) -> QuerySet[Gated]:
    return model.objects.filter(**{model.workspace_path: workspace_id})


def _tables(kind: Kind, rows: Rows) -> list[QuerySet[Gated]]:
    """The rows that the file may alter, with each table before those that refer to it."""
    declared = [table for each in UNDOINGS if each.kind == kind.name and each.tables for table in each.tables(rows)]
    return declared or ([owned(kind.table, rows.workspace.pk)] if kind.table else [])


def _read(table: QuerySet[Gated]) -> dict[int, tuple[object, ...]]:
    fields = [field.attname for field in table.model._meta.fields]
    return {row[0]: row[1:] for row in table.order_by().values_list("pk", *fields)}


class _Watched:
    def __init__(self, table: QuerySet[Gated], workspace_id: int, is_incidental: bool) -> None:
        self.table, self.workspace_id, self.is_incidental = table, workspace_id, is_incidental
        self.last_id = table.model.objects.aggregate(last=Max("pk"))["last"] or 0
        self.before = {} if is_incidental else _read(table)

    def journal(self) -> TableJournal:
        model = self.table.model
        fields = [field.attname for field in model._meta.fields]
        new = owned(model, self.workspace_id).filter(pk__gt=self.last_id).aggregate(first=Min("pk"), last=Max("pk"))
        after = _read(self.table.filter(pk__lte=self.last_id)) if self.before else {}
        changed, deleted = [], []
        for pk, was in self.before.items():
            if pk not in after:
                deleted.append(dict(zip(fields, was, strict=True)))
            elif was != after[pk]:
                differing = [cell for cell in zip(fields, was, after[pk], strict=True) if cell[1] != cell[2]]
                old, now = {name: a for name, a, _ in differing}, {name: b for name, _, b in differing}
                changed.append((pk, old, now))
        return {
            "model": model._meta.label_lower,
            "created": [new["first"], new["last"]] if new["first"] else [],
            "changed": changed,
            "deleted": deleted,
            "is_incidental": self.is_incidental,
        }


@contextmanager
def journalled(kind: Kind, rows: Rows, batch: Import) -> Iterator[None]:
    """Store the rows inside this. Field records need no journal, since they are voided."""
    if kind.model or not (tables := _tables(kind, rows)):
        yield
        return
    named = dict.fromkeys(column.type.model for column in kind.columns if isinstance(column.type, Name))
    incidental = [model.objects.none() for model in named if all(table.model is not model for table in tables)]
    watched = [_Watched(table, rows.workspace.pk, is_incidental=True) for table in incidental]
    watched += [_Watched(table, rows.workspace.pk, is_incidental=False) for table in tables]
    yield
    journals = [each.journal() for each in watched]
    if written := [table for table in journals if table["created"] or table["changed"] or table["deleted"]]:
        ImportJournal.objects.create(batch=batch, tables=written)


def altered_by(batch: Import, model: type[Gated], field: str) -> list[int]:
    """The ids of the rows whose field an import changed."""
    journal = ImportJournal.objects.filter(batch=batch).first()
    tables = [table for table in journal.tables if table["model"] == model._meta.label_lower] if journal else []
    return [pk for table in tables for pk, before, _ in table["changed"] if field in before]
