from collections.abc import Sequence

from django import template

from common.numbers import column_decimals, format_number
from common.tables import Row, is_missing

register = template.Library()


@register.simple_tag
def aligned_amounts(lines: Sequence[Row], total: Sequence[float] | None) -> dict[str, object]:
    """Each line with the texts of its amounts, and those of the total. A column has one number of decimals."""
    rows = [*(line["amounts"] for line in lines), *([total] if total else [])]
    decimals = [column_decimals(column) for column in zip(*rows, strict=True)]

    def texts(amounts: Sequence[float]) -> list[str]:
        pairs = zip(amounts, decimals, strict=True)
        return ["unknown" if is_missing(amount) else format_number(amount, places) for amount, places in pairs]

    return {"lines": [(line, texts(line["amounts"])) for line in lines], "total": texts(total) if total else []}
