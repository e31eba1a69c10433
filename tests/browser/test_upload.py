from playwright.sync_api import expect

from components.models import Constituent
from monitoring.models import Reading
from tests.browser.accessibility import assert_accessible

BAD = "Point,Date,Reading (ppm),Method\nV1,3/21/25 2:30 PM,850 ppm,Sniff\nV1,9/31/25 9:00 AM,4,Sniff\n"

DROP = """text => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], "mended.csv"));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def test_a_bad_upload_is_corrected(browse, plant, member):
    plant.component("V1")
    page = browse(member(plant.facility, "technician"))
    page.goto("/facilities/T/upload/")
    page.get_by_label("File", exact=True).set_input_files({"name": "a.csv", "mimeType": "", "buffer": BAD.encode()})
    page.get_by_role("button", name="Check the file").click()
    expect(page.get_by_text("0 to add")).to_be_visible()

    page.get_by_label("Point", exact=True).select_option("tag")
    page.get_by_label("In method, “Sniff” means").select_option("m21")
    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    page.get_by_role("button", name="Check again").click()
    expect(page.get_by_text("1 to add")).to_be_visible()
    expect(page.get_by_role("region", name="Problems")).to_contain_text("not a date on the calendar")
    expect(page.get_by_role("region", name="The first rows")).to_contain_text("21 Mar 2025 14:30 EDT")
    assert_accessible(page)
    assert not Reading.objects.exists()

    page.get_by_label("Leave out the bad rows").check()
    page.get_by_label("Save this mapping as").fill("Contractor 1")
    page.get_by_role("button", name="Import").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the bad rows").click()
    mended = download.value.path().read_text(encoding="utf-8-sig").replace("9/31/25", "9/30/25")
    assert_accessible(page)

    page.goto("/facilities/T/upload/")
    page.evaluate(DROP, mended)
    expect(page.get_by_text("The saved mapping “Contractor 1” was used")).to_be_visible()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Imported: Reading recorded.")).to_be_visible()
    assert list(Reading.objects.order_by("time").values_list("time__month", "ppm")) == [(3, 850), (9, 4)]


def test_a_laboratorys_analysis_is_read_after_two_answers(browse, plant, member):
    report = b"Sample point:,Inlet\n\nComponent,Amount\nMethane,90\nPropane,10\nTotal,100\n"
    page = browse(member(plant.facility, "coordinator"))
    page.goto("/facilities/T/upload/?kind=streams")
    page.get_by_label("File", exact=True).set_input_files({"name": "lab.csv", "mimeType": "", "buffer": report})
    page.get_by_role("button", name="Check the file").click()
    page.get_by_role("link", name="By mole").click()
    assert_accessible(page)
    page.get_by_label("The stream of every row").fill("INLET")
    page.get_by_role("button", name="Use this").click()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Imported: Streams saved (2 rows).")).to_be_visible()
    propane = Constituent.objects.get(composition__stream__name="INLET", compound="propane")
    assert round(propane.weight_percent, 3) == 23.395
