from playwright.sync_api import expect

from components.models import Component
from tests.audit.owed import valves
from tests.browser.accessibility import assert_accessible

WRONG = b"tag,area,type,service,stream\nX1,Elsewhere,pump,gas,MIX\nV4,Inlet,valve,gas,MIX\n"


def test_the_commonest_edits_from_the_unfiltered_list(browse, plant, member, unaudited):
    valves(plant, "V1", "V2", "V3", in_service="2026-09-01")
    plant.add("readings", "tag,time,ppm,instrument\nV1,2026-10-05 09:15,8200,FID")
    [leak] = plant.listed("leaks")
    page = browse(member(plant.facility, "coordinator"))

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    def follow(name):
        page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()

    def from_the_list(*ticked):
        page.goto("/facilities/T/components/")
        for tag in ticked:
            page.get_by_label(f"Select {tag}", exact=True).check()
        if ticked:
            press("Edit the selected")

    from_the_list("V2")
    expect(page.get_by_role("heading", name="Edit V2")).to_be_visible()
    expect(page.get_by_label("Stream", exact=True)).to_have_value("MIX")
    page.get_by_label("Location").fill("North rack")
    press("Save")
    expect(page.get_by_role("row").filter(has_text="North rack")).to_contain_text("V2")
    expect(page.get_by_role("link", name="Edit all 3")).to_be_visible()

    from_the_list("V2", "V3")
    page.get_by_role("combobox", name="Area").fill("B")
    page.get_by_label("The change holds from").fill("2026-12-01")
    press("Save")
    expect(page.get_by_role("region", name="What this will do")).to_contain_text("creates a new area: B")
    assert_accessible(page)
    press("Confirm")
    expect(page.get_by_role("cell", name="B", exact=True)).to_have_count(2)

    page.get_by_role("button", name="Inventory").click()
    page.get_by_role("link", name="More…").click()
    page.get_by_role("link", name="Rename or merge").click()
    follow("Area")
    page.get_by_role("combobox", name="Area").fill("A")
    page.get_by_label("New name").fill("Inlet")
    press("Rename")
    expect(page.get_by_text("A is now Inlet.")).to_be_visible()
    assert_accessible(page)

    from_the_list()
    follow("V1")
    follow("Rename")
    page.get_by_label("New tag").fill("V-100")
    press("Rename")
    expect(page.get_by_role("heading", name="Valve V-100")).to_be_visible()

    page.get_by_role("region", name="Readings").get_by_role("link").first.click()
    follow("Correct")
    expect(page.get_by_label("Reading (ppm)", exact=True)).to_have_value("8200")
    page.get_by_label("Reading (ppm)", exact=True).fill("2800")
    page.get_by_label("Reason for the correction").fill("Digits swapped")
    press("Save")
    expect(page.get_by_role("region", name="What this will do")).to_contain_text("ton less")
    press("Confirm")
    expect(page.get_by_text("Corrected. The original stays on file")).to_be_visible()
    [same] = plant.listed("leaks")
    kept = ("leak", "found", "repair_due", "repair_late")
    assert (same["tag"], [same[name] for name in kept]) == ("V-100", [leak[name] for name in kept])

    from_the_list()
    press("Upload")
    page.get_by_role("link", name="Upload components").click()
    page.get_by_label("File", exact=True).set_input_files({"name": "a.csv", "mimeType": "", "buffer": WRONG})
    press("Check the file")
    expect(page.locator("#effects")).to_contain_text("Deviations")
    press("Import")
    page.get_by_label("Reason for undoing").fill("Another plant's list")
    press("Undo this import")
    expect(page.get_by_role("region", name="What this will do")).to_contain_text("gone")
    assert Component.objects.count() == 5
    press("Confirm")
    expect(page.get_by_text("Undone. What it added is gone")).to_be_visible()
    assert sorted(Component.objects.values_list("tag", "area__name")) == [("V-100", "Inlet"), ("V2", "B"), ("V3", "B")]
