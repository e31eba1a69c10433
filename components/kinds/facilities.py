"""The `facilities` file. It creates workspaces, so intake passes it none."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cache
from zoneinfo import available_timezones

import pandas as pd

from common.changelog import log_change, update_logged
from common.importing.cells import BadCell, Choice, Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind, Owner, Stored
from common.importing.references import did_you_mean
from common.importing.times import Day
from common.models import Import, Workspace
from common.roles import Action
from common.tables import Row
from components.kinds.programs import ProgramName
from components.models import Facility
from components.models.facilities import DATED_SETTINGS
from components.settings import changed_by, check_against, settings_over_time
from components.typed import FacilityRows, facility_of
from components.vocabulary import OGI_FREQUENCIES


@dataclass(frozen=True)
class Code(Text):
    @property
    def accepts(self) -> str:
        return "up to 40 letters, digits, - and _"

    def read(self, text: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", text):
            raise BadCell(f"A code is part of web addresses, so it must be {self.accepts}.")
        return text


@cache
def _zones() -> dict[str, str]:
    """Listing them opens every zone's file."""
    return {zone.casefold(): zone for zone in available_timezones() - {"localtime"}}


@dataclass(frozen=True)
class TimeZone(Text):
    @property
    def accepts(self) -> str:
        return "a time zone, like America/Chicago"

    def suggestions(self, workspace_id: int | None) -> list[str]:
        return sorted(zone for zone in _zones().values() if "/" in zone or zone == "UTC")

    def read(self, text: str) -> str:
        zones = _zones()
        if text.casefold() not in zones:
            raise BadCell(f"This must be {self.accepts}.{did_you_mean(text, zones)}")
        return zones[text.casefold()]


def _stated(rows: FacilityRows, row: Row, *, new: bool = False) -> Row:
    """The settings that the file has columns for. A new facility takes the others' defaults."""
    row = {**row, "monitoring_start": row["monitoring_start"] or row["start"]}
    row["report_due_days"] = int(row["report_due_days"])
    names = [column.name for column in FACILITIES.columns if column.name not in ("code", "effective")]
    return {name: row[name] for name in names if new or rows.has(name)}


def _disagree(rows: FacilityRows, one: Row, other: Row) -> bool:
    """Rows of different dates may differ only in what is dated."""
    free = DATED_SETTINGS if one["effective"] != other["effective"] else ()
    theirs = _stated(rows, other)
    return any(value != theirs[name] for name, value in _stated(rows, one).items() if name not in free)


def check(rows: FacilityRows) -> None:
    seen: dict[str, list[Row]] = defaultdict(list)
    for index, row in rows.records().items():
        others = seen[row["code"].casefold()]
        if earlier := next((other for other in others if _disagree(rows, row, other)), None):
            rows.reject_row(index, "code", f"Row {earlier['row']} describes this facility differently.")
        others.append(row)
        stored = Workspace.objects.filter(code__iexact=row["code"]).first()
        if not (rows.actor.may(Action.MANAGE, stored) if stored else rows.actor.is_site_admin):
            rows.reject_row(index, "code", "This is not a facility that you manage. Only the site's admin adds one.")
        elif stored and stored.kind != "facility":
            rows.reject_row(index, "code", f"A {stored.kind} has this code already.")
        elif stored:
            if row["timezone"] != stored.timezone and stored.imports.exclude(kind="facilities").exists():
                message = f"The records on file were read in {stored.timezone}, so the time zone cannot change."
                rows.reject_row(index, "timezone", message)
            check_against(facility_of(stored), rows, index, _stated(rows, row), row["effective"])


def _by_date(rows: FacilityRows) -> list[Row]:
    return sorted(rows.records().values(), key=lambda row: row["effective"] or date.min)


def found_workspace(rows: FacilityRows) -> tuple[Facility, bool]:
    """The facility that the rows describe, created from the earliest if it is new, and whether it was."""
    row = _by_date(rows)[0]
    if facility := Facility.objects.filter(code__iexact=row["code"]).first():
        return facility, False
    values = {"code": row["code"], **_stated(rows, row, new=True)}
    values |= changed_by(Facility(**values), _stated(rows, row), row["effective"], correcting=False)
    facility = Facility.objects.create(kind="facility", **values)
    log_change(rows.actor, facility, "created", facility, after=values)
    return facility, True


def store(rows: FacilityRows, batch: Import) -> Stored:
    facility, updated = rows.workspace, 0
    for row in _by_date(rows):
        values = changed_by(facility, _stated(rows, row), row["effective"], bool(rows.correction))
        updated += update_logged(rows.actor, facility, facility, values, rows.correction)
    return Stored(updated=updated, skipped=len(rows.frame) - updated, components=None if updated else [])


def export(facility: Facility) -> pd.DataFrame:
    undated = {c.name: getattr(facility, c.name) for c in FACILITIES.columns if c.name != "effective"}
    return pd.DataFrame([undated | dated for dated in settings_over_time(facility)])


FACILITIES = KINDS.add(
    Kind(
        name="facilities",
        noun="facility",
        help="A plant or site, with its permit's program and limits.",
        columns=(
            Column("code", Code(), "A short name, used in commands and addresses.", required=True, example="LNG1"),
            Column("name", Text(), required=True, example="Example terminal"),
            Column("timezone", TimeZone(), "Times in files are local to it.", required=True, example="America/Chicago"),
            Column("program", ProgramName(), "The rules of the whole facility.", required=True, example="cove-point"),
            Column("start", Day(), "Emissions are counted from this day.", required=True, example="2025-01-01"),
            Column("monitoring_start", Day(), "Monitoring is required from this day. Blank means `start`."),
            Column("ogi_frequency", Choice(OGI_FREQUENCIES), "How often the camera surveys.", default="bimonthly"),
            Column("gwp_methane", Number(above=0), "Methane's global warming potential.", default=28.0),
            Column("voc_limit_tpy", Number(above=0), "The project-wide VOC limit, in short tons in 12 months."),
            Column("co2e_limit_tpy", Number(above=0), "The project-wide CO2e limit, in short tons in 12 months."),
            Column("operator", Text()),
            Column("address", Text()),
            Column("permit", Text()),
            Column("shift_hours", Number(above=0, maximum=24), "How long a calibration holds. Blank is the program's."),
            Column("report_due_days", Number(1, 365, whole=True), "Days allowed for the quarterly report.", default=30),
            Column("ambient_psia", Number(5, 16), "Air pressure at the site, for blowdowns.", default=12.0),
            Column("no_other_sources", YesNo(), "Nothing else counts against the limits.", default=False),
            Column("no_earlier_operation", YesNo(), "The project emitted nothing before `start`.", default=False),
            Column("adopted", Day(), "Nothing earlier is missed, late or audited. Blank means `monitoring_start`."),
            Column("agency", Text(), "The agency that reports go to. Blank means the program's."),
            Column("plan", Text(), "The monitoring plan's name in reports. Blank means the program's title."),
            Column("certification", Text(4000), "What the official signs under. Blank means the usual wording."),
            Column("effective", Day(), "The day from which its limits, GWP, frequency, shift and deadline hold."),
        ),
        key="code and effective",
        check=check,
        store=store,
        export=export,
        action=Action.MANAGE,
        load_order=0,
        owner=Owner(found=found_workspace),
    )
)
