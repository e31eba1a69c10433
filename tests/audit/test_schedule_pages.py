"""The calendar, route lists, findings and deviations, in the browser and through the API."""

import csv
import io
from datetime import date

import pytest
import time_machine
from django.urls import reverse

from audit.deviations import all_deviations, deviations_between
from audit.models import Finding
from audit.schedule.calendar import year_rows
from common.models import Change
from tests.audit.owed import read, valves
from tests.plants import Plant


@pytest.fixture
def april(plant):
    """On 10 April, V9 and V10 have missed the first quarter, V2 is done for the second, and HIGH has no reason."""
    with time_machine.travel("2025-04-10 16:00Z"):
        valves(plant, "V10", "V9", "V2", monitoring="m21", area="<b>Dock</b>")
        valves(plant, "HIGH", access="dtm", area="B")
        plant.add("readings", "tag,time,ppm\nV2,2025-02-01,5\nV2,2025-04-02,5\nHIGH,2025-03-03,900")
        yield plant


def url(name, *arguments, **query):
    return reverse(name, args=["T", *arguments], query=query)


def test_the_calendar_and_the_route_list(april, signed_in):
    client = signed_in(april.facility, "viewer")
    page = client.get(url("calendar"))
    months = {row.obligation: row.months for row, _ in page.context["rows"]}
    quarters = [(c.status, c.done, c.due, c.missed) for c in months["m21_quarterly"] if c]
    assert quarters == [("missed", 1, 0, 2), ("due", 1, 2, 0), ("upcoming", 0, 0, 0), ("upcoming", 0, 0, 0)]
    assert [c and c.status for c in months["monthly_record"][:5]] == [None, "missed", "missed", "due", "upcoming"]
    assert "2 of 3 left" in page.text and "<b>Dock" not in page.text
    assert client.get(url("calendar", year="2026")).status_code == 200
    assert client.get(url("calendar", year="soon")).status_code == 400

    route = url("route", area="<b>Dock</b>", obligation="m21_quarterly")
    assert "data-print" in client.get(route).text
    text = b"".join(client.get(f"{route}&export=csv").streaming_content).decode("utf-8-sig")
    assert [(row["tag"], row["period_end"]) for row in csv.DictReader(io.StringIO(text))] == [
        ("V9", "2025-06-30"),
        ("V10", "2025-06-30"),
    ]
    [row] = client.get(url("api-progress", period="2025-03", obligation="m21_quarterly")).json()["results"]
    assert (row["owed"], row["done"], row["missed"]) == (3, 1, 2)


def test_a_month_is_not_done_while_a_week_of_it_is_still_to_come(april):
    valves(april, "F1", type="flange", in_service="2025-03-31", area="C")
    april.add("surveys", "area,method,time\nC,avo,2025-04-01\nC,avo,2025-04-08")
    [count] = [row.months[3] for row in year_rows(april.facility, 2025) if row.obligation == "avo_weekly"]
    assert (count.done, count.status, count.ends) == (2, "upcoming", date(2025, 4, 20))


@pytest.mark.parametrize("program", ["cove-point", "wyoming-ir"])
def test_the_pages_open_with_nothing_to_show(db, signed_in, program):
    plant = Plant(program=program)
    client = signed_in(plant.facility)
    assert client.get(url("calendar")).status_code == 200
    valves(plant, "V1")
    for name in ("due", "progress", "route", "filings", "deviations"):
        assert not client.get(url(name, as_of="2024-01-01", by="component")).context["page"].object_list


def test_the_home_and_component_pages(april, signed_in):
    client = signed_in(april.facility)
    for _ in ("counted afresh", "read as stored"):
        tallies = {tally.label: tally for tally in client.get(url("overview")).context["tallies"]}
        # Three months of AVO rounds for four valves, and two quarterly readings.
        assert tallies["Inspections missed in the past year"].count == 14
        assert tallies["Inspections due in 7 days"].count == 0
    rows = client.get(tallies["Inspections missed in the past year"].url).context["page"]
    assert sum(row["components"] for row in rows) == 14
    own = tallies["Reports and tests overdue or due in 7 days"]
    assert own.count == len(client.get(own.url).context["page"]) == 3
    page = client.get(url("component", april.facility.components.get(tag="V2").pk))
    assert [(row["obligation"], str(row["period_end"]), row["status"]) for row in page.context["next_due"]] == [
        ("avo_monthly", "2025-04-30", "due"),
        ("m21_quarterly", "2025-09-30", "upcoming"),
    ]


def test_clearing_findings(april, signed_in):
    client, viewer = signed_in(april.facility), signed_in(april.facility, "viewer")
    one, two, three = Finding.objects.order_by("pk")[:3]
    assert url("finding", one.pk) in client.get(url("findings")).text
    assert "Clear this finding" not in viewer.get(url("finding", one.pk)).text
    assert viewer.post(url("finding", one.pk), {"reason": "No"}).status_code == 403
    assert client.post(url("finding", one.pk), {"reason": " "}).status_code == 400
    assert client.post(url("finding", one.pk), {"reason": "Seen on paper"}).status_code == 302
    assert "Seen on paper" in viewer.get(url("finding", one.pk)).text

    assert client.post(url("clear-findings"), {"pick": [two.pk]}).context["picked"][0][0] == two.pk
    assert client.post(url("clear-findings"), {"pick": [two.pk], "reason": "Known"}).status_code == 302

    def by_api(*findings):
        body = {"ids": [finding.pk for finding in findings], "reason": "Checked"}
        return client.post(url("api-clear-findings"), body, content_type="application/json")

    assert by_api(one, three).status_code == by_api(three, Finding(pk=10**30)).status_code == 400
    assert by_api(three).json() == {"cleared": 1}
    logged = Change.objects.filter(action="cleared").order_by("pk").values_list("reason", flat=True)
    assert [*logged] == ["Seen on paper", "Known", "Checked"]


def test_a_deviation_is_drafted_completed_and_withdrawn(april, signed_in):
    facility, client = april.facility, signed_in(april.facility)
    april.add("deviations", "start,description\n2025-03-05,A leak tag was taken off early")

    def quarterly():
        return next(d for d in all_deviations(facility) if d.requirement == "m21_quarterly")

    march = deviations_between(facility, date(2025, 3, 1), date(2025, 3, 31))
    fell_due = [d for d in march if d.date.month == 3 and d.kind != "finding"]
    assert [(d.requirement, d.date.day, d.count) for d in fell_due if d.requirement != "avo_monthly"] == [
        ("", 5, 1),
        ("first_attempt", 8, 1),
        ("monthly_record", 15, 1),
        ("repair", 18, 1),
        ("m21_quarterly", 31, 2),
    ]
    for deviation in {d.kind: d for d in march}.values():
        records = client.get(url("deviation", deviation.key)).context["records_url"]
        assert client.get(records).status_code == 200

    page = url("deviation", quarterly().key)
    assert signed_in(facility, "technician").post(page, {"cause": "Ice"}).status_code == 403
    assert client.post(page, {"cause": "", "confirm": "on"}).status_code == 400
    client.post(page, {"cause": "Ice on the dock", "confirm": "on"})
    assert (quarterly().status, quarterly().confirmed_by) == ("confirmed", "coordinator-t")

    valves(april, "V11", monitoring="m21", area="<b>Dock</b>")
    assert (quarterly().status, quarterly().count, quarterly().cause) == ("draft", 3, "Ice on the dock")
    key = quarterly().key
    assert client.post(url("review-deviations"), {"pick": [key]}).context["picked"] == [(key, quarterly().description)]
    for keys, status in (([key, "none"], 400), ([key], 200)):
        body = {"keys": keys, "cause": "Ice"}
        assert client.post(url("api-review-deviations"), body, content_type="application/json").status_code == status
    assert quarterly().status == "confirmed"

    read(april, V9="2025-03-30", V10="2025-03-30", V11="2025-03-30")
    assert client.get(page).context["deviation"].status == "withdrawn"
    assert key not in [d.key for d in deviations_between(facility, date(2025, 1, 1), date(2025, 12, 31))]
