"""The `wells` file."""

from collections import defaultdict

from common.calendar import today
from common.importing.cells import Number, Text, YesNo
from common.importing.kinds import KINDS, WORKSPACE_KINDS, Column, Kind, WorkspaceKind
from common.importing.rows import Rows
from common.importing.storing import Items
from common.importing.times import Day
from common.roles import Action
from plugging.arithmetic.wells import TEXAS, in_texas, position_fault, production_doubt
from plugging.kinds.columns import API_ALIASES, ApiNumber
from plugging.models import Well
from plugging.programs import FOR_IMPORTS, NOUN, PROGRAM

WORKSPACE_KINDS.add(
    WorkspaceKind(
        PROGRAM, f"a {NOUN}, which has no deadlines: `ldar wells --show checklist` lists what it still lacks."
    )
)

_WELLS = Items(Well, key=["api_number"])
_YEAR = Number(1900, 2199, whole=True)


def _check_positions(rows: Rows) -> None:
    for column, other in (("latitude", "longitude"), ("longitude", "latitude")):
        rows.reject(rows.given(other) & ~rows.given(column), column, f"Give this with the {other}, or neither.")
    astray, rough = [], []
    for index, row in rows.records().items():
        if row["latitude"] is None:
            continue
        if fault := position_fault(row["latitude"], row["longitude"]):
            rows.reject_row(index, "latitude", fault)
        elif row["api_number"].startswith(TEXAS) and not in_texas(row["latitude"], row["longitude"]):
            astray.append(row["row"])
        elif all(round(row[name], 4) == row[name] for name in ("latitude", "longitude")):
            rough.append(row["row"])
    rows.warn(rows.frame["row"].isin(rough), "the plan asks for a position to 5 decimals or more.")
    rows.warn(rows.frame["row"].isin(astray), "the API number is a Texas one, but the position is outside Texas.")


def _warn_of_doubts(rows: Rows) -> None:
    plugged = dict(Well.objects.filter(workspace_id=rows.workspace.pk).values_list("api_number", "plugged"))
    doubts: dict[str, list[int]] = defaultdict(list)
    for row in rows.records().values():
        before = plugged.get(row["api_number"])
        doubt = production_doubt(row["production_year"], row["plugged"] or before, today(rows.workspace.zone))
        doubts[doubt] += [row["row"]]
        if not row["api_number"].startswith(TEXAS):
            doubts["the API number is not a Texas one, so the well is not reportable"] += [row["row"]]
        if before and row["plugged"] and row["plugged"] > before:
            doubts["plugged again, so the next screening replaces those after the first plugging"] += [row["row"]]
    for doubt in filter(None, doubts):
        rows.warn(rows.frame["row"].isin(doubts[doubt]), f"{doubt}.")


def check(rows: Rows) -> None:
    _check_positions(rows)
    _warn_of_doubts(rows)
    _WELLS.check(WELLS, rows)


WELLS: Kind = KINDS.add(
    Kind(
        name="wells",
        noun="well",
        help="Wells to be plugged, with their position and a year's production.",
        columns=(
            Column("api_number", ApiNumber(), required=True, aliases=API_ALIASES, example="42-329-31234"),
            Column("name", Text(200), aliases=("well_name",), example="Example lease 1"),
            Column("operator", Text(200)),
            Column("latitude", Number(), "WGS84, to 5 decimals or more.", aliases=("lat", "decimal_latitude")),
            Column("longitude", Number(), "Negative, being west.", aliases=("lon", "long", "decimal_longitude")),
            Column("status", Text(100), "Such as producing, idle or shut-in.", example="idle"),
            Column("conventional", YesNo(), "Vertical, and not in tight gas or shale.", default=True),
            Column("production_year", _YEAR, "The calendar year of the next two columns.", example="2024"),
            Column("oil_bbl", Number(minimum=0), "Write 0 for none: a blank is unknown.", example="410"),
            Column("gas_mcf", Number(minimum=0), "Write 0 for none: a blank is unknown.", example="2200"),
            Column("ghgrp", YesNo(), "It reports to the EPA under Subpart W.", default=False),
            Column("ghgrp_year", _YEAR, "The latest year reported under Subpart W."),
            Column("ghgrp_methane_t", Number(minimum=0), "The well's methane in that report, in metric tons."),
            Column("plugged", Day(), "The date of plugging; if it was plugged again, the latest."),
        ),
        key="api_number, to ten digits",
        check=check,
        store=lambda rows, _: _WELLS.store(WELLS, rows),
        action=Action.MANAGE,
        table=Well,
        load_order=100,
        owner=FOR_IMPORTS,
    )
)
