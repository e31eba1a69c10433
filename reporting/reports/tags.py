"""Leak tags to print and hang (plan 4.1). Each has a QR code that opens its leak."""

import re
from collections.abc import Mapping

import segno
from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from common.actors import Actor
from common.documents.pdf import html_to_pdf
from common.documents.reports import REPORTS, Report
from common.errors import Refused
from components.models import Facility
from repairs.models import Leak
from repairs.status import as_of

MOST_TAGS = 300


def _chosen(actor: Actor, facility: Facility, given: Mapping[str, str]) -> list[Leak]:
    leaks = as_of(Leak.objects.visible_to(actor, facility), timezone.now()).order_by("number")
    leaks = leaks.select_related("facility", "component__area", "finding__technician")
    if given["area"]:
        leaks = leaks.filter(component__area__name__iexact=given["area"])
    words = given["leaks"].replace(",", " ").split()
    if not all(re.fullmatch(r"[0-9]{1,9}", word) for word in words):
        raise Refused("Give the leaks by their numbers, such as 12, 15.")
    numbers = {int(word) for word in words}
    leaks = leaks.filter(number__in=numbers) if numbers else leaks.filter(status__in=("open", "delayed"))
    if (count := leaks.count()) > MOST_TAGS:
        raise Refused(f"That is {count:,} tags, and one file holds {MOST_TAGS}. Choose an area or some leaks.")
    where = f" in {given['area']}" if given["area"] else ""
    if unknown := numbers - {leak.number for leak in leaks}:
        raise Refused(f"{facility.code} has no leak {min(unknown)}{where}.")
    if not count:
        raise Refused(f"No leak is open{where}, so there is no tag to print.")
    return list(leaks)


def leak_tags(actor: Actor, facility: Facility, given: Mapping[str, str]) -> bytes:
    address = (given["address"] or settings.LDAR_URL).rstrip("/")
    if not re.fullmatch(r"https?://[\w.:\[\]-]{1,200}", address, re.ASCII):
        raise Refused("Give the address at which phones reach these pages, such as https://ldar.example.com.")
    tags = [
        {
            "leak": leak,
            "location": leak.finding.location or (leak.component.location if leak.component else ""),
            "found": f"{leak.found.astimezone(facility.zone):%Y-%m-%d %H:%M}",
            "due": leak.repair_due and leak.repair_due.astimezone(facility.zone).date().isoformat(),
            "code": segno.make_qr(address + leak.get_absolute_url(), error="m").png_data_uri(scale=8),
        }
        for leak in _chosen(actor, facility, given)
    ]
    return html_to_pdf(render_to_string("reporting/tags.html", {"facility": facility, "tags": tags}))


REPORTS.add(
    Report(
        "leak-tags",
        "Leak tags",
        leak_tags,
        {
            "leaks": "Their numbers, such as 12, 15. By default every open leak.",
            "area": "Only the leaks of this area.",
            "address": "Where phones reach these pages. By default LDAR_URL or, in a browser, the address in use.",
        },
        formats=("pdf",),
        help="Six to a page, each with a QR code that opens its leak.",
        position=40,
    )
)
