"""What follows a change from a date looks only forward from it, and must leave what looking at everything would."""

import random
from datetime import UTC, date, datetime

import pytest
import time_machine
from django.db import transaction

from audit.deviations import all_deviations
from audit.models import Finding, FrozenDeviation, TallyState
from common.actors import COMMAND_LINE
from common.jobs import deferring
from common.jobs.running import run_waiting
from emissions.models import FailedComparison
from intake.after_write import follow_write, on_trial
from intake.services import import_rows
from reporting.closing import close_months
from tests.changes.results import verdicts
from tests.histories import MIXTURES, History, store
from tests.monitoring.checks import put, survey
from tests.plants import Plant
from tests.replaying import build_once

TODAY = date(2025, 7, 10)
MARCH = datetime(2025, 3, 1, 5, tzinfo=UTC)
COMPONENTS = "tag,area,type,service,stream,effective,monitoring,out_of_service\n"


@pytest.fixture(autouse=True)
def _in_july(db):
    with time_machine.travel("2025-07-10 17:00Z"):
        yield


def stored(facility):
    findings = Finding.objects.filter(cause_gone=False).values_list("check_name", "key", "time", "until", "count")
    frozen = FrozenDeviation.objects.filter(stands=True).values_list("key", "count", "until", "members")
    failed = FailedComparison.objects.values_list("leak", "day", "basis", "until")
    return verdicts(facility, TODAY), set(findings), set(frozen), set(failed)


def dated_rows(files, rng, day):
    """Each comes after all that is on file of its stream or component, or between two such rows."""
    first = {row["tag"]: row for row in reversed(files["components"])}
    components = [
        {name: row[name] for name in ("tag", "type", "service", "exemption")}
        | {"effective": f"{day} 03:00", "area": rng.choice("AB"), "circuit": rng.choice(["A1", "B2"])}
        | {"monitoring": rng.choice(["awp", "m21", "avo"]), "stream": row["stream"] and rng.choice("PQRS")}
        for row in first.values()
        if rng.random() < 0.6
    ]
    streams = [
        {"stream": name, "effective": f"{day} 03:00", "compound": compound, "weight_percent": percent}
        for name in {row["stream"]: None for row in files["streams"] if row["effective"] <= str(day)}
        for compound, percent in rng.choice(MIXTURES).items()
    ]
    return {"components": components, "streams": streams}


@pytest.mark.parametrize(("seed", "day"), [(4, date(2024, 11, 4))])
def test_a_dated_change_leaves_what_a_fresh_calculation_does(seed, day):
    files = History(seed, components=14).roughen(seed).files
    facility = store(files)
    close_months(COMMAND_LINE, facility, date(2024, 9, 1), "Not validated")
    before = stored(facility)

    for kind, rows in dated_rows(files, random.Random(seed), day).items():
        import_rows(COMMAND_LINE, facility, kind, rows)
        assert set(TallyState.objects.values_list("stale_from", flat=True)) == {day}
        after = stored(facility)
        follow_write(facility, None)
        assert stored(facility) == after
    assert after != before


@pytest.fixture
def plant():
    def build():
        plant = Plant(voc_limit_tpy="0.01", no_other_sources="yes", no_earlier_operation="yes")
        plant.component(stream="CH4", monitoring="awp")
        plant.component("V2", stream="CH4", effective="2025-04-01")
        plant.add("streams", "stream,methane,effective\nLATE,100,2025-04-01")
        plant.add("readings", "tag,time,ppm,instrument\nV1,2025-01-01 00:00,pegged,FID")

    build_once("a methane leak under a limit on VOC", build)
    return Plant.on_file()


@pytest.mark.parametrize(
    ("kind", "text", "span"),
    [
        ("components", COMPONENTS + "V1,A,valve,gas,CH4,2025-03-01,m21,", (MARCH, None)),
        ("components", COMPONENTS + "V1,A,valve,gas,CH4,2025-03-01,m21,2025-02-01", None),
        ("components", COMPONENTS + "V2,A,valve,gas,CH4,2025-03-01,m21,", None),
        ("components", COMPONENTS + "V1,A,valve,gas,CH4,2025-03-01,m21,\nV3,A,valve,gas,CH4,2025-03-01,,", None),
        ("streams", "stream,propane,effective\nCH4,100,2025-05-01\nMIX,100,2025-03-01", (MARCH, None)),
        ("streams", "stream,propane,effective\nCH4,100,2025-05-01\nLATE,100,2025-03-01", None),
    ],
    ids=["dated", "also retired", "a first version", "also a new one", "dated streams", "a first composition"],
)
def test_only_a_change_that_leaves_the_past_alone_looks_forward(plant, kind, text, span):
    with transaction.atomic(), on_trial() as writes:
        plant.add(kind, text)
    assert [write.span for write in writes] == [span]


def test_a_change_during_a_survey_reaches_back_to_its_start(plant):
    put(plant, "surveys", survey("2025-03-03 09:00", end="2025-03-05 15:00"))
    blind = Finding.objects.filter(check_name="blind_instrument", cause_gone=False)
    assert not blind.exists()
    plant.add("streams", "stream,carbon dioxide,effective\nCH4,100,2025-03-05")
    assert blind.get().time == datetime(2025, 3, 3, 14, tzinfo=UTC)


def test_slow_totals_of_closed_months_are_left_to_the_job_unless_a_deviation_may_go(plant, monkeypatch):
    close_months(COMMAND_LINE, plant.facility, date(2025, 1, 1), "Not validated")
    monkeypatch.setattr(deferring, "MOMENT_S", 0)
    over_limit = FrozenDeviation.objects.filter(kind="limit", stands=True)

    # Pegged on propane, January is 0.064 kg/h for 744 hours: 0.052 ton.
    plant.add("streams", "stream,propane\nCH4,100", correct="The wrong analysis")
    assert not over_limit.exists()
    assert run_waiting() == 1
    assert over_limit.get().date == date(2025, 1, 31)

    plant.add("streams", "stream,methane\nCH4,100", correct="The first was right")
    [gone] = [one for one in all_deviations(plant.facility) if one.kind == "limit"]
    assert (gone.status, gone.withdrawal_reason) == ("withdrawn", "The first was right")
