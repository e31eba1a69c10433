"""How near each process unit is to earning or losing a skip period, and what that is worth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial

from audit.history.records import Records
from audit.history.skipping import ALLOWABLE, OVER, SKIPPED, TESTED, Elected, Quarter, earned
from audit.history.units import VALVES, Unit, units_with
from audit.history.valves import valve_history
from audit.schedule.days import day_number
from common.calendar import add_months, day_start, today
from common.db.caching import until_next_write
from common.words import label
from components.models import Facility
from components.rules.history import ElectionTable
from components.rules.wording import counted

IN_PROGRESS = "in_progress"
_DAY = timedelta(days=1)
_WORDS = {"skip_one": "skip one quarter", "skip_three": "skip three quarters"}


@dataclass(frozen=True)
class Outlook:
    """The running quarter, if every valve that is still unread passes.

    `margin` is how many more may leak, and below zero how many too many do. `saved_now` is the readings a year that
    the skips it has earned and elected spare. `next_skip` is the longest that it has yet to earn or to elect.
    """

    process_unit: str
    program: str
    elections: str
    quarter_start: date
    quarter_end: date
    result: str
    valves: int
    quarterly_valves: int
    monitored: int
    leaking: int
    percent: float | None
    unread: int
    margin: int | None
    good_quarters: int
    saved_now: int
    next_skip: str = ""
    quarters_needed: int | None = None
    could_begin: date | None = None
    notify_by: date | None = None
    would_save: int | None = None
    advice: str = ""


def readings_saved(quarterly_valves: int, skips: int) -> int:
    """In a year. Skipping one quarter leaves two rounds of the four, and skipping three leaves one."""
    return quarterly_valves * 4 * skips // (skips + 1)


def _usable_skips(quarter: Quarter, table: ElectionTable) -> int:
    return max((earned(quarter.run, table).get(one.election, 0) for one in quarter.elections), default=0)


def _margin(quarter: Quarter, table: ElectionTable) -> int:
    count = quarter.count
    return math.floor(round((count.monitored + count.unread) * table.most_percent / 100, 9)) - count.leaking


def _this_quarter(quarter: Quarter, margin: int, saved_now: int) -> str:
    if quarter.result == SKIPPED:
        return "This quarter is skipped: only monthly valves must be monitored."
    stake = f", and the unit would lose skips worth {counted(saved_now, 'reading')} a year" if saved_now else ""
    if margin < 0:
        return f"This quarter is over the limit by {counted(-margin, 'valve')}, so the count starts again{stake}."
    unread = f" {counted(quarter.count.unread, 'valve')} must still be read." * bool(quarter.count.unread)
    return f"{counted(margin + 1, 'more leaking valve')} would put this quarter over the limit{stake}.{unread}"


def _good_rounds_until(
    quarter: Quarter, needed: int, table: ElectionTable, over: bool, skipped: int
) -> tuple[int, int]:
    """How many more good quarters it takes, and how many quarters from this one's start the first skip then is."""
    run, passed, rounds = (0, 1, 0) if over else (quarter.run, 0, 0)
    # Going over the limit ends an election that was in use.
    elected = [] if over and _usable_skips(quarter, table) else [one.election for one in quarter.elections]
    while run < needed or not passed:
        may_skip = any(skipped < earned(run, table).get(election, 0) for election in elected)
        if may_skip and (passed or quarter.result == SKIPPED):
            skipped += 1
        else:
            run, rounds, skipped = run + 1, rounds + (run < needed), 0
        passed += 1
    return rounds, passed


def _outlook(unit: Unit, table: ElectionTable, day: date) -> Outlook | None:
    history, facts = valve_history(unit, day), unit.facts(day)
    begun = [quarter for quarter in history.quarters if quarter.count.first <= day]
    if not facts or not begun or begun[-1].count.last < day:
        return None
    quarter, count, records = begun[-1], begun[-1].count, Records(unit, facts)
    owing = records.owing_at(int(day_start(day, unit.facility.zone).timestamp()))
    month = int((records.months.first <= day_number(day)).sum()) - 1
    quarterly = int((owing & ~records.frequency.monthly[:, month]).sum())
    margin, skips = _margin(quarter, table), _usable_skips(quarter, table)
    saved_now, is_round = readings_saved(quarterly, skips), quarter.result not in (SKIPPED, TESTED)
    now = Outlook(
        process_unit=unit.name,
        program=unit.program,
        elections="; ".join(dict.fromkeys(label(one.election) for one in quarter.elections)),
        quarter_start=count.first,
        quarter_end=count.last,
        result=(OVER if margin < 0 else IN_PROGRESS) if is_round else quarter.result,
        valves=int(owing.sum()),
        quarterly_valves=quarterly,
        monitored=count.monitored,
        leaking=count.leaking,
        percent=count.percent if is_round else None,
        unread=count.unread if is_round else 0,
        margin=margin if is_round else None,
        good_quarters=quarter.run,
        saved_now=saved_now,
        advice=_this_quarter(quarter, margin, saved_now),
    )
    if any(one.election == ALLOWABLE for one in quarter.elections):
        return replace(now, advice="The unit keeps to an allowable percentage, and is tested once a year.")
    if (over := is_round and margin < 0) or skips < 3:
        skipped = next((n for n, one in enumerate(reversed(begun[:-1])) if one.result != SKIPPED), 0)
        return _with_next_skip(now, quarter, history.elections, table, day, over, skipped)
    return now


def _with_next_skip(
    now: Outlook,
    quarter: Quarter,
    elections: Sequence[Elected],
    table: ElectionTable,
    day: date,
    over: bool,
    skipped: int,
) -> Outlook:
    has = 0 if over else _usable_skips(quarter, table)
    aims_higher = has or (not over and quarter.run + 1 >= table.skip_three_after)
    election, needed = ("skip_three", table.skip_three_after) if aims_higher else ("skip_one", table.skip_one_after)
    rounds, ahead = _good_rounds_until(quarter, needed, table, over, skipped)
    begins, notice = add_months(now.quarter_end + _DAY, 3 * (ahead - 1)), timedelta(days=table.notice_days)
    ended = over and _usable_skips(quarter, table)
    usable = [one for one in elections if one.election == election and not (ended and one.first <= now.quarter_end)]
    held = [one for one in usable if one.last > begins and (one in quarter.elections or one.first > now.quarter_start)]
    earliest = min((one.first for one in held), default=day + notice)
    while begins < earliest:
        begins = add_months(begins, 3)
    would_save = readings_saved(now.valves, earned(needed, table)[election]) - (0 if over else now.saved_now)
    after = f"After {counted(rounds, 'more good quarter')}, it" if rounds else "It"
    advice = (
        f"{now.advice} {after} could {_WORDS[election]} from {begins}, saving {counted(would_save, 'reading')} a year"
    )
    advice += " more" * bool(has) + ("." if held else f". Notify the agency by {begins - notice}.")
    return replace(
        now,
        next_skip=election,
        quarters_needed=rounds,
        could_begin=begins,
        notify_by=None if held else begins - notice,
        would_save=would_save,
        advice=advice,
    )


def outlooks(facility: Facility) -> list[Outlook]:
    day = today(facility.zone)
    found = (
        until_next_write(facility, f"outlook/{unit.cache_name(day)}", partial(_outlook, unit, table, day))
        for unit in units_with(facility, VALVES)
        if (table := unit.file.elections)
    )
    return [outlook for outlook in found if outlook and outlook.valves]
