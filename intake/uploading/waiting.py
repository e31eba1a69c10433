"""Files that were chosen together. They wait in the user's session, and are checked one at a time."""

from collections.abc import Iterable
from typing import NamedTuple

from common.web.pages import PageRequest
from intake.staging import find_upload


class Waiting(NamedTuple):
    """`url` is the page on which it is checked."""

    token: str
    filename: str
    url: str


def _key(request: PageRequest) -> str:
    return f"uploads/{request.workspace.pk}"


def keep_waiting(request: PageRequest, files: Iterable[Waiting]) -> None:
    request.session[_key(request)] = list(files)


def waiting_files(request: PageRequest) -> list[Waiting]:
    """In the order in which to import them."""
    files = (Waiting(*kept) for kept in request.session.get(_key(request), ()))
    return [file for file in files if find_upload(request.actor, request.workspace, file.token)]


def others_waiting(request: PageRequest, token: str) -> list[Waiting]:
    """The files that were chosen with this one, beginning with those that follow it."""
    files = waiting_files(request)
    place = next((index for index, file in enumerate(files) if file.token == token), None)
    return [] if place is None else files[place + 1 :] + files[:place]
