"""Whether a workspace has any row of a table. Most have none of most tables, and can skip the work on them."""

from functools import cache

from django.db import DEFAULT_DB_ALIAS, connection

from common.models import Gated


@cache
def _statement(model: type[Gated]) -> str:
    first = model.objects.filter(**{model.workspace_path: 0}).order_by().values("pk")[:1]
    return first.query.get_compiler(DEFAULT_DB_ALIAS).as_sql()[0]


def any_on_file(model: type[Gated], workspace_id: int) -> bool:
    """Voided rows count. It is `exists()` with the SQL written once, since writing it is most of the cost."""
    with connection.cursor() as cursor:
        cursor.execute(_statement(model), [workspace_id])
        return cursor.fetchone() is not None
