"""How people read the code words that files, flags and the API use: `m21` is "Method 21".

Pass only a word of a fixed list through here. What a user typed, such as a tag or an area, is never reworded.
"""

import re
from collections.abc import Callable, Mapping
from datetime import date

from django.utils import timezone

Wording = Callable[[str], str]
_HORIZON_YEARS = 10
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

# These are spelled so wherever they stand in a word or a column's name.
SPELLINGS = {
    "m21": "Method 21", "ogi": "OGI", "awp": "AWP", "avo": "AVO", "dtm": "DTM", "utm": "UTM",
    "voc": "VOC", "hap": "HAP", "toc": "TOC", "ch4": "CH₄", "co2": "CO₂", "co2e": "CO₂e", "nox": "NOx", "co": "CO",
    "so2": "SO₂", "pm": "PM", "gwp": "GWP", "rf": "RF", "sbcf": "SBCF",
    "api": "API", "cas": "CAS", "ghgrp": "GHGRP", "id": "ID", "ldar": "LDAR", "netl": "NETL", "sap": "SAP",
    "pdf": "PDF", "xlsx": "Excel",
}  # fmt: skip
# Words that need more than spaces for their underscores.
_LABELS = {
    "allowable_percent": "allowable percentage",
    "before_adoption": "before the program applied",
    "built_in": "built-in",
    "hi_flow": "high-flow sampler",
    "high_flow": "high-flow sampler",
    "look_back": "look-back",
    "low_e": "low-emission repair",
    "multi_wellhead": "multi-wellhead",
    "non_tank": "non-tank",
    "not_remonitored": "not retested",
    "ok": "OK",
    "open_ended_line": "open-ended line",
    "replaces_leaking": "replacing a leaking one",
    "site-annual": "annual site report",
    "tap_only": "TAP only",
    "tipped": "exceeds shutdown",
    "under_300_hours": "in service under 300 hours a year",
    "water_oil": "water/oil",
    "zero": "default zero",
}
# The fields of the change log that hold a code word.
HOLDING_WORDS = {
    "type",
    "service",
    "monitoring",
    "access",
    "exemption",
    "basis",
    "rate_basis",
    "method",
    "kind",
    "status",
    "role",
}
_MEANINGS = {
    "m21": "analyzer",
    "ogi": "gas-imaging camera",
    "avo": "sound, sight and smell",
    "awp": "OGI, and Method 21 yearly",
    "dtm": "difficult to monitor",
    "utm": "unsafe to monitor",
}


def label(word: str) -> str:
    """As it stands in the middle of a sentence."""
    return _LABELS.get(word) or " ".join(SPELLINGS.get(part, part) for part in word.split("_"))


def explained(word: str) -> str:
    """The label, with what it stands for if it is one of the trade's abbreviations."""
    return f"{label(word)} ({_MEANINGS[word]})" if word in _MEANINGS else label(word)


def by_title(titles: Mapping[str, str]) -> Wording:
    """For words that were declared with titles of their own, such as obligations and checks."""
    return lambda word: titles.get(word) or label(word)


def each(wording: Wording, separator: str) -> Wording:
    """For a cell that lists several words."""
    return lambda words: separator.join(map(wording, words.split(separator)))


def projected(day: str) -> str:
    """A small leak takes centuries to reach a threshold. Such a day is arithmetic, and nobody can plan by it."""
    return f"over {_HORIZON_YEARS} years away" if day and is_far_off(date.fromisoformat(day)) else day


def is_far_off(day: date) -> bool:
    return day.year > timezone.now().year + _HORIZON_YEARS


def powers_of_ten(equation: str) -> str:
    """With 4.61e-06 as 4.61×10⁻⁶."""
    return re.sub(r"(?<=\d)e([-+]\d+)\b", lambda power: "×10" + str(int(power[1])).translate(_RAISED), equation)


def plural(noun: str) -> str:
    """In "letter to the agency" it is the first word that changes."""
    head, *rest = re.split(r"( (?:to|out|of) )", noun, maxsplit=1)
    return re.sub(r"(?<![aeiou])y$", "ie", re.sub(r"sis$", "se", head)) + "s" + "".join(rest)
