from collections.abc import Mapping, Sequence
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from audit.models.paperwork import SUBMISSION_KINDS
from common import vault
from common.actors import Actor
from common.documents.pdf import NoPango
from common.documents.reports import REPORTS, Lack, Report
from common.errors import Refused
from common.jobs.queue import enqueue
from common.models import Workspace
from common.roles import Action
from common.web.access import get_visible
from common.web.pages import PageRequest, workspace_page
from reporting.forms import IssueForm, ReportForm
from reporting.issuing import open_stored, revisions, store_report
from reporting.models import StoredReport
from reporting.readiness import check_before_issuing

# A page to print carries its own style and pictures, and runs nothing.
_PAGE_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def find_report(workspace: Workspace, name: str) -> Report:
    if name not in REPORTS or workspace.kind not in REPORTS[name].owner.kinds:
        raise Http404("There is no such report.")
    return REPORTS[name]


def with_address(request: HttpRequest, values: Mapping[str, str]) -> dict[str, str]:
    """A report that links back to these pages gets the address that they were reached by, unless one is given."""
    return {**values, "address": values.get("address") or settings.LDAR_URL or request.build_absolute_uri("/")}


def built_file(
    actor: Actor, workspace: Workspace, report: Report, values: Mapping[str, str], format: str
) -> FileResponse:
    file = report.open(actor, workspace, values, format)
    response = FileResponse(file, as_attachment=format != "html", filename=report.filename(workspace, values, format))
    if format == "html":
        response["Content-Security-Policy"] = _PAGE_POLICY
    return response


def stored_file(actor: Actor, workspace: Workspace, pk: int, format: str) -> FileResponse:
    file, filename = open_stored(get_visible(StoredReport, actor, workspace, pk=pk), format)
    return FileResponse(file, as_attachment=True, filename=filename)


@workspace_page(kinds=())
def report_page(request: PageRequest, name: str) -> HttpResponseBase:
    """With `format`, the report built from today's records. Without, or if it is refused, its form."""
    report, values = find_report(request.workspace, name), request.GET.dict()
    form = ReportForm(report, request.workspace, values or None)
    context: dict[str, object] = {"form": form}
    if values.get("format") and form.is_valid():
        try:
            return built_file(request.actor, request.workspace, report, with_address(request, values), values["format"])
        except Refused as refusal:
            form.add_error(None, refusal.message)
            context["lacks_pango"] = isinstance(refusal, NoPango)
    return render(request, "reporting/report.html", context, status=400 if form.errors else 200)


def _check_mark(subject: str, lacks: Sequence[Lack]) -> str:
    """What a page showed, so that nobody issues past a warning that they have not seen."""
    return " ".join([subject, *(lack.name for lack in lacks)])


@workspace_page(get=Action.APPROVE, post=Action.APPROVE, kinds=())
def issue_page(request: PageRequest, name: str) -> HttpResponseBase:
    actor, workspace, report = request.actor, request.workspace, find_report(request.workspace, name)
    values = (request.POST if request.method == "POST" else request.GET).dict()
    form = IssueForm(report, workspace, values or None)
    given = report.given(values or form.initial)
    query = urlencode({name: text for name, text in given.items() if text})
    if "read" in request.POST:
        return redirect(f"{reverse('report', args=[workspace.code, name])}?{query}&format={report.formats[0]}")
    subject, lacks = report.subject(given), None
    try:
        if report.lacks and (form.is_valid() or not form.is_bound):
            lacks = check_before_issuing(actor, workspace, report, given)
        is_seen = not lacks or values.get("checked") == _check_mark(subject, lacks)
        if request.method == "POST" and form.is_valid() and is_seen and "only_check" not in values:
            parameters, reason = with_address(request, form.cleaned_data), form.cleaned_data["reason"]
            stored = store_report(actor, workspace, name, parameters, issue=True, reason=reason)
            messages.success(request, f"Issued: {stored}.")
            return redirect(stored)
        if request.method == "POST" and not is_seen and "only_check" not in values:
            messages.warning(request, "Nothing was issued yet. Read the check below first.")
    except Refused as refusal:
        form = form if form.is_bound else IssueForm(report, workspace, given)
        form.add_error(None, refusal.message)
    context = {
        "form": form,
        "lacks": lacks,
        "is_blocked": any(lack.blocks for lack in lacks or ()),
        "checked": _check_mark(subject, lacks or ()),
        "issued": revisions(workspace, name, subject).last(),
        "back": f"{request.path}?{query}",
    }
    is_refused = request.method == "POST" and form.errors
    return render(request, "reporting/issue.html", context, status=400 if is_refused else 200)


@workspace_page(kinds=())
def stored_page(request: PageRequest, pk: int) -> HttpResponseBase:
    stored = get_visible(StoredReport, request.actor, request.workspace, pk=pk)
    issued = list(revisions(request.workspace, stored.name, stored.subject))
    context = {
        "stored": stored,
        "files": [(file, vault.is_intact(file.digest)) for file in stored.files.all()],
        "revisions": issued,
        "newer": issued[-1] if issued and issued[-1].pk > stored.pk else None,
        "is_filing": stored.revision and stored.name in SUBMISSION_KINDS,
    }
    return render(request, "reporting/stored.html", context)


@workspace_page(kinds=())
def stored_download(request: PageRequest, pk: int, file_format: str) -> HttpResponseBase:
    return stored_file(request.actor, request.workspace, pk, file_format)


@workspace_page(get=None, post=Action.MANAGE, kinds=())
def verify(request: PageRequest) -> HttpResponseBase:
    return redirect(enqueue(request.actor, request.workspace, "verify"))
