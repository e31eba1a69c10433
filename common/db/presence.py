"""Whether a workspace has any row of a table. Most have none of most tables, and can skip the work on them."""

from collections.abc import Callable
from functools import cache

from common.db.prepared import prepared
from common.models import Gated


@cache
def _first_row(model: type[Gated], blank: tuple[str, ...]) -> Callable[[int], list[tuple[int]]]:
    rows = model.objects.filter(**dict.fromkeys(blank)).order_by()
    return prepared(lambda workspace_id: rows.filter(**{model.workspace_path: workspace_id}).values_list("pk")[:1])


def any_on_file(model: type[Gated], workspace_id: int, blank: tuple[str, ...] = ()) -> bool:
    """Voided rows count. With `blank`, only the rows in which those fields are null do."""
    return bool(_first_row(model, blank)(workspace_id))
