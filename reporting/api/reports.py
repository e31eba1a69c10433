from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from common.db.bulk import snapshot
from common.roles import Action
from common.web.access import get_visible
from common.web.api import RefusalSerializer, WorkspaceApi
from reporting.issuing import store_report
from reporting.models import ReportFile, StoredReport
from reporting.readiness import check_before_issuing
from reporting.verifying import verify
from reporting.views.reports import built_file, find_report, stored_file, with_address

_NAME = OpenApiParameter("name", str, "path", description="Such as monthly, quarterly, annual or inspection.")
_FORMAT = OpenApiParameter("file_format", str, "path", description="pdf or xlsx; zip for an archive.")
_FILE = {(200, "*/*"): OpenApiTypes.BINARY, 400: RefusalSerializer}
_EXAMPLE = {
    "id": 4,
    "name": "quarterly",
    "subject": "2025Q1",
    "state": "issued",
    "revision": 1,
    "reason": "",
    "time": "2025-04-22T14:05:00Z",
    "actor": "coordinator",
    "files": [{"format": "pdf", "filename": "CP-quarterly-2025Q1-r1.pdf", "digest": "5f" * 32, "size_bytes": 81_204}],
}


class ReportFileSerializer(serializers.ModelSerializer[ReportFile]):
    class Meta:
        model = ReportFile
        fields = ["format", "filename", "digest", "size_bytes"]


@extend_schema_serializer(examples=[OpenApiExample("An issued report", _EXAMPLE)])
class StoredReportSerializer(serializers.ModelSerializer[StoredReport]):
    state = serializers.CharField(help_text="draft, copy or issued.")
    files = ReportFileSerializer(many=True)

    class Meta:
        model = StoredReport
        fields = list(_EXAMPLE)


class LackSerializer(serializers.Serializer[object]):
    name = serializers.CharField(help_text="Such as operator, open_months, unexplained_deviations or unverified_work.")
    text = serializers.CharField()
    url = serializers.CharField(help_text="The page on which it is put right.")
    blocks = serializers.BooleanField(help_text="Whether issuing is refused meanwhile. Otherwise it is a warning.")


@extend_schema_serializer(examples=[OpenApiExample("Ready", {"can_issue": True, "lacks": []})])
class ReportCheckSerializer(serializers.Serializer[object]):
    can_issue = serializers.BooleanField()
    lacks = LackSerializer(many=True)


@extend_schema_serializer(examples=[OpenApiExample("An issued report", _EXAMPLE | {"warnings": []})])
class IssuedReportSerializer(StoredReportSerializer):
    warnings = serializers.SerializerMethodField(help_text="What the check before issuing found.")

    class Meta:
        model = StoredReport
        fields = [*_EXAMPLE, "warnings"]

    def get_warnings(self, stored: StoredReport) -> list[str]:
        return [lack.text for lack in self.context["lacks"]]


@extend_schema_serializer(examples=[OpenApiExample("A quarter", {"parameters": {"period": "2025Q1"}})])
class ReportIssueSerializer(serializers.Serializer[object]):
    parameters = serializers.DictField(child=serializers.CharField(allow_blank=True, max_length=2000), default=dict)
    reason = serializers.CharField(default="", allow_blank=True, max_length=2000, help_text="For a later revision.")


@extend_schema_serializer(examples=[OpenApiExample("Intact", {"intact": True, "checked": {"report": 3}, "faults": []})])
class DigestCheckSerializer(serializers.Serializer[object]):
    intact = serializers.BooleanField()
    checked = serializers.DictField(child=serializers.IntegerField())
    faults = serializers.ListField(child=serializers.CharField())


class _Download(WorkspaceApi):
    kinds = ()

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may ask for application/pdf, which is not a type that a renderer offers."""
        return super().perform_content_negotiation(request, force=True)


class ReportApi(_Download):
    @extend_schema(
        tags=["reports"],
        summary="Build a report from today's records",
        description="The query takes the report's own parameters, as `ldar report` does.",
        parameters=[_NAME, _FORMAT, OpenApiParameter("period", str), OpenApiParameter("unit", str)],
        responses=_FILE,
    )
    def get(self, request: Request, code: str, name: str, file_format: str) -> HttpResponseBase:
        values = with_address(request, request.query_params.dict())
        return built_file(self.actor, self.workspace, find_report(self.workspace, name), values, file_format)


class CheckApi(WorkspaceApi):
    kinds = ()

    @extend_schema(
        tags=["reports"],
        summary="What to put right before a report is issued",
        parameters=[_NAME, OpenApiParameter("period", str)],
        responses={200: ReportCheckSerializer, 400: RefusalSerializer},
    )
    def get(self, request: Request, code: str, name: str) -> Response:
        report = find_report(self.workspace, name)
        lacks = check_before_issuing(self.actor, self.workspace, report, request.query_params.dict())
        can_issue = report.keepable and not any(lack.blocks for lack in lacks)
        return Response(ReportCheckSerializer({"can_issue": can_issue, "lacks": lacks}).data)


class IssueApi(WorkspaceApi):
    actions = {"POST": Action.APPROVE}
    kinds = ()

    @extend_schema(
        tags=["reports"],
        summary="Issue a report as its next revision",
        parameters=[_NAME],
        request=ReportIssueSerializer,
        responses={201: IssuedReportSerializer, 400: RefusalSerializer},
    )
    def post(self, request: Request, code: str, name: str) -> Response:
        report, given = find_report(self.workspace, name), ReportIssueSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        parameters, reason = with_address(request, given.validated_data["parameters"]), given.validated_data["reason"]
        lacks = check_before_issuing(self.actor, self.workspace, report, parameters)
        stored = store_report(self.actor, self.workspace, report.name, parameters, issue=True, reason=reason)
        return Response(IssuedReportSerializer(stored, context={"lacks": lacks}).data, status=201)


class StoredReportApi(WorkspaceApi):
    kinds = ()

    @extend_schema(tags=["reports"], summary="A stored report and its digests", responses=StoredReportSerializer)
    def get(self, request: Request, code: str, pk: int) -> Response:
        return Response(StoredReportSerializer(get_visible(StoredReport, self.actor, self.workspace, pk=pk)).data)


class StoredFileApi(_Download):
    @extend_schema(
        tags=["reports"],
        summary="Download a stored report",
        operation_id="download_stored_report",
        parameters=[_FORMAT],
        responses=_FILE,
    )
    def get(self, request: Request, code: str, pk: int, file_format: str) -> HttpResponseBase:
        return stored_file(self.actor, self.workspace, pk, file_format)


class VerifyApi(WorkspaceApi):
    actions = {"GET": Action.MANAGE}
    kinds = ()

    @extend_schema(
        tags=["reports"], summary="Check what is stored against its digests", responses=DigestCheckSerializer
    )
    def get(self, request: Request, code: str) -> Response:
        with snapshot():
            result = verify(self.workspace)
        return Response({"intact": not result.faults, "checked": result.checked, "faults": [*map(str, result.faults)]})
