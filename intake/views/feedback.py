"""What a page says after a write, and where it goes next."""

import re

from django.contrib import messages
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import capfirst

from intake.options import Outcome
from intake.wording import in_sentences, without_code

_ROWS = re.compile(r"^Rows? [\d, ]+( and [\d,]+ more)?: ")


def next_page(request: HttpRequest) -> str:
    """The page to return to, if the address names one on this site."""
    back = request.GET.get("next", "")
    return back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else ""


def warnings_of(outcome: Outcome) -> list[str]:
    """Someone who filled in a form saw no rows."""
    return [capfirst(without_code(_ROWS.sub("", warning))) for warning in outcome.warnings]


def tell(request: HttpRequest, outcome: Outcome, done: str = "") -> None:
    """`done` is what to say if something was stored, where the page knows better than a count."""
    if outcome.created or outcome.updated:
        messages.success(request, done or in_sentences(outcome))
    else:
        messages.info(request, "Nothing changed: this is on file already.")
    for note in outcome.new_names:
        messages.info(request, note)
    for warning in warnings_of(outcome):
        messages.warning(request, warning)
