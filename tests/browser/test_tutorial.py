"""Following docs/tutorial.md: from an empty install, with a coordinator's own files, to an issued report."""

import re
from itertools import pairwise
from pathlib import Path

from playwright.sync_api import expect

from ldar.first_run import setup_path
from tests.browser.accessibility import assert_accessible
from tests.reporting.reading import pages

DOCS = Path(__file__).parents[2] / "docs"
MOST_FORMS = 15
STEP = re.compile(r"^\| (?!Field )(?P<field>.+?) \| (?P<value>.+?) \|$|^> (?P<seen>.+)$|\*\*(?P<press>.+?)\*\*", re.M)


def first_quarter_voc_lb():
    """By hand, from docs/method.md: each component's rates in kg/h, and the hours of 2025 at which they change."""
    valve, connector, flange, other = (2.29e-6, 0.746), (1.53e-6, 0.735), (4.61e-6, 0.703), (1.36e-5, 0.589)

    def read(equation, net_ppm):
        return equation[0] * net_ppm ** equation[1] / 0.95

    histories = [
        [(4.5e-3, 321.08), (read(valve, 2), 2159)],
        [(4.5e-3, 321.17), (read(valve, 2399), 373.5), (read(valve, 35), 2159)],
        [(4.5e-3, 321.25), (7.8e-6 / 0.95, 2159)],
        [(3.9e-4, 321.33), (read(flange, 11), 2159)],
        [(4.5e-3, 2159)],
        [(4.5e-3, 322.5), (read(valve, 3), 2159)],
        [(read(connector, 848), 394), (read(connector, 20), 2159)],  # with its look-back
        [(2e-4, 322.67), (7.5e-6 / 0.95, 2159)],
        [(8.8e-3, 322.83), (read(other, 16), 2159)],
    ]
    spans = (span for history in histories for span in pairwise([(0, 0), *history]))
    return 0.2 * sum(rate * (until - since) for (_, since), (rate, until) in spans) / 0.45359237


def pdf_text(download):
    return " ".join(" ".join(pages(download.path().read_bytes())).split())


class Reader:
    """Does what the tutorial says. `forms` has the address of each form that the browser submitted."""

    def __init__(self, page):
        self.page, self.forms, self.pdf = page, [], None
        page.expose_function("submitted", self.forms.append)
        page.add_init_script("addEventListener('submit', () => submitted(location.pathname), true)")

    def fill(self, label, value):
        field = self.page.get_by_label(re.compile(f"^{re.escape(label)}$"))
        if field.get_attribute("type") == "file":
            field.set_input_files([DOCS / "tutorial" / name for name in value.split(", ")])
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(field.locator("option", has_text=value).first.get_attribute("value"))
        elif field.get_attribute("type") == "date" and " " in value:
            day, clock = value.split()
            field.fill(day)
            field.locator("+ input").fill(clock)
        else:
            field.fill(value)

    def press(self, name):
        named = {"name": name, "exact": True}
        control = self.page.get_by_role("button", **named).or_(self.page.get_by_role("link", **named)).first
        if name.endswith(".pdf"):
            with self.page.expect_download() as download:
                control.click()
            self.pdf = pdf_text(download.value)
        else:
            with self.page.expect_navigation():
                control.click()

    def see(self, words):
        assert words in (self.pdf or " ".join(self.page.locator("main").inner_text().split()))

    def follow(self, text, checking=""):
        """`checking` is a button or link whose page is checked for accessibility."""
        for step in STEP.finditer(text):
            if step["field"]:
                self.fill(step["field"], step["value"])
            elif step["seen"]:
                self.see(step["seen"])
            else:
                if step["press"] == checking:
                    assert_accessible(self.page)
                self.press(step["press"])


def test_from_an_empty_install_to_an_issued_report(browse):
    opening, start, facility, files, repair, report, _ = (DOCS / "tutorial.md").read_text("utf-8").split("\n## ")
    page = browse(None)
    reader = Reader(page)
    page.goto(setup_path())
    reader.follow(start)
    reader.follow(facility, checking="Save")
    expect(page.get_by_role("heading", name="Getting started")).to_be_visible()
    expect(page.get_by_text("to do", exact=True)).to_have_count(5)
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Template for streams").click()
    assert download.value.suggested_filename.endswith("streams.xlsx")

    reader.follow(files, checking="Use these words")
    reader.follow(repair, checking="2")
    reader.follow(report, checking="Close 3 months")
    assert "DRAFT" not in reader.pdf
    assert f"Fugitive VOC {first_quarter_voc_lb():.2f} lb" in reader.pdf
    assert len(reader.forms) <= MOST_FORMS, reader.forms
    assert f"It takes {len(reader.forms)} forms" in " ".join(opening.split())

    reader.press("Home")
    expect(page.get_by_role("heading", name="Next reports and tests")).to_be_visible()
    expect(page.get_by_text("Getting started")).to_have_count(0)
    page.get_by_role("button", name="Reports").click()
    page.get_by_role("link", name="Reports", exact=True).click()
    form = page.get_by_role("form", name="Quarterly")
    form.get_by_label("Period").select_option("2025Q2")
    with page.expect_download() as download:
        form.get_by_role("button", name="PDF").click()
    draft = pdf_text(download.value)
    assert "DRAFT" in draft
    # Only V-105 has no reading: 2,184 hours at 4.5e-3 kg/h are 21.667 lb, of which 95% is TOC and 20% is VOC.
    assert re.search(r"average 20\.58\d* 4\.333", draft)
