"""Asking after a job, and trying it again."""

from drf_spectacular.utils import OpenApiExample, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.jobs.progress import progress_of
from common.jobs.queue import retry
from common.models import Job
from common.roles import Action
from common.web.access import get_visible
from common.web.api import ProblemSerializer, RefusalSerializer, WorkspaceApi

_EXAMPLE = {
    "id": 41,
    "task": "import",
    "state": "running",
    "progress": "Checking the rows",
    "result": {},
    "error": "",
    "errors": [],
}


@extend_schema_serializer(examples=[OpenApiExample("A large import", _EXAMPLE)])
class JobSerializer(serializers.ModelSerializer[Job]):
    progress = serializers.SerializerMethodField()
    errors = ProblemSerializer(source="problems", many=True)  # type: ignore[assignment]

    class Meta:
        model = Job
        fields = list(_EXAMPLE)

    def get_progress(self, job: Job) -> str:
        return progress_of(job)


class JobApi(WorkspaceApi):
    kinds = ()
    needs_results = False

    @extend_schema(summary="A job's progress or result", responses=JobSerializer)
    def get(self, request: Request, code: str, pk: int) -> Response:
        return Response(JobSerializer(get_visible(Job, self.actor, self.workspace, pk=pk)).data)


class RetryApi(WorkspaceApi):
    actions = {"POST": Action.VIEW}
    kinds = ()

    @extend_schema(
        summary="Retry a job that failed",
        description="Your own, or as a coordinator anyone's.",
        request=None,
        responses={202: JobSerializer, 400: RefusalSerializer},
    )
    def post(self, request: Request, code: str, pk: int) -> Response:
        job = get_visible(Job, self.actor, self.workspace, pk=pk)
        retry(self.actor, job)
        return Response(JobSerializer(job).data, status=202)
