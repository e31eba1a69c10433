from dataclasses import replace

from django import template

from common import pickers
from common.models import Workspace

# By the `widget` of a listing's parameter. Work is planned ahead, so a page may ask about periods to come.
_PICKERS = {
    "month": pickers.MONTH,
    "quarter": pickers.QUARTER,
    "period": pickers.ANY_PERIOD,
    "planned_period": replace(pickers.ANY_PERIOD, months_ahead=3),
}

register = template.Library()


@register.filter
def is_period(widget: str) -> bool:
    return widget in _PICKERS


@register.simple_tag
def period_select(
    workspace: Workspace, widget: str, name: str, value: str, blank: str | None = None, label: str = "", style: str = ""
) -> str:
    """A drop-down of periods. `label` names one that stands in no <label>, and `style` has further classes."""
    attrs = {"class": f"form-select {style}".strip()} | ({"aria-label": label} if label else {})
    return replace(_PICKERS[widget], blank=blank).widget(workspace).render(name, value, attrs)
