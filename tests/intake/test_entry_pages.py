import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from common.attachments import attachments_of
from common.importing.kinds import KINDS
from common.models import Change, User
from components.models import ComponentVersion, Constituent, Facility
from tests.confirming import confirm
from tests.plants import Plant

T = "/facilities/T"


@pytest.fixture
def client(plant, signed_in):
    plant.component("V1", sap_id="4001", location="Rack 1")
    return signed_in(plant.facility)


def test_every_kind_has_a_form(client):
    for kind in KINDS:
        assert client.get(f"{T}/add/{kind.name}/").status_code == (200 if "facility" in kind.owner.kinds else 404)


def test_a_form_keeps_its_input_and_then_shows_warnings(plant, client):
    typed = {"tag": "V1", "time": "2025-02-01", "time_clock": "10:30", "method": "m21", "ppm": "lots", "result": "ok"}
    refused = client.post(f"{T}/add/readings/", typed)
    assert list(refused.context["form"].errors) == ["ppm"]
    assert all(f'value="{text}"' in refused.text for text in ("V1", "2025-02-01", "10:30", "lots"))
    stored = client.post(f"{T}/add/readings/?next={T}/readings/", typed | {"ppm": "900"}, follow=True)
    assert "The result disagrees with the ppm" in stored.text
    assert stored.request["PATH_INFO"] == f"{T}/readings/"
    assert plant.facility.readings.get().time.isoformat() == "2025-02-01T15:30:00+00:00"


def test_a_form_returns_only_to_this_site(client):
    typed = {"tag": "V1", "time": "2025-02-01", "ppm": "3", "method": "m21", "instrument": "FID"}
    assert confirm(client, f"{T}/add/readings/?next=//elsewhere.invalid/", typed).url == f"{T}/add/readings/"
    again = confirm(client, f"{T}/add/readings/", typed | {"another": ""}, follow=True).context["form"].initial
    assert (again["instrument"], again.get("tag"), again.get("ppm")) == ("FID", None, None)


def test_rewriting_the_past_asks_for_a_reason_and_erases_nothing(plant, client):
    typed = {"tag": "V1", "area": "A", "type": "pump", "service": "gas"}
    refused = confirm(client, f"{T}/add/components/", typed).text
    assert "Reason for the correction" in refused and "--correct" not in refused
    confirm(client, f"{T}/add/components/", typed | {"correct": "Mistyped"})
    assert plant.facility.components.values_list("type", "sap_id").get() == ("pump", "4001")
    assert Change.objects.get(subject="V1").reason == "Mistyped"


def test_a_stream_is_entered_whole(client):
    typed = {"stream": "NEW", "basis": "weight_percent", "compound_1": "methane", "percent_1": "90"}
    typed |= {"compound_3": "propain", "percent_3": "10"}
    assert list(confirm(client, f"{T}/add/streams/", typed).context["form"].errors) == ["compound_3"]
    confirm(client, f"{T}/add/streams/", typed | {"compound_3": "propane"})
    held = Constituent.objects.filter(composition__stream__name="NEW").values_list("compound", "weight_percent")
    assert dict(held) == {"methane": 90, "propane": 10}


def test_voiding_from_the_record_page(plant, client, signed_in):
    plant.add("readings", "tag,time,ppm,instrument\nV1,2025-02-01,1234.5678,FID")
    reading = plant.facility.readings.get()
    page = f"{T}/records/readings/{reading.pk}/"
    assert all(text in client.get(page).text for text in ("1234.5678", "no time was given", "leak 1", "Unverified"))
    assert signed_in(plant.facility, "technician").post(page, {"reason": "Wrong tag"}).status_code == 403
    assert confirm(client, page, {"reason": " "}).context["form"].errors
    assert "Reason: Wrong tag" in confirm(client, page, {"reason": "Wrong tag"}, follow=True).text
    assert plant.listed("leaks") == []
    assert "voided already" in confirm(client, page, {"reason": "Again"}).text
    other = signed_in(Plant("OTHER").facility)
    assert other.get(page.replace("/T/", "/OTHER/")).status_code == 404
    assert client.get(f"{T}/records/components/1/").status_code == 404


def test_an_outage_gains_its_end_from_its_page(plant, client):
    plant.add("outages", "area,start\nA,2025-02-01 06:00")
    [(_, url)] = client.get(f"{T}/records/outages/{plant.facility.outages.get().pk}/").context["buttons"]
    confirm(client, url, client.get(url).context["form"].initial | {"end": "2025-02-03"})
    assert plant.facility.outages.get().end.isoformat() == "2025-02-03T05:00:00+00:00"


def test_settings(plant, client):
    shown = client.get(f"{T}/settings/").context["form"].initial
    assert "Nothing changed" in confirm(client, f"{T}/settings/", shown, follow=True).text
    assert list(confirm(client, f"{T}/settings/", shown | {"gwp_methane": "25"}).context["form"].errors) == [
        "gwp_methane"
    ]
    confirm(
        client, f"{T}/settings/", shown | {"code": "X", "gwp_methane": "25", "voc_limit_tpy": "9", "correct": "Permit"}
    )
    assert Facility.objects.values_list("code", "gwp_methane", "voc_limit_tpy").get() == ("T", 25, 9)
    confirm(client, f"{T}/settings/", shown | {"gwp_methane": "25"})
    assert Facility.objects.get().voc_limit_tpy is None


def test_adding_a_facility_never_alters_another(client):
    typed = {"code": "t", "name": "New", "timezone": "America/Chicago", "program": "cove-point", "start": "2025-01-01"}
    assert confirm(client, "/add-facility/", typed | {"code": "N"}).status_code == 403
    client.force_login(User.objects.create_superuser("site"))
    assert "This code is taken" in confirm(client, "/add-facility/", typed).text
    assert confirm(client, "/add-facility/", typed | {"code": "N"}).url == "/facilities/N/"
    assert list(Facility.objects.values_list("name", flat=True)) == ["New", "Test plant"]


def designations(tag):
    versions = ComponentVersion.objects.filter(component__tag=tag).order_by("pk")
    return list(versions.values_list("service", "stream__name", "access"))


def test_bulk_edit_of_what_a_filter_selects(plant, client):
    plant.component("V1", service="light_liquid", effective="2025-02-01")
    plant.component("V2")
    plant.component("P1", type="pump")
    edit, typed = f"{T}/components/edit/?type=valve", {"count": "2", "access": "dtm", "clear": "location"}
    assert "V1, access: Another value is on file" in confirm(client, edit, typed).text
    typed["effective"] = "2025-03-01"
    assert "The list changed" in confirm(client, edit, typed | {"count": "1"}).text
    assert confirm(client, edit, typed).url == f"{T}/components/?type=valve"
    assert designations("V1")[1:] == [("light_liquid", "MIX", "normal"), ("light_liquid", "MIX", "dtm")]
    assert designations("V2") == [("gas", "MIX", "normal"), ("gas", "MIX", "dtm")]
    assert designations("P1") == [("gas", "MIX", "normal")]
    assert plant.facility.components.values_list("sap_id", "location").get(tag="V1") == ("4001", "")


def test_bulk_edit_of_ticked_rows_corrects_the_designation_in_force(plant, client):
    v1 = plant.component("V1", service="light_liquid", effective="2025-02-01")
    plant.component("V2")
    picked = [v1.pk, Plant("OTHER").component("X1").pk]
    assert confirm(client, f"{T}/components/edit/", {"choose": "picked"}).status_code == 400
    assert confirm(client, f"{T}/components/edit/", {"choose": "picked", "pick": picked}).context["count"] == 1
    confirm(client, f"{T}/components/edit/", {"count": "1", "pick": picked, "stream": "CH4", "correct": "Wrong line"})
    assert designations("V1") == [("gas", "MIX", "normal"), ("light_liquid", "CH4", "normal")]
    assert designations("V2") == designations("X1") == [("gas", "MIX", "normal")]


def test_a_bulk_edit_is_stored_whole_or_not_at_all(plant, client):
    plant.component("F1", type="flange")
    typed = {"count": "2", "exemption": "welded", "effective": "2025-03-01"}
    assert "V1, exemption: “Welded” is for these types only" in client.post(f"{T}/components/edit/", typed).text
    assert len(designations("F1")) == 1


def test_the_route_has_what_takes_method_21(plant, client):
    plant.component("V2", access="utm", location="Flare tip")
    plant.component("V3", exemption="leakless")
    plant.component("V4", out_of_service="2025-02-01")
    plant.component("V5", area="B")
    plant.add("readings", "tag,time,ppm\nV1,2025-02-01,3\nV1,2025-03-01,900")
    stops = client.get(f"{T}/field/?area=a").context["setup"]["stops"]
    assert [[stop[name] for name in ("tag", "what", "last", "caution")] for stop in stops] == [
        ["V1", "Valve · Rack 1", "Last: 900 ppm on 2025-03-01", "Has an open leak"],
        ["V2", "Valve · Flare tip", "No Method 21 reading yet", "Unsafe to monitor"],
    ]


def test_a_field_entry_is_stored_once_and_whole(plant, client):
    entry = {"kind": "readings", "tag": "v1", "method": "avo", "result": "leak", "time": "2025-02-01T15:00:07Z"}

    def send(photo=b"photo", **changes):
        return client.post(f"{T}/field/send/", entry | changes | {"photo": SimpleUploadedFile("a.jpg", photo)}).json()

    assert "empty" in send(b"")["refused"]
    assert "offset" in send(time="2025-02-01 10:00")["refused"]
    assert "Unknown tag" in send(tag="V9")["refused"]
    assert "one of these kinds: readings, surveys" in send(kind="components")["refused"]
    assert not plant.facility.readings.exists()
    assert send()["leak"]["number"] == send()["leak"]["number"] == 1
    assert plant.facility.readings.count() == attachments_of(plant.facility.leaks.get()).count() == 1
