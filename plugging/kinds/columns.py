"""Columns that several of the well files share."""

from dataclasses import dataclass

import pandas as pd

from common.importing.cells import BadCell, CellType, Choice, Number, Text, read_distinct
from common.importing.kinds import Column
from common.importing.references import Name, Reference
from common.importing.rows import Rows
from common.importing.times import Instant
from common.words import label
from plugging.arithmetic.wells import parse_api_number
from plugging.models import Approach, Specialist, Well, WellInstrument
from plugging.vocabulary import COMPONENT_TYPES, PHASES

PPM = Number(0, 1_000_000)
PERCENT = Number(0, 100)
TEMPERATURE_F = Number(-100, 500)
METHANE_ALIASES = ("ch4_percent",)
API_ALIASES = ("api", "api_no", "api_10", "api_12", "api_14")


@dataclass(frozen=True)
class ApiNumber(Text):
    @property
    def accepts(self) -> str:
        return "an API number of 10, 12 or 14 digits, dashed or not"

    def read(self, text: str) -> str:
        try:
            return parse_api_number(text)
        except ValueError as fault:
            raise BadCell(str(fault)) from None


@dataclass(frozen=True)
class KnownWell(CellType):
    """The frame holds the well's id."""

    @property
    def accepts(self) -> str:
        return "the API number of a well on file"

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        ids = dict(Well.objects.filter(workspace_id=rows.workspace.pk).values_list("api_number", "pk"))

        def read(text: str) -> int:
            if (api_number := ApiNumber().read(text)) not in ids:
                raise BadCell("Unknown well. Import it as `wells` first, or correct the number.")
            return ids[api_number]

        codes, values = read_distinct(cells, column, rows, read)
        rows.frame[column.field] = pd.array(values, dtype="Int64").take(codes)


WELL = Column(
    "api_number", KnownWell(), required=True, aliases=API_ALIASES, stored_as="well_id", example="42-329-31234"
)
PHASE = Column(
    "phase",
    Choice(PHASES, {"pre": ("pre-plugging", "before"), "post": ("post-plugging", "after")}),
    "Before or after plugging.",
    required=True,
    example="pre",
)
TIME = Column("time", Instant(), required=True, aliases=("start", "sample"), example="2025-03-21 10:00")
SOURCE = Column("source", Text(200), "The leak point. Give it the same name in every file.", example="Stuffing box")
COMPONENT_TYPE = Column(
    "component_type",
    Text(100),
    f"One of {', '.join(map(label, COMPONENT_TYPES))}. Anything else is counted under other.",
)
NOTE = Column("note", Text())
CREDENTIALS = (
    Column("specialist", Name(Specialist), stored_as="specialist_id", example="Specialist 1"),
    Column("approach", Reference(Approach, "approach"), "The approved approach (MIMA).", stored_as="approach_id"),
    Column("instrument", Reference(WellInstrument, "instrument"), stored_as="instrument_id"),
)
