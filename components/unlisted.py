"""Components that are known only by their leaks, at a site that keeps no list (40 CFR 60.5397b(d)(1)).

Each is put in the inventory when it is first reported, so that its leak has the same deadlines and delays as any other.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from zlib import crc32

import pandas as pd

from common.importing.cells import BadCell, Choice, Text
from common.importing.kinds import Column
from common.importing.references import did_you_mean
from common.models import Import, name_key
from common.models.names import has_name
from components.models import Area, Circuit, Component, ComponentVersion, Composition, Constituent, Facility, Stream
from components.sites import has_site_rules, sites_of
from components.typed import FacilityRows
from components.vocabulary import TYPES
from intake.columns.parsing import with_synonyms

STREAM = "Site gas, not analyzed"
_WHY = "The site keeps no list of components. This one is known by its leak, and its emissions are not quantified."
_LONGEST_TAG = 100


def site_column() -> Column:
    return Column("site", Text(), "With `location`, in place of a tag: a well site or station.", file_only=True)


@dataclass(frozen=True)
class TypeText(Text):
    """Many files have such a column beside a tag, so it is judged only where it is needed."""

    def suggestions(self, workspace_id: int | None) -> list[str]:
        return list(TYPES)


@dataclass(frozen=True)
class Spot:
    area: Area
    location: str = field(compare=False)
    key: str

    @classmethod
    def of(cls, area: Area, location: str) -> "Spot":
        return cls(area, location, name_key(location))

    @property
    def tag(self) -> str:
        # A semicolon would split it in a survey's list of skipped tags.
        text = " ".join(f"{self.area.name}: {self.location}".replace(";", ",").split())
        if len(text) <= _LONGEST_TAG:
            return text
        # Two long locations may differ only in the part that is cut.
        return f"{text[: _LONGEST_TAG - 9]}…{crc32(name_key(text).encode()):08x}"


def site_areas(facility: Facility) -> dict[str, Area]:
    """By the key of each site's areas, and of the site itself, which stands for its first."""
    sites, areas = sites_of(facility), Area.objects.filter(facility=facility).in_bulk()
    by_site = {name_key(site.name): areas[site.area_ids[0]] for site in sites if site.area_ids}
    return by_site | {areas[pk].key: areas[pk] for site in sites for pk in site.area_ids}


def _only_unlisted_area(facility: Facility, areas: Iterable[Area]) -> Area | None:
    """Where a location can be in one place only, the site goes without saying."""
    listed = facility.components.exclude(versions__exemption="unlisted")
    others = Area.objects.filter(facility=facility)[:2]
    return others[0] if len(others) == 1 and others[0] in areas and not listed.exists() else None


def _on_file(facility: Facility, spots: Collection[Spot]) -> dict[Spot, int]:
    """It may since have been given a tag of its own, or its area another name."""
    unlisted = facility.components.filter(versions__exemption="unlisted", area__in={spot.area.pk for spot in spots})
    known = {(area, name_key(text)): pk for area, text, pk in unlisted.values_list("area_id", "location", "pk")}
    found = {}
    for spot in spots:
        named = facility.components.filter(has_name(Component, facility.pk, spot.tag)).values_list("pk", flat=True)
        if pk := known.get((spot.area.pk, spot.key)) or named.first():
            found[spot] = pk
    return found


def place_at_sites(rows: FacilityRows) -> pd.Series:
    """The `Spot` of each row that gives a location at a site and no tag. Those on file gain their component's id."""
    frame, facility = rows.frame, rows.workspace
    untagged = ~rows.given("tag") & rows.given("location")
    spots: dict[int, Spot] = {}
    if untagged.any() and has_site_rules(facility):
        areas = site_areas(facility)
        only = _only_unlisted_area(facility, areas.values())
        for index, site, location in frame.loc[untagged, ["site", "location"]].itertuples():
            if area := areas.get(name_key(site)) if site else only:
                spots[index] = Spot.of(area, location)
            elif site:
                hint = did_you_mean(site, {key: area.name for key, area in areas.items()})
                rows.reject_row(index, "site", f"No site has this name, or it has no area yet.{hint}")
        known = _on_file(facility, {*spots.values()})
        for index, spot in spots.items():
            if spot in known:
                frame.at[index, "component_id"] = known[spot]
    return pd.Series(spots, dtype=object)


def settle_types(rows: FacilityRows, spots: pd.Series) -> None:
    """Give each new spot its `component_type`, which the annual report counts leaks by."""
    choice, frame = with_synonyms(Column("type", Choice(TYPES))).type, rows.frame
    types: dict[Spot, str] = {}
    for index, spot in zip(spots.index.tolist(), spots.tolist(), strict=True):
        try:
            if text := frame["component_type"].at[index]:
                types.setdefault(spot, str(choice.read(text)))
        except BadCell as fault:
            rows.reject_row(index, "component_type", str(fault))
    frame.loc[spots.index, "component_type"] = [types.get(spot, "other") for spot in spots]
    untyped = frame.index.isin(spots.index[[spot not in types for spot in spots]])
    rows.warn(rows.good & untyped, "with no `component_type`, the component is on file as `other`.")


def _stream(facility: Facility) -> Stream:
    """It serves only to say that a camera or an analyzer can see the gas."""
    stream, is_new = Stream.objects.get_or_create(facility=facility, key=name_key(STREAM), defaults={"name": STREAM})
    if is_new:
        composition = Composition.objects.create(stream=stream)
        Constituent.objects.create(composition=composition, compound="methane", weight_percent=100)
    return stream


def add_unlisted(facility: Facility, spot: Spot, type_: str, batch: Import) -> Component:
    """Its circuit is named for its area, so that a shutdown of the site can be scheduled."""
    if pk := _on_file(facility, [spot]).get(spot):
        return Component.objects.get(pk=pk)
    circuit, _ = Circuit.objects.get_or_create(facility=facility, key=spot.area.key, defaults={"name": spot.area.name})
    place = {"area": spot.area, "circuit": circuit, "location": spot.location}
    component = facility.components.create(tag=spot.tag, key=name_key(spot.tag), type=type_, batch=batch, **place)
    designation = {"service": "gas", "monitoring": "awp", "access": "normal", "exemption": "unlisted"}
    ComponentVersion.objects.create(
        component=component, stream=_stream(facility), justification=_WHY, batch=batch, **designation
    )
    return component
