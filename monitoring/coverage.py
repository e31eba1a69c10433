"""Which components a camera survey of their area stands for, under the programs that bind them. Arrays only."""

from collections.abc import Iterable

import numpy as np

from common.timeline import Flags, Ints, join, pack
from components.inventory import Inventory
from components.rules.rulebook import Term
from components.vocabulary import ACCESS, MONITORING
from monitoring.screening import Instruments, Surveys, would_show
from monitoring.vocabulary import OGI


def monitored_by_camera(terms: Iterable[Term], inventory: Inventory) -> Flags:
    """The states for which one of these programs takes a camera survey as monitoring."""
    states = inventory.states
    designated = (states.monitoring == MONITORING.index("awp")) & (states.access == ACCESS.index("normal"))
    accepted = np.zeros(len(states), dtype=bool)
    for term in terms:
        bound, rules = term.covers(inventory), term.program.obligations
        if term.program.file.sites:
            accepted |= bound
        elif not rules:
            accepted |= bound & designated
        for rule in (rule for rule in rules if rule.surveys == "ogi"):
            accepted |= bound & rule.picks(inventory, term.reach.unit) & (designated | rule.surveys_cover_all)
    return accepted


def surveyed(surveys: Surveys, survey: Ints, state: Ints, inventory: Inventory) -> tuple[Ints, Ints]:
    """Every pair of one of these surveys and one of these states that was in its area, and in service, at the time."""
    left, right = join(inventory.state_area_id[state], surveys.area_id[survey])
    state, survey = state[left], survey[right]
    start, end = inventory.state_service
    time = surveys.time[survey]
    there = (start[state] <= time) & (time < end[state])
    return survey[there], state[there]


def was_skipped(surveys: Surveys, survey: Ints, state: Ints, inventory: Inventory) -> Flags:
    return np.isin(pack(survey, inventory.states.component[state]), surveys.skips)


def camera_sees(surveys: Surveys, survey: Ints, state: Ints, inventory: Inventory, instruments: Instruments) -> Flags:
    """Whether each survey's camera would show a leak of the stream of the state paired with it."""
    return would_show(OGI, surveys.instrument[survey], state, inventory, instruments)
