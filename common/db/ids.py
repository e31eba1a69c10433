"""Many ids at once: naming them in a query, and setting them aside for new rows."""

from collections.abc import Iterable

import numpy as np
from django.db import connection, models
from django.db.models.expressions import RawSQL

from common.timeline import Ints


def id_list(ids: Iterable[int]) -> RawSQL | list[int]:
    """For an `__in` lookup. Django takes far longer to prepare thousands of parameters than the query does to run."""
    written = ",".join(map(str, map(int, ids)))
    return RawSQL(written, ()) if written else []


def reserve_ids(model: type[models.Model], count: int) -> Ints:
    """Ids for new rows, in rising order. Insert them in this transaction, before any other row of the model."""
    if not count:
        return np.empty(0, dtype=np.int64)
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            # The subquery looks the sequence up once, and not for each row.
            sequence = "(SELECT pg_get_serial_sequence(%s, 'id')::regclass)"
            cursor.execute(f"SELECT array_agg(nextval({sequence})) FROM generate_series(1, %s)", [table, count])
            return np.sort(np.array(cursor.fetchone()[0], dtype=np.int64))
        cursor.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        return np.arange(1, count + 1, dtype=np.int64) + cursor.fetchone()[0]
