"""Reading instruments, readings and surveys from the database into arrays."""

from functools import cache

import numpy as np
import pandas as pd
from django.db.models import Case, Q, QuerySet, When

from common.calendar import epoch_seconds
from common.db.bulk import read_frame
from common.db.presence import any_on_file
from common.db.sharing import shared
from common.timeline import NEVER, Floats, join, pack, positions
from components.catalogue import CompoundFacts
from components.inventory import Inventory
from components.loading import Selection, codes, ids, load_constituents
from components.models import Facility
from monitoring.definitions import definitions_in_force, may_leak
from monitoring.models import Instrument, Reading, ResponseFactor, Survey, SurveySkip
from monitoring.models.fieldwork import NO_READING
from monitoring.screening import Instruments, RawReadings, Readings, Surveys, screen
from monitoring.vocabulary import DETECTS, M21, METHODS, OFF_SCALE, RESULTS

# Three columns of text as one number, which is much quicker to read: the method's place in METHODS, plus their count
# if the reading is off scale or says "leak".
OUTCOME = Case(
    When(qualifier="", result="", then=M21),  # nearly every row
    When(~Q(qualifier__in=OFF_SCALE), method="m21", then=M21),
    When(method="m21", then=M21 + len(METHODS)),
    *(
        When(method=method, result=result, then=place + len(METHODS) * (result == "leak"))
        for place, method in enumerate(METHODS)
        for result in RESULTS
        if place != M21
    ),
)


def mixture_response_factor(held: list[tuple[CompoundFacts, float]], factors: dict[str, float]) -> float:
    """1 / Σ(x / RF), over the mole fractions of the organics (plan, Appendix B). An unlisted compound has 1."""
    moles = {facts.name: w / facts.molecular_weight for facts, w in held if facts.organic and facts.molecular_weight}
    shown = sum(amount / factors.get(name, 1.0) for name, amount in moles.items())
    return sum(moles.values()) / shown if shown else 1.0


def load_response_factors(facility: Facility, instrument_ids: list[int], composition_ids: list[int]) -> Floats:
    table = np.ones((len(instrument_ids), len(composition_ids)))
    if not any_on_file(ResponseFactor, facility.pk):
        return table
    listed: dict[int, tuple[dict[str, float], dict[str, float]]] = {}
    for factor in ResponseFactor.objects.filter(instrument__facility=facility):
        low, high = listed.setdefault(factor.instrument_id, ({}, {}))
        low[factor.compound], high[factor.compound] = factor.rf_500, factor.rf_10000 or factor.rf_500
    held = load_constituents(facility)
    for instrument_id, levels in listed.items():
        table[instrument_ids.index(instrument_id)] = [
            max(mixture_response_factor(held.get(pk, []), level) for level in levels) for pk in composition_ids
        ]
    return table


@shared(lambda facility, inventory: facility.pk)
def load_instruments(facility: Facility, inventory: Inventory) -> Instruments:
    queryset = Instrument.objects.filter(facility=facility)
    frame = read_frame(queryset, "id", "detection_limit_ppm", "max_ppm", "detects").sort_values("id")
    instrument_ids = np.append(0, ids(frame["id"]))
    return Instruments(
        id=instrument_ids,
        detection_limit_ppm=np.append(np.nan, frame["detection_limit_ppm"]),
        max_ppm=np.append(np.nan, frame["max_ppm"]),
        detects=np.append(-1, codes(frame["detects"], DETECTS)),
        response_factor=load_response_factors(facility, instrument_ids.tolist(), inventory.compositions.id.tolist()),
    )


def may_be_leaking(facility: Facility) -> QuerySet[Reading]:
    """A queryset that holds every leaking reading of the facility, and few others of it. Narrow it to components."""
    return Reading.objects.filter(may_leak(facility) | Q(result="leak"))


@cache
def _counting_readings() -> QuerySet[Reading]:
    """Only ever narrowed. Django takes longer to put `OUTCOME` into a query than to read a component's history."""
    return Reading.objects.filter(voided_at=None).exclude(NO_READING).annotate(outcome=OUTCOME)


def load_raw_readings(selection: Selection, instruments: Instruments, *where: Q, **only: object) -> RawReadings:
    readings = _counting_readings().filter(*where, **only)
    frame = selection.read(readings, "id", "time", "instrument_id", "ppm", "background", "outcome")
    flagged, method = np.divmod(ids(frame["outcome"]), len(METHODS))
    return RawReadings(
        id=ids(frame["id"]),
        component=ids(frame["component"]),
        time=epoch_seconds(frame["time"]),
        method=method,
        instrument=positions(instruments.id, ids(frame["instrument_id"], 0)),
        ppm=frame["ppm"].to_numpy(dtype=float),
        off_scale=(flagged == 1) & (method == M21),
        background_ppm=frame["background"].to_numpy(dtype=float),
        says_leak=(flagged == 1) & (method != M21),
    )


def load_readings(
    selection: Selection, inventory: Inventory, instruments: Instruments, *where: Q, **only: object
) -> Readings:
    """The selected components' readings that count. `where` and `only` narrow the query, as in `filter`."""
    raw = load_raw_readings(selection, instruments, *where, **only)
    return screen(raw, inventory, instruments, definitions_in_force(selection.facility, inventory))


@shared(lambda selection: selection.ids.tobytes())
def _load_skips(selection: Selection) -> pd.DataFrame:
    """Of every survey. Asked for those of some surveys, SQLite goes through all the surveys to find a few skips."""
    return selection.read(SurveySkip.objects.all(), "survey_id")


def load_surveys(selection: Selection, instruments: Instruments, method: str = "ogi", *only: Q) -> Surveys:
    surveys = Survey.objects.filter(*only, facility=selection.facility, method=method, voided_at=None)
    frame = read_frame(surveys, "id", "area_id", "time", "end", "instrument_id")
    survey_id, area_id = ids(frame["id"]), ids(frame["area_id"])
    end = epoch_seconds(frame["end"])
    counts_at = np.where(end < NEVER, end, epoch_seconds(frame["time"]))
    order = np.lexsort((survey_id, counts_at, area_id))
    skips = _load_skips(selection)
    skip, survey = join(ids(skips["survey_id"]), survey_id[order])
    return Surveys(
        id=survey_id[order],
        area_id=area_id[order],
        time=counts_at[order],
        instrument=positions(instruments.id, ids(frame["instrument_id"], 0)[order]),
        skips=np.sort(pack(survey, ids(skips["component"])[skip])),
    )
