"""Reading plants' own programs and their process units from the database."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import fields
from datetime import date

from components.models import Facility, ProcessUnit, ProcessUnitArea, ProgramRevision
from components.program import Program, load_program, parse_program, program_names
from components.rules.rulebook import Binding, Reach, Rulebook
from components.rules.selectors import UnitFacts


def stored_revisions(names: Collection[str]) -> list[ProgramRevision]:
    """Those that stand, by name and date."""
    revisions = ProgramRevision.objects.filter(name__in=names, replaced=False) if names else ()
    return sorted(revisions, key=lambda revision: (revision.name, revision.effective or date.min))


def load_revisions(names: Collection[str]) -> dict[str, list[tuple[date, Program]]]:
    """Of built-in programs and of plants' own. A name that is neither is left out."""
    found = {name: [(date.min, load_program(name))] for name in names if name in program_names()}
    for revision in stored_revisions(set(names) - set(found)):
        program = parse_program(revision.name, revision.text)
        found.setdefault(revision.name, []).append((revision.effective or date.min, program))
    return found


def _reach(facility: Facility, unit: ProcessUnit, area_ids: Collection[int]) -> Reach:
    return Reach(
        first=unit.effective or facility.monitoring_start,
        last=unit.until or date.max,
        area_ids=tuple(sorted(area_ids)) or None,
        unit=UnitFacts(**{fact.name: getattr(unit, fact.name) for fact in fields(UnitFacts)}),
        process_unit=unit.name,
    )


def load_rulebooks(facilities: Sequence[Facility]) -> list[Rulebook]:
    """In three queries at most, however many they are."""
    with_units = [facility.pk for facility in facilities if facility.has_process_units]
    units: dict[int, list[ProcessUnit]] = defaultdict(list)
    # A corrected row keeps its program's place, on which the names of shared obligations depend.
    places: dict[tuple[int, str], int] = {}
    for unit in ProcessUnit.objects.filter(facility__in=with_units).order_by("pk"):
        places.setdefault((unit.facility_id, unit.program), unit.pk)
        if not unit.voided_at:
            units[unit.facility_id].append(unit)
    area_ids: dict[int, set[int]] = defaultdict(set)
    members = ProcessUnitArea.objects.filter(process_unit__facility__in=with_units)
    for unit_id, area_id in members.values_list("process_unit_id", "area_id"):
        area_ids[unit_id].add(area_id)
    names = {facility.program for facility in facilities} | {unit.program for own in units.values() for unit in own}
    revisions = load_revisions(names)

    def rulebook(facility: Facility) -> Rulebook:
        reaches = {facility.program: [Reach()]}
        for unit in sorted(units[facility.pk], key=lambda unit: places[facility.pk, unit.program]):
            reaches.setdefault(unit.program, []).append(_reach(facility, unit, area_ids[unit.pk]))
        return Rulebook([Binding(name, revisions[name], where, facility.zone) for name, where in reaches.items()])

    return [rulebook(facility) for facility in facilities]


def keep_rulebooks(facilities: Sequence[Facility]) -> None:
    """For a page about many facilities, so that asking each for its rules costs no query."""
    for facility, rulebook in zip(facilities, load_rulebooks(facilities), strict=True):
        facility.keep_rulebook(rulebook)
