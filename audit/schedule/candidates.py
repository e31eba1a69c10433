"""Asking the database which components could owe some periods, so that the rest need not be read."""

from datetime import date
from itertools import product

import pandas as pd
from django.db.models import Q

from audit.history.duties import FROM_HISTORY
from audit.schedule.progress import REPRESSURIZED
from audit.schedule.rules import Obligation, obligations
from common.calendar import day_start
from components.models import ComponentVersion, Facility
from components.places import earlier_places
from components.rules.selectors import Selector, Value
from repairs.models import Clock

# The traits that are columns. Leaving out the others can only let more components in.
_LOOKUPS = {"type": "component__type"} | {name: name for name in ("service", "monitoring", "access", "exemption")}


def _stored_traits(selector: Selector) -> dict[str, list[Value]]:
    """The values that fit, by their lookup on a version."""
    return {
        _LOOKUPS[trait]: ["" if value == "none" else value for value in values]
        for trait, values in selector.traits.items()
        if trait in _LOOKUPS
    }


def are_exclusive(one: Obligation, other: Obligation) -> bool:
    """Whether it is certain that no version of a component is picked by both."""
    pairs = product(map(_stored_traits, one.selecting.owed_by), map(_stored_traits, other.selecting.owed_by))
    return all(any(set(a[lookup]).isdisjoint(b[lookup]) for lookup in a.keys() & b.keys()) for a, b in pairs)


def changed_since(facility: Facility, day: date) -> set[int]:
    """The ids of the components that have had, or will have, more than one version or place from that day on."""
    ended = ComponentVersion.objects.filter(superseded__gte=day_start(day, facility.zone))
    return set(ended.filter(component__facility=facility).values_list("component", flat=True))


def _repressurized(facility: Facility, since: date) -> set[int]:
    clocks = Clock.objects.filter(leak__facility=facility, name=REPRESSURIZED, due__gte=day_start(since, facility.zone))
    return set(clocks.exclude(leak__component=None).values_list("leak__component", flat=True))


def could_owe(facility: Facility, periods: pd.DataFrame) -> set[int]:
    """Ids that include the components behind these rows of `outstanding_by_area`."""
    # One that has moved may owe a period of an area that it has left.
    found = set(earlier_places(facility).values_list("component", flat=True))
    fitting = Q(pk__in=[])
    for rule in obligations(facility):
        area_ids = periods.loc[periods["obligation"] == rule.name, "area_id"].unique().tolist()
        # What follows from history can outlast the traits that began it.
        selectors = [Selector()] if rule.shape in FROM_HISTORY else rule.selecting.owed_by
        for selector in selectors if area_ids else ():
            traits = {f"{lookup}__in": values for lookup, values in _stored_traits(selector).items()}
            fitting |= Q(component__area__in=area_ids, **traits)
    found.update(ComponentVersion.objects.filter(fitting).values_list("component", flat=True))
    if len(ends := periods.loc[periods["obligation"] == REPRESSURIZED, "period_end"]):
        found |= _repressurized(facility, ends.min())
    return found
