from playwright.sync_api import expect

from components.models import ProgramRevision
from ldar.first_run import setup_path
from tests.browser.accessibility import assert_accessible
from tests.programs import plant_under
from tests.reporting.reading import pages

FACILITY = {
    "code": "TX", "name": "Gas plant", "timezone": "America/Chicago", "start": "2025-01-01",
    "agency": "Texas Commission on Environmental Quality", "plan": "Fugitive monitoring plan",
    "certification": "I certify this report after reasonable inquiry.",
}  # fmt: skip
FILES = {
    "streams": "stream,compound,weight_percent\nNGL,propane,100\n",
    "components": "tag,area,type,service,stream\nV1,A,valve,gas,NGL\nP1,A,pump,light_liquid,NGL\n"
    "P2,A,pump,light_liquid,NGL\n",
    "instruments": "instrument,kind\nFID,m21\n",
    "readings": "tag,time,ppm,instrument\nV1,2025-03-28 10:00,600,FID\nP1,2025-03-28 10:05,1500,FID\n"
    "P2,2025-03-28 10:10,2500,FID\n",
}


def test_a_texas_plant_goes_from_an_empty_install_to_its_issued_report(browse):
    page = browse(None)
    page.goto(setup_path())
    page.get_by_label("Username").fill("admin")
    for field in page.locator("input[type=password]").all():
        field.fill("a long passphrase")
    page.get_by_role("button", name="Create the admin").click()
    page.get_by_role("link", name="Add a facility").click()
    page.get_by_text("More settings").click()
    for name, value in FACILITY.items():
        page.locator(f"main [name={name}]").fill(value)
    page.get_by_text("What each program is for").click()
    expect(page.get_by_text("A starting point for your own permit")).to_be_visible()
    page.get_by_label("Program").select_option("basic")
    page.get_by_role("button", name="Save").click()

    page.get_by_role("link", name="Check its rules").click()
    page.get_by_role("link", name="Change the rules").click()
    page.get_by_label("Pumps (ppm)").fill("2000")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_role("row").filter(has_text="2,000 ppm or more").last).to_contain_text("pumps")
    expect(page.get_by_text("Leak detection and repair program. The facility's own program.")).to_be_visible()
    assert_accessible(page)

    for kind, text in FILES.items():
        page.goto("/facilities/TX/")
        page.get_by_role("link", name=f"Upload {kind}").click()
        file = {"name": f"{kind}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label("File", exact=True).set_input_files(file)
        page.get_by_role("button", name="Check the file").click()
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_text("Imported:")).to_be_visible()

    for month in ("January", "February", "March"):
        page.goto("/facilities/TX/months/")
        page.get_by_role("link", name=f"Next to close: {month} 2025").click()
        page.get_by_role("button", name="Mark as reviewed").click()
        page.get_by_label("Contractor").fill("Monitoring contractor")
        page.get_by_role("button", name="Validate").click()
        page.get_by_role("button", name="Close for good").click()
    page.goto("/facilities/TX/reports/")
    form = page.get_by_role("form", name="Quarterly")
    form.get_by_label("Period").select_option("2025Q1")
    form.get_by_role("button", name="Issue").click()
    page.get_by_role("button", name="Issue").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="TX-quarterly-2025Q1-r1.pdf").click()
    text = " ".join(" ".join(pages(download.value.path().read_bytes())).split())
    for words in (
        FACILITY["agency"],
        FACILITY["plan"],
        FACILITY["certification"],
        "3 of 3 inspections that fell due were done",
    ):
        assert words in text
    # The valve at 600 ppm and the pump at 2,500 leak. The pump at 1,500 does not.
    assert "2 found" in text and "P2" in text and "P1" not in text
    assert "2,000 ppm or more, before background is taken off, for pumps" in text
    for foreign in ("Cove Point", "Maryland", "DRAFT", "Against the limits", "Camera"):
        assert foreign not in text


def test_an_uploaded_program_is_confirmed_without_choosing_the_file_again(browse, member):
    plant = plant_under("mine", 'extends = "basic"')
    plant.component()
    plant.add("readings", "tag,time,ppm\nV1,2025-03-03,900")
    page = browse(member(plant.facility, "coordinator"))
    page.goto("/facilities/T/programs/add/")
    text = b'extends = "basic"\n[leaks]\ndefinition_ppm = 1000\nchronic_leaks = 5\n'
    page.locator("input[type=file]").set_input_files({"name": "mine.toml", "mimeType": "text/plain", "buffer": text})
    page.get_by_label("A revision holds from").fill("2025-02-01")
    page.get_by_role("button", name="Show what it will do").click()
    expect(page.locator("#effects")).to_contain_text("Leaks: 1 gone")
    assert ProgramRevision.objects.count() == 1
    assert_accessible(page)
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text("mine is on file")).to_be_visible()
