"""Readings, surveys and who took them."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import Any

import pandas as pd
from django.db.models import Case, Count, F, Max, OuterRef, Q, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce

from common.db.bulk import read_frame
from common.db.caching import until_next_write
from common.listings.declaring import LISTINGS, RECORD_FIELDS, Listing, records
from common.models import name_key
from common.tables import Field
from components.listed_places import listed_place
from components.models import Component
from components.typed import FacilityQuery
from monitoring.assurance.verification import unverified_readings, unverified_surveys
from monitoring.assurance.work import last_times
from monitoring.definitions import among, high_but_passing, may_leak
from monitoring.models import Reading, Survey, SurveySkip, Technician
from monitoring.models.fieldwork import NO_READING
from monitoring.vocabulary import METHODS, PURPOSES, QUALIFIERS, RECORDED_SURVEY_METHODS, RESULTS

_VERIFICATION = (
    Field("checks", "Instrument checks", "status", computed=True, rare=True),
    Field("unverified_reason", hidden=True, computed=True),
)


def _verify(
    model: Any, find: Callable[[Any, Any], dict[int, str]], query: FacilityQuery, rows: list[dict[str, Any]]
) -> None:
    reasons = find(query.workspace, model.objects.filter(pk__in=[row["id"] for row in rows]))
    for row in rows:
        row["unverified_reason"] = reasons.get(row["id"], "")
        row["checks"] = "unverified" if row["id"] in reasons else ""


def _complete_readings(query: FacilityQuery, rows: list[dict[str, Any]]) -> None:
    _verify(Reading, unverified_readings, query, rows)
    leaks = {row["id"]: row for row in rows if row["result"] == "leak"}
    for pk in high_but_passing(query.workspace, Reading.objects.filter(pk__in=list(leaks))):
        leaks[pk]["result"] = "ok"


def _readings(query: FacilityQuery) -> QuerySet[Reading]:
    readings = records(query, Reading)
    if tag := query.get("tag"):
        # The filter on the tag's text alone would read every reading of the facility.
        component = query.visible(Component).filter(key=name_key(tag)).first()
        readings = readings.filter(component=component) if component else readings.none()
    leaking = may_leak(query.workspace)
    if query.narrows_by("result"):
        # Otherwise only the rows that are shown need their components' definitions looked up.
        leaking &= ~among(high_but_passing(query.workspace, readings))
    verdict = Case(
        When(~Q(method="m21"), then=F("result")),
        When(NO_READING, then=Value("no_reading")),
        When(leaking, then=Value("leak")),
        default=Value("ok"),
    )
    return readings.annotate(verdict=verdict, area_then=listed_place(query, "area", "time"))


LISTINGS.add(
    Listing(
        name="readings",
        title="Readings",
        section="Monitoring",
        position=30,
        rows=_readings,
        compute=_complete_readings,
        fields=(
            Field("time", kind="time", link=("record", "=readings", "id")),
            Field("tag", source="component__tag", search=True, link=("component", "component_id")),
            Field("area", source="area_then"),
            Field("method", choices=METHODS),
            Field("ppm", kind="number"),
            Field("qualifier", choices=QUALIFIERS, rare=True),
            Field("background", "Background (ppm)", "number"),
            Field("result", kind="status", source="verdict", choices=(*RESULTS, "no_reading")),
            Field("instrument", source="instrument__name", link=("instrument", "instrument_id")),
            Field("technician", source="technician__name", search=True),
            *_VERIFICATION,
            Field("location", search=True, rare=True),
            Field("note", search=True, hidden=True),
            Field("untimed", kind="flag", hidden=True),
            *RECORD_FIELDS,
            Field("id", kind="integer", hidden=True),
            Field("component_id", kind="integer", hidden=True),
            Field("instrument_id", kind="integer", hidden=True),
            Field("purpose", choices=PURPOSES, rare=True),
            Field("status", "Analyzer's status", rare=True),
        ),
        order=("-time",),
        empty="No reading is on file yet.",
        adds=("readings",),
        steady_count=True,
    )
)


def _surveys(query: FacilityQuery) -> QuerySet[Survey]:
    skips = SurveySkip.objects.filter(survey=OuterRef("pk")).values("survey").annotate(count=Count("pk"))
    return records(query, Survey).annotate(left_out=Coalesce(Subquery(skips.values("count")), 0))


LISTINGS.add(
    Listing(
        name="surveys",
        title="Surveys and rounds",
        section="Monitoring",
        position=32,
        rows=_surveys,
        compute=partial(_verify, Survey, unverified_surveys),
        fields=(
            Field("time", kind="time", link=("record", "=surveys", "id")),
            Field("end", kind="time"),
            Field("area", source="area__name", search=True),
            Field("method", choices=RECORDED_SURVEY_METHODS),
            Field("instrument", source="instrument__name", link=("instrument", "instrument_id")),
            Field("technician", source="technician__name", search=True),
            *_VERIFICATION,
            Field("skipped_count", "Skipped", "integer", source="left_out"),
            Field("video", search=True),
            Field("note", search=True, rare=True),
            Field("temperature_f", "Temperature (°F)", "number", rare=True),
            Field("sky", rare=True),
            Field("wind_mph", "Highest wind (mph)", "number", rare=True),
            Field("compressor_modes", rare=True),
            Field("plan_deviations", search=True, rare=True),
            Field("untimed", kind="flag", hidden=True),
            *RECORD_FIELDS,
            Field("id", kind="integer", hidden=True),
            Field("instrument_id", kind="integer", hidden=True),
        ),
        order=("-time",),
        help="OGI surveys and AVO rounds of whole areas. What one finds is a reading.",
        empty="No survey or round is on file yet.",
        adds=("surveys",),
    )
)


def _technicians(query: FacilityQuery) -> pd.DataFrame:
    frame = read_frame(query.visible(Technician), "pk", "name")

    def latest() -> tuple[dict[int, datetime], dict[int | None, datetime]]:
        readings = query.visible(Reading).filter(voided_at=None)
        surveys = query.visible(Survey).filter(voided_at=None).order_by()
        by_technician = surveys.values_list("technician_id").annotate(Max("time"))
        return last_times(readings, "technician_id", frame["pk"]), dict(by_technician)

    # Someone who has taken no reading takes a pass over all of them.
    last_readings, last_surveys = until_next_write(query.workspace, "last-work", latest)
    return frame.assign(
        last_reading=pd.to_datetime(frame["pk"].astype(object).map(last_readings.get), utc=True),
        last_survey=pd.to_datetime(frame["pk"].astype(object).map(last_surveys.get), utc=True),
    )


LISTINGS.add(
    Listing(
        name="technicians",
        title="Technicians",
        template="intake/named_listing.html",
        section="Monitoring",
        position=90,
        rows=_technicians,
        fields=(
            Field("technician", source="name", search=True, link=("training", "?technician=technician")),
            Field("last_reading", kind="time", link=("readings", "?technician=technician")),
            Field("last_survey", kind="time", link=("surveys", "?technician=technician")),
        ),
        order=("technician",),
        help="Whoever is named in a field record. A name leads to that person's training.",
        empty="Nobody has been named in a field record yet.",
    )
)
