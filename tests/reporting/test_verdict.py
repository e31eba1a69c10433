"""A report's first page, and the check before it is issued. The clock stands at 2026-05-20."""

import html
import io
import re
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from common.actors import COMMAND_LINE
from common.calendar import Period, name_months
from common.documents import pdf
from common.documents.parts import Facts, Table
from common.documents.reports import REPORTS
from emissions.limits import Comparison
from reporting.models import StoredReport
from reporting.readiness import check_before_issuing
from reporting.sections import missed
from reporting.sections.coverage import Coverage
from reporting.sections.verdict import judge, limit_remarks
from tests.plants import Plant, run
from tests.reporting.reading import render, rows, workbook

MARCH = date(2025, 3, 1)
ROUNDS = "area,method,time\nA,avo,2025-01-15\nA,avo,2025-02-15\nA,avo,2025-03-15"
# The monthly records that fell due in Q1 2025.
FILED = "kind,period,time\nmonthly,January 2025,2025-02-10\nmonthly,February 2025,2025-03-10"


@pytest.fixture
def tidy(plant, monkeypatch):
    """One valve that needs only a monthly AVO round, and had it in each month of Q1 2025 but no later."""
    monkeypatch.setattr(pdf, "html_to_pdf", str.encode)
    plant.component(monitoring="avo", exemption="vacuum")
    plant.add("surveys", ROUNDS)
    plant.add("submissions", FILED)
    return plant


def built(plant, period, name="quarterly"):
    return REPORTS[name].build(COMMAND_LINE, plant.facility, REPORTS[name].given({"period": period}))


def test_a_facility_complied_only_once_nothing_is_open_to_doubt(tidy):
    draft = built(tidy, "2025Q1").parts[0]
    assert (draft.tone, draft.text) == ("open", "Compliance in Q1 2025 is not established")
    assert "January, February and March 2025" in draft.reasons[-1]

    run("close", "--through", "2025-03")
    assert built(tidy, "2025Q1").parts[0].text == "The facility complied in Q1 2025"

    def with_limit(total_ton, missing=(), restated=None):
        remarks = limit_remarks([Comparison("voc", MARCH, total_ton, 0, 10, missing, restated=restated)])
        return judge(Coverage(COMMAND_LINE, tidy.facility, Period.parse("2025Q1")), list(remarks))[0].tone

    assert with_limit(9) == "good"
    assert with_limit(9, ["turbines"]) == "open"
    assert with_limit(11, ["turbines"]) == "bad"
    assert with_limit(9, restated=Comparison("voc", MARCH, 11, 0, 10, ())) == "bad"

    tidy.add("readings", "location,time,method,result\nPipe rack,2025-03-31,avo,leak")
    assert built(tidy, "2025Q1").parts[0].reasons[1] == "Not established: repairs and delays of repair."


@pytest.mark.parametrize(
    ("settings", "period", "reason"),
    [
        ({}, "2025Q1", "No component had an inspection required"),
        ({"adopted": "2025-03-01"}, "2025Q1", "Not judged before 2025-03-01"),
        ({"voc_limit_tpy": "10"}, "2025Q1", "VOC: figures are missing"),
        ({"start": "2026-05-01"}, "2026Q2", "The period has not ended"),
    ],
)
def test_no_deviation_is_not_enough(db, settings, period, reason):
    plant = Plant(**settings)
    plant.add("submissions", FILED)
    verdict, *parts = built(plant, period).parts
    requirements = next(part for part in parts if isinstance(part, Table))
    assert verdict.tone == "open"
    assert reason in " ".join([*verdict.reasons, *(row["remarks"] for row in requirements.rows)])


def test_the_pdf_has_every_deviation_each_leaks_story_and_each_justification(tidy):
    tidy.add("deviations", "\n".join(["start,description", *(f"2025-03-01,Gate {n} locked" for n in range(320))]))
    tidy.component("V2", monitoring="m21")
    tidy.add("readings", "tag,time,ppm\nV2,2025-03-03,12345")
    tidy.add("repairs", "tag,time\nV2,2025-03-04")
    justification = "The line cannot be isolated. " * 20 + "End."
    header = "tag,start,reason,approved_by,next_shutdown,justification"
    tidy.add("delays", f"{header}\nV2,2025-03-05,shutdown,Coordinator,2026-01-05,{justification}")
    for name, period in (("annual", "2025"), ("quarterly", "2025Q1")):
        text = " ".join(re.sub(r"<[^>]+>", " ", pdf.write_pdf(built(tidy, period, name)).decode()).split())
        assert "did not comply with every requirement" in text[:400]
        assert len(set(re.findall(r"Gate \d+ locked", text))) == 320
        assert justification in text
    assert "V2 valve 2025-03-03 Method 21 12,345 2025-03-04" in text


def test_work_that_is_not_yet_due_is_kept_apart_from_work_that_was_missed(tidy):
    tables = {part.title: part for part in built(tidy, "2026Q2").parts if isinstance(part, Table)}
    ended, running = (tables[f"Inspections {when}"].footer[0] for when in ("that fell due", "with a later deadline"))
    # April's round was missed, and May's can still be walked.
    assert [(total["missed"], total["due"]) for total in (ended, running)] == [(1, 0), (0, 1)]


def printed(plant, period):
    return html.unescape(" ".join(re.sub(r"<[^>]+>", " ", pdf.write_pdf(built(plant, period)).decode()).split()))


def test_missed_inspections_are_named_and_counted_against_one_total(tidy, monkeypatch):
    tags = [f"W{number:02}" for number in range(22)]
    tidy.add(
        "components",
        "\n".join(
            ["tag,area,type,service,stream,monitoring,exemption"]
            + [f"{tag},B,valve,gas,MIX,avo,vacuum" for tag in tags]
        ),
    )
    tidy.add("surveys", "area,method,time,skipped\nB,avo,2025-01-15,\nB,avo,2025-02-15,W03;W07")
    text = printed(tidy, "2025Q1")
    assert "2025-02-28. Not inspected: W03, W07." in text
    assert "W18, W19, and 2 more in the workbook's sheet Missed inspections." in text
    # 23 valves have three rounds each. Two were skipped in February, and area B had none in March.
    first_page = text[: text.index("Fugitive emissions by month")]
    assert re.findall(r"\d+ of \d+", first_page) == ["45 of 69"]
    assert set(re.findall(r"Missed: \d+", first_page)) == {"Missed: 24"}

    monkeypatch.setattr(missed, "_MOST_LOOKED_UP", 10)
    text = printed(tidy, "2025Q1")
    assert "W03, W07." in text and "W19" not in text and "Missed inspections has the tags" in text
    sheet = rows(workbook(render(tidy.facility, "quarterly", "xlsx", period="2025Q1"))["Missed inspections"])
    assert [row["Tag"] for row in sheet] == ["W03", "W07", *tags]


def test_the_first_page_tells_the_periods_emissions_from_an_adjustment(plant):
    plant.component(stream="PROPANE", monitoring="avo")
    run("close", "--through", "2025-03")
    plant.add("outages", "tag,start,end\nV1,2025-01-10 00:00,2025-01-12 00:00")
    given = REPORTS["quarterly"].given({"period": "2025Q2", "unit": "kg"})
    parts = REPORTS["quarterly"].build(COMMAND_LINE, plant.facility, given).parts
    said = dict(item for part in parts if isinstance(part, Facts) for item in part.items)["Fugitive VOC"]
    # At 0.0045 kg/h, 91 days emit 9.828 kg and 48 hours 0.216 kg.
    assert said.startswith("9.612 kg")
    assert "itself emitted 9.828 kg; the total includes an adjustment of -0.216 kg to January 2025" in said


def test_a_leak_found_by_camera_is_printed_with_its_first_reading(tidy):
    for tag in ("V2", "V3"):
        tidy.component(tag)
    tidy.add("readings", "tag,time,method,result\nV2,2025-03-03 08:30,ogi,leak\nV3,2025-03-03 08:40,ogi,leak")
    tidy.add("repairs", "tag,time\nV3,2025-03-04")
    tidy.add("readings", "tag,time,ppm\nV2,2025-03-03 10:00,22000\nV2,2025-04-02,50000\nV3,2025-03-05,17")
    text = printed(tidy, "2025Q1")
    assert "V2 valve 2025-03-03 OGI 22,000" in text
    # The reading that verifies a repair does not measure the leak.
    assert "V3 valve 2025-03-03 OGI 2025-03-04" in text


def test_explaining_deviations_leads_back_to_the_check(tidy, signed_in):
    client, back = signed_in(tidy.facility), "/facilities/T/reports/quarterly/issue/?period=2025Q2"
    listed = client.get(reverse("deviations", args=["T"]), {"period": "2025Q2", "next": back})
    action = re.search(r'id="picked" method="post" action="([^"]+)"', listed.text)[1]
    assert client.post(action, {"pick": listed.context["page"][0]["key"], "cause": "Staff were away"}).url == back


def test_the_check_leads_to_each_remedy_and_back(tidy, signed_in):
    tidy.add("readings", "tag,time,ppm,instrument\nV1,2025-04-03,5,FID")
    client, address = signed_in(tidy.facility), reverse("issue-report", args=["T", "quarterly"])
    page = client.get(address, {"period": "Q2 2025"})
    lacks = {lack.name: lack for lack in page.context["lacks"]}
    assert list(lacks) == ["operator", "address", "permit", "unexplained_deviations", "unverified_work", "open_months"]
    assert lacks["open_months"].text == "Not closed: January, February, March, April, May and June 2025."
    assert "Issue as it stands" not in page.text
    links = [html.unescape(url) for url in re.findall(r'href="([^"]+next=[^"]+issue[^"]+)"', page.text)]
    opened = [client.get(url) for url in links]
    assert [response.status_code for response in opened] == [200] * 6

    back = client.post(links[-1], opened[-1].context["form"].initial | {"note": "On paper"}, follow=True)
    assert "Issue as it stands" in back.text
    assert (
        "Nothing was issued yet" in client.post(address, {"period": "2025Q1", "checked": back.context["checked"]}).text
    )
    assert not StoredReport.objects.exists()
    client.post(address, {"period": "2025Q2", "checked": back.context["checked"]})
    assert StoredReport.objects.get().subject == "2025Q2"


def test_by_command_and_api_the_check_only_warns(tidy, signed_in, tmp_path):
    with pytest.raises(CommandError, match="cannot be issued yet"):
        run("report", "monthly", "--period", "January 2025", "--check")
    run("close", "--through", "February 2025")
    said, out = io.StringIO(), tmp_path / "january.xlsx"
    call_command("report", "monthly", "--period", "Jan 2025", "--issue", "--out", out, stderr=said, stdout=said)
    assert "Warning: The facility's permit is not on file. Enter the permit: /facilities/T/settings/" in said.getvalue()

    client, base = signed_in(tidy.facility), "/api/v1/facilities/T/reports/monthly/"
    assert client.get(f"{base}check/?period=2025-02").json()["can_issue"] is True
    assert client.get(f"{base}check/?period=2025-03").json()["can_issue"] is False
    issued = client.post(f"{base}issue/", {"parameters": {"period": "Feb 2025"}}, content_type="application/json")
    assert (issued.status_code, len(issued.json()["warnings"])) == (201, 3)
    assert sorted(StoredReport.objects.values_list("subject", flat=True)) == ["2025-01", "2025-02"]


def test_a_running_period_says_when_it_can_be_issued(db):
    facility = Plant(start="2026-05-01").facility
    last = check_before_issuing(COMMAND_LINE, facility, REPORTS["quarterly"], {"period": "2026Q2"})[-1]
    assert (last.text, last.blocks) == ("Q2 2026 has not ended. Issue it from 2026-07-01.", True)


def test_months_are_named_across_years():
    assert name_months([date(2024, 12, 1), MARCH]) == "December 2024 and March 2025"
    assert name_months(Period.parse("2025").months) == "January 2025 to December 2025"


@pytest.mark.parametrize(("own_plan", "tone", "listed"), [("none", "bad", 1), ("cove-point", "open", 0)])
def test_a_federal_report_does_not_overlook_a_deviation_of_no_program(db, own_plan, tone, listed):
    plant = Plant(program=own_plan)
    plant.add("process-units", "process_unit,program\nU,oooob-plant-m21")
    plant.add("deviations", "start,description\n2025-03-01,Gate locked")
    coverage = Coverage(COMMAND_LINE, Plant.on_file().facility, Period.parse("2025-03"), programs=("oooob-plant-m21",))
    verdict, requirements = judge(coverage, closes_months=False)
    assert (verdict.tone, len(coverage.deviations)) == (tone, listed)
    assert any("does not list: 1" in row["remarks"] for row in requirements.rows) == (not listed)


def test_a_report_that_knows_why_it_is_a_draft_says_so_in_the_check(db, signed_in):
    plant = Plant(program="none")
    plant.add("process-units", "process_unit,program,site_type\nS,oooob-site,small")
    plant.add("detections", "reference,time,latitude,longitude,source\nP1,2025-03-01,32,-102,satellite")
    last = check_before_issuing(COMMAND_LINE, plant.facility, REPORTS["super-emitter"], {"detection": "P1"})[-1]
    assert (last.text, last.blocks) == ("Record the conclusion of the investigation first.", True)
    assert "P1" in signed_in(plant.facility).get(last.url).text
