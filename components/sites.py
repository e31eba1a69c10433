"""A facility's well sites and compressor stations: its process units under a program that has a [sites] table."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from components.models import Area, Facility
from components.program import Program
from components.rules.rulebook import Reach, Term


@dataclass(frozen=True)
class Site:
    """One process unit under one program, with a term for each of that program's revisions.

    A unit that names no areas has all those that no other site names.
    """

    reach: Reach
    terms: Sequence[Term]
    area_ids: tuple[int, ...]

    @property
    def name(self) -> str:
        return self.reach.process_unit

    def program_on(self, day: date) -> Program:
        return next((term for term in self.terms if day <= term.last), self.terms[-1]).program

    def is_in_force(self, day: date) -> bool:
        return self.reach.first <= day <= self.reach.last


def has_site_rules(facility: Facility) -> bool:
    return any(program.file.sites for program in facility.rulebook.programs)


def asks_for_surveys(facility: Facility) -> bool:
    """Whether any of its programs has areas or sites surveyed as a whole, by camera or by AVO."""
    programs = facility.rulebook.programs
    return any(program.file.site_surveys or any(rule.surveys for rule in program.obligations) for program in programs)


def sites_of(facility: Facility) -> list[Site]:
    terms: dict[tuple[str, Reach], list[Term]] = defaultdict(list)
    for term in facility.rulebook.terms:
        if term.reach.process_unit and term.program.file.sites:
            terms[term.program.name, term.reach].append(term)
    rest: tuple[int, ...] = ()
    if any(reach.area_ids is None for _, reach in terms):
        named = {pk for _, reach in terms for pk in reach.area_ids or ()}
        rest = tuple(sorted({*Area.objects.filter(facility=facility).values_list("pk", flat=True)} - named))
    return [Site(reach, own, reach.area_ids or rest) for (_, reach), own in terms.items()]


def sites_by_area(facility: Facility) -> dict[int, list[Site]]:
    found = defaultdict(list)
    for site in sites_of(facility):
        for area_id in site.area_ids:
            found[area_id].append(site)
    return dict(found)
