"""The read gate: every queryset behind a page or a route passes through `visible_to`."""

from typing import TYPE_CHECKING, ClassVar, Self, TypeVar

from django.db import models

from common.roles import Action

if TYPE_CHECKING:
    from common.actors import Actor
    from common.models.workspaces import Workspace

M = TypeVar("M", bound="Gated")


class GatedQuerySet(models.QuerySet[M]):
    def visible_to(self, actor: "Actor", workspace: "Workspace | None" = None) -> Self:
        """The rows that the actor may see, in one workspace if one is given."""
        path = self.model.workspace_path
        if workspace:
            rows = self.filter(**{path: workspace.pk})
            return rows if actor.may(Action.VIEW, workspace) else rows.none()
        if actor.is_site_admin:
            return self
        assert actor.user
        held = actor.user.memberships.filter(user__is_active=True)
        return self.filter(**{f"{path}__in": held.values("workspace_id")})


class GatedManager(models.Manager[M]):
    def get_queryset(self) -> GatedQuerySet[M]:
        return GatedQuerySet(self.model, using=self._db)

    def visible_to(self, actor: "Actor", workspace: "Workspace | None" = None) -> GatedQuerySet[M]:
        return self.get_queryset().visible_to(actor, workspace)


class Gated(models.Model):
    """A row that belongs to one workspace, which the lookup `workspace_path` leads to."""

    workspace_path: ClassVar[str] = "facility"
    # None for an ordinary table. Otherwise triggers refuse deletes, and updates of any field but these.
    mutable_fields: ClassVar[tuple[str, ...] | None] = None
    # The fields that hold the digest of a file in the vault. A backup is whole only with each of those files.
    vault_fields: ClassVar[tuple[str, ...]] = ()

    objects: ClassVar["GatedManager[Self]"] = GatedManager()

    class Meta:
        abstract = True
