"""The pages of what was imported: one import, its files, saved mappings, and the export."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from common.importing.kinds import KINDS
from common.listings.declaring import LISTINGS
from common.models import Import
from common.models.imports import SavedMapping
from common.roles import Action
from common.web.access import get_visible
from common.web.pages import PageRequest, workspace_page
from intake.columns.mappings import delete_mapping
from intake.forms import VoidForm
from intake.uploading.choices import for_page
from intake.uploading.files import send_export, send_stored
from intake.uploading.waiting import waiting_files
from intake.voiding import void_import


@workspace_page(post=Action.MANAGE, kinds=())
def import_page(request: PageRequest, pk: int) -> HttpResponseBase:
    batch = get_visible(Import, request.actor, request.workspace, pk=pk)
    form = VoidForm(request.POST if request.method == "POST" else None)
    kind = KINDS[batch.kind]
    if not kind.models:
        form.fields["reason"].label = "Reason for undoing"
    if form.confirmed(request, partial(void_import, request.actor, request.workspace, batch), always=True):
        voided = "Voided. Its records stay on file and no longer count."
        messages.success(
            request, voided if kind.models else "Undone. What it added is gone, and what it changed is back."
        )
        return redirect(request.path)
    batch.refresh_from_db()
    context = {
        "batch": batch,
        "kind": kind,
        "waiting": waiting_files(request),
        "form": form,
        "voids": bool(kind.models),
        "voidable": bool(kind.models) or hasattr(batch, "journal"),
        "warnings": [for_page(warning) for warning in batch.warnings],
        "listed": kind.model is not None
        and kind.name in LISTINGS
        and request.workspace.kind in LISTINGS[kind.name].kinds,
    }
    return render(request, "intake/import.html", context)


@workspace_page(kinds=())
def stored_file(request: PageRequest, pk: int, rejects: bool = False) -> HttpResponseBase:
    return send_stored(get_visible(Import, request.actor, request.workspace, pk=pk), rejects=rejects)


@workspace_page(post=Action.MANAGE, kinds=())
def mapping_page(request: PageRequest, pk: int) -> HttpResponseBase:
    mapping = get_visible(SavedMapping, request.actor, request.workspace, pk=pk)
    if request.method == "POST":
        delete_mapping(request.actor, request.workspace, mapping)
        messages.success(request, "The mapping is deleted. What was imported with it is unchanged.")
        return redirect("mappings", request.workspace.code)
    return render(request, "intake/mapping.html", {"mapping": mapping})


@workspace_page(kinds=())
def export_page(request: PageRequest) -> HttpResponseBase:
    if "download" in request.GET:
        return send_export(request.actor, request.workspace)
    return render(request, "intake/export.html")
