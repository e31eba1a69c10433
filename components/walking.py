"""The order in which an area's components are walked."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pandas as pd
from django.db import transaction
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.utils import timezone

from common.actors import Actor
from common.changelog import describe_change, log_change
from common.db.bulk import read_frame
from common.db.updating import update_column
from common.errors import Refused
from common.models import Change, name_key
from common.roles import Action
from components.finding import find_component
from components.models import Area, Component, ComponentVersion, Facility

_STEP = 10
_DECIMALS = 3


def _as_hung(names: pd.Series) -> pd.Series:
    """A key by which 9 sorts before 10."""
    padded = names.astype("str").str.lower().str.replace(r"(\d+)", r"000000000000\1", regex=True)
    return padded.str.replace(r"0*(\d{12})", r"\1", regex=True)


def area_ids_named(facility: Facility, name: str) -> list[int]:
    """The one area of this name, or none."""
    return list(facility.area_set.filter(key=name_key(name)).values_list("pk", flat=True))


def _elsewhere(components: QuerySet[Component], at: datetime) -> QuerySet[ComponentVersion]:
    """The versions of those that were not yet in their last place."""
    among = Exists(components.filter(pk=OuterRef("component")))
    return ComponentVersion.objects.filter(ComponentVersion.in_force(at), among, area__isnull=False)


def with_area_ids(components: QuerySet[Component], at: datetime | None = None, **more: str) -> pd.DataFrame:
    """`component_id` and the lookups in `more`, with the `area_id` of then, or now."""
    frame = read_frame(components, "area_id", component_id="pk", **more)
    movers = _elsewhere(components, at or timezone.now())
    places = read_frame(movers, "component_id", "area_id").set_index("component_id")["area_id"]
    if len(places):
        frame["area_id"] = frame["component_id"].map(places).fillna(frame["area_id"])
    return frame


def in_area_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Rows with an `area_id`, given the `area`'s name too."""
    areas = read_frame(Area.objects.filter(pk__in=frame["area_id"].unique().tolist()), area_id="pk", area="name")
    areas = areas.assign(key=_as_hung(areas["area"])).sort_values(["key", "area_id"])
    return areas.drop(columns="key").merge(frame, on="area_id", how="left")


def area_sizes(components: QuerySet[Component], at: datetime) -> pd.Series:
    """How many of these each area had at an instant, by its id, in order of area."""
    sizes = Counter(dict(components.order_by().values_list("area").annotate(Count("pk"))))
    for last_area_id, area_id in _elsewhere(components, at).values_list("component__area", "area"):
        sizes[last_area_id] -= 1
        sizes[area_id] += 1
    frame = pd.DataFrame(sizes.items(), columns=["area_id", "size"], dtype="int64")
    return in_area_order(frame).set_index("area_id")["size"]


def in_walking_order(components: QuerySet[Component], at: datetime | None = None, **more: str) -> pd.DataFrame:
    """`with_area_ids`, and `area`, `tag` and `sequence`, in the order in which each area is walked.

    A component with no sequence follows its parent. Those with neither come last in their area, by tag.
    """
    lookups = {"tag": "tag", "sequence": "sequence", "parents_sequence": "parent__sequence"}
    frame = in_area_order(with_area_ids(components, at, **lookups, **more))
    keys = pd.DataFrame(
        {
            "area": pd.factorize(frame["area_id"])[0],
            "place": frame["sequence"].fillna(frame["parents_sequence"]),
            "follows_parent": frame["sequence"].isna(),
            "tag": _as_hung(frame["tag"]),
            "component_id": frame["component_id"],
        }
    )
    order = keys.sort_values(list(keys.columns)).index
    return frame.loc[order].drop(columns="parents_sequence").reset_index(drop=True)


def _between(before: pd.Series, after: pd.Series, count: int) -> list[float] | None:
    """Numbers for `count` components between those that precede them and those that follow, if there is room."""
    following = after.dropna()
    # A neighbour with no number of its own has no place that one could be put beside.
    if before.tail(1).isna().any() or (len(following) and after.head(1).isna().any()):
        return None
    low = before.iloc[-1] if len(before) else min([0, *(following - _STEP).head(1)])
    high = following.iloc[0] if len(following) else low + _STEP * (count + 1)
    steps = np.linspace(low, high, count + 2).round(_DECIMALS)
    return steps[1:-1].tolist() if (np.diff(steps) > 0).all() else None


def _renumber(actor: Actor, facility: Facility, area: Area, component_ids: list[int]) -> None:
    update_column(Component, "sequence", [(pk, _STEP * place) for place, pk in enumerate(component_ids, 1)])
    log_change(actor, facility, "renumbered", area, after={"sequence": f"{_STEP} to {_STEP * len(component_ids)}"})


def _find(components: QuerySet[Component], tags: Sequence[str]) -> list[Component]:
    found = {component.key: component for component in components.filter(key__in=map(name_key, tags))}
    return list(dict.fromkeys(found.get(name_key(tag)) or find_component(components, tag) for tag in tags))


def place_tags(actor: Actor, facility: Facility, tags: Sequence[str], after_tag: str = "") -> Area:
    """Walk these components, in this order, straight after another, or first in their area. Returns the area."""
    actor.require(Action.MANAGE, facility)
    components = Component.objects.visible_to(actor, facility).select_related("area")
    moved = _find(components, tags)
    after = find_component(components, after_tag) if after_tag.strip() else None
    if not moved:
        raise Refused("Give at least one tag to move.")
    if after in moved:
        raise Refused(f"{after} cannot come after itself.")
    area = (after or moved[0]).area
    if stray := next((component for component in moved if component.area_id != area.pk), None):
        raise Refused(f"{stray} is in {stray.area}, not in {area}. Each area has a walking order of its own.")
    moved_ids = [component.pk for component in moved]
    with transaction.atomic():
        facility.lock()
        others = in_walking_order(area.components.exclude(pk__in=moved_ids))
        other_ids = others["component_id"].tolist()
        cut = other_ids.index(after.pk) + 1 if after else 0
        if numbers := _between(others["sequence"][:cut], others["sequence"][cut:], len(moved)):
            update_column(Component, "sequence", list(zip(moved_ids, numbers, strict=True)))
        else:
            _renumber(actor, facility, area, [*other_ids[:cut], *moved_ids, *other_ids[cut:]])
        placed = dict(area.components.filter(pk__in=moved_ids).values_list("pk", "sequence"))
        Change.objects.bulk_create(
            describe_change(
                actor, facility, "changed", c, before={"sequence": c.sequence}, after={"sequence": placed[c.pk]}
            )
            for c in moved
        )
    return area
