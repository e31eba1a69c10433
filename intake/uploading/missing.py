"""What a file names that is not on file yet, such as an analyzer, and where to add it."""

from dataclasses import dataclass

from django.urls import reverse

from common.importing.kinds import KINDS, Kind
from common.importing.references import Reference
from common.web.pages import PageRequest
from intake.uploading.preview import Preview

_MOST_NAMES = 5


@dataclass(frozen=True)
class Missing:
    """`links` has, for the first few names, a form that adds one and then returns to the file."""

    kind: Kind
    count: int
    links: list[tuple[str, str]]


def _defining(reference: Reference) -> Kind | None:
    """The kind of file that brings in what such a column names."""
    return next((kind for kind in KINDS if kind.noun == reference.model._meta.verbose_name), None)


def missing_records(request: PageRequest, kind: Kind, preview: Preview) -> list[Missing]:
    """Only those that the user may add."""
    found = []
    for column in kind.columns:
        if not isinstance(column.type, Reference) or not (defining := _defining(column.type)):
            continue
        unknown = (p.value for p in preview.problems if p.column == column.name and p.message.startswith("Unknown"))
        names = list(dict.fromkeys(unknown))
        if names and request.actor.may(defining.action, request.workspace):
            arguments, back = [request.workspace.code, defining.name], request.get_full_path()
            links = [
                (name, reverse("enter", args=arguments, query={defining.columns[0].name: name, "next": back}))
                for name in names[:_MOST_NAMES]
            ]
            found.append(Missing(defining, len(names), links))
    return found
