"""A program is a permit's rules as checked data: a TOML file in programs/, or a plant's own in the database."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from components.rules.checking import read_program
from components.rules.extending import Tables
from components.rules.leaks import LeakTable
from components.rules.obligations import Filing, ObligationRule, PlanRevisionTable
from components.rules.repairs import DelayTable, RepairTable
from components.rules.schema import AuditTable, CreditTable, FieldworkTable, InstrumentTable, PadTable, ProgramFile

_FOLDER = Path(__file__).parent / "programs"


@dataclass(frozen=True)
class Program:
    """Read it by attribute, as `program.repairs.repair_days`. `tables` is the same as plain data."""

    name: str
    title: str
    agency: str
    tables: dict[str, Any]

    def __hash__(self) -> int:
        return hash(self.name)

    def __getitem__(self, table: str) -> Any:
        """The table as it was written. One that was left out is empty."""
        if table in ("name", "title", "agency"):
            # A template tries this before the attribute.
            return getattr(self, table)
        return self.tables.get(table, {})

    @property
    def as_written(self) -> Tables:
        """The whole of it, as a file that extends nothing would have it."""
        return {"title": self.title, "agency": self.agency} | self.tables

    @cached_property
    def file(self) -> ProgramFile:
        return _validated(self)

    @property
    def leaks(self) -> LeakTable | None:
        return self.file.leaks

    @property
    def repairs(self) -> RepairTable:
        return self.file.repairs

    @property
    def delays(self) -> DelayTable:
        return self.file.delays

    @property
    def obligations(self) -> list[ObligationRule]:
        return self.file.obligations

    @property
    def filings(self) -> list[Filing]:
        return self.file.filings

    @property
    def plan_revisions(self) -> PlanRevisionTable | None:
        return self.file.plan_revisions

    @property
    def credits(self) -> CreditTable | None:
        return self.file.credits

    @property
    def fieldwork(self) -> FieldworkTable | None:
        return self.file.fieldwork

    @property
    def instruments(self) -> InstrumentTable | None:
        return self.file.instruments

    @property
    def audit(self) -> AuditTable:
        return self.file.audit

    @property
    def pad(self) -> PadTable | None:
        return self.file.pad


@lru_cache(maxsize=256)
def _validated(program: Program) -> ProgramFile:
    """A facility under several programs makes the same mixture of their tables for every page."""
    return ProgramFile.model_validate(program.as_written)


@cache
def _built_in_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _FOLDER.glob("*.toml")))


def program_names() -> list[str]:
    """The built-in programs."""
    return list(_built_in_names())


def built_in_text(name: str) -> str:
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")


@lru_cache(maxsize=256)
def parse_program(name: str, text: str) -> Program:
    """Raises `Refused`, with a problem for each fault."""
    tables = read_program(name, text, _built_in_names(), lambda base: load_program(base).as_written)
    return Program(name, str(tables.pop("title")), str(tables.pop("agency", "")), tables)


@cache
def load_program(name: str) -> Program:
    """A built-in program."""
    return parse_program(name, built_in_text(name))


def has_rule(table: str, key: str) -> Callable[[Any], bool]:
    """For a menu item's `shown`: whether any of a facility's programs sets this rule."""
    return lambda facility: any(program[table].get(key) for program in facility.rulebook.programs)


def has_obligation(name: str) -> Callable[[Any], bool]:
    """For a menu item's `shown`: whether any of a facility's programs asks for this work."""
    return lambda facility: any(
        rule.name == name for program in facility.rulebook.programs for rule in program.obligations
    )
