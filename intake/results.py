"""What the records come to, before and after: for the preview of a write, and for the report of an upgrade.

An app declares its subjects in a module named `results`.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import TypedDict

from django.conf import settings

from common.db.sharing import sharing_reads
from common.models import Workspace
from common.registry import Registry
from common.tables import format_number

# Less than this share of an amount is the rounding of its sum.
_ROUNDING = 1e-9
_FEW_COMPONENTS = 10_000


@dataclass(frozen=True)
class Result:
    """One leak, deadline, deviation or total. `key` is the same before and after, and holds no name.

    It has changed if its `state`, its `amount` or its `closed_months` (as 2025-03) have. `label` is not compared.
    """

    key: str
    label: str
    state: str = ""
    amount: float | None = None
    closed_months: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Subject:
    """`take` gives the results of some components, or with None of all. It may give others' as well.

    `recall` gives them as they were stored by other code or rules, where `take` would work them out afresh.
    A subject with a `unit` has amounts, and one that is absent is zero.
    """

    name: str
    title: str
    app: str
    take: Callable[[Workspace, Sequence[int] | None], Iterable[Result]]
    recall: Callable[[Workspace], Iterable[Result]] | None = None
    unit: str = ""
    kinds: tuple[str, ...] = ("facility",)


SUBJECTS: Registry[Subject] = Registry("subject of results", "results")
Snapshot = Mapping[str, Mapping[str, Result]]


class ChangeJson(TypedDict):
    subject: str
    change: str
    label: str
    before: str
    after: str
    difference: float | None
    closed_months: list[str]
    text: str


class DifferenceJson(TypedDict):
    summary: list[str]
    closed_months: list[str]
    changes: list[ChangeJson]
    changes_left_out: int


@dataclass(frozen=True)
class ResultChange:
    subject: Subject
    before: Result | None
    after: Result | None

    @property
    def change(self) -> str:
        return "new" if self.before is None else "gone" if self.after is None else "changed"

    @property
    def label(self) -> str:
        return next(result.label for result in (self.after, self.before) if result)

    @property
    def difference(self) -> float | None:
        return _amount(self.after) - _amount(self.before) if self.subject.unit else None

    @property
    def closed_months(self) -> frozenset[str]:
        was, now = (result.closed_months if result else frozenset() for result in (self.before, self.after))
        return was ^ now if _same_value(self.before, self.after) else was | now

    def _shown(self, result: Result | None) -> str:
        if self.subject.unit:
            return f"{format_number(_amount(result))} {self.subject.unit}"
        return result.state if result else ""

    def __str__(self) -> str:
        before, after = self._shown(self.before), self._shown(self.after)
        if self.change != "changed" and not self.subject.unit:
            state = before or after
            return f"{self.change.capitalize()}: {self.label}" + (f" ({state})" if state else "")
        if before == after or not (before and after):
            return f"Changed: {self.label}"
        return f"{self.label}: was {before}, now {after}"

    def as_json(self) -> ChangeJson:
        return {
            "subject": self.subject.name,
            "change": self.change,
            "label": self.label,
            "before": self._shown(self.before),
            "after": self._shown(self.after),
            "difference": self.difference,
            "closed_months": sorted(self.closed_months),
            "text": str(self),
        }


@dataclass(frozen=True)
class Difference:
    """False if nothing changed."""

    changes: Sequence[ResultChange] = ()

    def __bool__(self) -> bool:
        return bool(self.changes)

    def of(self, subject_name: str) -> list[ResultChange]:
        return [change for change in self.changes if change.subject.name == subject_name]

    @property
    def closed_months(self) -> list[str]:
        """Those whose emissions or deviations it reaches."""
        return sorted({month for change in self.changes for month in change.closed_months})

    def summary(self) -> list[str]:
        """A sentence for each subject that changed, and one for the closed months."""
        subjects = dict.fromkeys(change.subject for change in self.changes)
        lines = [f"{subject.title}: {_summed_up(subject, self.of(subject.name))}." for subject in subjects]
        if months := self.closed_months:
            named = ", ".join(months) if len(months) <= 3 else f"{len(months)}, from {months[0]} to {months[-1]}"
            lines.append(f"Closed months reached: {named}.")
        return lines or ["No leak, deadline, deviation or emission changes."]

    def as_json(self, most_each: int | None = 200) -> DifferenceJson:
        """With the first `most_each` changes of each subject."""
        names = dict.fromkeys(change.subject.name for change in self.changes)
        listed = [change.as_json() for name in names for change in self.of(name)[:most_each]]
        return {
            "summary": self.summary(),
            "closed_months": self.closed_months,
            "changes": listed,
            "changes_left_out": len(self.changes) - len(listed),
        }


def _amount(result: Result | None) -> float:
    return (result.amount or 0.0) if result else 0.0


def _same_value(before: Result | None, after: Result | None) -> bool:
    if before is None or after is None:
        return False
    return before.state == after.state and math.isclose(_amount(before), _amount(after), rel_tol=_ROUNDING)


def _summed_up(subject: Subject, changes: Sequence[ResultChange]) -> str:
    if subject.unit:
        net = math.fsum(change.difference or 0.0 for change in changes)
        months = f"{len(changes):,} month{'s' * (len(changes) != 1)}"
        return f"{format_number(abs(net))} {subject.unit} {'less' if net < 0 else 'more'}, over {months}"
    words = [change.change for change in changes]
    return ", ".join(f"{words.count(word):,} {word}" for word in ("new", "changed", "gone") if word in words)


def _subjects(workspace: Workspace) -> list[Subject]:
    applying = (subject for subject in SUBJECTS if workspace.kind in subject.kinds)
    return sorted(applying, key=lambda subject: -settings.LDAR_APPS.index(subject.app))


def take_snapshot(workspace: Workspace, component_ids: Sequence[int] | None = None) -> Snapshot:
    """Two snapshots compare only if both are of the same components. An id that does not exist yet does no harm."""
    workspace = type(workspace.specific).objects.get(pk=workspace.pk)
    is_few = component_ids is not None and len(component_ids) <= _FEW_COMPONENTS
    with sharing_reads() if is_few else nullcontext():
        return {
            subject.name: {result.key: result for result in subject.take(workspace, component_ids)}
            for subject in _subjects(workspace)
        }


def recall_snapshot(workspace: Workspace) -> Snapshot:
    """What other code or rules left stored."""
    found = {
        subject.name: subject.recall(workspace) if subject.recall else subject.take(workspace, None)
        for subject in _subjects(workspace)
    }
    return {name: {result.key: result for result in results} for name, results in found.items()}


def _changes(subject: Subject, before: Mapping[str, Result], after: Mapping[str, Result]) -> Iterator[ResultChange]:
    for key in {**before, **after}:
        change = ResultChange(subject, before.get(key), after.get(key))
        if subject.unit:
            if change.difference and not _same_value(change.before, change.after):
                yield change
        elif change.closed_months or not _same_value(change.before, change.after):
            yield change


def compare(before: Snapshot, after: Snapshot) -> Difference:
    return Difference([change for name in after for change in _changes(SUBJECTS[name], before[name], after[name])])
