"""The figures of record: closed months as they were frozen, then adjustments, then the open months."""

from emissions.ledger.figures import (
    ROLLING_MONTHS,
    SPLITS,
    adjustments,
    by_component,
    in_unit,
    monthly,
    months_of,
    split,
    split_column,
    top_emitters,
    totals,
)
from emissions.ledger.frozen import first_month, first_open_month
from emissions.ledger.stored import consistent, keep_untouched

__all__ = [
    "ROLLING_MONTHS",
    "SPLITS",
    "adjustments",
    "by_component",
    "consistent",
    "first_month",
    "first_open_month",
    "in_unit",
    "keep_untouched",
    "monthly",
    "months_of",
    "split",
    "split_column",
    "top_emitters",
    "totals",
]
