"""The one way in which a program picks components: `owed_by` and `unless`.

A new trait is a key of `Selector`, and a line of `_OF_STATES` or a field of `UnitFacts`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from common.timeline import Flags, Ints
from components.inventory import Inventory
from components.marks import bearing
from components.rules.tables import ComponentType, Monitoring, OneOf, Service, Table
from components.rules.vocabulary import SITE_TYPES
from components.vocabulary import (
    ACCESS,
    DESIGNATIONS,
    EXEMPTION_SERVICES,
    EXEMPTION_TYPES,
    EXEMPTIONS,
    MONITORING,
    RELEASED_DAYS,
    SERVICES,
    TYPES,
)

Value = str | bool
# A blank is -1 in an array, and so the last word.
_EXEMPTIONS = (*EXEMPTIONS, "none")
_YES_NO = (False, True)


@dataclass(frozen=True)
class UnitFacts:
    """What a process unit says of itself. A facility's own program has none of it."""

    startup: date | None = None
    quarter_start: int | None = None
    site_type: str = ""
    connectors: bool | None = None
    unmanned: bool = False
    small_plant: bool = False
    outside_staff: bool = False
    north_slope: bool = False
    cold_months: str = ""
    report_start: int | None = None


NO_UNIT = UnitFacts()


def _voc_or_wet_gas(plant: Inventory) -> Flags:
    """An organic stream is presumed to be wet gas until the owner shows that it is not (40 CFR 60.5400a(f))."""
    over_10_percent = (plant.compositions.voc.round(9) > 0.1)[plant.states.composition]
    organic = (plant.compositions.toc > 0)[plant.states.composition]
    return over_10_percent | (organic & ~bearing(plant, ["not_wet_gas"]))


# Each trait's values, and the position among them that each state of the inventory has.
_OF_STATES: dict[str, tuple[Sequence[Value], Callable[[Inventory], Ints | Flags]]] = {
    "type": (TYPES, lambda plant: plant.components.type[plant.states.component]),
    "service": (SERVICES, lambda plant: plant.states.service),
    "monitoring": (MONITORING, lambda plant: plant.states.monitoring),
    "access": (ACCESS, lambda plant: plant.states.access),
    "exemption": (_EXEMPTIONS, lambda plant: plant.states.exemption),
    "organic": (_YES_NO, lambda plant: plant.compositions.toc[plant.states.composition] > 0),
    "voc": (_YES_NO, lambda plant: plant.compositions.voc[plant.states.composition] > 0),
    "voc_10_percent": (_YES_NO, lambda plant: (plant.compositions.voc.round(9) >= 0.1)[plant.states.composition]),
    "voc_or_wet_gas": (_YES_NO, _voc_or_wet_gas),
    "methane_or_voc": (
        _YES_NO,
        lambda plant: (plant.compositions.ch4 + plant.compositions.voc > 0)[plant.states.composition],
    ),
    "wellhead": (_YES_NO, lambda plant: plant.components.wellhead[plant.states.component]),
}


class Selector(Table):
    """Each key lists the values that fit."""

    type: list[ComponentType] | None = None
    """The type of component."""
    service: list[Service] | None = None
    """Its service."""
    monitoring: list[Monitoring] | None = None
    """How the inventory says that it is monitored."""
    access: list[Annotated[str, OneOf(ACCESS)]] | None = None
    """Whether it is difficult or unsafe to monitor."""
    exemption: list[Annotated[str, OneOf(_EXEMPTIONS)]] | None = None
    """Its exemption."""
    organic: list[bool] | None = None
    """Whether its stream holds any organic compound."""
    voc: list[bool] | None = None
    """Whether its stream holds any VOC."""
    voc_10_percent: list[bool] | None = None
    """Whether its stream is at least 10% VOC by weight."""
    voc_or_wet_gas: list[bool] | None = None
    """Whether its stream is over 10% VOC by weight, or is organic and it is not designated `not_wet_gas`."""
    methane_or_voc: list[bool] | None = None
    """Whether its stream holds any methane or VOC."""
    designation: list[Annotated[str, OneOf(DESIGNATIONS)]] | None = None
    """A designation that it has. A connector that is insulated or difficult to monitor is `inaccessible` too."""
    released: list[Annotated[str, OneOf(tuple(RELEASED_DAYS))]] | None = None
    """How lately it has had a pressure release."""
    wellhead: list[bool] | None = None
    """Whether it is on a wellhead."""
    site_type: list[Annotated[str, OneOf(SITE_TYPES)]] | None = None
    """Its process unit's type of site."""
    connectors: list[bool] | None = None
    """Whether its process unit monitors connectors. A unit that does not say fits neither value."""
    unmanned: list[bool] | None = None
    """Whether its process unit is unmanned."""
    small_plant: list[bool] | None = None
    """Whether its plant does not fractionate, and is designed for under 10 million scf a day."""
    outside_staff: list[bool] | None = None
    """Whether its plant does not fractionate, and is monitored only by people from outside it."""
    north_slope: list[bool] | None = None
    """Whether its process unit is on the Alaskan North Slope."""

    @property
    def traits(self) -> dict[str, list[Value]]:
        return {trait: values for trait, values in vars(self).items() if values is not None}


def _fitting(trait: str, values: Sequence[Value], inventory: Inventory, unit: UnitFacts) -> Flags:
    if trait in ("designation", "released"):
        return bearing(inventory, [str(value) for value in values])
    if trait not in _OF_STATES:
        return np.full(len(inventory.states), getattr(unit, trait) in values)
    every, position = _OF_STATES[trait]
    return np.array([value in values for value in every])[position(inventory).astype(np.int64)]


def _why_empty(wanted: Selector, unless: Selector) -> str:
    """Why no component can fit, or nothing."""
    left: dict[str, set[Value]] = {trait: set(values) for trait, (values, _) in _OF_STATES.items()}
    left |= {trait: set(values) for trait, values in wanted.traits.items()}
    for trait, values in left.items():
        if not values:
            return f"`owed_by` lists no {trait}"
        values -= set(unless.traits.get(trait, ()))
        if not values:
            return f"`unless` takes out every {trait} that is left"
    for trait, suited in (("type", EXEMPTION_TYPES), ("service", EXEMPTION_SERVICES)):
        if not any(left[trait] & set(suited.get(str(word), left[trait])) for word in left["exemption"]):
            return f"no component of that {trait} can have that exemption"
    if left["voc"] == {True} and left["organic"] == {False}:
        return "a stream with VOC is organic"
    return ""


def _listed(value: object) -> object:
    return value if isinstance(value, list) else [value]


class Selecting(Table):
    """The base of a rule that is for some components only."""

    owed_by: Annotated[list[Selector], BeforeValidator(_listed), Field(min_length=1)] = [Selector()]
    """The components that fit every key of this selector, or of any one in a list. Left out, all of them."""
    unless: Selector = Selector()
    """Less those that fit any one key of this selector."""

    @model_validator(mode="after")
    def _can_match(self) -> Self:
        for wanted in self.owed_by:
            if reason := _why_empty(wanted, self.unless):
                raise ValueError(f"No component can match: {reason}.")
        return self

    @property
    def is_for_all(self) -> bool:
        return not self.unless.traits and not all(wanted.traits for wanted in self.owed_by)

    def uses(self, trait: str) -> bool:
        return any(trait in selector.traits for selector in (*self.owed_by, self.unless))

    def picks(self, inventory: Inventory, unit: UnitFacts = NO_UNIT) -> Flags:
        """Which of the inventory's states it is for, if they are in this process unit."""
        picked = np.zeros(len(inventory.states), dtype=bool)
        for wanted in self.owed_by:
            fits = np.ones(len(inventory.states), dtype=bool)
            for trait, values in wanted.traits.items():
                fits &= _fitting(trait, values, inventory, unit)
            picked |= fits
        for trait, values in self.unless.traits.items():
            picked &= ~_fitting(trait, values, inventory, unit)
        return picked
