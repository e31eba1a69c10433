"""The API routes that bring records in, and void them."""

import json
from functools import partial
from typing import IO, Any

from django.conf import settings
from django.http import Http404, HttpResponseBase
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema, extend_schema_serializer
from rest_framework import serializers
from rest_framework.parsers import BaseParser, MultiPartParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from common.errors import Problem, Refused
from common.importing.dates import ORDERS
from common.importing.kinds import KINDS, Kind
from common.models import Import, Job, Record, Workspace
from common.roles import Action
from common.web.access import get_visible
from common.web.api import ProblemSerializer, RefusalSerializer, WorkspaceApi, validated
from intake.correcting import correct_record, correction_of
from intake.options import BASES, DECIMALS, HIDDEN_ROWS, Options, Outcome, read_options
from intake.services import import_rows, permitted_kind
from intake.staging import stage
from intake.tasks import import_upload
from intake.trial_api import DoneSerializer, EffectsSerializer, TriableSerializer, do_or_try
from intake.uploading.files import send_export, send_stored
from intake.voiding import void_import, void_record

_SEND = "Send a multipart form with one `file`, or a JSON list of rows."
_KIND = OpenApiParameter("kind", str, "path", description="A kind of file, such as readings, surveys or repairs.")
_REASON = OpenApiExample("A reason", {"reason": "These are another plant's readings."}, request_only=True)
_FILE = {(200, "*/*"): OpenApiTypes.BINARY}


def _once_each(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(row := dict(pairs)) < len(pairs):
        raise Refused("A row names one column twice.")
    return row


class RowsParser(BaseParser):
    """JSON whose numbers stay as they were written, so that the tag 1001.10 is not 1001.1."""

    media_type = "application/json"

    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: object = None) -> Any:
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if len(body := stream.read(most + 1)) > most:
            raise Refused(f"This is more than {most >> 20} MB of JSON: send it as a file, or in parts.")
        try:
            rows = json.loads(body, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_once_each)
        except (ValueError, RecursionError) as error:
            raise Refused(f"This is not JSON: {error}.") from None
        if not isinstance(rows, list):
            raise Refused(_SEND)
        for number, row in enumerate(rows, 1):
            if not isinstance(row, dict):
                raise Refused("Nothing was stored.", [Problem(number, "", "A row must be an object of columns.")])
            for name, value in row.items():
                if isinstance(value, dict) or (isinstance(value, list) and not all(isinstance(v, str) for v in value)):
                    raise Refused("Nothing was stored.", [Problem(number, name, "This must be text or a number.")])
        return rows


def _pairs(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), required=False, help_text=help_text)


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=2000, help_text=help_text)


class ImportOptionsSerializer(serializers.Serializer[object]):
    dry_run = serializers.BooleanField(default=False, help_text="Check, and store nothing. Answers 200.")
    skip_bad_rows = serializers.BooleanField(default=False, help_text="Store the good rows.")
    correct = _text("The reason for rewriting something stored.")
    reenter = _text("The reason for entering rows again that were voided.")
    reason = _text("A reason for the change log, as for records that reach into a closed month.")
    map = _pairs("THEIRS=ours names a column. Repeatable.")
    value = _pairs("column:THEIRS=ours translates a word. Repeatable.")
    set = _pairs("column=VALUE fills a column that is absent or blank. Repeatable.")
    unit = _pairs("column=UNIT gives the unit of a column that states none. Repeatable.")
    join_with = _text("Between columns that are mapped to one: any text, `space` or `none`. By default a dot.")
    basis = serializers.ChoiceField(BASES, required=False, help_text="Of an analysis that does not state it.")
    hidden = serializers.ChoiceField(HIDDEN_ROWS, required=False, help_text="What to do with a sheet's hidden rows.")
    sheet = _text("The sheet of a workbook, or * for all that are alike.")
    date_order = serializers.ChoiceField(ORDERS, required=False)
    decimal = serializers.ChoiceField(DECIMALS, required=False)
    mapping = _text("The name of a saved mapping.")
    save_mapping = _text("Save this mapping under a name.")


class ImportFileSerializer(serializers.Serializer[object]):
    file = serializers.FileField()


_RESULT = {"import": 12, "created": 2, "updated": 0, "skipped": 0, "without_value": 0, "rejected": 0}


@extend_schema_serializer(
    examples=[OpenApiExample("Two new rows", _RESULT | {"warnings": [], "notes": [], "errors": []})]
)
class ImportResultSerializer(serializers.Serializer[object]):
    """`skipped` rows were on file already, `without_value` hold no reading, and `rejected` were left out as bad."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            **{name: serializers.IntegerField(allow_null=name == "import") for name in _RESULT},
            **{name: serializers.ListField(child=serializers.CharField()) for name in ("warnings", "notes")},
            "errors": ProblemSerializer(many=True),
            "effects": EffectsSerializer(required=False),
        }


class ImportQueuedSerializer(serializers.Serializer[object]):
    job = serializers.IntegerField()
    url = serializers.CharField(help_text="Ask here until its state is done or failed.")


class VoidingSerializer(TriableSerializer):
    reason = serializers.CharField(max_length=2000)


class VoidedSerializer(serializers.Serializer[object]):
    voided = serializers.IntegerField(help_text="How many records were voided.")
    effects = EffectsSerializer(required=False)


class CorrectionSerializer(VoidingSerializer):
    values = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="The columns to change. The others stay as they were."
    )


class CorrectedSerializer(DoneSerializer):
    record = serializers.IntegerField(help_text="The id of the new record.")


def _kind(workspace: Workspace, name: str) -> Kind:
    held = [kind.name for kind in KINDS if workspace.kind in kind.owner.kinds]
    if name not in held:
        raise Http404(f"There is no such kind of file here. The kinds are: {', '.join(sorted(held))}.")
    return KINDS[name]


def _record(route: WorkspaceApi, kind: str, pk: int) -> Record:
    if (model := _kind(route.workspace, kind).model) is None:
        raise Http404(f"{kind} are not field records. Send the right rows, with a reason for the correction.")
    return get_visible(model, route.actor, route.workspace, pk=pk)


def _reason(request: Request) -> str:
    given = VoidingSerializer(data=request.data)
    given.is_valid(raise_exception=True)
    return str(given.validated_data["reason"])


def _options(request: Request) -> Options:
    """From the address, or from the form's other fields. One that is misspelt would change what is stored."""
    stated: Any = request.query_params.copy()
    if not isinstance(request.data, list):
        stated.update(request.POST)
    given = ImportOptionsSerializer(data=stated)
    if unknown := sorted(set(stated) - {*given.fields, "file", "csrfmiddlewaretoken"}):
        raise Refused(f"There is no option {unknown[0]!r}. The options are: {', '.join(given.fields)}.")
    if not given.is_valid():
        name, reasons = next(iter(given.errors.items()))
        raise Refused(f"{name}: {reasons[0] if isinstance(reasons, list) else 'This must be a pair of names.'}")
    return read_options(given.validated_data)


class ImportApi(WorkspaceApi):
    actions = {"POST": Action.REPAIR}
    kinds = ()
    parser_classes = [MultiPartParser, RowsParser]

    def _import_file(self, request: Request, kind: str, options: Options) -> Outcome | Job:
        if list(request.FILES) != ["file"] or len(request.FILES.getlist("file")) > 1:
            raise Refused(_SEND)
        file = request.FILES.getlist("file")[0]
        upload = stage(self.actor, self.workspace, file.chunks(), file.size or 0, file.name or "")
        try:
            return import_upload(self.actor, self.workspace, kind, upload, options)
        except BaseException:
            upload.discard()
            raise

    @extend_schema(
        summary="Import a file, or rows",
        description="All of it is stored or none. Rows already on file are skipped, so it is safe to send again.",
        tags=["imports"],
        parameters=[_KIND, ImportOptionsSerializer],
        request={
            "multipart/form-data": ImportFileSerializer,
            "application/json": {"type": "array", "items": {"type": "object", "additionalProperties": {}}},
        },
        responses={
            200: ImportResultSerializer,
            201: ImportResultSerializer,
            202: ImportQueuedSerializer,
            400: RefusalSerializer,
        },
        examples=[
            OpenApiExample("A reading", [{"tag": "1001", "time": "2025-03-21 10:20", "ppm": 12}], request_only=True)
        ],
    )
    def post(self, request: Request, code: str, kind: str) -> Response:
        permitted_kind(self.actor, self.workspace, _kind(self.workspace, kind).name)
        options, rows = _options(request), request.data
        done: Outcome | Job
        if isinstance(rows, list):
            done = import_rows(self.actor, self.workspace, kind, rows, options, "rows.json")
        else:
            done = self._import_file(request, kind, options)
        if isinstance(done, Job):
            url = reverse("api-job", args=[self.workspace.code, done.pk])
            return Response({"job": done.pk, "url": url}, status=202, headers={"Location": url})
        return Response(done.as_json(), status=200 if options.dry_run else 201)


class VoidImportApi(WorkspaceApi):
    actions = {"POST": Action.MANAGE}
    kinds = ()

    @extend_schema(
        summary="Undo an import: void its field records, or put its items back as they were",
        tags=["imports"],
        request=VoidingSerializer,
        responses={200: VoidedSerializer, 400: RefusalSerializer},
        examples=[_REASON],
    )
    def post(self, request: Request, code: str, pk: int) -> Response:
        batch = get_visible(Import, self.actor, self.workspace, pk=pk)
        undo = partial(void_import, self.actor, self.workspace, batch, _reason(request))
        return do_or_try(request, self.workspace, lambda: {"voided": undo()})


class VoidRecordApi(WorkspaceApi):
    actions = {"POST": Action.MANAGE}
    kinds = ()

    @extend_schema(
        summary="Void one field record",
        tags=["imports"],
        parameters=[_KIND],
        request=VoidingSerializer,
        responses={200: VoidedSerializer, 400: RefusalSerializer},
        examples=[_REASON],
    )
    def post(self, request: Request, code: str, kind: str, pk: int) -> Response:
        record = _record(self, kind, pk)

        def write() -> dict[str, object]:
            void_record(self.actor, self.workspace, record, _reason(request))
            return {"voided": 1}

        return do_or_try(request, self.workspace, write)


class CorrectRecordApi(WorkspaceApi):
    actions = {"POST": Action.MANAGE}
    kinds = ()

    @extend_schema(
        summary="Correct one field record: void it, and store the right one",
        tags=["imports"],
        parameters=[_KIND],
        request=CorrectionSerializer,
        responses={200: CorrectedSerializer, 400: RefusalSerializer},
        examples=[OpenApiExample("A slip", {"reason": "Misread", "values": {"ppm": "1200"}}, request_only=True)],
    )
    def post(self, request: Request, code: str, kind: str, pk: int) -> Response:
        record, sent = _record(self, kind, pk), validated(CorrectionSerializer, request)

        def write() -> dict[str, object]:
            outcome = correct_record(self.actor, self.workspace, record, sent["values"], sent["reason"])
            return {"record": correction_of(record), "warnings": outcome.warnings}

        return do_or_try(request, self.workspace, write)


class DownloadApi(WorkspaceApi):
    kinds = ()

    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[BaseRenderer, str]:
        """A client may ask for text/csv, which is not a type that a renderer offers."""
        return super().perform_content_negotiation(request, force=True)


class OriginalApi(DownloadApi):
    @extend_schema(summary="An import's original file", tags=["imports"], responses=_FILE)
    def get(self, request: Request, code: str, pk: int) -> HttpResponseBase:
        return send_stored(get_visible(Import, self.actor, self.workspace, pk=pk))


class RejectsApi(DownloadApi):
    @extend_schema(summary="The rows that an import left out, to fix and send again", tags=["imports"], responses=_FILE)
    def get(self, request: Request, code: str, pk: int) -> HttpResponseBase:
        return send_stored(get_visible(Import, self.actor, self.workspace, pk=pk), rejects=True)


class ExportApi(DownloadApi):
    @extend_schema(
        summary="Every record, as a zip of the files that `ldar load` reads", tags=["imports"], responses=_FILE
    )
    def get(self, request: Request, code: str) -> HttpResponseBase:
        return send_export(self.actor, self.workspace)
