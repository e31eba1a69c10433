from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Literal

from django import forms, template
from django.utils import timezone

from common import tables
from common.listings import cells
from common.units import KG_PER
from common.words import explained, label, powers_of_ten, projected

register = template.Library()
register.filter("tone", cells.tone)
register.filter("projected", projected)
register.filter("powers_of_ten", powers_of_ten)


@register.filter
def printable(text: object) -> str:
    return tables.printable(str(text))


@register.filter
def number(value: float | Literal[""] | None, decimals: int | None = None) -> str:
    """A missing figure says so; it never shows as zero."""
    return (
        "unknown" if value is None or value == "" or tables.is_missing(value) else tables.format_number(value, decimals)
    )


@register.filter
def mass(value_kg: float | Literal[""] | None, unit: str = "lb") -> str:
    if value_kg is None or value_kg == "" or tables.is_missing(value_kg):
        return "unknown"
    return f"{number(value_kg / KG_PER[unit])} {'tons' if unit == 'ton' else unit}"


@register.filter
def when(value: date | None) -> str:
    """A day, or a local time with its zone."""
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M %Z}"
    return value.isoformat() if value else ""


@register.filter
def words(value: object) -> str:
    """A code word's label. Never for what a user typed."""
    return label(str(value))


@register.filter
def term(value: str) -> str:
    return explained(value)


@register.inclusion_tag("common/table.html", takes_context=True)
def table(
    context: template.Context,
    fields: Sequence[tables.Field],
    rows: Iterable[tables.Row],
    label: str,
    sortable: bool = False,
    pick: str = "",
) -> dict[str, object]:
    """Draw rows, which are dicts by field name. `label` names the table for a screen reader.

    With `pick`, each row has a checkbox that sends that field's value as `pick`, in the form whose id is `picked`.
    """
    request, rows = context["request"], list(rows)
    fields = [field for field in fields if not field.rare or any(row[field.name] for row in rows)]
    drawn = cells.draw_rows(fields, rows, getattr(request, "workspace", None))
    return {
        "fields": [field for field in fields if not field.hidden],
        "rows": [{"cells": line, "pick": row[pick] if pick else None} for line, row in zip(drawn, rows, strict=True)],
        "pick": pick,
        "label": label,
        "sortable": sortable,
        "sort": request.GET.get("sort", ""),
        "query": request.GET,
        "request": request,
    }


@register.filter
def control(field: forms.BoundField) -> str:
    """A form field's widget, in Tabler's style."""
    widget = field.field.widget
    ticked = isinstance(widget, forms.CheckboxInput | forms.RadioSelect | forms.CheckboxSelectMultiple)
    style = "form-check-input" if ticked else "form-select" if isinstance(widget, forms.Select) else "form-control"
    if ticked and not isinstance(widget, forms.CheckboxInput):
        # Django would put the class on the group as well as on each input.
        return field.as_widget()
    return field.as_widget(attrs={"class": f"{style} is-invalid" if field.errors else style})
