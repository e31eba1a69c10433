"""The person or process on whose behalf a service acts."""

from dataclasses import dataclass

from django.db.models import QuerySet

from common.db.prepared import prepared
from common.errors import Forbidden
from common.models import Membership, User, Workspace
from common.roles import ALLOWED, Action


@prepared
def _role_held(user_id: int, workspace_id: int) -> QuerySet[Membership, tuple[str]]:
    return Membership.objects.filter(user=user_id, user__is_active=True, workspace=workspace_id).values_list("role")


@dataclass(frozen=True)
class Actor:
    """A signed-in user or, with no user, whoever has the data folder and so may do anything."""

    name: str
    user: User | None = None

    @classmethod
    def of(cls, user: User) -> "Actor":
        return cls(user.username, user)

    @property
    def is_site_admin(self) -> bool:
        return self.user is None or (self.user.is_active and self.user.is_superuser)

    def actions(self, workspace: Workspace) -> frozenset[Action]:
        if self.is_site_admin:
            return frozenset(Action)
        assert self.user
        return next((ALLOWED[role] for (role,) in _role_held(self.user.pk, workspace.pk)), frozenset())

    def may(self, action: Action, workspace: Workspace) -> bool:
        return action in self.actions(workspace)

    def require(self, action: Action, workspace: Workspace) -> None:
        if not self.may(action, workspace):
            raise Forbidden(f"Your role at {workspace.code} may not {action}.")


COMMAND_LINE = Actor("command line")
SCHEDULER = Actor("scheduler")
