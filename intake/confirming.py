"""Asking on a page before a write goes ahead, with what it would do."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Max
from django.http import QueryDict
from django.utils.crypto import salted_hmac

from common.calendar import today
from common.models import Change, Workspace
from common.web.pages import PageRequest
from intake.declaring import CLOSINGS
from intake.previewing import try_out
from intake.results import Difference

_SHOWN_EACH = 25
_NOT_TYPED = ("csrfmiddlewaretoken", "seen", "why", "another")
_MOST_REASON = 2000


@dataclass(frozen=True)
class Question:
    """For intake/effects.html. `token` comes back as `seen`, and `why` is the reason for reaching a closed month."""

    effects: Difference | None
    warnings: Sequence[str] = ()
    token: str = ""
    needs_reason: bool = False
    why: str = ""
    is_repeated: bool = False

    @property
    def details(self) -> list[tuple[str, list[str], int]]:
        """Each subject's title, its first changes, and how many more it has."""
        effects = self.effects or Difference()
        subjects = dict.fromkeys(change.subject for change in effects.changes)
        changes = {subject.title: effects.of(subject.name) for subject in subjects}
        return [
            (title, [str(change) for change in found[:_SHOWN_EACH]], max(len(found) - _SHOWN_EACH, 0))
            for title, found in changes.items()
        ]


def first_open_day(workspace: Workspace) -> date | None:
    """None until a month is closed."""
    days = (closing.first_open_day(workspace) for closing in CLOSINGS if workspace.kind in closing.kinds)
    return max(filter(None, days), default=None)


def reason_given(request: PageRequest) -> str:
    return request.POST.get("why", "").replace("\0", "").strip()[:_MOST_REASON]


def _typed(sent: QueryDict) -> list[tuple[str, list[str]]]:
    return sorted((name, values) for name, values in sent.lists() if name not in _NOT_TYPED)


def _digest(sent: QueryDict, effects: Difference, warnings: Sequence[str]) -> str:
    """It differs if the form was changed after the question, or the records were in a way that matters."""
    return hashlib.sha256(repr((_typed(sent), effects.summary(), warnings)).encode()).hexdigest()


def _seals(request: PageRequest, sent: QueryDict) -> dict[bool, str]:
    """By whether a reason is needed. Each differs once anything at all has changed, in the form or on file."""
    workspace = request.workspace
    logged = Change.objects.filter(workspace=workspace).aggregate(last=Max("pk"))["last"]
    on_file = (workspace.revision, workspace.method_digest, logged, today(workspace.zone))
    asked = (request.user.pk, request.get_full_path(), _typed(sent), on_file)
    return {
        needs: salted_hmac(__name__, repr((asked, needs)), algorithm="sha256").hexdigest() for needs in (False, True)
    }


def question_for(
    request: PageRequest,
    write: Callable[[], Sequence[str]],
    *,
    has_reason: bool = False,
    always: bool = False,
    typed: QueryDict | None = None,
) -> Question | None:
    """Try `write`, which returns its warnings. None means that it may go ahead: it was confirmed, or does nothing.

    `has_reason` says that the form itself took a reason, so that a closed month needs no other.
    `typed` is the form's data, where that is not the request's as it came.
    """
    sent, why = typed or request.POST, reason_given(request)
    seals = _seals(request, sent)
    seen, _, seal = request.POST.get("seen", "").partition("_")
    # Another trial would only show the same again.
    if not request.FILES and (seal == seals[False] or (why and seal == seals[True])):
        return None
    warnings, effects = try_out(request.workspace, write)
    digest = _digest(sent, effects, warnings)
    needs_reason = bool(effects.closed_months) and not has_reason
    is_repeated = seen == digest
    if (is_repeated or not (always or effects or warnings)) and (why or not needs_reason):
        return None
    return Question(effects, warnings, f"{digest}_{seals[needs_reason]}", needs_reason, why, is_repeated)
