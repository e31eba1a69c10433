"""The pages by which records come in."""

from urllib.parse import urlencode

from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from common.importing.cells import Choice
from common.importing.kinds import KINDS, Kind
from common.importing.references import Name, Reference
from common.importing.times import Instant
from common.roles import Action
from common.web.pages import PageRequest, workspace_page
from intake.forms import EntryForm
from intake.views.feedback import next_page, tell
from intake.wording import without_code


def kind_of(request: PageRequest, name: str) -> Kind:
    if name not in KINDS or request.workspace.kind not in KINDS[name].owner.kinds:
        raise Http404("There is no such kind of record here.")
    return KINDS[name]


def _starting_values(kind: Kind) -> dict[str, str]:
    """A field record is usually entered as it happens."""
    timed = [c.name for c in kind.columns if c.required and isinstance(c.type, Instant) and not c.type.future]
    return dict.fromkeys(timed[:1], f"{timezone.localtime():%Y-%m-%d %H:%M}") if kind.model else {}


def _carried_over(form: EntryForm) -> dict[str, str]:
    """What the next record is likely to share with this one. A tag or a result never is."""
    shared = (c for c in form.kind.columns if isinstance(c.type, Choice | Name | Reference) and form.kind.model)
    return {c.name: form.cleaned_data[c.name] for c in shared if c.name not in ("tag", "result")}


@workspace_page(get=Action.REPAIR, post=Action.REPAIR, kinds=())
def enter(request: PageRequest, kind: str) -> HttpResponseBase:
    """One row of any kind. The address may fill in fields, and name the page to return to as `next`."""
    declared, back = kind_of(request, kind), next_page(request)
    request.actor.require(declared.action, request.workspace)
    form_class = declared.form or EntryForm
    assert issubclass(form_class, EntryForm)
    form = form_class(
        declared,
        request.POST or None,
        workspace=request.workspace,
        initial=_starting_values(declared) | request.GET.dict(),
    )
    if outcome := form.save_if_confirmed(request, only_if_closed=declared.model is not None):
        tell(request, outcome)
        if "another" in request.POST:
            return redirect(f"{request.path}?{urlencode(_carried_over(form) | {'next': back})}")
        return redirect(back or request.path)
    help = form.page_help or without_code(declared.help)
    context = {"form": form, "title": f"Add {declared.noun}", "help": help, "back": back, "another": True}
    return render(request, form.page_template, context)
