"""Running the checks, keeping their findings, and clearing them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Any

import pandas as pd
from django.db import transaction
from django.db.models import BigIntegerField, F, QuerySet
from django.utils import timezone

from audit.deviations.drafting import CHECKS_READ
from audit.deviations.tracing import trace
from audit.models import Finding, Withdrawal
from audit.windows import windows, within
from common.actors import Actor
from common.calendar import day_start
from common.changelog import describe_change, log_change
from common.db.bulk import insert_frame
from common.db.presence import any_on_file
from common.errors import Refused
from common.models import Change
from common.roles import Action
from components.checks.declaring import CHECKS, Check, Flag
from components.checks.scope import Scope
from components.models import Facility
from intake.after_write import Cause, is_on_trial

AUDIT = Actor("audit")
_DESCRIBED = ("subject", "time", "detail", "component_id", "count", "page", "until")
_REOPENED = {"status": "open", "closed_at": None, "closed_by": "", "reason": ""}
_CHUNK = 5000
_OF_INVENTORY = {"components", "streams", "compounds", "federal-designations"}
# A finding's columns, by name.
_Values = dict[str, Any]


def _described(flag: Flag) -> _Values:
    values = {name: getattr(flag, name) for name in _DESCRIBED}
    return values | {"time": flag.time.replace(microsecond=0), "page": " ".join(map(str, flag.page))}


def _read(findings: QuerySet[Finding]) -> dict[str, _Values]:
    rows = findings.order_by().values("id", "key", "status", "cleared_count", "cause_gone", *_DESCRIBED)
    return {row["key"]: row for row in rows}


def _keep(facility: Facility, check_name: str, flags: dict[str, Flag], stored: dict[str, _Values]) -> None:
    findings = Finding.objects.filter(facility=facility, check_name=check_name)
    unseen = [key for key in flags if key not in stored]
    for first in range(0, len(unseen), _CHUNK):
        stored = stored | _read(findings.filter(key__in=unseen[first : first + _CHUNK]))
    new = []
    for key, flag in flags.items():
        values, old = _described(flag) | {"cause_gone": False}, stored.get(key)
        if old is None:
            new.append(values | {"key": key})
            continue
        changed = {name: value for name, value in values.items() if value != old[name]}
        outgrown = old["status"] == "cleared" and flag.count > old["cleared_count"]
        if outgrown:
            log_change(AUDIT, facility, "reopened", findings.get(pk=old["id"]), reason="It now covers more records.")
        if outgrown or old["status"] == "resolved":
            changed |= _REOPENED
        if changed:
            findings.filter(pk=old["id"]).update(**changed)
    if new:
        insert_frame(Finding, pd.DataFrame(new, dtype=object).assign(facility_id=facility.pk, check_name=check_name))


def _answerable(check: Check, scope: Scope) -> Iterator[Flag]:
    """No work from before the facility's adoption is audited. What still held then is questioned from then."""
    adopted = day_start(scope.facility.answerable_from, scope.facility.zone)
    for flag in check.flags(scope) if not scope.end or scope.end > adopted else ():
        if flag.time >= adopted or check.name == "past_changed":
            yield flag
        elif flag.until and flag.until > adopted:
            yield replace(flag, time=adopted)


def _run(check: Check, scope: Scope, cause: str, has_findings: bool = True) -> None:
    components = None if scope.component_ids is None else {None, *scope.component_ids}

    def inside(component_id: int | None, time: datetime) -> bool:
        in_window = not (scope.start and time < scope.start) and not (scope.end and time >= scope.end)
        return in_window and (components is None or component_id in components)

    flags = {flag.key: flag for flag in _answerable(check, scope) if inside(flag.component_id, flag.time)}
    if not flags and not has_findings:
        return
    findings = Finding.objects.filter(facility=scope.facility, check_name=check.name)
    stored = _read(findings.filter(scope.during(), scope.of_components()))
    _keep(scope.facility, check.name, flags, stored)
    gone = [
        row["id"]
        for key, row in stored.items()
        if not row["cause_gone"] and key not in flags and inside(row["component_id"], row["time"])
    ]
    reason = f"The cause was gone after {cause}."
    resolved = {"status": "resolved", "closed_at": scope.now, "closed_by": AUDIT.name, "reason": reason}
    for first in range(0, len(gone), _CHUNK):
        lapsed = Finding.objects.filter(pk__in=gone[first : first + _CHUNK])
        # One update a row: after a second, PostgreSQL would check its foreign keys again.
        lapsed.exclude(status="open").update(cause_gone=True)
        lapsed.filter(status="open").update(cause_gone=True, **resolved)


def _may_rebind(facility: Facility, kinds: frozenset[str]) -> bool:
    """Whether a write of these kinds can bring a component under a program, or take it out."""
    return bool(kinds & _OF_INVENTORY) and any(
        term.reach.area_ids is not None or not term.program.file.scope.is_for_all for term in facility.rulebook.terms
    )


def _applying(facility: Facility, kinds: frozenset[str] | None = None) -> list[Check]:
    """With `kinds`, only the checks that follow a write of one of them."""
    has_any = cache(lambda model: any_on_file(model, facility.pk))
    rebinds = kinds is not None and _may_rebind(facility, kinds)
    following = (one for one in CHECKS if kinds is None or kinds & set(one.after) or (rebinds and one.by_program))
    required = (check for check in following if check.applies_to(facility))
    return [check for check in required if not check.about or any(map(has_any, check.about))]


def _lapsed(facility: Facility, applying: Sequence[Check]) -> list[Check]:
    """Stand-ins that find nothing, for the checks that have findings and that the rules or the code no longer have."""
    standing = Finding.objects.filter(facility=facility, cause_gone=False)
    others = standing.exclude(check_name__in=[check.name for check in applying]).order_by()
    return [Check(name, name, "", lambda scope: ()) for name in others.values_list("check_name", flat=True).distinct()]


def _runs(checks: list[Check], written: Scope) -> Iterator[tuple[Check, Scope]]:
    """Each check with its scope. Those that go by the day or the quarter take a long history a window at a time."""
    moment = replace(written, start=written.now, end=written.now)
    dated = [check for check in checks if check.narrow(moment).start]
    yield from ((check, check.narrow(written)) for check in checks if check not in dated)
    for window in windows(written) if dated else ():
        yield from ((check, part) for check in dated if (part := within(check.narrow(written), *window)))


def _names_with_findings(facility: Facility) -> set[str]:
    """Most checks have never found anything, and one query here saves one for each of them."""
    return set(Finding.objects.filter(facility=facility).order_by().values_list("check_name", flat=True).distinct())


def audit_write(written: Scope, cause: str) -> None:
    """Run the checks that a write can have changed, on what it touched. Call it under the lock."""
    kinds = written.kinds
    if kinds is None or "facilities" in kinds:
        checks = _applying(written.facility)
        checks += _lapsed(written.facility, checks)
    else:
        checks = _applying(written.facility, kinds)
    if is_on_trial():
        # A preview shows the deviations, and not the findings.
        checks = [check for check in checks if check.name in CHECKS_READ]
    with_findings = _names_with_findings(written.facility)
    for check, scope in _runs(checks, written):
        _run(check, scope, cause, check.name in with_findings)


def follow_past(
    facility: Facility,
    cause: Cause,
    since: datetime | None = None,
    area_ids: Collection[int] = (),
    component_ids: Sequence[int] | None = None,
    may_wait: bool = False,
) -> list[str]:
    """Trace what a change did to the closed months' deviations, and return the warning for it. See `trace`."""
    gone = trace(facility, cause, since, area_ids, component_ids, may_wait)
    if gone or Withdrawal.objects.filter(facility=facility, reason="").exists():
        _run(CHECKS["past_changed"], Scope(facility), cause.what)
    if not gone or cause.why:
        return []
    return [
        f"This removed {len(gone):,} deviation{'s' * (len(gone) != 1)} of closed months, wholly or in part, and no "
        "reason was given. The next reports will list that as a correction. Give the reason by clearing the "
        "`past_changed` finding."
    ]


def audit_facility(facility: Facility) -> None:
    """Run every check on every record. This finds what the passing of time alone brings about."""
    for check, scope in _runs(_applying(facility), Scope(facility)):
        # A transaction each, so that an upload waits for one check at most.
        with transaction.atomic():
            facility.lock()
            _run(check, scope, "a full audit")
    with transaction.atomic():
        facility.lock()
        follow_past(facility, Cause("unknown", "a change that a full audit found"))


def clear_findings(actor: Actor, facility: Facility, finding_ids: Sequence[int], reason: str) -> int:
    """Clear all of these open findings with one reason, or none of them."""
    actor.require(Action.APPROVE, facility)
    if not (reason := reason.strip()):
        raise Refused("Give the reason for clearing the finding.")
    if not 0 < len(finding_ids) <= _CHUNK:
        raise Refused(f"Choose from 1 to {_CHUNK:,} findings to clear.")
    with transaction.atomic():
        facility.lock()
        possible = [pk for pk in finding_ids if 0 < pk <= BigIntegerField.MAX_BIGINT]
        chosen = Finding.objects.visible_to(actor, facility).filter(pk__in=possible, status="open")
        found = list(chosen)
        if missing := sorted(set(finding_ids) - {finding.pk for finding in found}):
            raise Refused(f"Nothing was cleared: finding {missing[0]} is not an open finding of {facility.code}.")
        lines = [
            describe_change(actor, facility, "cleared", f, after={"detail": f.detail}, reason=reason) for f in found
        ]
        Change.objects.bulk_create(lines, 500)
        count = chosen.update(
            status="cleared", closed_at=timezone.now(), closed_by=actor.name, reason=reason, cleared_count=F("count")
        )
        follow_past(
            facility, Cause(actor.name, "its finding was cleared", reason), since=timezone.now(), component_ids=[]
        )
        return count
