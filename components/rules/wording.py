"""A program's rules in plain words, for pages and reports."""

import calendar
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from common.words import label
from components.program import Program
from components.rules.leaks import Definition
from components.rules.obligations import Filing, ObligationRule, Period
from components.rules.repairs import ClockRule, Ground
from components.rules.reports import ReportedClass
from components.rules.selectors import Selecting, Value
from components.rules.sites import SiteSurvey
from components.rules.tables import Table
from components.rules.vocabulary import CLOCK_EXCUSES, CLOCK_STARTS, CLOCK_TASKS, DELAY_WAITS, EVENTS, PROGRAM_CLOCKS
from components.vocabulary import OGI_FREQUENCIES

LEAKS, REPAIRS, DELAYS, MONITORING = "What a leak is", "Repair deadlines", "Delay of repair", "Monitoring"
# For a trait of words, how its list is brought in. For one of yes and no, what each means.
_TRAITS: dict[str, str | tuple[str, str]] = {
    "type": "{}",
    "service": "in {} service",
    "monitoring": "monitored by {}",
    "access": "with {} access",
    "exemption": "whose exemption is {}",
    "organic": ("with no organics", "in organic service"),
    "voc": ("with no VOC", "in VOC service"),
    "voc_10_percent": ("with under 10% VOC", "with 10% VOC or more"),
    "voc_or_wet_gas": ("in neither VOC nor wet gas service", "in VOC or wet gas service"),
    "methane_or_voc": ("with no methane or VOC", "with methane or VOC"),
    "designation": "designated {}",
    "released": "{} of a release",
    "small_plant": ("at a large or fractionating plant", "at a small plant that does not fractionate"),
    "outside_staff": ("at a plant with its own monitoring staff", "at a plant monitored only by outside staff"),
    "north_slope": ("off the North Slope", "on the North Slope"),
    "wellhead": ("not on a wellhead", "on a wellhead"),
    "site_type": "at a site of the type {}",
    "connectors": ("in a unit that monitors no connectors", "in a unit that monitors connectors"),
    "unmanned": ("at a manned site", "at an unmanned site"),
}
# The topics of the tables that are told key by key, and the keys that are told in other ways.
_TOPICS = {
    "semiannual": "Reports and filings", "super_emitters": "Super-emitter events",
    "leaks": "Audit", "delays": DELAYS, "plan_revisions": "Reports and filings", "credits": "Control credits",
    "fieldwork": "Audit", "audit": "Audit", "instruments": "Instrument checks", "pad": "Well pad permit",
    "elections": "Skip periods and the allowable percentage", "connector_periods": "Connector periods",
    "startup": "A new unit", "sites": "Sites", "difficult": "Difficult to monitor",
}  # fmt: skip
_TOLD = {"section", "definition_ppm", "definitions", "closed_by", "tap_only_closed_by", "reasons", "grounds"}
_TOLD |= {"owed_by", "unless", "clearing"}


@dataclass(frozen=True)
class Statement:
    """`rule` has its selector, if it is about components. Of those with one `name`, only the first that fits holds."""

    topic: str
    subject: str
    text: str
    section: str = ""
    rule: Selecting | None = None
    name: str = ""

    @property
    def applies_to(self) -> str:
        return components_in(self.rule) if self.rule else ""


def word(value: object) -> str:
    return label(str(value))


def either(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} or {last}" if others else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _trait(trait: str, values: Sequence[Value]) -> str:
    if (trait, values) == ("exemption", ["none"]):
        return "with no exemption"
    phrase = _TRAITS.get(trait, f"whose {word(trait)} is {{}}")
    if isinstance(phrase, tuple):
        return either(phrase[bool(value)] for value in values)
    return phrase.format(either(word(value) + "s" * (trait == "type" and value != "other") for value in values))


def components_in(rule: Selecting) -> str:
    """As in "pumps in light liquid service, except those with UTM access"."""
    groups = []
    for wanted in rule.owed_by:
        noun = [] if wanted.type else ["components" if wanted.traits else "all components"]
        groups.append(" ".join([*noun, *(_trait(*item) for item in wanted.traits.items())]))
    excepted = [("" if trait == "type" else "those ") + _trait(trait, v) for trait, v in rule.unless.traits.items()]
    return "; and ".join(groups) + (f", except {' and '.join(excepted)}" if excepted else "")


def leak_level(rule: Definition) -> str:
    amount = f"more than {rule.ppm:,.10g} ppm" if rule.exceeding else f"{rule.ppm:,.10g} ppm or more"
    return f"{amount}{' above background' if rule.net else ', before background is taken off'}"


def _definition(rule: Definition) -> Statement:
    seen = f", or a leak shown by {either(map(word, rule.seen_by))}" if rule.seen_by else ""
    text = f"{leak_level(rule).capitalize()}{seen}. A repair is verified by {either(map(word, rule.closing('')))}"
    text += f", or by {either(map(word, rule.avo_closed_by))} if AVO found it." if rule.avo_closed_by else "."
    text += " Background is taken off the reading that follows an attempt." * rule.closed_net
    if rule.sign_days is not None:
        text += (
            f" A sign of a leak, such as a drip, is a leak unless it is read by {either(map(word, rule.sign_read_by))} "
            f"within {counted(rule.sign_days, 'day')}, before any work. Then the reading decides."
        )
    text += " Such a leak is itself a deviation." * rule.forbidden
    return Statement(LEAKS, "Leak definition", text, rule.section, rule, "definition")


def clock_conditions(rule: ClockRule) -> str:
    conditions = [f"it was found by {either(map(word, rule.found_by))}"] if rule.found_by else []
    conditions += [f"it was found on {rule.found_from} or later"] if rule.found_from else []
    conditions += ["a part is needed"] * rule.needs_part
    conditions += [f"it is delayed for {either(map(word, rule.on_delay_for))}"] if rule.on_delay_for else []
    return f", if {' and '.join(conditions)}" if conditions else ""


def _clock(rule: ClockRule) -> Statement:
    limit = counted(rule.hours, "hour") if rule.hours else counted(rule.days or 0, "day")
    text = f"{CLOCK_TASKS[rule.met_by].capitalize()} within {limit} of {CLOCK_STARTS[rule.starts]}"
    text += f"{clock_conditions(rule)}."
    text += f" It is excused by {either(CLOCK_EXCUSES[one] for one in rule.excused_by)}." if rule.excused_by else ""
    name = "" if clock_conditions(rule) else rule.name
    return Statement(REPAIRS, PROGRAM_CLOCKS[rule.name], text, rule.section, rule, name)


def _ground(rule: Ground) -> Statement:
    text = f"The repair may wait {DELAY_WAITS[rule.wait]}"
    if rule.cap_months or rule.cap_days is not None:
        cap = counted(rule.cap_months, "month") if rule.cap_months else counted(rule.cap_days or 0, "day")
        text += f", for at most {cap} from the finding"
    if rule.outlasts_shutdown_months:
        text += (
            ". Begun during a shutdown, it moves the repair to the next, and once more if that one begins within "
            f"{counted(rule.outlasts_shutdown_months, 'month')}"
        )
    if rule.excuses is not None:
        text += f". It excuses only: {', '.join(PROGRAM_CLOCKS[name].lower() for name in rule.excuses) or 'nothing'}"
    return Statement(DELAYS, f"Reason: {word(rule.reason)}", f"{text}.", rule.section, rule, f"ground {rule.reason}")


def how_often(period: Period, shape: str) -> str:
    if period.setting:
        each = (f"if {name}, {how_often(period.chosen(name), shape)}" for name in OGI_FREQUENCIES)
        return f"as the facility's survey frequency says ({'; '.join(each)})"
    if shape == "rolling":
        return f"within {counted(period.months or 0, 'month')} of the last time"
    if shape == "connection":
        return f"within {counted(period.days or 0, 'day')} of entering service"
    if period.clean_months:
        return f"each month, then each quarter after {counted(period.clean_months, 'clean month')}, until it leaks"
    if period.on_election:
        return "in one test of all of them, when an allowable percentage is elected and then each calendar year"
    if shape == "by_percent_leaking":
        return f"within {counted(period.months or 0, 'month')}, and then as the percentage that leaked sets"
    if period.after:
        visit = ", or at the next monitoring visit if that is sooner" * (period.or_next_visit is not None)
        return f"within {counted(period.days or 0, 'day')} of {EVENTS[period.after]}{visit}"
    if period.months_from_compliance:
        return f"within {counted(period.months_from_compliance, 'month')} of the day by which a new unit must comply"
    if shape == "open_line":
        return (
            f"within {period.hours} hours of being opened and then monthly, or once in a turnaround of up to "
            f"{period.turnaround_days} days, with {period.leak_hours} hours to stop a leak"
        )
    times = f"on {period.times} different days " if period.times > 1 else ""
    if period.days_from_start is not None:
        return f"{times}within {counted(period.days_from_start, 'day')} of the facility's start"
    if period.days_from_startup is not None:
        return f"{times}within {counted(period.days_from_startup, 'day')} of the unit's startup"
    if period.weekly or period.anniversary:
        return times + ("each week" if period.weekly else "each year, to the anniversary of the start of monitoring")
    usual = {1: "each month", 3: "each quarter", 12: "each calendar year"}
    if period.starting_in:
        months = either(calendar.month_name[month] for month in period.starting_in)
        return f"{times}in the {counted(period.months or 0, 'month')} from {months}"
    return times + usual.get(period.months or 0, f"every {period.months} months")


def _obligation(rule: ObligationRule) -> Statement:
    means = [f"a survey of its area by {word(rule.surveys)}"] if rule.surveys else []
    means[:1] = [f"{one} whatever its access and monitoring" for one in means] if rule.surveys_cover_all else means
    means += [f"its own reading by {either(map(word, rule.readings))}"] if rule.readings else []
    means += [
        f"by {either(map(word, methods))} if it is monitored by {word(monitoring)}"
        for monitoring, methods in rule.readings_if_monitoring.items()
        if methods
    ]
    if rule.below_net_ppm:
        means = [f"{one} of under {rule.below_net_ppm:,.10g} ppm above background" for one in means]
    means += ["a check of its rupture disc"] * rule.disc_checks
    if rule.period.new_disc_days is not None:
        means += [f"a new rupture disc within {counted(rule.period.new_disc_days, 'day')}"]
    never_missed = ", and it stays due until it is done" * (rule.shape == "until_met")
    text = f"Required {how_often(rule.period, rule.shape)}{never_missed}. It is met by {', or '.join(means)}."
    return Statement(MONITORING, rule.title, text, rule.section, rule)


def _site_survey(rule: SiteSurvey) -> Statement:
    where = _trait("site_type", rule.site_type)
    where += "" if rule.north_slope is None else f" {_trait('north_slope', [rule.north_slope])}"
    once = Period(days_from_startup=rule.days_from_startup)
    text = f"Required {how_often(Period(months=rule.months) if rule.months else once, 'periodic')} {where}"
    text += f", but not before {rule.due_no_sooner}" if rule.due_no_sooner else ""
    if rule.apart_months or rule.apart_days:
        gap = counted(rule.apart_months, "month") if rule.apart_months else counted(rule.apart_days, "day")
        text += f", at least {gap} after the last"
    text += f", and at most {counted(rule.within_months, 'month')} after it" if rule.within_months else ""
    text += f". It is met by a survey of the whole site by {either(map(word, rule.methods))}."
    if rule.winter_months:
        months = counted(rule.winter_months, "month")
        text += f" A North Slope startup from September to March has {months}, or until 30 June if that is later."
    text += " A quarter with two months under 0 °F is waived, but not two running." * rule.cold_waiver
    return Statement(MONITORING, rule.title, text, rule.section)


def _filing(rule: Filing) -> Statement:
    period = {1: "month", 3: "quarter", 12: "year"}.get(rule.months, f"{rule.months} months")
    days = counted(rule.due_days, "day") if rule.due_days else "the days in the facility's settings"
    months = f"{counted(rule.due_months, 'month')} and " if rule.due_months else ""
    floor = f", and not before {rule.none_due_before}" if rule.none_due_before else ""
    text = f"Due within {months}{days} after each {period}{floor}."
    return Statement("Reports and filings", rule.title, text, rule.section)


def described(table: type[Table], key: str) -> str:
    """A key's docstring, with no marks of code."""
    text = " ".join((table.model_fields[key].description or word(key)).split())
    return re.sub(r"`(\w+)`", lambda name: f"“{word(name[1])}”", text)


def _shown(value: object) -> str:
    if isinstance(value, ReportedClass):
        return value.title
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float | int):
        return f"{value:,.10g}"
    if isinstance(value, dict | Table):
        return "(" + "; ".join(f"{word(key)}: {_shown(one)}" for key, one in dict(value).items()) + ")"
    return "; ".join(map(_shown, value)) if isinstance(value, list) else word(value)


def _key_by_key(topic: str, table: Table) -> Iterator[Statement]:
    for key in type(table).model_fields:
        value = getattr(table, key)
        if key not in _TOLD and value not in (None, "", [], {}) and value is not False:
            text = (
                _shown(value).removeprefix("(").removesuffix(")") if isinstance(value, dict | Table) else _shown(value)
            )
            yield Statement(
                topic,
                described(type(table), key),
                text,
                getattr(table, "section", ""),
                table if isinstance(table, Selecting) else None,
            )


def statements(program: Program) -> list[Statement]:
    """In the order in which they are tried, so that of rules that compete the first for a component holds."""
    file = program.file
    if not file.leaks:
        return [*map(_filing, file.filings)]
    found = [] if file.scope.is_for_all else [Statement("Scope", "Covered", "No others are.", rule=file.scope)]
    found += map(_definition, file.leaks.in_order)
    found += map(_clock, file.all_clocks)
    found += map(_ground, file.delays.all_grounds)
    if clearing := file.delays.clearing:
        text = f"It counts as repaired after two clean periods of {counted(clearing.months, 'month')} running."
        found.append(Statement(DELAYS, "A delayed leak that stops", text, clearing.section, clearing))
    found += map(_site_survey, file.site_surveys)
    found += map(_obligation, file.obligations)
    found += map(_filing, file.filings)
    for name, table in file:
        if isinstance(table, Table) and name not in ("scope", "repairs", "all_clocks"):
            found += _key_by_key(_TOPICS.get(name, word(name).capitalize()), table)
    topics = list(dict.fromkeys(statement.topic for statement in found))
    return sorted(found, key=lambda statement: topics.index(statement.topic))
