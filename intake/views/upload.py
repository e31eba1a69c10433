"""The upload page: choose a file, see how it is read, and confirm."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from common.errors import Refused
from common.importing.dates import ORDERS
from common.importing.kinds import KINDS, Kind
from common.listings.declaring import LISTINGS
from common.models import Import, Job, Workspace
from common.models.imports import SavedMapping
from common.roles import Action
from common.web.downloads import download
from common.web.pages import PageRequest, workspace_page
from intake.blanks import blank_workbook
from intake.columns.layouts import layout_of
from intake.columns.recognizing import likeliest_kinds
from intake.confirming import Question, first_open_day, reason_given
from intake.options import DECIMALS, Options
from intake.reading.limits import check_size
from intake.services import permitted_kind
from intake.staging import Upload, find_upload, stage
from intake.tasks import import_upload
from intake.uploading.asking import Asked, as_asked, carried
from intake.uploading.choices import chosen_options, columns_to_fill, for_page, words_to_translate
from intake.uploading.missing import missing_records
from intake.uploading.preview import fitting_mapping, preview_upload
from intake.uploading.waiting import Waiting, keep_waiting, others_waiting, waiting_files
from intake.views.entry import kind_of
from intake.wording import in_sentences

_SHOWN_PROBLEMS = 200


class _KindField(forms.ChoiceField):
    """Accepts the kinds of other programs too, which it does not offer."""

    unoffered: Sequence[str] = ()

    def valid_value(self, value: str) -> bool:
        return value in self.unoffered or super().valid_value(value)


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _FilesInput

    def clean(self, data: Sequence[UploadedFile], initial: object = None) -> list[UploadedFile]:
        clean_one = super().clean
        # With no file, the field says that one is required.
        return [clean_one(file, initial) for file in data] or [clean_one(None, initial)]


class UploadForm(forms.Form):
    file = _FilesField(
        allow_empty_file=True,
        help_text="CSV, .xlsx, .xls or .ods. Choose one or several, or drop them anywhere on this page.",
    )

    def __init__(self, usual: list[Kind], others: list[Kind], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered = [*usual, *(kind for kind in others if kind.name == self.initial.get("kind"))]
        choices = [("", "Work it out from the file"), *((kind.name, kind.plural.capitalize()) for kind in offered)]
        self.fields["kind"] = field = _KindField(label="The file holds", choices=choices, required=False)
        field.unoffered = [kind.name for kind in others]


def _of_other_programs(workspace: Workspace) -> set[str]:
    """The kinds of file that are offered only by lists which this workspace's menu leaves out."""
    is_shown = cache(lambda shown: shown is None or shown(workspace))
    listings = [listing for listing in LISTINGS if not listing.kinds or workspace.kind in listing.kinds]
    offered = {name for listing in listings if is_shown(listing.shown) and listing.section for name in listing.adds}
    left_out = (listing for listing in listings if not is_shown(listing.shown))
    return {name for listing in left_out for name in (listing.name, *listing.adds)} - offered


def _kinds(request: PageRequest) -> tuple[list[Kind], list[Kind]]:
    """Of the kinds that the user may send, those that this workspace uses, and the others."""
    workspace, aside = request.workspace, _of_other_programs(request.workspace)
    actions = request.actor.actions(workspace)
    kinds = sorted(
        (k for k in KINDS if workspace.kind in k.owner.kinds and k.action in actions), key=lambda k: k.load_order
    )
    return [k for k in kinds if k.name not in aside], [k for k in kinds if k.name in aside]


def _first_reading(request: PageRequest, staged: Upload, kinds: list[Kind]) -> tuple[Kind, dict[str, str]]:
    """Which of these kinds the file is, and the choices to begin with. `kinds` among them is a question."""
    actor, workspace = request.actor, request.workspace
    for kind in kinds:
        if mapping := fitting_mapping(actor, workspace, kind, staged):
            return kind, {"mapping": mapping}
    try:
        likeliest = kinds if len(kinds) == 1 else likeliest_kinds(staged.path, staged.filename, kinds) or kinds
    except Refused:  # the next page says why
        return next((kind for kind in kinds if kind.name == "readings"), kinds[0]), {}
    return likeliest[0], {"kinds": ",".join(kind.name for kind in likeliest)} if likeliest[1:] else {}


def _stage_all(request: PageRequest, files: list[UploadedFile], kinds: list[Kind]) -> list[Waiting]:
    """In the order of `ldar load`, so that what a file names is on file before it."""
    for file in files:
        check_size(file.size or 0)
    found = []
    for file in files:
        staged = stage(request.actor, request.workspace, file.chunks(), file.size or 0, file.name or "")
        kind, query = _first_reading(request, staged, kinds)
        found.append(
            (kind.load_order, Waiting(staged.token, staged.filename, _check_page(request, kind, staged, query)))
        )
    return [waiting for _, waiting in sorted(found, key=lambda pair: pair[0])]


@workspace_page(get=Action.REPAIR, post=Action.REPAIR, kinds=())
def upload(request: PageRequest) -> HttpResponseBase:
    usual, others = _kinds(request)
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(usual, others, *sent, initial={"kind": request.GET.get("kind", "")})
    if form.is_valid():
        chosen = form.cleaned_data["kind"]
        try:
            if not (kinds := [KINDS[chosen]] if chosen else usual or others):
                raise Refused("Your role may send no kind of file here.")
            files = _stage_all(request, form.cleaned_data["file"], kinds)
        except Refused as refusal:
            form.add_error("file", refusal.message)
        else:
            if len(files) > 1:
                keep_waiting(request, files)
            return redirect(files[0].url)
    return render(request, "intake/upload.html", {"form": form, "kinds": usual, "waiting": waiting_files(request)})


def _check_page(request: PageRequest, kind: Kind, staged: Upload, query: dict[str, str] | None = None) -> str:
    return reverse("check-upload", args=[request.workspace.code, kind.name, staged.token], query=query)


def _confirm(request: PageRequest, kind: Kind, staged: Upload, options: Options) -> HttpResponseBase:
    name = request.POST.get("save_mapping", "").replace("\0", "").strip()
    options = replace(
        options, skip_bad_rows="skip_bad_rows" in request.POST, save_mapping=name, reason=reason_given(request)
    )
    following = others_waiting(request, staged.token)
    done = import_upload(request.actor, request.workspace, kind.name, staged, options)
    if following:
        keep_waiting(request, following)
    if isinstance(done, Job):
        return redirect(done)
    messages.success(request, f"Imported: {in_sentences(done)}")
    # The import's own page has the bad rows that were left out.
    if following and not done.left_out:
        return redirect(following[0].url)
    if done.batch is None:
        return redirect("imports", request.workspace.code)
    return redirect("import", done.batch.workspace.code, done.batch.pk)


def _after_upload(request: PageRequest, token: str) -> HttpResponseBase:
    """The back button, or a second click, comes here when the file has gone."""
    if batch := Import.objects.visible_to(request.actor, request.workspace).filter(upload=token).first():
        return redirect("import", request.workspace.code, batch.pk)
    messages.warning(request, "That upload is no longer waiting. Choose the file again.")
    return redirect("upload", request.workspace.code)


@workspace_page(get=Action.REPAIR, post=Action.REPAIR, kinds=())
def check_upload(request: PageRequest, kind: str, token: str) -> HttpResponseBase:
    actor, workspace, options = request.actor, request.workspace, chosen_options(request.GET)
    declared = permitted_kind(actor, workspace, kind_of(request, kind).name, options)
    if not (staged := find_upload(actor, workspace, token)):
        return _after_upload(request, token)
    following = others_waiting(request, token)
    as_other = {
        each.name: (each.plural.capitalize(), _check_page(request, each, staged)) for each in _kinds(request)[0]
    }
    if likely := [as_other[name] for name in request.GET.get("kinds", "").split(",") if name in as_other]:
        asked = [Asked("What does this file hold?", likely)]
        others = [link for link in as_other.values() if link not in likely]
        choice = {"upload": staged, "asked": asked, "following": following, "other_kinds": others}
        return render(request, "intake/check_upload.html", choice)
    has_reason = bool(options.correct.strip() or options.reenter.strip())
    trying = partial(preview_upload, actor, workspace, declared, staged, options, is_whole="whole" in request.GET)
    preview = None
    if request.method == "POST" and not (has_reason or reason_given(request)) and first_open_day(workspace):
        preview = trying()
    if preview and preview.reaches_closed_month(workspace):
        messages.error(request, "Nothing was stored. This reaches into a closed month, so give the reason.")
    elif request.method == "POST":
        try:
            return _confirm(request, declared, staged, options)
        except Refused as refusal:
            messages.error(request, for_page(refusal.message))
    preview = preview or trying()
    outcome = preview.outcome
    if outcome and outcome.rejects and "rejects" in request.GET:
        return download(outcome.rejects, f"{kind}-rejected.csv")
    questions = [str(question) for question in preview.questions]
    context = {
        "asked": [as_asked(question, request.GET) for question in preview.questions],
        "unanswered": any(not question.optional for question in preview.questions),
        "carried": carried(request.GET),
        "other_kinds": [link for name, link in as_other.items() if name != kind],
        "keeps_fields": layout_of(kind).keeps_fields,
        "kind": declared,
        "upload": staged,
        "following": following,
        "missing": missing_records(request, declared, preview),
        "preview": preview,
        "outcome": outcome,
        "question": Question(
            outcome.effects if outcome and preview.tried else None,
            needs_reason=not has_reason and preview.reaches_closed_month(workspace),
            why=reason_given(request),
        ),
        "chosen": options,
        "refusal": for_page(preview.refusal.message) if preview.refusal and not questions else "",
        "problems": [replace(p, message=for_page(p.message)) for p in preview.problems[:_SHOWN_PROBLEMS]],
        "warnings": [for_page(warning) for warning in outcome.warnings if warning not in questions] if outcome else [],
        "headers": [(header, request.GET.get(f"map:{header.name}", "")) for header in preview.headers],
        "words": words_to_translate(declared, preview),
        "fillable": columns_to_fill(declared, preview),
        "mappings": SavedMapping.objects.visible_to(actor, workspace).filter(kind=kind),
        "orders": ORDERS,
        "decimals": DECIMALS,
    }
    return render(request, "intake/check_upload.html", context)


@workspace_page(kinds=())
def template(request: PageRequest, kind: str) -> HttpResponseBase:
    declared = kind_of(request, kind)
    if request.GET.get("format") == "csv":
        return download([",".join(column.name for column in declared.columns), "\r\n"], f"{kind}.csv")
    return download(blank_workbook(declared), f"{kind}.xlsx")
