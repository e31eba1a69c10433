"""The base of every API route that belongs to a workspace."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import AuthenticationFailed, MethodNotAllowed, NotAuthenticated, ParseError, Throttled
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import UserRateThrottle
from rest_framework.views import APIView, exception_handler

from common.actors import Actor
from common.errors import Forbidden, Problem, Refused
from common.failures import failure_of
from common.models import Workspace
from common.roles import Action
from common.web.access import find_workspace, open_workspace
from common.web.failures import note_failure, retry_header


class WorkspaceApi(APIView):
    """`actions` gives the action that each method needs. Handlers find `self.actor` and `self.workspace` set."""

    actions: Mapping[str, Action] = {"GET": Action.VIEW}
    kinds: Sequence[str] = ("facility",)
    needs_results = True
    actor: Actor
    workspace: Workspace

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        user: Any = request.user
        self.actor = Actor.of(user)
        method = "GET" if request.method == "HEAD" else request.method or ""
        get_workspace = open_workspace if self.needs_results else find_workspace
        self.workspace = get_workspace(self.actor, kwargs["code"], self.actions.get(method, Action.VIEW), self.kinds)
        if method not in self.actions:
            raise MethodNotAllowed(method)


class ProblemSerializer(serializers.Serializer[Problem]):
    row = serializers.IntegerField(allow_null=True, help_text="Its number in the file; null if no one row is at fault.")
    column = serializers.CharField(allow_blank=True)
    message = serializers.CharField()
    value = serializers.CharField(allow_blank=True)


class RefusalSerializer(serializers.Serializer[Any]):
    """The input was not accepted, and nothing was stored."""

    detail = serializers.CharField()
    errors = ProblemSerializer(many=True)  # type: ignore[assignment]


def refusal_body(refusal: Refused) -> dict[str, Any]:
    problems = refusal.problems or [Problem(None, "", refusal.message)]
    return {"detail": refusal.message, "errors": [asdict(problem) for problem in problems]}


def answer_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if failure := failure_of(error):
        note_failure(failure, error)
        return Response({"detail": failure.message}, failure.status, headers=retry_header(failure))
    if isinstance(error, AuthenticationFailed | NotAuthenticated):
        # These are refused before the usual count is taken. With no user, the throttle counts by address.
        throttle = UserRateThrottle()
        if not throttle.allow_request(context["request"], context["view"]):
            error = Throttled(throttle.wait())
    elif isinstance(error, ParseError):
        error = Refused(str(error.detail))
    elif isinstance(error, serializers.ValidationError) and isinstance(error.detail, dict):
        problems = [Problem(None, str(name), str(text)) for name, texts in error.detail.items() for text in texts]
        error = Refused("The request is not valid.", problems)
    if isinstance(error, Refused):
        return Response(refusal_body(error), status=403 if isinstance(error, Forbidden) else 400)
    return exception_handler(error, context)


def validated(serializer: Any, request: Request) -> dict[str, Any]:
    sent = serializer(data=request.data)
    sent.is_valid(raise_exception=True)
    return dict(sent.validated_data)
