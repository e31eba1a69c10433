"""Small queries that nearly every write or page makes. Writing their SQL costs ten times as much as running it."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar, cast

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import Model, QuerySet

Ids = ParamSpec("Ids")
Row = TypeVar("Row", bound=tuple[object, ...])

# The ids that the SQL is written with count up from here, and so stand out among its other parameters.
_STAND_IN = 2_000_000_000


def prepared(query: Callable[Ids, QuerySet[Model, Row]]) -> Callable[Ids, list[Row]]:
    """Turns a function from ids to a `values_list` into one that gives the rows, and writes the SQL only once.

    The query must depend on nothing but the ids. It may select only numbers and text, since nothing is converted.
    """

    @cache
    def statement(count: int) -> tuple[str, tuple[int | str, ...]]:
        queryset = query(*range(_STAND_IN, _STAND_IN + count))  # type: ignore[call-arg]
        return queryset.query.get_compiler(DEFAULT_DB_ALIAS).as_sql()

    @wraps(query)
    def rows(*ids: Ids.args, **_: Ids.kwargs) -> list[Row]:
        sql, parameters = statement(len(ids))
        given = dict(enumerate(cast("tuple[int, ...]", ids), _STAND_IN))
        with connection.cursor() as cursor:
            cursor.execute(sql, [given.get(value, value) if isinstance(value, int) else value for value in parameters])
            return list(cursor.fetchall())

    return rows
