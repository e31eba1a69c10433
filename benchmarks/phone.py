"""Walking a route in Chromium at a phone's size, with no connection, so that every entry stays on the phone."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from benchmarks.browsing import Server
from benchmarks.chromium import find_chromium
from benchmarks.results import Result
from benchmarks.sites import scratch_site

_SHORT_STOPS = _SAMPLES = 100

# From the tap until the next stop has been painted. The stops between the timed ones are read without a pause.
_WALK = """async ({ stops, samples }) => {
    const form = document.getElementById("route");
    const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const timesMs = [];
    for (let stop = 1; stop <= stops; stop++) {
        const isTimed = stop % (stops / samples) === 0;
        const before = form.elements.tag.value;
        form.elements.ppm.value = "4";
        if (isTimed) await painted();
        const began = performance.now();
        form.querySelector(".btn-primary").click();
        if (form.elements.tag.value === before) throw new Error(`Stop ${stop} did not move on.`);
        if (isTimed) {
            await painted();
            timesMs.push(performance.now() - began);
        }
    }
    return timesMs;
}"""


def _next_stop_p95_ms(browser: Browser, server: Server, area: str, stops: int) -> float:
    with browser.new_context(viewport={"width": 375, "height": 740}, has_touch=True) as context:
        name, value = server.cookie.split("=", 1)
        context.add_cookies([{"name": name, "value": value, "url": server.url}])
        page = context.new_page()
        page.goto(server.url + server.addresses[area][0])
        page.get_by_label("Technician").fill("Technician 1")
        page.get_by_label("Analyzer").select_option("FID")
        page.get_by_text("This page now opens with no connection.").wait_for()
        context.set_offline(True)
        return float(np.percentile(page.evaluate(_WALK, {"stops": stops, "samples": _SAMPLES}), 95))


def walk(folder: Path, today: date, long_stops: int) -> Iterator[Result]:
    routes = {"Long": long_stops, "Short": _SHORT_STOPS}
    with (
        scratch_site(folder, "phone", "") as site,
        Server(site, "phone.serve", today=today, routes=routes) as server,
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=find_chromium(), args=["--disable-gpu"]) as browser,
    ):
        long_ms, short_ms = (_next_stop_p95_ms(browser, server, *route) for route in routes.items())
        long_s, short_s = (server.view_s(area, 0) for area in routes)
    yield Result(f"Next stop on a route of {long_stops:,}", long_ms, most=100, unit="ms")
    yield Result(f"The same, against a route of {_SHORT_STOPS}", long_ms, short_ms, unit="ms")
    yield Result("Fetching each route's page", long_s, short_s)
