"""The names that a filter picks from, such as a facility's areas. An app registers them beside its listings.

They come from their own short table, so that offering them never reads the rows of the list.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from common.listings.declaring import Listing, Query
from common.models import Gated, Named, name_key
from common.models.names import former_names, is_current
from common.registry import Registry
from common.tables import Field

# With more than this, typing a name is quicker than finding it.
MOST_OFFERED = 500


@dataclass(frozen=True)
class NameList:
    """Every field of this name holds the `column` of a row of `model`, in the listings that have these `kinds`."""

    field: str
    model: type[Gated]
    kinds: tuple[str, ...] = ("facility",)
    column: str = "name"

    @property
    def name(self) -> str:
        return f"{self.field} {self.kinds}"

    def offered(self, query: Query) -> list[str] | None:
        """None if there are too many to pick from."""
        rows = query.visible(self.model)
        if issubclass(self.model, Named):
            rows = rows.filter(is_current(self.model, query.workspace.pk))
        names = list(rows.order_by("key").values_list(self.column, flat=True).distinct()[: MOST_OFFERED + 1])
        return names if len(names) <= MOST_OFFERED else None

    def renamed(self, query: Query, names: Sequence[str]) -> list[str]:
        """What those of these names that are former ones have become."""
        once = former_names(self.model, query.workspace.pk).filter(key__in=[name_key(name) for name in names])
        rows = query.visible(self.model).filter(pk__in=once.values("object_id"))
        return list(rows.values_list(self.column, flat=True))


NAME_LISTS: Registry[NameList] = Registry("list of names", "listings")


def name_list_of(listing: Listing, field: Field) -> NameList | None:
    if field.kind != "text" or field.choices:
        return None
    return next((names for names in NAME_LISTS if (names.field, names.kinds) == (field.name, listing.kinds)), None)
