"""SQLite runs a trigger for each new row, which for many rows costs as much as storing them."""

from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd
from django.db import IntegrityError, connection, models, transaction

from common.db.ids import id_list

DANGLING = "The row refers to one that does not exist."
_IDS_A_QUERY = 50_000


def unchecked_keys(model: type[models.Model]) -> list[models.ForeignKey]:
    """Those that are left to `common.db.triggers`."""
    keys = (field for field in model._meta.local_fields if isinstance(field, models.ForeignKey))
    return [key for key in keys if not getattr(key, "db_constraint", True)]


def _require_targets(key: models.ForeignKey, frame: pd.DataFrame) -> None:
    wanted = sorted(frame[key.attname].dropna().unique().tolist()) if key.attname in frame else []
    for first in range(0, len(wanted), _IDS_A_QUERY):
        some = wanted[first : first + _IDS_A_QUERY]
        if key.remote_field.model._base_manager.filter(pk__in=id_list(some)).count() < len(some):
            raise IntegrityError(DANGLING)


@contextmanager
def checked_together(model: type[models.Model], frame: pd.DataFrame) -> Iterator[None]:
    """Insert the frame inside this, with a plain INSERT: that replaces no row, and its keys are checked afterwards.

    The triggers are away only within one transaction, so no other connection ever finds them missing.
    """
    names = [f"ldar_{name}_insert_{model._meta.db_table}" for name in ("no_replace", "refers")]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND name IN (%s, %s)", names)
        triggers = cursor.fetchall()
        for name, _ in triggers:
            cursor.execute(f'DROP TRIGGER "{name}"')
        yield
        for key in unchecked_keys(model):
            _require_targets(key, frame)
        for _, statement in triggers:
            cursor.execute(statement)
