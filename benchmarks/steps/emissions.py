"""Calculating emissions, and the baselines."""

import csv
import random
from datetime import date
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.sites import Figures
from benchmarks.steps.timing import seconds
from common.calendar import months_between
from common.db.bulk import read_frame
from components.loading import Selection, selections
from components.models import Component, ComponentVersion, Facility, Outage
from emissions import ledger
from emissions.calculation import calculate, month_edges, read_plant, totals_of
from monitoring.models import Reading, Survey
from repairs.models import Delay, Repair
from tests.reference import ReferencePlant


def _calculate(today: str) -> None:
    """What `ldar emissions` does when nothing is kept from an earlier run."""
    facility = Facility.objects.get()
    facility.mark_changed()
    ledger.monthly(facility, date.fromisoformat(today).replace(day=1))


def from_database(today: str, repeats: int) -> Figures:
    return {"seconds": seconds(lambda: _calculate(today), repeats)}


def _fetch() -> None:
    """The columns that the calculation reads, each table in one query, by the product's own fast reader."""
    for queryset, columns in (
        (Reading.objects, "id component_id time method instrument_id ppm qualifier background result"),
        (Component.objects, "id type area_id circuit_id wellhead in_service out_of_service"),
        (ComponentVersion.objects, "component_id effective is_first service stream_id monitoring access exemption"),
        (Survey.objects.filter(method="ogi"), "id area_id time end instrument_id"),
        (Repair.objects, "id component_id kind time untimed"),
        (Delay.objects, "id component_id reason start"),
        (Outage.objects, "area_id circuit_id component_id start end"),
    ):
        read_frame(queryset.all(), *columns.split())


def against_fetching(today: str, repeats: int) -> Figures:
    """They take turns, so that a slow spell of the machine falls on each."""
    works = {"seconds": partial(_calculate, today), "fetch_seconds": _fetch}
    rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(repeats)]
    return {name: median(times[name] for times in rounds) for name in works}


def _engine_s(selection: Selection, months: list[date]) -> float:
    """From the readings as stored to monthly totals, leaks included."""
    plant, edges = read_plant(selection), month_edges(selection.facility, months)
    return seconds(lambda: totals_of(plant(), months, edges, by_component=False), 3)


def engine(folder: str, today: str, sample_size: int) -> Figures:
    """The engine on the whole plant, and the reference on a sample. Both must give the sample the same total."""
    facility, through = Facility.objects.get(), date.fromisoformat(today)
    engine_s = sum(_engine_s(part, months_between(facility.start, through)) for part in selections(facility))

    ids = dict(facility.components.values_list("tag", "pk"))
    sample = set(random.Random(1).sample(sorted(ids), min(sample_size, len(ids))))
    files: dict[str, list[dict[str, str]]] = {}
    for path in sorted(Path(folder).glob("*/*.csv")):
        with path.open(newline="") as source:
            rows = (row for row in csv.DictReader(source) if "tag" not in row or row["tag"] in sample)
            files.setdefault(path.stem, []).extend(rows)
    reference, totals = ReferencePlant(files), {}
    reference_s = seconds(lambda: totals.update(reference.emissions(today[:7])))
    np.testing.assert_allclose(
        calculate(facility, through, component_ids=[ids[tag] for tag in sample])["co2e_kg"].sum(),
        sum(kg for (_, _, amount), kg in totals.items() if amount == "co2e_kg"),
        rtol=1e-9,
    )
    return {"seconds": engine_s, "reference_seconds": reference_s * len(ids) / len(sample)}
