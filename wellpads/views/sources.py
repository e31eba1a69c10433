"""A blowdown's working, the calculator, and the way to change a permit or a source."""

from django import forms
from django.db.models import Model
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import render
from django.urls import reverse

from common.errors import Refused
from common.importing.cells import Choice
from common.importing.kinds import Kind
from common.tables import heading
from common.web.access import get_visible
from common.web.pages import workspace_page
from common.words import label
from components.models import Facility
from components.typed import FacilityRequest
from intake.wording import without_code
from wellpads.episodes import VOLUMES, episode_rows
from wellpads.kinds.pad import PAD_SOURCES
from wellpads.listings.blowdowns import SIZE_FIELDS, SIZE_ROWS
from wellpads.models import Blowdown, EmissionSource
from wellpads.permit import identification
from wellpads.wording import missing_in_words, spelled_out
from wellpads.worksheet import STEP_FIELDS, TYPED_COLUMNS, step_rows, typed_sheet

_SAID = ("well", "mode", "reason", "measures", "attendant", "safety_hazard", "stream", "gas_analysis", "approval")


@workspace_page()
def blowdown_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    facility = request.workspace
    blowdown = get_visible(Blowdown, request.actor, facility, pk=pk)
    [row] = episode_rows(facility, Blowdown.objects.filter(pk=pk))
    context = {
        "blowdown": blowdown,
        "row": row,
        "missing": missing_in_words(row["missing"]),
        "sheet": row["sheet"],
        "facts": [*identification(facility), *((heading(name), row[name]) for name in _SAID if row[name])],
        "volumes": [(heading(name), row[name]) for name in VOLUMES],
        "step_fields": STEP_FIELDS,
        "steps": spelled_out(step_rows(row["sheet"]), ["value"]),
    }
    return render(request, "wellpads/blowdown.html", context)


class CalculatorForm(forms.Form):
    """Every field is text, so that it is judged by the same code as a file."""

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        for column in TYPED_COLUMNS:
            words = [(word, label(word)) for word in ("", *getattr(column.type, "values", ()))]
            widget = forms.Select(choices=words) if isinstance(column.type, Choice) else None
            self.fields[column.name] = forms.CharField(
                label=heading(column.name), required=column.required, help_text=without_code(column.help), widget=widget
            )


@workspace_page()
def calculator_page(request: FacilityRequest) -> HttpResponseBase:
    form, facility = CalculatorForm(request.GET or None), request.workspace
    context: dict[str, object] = {"form": form, "size_fields": SIZE_FIELDS, "sizes": SIZE_ROWS}
    if form.is_valid():
        try:
            sheet = typed_sheet(form.cleaned_data, facility.ambient_psia)
        except Refused as refusal:
            for problem in refusal.problems:
                form.add_error(problem.column, problem.message)
        else:
            typed = {name: text for name, text in form.cleaned_data.items() if text and name != "minutes"}
            query = typed | {"next": reverse("blowdowns", args=[facility.code])}
            context |= {"sheet": sheet, "step_fields": STEP_FIELDS, "steps": step_rows(sheet)}
            context["record"] = reverse("enter", args=[facility.code, "blowdowns"], query=query)
    return render(request, "wellpads/calculator.html", context)


def editing_url(facility: Facility, kind: Kind, item: Model, back: str) -> str:
    """The kind's entry form, filled in with what is on file."""
    query = {"next": back}
    for column in kind.columns:
        value = getattr(item, column.field)
        if isinstance(value, bool):
            query[column.name] = "yes" if value else "no"
        elif value not in (None, ""):
            query[column.name] = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return reverse("enter", args=[facility.code, kind.name], query=query)


@workspace_page()
def source_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    facility = request.workspace
    source = get_visible(EmissionSource, request.actor, facility, pk=pk)
    stated = ((column.name, getattr(source, column.field)) for column in PAD_SOURCES.columns[1:])
    context = {
        "source": source,
        "facts": [(heading(name), _stated(value)) for name, value in stated if value not in (None, "")],
        "edit": editing_url(facility, PAD_SOURCES, source, request.path),
    }
    return render(request, "wellpads/source.html", context)


def _stated(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,.15g}" if isinstance(value, float) else str(value)
