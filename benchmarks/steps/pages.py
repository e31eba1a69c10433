"""Serving pages."""

import json
import random
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd
from django.conf import settings
from django.db.models import QuerySet
from django.test import Client
from django.urls import NoReverseMatch, get_resolver, reverse

from audit.models import Finding
from benchmarks.sites import Figures
from common.actors import COMMAND_LINE
from common.calendar import add_months, today
from common.jobs.deferring import RECALCULATE
from common.jobs.queue import enqueue
from common.jobs.running import run_waiting
from common.listings.declaring import LISTINGS, Query
from common.listings.selecting import Selected
from common.models import Import, User
from components.models import Area, Circuit, Facility, Stream
from intake.services import import_file
from ldar import serving
from monitoring.models import Instrument, Reading
from repairs.models import Delay, Leak

_DAILY_PAGES = ("overview", "components", "readings", "leaks", "findings", "due", "calendar", "component", "leak")


def _plain_pages(code: str) -> dict[str, list[list[object]]]:
    """Each route that needs only the facility. The visitor leaves out those that are no page of this plant."""
    found: dict[str, list[list[object]]] = {}
    for name in sorted(name for name in get_resolver().reverse_dict if isinstance(name, str)):
        try:
            if reverse(name, args=[code]).startswith(f"/facilities/{code}/"):
                found[name] = [[]]
        except NoReverseMatch:
            continue
    return found


def _addresses(facility: Facility, views: int) -> dict[str, list[str]]:
    rng, month = random.Random(1), f"{add_months(today(facility.zone), -1):%Y-%m}"

    def some(records: QuerySet, *before: object, key: str = "pk") -> list[list[object]]:
        keys = sorted(records.values_list(key, flat=True))
        return [[*before, chosen] for chosen in rng.choices(keys, k=views if keys else 0)]

    deviations = Selected(LISTINGS["deviations"], Query(COMMAND_LINE, facility, {}))[:views]
    arguments = _plain_pages(facility.code) | {
        "component": some(facility.components.all()),
        "leak": some(Leak.objects.all(), key="number"),
        "delay": some(Delay.objects.all()),
        "circuit": some(Circuit.objects.all()),
        "stream": some(Stream.objects.all()),
        "instrument": some(Instrument.objects.all()),
        "finding": some(Finding.objects.all()),
        "deviation": [[row["key"]] for row in deviations],
        "import": some(Import.objects.all()),
        "record": some(Reading.objects.all(), "readings"),
        "report": [["quarterly"]],
        "issue-report": [["quarterly"]],
        "month": [[month]],
        "emissions-month": [[month]],
        "emissions-area": some(Area.objects.all(), month),
        "emissions-component": some(facility.components.all(), month),
    }
    addresses = {
        name: [reverse(name, args=[facility.code, *each]) for each in choices]
        for name, choices in arguments.items()
        if choices
    }
    return addresses | {"facilities": [reverse("facilities")], "search": [addresses["search"][0] + "?q=1001"]}


def signed_in() -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.get_or_create(username="benchmark", is_superuser=True)[0])
    return client


def serve_tour(addresses: dict[str, list[str]]) -> None:
    """`ldar serve`, without the scheduled jobs. Its first line of output tells a visitor what to ask for."""
    cookie = signed_in().cookies[settings.SESSION_COOKIE_NAME]
    tour = {"cookie": f"{cookie.key}={cookie.value}", "addresses": addresses}
    serving.serve(0, ready=lambda url: print(json.dumps(tour | {"url": url})), run_jobs=False)


def catch_up() -> None:
    """Do what a page would leave to a job."""
    enqueue(COMMAND_LINE, Facility.objects.get(), RECALCULATE)
    run_waiting()


def serve(views: int) -> None:
    catch_up()
    serve_tour(_addresses(Facility.objects.get(), views))


def view(client: Client, address: str) -> str:
    """202 is the page that says its figures are being worked out."""
    response = client.get(address)
    if response.status_code not in (200, 202):
        raise RuntimeError(f"{address} answered {response.status_code}.")
    return response.text


def during_import(path: str) -> Figures:
    """View the pages in turn while a year's readings come again, a minute later, on a thread as in `ldar serve`."""
    serving.share_the_interpreter()
    client, again = signed_in(), Path(settings.LDAR_HOME, "again.csv")
    readings = pd.read_csv(path, dtype=str, keep_default_na=False)
    readings = readings.tail(len(readings) // 5)
    readings.assign(time=pd.to_datetime(readings["time"]) + pd.Timedelta(minutes=1)).to_csv(again, index=False)
    addresses = _addresses(Facility.objects.get(), 1)
    tour = [addresses[name][0] for name in _DAILY_PAGES]
    for address in tour:
        view(client, address)

    def load() -> float:
        import_file(COMMAND_LINE, Facility.objects.get(), "readings", again)
        return perf_counter()

    answered = [perf_counter()]
    with ThreadPoolExecutor(1) as thread:
        importing = thread.submit(load)
        for address in cycle(tour):
            if importing.done():
                break
            view(client, address)
            answered.append(perf_counter())
    # A page that was kept waiting until the end counts for as long as it waited.
    waits_s = np.diff(np.minimum(answered, importing.result()))
    return {"readings": len(readings), "longest_s": waits_s.max(), "import_s": waits_s.sum()}
