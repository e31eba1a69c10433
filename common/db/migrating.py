"""Applying migrations as Django does, but several times as fast.

After each operation Django builds every related model's class again, which here is nearly every model. An operation
that alters one table needs only that table's model and those that it refers to.
"""

from collections.abc import Iterator, Sequence

from django.db import connection, migrations
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ModelState, ProjectState
from django.db.migrations.utils import resolve_relation

_Key = tuple[str, str]
_OF_ONE_TABLE = (
    migrations.AddField,
    migrations.AddIndex,
    migrations.RemoveIndex,
    migrations.AddConstraint,
    migrations.RemoveConstraint,
)


def _only_model(app: str, operation: Operation, before: ProjectState) -> _Key | None:
    """None if the operation may reach the tables that refer to its own, as a change to a key does."""
    if isinstance(operation, migrations.CreateModel):
        return app, operation.name.lower()
    if isinstance(operation, _OF_ONE_TABLE):
        return app, operation.model_name.lower()
    if isinstance(operation, migrations.AlterField):
        key = (app, operation.model_name.lower())
        return None if operation.field.unique or before.models[key].fields[operation.name].unique else key
    return None


def _referred_to(model: ModelState) -> Iterator[_Key]:
    relations = [field.remote_field for field in model.fields.values() if field.remote_field]
    named = [*model.bases, *(getattr(relation, part, None) for relation in relations for part in ("model", "through"))]
    return (resolve_relation(name, model.app_label, model.name_lower) for name in named if isinstance(name, str))


def _part_for(key: _Key | None, state: ProjectState) -> ProjectState:
    """A copy of the state, with only this model and what it refers to. With no key, all of it."""
    if key is None:
        return state.clone()
    needed, waiting = {}, [key]
    while waiting:
        if (key := waiting.pop()) in state.models and key not in needed:
            needed[key] = state.models[key].clone()
            waiting += _referred_to(needed[key])
    return ProjectState(needed, state.real_apps)


def apply_migrations(executor: MigrationExecutor, steps: Sequence[migrations.Migration]) -> ProjectState:
    """Apply them in turn, and return the state that they leave. It sends no signal, so drop the triggers first."""
    loader = executor.loader
    state = ProjectState(real_apps=loader.unmigrated_apps)
    for step, _ in executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True):
        if (step.app_label, step.name) in loader.applied_migrations:
            step.mutate_state(state, preserve=False)
    for step in steps:
        with connection.schema_editor() as editor:
            for operation in step.operations:
                key = _only_model(step.app_label, operation, state)
                before = _part_for(key, state)
                operation.state_forwards(step.app_label, state)
                operation.database_forwards(step.app_label, editor, before, _part_for(key, state))
        executor.record_migration(step)  # type: ignore[call-arg, arg-type]  # the stub is wrong
    return state
