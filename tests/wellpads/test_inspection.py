"""The quarterly record, and the workbook of all pads."""

from datetime import datetime

import pytest
from django.core.management import CommandError

from common.actors import Actor
from common.errors import Refused
from tests.paging import assert_pages_are_the_whole
from tests.plants import run
from tests.replaying import build_once
from tests.wellpads.pad import Pad, sheets


@pytest.fixture
def inspected(db):
    build_once("inspected", lambda: inspect(Pad()))
    return Pad.on_file()


def inspect(pad):
    """In the first quarter one leak is repaired at the second attempt, one waits for a part, and one is left alone."""
    pad.valves("fixed", "waits", "left", "tight", "skipped")
    pad.valves("new", in_service="2025-03-01")
    pad.valves("well", area="W", wellhead="yes")
    pad.survey("2025-02-03 09:00", "ogi", skipped="skipped")
    pad.survey("2025-02-04 09:00", "avo")
    pad.read(*((tag, "2025-02-03 10:00", "ogi leak") for tag in ("fixed", "waits", "left")))
    pad.work(("fixed", "2025-02-05"), ("fixed", "2025-02-08"), ("waits", "2025-02-05", "part_ordered"))
    pad.read(("fixed", "2025-02-06", "ogi leak"), ("fixed", "2025-02-09", "soap ok"), ("fixed", "2025-02-10", "ogi ok"))
    pad.work(("waits", "2025-03-31"))
    pad.read(("waits", "2025-04-01", "ogi ok"))
    pad.put("inspection-notes", {"date": "2025-02-03", "discussion": "Calm and clear", "anomalies": "Lens fogged"})


def test_the_four_lists_stand_as_at_the_quarters_end(inspected):
    def listed(name, *columns, period="2025Q1"):
        return inspected.columns(f"inspection-{name}", "tag", *columns, period=period)

    assert listed("screened", "ogi_dates", "avo_dates", "other_dates") == [
        ("fixed", "2025-02-03; 2025-02-06; 2025-02-10", "2025-02-04", "2025-02-09"),
        ("left", "2025-02-03", "2025-02-04", ""),
        ("skipped", "", "2025-02-04", ""),
        ("tight", "2025-02-03", "2025-02-04", ""),
        ("waits", "2025-02-03", "2025-02-04", ""),
    ]
    assert sorted(listed("leaking", "status", "late", "due")) == [
        ("left", "open", "yes", "2025-02-10"),
        ("waits", "delayed", "no", "2025-06-30"),
    ]
    assert sorted(listed("repairs", "repaired", "repair_method", "rescreened", "result")) == [
        ("fixed", "2025-02-05", "Done", "2025-02-06", "failed"),
        ("fixed", "2025-02-08", "Done", "2025-02-10", "repaired"),
        ("waits", "2025-03-31", "Done", None, "not_remonitored"),
    ]
    assert sorted(listed("follow-up", "date", "event", "detail")) == [
        ("fixed", "2025-02-06", "rescreening", "OGI: leak"),
        ("fixed", "2025-02-09", "rescreening", "soap: ok"),
        ("fixed", "2025-02-10", "rescreening", "OGI: ok"),
        ("fixed", "2025-02-10", "successful_repair", "verified by OGI"),
        ("waits", "2025-02-05", "delay", "parts, due by 2025-06-30"),
    ]
    assert listed("leaking", period="2025Q2") == [("left",)]
    assert listed("repairs", "result", period="2025Q2") == [("waits", "repaired")]


@pytest.mark.parametrize("name", ["screened", "leaking", "repairs", "follow-up"])
def test_a_page_of_a_list_is_that_part_of_the_whole(inspected, name):
    assert_pages_are_the_whole(inspected.facility, f"inspection-{name}", period="2025Q1")


def test_a_component_that_avo_passed_over_is_not_counted_as_screened(inspected):
    inspected.valves("gone", out_of_service="2025-04-02")
    inspected.valves("late", in_service="2025-05-01")
    inspected.survey("2025-04-07 09:00", "avo", skipped="skipped")
    tags = {tag for (tag,) in inspected.columns("inspection-screened", "tag", period="2025Q2")}
    assert tags == {"fixed", "left", "new", "tight", "waits"}
    assert_pages_are_the_whole(inspected.facility, "inspection-screened", period="2025Q2")


def test_the_record_has_the_discussion_and_the_anomalies(inspected):
    book = inspected.workbook("pad-inspection", "2025Q1")
    assert [len(book[name]) for name in ("Screened", "Leaking", "Repairs", "Follow-up")] == [5, 2, 3, 5]
    assert "Calm and clear" in str(book["About"])
    assert [(row["Work"], row["Required"], row["Missed"]) for row in book["Coverage"]] == [
        ("AVO inspection", 5, 0),
        ("OGI survey", 5, 1),
    ]
    anomalies = [row["Anomaly"] for row in book["Anomalies"]]
    assert len(anomalies) == 4
    for words in ("Lens fogged", "skipped skipped", "(left) was due by 2025-02-10", "OGI survey was missed for 1"):
        assert any(words in anomaly for anomaly in anomalies)
    for period, cause in (("2025-02", "covers a quarter"), ("2150Q1", "has not begun"), ("", "Give the quarter")):
        with pytest.raises(Refused, match=cause):
            inspected.workbook("pad-inspection", period)


def test_the_workbook_has_every_pad_that_the_user_may_see(inspected, member, tmp_path):
    inspected.permit(ldar_required="yes")
    Pad("U", timezone="Asia/Tokyo").valves("V1")
    Pad("A-PLANT", program="cove-point")
    run("report", "all-pads", "--period", "2025Q1", "--out", tmp_path / "pads.xlsx")

    book = sheets((tmp_path / "pads.xlsx").read_bytes())
    names = ("Facility", "Subject to LDAR", "Inspected", "Leaks found", "Leaks repaired", "Leaks open")
    assert [[row[name] for name in names] for row in book["Facilities"]] == [
        ["T", "subject", "yes", 3, 1, 2],
        ["U", "unknown", "no", 0, 0, 0],
    ]
    assert (len(book["Leaks"]), len(book["Repairs"])) == (3, 3)
    assert [(row["Tag"], row["Due"]) for row in book["Delayed repairs"]] == [
        ("waits", datetime.fromisoformat("2025-06-30"))
    ]
    viewer = Actor.of(member(inspected.facility, "viewer"))
    year = inspected.workbook("all-pads", "2025", viewer)["Facilities"]
    assert [(row["Facility"], row["Quarter"]) for row in year] == [("T", f"2025Q{n}") for n in (1, 2, 3, 4)]
    # A stored copy would show U to whoever may see T.
    with pytest.raises(CommandError, match="covers other facilities"):
        run("report", "all-pads", "--period", "2025Q1", "--issue", "--out", tmp_path / "kept.xlsx")
