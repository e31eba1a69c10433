"""What follows a write, in that write's transaction. An app declares its steps in a module named `after_write`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import TypeVar, cast

from django.conf import settings
from django.db.models import DateTimeField, Max, Min

from common.importing.kinds import KINDS
from common.models import Change, Import, Record, Workspace
from common.registry import Registry

_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Cause:
    """Who changed what, and why. `why` is blank if they did not say."""

    who: str
    what: str
    why: str = ""


def last_logged(workspace: Workspace, subject: Import | Record | None = None) -> Cause:
    """From the change log's latest line: of this import or record, or else of anything."""
    lines = Change.objects.filter(workspace=workspace).order_by("-pk")
    line = lines.filter(model=subject._meta.label_lower, object_id=subject.pk).first() if subject else None
    if not (line := line or lines.first()):
        return Cause("unknown", "a change to the records")
    what = f"import {line.object_id} ({line.subject})" if line.model == Import._meta.label_lower else line.subject
    return Cause(line.actor, what if line.action == "imported" else f"{what} was {line.action}", line.reason)


@dataclass(frozen=True)
class Write:
    """`component_ids` are the components touched, and None means all of them.

    `batch` is the import that was stored or voided, and `record` the one record that was changed. With neither, a
    step cannot tell what kind of record or which days to look at, and is slower. So it is with `afresh`, which says
    that the code or the rules have changed too. A step adds to `warnings` what the writer should be told.
    `effective` says that the write only adds changes from a date, and is the earliest such date.
    """

    workspace: Workspace
    component_ids: Sequence[int] | None
    batch: Import | None = None
    record: Record | None = None
    afresh: bool = False
    warnings: list[str] = field(default_factory=list, compare=False)
    effective: datetime | None = None

    def once(self, work_out: Callable[["Write"], _Found]) -> _Found:
        """For what several steps ask of the same write."""
        found = self.__dict__.setdefault("found", {})
        if work_out not in found:
            found[work_out] = work_out(self)
        return cast(_Found, found[work_out])

    @cached_property
    def cause(self) -> Cause:
        return last_logged(self.workspace, self.batch or self.record)

    @cached_property
    def kind(self) -> str | None:
        """The kind of file that was written, if that is known and it held no records of another kind."""
        source = self.batch or (self.record.batch if self.record else None)
        if source is None or self.afresh:
            return None
        kind = KINDS[source.kind]
        is_mixed = any(model.objects.filter(batch=source).exists() for model in kind.models if model is not kind.model)
        return None if is_mixed else source.kind

    @cached_property
    def span(self) -> tuple[datetime, datetime | None] | None:
        """The time that the records cover, without its end. None means that the write may reach any time."""
        if self.effective and self.kind:
            return self.effective, None
        model = KINDS[self.kind].model if self.kind else None
        # An import that changed older rows reaches beyond its own.
        if model is None or (self.batch and self.batch.updated):
            return None
        instants = {field.name for field in model._meta.fields if isinstance(field, DateTimeField)}
        if "time" not in instants:
            return None
        written = {"batch": self.batch} if self.batch else {"pk": self.record and self.record.pk}
        end_field = "end" if "end" in instants else "time"
        found = model.objects.filter(**written).aggregate(first=Min("time"), last=Max("time"), ended=Max(end_field))
        if found["first"] is None:
            return None
        last = max(found["last"], found["ended"] or found["last"])
        return found["first"], last + timedelta(seconds=1)


@dataclass(frozen=True)
class Step:
    """`run` follows each write. `finish` is for slow work that can wait for the last of several, and gets them all.

    `derive` stores what a later write may read, so it waits only inside `deriving_last`. Steps run from the lowest
    `app` upward, so a `derive` or a `finish` can rely on what the layers below it have stored.
    """

    name: str
    app: str
    run: Callable[[Write], None] | None = None
    finish: Callable[[Sequence[Write]], None] | None = None
    kinds: tuple[str, ...] = ("facility",)
    derive: Callable[[Sequence[Write]], None] | None = None


STEPS: Registry[Step] = Registry("step after a write", "after_write")

_unfinished: ContextVar[dict[int, list[Write]] | None] = ContextVar("unfinished", default=None)
_underived: ContextVar[dict[int, list[Write]] | None] = ContextVar("underived", default=None)
_tried: ContextVar[list[Write] | None] = ContextVar("tried", default=None)


def _steps(workspace: Workspace) -> list[Step]:
    applying = (step for step in STEPS if workspace.kind in step.kinds)
    return sorted(applying, key=lambda step: -settings.LDAR_APPS.index(step.app))


def components_touched(writes: Sequence[Write]) -> list[int] | None:
    """None means all of them."""
    if any(write.component_ids is None for write in writes):
        return None
    return [pk for write in writes for pk in write.component_ids or ()]


def _derive(writes: Sequence[Write]) -> None:
    for step in _steps(writes[0].workspace):
        if step.derive:
            step.derive(writes)


def _finish(writes: Sequence[Write]) -> None:
    for step in _steps(writes[0].workspace):
        if step.finish:
            step.finish(writes)
    for write in writes:
        if write.warnings and (batch := write.batch):
            batch.warnings = [*batch.warnings, *write.warnings]
            batch.save(update_fields=["warnings"])


def follow_write(
    workspace: Workspace,
    component_ids: Sequence[int] | None,
    batch: Import | None = None,
    record: Record | None = None,
    effective: datetime | None = None,
) -> list[str]:
    """Call it under the workspace's lock, after every write that can change a figure and after its line in the log.

    See `Write` for the arguments. It returns the warnings for the writer, which an import keeps too.
    """
    workspace.mark_changed()
    workspace = workspace.specific
    if afresh := workspace.derived_by != (method := workspace.method_digest):
        workspace.derived_by = method
        Workspace.objects.filter(pk=workspace.pk).update(derived_by=method)
    write = Write(workspace, None if afresh else component_ids, batch, record, afresh, effective=effective)
    if (tried := _tried.get()) is not None:
        tried.append(write)
    if (underived := _underived.get()) is None:
        _derive([write])
    else:
        underived.setdefault(workspace.pk, []).append(write)
    for step in _steps(workspace):
        if step.run:
            step.run(write)
    unfinished = _unfinished.get()
    if unfinished is None:
        _finish([write])
    else:
        unfinished.setdefault(workspace.pk, []).append(write)
    return write.warnings


@contextmanager
def writing_together() -> Iterator[None]:
    """Finish several writes at once, at the end. Use it inside the transaction that holds them all."""
    if _unfinished.get() is not None:
        yield
        return
    unfinished: dict[int, list[Write]] = {}
    token = _unfinished.set(unfinished)
    try:
        yield
    finally:
        _unfinished.reset(token)
    for workspace_id, writes in unfinished.items():
        # A dry run has rolled back the workspace that it made.
        if Workspace.objects.filter(pk=workspace_id).exists():
            _finish(writes)


@contextmanager
def deriving_last() -> Iterator[None]:
    """Work out the leaks of several writes once, at the end. Use it inside `writing_together`."""
    token = _underived.set({})
    try:
        yield
        catch_up()
    finally:
        _underived.reset(token)


def catch_up() -> None:
    """Whoever reads leaks in order to check a file calls this first."""
    underived = _underived.get()
    while underived:
        _derive(underived.popitem()[1])


@contextmanager
def on_trial() -> Iterator[list[Write]]:
    """Collect the writes of something that will be rolled back. They are finished at once, apart from any others."""
    writes: list[Write] = []
    tried, unfinished, underived = _tried.set(writes), _unfinished.set(None), _underived.set(None)
    try:
        yield writes
    finally:
        _tried.reset(tried)
        _unfinished.reset(unfinished)
        _underived.reset(underived)


def is_on_trial() -> bool:
    """Whoever writes outside the database, as to the vault, asks this first."""
    return _tried.get() is not None
