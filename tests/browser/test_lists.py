from playwright.sync_api import expect

from tests.browser.accessibility import assert_accessible
from tests.repairs.site import Site


def test_a_list_is_filtered_and_its_view_saved_by_keyboard_on_a_phone(browse, member):
    site = Site()
    usual = {"type": "valve", "service": "gas", "stream": "MIX"}
    site.put("components", *({"tag": f"V-{area}", "area": area} | usual for area in "ABC"))
    page = browse(member(site.facility, "viewer"), phone=True)
    page.goto("/facilities/T/components/")

    def press(button, *keys):
        page.get_by_role("button", name=button).focus()
        for key in ("Enter", *keys):
            page.keyboard.press(key)

    press("Filters")
    press("Area All", "Tab", "Space", "Tab", "Tab", "Space")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.locator("tbody td:first-child")).to_have_text(["V-A", "V-C"])

    press("Columns", "Tab", *"stream")
    expect(page.get_by_role("checkbox")).to_have_count(1)
    for key in ("Tab", "Space", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("columnheader", name="Stream")).to_have_count(0)

    press("Views", "Tab", *"Ends", "Enter")
    expect(page.get_by_role("status")).to_contain_text("View “Ends” saved")
    expect(page.locator("tbody td:first-child")).to_have_text(["V-A", "V-C"])
    expect(page.get_by_role("columnheader", name="Stream")).to_have_count(0)
    press("Views")
    expect(page.get_by_role("link", name="Ends")).to_have_attribute("aria-current", "true")
