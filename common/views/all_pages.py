"""Every page of a workspace, with those that the menu leaves out."""

from django.http import HttpResponseBase
from django.shortcuts import render

from common.web.navigation import SECTIONS, Pages
from common.web.pages import PageRequest, workspace_page


@workspace_page(kinds=())
def all_pages(request: PageRequest) -> HttpResponseBase:
    pages = Pages(request.actor, request.workspace)
    sections = []
    for title in SECTIONS:
        items = [*pages.of(title, aside=False), *pages.of(title, aside=True)]
        if items:
            sections.append(
                {"title": title, "items": [{"title": item.title, "url": pages.url(item)} for item in items]}
            )
    return render(request, "common/all_pages.html", {"sections": sections})
