"""Saving and deleting a view of a list."""

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from common.listings.saved_views import save_view, views_of
from common.roles import Action
from common.web.pages import PageRequest, workspace_page


@workspace_page(get=None, post=Action.VIEW, kinds=())
def save(request: PageRequest) -> HttpResponseBase:
    listing, name, query = (request.POST.get(part, "") for part in ("listing", "name", "query"))
    view, is_new = save_view(request.actor, request.workspace, listing, name, query)
    messages.success(request, f"View “{view.name}” {'saved' if is_new else 'replaced'}. Only you see it.")
    return redirect(view)


@workspace_page(get=None, post=Action.VIEW, kinds=())
def delete(request: PageRequest, pk: int) -> HttpResponseBase:
    view = get_object_or_404(views_of(request.actor, request.workspace), pk=pk)
    view.delete()
    messages.success(request, f"View “{view.name}” deleted.")
    return redirect(view.listing, request.workspace.code)
