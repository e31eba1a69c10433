from playwright.sync_api import expect

from ldar.first_run import setup_path
from tests.browser.accessibility import assert_accessible
from tests.reporting.reading import pages

FACILITY = {"code": "LNG", "name": "Terminal", "timezone": "America/Chicago", "start": "2025-01-01"}
FILES = {
    "streams": "stream,compound,weight_percent\nPROPANE,propane,100\n",
    "components": "tag,area,type,service,stream,monitoring\nV1,A,valve,gas,PROPANE,avo\n",
    "instruments": "instrument,kind\nFID,m21\n",
    "readings": "tag,time,ppm,instrument\nV1,2025-02-03 10:00,4,FID\n",
}


def test_from_the_first_run_to_the_first_report(browse):
    page = browse(None)
    page.goto(setup_path())
    page.get_by_label("Username").fill("admin")
    for field in page.locator("input[type=password]").all():
        field.fill("a long passphrase")
    page.get_by_role("button", name="Create the admin").click()

    page.get_by_role("link", name="Add a facility").click()
    for name, value in FACILITY.items():
        page.locator(f"main [name={name}]").fill(value)
    page.get_by_label("Program").select_option("cove-point")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()

    expect(page.get_by_role("heading", name="Getting started")).to_be_visible()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Template for streams").click()
    assert download.value.suggested_filename.endswith("streams.xlsx")
    for number, (kind, text) in enumerate(FILES.items()):
        expect(page.get_by_text("to do", exact=True)).to_have_count(len(FILES) - number)
        page.get_by_role("link", name=f"Upload {kind}").click()
        file = {"name": f"{kind}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label("File", exact=True).set_input_files(file)
        page.get_by_role("button", name="Check the file").click()
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_text("Imported: ")).to_be_visible()
        page.get_by_role("link", name="Home" if kind == "readings" else "Next: ").click()
    expect(page.get_by_role("heading", name="Next reports and tests")).to_be_visible()
    expect(page.get_by_role("heading", name="Getting started")).to_have_count(0)
    assert_accessible(page)

    page.get_by_role("button", name="Reports").click()
    page.get_by_role("link", name="Reports", exact=True).click()
    form = page.get_by_role("form", name="Monthly")
    form.get_by_label("Period").fill("2025-01")
    with page.expect_download() as download:
        form.get_by_role("button", name="PDF").click()
    text = " ".join(pages(download.value.path().read_bytes()))
    # 744 hours at 4.5e-3 kg/h.
    assert "7.381 lb" in text
    assert "DRAFT" in text
