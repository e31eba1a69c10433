import hashlib
from datetime import date
from zoneinfo import ZoneInfo

from django.db import connection, models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.timezone import now
from typing_extensions import TypeVar

from common.models.gate import Gated
from common.versions import code_digest

_YEARS_OFFERED = 5


class Workspace(Gated):
    """What records and roles belong to. A facility is one; so is a study.

    A subclass sets `kind` to its own model name, which is how `specific` finds it.
    """

    workspace_path = "pk"

    code = models.SlugField(max_length=40, unique=True)
    name = models.TextField()
    timezone = models.CharField(max_length=64)
    kind = models.CharField(max_length=30)
    created_at = models.DateTimeField(default=now, editable=False)
    # Goes up with every write, so that a stored total knows when it is stale.
    revision = models.PositiveBigIntegerField(default=0)
    # The `method_digest` by which its stored leaks, deadlines and findings were worked out.
    derived_by = models.CharField(max_length=64, blank=True, default="", editable=False)

    class Meta:
        ordering = ["code"]
        constraints = [models.UniqueConstraint(Lower("code"), name="workspace_code_any_case")]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("overview", args=[self.code])

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def specific(self) -> "Workspace":
        """This workspace as its own subclass."""
        return self if type(self) is not Workspace else getattr(self, self.kind, self)

    @property
    def first_day(self) -> date:
        """From when a form offers periods. Records may be older than the workspace itself."""
        return date(self.created_at.year - _YEARS_OFFERED, 1, 1)

    @property
    def report_start_months(self) -> set[int]:
        """The months, by number, in which its federal reporting years begin."""
        return {1}

    @property
    def rules_digest(self) -> str:
        """Changes whenever the rules that it is under do."""
        return ""

    @property
    def method_digest(self) -> str:
        """The code and the rules. Whatever is worked out and stored is current only at this and at `revision`."""
        return hashlib.sha256(f"{code_digest()} {self.specific.rules_digest}".encode()).hexdigest()

    def lock(self) -> None:
        """Inside a transaction: wait for this workspace's other writers, then see what they left."""
        # An update takes the row lock on PostgreSQL. On SQLite the transaction holds the whole file already.
        self._raise_revision(0)
        self.refresh_from_db()

    def mark_changed(self) -> None:
        self._raise_revision(1)
        self.refresh_from_db(fields=["revision"])

    def _raise_revision(self, step: int) -> None:
        with connection.cursor() as cursor:
            cursor.execute('UPDATE "common_workspace" SET revision = revision + %s WHERE id = %s', [step, self.pk])


# For what holds a workspace of one kind, as in `Query[Facility]`. Left out, it is any workspace.
W = TypeVar("W", bound=Workspace, default=Workspace, covariant=True)
