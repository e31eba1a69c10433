"""The declaration of an audit check. An app registers its own in a module named `checks`."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

from common.models import Gated
from common.registry import Registry
from components.checks.scope import Scope, by_component
from components.models import Facility
from components.program import Program
from components.rules.undated import UNDATED

# The `until` of what has not ended.
ONGOING = datetime(2200, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Flag:
    """One thing that a check found. `key` is the same on every run, whatever order the records came in.

    A flag that stands for several records gives their `count`, and a cleared finding opens again if that grows.
    `page` is a page's name and its arguments after the facility's code, as in ("leak", 12).
    A state of affairs, as against an event, lasts from `time` to just before `until`.
    """

    key: str
    subject: str
    time: datetime
    detail: str
    component_id: int | None = None
    count: int = 1
    page: tuple[str | int, ...] = ()
    until: datetime | None = None


@dataclass(frozen=True)
class Check:
    """`find` yields every flag in the scope that it is given; flags outside that scope are ignored.

    It runs after a write of one of the kinds in `after`, on `narrow` of what was written, and in every full audit.
    `needs` names a table of the program, and the check questions only the days on which that is in force.
    `about` names the records that it questions, so that it can be passed over until the facility has any.
    `by_program` says that it asks which program bound a component, so it also follows a write that can change that.
    """

    name: str
    title: str
    section: str
    find: Callable[[Scope], Iterable[Flag]]
    after: tuple[str, ...] = ()
    narrow: Callable[[Scope], Scope] = by_component
    needs: str = ""
    about: tuple[type[Gated], ...] = ()
    by_program: bool = False

    def applies_to(self, facility: Facility) -> bool:
        if self.needs in UNDATED:
            return bool(facility.rules[self.needs])
        return not self.needs or bool(facility.rulebook.terms_of(self.needs))

    def flags(self, scope: Scope) -> Iterable[Flag]:
        if not self.needs or self.needs in UNDATED:
            return self.find(scope)
        parts = [part for part, _ in scope.under(self.needs)]
        return (flag for flag in self.find(scope) if any(part.holds(flag.time) for part in parts)) if parts else ()


def by_revision(table: str, find: Callable[[Scope, Program], Iterable[Flag]], scope: Scope) -> Iterator[Flag]:
    """For a check that goes by the day: each day's flags, by the revision that gave a plant-wide table on it."""
    for part, program in scope.under(table):
        yield from (flag for flag in find(part, program) if part.holds(flag.time))


CHECKS: Registry[Check] = Registry("check", "checks")
