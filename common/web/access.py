"""From a request and a workspace's code to the workspace, or to the answer that keeps the user out."""

from collections.abc import Sequence

from django.http import Http404

from common.actors import Actor
from common.jobs.deferring import make_current_or_defer
from common.models import Workspace
from common.models.gate import M
from common.roles import Action


def find_workspace(actor: Actor, code: str, action: Action, kinds: Sequence[str]) -> Workspace:
    """A workspace that the actor may not see is answered like one that does not exist. No kinds means any."""
    workspace = Workspace.objects.filter(code__iexact=code).first()
    if workspace is None or (kinds and workspace.kind not in kinds) or not actor.may(Action.VIEW, workspace):
        raise Http404("There is no such facility.")
    actor.require(action, workspace)
    return workspace.specific


def open_workspace(actor: Actor, code: str, action: Action, kinds: Sequence[str]) -> Workspace:
    """The same, with its stored results made current."""
    workspace = find_workspace(actor, code, action, kinds)
    make_current_or_defer(workspace)
    return workspace


def get_visible(model: type[M], actor: Actor, workspace: Workspace, **lookup: object) -> M:
    """One row, through the read gate, or a 404."""
    found = model.objects.visible_to(actor, workspace).filter(**lookup).first()
    if found is None:
        raise Http404(f"There is no such {model._meta.verbose_name}.")
    return found
