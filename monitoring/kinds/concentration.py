"""The column type for what an analyzer showed."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd
from django.db.models import QuerySet

from common.importing.cells import NO_VALUE, BadCell, CellType, Number, read_distinct
from common.importing.kinds import Column
from common.importing.numbers import plain_numbers, read_number
from common.importing.rows import Rows
from common.models import Gated
from monitoring.models.fieldwork import written_ppm

_SPELLINGS = {
    "not_detected": ("nd", "n/d", "nondetect", "notdetected", "bdl"),
    "pegged": ("pegged", "peg", "overrange", "offscale"),
    "flameout": ("flameout", "fo", "f/o"),
}
_WORDS = {word: qualifier for qualifier, words in _SPELLINGS.items() for word in words}
_PURE_PPM = 1_000_000


def qualifier_named(text: str) -> str:
    """What a word in place of a number stands for, or nothing."""
    return _WORDS.get(re.sub(r"[\s._-]", "", text.casefold()), "") if text[:1].isalpha() else ""


@dataclass(frozen=True)
class Concentration(CellType):
    """The frame holds the number, if there is one, and in `qualifier` how it was written."""

    # A TVA writes six dashes while its detector is off.
    no_value = (*NO_VALUE, "------")
    is_number = True
    other_fields: ClassVar[tuple[str, ...]] = ("qualifier",)

    @property
    def accepts(self) -> str:
        return "a number, >N, <1, ND, pegged or flameout"

    def read(self, text: str) -> tuple[float | None, str]:
        if qualifier := qualifier_named(text):
            return None, qualifier
        try:
            number = read_number(text[1:] if text[0] in "<>" else text)
        except BadCell:
            raise BadCell(f"This must be {self.accepts}.") from None
        if text[0] == "<" and number > 1:
            raise BadCell("Only <1 is known to be zero. Give the number that the analyzer showed, or ND.")
        return (None, "not_detected") if text[0] == "<" else (number, "above" if text[0] == ">" else "")

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        plain = plain_numbers(column, rows)
        codes, values = read_distinct(cells, column, rows, lambda text: self.read(plain(text)))
        rows.frame[column.field] = pd.Series([v and v[0] for v in values], dtype="float64").to_numpy()[codes]
        rows.frame["qualifier"] = pd.array([v[1] if v else "" for v in values], dtype="str").take(codes)
        rows.warn(rows.frame[column.field] > _PURE_PPM, "this is more than 1,000,000 ppm, which is pure gas.")

    def shown(self, values: Mapping[str, Any], column: Column) -> str | None:
        return written_ppm(values.get(column.field), values["qualifier"]) if "qualifier" in values else None

    def exported(self, frame: pd.DataFrame, column: Column, records: QuerySet[Gated]) -> pd.Series | None:
        if "qualifier" not in frame:
            return None
        qualified = frame[frame["qualifier"] != ""]
        return pd.Series(list(map(written_ppm, qualified[column.name], qualified["qualifier"])), qualified.index, "str")


@dataclass(frozen=True)
class NetConcentration(Concentration):
    """A value less its background. That is added back, so that `ppm` is always raw. It is parsed after those two."""

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        if not rows.has(column.name):
            return
        frame, raw_qualifier = rows.frame, rows.frame["qualifier"].copy()
        super().parse(cells, column, rows)
        net, background = frame.pop(column.field), frame["background"]
        alone, plain = ~rows.given("ppm"), frame["qualifier"] == ""
        raw = (net + background.fillna(0).where(plain, 0)).round(9)
        rows.warn(alone & plain & net.notna() & background.isna(), "with no background, the net value is taken as raw.")
        # An analyzer shows a net value below zero as 0, and rounds each figure by itself.
        apart = (net.clip(lower=0) - (frame["ppm"] - background).clip(lower=0)).abs() > 1 + frame["ppm"] / 100
        rows.warn(~alone & plain & apart, "`net_ppm` is not the ppm less the background. The ppm was used.")
        frame["ppm"] = frame["ppm"].mask(alone, raw)
        frame["qualifier"] = frame["qualifier"].where(alone, raw_qualifier)
        # From here on, a row has a value if it gave either.
        rows.cells["ppm"] = rows.cells["ppm"].mask(alone, cells) if rows.has("ppm") else cells
        if column.name in rows.blanked:
            marks = rows.blanked[column.name]
            rows.blanked["ppm"] = rows.blanked.get("ppm", marks).combine_first(marks)

    def shown(self, values: Mapping[str, Any], column: Column) -> str | None:
        return None

    def exported(self, frame: pd.DataFrame, column: Column, records: QuerySet[Gated]) -> pd.Series | None:
        return None


@dataclass(frozen=True)
class Trace(Number):
    """What an analyzer showed in air or zero gas, where ND and <1 are zero."""

    @property
    def accepts(self) -> str:
        return f"{super().accepts}, <1 or ND"

    def read(self, text: str) -> float:
        with suppress(BadCell):
            if Concentration().read(text)[1] == "not_detected":
                return 0.0
        return super().read(text)
