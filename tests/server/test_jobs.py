from dataclasses import replace
from datetime import UTC, datetime

import pytest
import time_machine
from django.db import OperationalError

from common.actors import COMMAND_LINE
from common.errors import Problem, Refused
from common.jobs.declaring import TASKS, Task
from common.jobs.queue import enqueue, report_progress
from common.jobs.running import run_job, run_waiting
from common.jobs.schedules import queue_scheduled
from common.models import Job, Workspace


def at(text):
    return time_machine.travel(datetime.fromisoformat(text).replace(tzinfo=UTC), tick=False)


def workspace(code, zone="America/New_York", kind="facility"):
    with at("2025-01-15 12:00"):
        return Workspace.objects.create(code=code, name=code, timezone=zone, kind=kind)


def queued_at(text):
    """What falls due by this time in UTC and was not queued before."""
    before = list(Job.objects.values_list("pk", flat=True))
    with at(text):
        queue_scheduled()
    return set(Job.objects.exclude(pk__in=before).values_list("workspace__code", "task", "period"))


@pytest.fixture
def declare(monkeypatch):
    """declare(task, ...) makes these the only tasks. A bare workspace has no results for them to wait for."""
    list(TASKS)

    def only(*tasks):
        monkeypatch.setattr(TASKS, "_entries", {task.name: replace(task, needs_results=False) for task in tasks})

    return only


@pytest.fixture
def calendar(declare, db):
    declare(*(Task(every, every, lambda job: {}, every=every, hour=2) for every in ("day", "month", "quarter")))


def test_each_facility_runs_by_its_own_clock(calendar):
    workspace("EAST"), workspace("GUAM", "Pacific/Guam"), workspace("WELLS", kind="plugging")
    assert queued_at("2025-01-15 13:00") == set()
    queued_at("2025-03-31 15:59")
    # 02:00 on April 1 is 16:00 UTC the day before in Guam, and 06:00 UTC in New York.
    due = {("day", "2025-04-01"), ("month", "2025-03"), ("quarter", "2025Q1")}
    assert queued_at("2025-03-31 16:00") == {("GUAM", *run) for run in due}
    assert queued_at("2025-04-01 05:59") == set()
    assert queued_at("2025-04-01 06:00") == {("EAST", *run) for run in due}


def test_runs_missed_while_the_server_was_down_happen_once(calendar):
    workspace("A")
    queued_at("2025-11-20 12:00")
    back = {("A", "day", "2026-02-09"), ("A", "month", "2026-01"), ("A", "quarter", "2025Q4")}
    assert queued_at("2026-02-09 12:00") == back
    assert queued_at("2026-02-09 12:01") == set()


@pytest.mark.parametrize(("day", "eve"), [("2025-03-09", "2025-03-08"), ("2025-11-02", "2025-11-01")])
def test_a_day_on_which_the_clocks_change_has_one_run(calendar, day, eve):
    workspace("A")
    queued_at(f"{eve} 12:00")
    assert [run for hour in range(4, 11) for run in queued_at(f"{day} {hour:02}:30")] == [("A", "day", day)]


def test_the_nightly_audit_and_the_daily_email_are_on_the_calendar(db):
    workspace("A")
    assert {task for _, task, _ in queued_at("2025-01-16 07:00")} == {"audit"}
    assert {task for _, task, _ in queued_at("2025-01-16 11:00")} == {"daily-email"}


def test_what_a_person_asked_for_goes_first_and_nothing_runs_twice(declare, db):
    ran = []
    declare(Task("note", "Note", lambda job: ran.append(job.period), every="day"))
    site = workspace("A")
    queued_at("2025-01-16 12:00")
    asked = enqueue(COMMAND_LINE, site, "note")
    assert (run_waiting(), run_job(asked.pk), ran) == (2, False, ["", "2025-01-16"])


def test_the_pages_show_progress_then_a_failure_and_a_retry_finishes_it(declare, db, signed_in):
    site = workspace("A", kind="plugging")
    client, seen = signed_in(site), []

    def work(job):
        if seen:
            return {"summary": "All stored."}
        report_progress(job, "Half way")
        seen.extend(client.get(path).text for path in (page, "/facilities/A/jobs/", f"/api/v1{page}"))
        raise Refused("Nothing was stored.", [Problem(7, "ppm", "It is <not> a number.", "a\0b")])

    declare(Task("work", "Work", work))
    page = enqueue(COMMAND_LINE, site, "work").get_absolute_url()
    run_waiting()
    assert ["Half way" in text for text in seen] == [True] * 3
    assert "row 7, column ppm, value &#x27;ab&#x27;: It is &lt;not&gt; a number." in client.get(page).text
    (failed,) = client.get("/api/v1/facilities/A/jobs/?state=failed").json()["results"]
    assert failed["outcome"] == "Nothing was stored."

    assert [client.post(f"/api/v1{page}retry/").status_code for _ in range(2)] == [202, 400]
    run_waiting()
    assert "All stored." in client.get(page).text


def test_a_bug_fails_its_own_job_and_no_other(declare, db):
    declare(Task("bad", "Bad", lambda job: 1 / 0), Task("good", "Good", lambda job: {}))
    site = workspace("A")
    for name in ("bad", "good"):
        enqueue(COMMAND_LINE, site, name)
    run_waiting()
    ended = list(Job.objects.order_by("pk").values_list("state", "error"))
    assert ended == [("failed", "ZeroDivisionError: division by zero"), ("done", "")]


def test_a_job_that_is_interrupted_every_time_is_given_up(declare, db):
    def work(job):
        raise OperationalError("The database went away.")

    declare(Task("work", "Work", work))
    job = enqueue(COMMAND_LINE, workspace("A"), "work")
    for _ in range(5):
        with pytest.raises(OperationalError):
            run_job(job.pk)
    run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, "interrupted 5 times" in job.error) == ("failed", True)


def test_the_health_check_tells_how_long_a_job_has_waited(calendar, client):
    workspace("A")
    queued_at("2025-01-16 12:00")
    with at("2025-01-16 12:05"):
        assert client.get("/healthz").json() == {"status": "ok", "longest_job_wait_s": 300}
