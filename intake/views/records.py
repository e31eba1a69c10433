"""The page of any field record, where it can be voided."""

from datetime import date
from functools import partial
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import Field
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render

from common.importing.cells import Choice
from common.importing.kinds import Kind
from common.listings.declaring import LISTINGS
from common.models import Record, Workspace
from common.roles import Action
from common.tables import heading, is_missing, printable
from common.templatetags.ldar import when
from common.web.access import get_visible
from common.web.pages import PageRequest, workspace_page
from common.words import label
from intake.correcting import correction_of
from intake.declaring import RECORD_DETAILS, Fact, RecordPage
from intake.exporting import fits_one_row, record_as_row
from intake.forms import VoidForm
from intake.views.entry import kind_of
from intake.voiding import void_record

_NOT_SHOWN = {"id", "untimed", "by_location", "qualifier", *(field.name for field in Record._meta.fields)}


def _text(record: Record, field: Field, holds_word: bool) -> str:
    value = getattr(record, field.name)
    if is_missing(value):
        return ""
    if field.name == "time" and getattr(record, "untimed", False):
        return f"{when(value)[:10]} (no time was given)"
    if isinstance(value, date):
        return when(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return f"{len(value):,} values"
    if isinstance(value, float):
        return f"{value:,.15g}"
    return label(str(value)) if holds_word or field.choices else printable(str(value))


def _page_of(request: PageRequest, kind: Kind, record: Record) -> RecordPage:
    """Numbers are shown in full, since this is what an inspector checks."""
    own_texts = {column.field: column.type.shown(vars(record), column) for column in kind.columns}
    holding_words = {column.field for column in kind.columns if isinstance(column.type, Choice)}
    page = RecordPage([])
    for field in record._meta.fields:
        value = getattr(record, field.name)
        if field.name in _NOT_SHOWN or isinstance(value, Workspace):
            continue
        if text := own_texts.get(field.name) or _text(record, field, field.name in holding_words):
            url = value.get_absolute_url() if hasattr(value, "get_absolute_url") else ""
            page.facts.append(Fact(heading(field.name), text, url))
    for detail in RECORD_DETAILS:
        if detail.kind == kind.name:
            detail.add(request, record, page)
    return page


@workspace_page(post=Action.MANAGE, kinds=())
def record_page(request: PageRequest, kind: str, pk: int) -> HttpResponseBase:
    declared = kind_of(request, kind)
    if declared.model is None:
        raise Http404("There is no such kind of record here.")
    record = get_visible(declared.model, request.actor, request.workspace, pk=pk)
    form = VoidForm(request.POST if request.method == "POST" else None)
    if form.confirmed(request, partial(void_record, request.actor, request.workspace, record)):
        messages.success(request, "Voided. It stays on file and no longer counts.")
        return redirect(request.path)
    record.refresh_from_db()
    context = {
        "kind": declared,
        "record": record,
        "form": form,
        "has_form": fits_one_row(declared),
        "correction": correction_of(record) if record.voided_at else None,
        "as_entered": urlencode(record_as_row(request.workspace, declared, record)) if record.voided_at else "",
        **vars(_page_of(request, declared, record)),
        "listing": next((listing for listing in LISTINGS if listing.name == kind), None),
    }
    return render(request, "intake/record.html", context)
