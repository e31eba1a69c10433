import re
from datetime import date

import pytest
from django.urls import reverse

from common.calendar import Period, parse_month
from common.errors import Refused
from emissions.models import ClosedMonth


@pytest.mark.parametrize(
    ("label", "title", "spellings"),
    [
        ("2026Q2", "Q2 2026", ["2026 Q2", "q2-2026", "2026-Q2", " Q2/2026 ", "Q2, 2026"]),
        ("2026-03", "March 2026", ["Mar 2026", "mar. 2026", "2026 March", "3/2026", "2026-3"]),
        ("2026-06", "June 2026", ["2026 6"]),
        ("2026H1", "H1 2026", ["2026 h1"]),
        ("2026", "2026", []),
        ("2026-03+6", None, ["2026-03 6"]),
    ],
)
def test_a_period_is_understood_as_people_write_it(label, title, spellings):
    assert {Period.parse(text).label for text in [label, title or label, *spellings]} == {label}
    assert Period.parse(label).title == (title or "March 2026 to August 2026")


@pytest.mark.parametrize(
    "text", ["Q5 2026", "H3 2026", "Q2", "Q2 26", "Ma 2026", "Marc h2026", "13/2026", "202603", ""]
)
def test_what_is_no_period_is_refused(text):
    with pytest.raises(Refused, match="is not a period"):
        Period.parse(text)


def test_a_quarter_is_no_month():
    assert parse_month("Sept 2025") == date(2025, 9, 1)
    with pytest.raises(Refused, match="is not a month"):
        parse_month("Q3 2025")


def test_a_report_offers_the_periods_since_the_start(plant, signed_in):
    page = signed_in(plant.facility).get(reverse("report", args=["T", "quarterly"]), {"period": "Q3 2025"}).text
    picker = re.search(r'<select name="period".*?</select>', page, re.DOTALL)[0]
    assert re.findall(r">(Q\d \d+)<", picker) == ["Q2 2026", "Q1 2026", "Q4 2025", "Q3 2025", "Q2 2025", "Q1 2025"]
    assert re.findall(r'value="(\w+)" selected', picker) == ["2025Q3"]


def test_what_is_closed_is_what_the_picker_shows(plant, signed_in):
    client, address = signed_in(plant.facility), reverse("close-months", args=["T"], query={"through": "2025-03"})
    typed = client.get(address).context["form"].initial | {"note": "On paper", "picked": "2025-02"}
    assert client.post(address, typed | {"show": ""}).url.endswith("?through=2025-02")
    refused = client.post(address, typed)
    assert "Nothing was closed" in refused.text and "Close 2 months, through February 2025" in refused.text
    assert not ClosedMonth.objects.exists()
    action = re.search(r'<form method="post" action="(\?through[^"]+)"', refused.text)[1]
    client.post(reverse("close-months", args=["T"]) + action, typed)
    assert [closed.month.month for closed in ClosedMonth.objects.all()] == [1, 2]


def test_the_report_that_is_read_before_issuing_is_the_one_picked(plant, signed_in):
    address = reverse("issue-report", args=["T", "quarterly"], query={"period": "2025Q1"})
    assert "period=2025Q2" in signed_in(plant.facility).post(address, {"period": "2025Q2", "read": "yes"}).url


def test_several_months_close_in_one_step(plant, signed_in):
    plant.component(stream="PROPANE", monitoring="avo")
    client = signed_in(plant.facility)
    address = reverse("close-months", args=["T"], query={"through": "March 2025", "next": "/back/"})
    page = client.get(address)
    assert "Close 3 months, through March 2025" in page.text
    seen = page.context["form"].initial
    assert seen["voc_kg"] == pytest.approx(90 * 24 * 0.0045, abs=0.0046)  # an hour is lost to summer time
    assert "is required" in client.post(address, seen | {"note": " "}).text

    plant.add("outages", "tag,start,end\nV1,2025-01-10,2025-01-12")
    stale = client.post(address, seen | {"note": "Validated on paper"})
    assert "have just changed" in stale.text
    assert not ClosedMonth.objects.exists()

    assert client.post(address, stale.context["form"].cleaned_data).url == "/back/"
    assert [month.circumstances["reason"] for month in ClosedMonth.objects.all()] == ["Validated on paper"] * 3
    assert "March 2025 is closed already" in client.get(address).text
