"""Saving a list's filters, columns and order under a name."""

from django.db.models import QuerySet
from django.http import QueryDict

from common.actors import Actor
from common.errors import Refused
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.models import SavedView, Workspace, name_key

LONGEST_NAME, LONGEST_QUERY = 80, 8000
MOST_VIEWS_OF_A_LIST = 100


def views_of(actor: Actor, workspace: Workspace) -> QuerySet[SavedView]:
    """The actor's own. Not even the site's admin sees another's."""
    return SavedView.objects.visible_to(actor, workspace).filter(user=actor.user).select_related("workspace")


def view_query(address: QueryDict) -> str:
    """What a view keeps of an address, in one spelling, so that the view in use can be recognised."""
    kept = QueryDict(mutable=True)
    for name in sorted(set(address) - {"page", "export"}):
        kept.setlist(name, [value for value in address.getlist(name) if value.strip()])
    return kept.urlencode()


def save_view(actor: Actor, workspace: Workspace, listing: str, name: str, query: str = "") -> tuple[SavedView, bool]:
    """A view of the same name is replaced. Returns the view, and whether it is new."""
    declared = LISTINGS[listing]
    if declared.kinds and workspace.kind not in declared.kinds:
        raise Refused(f"{workspace.code} has no list called {listing!r}.")
    actor.require(declared.action, workspace)
    name = " ".join(name.replace("\0", "").split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise Refused(f"Give the view a name of at most {LONGEST_NAME} characters.")
    # Django cannot read an address of over 1,000 values.
    if len(query) > LONGEST_QUERY or query.count("&") >= 1000:
        raise Refused("This view has too many filters to save.")
    address = QueryDict(query.removeprefix("?"))
    # A view that the list would refuse is refused now.
    Selected(declared, Query(actor, workspace, declared.with_page_defaults(address)))
    others = views_of(actor, workspace).filter(listing=listing).exclude(key=name_key(name))
    if others.count() >= MOST_VIEWS_OF_A_LIST:
        raise Refused(f"You have {MOST_VIEWS_OF_A_LIST} views of this list already. Delete one first.")
    return SavedView.objects.update_or_create(
        user=actor.user,
        workspace=workspace,
        listing=listing,
        key=name_key(name),
        defaults={"name": name, "query": view_query(address)},
    )
