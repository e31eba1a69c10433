"""Reading every page and report of the demo. Both come from the product's own tables, so a new one is covered."""

import io
from collections import deque
from contextlib import suppress
from datetime import timedelta
from functools import cache
from urllib.parse import parse_qs, urljoin, urlsplit

from django.apps import apps
from django.urls import Resolver404, resolve, reverse
from python_calamine import CalamineWorkbook

from audit.models import Detection
from common.actors import COMMAND_LINE
from common.attachments import attach
from common.calendar import today
from common.documents.reports import REPORTS
from common.errors import Refused
from common.listings.declaring import LISTINGS, Query
from common.models import Job, Workspace
from components.changes.services import propose_rows
from components.drawings import upload_drawing
from components.models import Facility
from intake.options import Options
from intake.services import import_rows
from monitoring.models import Reading
from plugging.models import Well
from repairs.models import Delay
from tests.ldar.proofreading import Page
from tests.server.test_routes import ROUTES, SERVED

# These arguments choose a sort of page. Any other only picks a record, or sorts or filters a list.
_TELLING = ("kind", "name", "what", "by")
# What these show depends on the program, so they are read in every facility.
_BY_PROGRAM = ("overview", "rules", "due", "calendar", "findings", "deviations", "clocks", "component", "leak")
# These are the same page for every kind of file.
_ALIKE = ("check-upload", "template")
# Single sign-on is not set up in the demo.
_ABSENT = ("sso", "sso-return", "setup")


def page_names():
    """Every route that a browser can ask for."""
    names = {name for name, _ in SERVED if not name.startswith("api-")}
    return {name for name in names if name not in ROUTES or ROUTES[name].least["GET"] != "-"} - set(_ABSENT)


def add_what_the_demo_lacks(client):
    """A record for each page that needs one, as daily use would leave them. Returns pages that nothing links to."""
    facility = Facility.objects.get(code="DEMO")
    day = today(facility.zone)
    reading = Reading.objects.filter(facility=facility, method="m21").latest("time")
    attach(COMMAND_LINE, facility, reading, io.BytesIO(b"A letter"), "letter.txt")
    Job.objects.create(workspace=facility, task="audit", state="failed", error="It failed.")
    upload_drawing(COMMAND_LINE, facility, io.BytesIO(b"%PDF-1.4"), "D-11.pdf")
    facility.assignments.create(technician=reading.technician, week=day - timedelta(day.weekday()), made_by="Planner")
    valve = {"tag": "N1", "area": "Dehydration", "type": "relief_valve", "service": "gas", "stream": "Propane"}
    propose_rows(COMMAND_LINE, facility, [valve | {"monitoring": "m21", "in_service": str(day)}], "It was added.")
    time = f"{day - timedelta(1)} 09:00"
    readings = [
        {"location": "Under the rack", "time": time, "method": "avo", "result": "leak"},
        {"tag": "Unknown", "time": time, "method": "avo", "result": "ok"},
    ]
    sent = import_rows(COMMAND_LINE, facility, "readings", readings, Options(skip_bad_rows=True, save_mapping="Logger"))
    plume = {"reference": "P1", "time": time, "latitude": 32, "longitude": -102, "source": "satellite"}
    import_rows(COMMAND_LINE, Facility.objects.get(code="STATION"), "detections", [plume])
    file = io.BytesIO(f"tag,time,ppm\n{reading.component.tag},{time},900\n".encode())
    file.name = "readings.csv"
    upload = client.post(reverse("upload", args=["DEMO"]), {"file": file, "kind": "readings"}).url
    explanation = reverse("explain", args=["DEMO"], query={"tag": reading.component.tag, "month": f"{day:%Y-%m}"})
    return upload, explanation, reverse("import-rejects", args=["DEMO", sent.batch.pk])


@cache
def _sort_of(url):
    """What tells this page from another, or None if it is not a page of ours."""
    parts = urlsplit(url)
    query = {name: values[0] for name, values in parse_qs(parts.query).items()}
    if not (parts.netloc or {"export", "format"} & set(query)):
        with suppress(Resolver404):
            match = resolve(parts.path)
            given = {name: query.get(name) for name in ("by", "what")} | match.kwargs
            code = given.get("code") if match.url_name in _BY_PROGRAM else None
            if match.url_name in _ALIKE:
                return (match.url_name,)
            if not match.url_name.startswith("api-"):
                return match.url_name, code, *(given.get(name) for name in _TELLING)
    return None


def _with_every_column(url):
    """A user can choose any of a list's columns. A deviation's key is for programs to name it by."""
    match = resolve(urlsplit(url).path)
    if match.url_name not in LISTINGS or "code" not in match.kwargs or "?" in url:
        return url
    listing, workspace = LISTINGS[match.url_name], Workspace.objects.get(code=match.kwargs["code"]).specific
    if listing.kinds and workspace.kind not in listing.kinds:
        return url
    names = [field.name for field in listing.fields_for(Query(COMMAND_LINE, workspace, {})) if field.name != "key"]
    return f"{url}?columns={','.join(names)}"


def _addresses(name):
    """Those to try for a page that no link led to: in each workspace, with the latest record that it can name."""
    arguments = dict(ROUTES[name].arguments)
    for argument, text in arguments.items():
        if "." in text:
            arguments[argument] = getattr(apps.get_model(text).objects.latest("pk"), argument)
    codes = Workspace.objects.order_by("pk").values_list("code", flat=True)
    each = [arguments | {"code": code} for code in codes] if "code" in arguments else [arguments]
    return [reverse(name, kwargs=one) for one in each]


def every_page(client, *starts):
    """Yields (URL name, address, response, text) for one page of each sort, following links as a user would.

    A list with no rows shows little, so it is opened again wherever another workspace links to it.
    """
    seen, tried, opened = set(), set(), set()

    def follow(urls):
        waiting = deque(urls)
        while waiting:
            url = waiting.popleft()
            if (sort := _sort_of(url)) is None or sort in seen or (sort, urlsplit(url).path) in tried:
                continue
            tried.add((sort, urlsplit(url).path))
            response = client.get(_with_every_column(url))
            if response.status_code == 404 and url in urls:
                continue
            is_page = response.get("Content-Type", "").startswith("text/html") and not response.streaming
            page = Page(response.content.decode() if is_page else "")
            if sort[0] not in LISTINGS or page.has_table:
                seen.add(sort)
            opened.add(sort[0])
            yield sort[0], url, response, page.text
            links = [*page.links, response.get("Location", "")]
            waiting += [urljoin(url, link) for link in links if link]

    yield from follow(starts)
    for name in sorted(page_names()):
        if name not in opened:
            yield from follow(_addresses(name))


def _cells(workbook):
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    rows = (row for name in book.sheet_names for row in [[name], *book.get_sheet_by_name(name).to_python()])
    texts = (str(cell) for row in rows for cell in row if not isinstance(cell, float | int))
    # That sheet keeps its released name, for programs.
    return "\n".join(text for text in texts if text != "Digests")


def _parameters(report, workspace):
    delayed = Delay.objects.filter(facility=workspace.pk, reason="shutdown").last()
    given = {
        "address": "https://ldar.example.com",
        "circuit": delayed and delayed.component.circuit.name,
        "detection": Detection.objects.get().reference,
        "tag": delayed and delayed.component.tag,
        "well": Well.objects.earliest("pk").api_number,
    }
    return given | dict(report.suggest(workspace) if report.suggest else {})


def every_report():
    """Yields (report's name, where it is from, text), from the first workspace that has something for each to report.

    The page to print is the PDF's own HTML, and far quicker to make.
    """
    for report in REPORTS:
        for workspace in Workspace.objects.filter(kind__in=report.owner.kinds).order_by("pk"):
            workspace = workspace.specific
            if report.shown and not report.shown(workspace):
                continue
            parameters = _parameters(report, workspace)
            with suppress(Refused):
                if "pdf" in report.formats:
                    html = report.render(COMMAND_LINE, workspace, parameters, "html").decode()
                    yield report.name, f"PDF of {workspace.code}", Page(html).text
                if "xlsx" in report.formats:
                    workbook = report.render(COMMAND_LINE, workspace, parameters, "xlsx")
                    yield report.name, f"workbook of {workspace.code}", _cells(workbook)
                break
