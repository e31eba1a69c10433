from datetime import timedelta

from django.utils import timezone
from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.repairs.site import Site


def leaking_site():
    site = Site()
    site.valves("V1")
    site.read(("V1", (timezone.now() - timedelta(days=1)).isoformat(), "ogi leak"))
    return site


def test_from_a_leak_to_an_attempt_to_a_verified_repair(browse, member):
    page = browse(member(leaking_site().facility, "maintenance"))
    page.goto("/facilities/T/leaks/")
    page.get_by_role("link", name="1", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Leak 1 on V1 open")
    assert_accessible(page)

    page.get_by_role("link", name="Record an attempt").click()
    assert_accessible(page)
    page.get_by_label("Action").fill("Tightened packing")
    page.get_by_label("Work order").fill("WO-1")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".clock", has_text="First attempt")).to_contain_text("met")

    page.get_by_role("link", name="Remonitor").click()
    page.get_by_label("Method").select_option("soap")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("needs a result")
    page.get_by_label("Result").select_option("ok")
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_role("heading", level=1)).to_have_text("Leak 1 on V1 repaired")
    expect(page.locator(".clock", has_text="Verified repair")).to_contain_text("met")
    expect(page.locator(".story")).to_contain_text("work order WO-1 · before: leak by OGI · after: ok by soap test")


def test_a_delay_from_analysis_to_approval(browse, member):
    facility = leaking_site().facility
    page = browse(member(facility, "technician"))
    page.goto("/facilities/T/leaks/1/")
    page.get_by_role("button", name="Other actions").click()
    page.get_by_role("link", name="Delay the repair").click()
    page.get_by_label("Next shutdown").fill(str(timezone.now().astimezone(facility.zone).date() + timedelta(days=100)))
    page.get_by_label("Shutdown NOx").fill("25")
    page.get_by_label("Why it cannot be repaired now").fill("It cannot be isolated")
    page.get_by_role("button", name="Show the analysis").click()
    # 24 h × 4.5e-3 kg/h × 45% propane is 0.1071 lb a day.
    expect(page.locator("main")).to_contain_text("0.1071 lb a day × 100 days = 10.71 lb VOC")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Delay of V1 waiting")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)

    page = browse(member(facility, "coordinator"))
    page.goto("/facilities/T/leaks/1/")
    page.get_by_role("link", name="Review the delay").click()
    page.get_by_label("Approved by").fill("Coordinator 1")
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Delay of V1 delayed")
    assert_accessible(page)

    page.get_by_role("link", name="A1", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Circuit A1 OK")
    expect(page.locator("svg.chart")).to_contain_text("Shutting down")
