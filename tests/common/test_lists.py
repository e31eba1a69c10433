"""Columns, filters of several values and saved views. The tests share one plant, and the clock says 2026-12-15."""

import csv
import io
import re

import pytest
from django.db import transaction

from common.actors import COMMAND_LINE
from common.models import SavedView
from intake.naming.services import rename
from tests.plants import run
from tests.repairs.site import Site

PAGES, API = "/facilities/T", "/api/v1/facilities/T"


@pytest.fixture(scope="module")
def listed(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        site = Site()
        usual = {"service": "gas", "stream": "MIX", "monitoring": "m21"}
        inventory = (("V1", "A", "valve"), ("V2", "B, east", "valve"), ("P3", "C", "pump"), ("F4", "C", "flange"))
        site.put("components", *({"tag": tag, "area": area, "type": kind} | usual for tag, area, kind in inventory))
        readings = (
            ("V1", "2026-08-03 10:00", "12", "Technician 1"),
            ("V1", "2026-10-30 22:30", "900", "Technician 1"),
            ("V2", "2026-12-12 10:00", "3000", "Technician 2"),
            ("V2", "2026-12-13 10:00", "4500", "Technician 2"),
            ("P3", "2026-09-01 10:00", "pegged", "Technician 3"),
            ("P3", "2026-09-02 11:00", "7", "Technician 3"),
        )
        site.put("repairs", {"tag": "P3", "time": "2026-09-02 10:00"})
        site.put("readings", *(dict(zip(("tag", "time", "ppm", "technician"), row, strict=True)) for row in readings))
        yield site
        transaction.set_rollback(True)


@pytest.fixture
def client(listed, signed_in):
    return signed_in(listed.facility)


def table(client, path, columns):
    answer = client.get(f"{API}/{path}&columns={columns}").json()
    return [tuple(row.values()) for row in answer["results"]]


def tags(client, path):
    return sorted(tag for (tag,) in table(client, path, "tag"))


def headings(page):
    cells = re.findall(r'<th scope="col"(?! class="w-1)[^>]*>(.*?)</th>', page.text, re.DOTALL)
    return [re.sub(r"<[^>]+>|[▲▼]", "", cell).strip() for cell in cells]


def test_a_leak_has_its_type_its_ppm_and_its_days_left(client):
    # A first attempt is due on the fifth day. V1's span crosses the end of summer time on November 1.
    assert table(client, "leaks/?sort=days_left", "tag,type,ppm,qualifier,highest_ppm,days_left") == [
        ("V1", "valve", 900, "", 900, -41),
        ("V2", "valve", 3000, "", 4500, 2),
        ("P3", "pump", None, "pegged", None, None),
    ]
    assert table(client, "leaks/?tag=V1&as_of=2026-10-31", "days_left") == [(4,)]
    assert table(client, "leaks/?tag=V1&as_of=2026-11-04", "days_left") == [(0,)]
    assert tags(client, "leaks/?days_left_to=0") == ["V1"]
    assert {"Type", "Highest reading (ppm)", "Days left"} <= set(headings(client.get(f"{PAGES}/leaks/")))


def test_a_component_has_its_last_reading_and_its_next(client):
    # Each is read once a calendar quarter.
    assert table(client, "components/?sort=-last_reading", "tag,last_reading,last_ppm,next_reading_due") == [
        ("V2", "2026-12-13 10:00", 4500, "2027-03-31"),
        ("V1", "2026-10-30 22:30", 900, "2027-03-31"),
        ("P3", "2026-09-02 11:00", 7, "2026-12-31"),
        ("F4", None, None, "2026-12-31"),
    ]
    then = table(client, "components/?tag=V1&as_of=2026-08-02", "last_reading,next_reading_due")
    assert then == [(None, "2026-09-30")]
    assert tags(client, "components/?last_reading_to=2026-10-30") == ["P3", "V1"]


def test_a_filter_takes_several_values(client):
    assert tags(client, "components/?area=a&area=B, east") == ["V1", "V2"]
    assert tags(client, "components/?area=A&area=C&type=pump&type=valve") == ["P3", "V1"]
    assert tags(client, "leaks/?found=2026-10-30&found=2026-09-01") == ["P3", "V1"]
    # These lists narrow their rows early when there is one value.
    assert tags(client, "readings/?tag=V1&tag=P3") == ["P3", "P3", "V1", "V1"]
    assert set(tags(client, "due/?by=component&area=A&area=B, east")) == {"V1", "V2"}
    assert client.get(f"{API}/components/?type=pipe&type=valve").status_code == 400


def test_a_filter_offers_what_exists_and_shows_what_is_ticked(client):
    page = client.get(f"{PAGES}/readings/?technician=technician 2&technician=Nobody").text
    assert re.findall(r'checkbox" name="technician"\s+value="([^"]+)"( checked)?', page) == [
        ("Nobody", " checked"),
        ("Technician 1", ""),
        ("Technician 2", " checked"),
        ("Technician 3", ""),
    ]


def test_editing_all_that_match_follows_every_value(client):
    address = f"{PAGES}/components/edit/?area=A&area=C&columns=type"
    assert "Edit 3 components" in client.get(address).text


def test_the_page_and_its_export_follow_the_chosen_columns(client):
    address = f"{PAGES}/leaks/?columns=technician&columns=leak&status=repaired"
    page = client.get(address)
    assert headings(page) == ["Found by", "Leak"]
    assert f'href="{PAGES}/leaks/1/"' in page.text
    exported = b"".join(client.get(f"{address}&export=csv")).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(exported))) == [["technician", "leak"], ["Technician 3", "1"]]

    assert "no column 'colour'" in client.get(f"{API}/leaks/?columns=tag,colour").json()["detail"]
    assert headings(client.get(f"{PAGES}/leaks/?columns=colour"))[:2] == ["Leak", "Tag"]


def test_a_view_is_saved_replaced_and_deleted_by_its_owner_alone(client, listed, signed_in):
    viewer = signed_in(listed.facility, "viewer")

    def save(name, query, listing="leaks"):
        return viewer.post(f"{API}/saved-views/", {"listing": listing, "name": name, "query": query})

    typed = {"listing": "leaks", "name": "Open <now>", "query": "status=open&page=3&area=A&area=C"}
    assert viewer.post(f"{PAGES}/saved-views/", typed).url == f"{PAGES}/leaks/?area=A&area=C&status=open"
    assert "Open &lt;now&gt;</a>" in viewer.get(f"{PAGES}/leaks/").text
    assert save("open  <NOW>", "status=delayed").status_code == 200
    for bad in (save(" ", ""), save("x" * 81, ""), save("A", "status=lost"), save("A", "", "nothing")):
        assert bad.status_code == 400
    assert save("A", "", "users").status_code == 403
    (view,) = viewer.get(f"{API}/saved-views/").json()["results"]
    assert (view["name"], view["query"]) == ("open <NOW>", "status=delayed")

    assert client.get(f"{API}/saved-views/").json()["results"] == []
    for root in (PAGES, API):
        assert client.post(f"{root}/saved-views/{view['id']}/delete/").status_code == 404
    assert viewer.post(f"{API}/saved-views/{view['id']}/delete/").status_code == 204
    assert not SavedView.objects.exists()


def test_a_filter_still_finds_an_area_that_was_renamed(client, listed):
    rename(COMMAND_LINE, listed.facility, "area", "A", "North")
    assert table(client, "leaks/?area=A", "tag,area") == [("V1", "North")]


def test_the_first_pages_of_deadlines_agree_with_the_whole_list(client):
    whole = table(client, "clocks/?page_size=500", "leak,clock,outstanding")
    assert [row[2] for row in whole] == ["yes"] * 4 + ["no"] * 2
    pages = [table(client, f"clocks/?page_size=3&page={number}", "leak,clock,outstanding") for number in (1, 2)]
    assert pages[0] + pages[1] == whole


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("deviations", "date kind requirement subject description status program"),
        ("due", "area obligation period_start period_end status program"),
        ("clocks", "leak tag clock due status program"),
        ("leaks", "tag found method first_attempt_due repair_due repair_late closed status type days_left"),
    ],
)
def test_a_plain_table_has_the_columns_that_its_command_promises(listed, db, command, columns):
    assert set(columns.split()) <= set(run(command).splitlines()[0].split())


def test_a_command_prints_the_chosen_columns(listed, db):
    assert run("leaks", "--tag", "V2", "--columns", "ppm,tag", "--format", "csv") == "ppm,tag\n3000.0,V2\n"
