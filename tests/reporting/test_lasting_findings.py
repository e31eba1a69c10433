"""A condition that outlasts the month of its finding is in each later report. The clock stands at 2026-05-20."""

from datetime import date

import pytest

from audit.deviations import all_deviations
from common.actors import COMMAND_LINE
from common.calendar import Period
from emissions.delay.approval import Proposal, analyse_again
from reporting.readiness import record_lacks
from reporting.sections.coverage import Coverage
from reporting.sections.verdict import judge
from tests.repairs.site import Site

REPAIRS, RECORDS = "Repairs and delays of repair", "Instrument checks and records"


@pytest.fixture(autouse=True)
def _no_audit():
    """Unlike the folder's other tests, these need each write's findings."""


@pytest.fixture
def site(db):
    """V5 has been on delay since 24 April 2025, with no analysis."""
    site = Site()
    site.valves("V5")
    site.read(("V5", "2025-04-23", "soap leak"))
    site.delay("V5", "2025-04-24", next_shutdown="2026-10-01", justification="It cannot be isolated")
    return site


def covering(site, period):
    return Coverage(COMMAND_LINE, site.facility, Period.parse(period))


def line(site, period, requirement):
    return next(row for row in judge(covering(site, period))[1].rows if row["requirement"] == requirement)


def test_a_delay_with_no_analysis_is_a_deviation_of_repairs_until_it_ends(site):
    assert (line(site, "2025Q3", REPAIRS)["result"], line(site, "2025Q3", REPAIRS)["deviations"]) == ("failed", 1)
    assert line(site, "2025Q3", RECORDS)["deviations"] == 0
    site.work(("V5", "2025-08-10"))
    site.read(("V5", "2025-08-11", "soap ok"))
    (lasting,) = (one for one in all_deviations(site.facility) if one.requirement == "delay_without_analysis")
    assert lasting.key.startswith("delay_without_analysis.2025-04.component-")
    assert (lasting.first_day, lasting.last_day) == (date(2025, 4, 24), date(2025, 8, 11))
    assert line(site, "2025Q4", REPAIRS)["result"] == "met"


def test_a_later_analysis_does_not_speak_for_the_days_before_it(site):
    proposal = Proposal(day=date(2025, 10, 1), shutdown_voc_lb=1e6, approved_by="Coordinator")
    analyse_again(COMMAND_LINE, site.facility, site.facility.delays.get(), proposal)
    assert [line(site, period, REPAIRS)["result"] for period in ("2025Q3", "2025Q4")] == ["incomplete", "met"]


def test_the_count_of_open_findings_is_what_its_link_lists(site, signed_in):
    # The delay's finding is a deviation. The leak's want of a Method 21 reading is only a question.
    said = "Open audit findings that touch the period: 2. Of these, already among the deviations: 1."
    assert line(site, "2025Q3", RECORDS)["remarks"] == said
    lack = next(lack for lack in record_lacks(covering(site, "2025Q3")) if lack.name == "open_findings")
    listed = signed_in(site.facility).get(lack.url).context["page"].object_list
    assert lack.text == said
    assert sorted(row["check"] for row in listed) == ["delay_without_analysis", "unmeasured_leak"]


def test_a_postponement_with_no_basis_lasts_until_the_first_attempt(db):
    site = Site()
    site.valves("tried", "waiting")
    site.read(("tried", "2025-03-28", 800), ("waiting", "2025-03-28", 800))
    site.put("repairs", *({"tag": tag, "time": "2025-03-29", "kind": "postponed"} for tag in ("tried", "waiting")))
    site.work(("tried", "2025-04-03 10:00"))
    found = (one for one in all_deviations(site.facility) if one.requirement == "unexplained_postponement")
    assert {one.subject: one.last_day for one in found} == {"tried": date(2025, 4, 3), "waiting": date(2026, 5, 20)}
