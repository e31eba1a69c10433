"""The `surveys` file."""

from collections import defaultdict
from dataclasses import dataclass

import pandas as pd
from django.db.models import QuerySet

from common.importing.cells import BadCell, CellType, Choice, Text, read_distinct
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.lenient import LenientNumber
from common.importing.references import Name, current_names
from common.importing.rows import Rows
from common.importing.storing import store_records
from common.importing.times import Instant
from common.models import Gated, Import, name_key
from common.models.names import former_names
from common.roles import Action
from components.kinds.components import TAG
from components.models import Area, Component
from components.sites import has_site_rules
from components.typed import FacilityRequest, FacilityRows
from intake.declaring import RECORD_DETAILS, ROLE_LIMITS, Fact, RecordDetail, RecordPage, RoleLimit
from monitoring.assurance.verification import unverified_surveys
from monitoring.kinds.columns import instrument_column, require_instrument_kind, technician_column
from monitoring.models import Survey, SurveySkip
from monitoring.vocabulary import RECORDED_SURVEY_METHODS

_KEY = ("time", "area_id", "method", "instrument_id", "technician_id", "end")
_CONDITIONS = ("temperature_f", "sky", "wind_mph", "compressor_modes", "plan_deviations")


def _split(text: str) -> list[str]:
    return [tag.strip() for tag in text.split(";") if tag.strip()]


@dataclass(frozen=True)
class Tags(CellType):
    """Several tags in one cell. The frame holds a set of component ids."""

    @property
    def accepts(self) -> str:
        return "known tags, joined by ;"

    def parse(self, cells: pd.Series, column: Column, rows: Rows) -> None:
        if former_names(Component, rows.workspace.pk).exists():
            each = cells.map(_split).explode().fillna("")
            cells = current_names(Component, "tag", each, column.name, rows).groupby(level=0).agg(";".join)
        ids = TAG.ids((tag for text in cells.unique() for tag in _split(text)), rows)

        def read(text: str) -> frozenset[int]:
            if unknown := [tag for tag in _split(text) if name_key(tag) not in ids]:
                raise BadCell(f"Unknown tag {', '.join(unknown[:5])}. This must be {self.accepts}")
            return frozenset(ids[name_key(tag)] for tag in _split(text))

        codes, values = read_distinct(cells, column, rows, read)
        rows.frame[column.field] = pd.Series([values[code] or frozenset() for code in codes], cells.index, object)

    def exported(self, frame: pd.DataFrame, column: Column, records: QuerySet[Gated]) -> pd.Series:
        skipped = defaultdict(list)
        for survey_id, tag in SurveySkip.objects.filter(survey__in=records).values_list("survey", "component__tag"):
            skipped[survey_id].append(tag)
        return pd.Series([";".join(sorted(skipped[pk])) for pk in frame["pk"]], frame.index)


def check(rows: FacilityRows) -> None:
    frame = rows.frame
    # A bare date counts at noon, which may fall before a start later on that same day.
    same_day = frame["end_untimed"] & (frame["time"] - frame["end"]).between(pd.Timedelta(0), pd.Timedelta("11:59:59"))
    frame["end"] = frame["end"].mask(same_day, frame["time"])
    rows.reject(frame["end"] < frame["time"], "end", "This must not be before the survey's time.")
    require_instrument_kind(rows, "ogi", frame["method"] == "ogi")
    by_analyzer = frame["method"] == "m21"
    require_instrument_kind(rows, "m21", by_analyzer)
    if by_analyzer.any() and not has_site_rules(rows.workspace):
        message = "This must be OGI or AVO. Only a site has Method 21 surveys: send each component's reading instead."
        rows.reject(by_analyzer, "method", message)


def _warn_of_other_conditions(rows: FacilityRows) -> None:
    """A survey that is on file is skipped, and so would be the weather that its row has gained."""
    if not (stated := [name for name in _CONDITIONS if rows.has(name)]):
        return
    times = rows.frame["time"]
    near = Survey.objects.filter(facility=rows.workspace, voided_at=None, time__range=(times.min(), times.max()))
    on_file = {row[: len(_KEY)]: row[len(_KEY) :] for row in near.values_list(*_KEY, *stated)}
    differing = [
        row["row"]
        for row in rows.records().values()
        if on_file.get(tuple(row[name] for name in _KEY)) not in (None, tuple(row[name] for name in stated))
    ]
    message = "on file with other weather or statements, which were kept. To change them, use Correct on its page."
    rows.warn(rows.frame["row"].isin(differing), message)


def store(rows: FacilityRows, batch: Import) -> Stored:
    _warn_of_other_conditions(rows)
    stored = store_records(Survey, _KEY, rows, batch)
    skipping = [row for row in rows.records().values() if row["skipped"]]
    if skipping:
        # A survey sent again with more skipped tags gains them: it must never cover more than was surveyed.
        surveys = Survey.objects.filter(facility=rows.workspace, time__gte=min(row["time"] for row in skipping))
        ids = {tuple(key): pk for pk, *key in surveys.order_by("pk").values_list("pk", *_KEY)}
        wanted = {(ids[tuple(row[name] for name in _KEY)], tag) for row in skipping for tag in row["skipped"]}
        wanted -= set(SurveySkip.objects.filter(survey__in=surveys).values_list("survey_id", "component_id"))
        SurveySkip.objects.bulk_create((SurveySkip(survey_id=s, component_id=c) for s, c in sorted(wanted)), 500)
        older = set(surveys.exclude(batch=batch).values_list("pk", flat=True))
        stored.updated = len({survey_id for survey_id, _ in wanted} & older)
        stored.skipped -= stored.updated
    return stored


SURVEYS = KINDS.add(
    Kind(
        name="surveys",
        noun="survey",
        help="Camera surveys and AVO rounds of whole areas. What a survey finds is a reading.",
        columns=(
            Column("area", Name(Area, warn_new=True), required=True, stored_as="area_id", example="Inlet"),
            Column(
                "method",
                Choice(RECORDED_SURVEY_METHODS),
                "Only a site has a Method 21 survey.",
                required=True,
                example="ogi",
            ),
            Column("time", Instant(untimed="untimed"), required=True, example="2025-03-21 08:00"),
            Column("end", Instant(untimed="end_untimed"), "The survey counts at its end, if it has one."),
            instrument_column(example=""),
            technician_column(),
            Column("configuration", Text(200), "The camera's lens or mode, as its daily check names it."),
            Column("skipped", Tags(), "The components that it did not cover."),
            Column("video", Text(), "The recording's file name or place."),
            Column("note", Text()),
            Column("temperature_f", LenientNumber(-80, 140), "Of the air, in °F.", aliases=("Ambient temperature",)),
            Column("sky", Text(), "As in clear or overcast.", aliases=("Sky conditions",)),
            Column("wind_mph", LenientNumber(0, 200), "The highest.", aliases=("Max wind", "Maximum wind speed")),
            Column("compressor_modes", Text(), "At a station, each one's: operating, standby or depressurized."),
            Column("plan_deviations", Text(), "From the monitoring plan. Write `none` if there were none."),
        ),
        key="area, method, time, end, instrument and technician",
        check=check,
        store=store,
        model=Survey,
        action=Action.REPAIR,
        load_order=65,
    )
)
ROLE_LIMITS.add(
    RoleLimit(
        "surveys",
        "method",
        "Your role may record AVO rounds, but not camera surveys.",
        beyond=lambda rows: rows.frame["method"] != "avo",
    )
)


def _add_to_page(request: FacilityRequest, survey: Survey, page: RecordPage) -> None:
    if tags := sorted(survey.skips.values_list("component__tag", flat=True)):
        page.facts.append(Fact("Skipped", "; ".join(tags)))
    page.unverified = unverified_surveys(survey.facility, Survey.objects.filter(pk=survey.pk)).get(survey.pk, "")


RECORD_DETAILS.add(RecordDetail("survey", "surveys", _add_to_page))
