"""The jobs that close months, build and draft reports, and check the digests."""

from collections.abc import Iterable
from datetime import date

from common.calendar import Period, add_months, months_between, today
from common.db.integrity import require_sound_database
from common.errors import Problem, Refused
from common.jobs.declaring import TASKS, Task
from common.jobs.queue import report_progress
from common.models import Job
from common.roles import Action
from components.typed import facility_of
from emissions import ledger
from reporting.closing import close_months
from reporting.issuing import store_report
from reporting.models import StoredReport
from reporting.verifying import verify


def build_report(job: Job) -> dict[str, object]:
    arguments = job.arguments
    options = {"issue": arguments.get("issue", False), "reason": arguments.get("reason", ""), "job_number": job.pk}
    stored = store_report(job.actor, job.workspace, arguments["report"], arguments.get("parameters", {}), **options)
    return {"summary": f"Stored: {stored}.", "url": stored.get_absolute_url(), "report": stored.pk}


def close(job: Job) -> dict[str, object]:
    through, reason = job.arguments["through"], job.arguments["reason"]
    seen = {name: job.arguments.get(name) for name in ("seen", "seen_in_all")}
    close_months(job.actor, facility_of(job.workspace), date.fromisoformat(through), reason, **seen)
    return {"summary": f"The months through {through[:7]} are closed."}


def _draft(job: Job, name: str, periods: Iterable[Period], latest: Period) -> dict[str, object]:
    """Store the latest period's report unless it is issued, and that of each period missed since the last run."""
    facility, on_file = facility_of(job.workspace), StoredReport.objects.filter(workspace=job.workspace, name=name)
    if latest.last < facility.start:
        return {"summary": f"{facility.code} had not started in {latest.label}."}
    last_run = on_file.exclude(job_number=None).filter(subject__lt=latest.label).order_by("subject").last()
    missed = {period.label for period in periods if last_run and last_run.subject < period.label < latest.label}
    issued = set(on_file.filter(state="issued").values_list("subject", flat=True))
    stored = []
    for label in sorted({*missed, latest.label} - issued):
        report_progress(job, f"Building {label}")
        stored.append(store_report(job.actor, facility, name, {"period": label}, job_number=job.pk))
    if not stored:
        return {"summary": f"The {name} report for {latest.label} is issued already."}
    result: dict[str, object] = {
        "summary": f"Stored: {'; '.join(map(str, stored))}.",
        "url": stored[-1].get_absolute_url(),
    }
    if not stored[-1].files.filter(format="pdf").exists():
        return result | {"warnings": ["Pango is not installed, so only the workbook was written."]}
    return result


def _months(job: Job) -> list[date]:
    return months_between(ledger.first_month(facility_of(job.workspace)), today(job.workspace.zone))


def monthly_run(job: Job) -> dict[str, object]:
    latest = job.arguments.get("period") or f"{add_months(today(job.workspace.zone), -1):%Y-%m}"
    return _draft(job, "monthly", (Period.parse(f"{month:%Y-%m}") for month in _months(job)), Period.parse(latest))


def quarterly_draft(job: Job) -> dict[str, object]:
    latest = job.arguments.get("period") or Period.quarter_of(add_months(today(job.workspace.zone), -3)).label
    return _draft(job, "quarterly", map(Period.quarter_of, _months(job)), Period.parse(latest))


def verify_digests(job: Job) -> dict[str, object]:
    require_sound_database()
    with ledger.consistent():
        result = verify(job.workspace)
    if result.faults:
        raise Refused(result.summary, [Problem(None, "", str(fault)) for fault in result.faults])
    return {"summary": result.summary}


TASKS.add(Task("close", "Close months", close, action=Action.APPROVE))
TASKS.add(Task("build-report", "Build a report", build_report, kinds=()))
TASKS.add(Task("monthly-run", "Monthly run and its draft record", monthly_run, every="month", hour=3))
TASKS.add(Task("quarterly-draft", "Draft quarterly report", quarterly_draft, every="quarter", hour=4))
TASKS.add(Task("verify", "Verify records", verify_digests, kinds=()))
