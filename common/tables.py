"""Rows with described columns, and how a value is written for people and for programs.

Pages, the API, commands, CSV, workbooks and PDFs all write their tables through this.
"""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from numbers import Real
from typing import Any, Literal, SupportsFloat, overload
from zoneinfo import ZoneInfo

from common.numbers import column_decimals
from common.numbers import format_number as format_number
from common.words import HOLDING_WORDS, SPELLINGS, Wording, label, powers_of_ten

Row = Mapping[str, Any]
Kind = Literal["text", "number", "integer", "time", "day", "month", "flag", "status", "json"]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# A longer figure was worked out and not typed, so it may be rounded.
_TYPED_CHARACTERS = 14
_UNITS = {
    "g_hp_h": "g/hp-h", "inhg": "inHg", "kpa": "kPa", "ppmv": "ppmv",
    "lb_ft3": "lb/ft³", "ft3_per_ft": "ft³/ft", "scf": "scf", "scfh": "scf/h", "mscfd": "MSCF a day",
    "bbl_day": "bbl a day", "mmbtu": "MMBtu", "mmbtu_h": "MMBtu/h",
    "kg_h": "kg/h", "g_h": "g/h", "ppm": "ppm", "tpy": "tons a year", "psia": "psia", "psig": "psig", "lb": "lb",
    "kg": "kg", "ton": "tons", "ft": "ft", "mph": "mph", "f": "°F",
    "cfm": "ft³/min", "cfh": "ft³/h", "l_min": "L/min", "m3_day": "m³/day", "ft3": "ft³", "ppm_s": "ppm/s", "s": "s",
    "lb_h": "lb/h", "h": "h", "bbl": "bbl", "mcf": "Mcf", "t": "metric tons",
}  # fmt: skip
_WHOLE_NAMES = {
    "ppm": "Reading (ppm)", "ppmv": "Concentration (ppmv)", "inner_diameter_in": "Inside diameter (in)",
    "tubing_od_in": "Tubing OD (in)", "lb_per_year": "Amount (lb a year)", "make_model": "Make and model",
    "timezone": "Time zone", "digest": "Checksum", "tap_only": "TAP only", "e_dor_lb": "Waiting (lb)",
    "e_shutdown_lb": "Shutdown (lb)", "low_e": "Low-emission repair",
}  # fmt: skip


def heading(name: str) -> str:
    """A column's name as people read it: `voc_limit_tpy` is "VOC limit (tons a year)"."""
    if name in _WHOLE_NAMES:
        return _WHOLE_NAMES[name]
    unit = next((unit for unit in _UNITS if name.endswith(f"_{unit}")), "")
    text = " ".join(SPELLINGS.get(word, word) for word in name.removesuffix(f"_{unit}").split("_"))
    return text[:1].upper() + text[1:] + (f" ({_UNITS[unit]})" if unit else "")


@dataclass(frozen=True)
class Field:
    """A column. `name` is what programs see, and `label` what people do; a number's label carries its unit.

    In a listing: `source` is its ORM lookup, `link` is a page's name followed by the fields that are its
    arguments, `choices` gives a drop-down filter, and a `hidden` field is left off the page but not out of exports.
    `alarm` marks a flag whose "yes" is bad news. A `computed` field is filled in by its listing's `compute`, and
    so cannot filter or sort. A `rare` field takes up room on a page only when one of its rows has a value.
    A status, or a field with `choices`, holds code words, and people read their labels. `wording` says so of any
    other field, or gives other labels. A `mixed` field has another quantity in each row, so each has its own decimals.
    """

    name: str
    label: str = ""
    kind: Kind = "text"
    source: str = ""
    link: tuple[str, ...] = ()
    choices: Sequence[str] = ()
    search: bool = False
    hidden: bool = False
    alarm: bool = False
    decimals: int | None = None
    computed: bool = False
    rare: bool = False
    wording: Wording | None = None
    mixed: bool = False

    @property
    def heading(self) -> str:
        return self.label or heading(self.name)

    @property
    def lookup(self) -> str:
        return self.source or self.name

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "integer")

    def in_words(self, text: str) -> str:
        """One of its values, as people read it."""
        if self.wording:
            return self.wording(text)
        return label(text) if self.choices or self.kind == "status" else text


def printable(text: str) -> str:
    """The text with a visible mark in place of each control character."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text.replace("\r\n", "\n"))


def aligned(fields: Sequence[Field], rows: Sequence[Row]) -> list[Field]:
    """The fields, with the decimals that suit these rows in each column of numbers that does not fix its own."""

    def with_decimals(field: Field) -> Field:
        if field.kind != "number" or field.decimals is not None or field.mixed:
            return field
        values = (row[field.name] for row in rows)
        return replace(field, decimals=column_decimals(float(value) for value in values if isinstance(value, Real)))

    return [with_decimals(field) for field in fields]


def is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


@overload
def for_programs(value: date, field: Field, zone: ZoneInfo) -> str: ...
@overload
def for_programs(value: date | None, field: Field, zone: ZoneInfo) -> str | None: ...
@overload
def for_programs(value: object, field: Field, zone: ZoneInfo) -> object: ...
def for_programs(value: object, field: Field, zone: ZoneInfo) -> object:
    """A value for JSON or CSV: full precision, yes or no, and local times. What is missing is None."""
    if is_missing(value):
        return None
    if field.kind == "flag":
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return (
            f"{value.astimezone(zone):%Y-%m-%d}" if field.kind == "day" else f"{value.astimezone(zone):%Y-%m-%d %H:%M}"
        )
    if isinstance(value, date):
        return f"{value:%Y-%m}" if field.kind == "month" else value.isoformat()
    return value


def as_text(value: object, field: Field, zone: ZoneInfo) -> str:
    """A value to read, with its code words as files and options spell them."""
    value = for_programs(value, field, zone)
    if value is None:
        return ""
    if field.kind == "number" and isinstance(value, SupportsFloat):
        return format_number(float(value), field.decimals)
    if isinstance(value, dict):
        value = "; ".join(f"{name}: {'blank' if item in (None, '') else item}" for name, item in value.items())
    elif isinstance(value, list):
        value = "; ".join(map(str, value))
    return printable(str(value))


def _logged(name: str, value: object) -> str:
    """A value of the change log, which knows only the name of its field."""
    if value in (None, "", [], {}):
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return format_number(value) if len(repr(value)) > _TYPED_CHARACTERS else f"{value:,.{_TYPED_CHARACTERS}g}"
    if isinstance(value, list):
        return ", ".join(_logged(name, item) for item in value)
    if isinstance(value, dict):
        return "(" + "; ".join(f"{key}: {_logged('', item)}" for key, item in value.items()) + ")"
    if name == "equation":
        return powers_of_ten(str(value))
    return label(str(value)) if name in HOLDING_WORDS else str(value)


def for_people(value: object, field: Field, zone: ZoneInfo) -> str:
    if isinstance(value, dict):
        return printable("; ".join(f"{heading(name)}: {_logged(name, item)}" for name, item in value.items()))
    if isinstance(value, list):
        return ("\n" if value and isinstance(value[0], dict) else "; ").join(
            for_people(one, field, zone) for one in value
        )
    text = as_text(value, field, zone)
    return text and field.in_words(text)


def json_rows(fields: Sequence[Field], rows: Iterable[Row], zone: ZoneInfo) -> Iterator[dict[str, Any]]:
    return ({field.name: for_programs(row[field.name], field, zone) for field in fields} for row in rows)


def inert(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe, as does text that has one there already."""
    risky = isinstance(value, str) and value.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r"))
    return f"'{value}" if risky else value


class _Echo:
    def write(self, line: str) -> str:
        return line


def csv_lines(fields: Sequence[Field], rows: Iterable[Row], zone: ZoneInfo) -> Iterator[str]:
    writer = csv.writer(_Echo(), lineterminator="\n")
    yield writer.writerow(inert(field.name) for field in fields)
    for row in rows:
        yield writer.writerow(
            inert((as_text if field.kind == "json" else for_programs)(row[field.name], field, zone)) for field in fields
        )
