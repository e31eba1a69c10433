from django.db import models
from django.urls import reverse

from common.models.names import Named
from common.models.users import User
from common.models.workspaces import Workspace


class SavedView(Named):
    """One user's filters, columns and order for a list, under a name. No one else sees it."""

    workspace_path = "workspace"

    workspace = models.ForeignKey(Workspace, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="saved_views")
    listing = models.CharField(max_length=100)
    query = models.TextField(blank=True, help_text="What follows the ? in the list's address.")

    class Meta(Named.Meta):
        constraints = [models.UniqueConstraint(fields=["user", "workspace", "listing", "key"], name="saved_view_once")]

    def get_absolute_url(self) -> str:
        return f"{reverse(self.listing, args=[self.workspace.code])}?{self.query}".removesuffix("?")
