"""How a number is written for people: never with an exponent, and never as 0 unless it is."""

import math
from collections.abc import Iterable

MOST_DECIMALS = 10
# What a person or an instrument wrote down has no more than this, and is shown as it was written.
_RECORDED_DECIMALS = 3
# A column shows its largest number to four digits, every number from 1 up to three, and its smallest to two as far
# as its width allows.
_LARGEST_DIGITS, _USUAL_DIGITS, _SMALLEST_DIGITS = 4, 3, 2
_WIDEST_DIGITS, _WIDEST_FRACTION = 6, 8


def decimals_for(value: float, digits: int = _LARGEST_DIGITS) -> int:
    """How many decimals show this many significant digits."""
    return min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), MOST_DECIMALS) if value else 0


def rounds_to_nothing(value: float, decimals: int) -> bool:
    return value != 0 and round(value, decimals) == 0


def format_number(value: float, decimals: int | None = None) -> str:
    """By default to four significant digits at least. What is too small for its decimals reads like <0.001."""
    places = decimals_for(value) if decimals is None else decimals
    if rounds_to_nothing(value, places):
        return f"{'<' if value > 0 else '>-'}{10**-places:.{places}f}"
    text = f"{value:z,.{places}f}"
    return text.rstrip("0").rstrip(".") if decimals is None and places else text


def column_decimals(values: Iterable[float]) -> int:
    """One number of decimals for all of a column, so that its points line up."""
    sizes = {abs(value) for value in values if value and math.isfinite(value)}
    if not sizes:
        return 0
    largest, smallest = max(sizes), min(sizes)
    room = _WIDEST_FRACTION if largest < 1 else decimals_for(largest, _WIDEST_DIGITS)
    usual = decimals_for(max(smallest, 1), _USUAL_DIGITS)
    wanted = max(decimals_for(largest), usual, min(decimals_for(smallest, _SMALLEST_DIGITS), room))
    for places in range(max(wanted, _RECORDED_DECIMALS) + 1):
        if all(math.isclose(round(size, places), size, rel_tol=1e-12) for size in sizes):
            return places
    return wanted
