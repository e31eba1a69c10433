"""The controls above a list: its parameters, its filters and its choice of columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.text import capfirst

from common.listings.columns import is_offered
from common.listings.declaring import Listing, Parameter, Query
from common.listings.names import name_list_of
from common.tables import Field
from common.words import label

_WIDGETS = {"time": "date", "day": "date", "month": "month"}


@dataclass(frozen=True)
class Option:
    value: str
    label: str
    chosen: bool


@dataclass(frozen=True)
class Control:
    """`widget` is `several` for tick boxes, `select`, or an HTML input type."""

    name: str
    label: str
    widget: str
    values: Sequence[str]
    options: Sequence[Option] = ()

    @property
    def value(self) -> str:
        return self.values[-1] if self.values else ""

    @property
    def summary(self) -> str:
        chosen = [option.label for option in self.options if option.chosen]
        return f"{len(chosen)} chosen" if len(chosen) > 1 else "".join(chosen) or "All"


def _bound_label(field: Field, side: str) -> str:
    """A heading such as "Due by" or "From" cannot take "from" after it."""
    if field.heading.lower().split()[-1] in ("from", "to", "by", "at", "since", "through"):
        return f"{field.heading} ({'earliest' if side == 'from' else 'latest'})"
    return f"{field.heading} {side}"


def _options(labels: dict[str, str], values: Sequence[str]) -> list[Option]:
    """A value in the address that is not on offer is added, so that it can be seen and taken off."""
    on_offer = {value.casefold() for value in labels}
    labels = {value: value for value in values if value.casefold() not in on_offer} | labels
    chosen = {value.casefold() for value in values}
    return [Option(value, text, value.casefold() in chosen) for value, text in labels.items()]


def _parameter_controls(parameter: Parameter, query: Query) -> Iterator[Control]:
    value = query.get(parameter.name) or (parameter.usual(query.workspace) if parameter.usual else "")
    values = [value] if value else []
    if parameter.offered:
        labels = {name: name for name in parameter.offered(query.workspace)}
    else:
        labels = {word: label(word) for word in parameter.choices}
    if labels:
        yield Control(parameter.name, parameter.label, "select", values, _options(labels, values))
    elif values or not parameter.offered:
        yield Control(parameter.name, parameter.label, parameter.widget, values)


def _value_controls(listing: Listing, field: Field, query: Query) -> Iterator[Control]:
    values, is_single = query.each(field.name), field.name in listing.one_value
    words = ("yes", "no") if field.kind == "flag" else field.choices
    labels = {word: capfirst(field.in_words(word)) for word in words}
    is_typed = False
    if name_list := name_list_of(listing, field):
        names = name_list.offered(query)
        labels, is_typed = {name: name for name in names or ()}, names is None
    if is_single:
        values = values[-1:]
    if labels:
        widget = "select" if is_single or (field.kind == "flag" and len(values) < 2) else "several"
        yield Control(field.name, field.heading, widget, values, _options(labels, values))
    elif values or is_typed:
        for value in values or [""]:
            yield Control(field.name, field.heading, _WIDGETS.get(field.kind, "text"), [value] if value else [])


def filter_controls(listing: Listing, query: Query, fields: Sequence[Field], shown: Sequence[Field]) -> list[Control]:
    """The parameters, each shown column that has values to pick from, the first date, and any other filter in use."""
    controls = [control for parameter in listing.parameters for control in _parameter_controls(parameter, query)]
    inputs = {parameter.name for parameter in listing.parameters}
    taken = inputs | {field.name for field in fields}
    dated = next((field.name for field in shown if field.kind in ("time", "day") and not field.computed), None)
    places = {field.name: place for place, field in enumerate(shown)}
    for field in sorted(fields, key=lambda field: places.get(field.name, len(places))):
        if field.computed or field.name in inputs:
            continue
        if field.name in places or query.each(field.name):
            controls += _value_controls(listing, field, query)
        for side in ("from", "to"):
            name = f"{field.name}_{side}"
            if name not in taken and (field.name == dated or query.get(name)):
                values = [query.get(name)] if query.get(name) else []
                controls.append(Control(name, _bound_label(field, side), _WIDGETS.get(field.kind, "text"), values))
    return controls


def column_options(fields: Sequence[Field], shown: Sequence[Field]) -> list[Option]:
    """The shown ones come first, so that ticking another keeps their order."""
    shown_names = {field.name for field in shown}
    others = [field for field in fields if field.name not in shown_names and is_offered(field)]
    return [Option(field.name, field.heading, field.name in shown_names) for field in (*shown, *others)]
