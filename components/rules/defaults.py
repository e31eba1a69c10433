"""What a facility's settings, and the blanks in its inventory, will require of it. For the first-run checklist."""

from collections.abc import Iterator

from common.calendar import today
from common.words import label
from components.models import Facility
from components.program import Program
from components.rules.obligations import ObligationRule
from components.rules.wording import components_in, how_often


def _programs(facility: Facility) -> list[Program]:
    """Those in force today, or yet to be."""
    terms = (term for term in facility.rulebook.terms if term.last >= today(facility.zone))
    return list({id(term.program): term.program for term in terms}.values())


def _obligations(facility: Facility) -> list[ObligationRule]:
    return [rule for program in _programs(facility) for rule in program.obligations]


def _frequency(facility: Facility) -> str:
    return str(facility.setting_on("ogi_frequency", today(facility.zone)))


def _when(facility: Facility, rule: ObligationRule) -> str:
    return how_often(rule.period.chosen(_frequency(facility)), rule.shape)


def required_monitoring(facility: Facility) -> list[str]:
    """Each kind of inspection, with how often and of what."""
    lines = (f"{rule.title}: {_when(facility, rule)}, for {components_in(rule)}." for rule in _obligations(facility))
    return list(dict.fromkeys(lines))


def facility_defaults(facility: Facility) -> Iterator[str]:
    yield (
        f"Monitoring is required from {facility.monitoring_start}. Whatever fell due from {facility.answerable_from} "
        "and is not on file will show as missed. If older records stay in another system, set Adopted to a later day."
    )
    if any(rule.period.setting for rule in _obligations(facility)):
        yield f"OGI surveys are {label(_frequency(facility))}. Set the frequency that your permit names."
    day = today(facility.zone)
    filings = [filing for program in _programs(facility) for filing in program.filings]
    for filing in filings:
        if filing.due_days_setting:
            days = facility.number_on(filing.due_days_setting, day)
            yield f"The {filing.title.lower()} is due {days:g} days after its period ends."
    if others := dict.fromkeys(filing.title for filing in filings if not filing.due_days_setting):
        yield f"These are due on the program's dates: {'; '.join(others)}."
    yield f"A ton of methane counts as {facility.number_on('gwp_methane', day):g} tons of CO₂e."


def component_defaults(facility: Facility) -> Iterator[str]:
    yield "A component is in service from the start, and neither DTM, UTM nor exempt, unless its row says so."
    under_awp = [
        f"{rule.title}, {_when(facility, rule)}"
        for rule in _obligations(facility)
        if any("awp" in (wanted.monitoring or ()) for wanted in rule.owed_by) and rule.shape == "periodic"
    ]
    if under_awp:
        yield f"One with no monitoring method and no exemption is under the AWP, and needs: {'; '.join(under_awp)}."
