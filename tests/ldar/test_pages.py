import re
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.template.loader import render_to_string
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from common.models import User
from emissions.charts import rolling_chart
from tests.confirming import confirm
from tests.plants import Plant


@pytest.mark.parametrize("role", ["admin", "viewer"])
def test_every_menu_item_opens(small, signed_in, role):
    client = signed_in(small, role)
    page = client.get(reverse("all-pages", args=[small.code])).context
    urls = [item["url"] for section in page["sections"] for item in section["items"]]
    in_menu = [item["url"] for section in page["menu"] for item in section["items"]]
    assert set(in_menu) < set(urls)
    assert len(in_menu) <= 27
    assert reverse("components", args=[small.code]) in urls
    assert (reverse("settings", args=[small.code]) in urls) == (role == "admin")
    assert {url: status for url in urls if (status := client.get(url, follow=True).status_code) != 200} == {}


@pytest.fixture
def leaking(plant):
    """On 20 March V1 is past both of its deadlines, V2 has its first attempt due on the 23rd, and V3 is sound."""
    with time_machine.travel(datetime(2025, 3, 20, 16, tzinfo=UTC)):
        for tag, sap_id in (("V1", "4001"), ("V2", "4002"), ("V3", "4002")):
            plant.component(tag, sap_id=sap_id)
        plant.add(
            "readings",
            """
            tag,time,ppm,instrument
            V1,2025-01-10 10:00,ND,FID
            V1,2025-03-01 10:00,900,FID
            V1,2025-03-02 10:00,pegged,FID
            V2,2025-03-18 10:00,500,FID
            V3,2025-03-18 10:05,499,FID
            """,
        )
        yield plant


def test_each_number_on_the_home_page_is_the_length_of_its_list(leaking, signed_in):
    client = signed_in(leaking.facility)
    tallies = {tally.label: tally for tally in client.get("/facilities/T/").context["tallies"]}
    assert tallies["Repair deadlines overdue"].count == 2
    assert tallies["Repair deadlines in 7 days"].count == 1
    assert tallies["Open leaks, not on delay"].count == 2
    for tally in tallies.values():
        # A row of the list of what is due stands for many components.
        rows = client.get(tally.url).context["page"]
        assert sum(row["components"] if "/due/" in tally.url else 1 for row in rows) == tally.count


def test_the_home_page_names_the_next_reports_and_the_circuits_at_risk(leaking, signed_in):
    # V1 pegged the analyzer, so it loses pounds a day for nine months, against 1 lb for shutting down.
    leaking.add("shutdowns", "circuit,start,voc_lb\nA1,2025-12-01,1")
    leaking.add("delays", "tag,start,reason,approved_by\nV1,2025-03-10,shutdown,Coordinator 1")
    client = signed_in(leaking.facility)
    home = client.get("/facilities/T/").context
    tally = next(tally for tally in home["tallies"] if "shutdown emissions" in tally.label)
    assert [row["circuit"] for row in client.get(tally.url).context["page"]] == ["A1"]
    assert tally.count == 1
    reports = [(f.duty.subject, f.duty.status, f.url) for f in home["filings"] if f.duty.submission]
    assert reports == [
        ("2025-01", "missed", "/facilities/T/months/2025-01/"),
        ("2025-03", "due", ""),
        ("2025Q1", "due", ""),
        ("2025", "due", ""),
    ]


def test_the_menu_leaves_out_what_the_program_does_not_ask_for(plant, signed_in):
    def titles(facility, part="sections"):
        sections = signed_in(facility).get(reverse("all-pages", args=[facility.code])).context[part]
        return {item["title"] for section in sections for item in section["items"]}

    at_plant, at_pad = titles(plant.facility), titles(Plant("PAD", program="wyoming-ir").facility)
    assert {"Circuits", "Rupture-disc checks", "Calibration gases"} <= at_plant - at_pad
    assert "Quarterly inspection" in at_pad - at_plant
    # A plant whose permit asks for no surveys may still record one.
    simple = Plant("SIMPLE", program="basic").facility
    assert "Surveys and rounds" in titles(plant.facility, "menu") & titles(simple) - titles(simple, "menu")


def test_the_home_page_charts_the_fugitives_alone(plant, signed_in):
    plant.component("V1", monitoring="avo")
    plant.add("other-sources", "month,source,voc_ton\n2025-01,Turbines,40")
    with time_machine.travel(datetime(2025, 3, 20, 16, tzinfo=UTC)):
        voc, _ = signed_in(plant.facility).get("/facilities/T/").context["fugitives"]
    (series,) = voc.chart.series
    # 744 and 672 hours at 4.5e-3 kg/h are 7.381 and 6.667 lb, of which 45% is VOC.
    assert series.y == pytest.approx([3.321, 3.000], abs=1e-3)
    assert [line.name for line in rolling_chart([voc.latest]).series if line.style == "line"] == ["All sources"]


def test_the_home_page_warns_when_the_crew_cannot_finish_in_time(plant, signed_in):
    warning = "At least 3 Method 21 readings are due by 2025-03-31, and the crew can take 2."
    with time_machine.travel(datetime(2025, 3, 28, 12, tzinfo=UTC)):
        for tag in ("V1", "V2", "V3"):
            plant.component(tag, monitoring="m21")
        plant.add("crew", "technician,stops_per_day\nTechnician 1,1")
        client = signed_in(plant.facility)
        # Friday and Monday are left.
        assert warning in client.get("/facilities/T/").text
        plant.add("readings", "tag,time,ppm,instrument\nV1,2025-03-27 10:00,3,FID")
        assert "the crew can take" not in client.get("/facilities/T/").text


def test_the_upload_page_sets_aside_the_files_of_other_programs(plant, signed_in):
    page = signed_in(plant.facility).get("/facilities/T/upload/").context
    assert {"readings", "delays", "disc-checks"} <= {kind.name for kind in page["kinds"]}
    assert {"blowdowns", "pad-permit", "wells"}.isdisjoint(kind.name for kind in page["kinds"])


def test_a_list_has_the_voided_column_only_when_it_shows_a_voided_row(leaking, signed_in):
    client, heading = signed_in(leaking.facility), ">Voided</a>"
    assert heading not in client.get("/facilities/T/readings/").text
    confirm(
        client, reverse("record", args=["T", "readings", leaking.facility.readings.first().pk]), {"reason": "Misread"}
    )
    assert heading in client.get("/facilities/T/readings/").text


def test_the_account_menu_offers_a_backup_to_the_sites_admin_alone(plant, signed_in, client):
    own = signed_in(plant.facility, "admin").get("/facilities/T/").text
    assert reverse("tokens") in own
    assert reverse("backup") not in own
    client.force_login(User.objects.create_superuser("site"))
    assert reverse("backup") in client.get("/facilities/T/").text


def test_the_checklist_follows_what_is_on_file(plant, signed_in):
    client = signed_in(plant.facility)

    def left(part="steps"):
        return [step.kind for step in client.get("/facilities/T/").context[part] if not step.done]

    records, last = ["calibrations", "camera-checks", "surveys"], ["settings", "users", "reports"]
    assert left() == ["components", *records, "readings", *last]
    plant.component()
    assert left() == [*records, "readings", *last]
    page = client.get("/facilities/T/").text
    assert "Cove Point LDAR Monitoring Plan, revision 2. Emissions are counted from 2025-01-01." in page
    assert re.search(r"under the AWP, and needs: [^;]*every 2 months; Annual Method 21, each year", page)
    plant.add("readings", "tag,time,ppm\nV1,2025-02-01,3")
    signed_in(plant.facility, "technician")
    assert left("steps_left") == [*records, "settings", "reports"]
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        client.force_login(User.objects.create_superuser("site"))
        assert "Getting started" not in client.get("/facilities/T/").text
        assert "Calibrations" in client.get("/facilities/T/getting-started/").text


@pytest.mark.parametrize(
    ("program", "first", "title"),
    [("none", "process-units", "No program yet"), ("vva", "streams", "VVa"), ("oooob-site", "process-units", "OOOOb")],
)
def test_the_checklist_begins_with_what_the_program_needs(db, signed_in, program, first, title):
    facility = Plant("NEW", program=program).facility
    page = signed_in(facility).get(facility.get_absolute_url())
    assert page.context["steps"][0].kind == first
    assert re.search(f"{title}.*Emissions are counted from", page.text)


def test_the_overview_shows_only_ones_own_facilities_most_urgent_first(leaking, member):
    quiet, _ = Plant("A"), Plant("HIDDEN")
    user = member(leaking.facility, "viewer")
    client = Client()
    client.force_login(user)
    assert client.get("/").url == "/facilities/T/"
    user.memberships.create(workspace=quiet.facility, role="viewer")
    response = client.get("/")
    rows = [(r["code"], r["overdue"], r["due_soon"], r["open_leaks"], r["voc_ton"]) for r in response.context["page"]]
    assert rows == [("T", 2, 1, 2, None), ("A", 0, 0, 0, None)]
    assert "HIDDEN" not in response.text + client.get("/facilities/T/").text
    assert client.get("/facilities/?export=csv").getvalue().count(b"\n") == 3
    assert client.get("/facilities/?sort=nonsense").status_code == 400


def test_search(leaking, signed_in):
    client, v1 = signed_in(leaking.facility, "viewer"), leaking.facility.components.get(tag="V1")
    Plant("OTHER").component("ELSEWHERE")

    def find(text):
        return client.get("/facilities/T/search/", {"find": text})

    assert find(" v1").url == find("4001").url == f"/facilities/T/components/{v1.pk}/"
    assert find("Leak 2").url == find("#2").url == reverse("leak", args=["T", 2])
    assert [title for title, _ in find("4002").context["exact"]] == ["Component V2", "Component V3"]
    assert [part.count for part in find("V").context["near"]] == [3, 2]
    for text in ("ELSEWHERE", "leak 3", "9" * 30, "<b>%"):
        assert "No tag, SAP number" in find(text).text


def test_the_component_page(leaking, signed_in):
    leaking.component("V1", stream="CH4", effective="2025-03-10")
    leaking.component("V1", stream="PROPANE", effective="2025-06-01")
    leaking.component("V1.1", parent="V1")
    client, v1 = signed_in(leaking.facility, "viewer"), leaking.facility.components.get(tag="V1")
    shown = client.get(f"/facilities/T/components/{v1.pk}/").context
    assert shown["version"]["stream_name"] == "CH4"
    assert [version["stream_name"] for version in shown["versions"]] == ["PROPANE", "CH4", "MIX"]
    assert [series.y for series in shown["chart"].series] == [[1], [100_000, 900], [500, 500]]
    assert [row["tag"] for row in shown["children"].rows] == ["V1.1"]
    assert [row["leak"] for row in shown["leaks"].rows] == [1]
    assert [row["action"] for row in shown["changes"].rows] == ["redesignated"] * 2
    figures = leaking.listed("emissions", "--through", "2025-03", "--by", "component", "--unit", "lb")
    expected = {row["month"]: float(row["voc_lb"]) for row in figures if row["tag"] == "V1"}
    assert {row["month"]: row["voc_lb"] for row in shown["emissions"]["rows"]} == pytest.approx(expected)
    assert client.get(f"/facilities/T/components/{Plant('OTHER').component().pk}/").status_code == 404


def test_a_facility_that_has_not_started_has_its_pages(db, signed_in):
    plant = Plant(start="2099-01-01")
    client = signed_in(plant.facility)
    for path in ("", f"components/{plant.component().pk}/"):
        assert client.get(f"/facilities/T/{path}").status_code == 200


def test_error_pages(plant, signed_in):
    client = signed_in(plant.facility)
    assert "There is no such component." in client.get("/facilities/T/components/99/").text
    assert "There is no page at this address." in client.get("/nowhere/").text
    assert "adds a facility" in client.get("/add-facility/").text
    assert "could not be read" in client.get("/", HTTP_HOST="bad host").text
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(User.objects.get())
    assert "That form has expired" in strict.post("/facilities/T/settings/").text
    # Django draws this one with no request.
    assert "Something went wrong" in render_to_string("500.html")


def test_a_site_with_no_inventory_shows_no_emissions_rather_than_zero(db, signed_in):
    site = Plant("SITE", program="none")
    site.add("process-units", "process_unit,program,site_type,areas\nPad 1,oooob-site,major_equipment,Pad 1")
    site.add("readings", "site,location,component_type,time,method,result\nPad 1,Tank hatch,other,2025-03-04,ogi,leak")
    assert site.facility.components.count() == 1
    page = signed_in(site.facility).get("/facilities/SITE/").text
    assert "Repair deadlines overdue" in page
    assert "Fugitive VOC" not in page
