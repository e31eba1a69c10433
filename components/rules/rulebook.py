"""Which programs bind a facility, where and when. It does not touch the database.

The inventory's states are cut wherever that changes, so every question about a rule is a question about a state.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import cached_property, lru_cache
from typing import TypeVar
from zoneinfo import ZoneInfo

import numpy as np

from common.errors import Refused
from common.timeline import DAWN, NEVER, Flags, Ints
from components.inventory import Inventory
from components.program import Program
from components.rules.selectors import NO_UNIT, Selecting, UnitFacts

Rule = TypeVar("Rule", bound=Selecting)
# The day from which each revision of a program holds, in order. The first one's is `date.min`.
Revisions = Sequence[tuple[date, Program]]

_DAY = timedelta(days=1)
# What `facility.rules` never takes from a process unit's program.
_NOT_BORROWED = ("credits", "obligations", "site_surveys", "filings", "scope")


def _midnight(day: date, zone: ZoneInfo) -> int:
    # Not common.calendar, which would bring Django and pandas into the engine.
    return DAWN if day == date.min else int(datetime.combine(day, time.min, zone).timestamp())


@dataclass(frozen=True)
class Reach:
    """Where a program is put in force, from day `first` to day `last`. `area_ids` is None for the whole facility."""

    first: date = date.min
    last: date = date.max
    area_ids: tuple[int, ...] | None = None
    unit: UnitFacts = NO_UNIT
    process_unit: str = ""


@dataclass(frozen=True)
class Term:
    """One revision of a program within one reach: from day `first` to day `last`."""

    program: Program
    reach: Reach
    first: date
    last: date
    zone: ZoneInfo

    @property
    def start(self) -> int:
        return _midnight(self.first, self.zone)

    @property
    def end(self) -> int:
        return NEVER if self.last == date.max else _midnight(self.last + _DAY, self.zone)

    @property
    def complies_from(self) -> date | None:
        return self.program.file.complies_from(self.reach.unit.startup)

    @property
    def quarter_start(self) -> int:
        """A month in which the unit's quarters begin. A new unit's first ends with its last full month of grace."""
        following = (self.complies_from + _DAY).month if self.complies_from else 1
        return self.reach.unit.quarter_start or following

    def covers(self, inventory: Inventory) -> Flags:
        """Which of the inventory's states it binds."""
        start = inventory.states.start
        covered = (start >= self.start) & (start < self.end)
        if self.reach.area_ids is not None:
            covered &= np.isin(inventory.state_area_id, self.reach.area_ids)
        scope = self.program.file.scope
        return covered if scope.is_for_all else covered & scope.picks(inventory, self.reach.unit)


@dataclass(frozen=True)
class Part:
    """The states for which one revision of a program gives the rules."""

    program: Program
    unit: UnitFacts
    states: Flags


@dataclass(frozen=True)
class Binding:
    """One program at one facility, with all its revisions and all the places that it is put in force."""

    name: str
    revisions: Revisions
    reaches: Sequence[Reach]
    zone: ZoneInfo

    def on(self, day: date) -> Program:
        return next(program for first, program in reversed(self.revisions) if first <= day)

    def _terms(self, reach: Reach) -> Iterator[Term]:
        lasts = [*(first - _DAY for first, _ in self.revisions[1:]), date.max]
        for (first, program), last in zip(self.revisions, lasts, strict=True):
            term = Term(program, reach, max(first, reach.first), min(last, reach.last), self.zone)
            if term.first <= term.last:
                yield term

    @cached_property
    def terms(self) -> list[Term]:
        return [term for reach in self.reaches for term in self._terms(reach)]

    @property
    def whole_terms(self) -> list[Term]:
        """One for each revision, wherever it binds."""
        return list(self._terms(Reach()))

    def binds(self, inventory: Inventory) -> Flags:
        bound = np.zeros(len(inventory.states), dtype=bool)
        for term in self.terms:
            bound |= term.covers(inventory)
        return bound

    def parts(self, inventory: Inventory) -> Iterator[Part]:
        """Every state once. Those that it does not bind are there too, since a leak can outlast the binding."""
        left = np.ones(len(inventory.states), dtype=bool)
        for term in self.terms:
            if (states := left & term.covers(inventory)).any():
                yield Part(term.program, term.reach.unit, states)
                left &= ~states
        for first, program in reversed(self.revisions):
            if (states := left & (inventory.states.start >= _midnight(first, self.zone))).any():
                yield Part(program, NO_UNIT, states)
                left &= ~states

    def first_fit(self, inventory: Inventory, listed: Callable[[Program], Sequence[Rule]]) -> tuple[list[Rule], Ints]:
        """Some rules, and for each state the position of the first that is for it, or -1."""
        rules: list[Rule] = []
        chosen = np.full(len(inventory.states), -1)
        for part in self.parts(inventory):
            for rule in listed(part.program):
                chosen[part.states & (chosen < 0) & rule.picks(inventory, part.unit)] = len(rules)
                rules.append(rule)
        return rules, chosen


def _one_at_a_time(terms: Sequence[Term], table: str) -> list[Term]:
    """For each day the first of the terms that holds, with neighbours joined where the table says the same."""
    ends = {term.last for term in terms} | {term.first - _DAY for term in terms if term.first > date.min}
    joined: list[Term] = []
    for before, last in zip([None, *sorted(ends)], sorted(ends), strict=False):
        first = before + _DAY if before else date.min
        if not (term := next((term for term in terms if term.first <= first <= term.last), None)):
            continue
        if joined and joined[-1].last == before and joined[-1].program[table] == term.program[table]:
            first = joined.pop().first
        joined.append(Term(term.program, Reach(), first, last, term.zone))
    return joined


@dataclass(frozen=True)
class Rulebook:
    """The facility's own program comes first, and then its process units' in the order in which they were added."""

    bindings: Sequence[Binding]

    @classmethod
    @lru_cache
    def of(cls, program: Program, zone: ZoneInfo) -> "Rulebook":
        """One program, everywhere and always."""
        return cls([Binding(program.name, [(date.min, program)], [Reach()], zone)])

    @property
    def own(self) -> Binding:
        return self.bindings[0]

    @cached_property
    def with_leaks(self) -> list[Binding]:
        """The programs that can find a leak."""
        return [binding for binding in self.bindings if any(term.program.leaks for term in binding.terms)]

    @cached_property
    def terms(self) -> list[Term]:
        return [term for binding in self.bindings for term in binding.terms]

    @cached_property
    def programs(self) -> list[Program]:
        """Every revision that is ever in force."""
        return list({id(term.program): term.program for term in self.terms}.values())

    @cached_property
    def has_one_definition(self) -> bool:
        """Whether a leak is the same thing for every component at all times, so that none need be looked up."""
        first, *others = self.terms
        leaks = first.program.leaks
        return not others and first.program.file.scope.is_for_all and not (leaks and leaks.definitions)

    @cached_property
    def changes(self) -> Ints:
        """The instants at which some component's rules may change."""
        edges = {edge for term in self.terms for edge in (term.start, term.end)}
        edges |= {_midnight(first, binding.zone) for binding in self.bindings for first, _ in binding.revisions}
        return np.array(sorted(edges - {DAWN, NEVER}), dtype=np.int64)

    @cached_property
    def digest(self) -> str:
        """Differs whenever the rules do. A process unit's name is only a label."""
        return repr([(b.revisions, [replace(reach, process_unit="") for reach in b.reaches]) for b in self.bindings])

    @property
    def delay_reasons(self) -> list[str]:
        """Those that any program allows, for some component at some time."""
        return list(dict.fromkeys(reason for program in self.programs for reason in program.delays.all_reasons))

    @property
    def delays_need_approval(self) -> bool:
        return any(program.delays.needs_approval for program in self.programs)

    def stored_name(self, name: str) -> str:
        """What rows call a program. The facility's own is blank, and so stays the same when it is copied or changed."""
        return "" if (binding := self.named(name)) is self.own else binding.name

    def named(self, name: str) -> Binding:
        for binding in self.bindings:
            if binding.name.casefold() == name.strip().casefold():
                return binding
        known = ", ".join(binding.name for binding in self.bindings)
        raise Refused(f"No program called {name!r} applies to this facility. Use one of: {known}.")

    def terms_during(self, first: date, last: date) -> list[Term]:
        """Those in force on any of these days that have any rules."""
        return [term for term in self.terms if term.first <= last and term.last >= first and term.program.leaks]

    def terms_at(self, time: datetime) -> list[Term]:
        day = time.astimezone(self.own.zone).date()
        return self.terms_during(day, day)

    def terms_of(self, table: str) -> list[Term]:
        """When a table that holds for the plant as one is in force, in order, with the revision that gives it.

        It is the facility's own program's, or else that of the first process unit that has one on the day.
        """
        if table not in self._terms_of:
            self._terms_of[table] = _one_at_a_time([term for term in self.terms if table in term.program.tables], table)
        return self._terms_of[table]

    @cached_property
    def _terms_of(self) -> dict[str, list[Term]]:
        return {}

    def giving(self, table: str, when: date | datetime) -> Program:
        """The revision that gives such a table then. With none, the facility's own, which lacks it."""
        day = when.astimezone(self.own.zone).date() if isinstance(when, datetime) else when
        found = (term.program for term in self.terms_of(table) if term.first <= day <= term.last)
        return next(found, None) or self.own.on(day)

    def for_facility(self, day: date) -> Program:
        """The facility's own program on a day, with the tables that it lacks taken from its process units'.

        To judge a record, ask `giving` or `terms_of`, which go by its date.
        """
        own = self.own.on(day)
        borrowed = {
            name: table
            for binding in reversed(self.bindings[1:])
            for name, table in binding.on(day).tables.items()
            if name not in _NOT_BORROWED and name not in own.tables
        }
        return replace(own, tables=borrowed | own.tables) if borrowed else own
