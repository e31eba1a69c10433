"""The `other-sources` file: the rest of the project, for the project-wide limits."""

from datetime import date

import pandas as pd

from common.changelog import update_logged
from common.db.bulk import read_frame
from common.importing.cells import Number, Text
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.storing import NEEDS_CORRECTION, STAYS_VOIDED
from common.importing.times import Month
from common.models import Import, name_key
from common.roles import Action
from common.tables import Row
from components.models import Facility
from components.typed import FacilityRows
from emissions.models import OtherSource

_TONS = ("voc_ton", "co2e_ton")


def _key(row: Row) -> tuple[date, str]:
    return row["month"], name_key(row["source"])


def _standing(rows: FacilityRows) -> dict[tuple[date, str], OtherSource]:
    return {(s.month, s.key): s for s in OtherSource.objects.filter(facility=rows.workspace, voided_at=None)}


def check(rows: FacilityRows) -> None:
    message = "Give `voc_ton`, `co2e_ton` or both. Write 0 for a month in which the source emitted nothing."
    rows.reject(~rows.given("voc_ton") & ~rows.given("co2e_ton"), "voc_ton", message)
    rows.reject_totals("source")
    unvoided = _standing(rows)
    first: dict[tuple[date, str], Row] = {}
    for index, row in rows.records().items():
        earlier = first.setdefault(_key(row), row)
        for name in filter(rows.has, _TONS):
            on_file = getattr(unvoided.get(_key(row)), name, None)
            if earlier[name] != row[name]:
                rows.reject_row(index, name, f"Row {earlier['row']} gives this source and month another `{name}`.")
            elif on_file not in (None, row[name]) and not rows.correction:
                rows.reject_row(index, name, f"On file this is {on_file:.10g}. {NEEDS_CORRECTION}")


def store(rows: FacilityRows, batch: Import) -> Stored:
    facility, unvoided, stored = rows.workspace, _standing(rows), Stored()
    voided = set(
        OtherSource.objects.filter(facility=facility).exclude(voided_at=None).values_list("month", "key", *_TONS)
    )
    refused = []
    for row in rows.records().values():
        (month, key), tons = _key(row), {name: row[name] for name in _TONS if rows.has(name)}
        if (month, key) in unvoided:
            changed = update_logged(rows.actor, facility, unvoided[month, key], tons, rows.correction)
            stored.updated, stored.skipped = stored.updated + changed, stored.skipped + (not changed)
        elif (month, key, *(row[name] for name in _TONS)) in voided:
            stored.skipped += 1
            refused.append(row["row"])
        else:
            unvoided[month, key] = OtherSource.objects.create(
                facility=facility, month=month, key=key, source=row["source"], batch=batch, row=row["row"], **tons
            )
            stored.created += 1
    rows.warn(rows.frame["row"].isin(refused), STAYS_VOIDED)
    return stored


def export(facility: Facility) -> pd.DataFrame:
    frame = read_frame(OtherSource.objects.filter(facility=facility, voided_at=None), "month", "source", *_TONS)
    frame = frame.sort_values(["month", "source"])
    return frame.assign(month=[f"{month:%Y-%m}" for month in frame["month"]])


OTHER_SOURCES = KINDS.add(
    Kind(
        name="other-sources",
        noun="other source",
        help="Monthly emissions from the rest of the project, which count against the same limits.",
        columns=(
            Column("month", Month(), required=True, example="2025-03"),
            Column(
                "source",
                Text(200),
                "For this program's own totals before the facility's start, use the name Fugitives.",
                required=True,
                example="Turbines",
            ),
            Column("voc_ton", Number(minimum=0), "Short tons in the month. Blank means not known.", example="1.2"),
            Column("co2e_ton", Number(minimum=0), "Short tons in the month. Blank means not known.", example="9500"),
        ),
        key="month and source",
        check=check,
        store=store,
        export=export,
        model=OtherSource,
        action=Action.MANAGE,
        load_order=95,
    )
)
