"""Each of a study's tables as a listing, which gives it a page, exports and an API route."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from common.db.bulk import snapshot
from common.importing.kinds import KINDS
from common.listings.declaring import LISTINGS, RECORD_FIELDS, Listing, Query
from common.listings.names import NAME_LISTS, NameList
from common.models import Record
from common.tables import Row
from studies.models import StudySite
from studies.tables import measurements, quality, sampling, sites, summaries
from studies.tables.declaring import StudyTable, filed, inventory_for
from studies.workspaces import STUDIES

NAME_LISTS.add(NameList("site", StudySite, STUDIES))

SECTIONS = {
    "Study": (
        sites.SITES, measurements.POINTS, sampling.CANISTER_RULE, measurements.RESULTS, sites.ENGINES,
        measurements.EQUATIONS, measurements.COMPOUNDS,
    ),
    "Results": (
        summaries.TOTALS, summaries.INVENTORY, summaries.SITE_TYPES, summaries.GASES, summaries.EMISSIONS,
        summaries.REPEATS, measurements.FIT, measurements.PROFILES, sites.UNSCREENED, measurements.FACTORS,
    ),
    "Quality": (
        quality.SUMMARY, quality.DAYS, quality.DEMOS, quality.CHECKS, quality.LOGS, quality.PAIRS, quality.DUPLICATES,
    ),
}  # fmt: skip
TABLES = {table.name: table for tables in SECTIONS.values() for table in tables}
_FACTS: dict[str, Callable[[Any], Row]] = {"points": measurements.point_facts, "engines": sites.engine_facts}


@dataclass(frozen=True)
class _Rows:
    """A table of records has the unvoided ones. Asked for `voided=yes`, it has the others, without results."""

    table: StudyTable
    model: type[Record] | None

    def _made(self, query: Query) -> Iterable[Row]:
        if self.model and query.get("voided") == "yes":
            return map(_FACTS.get(self.table.name, filed), query.visible(self.model).exclude(voided_at=None))
        if self.table is sampling.CANISTER_RULE and any(query.get(p.name) for p in sampling.NEW_POINT):
            return [sampling.advise_new_point(inventory_for(query), query)]
        return self.table.make(inventory_for(query))

    def __call__(self, query: Query) -> pd.DataFrame:
        with snapshot():
            rows = [{**row, "voided": bool(row.get("voided_at"))} for row in self._made(query)]
        lookups = [field.lookup for field in (*self.table.fields, *RECORD_FIELDS)]
        # As objects, so that a flag or a whole number that is sometimes unknown keeps its type.
        return pd.DataFrame(rows, columns=lookups, dtype=object)


for section, tables in SECTIONS.items():
    for position, table in enumerate(tables, 1):
        name = f"study-{table.name}"
        model = KINDS[name].model if name in KINDS else None
        LISTINGS.add(
            Listing(
                name=name,
                title=table.title,
                section=section,
                rows=_Rows(table, model),
                fields=(*table.fields, *(RECORD_FIELDS if model else ())),
                parameters=table.parameters,
                help=table.help,
                empty=table.empty,
                adds=(name,) if name in KINDS else (),
                position=position,
                kinds=STUDIES,
                template="studies/fit.html" if table is measurements.FIT else "common/listing.html",
            )
        )
