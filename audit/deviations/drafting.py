"""The deviations that the records show: one source for each kind of requirement."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cache
from itertools import chain

import pandas as pd
from django.db.models import QuerySet

from audit.deviations.deviation import Deviation
from audit.deviations.late import late_deadline_table
from audit.deviations.standards import STANDARD, broken_standards
from audit.deviations.tables import as_deviations, as_table
from audit.models import EnteredDeviation, Finding
from audit.schedule.filings import facility_duties
from audit.schedule.naming import plain_name, programs_by_name, schedule_names
from audit.schedule.rules import obligations
from audit.schedule.tallies import left_stored, tallies
from audit.sites.duties import site_duties
from common.calendar import add_months, as_of_instant, today
from common.models import name_key
from common.tables import format_number
from components.checks.declaring import CHECKS
from components.models import Area, Facility
from emissions import ledger, limits
from repairs.models import Leak

# The checks of a requirement. The others only ask a question, or repeat a late deadline.
DEVIATING_CHECKS = (
    "uncalibrated", "precision_overdue", "no_response_time", "no_camera_check", "no_video", "blind_instrument",
    "untimed", "unjustified", "unmonitored", "unexplained_postponement", "delay_without_analysis",
    "no_drift_check", "span_gas", "too_many_difficult", "survey_record", "unmarked_leak",
    "incomplete_inspection", "incomplete_repair", "uncapped_line", "shutdown_passed",
)  # fmt: skip
# Every check whose findings a source reads. A preview runs no other.
CHECKS_READ = (*DEVIATING_CHECKS, "drift")
_FINDING_COLUMNS = ("check_name", "time", "until", "component_id", "page", "subject", "detail")
_TALLIED = ("obligation", "period_start", "period_end", "area_id", "count")
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Asked:
    """As the records stood at the end of `as_of`, or stand now. A source may leave out what began after `until`.

    With `leaks`, the missed deadlines of other leaks are left out.
    """

    facility: Facility
    as_of: date | None = None
    until: date = date.max
    leaks: QuerySet[Leak] | None = None

    @property
    def day(self) -> date:
        return self.as_of or today(self.facility.zone)

    @property
    def at(self) -> datetime:
        return as_of_instant(self.as_of, self.facility.zone)

    def local(self, time: datetime) -> date:
        return time.astimezone(self.facility.zone).date()


Source = Callable[[Asked], Iterable[Deviation]]


def _of_unmet(facility: Facility, unmet: pd.DataFrame, at: datetime) -> Iterator[Deviation]:
    """Of the tallies that were overdue by then."""
    rules = {rule.name: rule for rule in obligations(facility)}
    areas = dict(Area.objects.filter(facility=facility).values_list("pk", "name"))
    overdue = unmet[unmet["due"] < at]
    counts: Counter[tuple[str, date, date, int]] = Counter()
    for *period, count in zip(*(overdue[name].tolist() for name in _TALLIED), strict=True):
        counts[tuple(period)] += count
    for (name, start, end, area_id), count in sorted(counts.items()):
        area = areas[area_id]
        # Stored counts may be of an obligation that the rules no longer have.
        title, section = (rules[name].title, rules[name].section) if name in rules else (name, "")
        text = f"{title} was missed for {count:,} component{'s' * (count != 1)} of {area}, {start} to {end}."
        yield Deviation(f"{name}.{start}.{end}.{area_id}", "monitoring", name, section, area, start, end, text, count)


def _missed_site_surveys(asked: Asked) -> Iterator[Deviation]:
    for duty in site_duties(asked.facility, asked.as_of):
        if duty.status == "missed":
            name = duty.site.name
            outcome = f"It was done on {duty.met}." if duty.met else "None that counts is on record."
            text = f"{duty.title} of {name} was required from {duty.opens} to {duty.due}. {outcome}"
            key = f"{duty.obligation}.{duty.start}.site-{hashlib.sha256(name_key(name).encode()).hexdigest()[:12]}"
            yield Deviation(key, "monitoring", duty.obligation, duty.section, name, duty.start, duty.due, text)


def missed_periods(asked: Asked) -> Iterator[Deviation]:
    then = replace(asked, as_of=asked.until + _DAY) if asked.until < asked.day else asked
    yield from _of_unmet(asked.facility, tallies(asked.facility, then.day, unmet_on=then.day), then.at)
    yield from _missed_site_surveys(asked)


def _missed_as_stored(asked: Asked) -> Iterator[Deviation]:
    if (unmet := left_stored(asked.facility)) is None:
        return missed_periods(asked)
    return chain(_of_unmet(asked.facility, unmet, asked.at), _missed_site_surveys(asked))


def late_deadlines(asked: Asked) -> list[Deviation]:
    return as_deviations(late_deadline_table(asked.facility, asked.at, asked.leaks))


def missed_duties(asked: Asked) -> Iterator[Deviation]:
    for duty in facility_duties(asked.facility, asked.as_of):
        if duty.status != "missed":
            continue
        outcome = f"It was done on {duty.met}." if duty.met else "It is not on record."
        text = f"{duty.title} ({duty.subject}) was due by {duty.due}. {outcome}"
        key = f"{duty.obligation}.{duty.start}" + ("" if duty.submission else f".{duty.subject.encode().hex()}")
        late = Deviation(key, "filing", duty.obligation, duty.section, duty.subject, duty.start, duty.due, text)
        if duty.used:
            days = f"on {duty.used}" if duty.last_used == duty.used else f"from {duty.used} to {duty.last_used}"
            text += f" The analyzer was used without it {days}."
            yield replace(late, kind="instrument", date=duty.used, description=text, until=duty.last_used)
        else:
            yield replace(late, until=duty.met or asked.day)


def entered(asked: Asked) -> Iterator[Deviation]:
    for row in EnteredDeviation.objects.filter(facility=asked.facility, voided_at=None, start__lte=asked.day):
        key = f"entered.{row.pk}"
        yield Deviation(key, "entered", "", row.section, row.subject, row.start, row.end or row.start, row.description)


def _subject_key(component_id: int | None, page: str, subject: str) -> str:
    if component_id:
        return f"component-{component_id}"
    return page.replace(" ", "-") or hashlib.sha256(subject.encode()).hexdigest()[:12]


def open_findings(asked: Asked) -> Iterator[Deviation]:
    """One for each check, subject and month."""
    findings = Finding.objects.filter(facility=asked.facility, status="open", check_name__in=DEVIATING_CHECKS)
    groups = defaultdict(list)
    at = asked.at
    is_plan_cited = cache(lambda day: asked.facility.rulebook.giving("audit", day).audit.section)
    for finding in findings.filter(time__lte=at).order_by("time", "key").values_list(*_FINDING_COLUMNS, named=True):
        subject = _subject_key(finding.component_id, finding.page, finding.subject)
        groups[f"{finding.check_name}.{asked.local(finding.time):%Y-%m}.{subject}"].append(finding)
    for key, group in groups.items():
        first, check = group[0], CHECKS[group[0].check_name]
        ends = (finding.until - timedelta(seconds=1) if finding.until else finding.time for finding in group)
        day, until = asked.local(first.time), asked.local(min(max(ends), at))
        several = f" It is the first of {len(group):,} such findings in the month." * (len(group) > 1)
        text = f"{check.title}: {first.subject}, {day}. {first.detail}{several}"
        # A bare number is a section of the one plan that the checks were written from.
        cited = check.section.startswith("40 CFR") or is_plan_cited(day)
        yield Deviation(
            key,
            "finding",
            check.name,
            check.section if cited else "",
            first.subject,
            day,
            day,
            text,
            len(group),
            until=until,
        )


def exceeded_limits(asked: Asked) -> Iterator[Deviation]:
    """Each twelve months that are over a limit, with every adjustment put back in its month of origin."""
    facility = asked.facility
    through = min(add_months(asked.day, -1), asked.until.replace(day=1))
    if through < ledger.first_month(facility) or not limits.has_any(facility):
        return
    for comparison in limits.history(facility, through):
        if (now := comparison.restated or comparison).verdict != "exceeded":
            continue
        month, total, limit = now.month, format_number(now.total_ton), format_number(now.limit_ton or 0)
        text = f"{now.label} in the 12 months to {month:%Y-%m} was {total} ton, over the limit of {limit} ton."
        if comparison.verdict != "exceeded":
            text += f" The month closed at {format_number(comparison.total_ton)} ton, and later records show this."
        key, name = f"limit.{now.pollutant}.{month:%Y-%m}", f"{now.pollutant}_limit"
        yield Deviation(key, "limit", name, "", now.label, add_months(month, -11), add_months(month, 1) - _DAY, text)


def standards(asked: Asked) -> list[Deviation]:
    return broken_standards(asked.facility, asked.at, asked.day)


# With the kinds of deviation that each gives.
SOURCES: dict[Source, tuple[str, ...]] = {
    missed_periods: ("monitoring",),
    late_deadlines: ("repair",),
    missed_duties: ("filing", "instrument"),
    entered: ("entered",),
    open_findings: ("finding",),
    exceeded_limits: ("limit",),
    standards: (STANDARD,),
}


def _with_program(deviation: Deviation, programs: dict[str, str], facility: Facility) -> Deviation:
    scheduled = deviation.kind in ("monitoring", "filing", "instrument")
    program = programs.get(deviation.requirement) if scheduled else deviation.program
    return replace(deviation, requirement=plain_name(deviation.requirement), program=program or facility.program)


def _with_lasting_key(deviation: Deviation, names: dict[tuple[str, str], str], facility: Facility) -> Deviation:
    """Which of two programs has an obligation's bare name changes with the rules, and a key must not."""
    name = names.get((deviation.program, deviation.requirement))
    lasting = deviation.requirement + f"@{deviation.program}" * (deviation.program != facility.program)
    if not name or name == lasting or not deviation.key.startswith(f"{name}."):
        return deviation
    return replace(deviation, key=lasting + deviation.key.removeprefix(name))


def _drafted_singly(asked: Asked, sources: Collection[Source]) -> Iterator[Deviation]:
    facility = asked.facility
    programs, names = programs_by_name(facility), schedule_names(facility)
    found = (one for source in sources if source is not late_deadlines for one in source(asked))
    return (_with_lasting_key(_with_program(one, programs, facility), names, facility) for one in found)


def draft_table(asked: Asked, sources: Collection[Source] = SOURCES) -> pd.DataFrame:
    table = as_table(_drafted_singly(asked, sources))
    if late_deadlines not in sources:
        return table
    return pd.concat([table, late_deadline_table(asked.facility, asked.at, asked.leaks)], ignore_index=True)


def drafts(asked: Asked, sources: Collection[Source] = SOURCES) -> list[Deviation]:
    return [*_drafted_singly(asked, sources), *(late_deadlines(asked) if late_deadlines in sources else ())]


def drafts_as_stored(facility: Facility, first_release: bool) -> list[Deviation]:
    """What other code or rules showed, as far as they stored it. The first release drafted none from a finding."""
    sources: list[Source] = [_missed_as_stored, late_deadlines, missed_duties, entered]
    return drafts(Asked(facility), sources if first_release else [*sources, open_findings, exceeded_limits, standards])
