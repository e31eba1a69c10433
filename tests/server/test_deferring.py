"""A page leaves slow work to a job, and shows no stale figure meanwhile."""

from datetime import timedelta

import pytest
from django.utils import timezone

from common.actors import SCHEDULER
from common.jobs import deferring
from common.jobs.declaring import TASKS, Task
from common.jobs.progress import report_progress
from common.jobs.queue import enqueue
from common.jobs.running import run_waiting
from common.models import Job, workspaces
from repairs.models import Leak
from tests.plants import Plant, replayed

LIMITS, LEAKS = "/facilities/T/limits/", "/facilities/T/leaks/"


@pytest.fixture
@replayed
def leaking(db):
    plant = Plant()
    plant.component(stream="PROPANE")
    plant.add("readings", "tag,time,ppm,instrument\nV1,2025-01-10 10:00,600,FID")
    return plant


@pytest.fixture
def large(leaking, monkeypatch):
    """Any work at all counts as slow."""
    monkeypatch.setattr(deferring, "MOMENT_S", 0)
    monkeypatch.setattr(deferring, "UNCLAIMED_AFTER", timedelta(hours=1))
    return leaking


@pytest.fixture
def browser(leaking, signed_in):
    return signed_in(leaking.facility, "viewer")


def upgrade_to_a_release_that_sees_no_leak(plant, monkeypatch):
    plant.facility.readings.update(voided_at=timezone.now())
    monkeypatch.setattr(workspaces, "code_digest", lambda: "the next release")


def test_a_small_plant_waits_for_no_job(browser):
    assert browser.get(LIMITS).status_code == 200
    assert not Job.objects.exists()


def test_stale_totals_are_left_to_one_job_that_shows_its_progress(large, browser):
    waiting = browser.get(LIMITS)
    assert waiting.status_code == 202 and "being worked out" in waiting.text and "panels" not in waiting.context
    assert browser.get("/facilities/T/due/").status_code == 202
    assert browser.get(LEAKS).status_code == 200

    job = Job.objects.get()
    Job.objects.update(state=Job.State.RUNNING)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deferring, "has_runner", lambda job_id: True)
        report_progress(job, "Step 3 of 4: emissions")
        assert "Step 3 of 4: emissions" in browser.get(LIMITS).text

    assert run_waiting() == 1
    job.refresh_from_db()
    assert job.state == "done"
    # With the job forgotten, a page that found anything stale would ask for another.
    job.delete()
    for page in ("emissions/", "due/"):
        assert browser.get(f"/facilities/T/{page}").status_code == 200
    assert not Job.objects.exists()

    large.add("streams", "stream,propane,effective\nMIX,100,2025-03-01")
    assert browser.get(LIMITS).status_code == 202


def test_files_and_the_api_work_the_figures_out_themselves(large, browser):
    exported = browser.get("/facilities/T/due/?export=csv")
    assert exported.status_code == 200 and b"missed" in b"".join(exported.streaming_content)
    assert browser.get("/api/v1/facilities/T/emissions/?unit=lb").json()["results"][0]["voc_lb"] > 0
    assert not Job.objects.exists()


@pytest.mark.parametrize(
    "fate",
    [{"state": "failed"}, {"state": "running"}, {"queued_at": timezone.now() - timedelta(days=36500)}],
    ids=["it failed", "its runner died", "no runner took it"],
)
def test_a_page_does_the_work_where_its_job_will_not(large, browser, fate):
    assert browser.get(LIMITS).status_code == 202
    Job.objects.update(**fate)
    assert browser.get(LIMITS).status_code == 200
    assert Job.objects.count() == 1


def test_no_page_shows_an_earlier_releases_results(large, browser, monkeypatch):
    assert browser.get("/facilities/").context["page"][0]["open_leaks"] == 1
    run_waiting()
    upgrade_to_a_release_that_sees_no_leak(large, monkeypatch)

    deferring.queue_stale()
    job = Job.objects.get(state="queued")
    waiting = browser.get(LEAKS)
    assert waiting.status_code == 202 and "V1" not in waiting.text
    facilities = browser.get("/facilities/")
    assert "being worked out" in facilities.text and facilities.context["page"][0]["open_leaks"] is None
    assert browser.get(f"/api/v1/facilities/T/jobs/{job.pk}/").json()["state"] == "queued"
    assert browser.get(job.get_absolute_url()).status_code == 200
    assert not Leak.objects.get().withdrawn

    assert run_waiting() == 1
    job.refresh_from_db()
    assert "Leaks: 1 gone." in job.result["summary"]
    assert browser.get("/facilities/").context["page"][0]["open_leaks"] == 0


def test_the_api_and_other_jobs_never_read_an_earlier_releases_results(large, browser, monkeypatch):
    upgrade_to_a_release_that_sees_no_leak(large, monkeypatch)
    assert browser.get("/api/v1/facilities/T/leaks/").json()["count"] == 0

    Leak.objects.update(withdrawn=False)
    monkeypatch.setattr(workspaces, "code_digest", lambda: "the one after")
    counting = Task("count", "Count", lambda job: {"leaks": Leak.objects.filter(withdrawn=False).count()})
    monkeypatch.setitem(TASKS._all(), "count", counting)
    job = enqueue(SCHEDULER, large.facility, "count")
    run_waiting()
    job.refresh_from_db()
    assert job.result == {"leaks": 0}
