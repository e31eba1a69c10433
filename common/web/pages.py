"""The decorator for every page that belongs to a workspace."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import wraps

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase, HttpResponseNotAllowed
from django.shortcuts import render
from django.utils import timezone

from common.actors import Actor
from common.errors import Forbidden, Refused
from common.jobs.deferring import BeingWorkedOut, make_current_or_defer, not_waiting
from common.models import User, Workspace
from common.roles import Action
from common.web.access import find_workspace

View = Callable[..., HttpResponseBase]


class SignedInRequest(HttpRequest):
    """The request behind `login_required`."""

    user: User


class PageRequest(SignedInRequest):
    """The request as a decorated view gets it."""

    actor: Actor
    workspace: Workspace


def is_for_reading(request: HttpRequest) -> bool:
    """A write or a file cannot be answered with a page that says to come back."""
    return request.method in ("GET", "HEAD") and not (request.GET.get("export") or request.GET.get("format"))


def _waiting_page(request: HttpRequest) -> HttpResponseBase:
    response = render(request, "jobs/waiting.html", status=202)
    response["Retry-After"], response["Cache-Control"] = "2", "no-store"
    return response


def workspace_page(
    *,
    get: Action | None = Action.VIEW,
    post: Action | None = None,
    kinds: Sequence[str] = ("facility",),
    waits: bool = False,
    needs_results: bool = True,
) -> Callable[[View], View]:
    """Require a login and the method's action, and show times in the workspace's zone.

    A `Refused` that the view lets through becomes an error page. A form catches its own, to keep what was typed.
    A page whose figures are slow to work out says so, and leaves them to a job, unless it `waits`.
    Without `needs_results`, it shows no stored result, and is served while those are stale.
    """
    actions = {method: action for method, action in (("GET", get), ("HEAD", get), ("POST", post)) if action}

    def decorate(view: View) -> View:
        def answer(request: PageRequest, arguments: dict[str, object]) -> HttpResponseBase:
            try:
                if needs_results:
                    make_current_or_defer(request.workspace)
                return view(request, **arguments)
            except BeingWorkedOut:
                return _waiting_page(request)

        @wraps(view)
        def page(request: PageRequest, code: str, **arguments: object) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return redirect_to_login(request.get_full_path())
            request.actor = Actor.of(request.user)
            try:
                request.workspace = find_workspace(request.actor, code, Action.VIEW, kinds)
                if request.method not in actions:
                    return HttpResponseNotAllowed(actions)
                request.actor.require(actions[request.method], request.workspace)
                patience = nullcontext() if waits or not is_for_reading(request) else not_waiting()
                with timezone.override(request.workspace.zone), patience:
                    return answer(request, arguments)
            except Refused as refusal:
                status = 403 if isinstance(refusal, Forbidden) else 400
                return render(request, "common/refused.html", {"refusal": refusal}, status=status)

        page.actions, page.kinds = actions, kinds  # type: ignore[attr-defined]
        return page

    return decorate
