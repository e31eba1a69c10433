import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.repairs.site import Site

PAGES, API = "/facilities/T", "/api/v1/facilities/T"


def main_button(client, number=1):
    page = client.get(f"{PAGES}/leaks/{number}/").content.decode()
    return re.findall(r'<a class="btn btn-primary"[^>]*>([^<]+)', page)


def test_the_button_is_always_the_next_action(site, signed_in):
    site.valves("V1")
    site.put("readings", {"location": "North <rack>", "time": "2025-06-01 10:00", "method": "avo", "result": "leak"})
    client = signed_in(site.facility)
    assert "North &lt;rack&gt;" in client.get(f"{PAGES}/leaks/1/").content.decode()
    assert main_button(signed_in(site.facility, "viewer")) == []

    for button, step, typed in (
        ("Record an attempt", "attempt", {"time": "2025-06-02 09:00"}),
        ("Tie to a component", "tie", {"tag": "V1"}),
        ("Remonitor", "remonitor", {"time": "2025-06-02 10:00", "method": "m21", "ppm": "500"}),
        ("Record an attempt", "attempt", {"time": "2025-06-03 09:00"}),
        ("Remonitor", "remonitor", {"time": "2025-06-03 10:00", "method": "m21", "ppm": "499", "instrument": "FID"}),
    ):
        assert main_button(client) == [button]
        assert client.post(f"{PAGES}/leaks/1/{step}/", typed).status_code == 302

    assert main_button(client) == []
    assert "The repair counts, but is unverified" in client.get(f"{PAGES}/leaks/1/").content.decode()


def test_an_attempt_and_its_retest_are_stored_together_or_not_at_all(site, signed_in):
    site.valves("V1")
    site.read(("V1", "2025-06-01 15:00", 900))
    client = signed_in(site.facility, "maintenance")

    def attempt(time, **retest):
        typed = {"time": time, "retest_method": "m21"} | {f"retest_{name}": value for name, value in retest.items()}
        return client.post(f"{PAGES}/leaks/1/attempt/", typed, follow=True)

    def said(page):
        return str(next(iter(page.context["messages"])))

    for field, page in (
        ("time", attempt("2025-05-31 09:00")),
        ("retest_time", attempt("2025-06-02 09:00", ppm="5", time_clock="08:00")),
        ("retest_time", attempt("2025-06-01", ppm="5")),
        ("retest_instrument", attempt("2025-06-02 09:00", ppm="5", instrument="Lost")),
        ("retest_ppm", attempt("2025-06-02 09:00", instrument="FID")),
    ):
        assert list(page.context["form"].errors) == [field]
    assert (site.facility.repairs.count(), site.facility.readings.count()) == (0, 1)

    # The plan allows 15 days for the repair, and 500 ppm is a leak.
    overdue = "Verified repair was due by 2025-06-16 23:59."
    assert said(attempt("2025-06-02 09:00")) == f"Attempt recorded. Leak 1 stays open until a retest passes. {overdue}"
    assert said(attempt("2025-06-03 09:00", ppm="500")).startswith("Attempt recorded. Leak 1 is still leaking.")
    assert said(attempt("2025-06-04", method="soap", result="ok")) == "Attempt recorded. Leak 1 is repaired."
    results = [row["result"] for row in client.get(f"{API}/repairs/?sort=time").json()["results"]]
    assert results == ["not_remonitored", "failed", "repaired"]
    assert site.facility.readings.filter(purpose="retest").count() == 2
    client = signed_in(site.facility, "technician")
    again = "Attempt recorded. Leak 1 had already ended, on 2025-06-04. V1 is leaking again, as leak 2."
    assert said(attempt("2025-07-01 09:00", ppm="12000")).startswith(again)


def test_the_other_steps(site, signed_in):
    site.valves("V1")
    site.read(("V1", "2025-06-01 10:00", "avo leak"))
    client = signed_in(site.facility)

    def post(step, **typed):
        return client.post(f"{PAGES}/leaks/1/{step}/", typed).status_code

    assert post("postpone", time="2025-06-01 11:00") == post("numbers") == post("tie", tag="V1") == 200
    assert not site.facility.repairs.exists()
    assert post("postpone", time="2025-06-01 11:00", action="Hot line") == 302
    assert post("part", time="2025-06-02 11:00", kind="part_ordered") == 302
    assert post("numbers", leak_tag="T-5") == post("numbers", sap_notification="N-7") == 302
    assert (site.clocks("first_attempt"), site.clocks("part_order")) == ({"V1": "excused"}, {"V1": "met"})
    assert [row["leak_tag"] for row in client.get(f"{API}/leaks/?q=N-7").json()["results"]] == ["T-5"]


def test_a_delay_through_the_api(site, signed_in):
    site.valves("V1")
    site.put("readings", {"location": "North rack", "time": "2025-05-30", "method": "ogi", "result": "leak"})
    technician, coordinator = signed_in(site.facility, "technician"), signed_in(site.facility)

    def post(client, path, **body):
        response = client.post(f"{API}/{path}/", body, content_type="application/json")
        return response.status_code, response.json()

    asked = {"day": "2025-06-01", "next_shutdown": "2099-01-01", "shutdown_nox_lb": 25, "approved_by": "Myself"}
    assert "Tie this leak" in post(technician, "leaks/1/delays", **asked)[1]["detail"]
    assert post(technician, "leaks/1/tie", tag="V1") == (200, {"leak": 1, "tag": "V1"})
    status, refusal = post(technician, "leaks/1/delays", **asked | {"shutdown_nox_lb": -1})
    assert (status, refusal["errors"][0]["column"]) == (400, "shutdown_nox_lb")
    assert post(technician, "leaks/1/delays", **asked | {"reason": "parts"})[0] == 400
    assert post(technician, "leaks/9/delays", **asked)[0] == 404

    status, delay = post(technician, "leaks/1/delays", **asked)
    assert (status, delay["status"], delay["analysis"]["allowed"]) == (201, "waiting", "no")
    assert main_button(coordinator) == ["Review the delay"]
    assert post(technician, f"delays/{delay['id']}/approve", approved_by="Myself")[0] == 403

    status, delay = post(coordinator, f"delays/{delay['id']}/approve", approved_by="Coordinator")
    assert (status, delay["status"], delay["analysis"]["approved_by"]) == (200, "delayed", "Coordinator")
    status, delay = post(coordinator, f"delays/{delay['id']}/analyses", shutdown_voc_lb=9000)
    assert (status, delay["analysis"]["allowed"], delay["analysis"]["approved_by"]) == (201, "yes", "")
    assert [row["allowed"] for row in coordinator.get(f"{API}/analyses/").json()["results"]] == ["yes", "no"]


@pytest.mark.parametrize("program", ["cove-point", "wyoming-ir"])
def test_every_page_opens_and_more_rows_cost_no_more_queries(db, signed_in, program):
    site = Site(program=program)
    client = signed_in(site.facility)

    def grow(tags):
        site.valves(*tags)
        site.read(*((tag, f"2025-06-0{day}", 800) for tag in tags for day in (1, 3, 5)))
        site.work(*((tag, f"2025-06-0{day}") for tag in tags for day in (2, 4)))
        site.read(*(("V0", f"2025-07-01 {tag[1:]:0>2}:00", 900) for tag in tags))
        site.put("delays", *({"tag": t, "start": "2025-06-06", "reason": "shutdown", "approved_by": "C"} for t in tags))

    def queries(path):
        with CaptureQueriesContext(connection) as captured:
            assert client.get(f"{PAGES}/{path}/").status_code == 200, path
        return len(captured)

    grow(["V0"])
    site.put("shutdowns", {"circuit": "A1", "start": "2099-01-01", "voc_lb": 5})
    delay = site.facility.delays.get()
    paths = [
        *("leaks", "clocks", "repairs", "delays", "circuits", "analyses", "shutdowns", "correspondence", "delay-check"),
        *("leaks/1", "leaks/1/delay", f"delays/{delay.pk}", f"circuits/{delay.component.circuit_id}"),
    ]
    few = {path: queries(path) for path in paths}
    grow([f"V{number}" for number in range(1, 12)])
    assert {path: queries(path) for path in paths} == few


def test_a_shutdown_is_past_once_its_last_day_is(site, signed_in):
    site.valves("V1")
    spans = [("2025-05-01", ""), ("2025-06-01", "2025-06-09"), ("2025-07-01", "2099-01-01"), ("2099-06-01", "")]
    site.put("shutdowns", *({"circuit": "A1", "start": start, "end": end} for start, end in spans))
    rows = signed_in(site.facility).get("/api/v1/facilities/T/shutdowns/?sort=start").json()["results"]
    assert [row["status"] for row in rows] == ["past", "past", "scheduled", "scheduled"]
