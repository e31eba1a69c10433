"""Real Chromium on a live server. Every test in this folder is marked `browser`."""

import os
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connections
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from benchmarks.chromium import find_chromium
from tests.browser.accessibility import assert_accessible, carry_axe

DESKTOP, PHONE = {"width": 1366, "height": 850}, {"width": 375, "height": 740}
PATIENCE_MS = 30_000
SWITCHES = [
    "--disable-gpu",
    "--disable-quic",
    # No request leaves for another host. Intercepting each of them would do too, but turns the cache off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost",
    # A whole Chromium draws its address bar as web pages, for each test. This replaces Playwright's own list of
    # features, so the later lines repeat those.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,PreloadTopChromeWebUI,AimEnabled,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,PaintHolding,MediaRouter,"
    "LensOverlay,OptimizationHints,ThirdPartyStoragePartitioning",
]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def chromium_path():
    if not (path := find_chromium()):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium on PATH or in LDAR_CHROMIUM.")
    return path


@pytest.fixture(scope="package")
def _running_chromium(chromium_path, live_server, django_db_setup):
    """Only while this folder's tests run: Playwright keeps an event loop running, which no other test should meet."""
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        browser = playwright.chromium.launch(executable_path=chromium_path, args=SWITCHES)
        yield browser
        browser.close()
        # Inside the loop Django opens connections of its own.
        connections.close_all()


@pytest.fixture
def chromium(_running_chromium, transactional_db):
    """Each context has cookies, storage and a cache of its own, and none outlives its test."""
    yield _running_chromium
    for context in _running_chromium.contexts:
        context.close()


@pytest.fixture
def browse(chromium, live_server):
    """browse(user) gives a Playwright page, signed in unless the user is None. `page.goto` takes a path.

    The test fails on a script error, a console error or a request to another host. `tolerate` lists parts of the
    console errors that it provokes, such as "status of 400". axe-core checks the page after each `goto` and at the
    end; call `assert_accessible(page)` for one that a click led to.
    """
    faults, pages = [], []

    def open_page(user, phone=False, tolerate=()):
        context = chromium.new_context(
            base_url=live_server.url, viewport=PHONE if phone else DESKTOP, has_touch=phone, reduced_motion="reduce"
        )
        context.set_default_timeout(PATIENCE_MS)
        if user is not None:
            client, name = Client(), settings.SESSION_COOKIE_NAME
            client.force_login(user)
            context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])

        def heard(message):
            if message.type == "error" and not any(part in message.text for part in tolerate):
                faults.append(f"Console error at {message.location['url']}: {message.text}")

        def asked(request):
            if urlsplit(request.url).netloc not in ("", urlsplit(live_server.url).netloc):
                faults.append(f"Request to another host: {request.url}")

        carry_axe(context)
        context.on("request", asked)
        context.on("console", heard)
        context.on("weberror", lambda error: faults.append(f"Script error: {error.error}"))
        page = context.new_page()
        goto = page.goto

        def goto_and_check(url, **options):
            response = goto(url, **options)
            assert_accessible(page)
            return response

        page.goto = goto_and_check
        pages.append(page)
        return page

    open_page.faults = faults
    yield open_page
    for page in pages:
        if not page.is_closed() and page.url.startswith(live_server.url):
            assert_accessible(page)
    assert not faults, "\n".join(faults)
