"""The menu, and the page of all pages. A listing adds itself; an app registers its other pages in a module `menu`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from common.actors import Actor
from common.listings.declaring import LISTINGS
from common.models import Workspace
from common.registry import Registry
from common.roles import Action

# What is used every day comes first.
SECTIONS = (
    "Repairs", "Monitoring", "Well pad", "Plugging", "Study", "Results", "Quality", "Instruments", "Compliance",
    "Emissions", "Reports", "Inventory", "Data", "Settings",
)  # fmt: skip
SWITCHER_WORKSPACES = 12


@dataclass(frozen=True)
class MenuItem:
    """`name` is that of a page whose only argument is the workspace's code. `shown` is given the workspace."""

    name: str
    title: str
    section: str
    position: int = 50
    action: Action = Action.VIEW
    kinds: tuple[str, ...] = ("facility",)
    shown: Callable[[Any], bool] | None = None


@dataclass(frozen=True)
class _Aside:
    name: str
    unless: Callable[[Any], bool] | None


MENU: Registry[MenuItem] = Registry("menu item", "menu")
_ASIDE: Registry[_Aside] = Registry("page that is set aside", "menu")


def set_aside(*names: str, unless: Callable[[Any], bool] | None = None) -> None:
    """Leave rarely used pages to the page of all pages. `unless` picks the workspaces whose menu keeps them."""
    for name in names:
        _ASIDE.add(_Aside(name, unless))


@cache
def _by_section() -> dict[str, list[MenuItem]]:
    listed = (MenuItem(x.name, x.title, x.section, x.position, x.action, x.kinds, x.shown) for x in LISTINGS)
    items = sorted([*MENU, *listed], key=lambda item: (item.position, item.title))
    return {section: [item for item in items if item.section == section] for section in SECTIONS}


class Pages:
    """The pages that one user has in one workspace."""

    def __init__(self, actor: Actor, workspace: Workspace) -> None:
        self.workspace = workspace
        self.actions = actor.actions(workspace)
        self._holds = cache(lambda condition: condition(workspace))

    def _is_aside(self, item: MenuItem) -> bool:
        if item.name not in _ASIDE:
            return False
        unless = _ASIDE[item.name].unless
        return unless is None or not self._holds(unless)

    def of(self, section: str, *, aside: bool) -> Iterator[MenuItem]:
        """One at a time, since it may take a query to say whether a page is offered."""
        for item in _by_section()[section]:
            may_open = item.action in self.actions and (not item.kinds or self.workspace.kind in item.kinds)
            if may_open and self._is_aside(item) == aside and (item.shown is None or self._holds(item.shown)):
                yield item

    def url(self, item: MenuItem) -> str:
        return reverse(item.name, args=[self.workspace.code])


def _menu(pages: Pages, path: str) -> Iterator[dict[str, object]]:
    """A section with nothing but pages that are set aside is left out."""
    opened = path.removeprefix(pages.workspace.get_absolute_url()).split("/")[0]
    for section, all_items in _by_section().items():
        links = [(item.title, pages.url(item)) for item in pages.of(section, aside=False)]
        items = [{"title": title, "url": url, "current": path.startswith(url)} for title, url in links]
        if items:
            current = any(item["current"] for item in items) or any(item.name == opened for item in all_items)
            yield {"title": section, "items": items, "current": current, "more": any(pages.of(section, aside=True))}


def context(request: HttpRequest) -> dict[str, object]:
    """Gives templates `workspace`, `menu`, and `may`, as in `{% if may.approve %}`."""
    workspace = getattr(request, "workspace", None)
    if workspace is None:
        return {}
    actor = request.actor  # type: ignore[attr-defined]
    pages = Pages(actor, workspace)
    return {
        "workspace": workspace,
        "other_workspaces": Workspace.objects.visible_to(actor).exclude(pk=workspace.pk)[:SWITCHER_WORKSPACES],
        "menu": list(_menu(pages, request.path)),
        "may": {action.name.lower(): True for action in pages.actions},
    }
