"""The `process-units` file: which programs bind which areas, and when."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd
from django.utils import timezone

from common.changelog import log_change, update_logged
from common.importing.cells import BadCell, Choice, Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind, Stored
from common.importing.references import did_you_mean
from common.importing.storing import NEEDS_CORRECTION, STAYS_VOIDED
from common.importing.times import Day
from common.models import Import, name_key
from common.models.names import former_names
from common.roles import Action
from components.forms.programs import ProgramChoosingForm
from components.kinds.programs import ProgramName
from components.models import Area, Facility, ProcessUnit, ProcessUnitArea
from components.rules.loading import load_revisions
from components.rules.vocabulary import SITE_TYPES
from components.typed import FacilityRequest, FacilityRows
from intake.declaring import RECORD_DETAILS, Fact, RecordDetail, RecordPage

_FACTS = (
    "effective",
    "until",
    "startup",
    "quarter_start",
    "report_start",
    "site_type",
    "connectors",
    "unmanned",
    "small_plant",
    "outside_staff",
    "north_slope",
    "cold_months",
    "well_id",
    "latitude",
    "longitude",
    "address",
    "central_facility",
    "production_ceased",
    "closure_plan_sent",
    "closure_notice_sent",
    "closure_began",
)


@dataclass(frozen=True)
class _MonthNumbers(Text):
    @property
    def accepts(self) -> str:
        return "numbers of months, joined by ;"

    def read(self, text: str) -> str:
        numbers = [number.strip().lstrip("0") for number in text.replace(",", ";").split(";") if number.strip()]
        if not {*numbers} <= {str(month) for month in range(1, 13)}:
            raise BadCell(f"This must be {self.accepts}, as in 12; 1; 2.")
        return "; ".join(sorted({*numbers}, key=int))


def area_names(unit: ProcessUnit) -> list[str]:
    return sorted({member.area.name for member in unit.areas.all()}, key=name_key)


def _names_in(cell: object) -> list[str]:
    names = (" ".join(name.split()) for name in str(cell).split(";"))
    return list({name_key(name): name for name in names if name}.values())


def _on_file(rows: FacilityRows, row: Mapping[str, object]) -> list[ProcessUnit]:
    """The one that stands first, and then the voided ones."""
    same = ProcessUnit.objects.filter(facility=rows.workspace, key=name_key(str(row["name"])), program=row["program"])
    return sorted(same, key=lambda unit: (unit.voided_at is not None, -unit.pk))


def _changes(rows: FacilityRows, row: Mapping[str, object], unit: ProcessUnit) -> list[str]:
    """The columns that differ from what is on file. One that the file leaves out changes nothing."""
    changed = [name for name in _FACTS if rows.has(name) and row[name] != getattr(unit, name)]
    if rows.has("areas") and {*map(name_key, _names_in(row["areas"]))} != {*map(name_key, area_names(unit))}:
        changed.append("areas")
    return changed


def _only_ends(changes: list[str], unit: ProcessUnit) -> bool:
    return changes == ["until"] and unit.until is None


def _use_present_names(rows: FacilityRows) -> None:
    """A file may still call an area by the name that it had before it was renamed or merged."""
    if not (former := dict(former_names(Area, rows.workspace.pk).values_list("key", "object_id"))):
        return
    present = dict(Area.objects.filter(facility=rows.workspace).values_list("pk", "name"))
    rows.frame["areas"] = [
        "; ".join(present.get(former.get(name_key(name), 0), name) for name in _names_in(cell))
        for cell in rows.frame["areas"]
    ]


def _check_sites(rows: FacilityRows) -> None:
    """A site's type decides what it owes. Of several sites, none can be the whole facility."""
    frame = rows.frame
    revisions = load_revisions({*frame.loc[rows.good, "program"]})
    tables = {name: table for name, found in revisions.items() if (table := found[-1][1].file.sites)}
    if not tables:
        return
    standing = ProcessUnit.objects.filter(facility=rows.workspace, voided_at=None).exclude(site_type="")
    on_file = {*standing.values_list("key", "program")}
    keys = frame["name"].map(name_key)
    is_new = pd.Series([unit not in on_file for unit in zip(keys, frame["program"], strict=True)], frame.index)
    for name, table in tables.items():
        unknown = (frame["program"] == name) & ~frame["site_type"].isin(table.types) & (is_new | rows.has("site_type"))
        rows.reject(unknown & rows.good, "site_type", f"Under {name} this must be one of: {', '.join(table.types)}.")
    is_site = frame["program"].isin(tables) & rows.good
    if len({*keys[is_site], *(key for key, _ in on_file)}) > 1:
        whole = {*standing.filter(areas=None).values_list("key", flat=True)}
        alone = is_site & (frame["areas"] == "") & ~keys.isin(whole)
        frame["areas"] = frame["areas"].mask(alone, frame["name"].str.replace(";", ","))
        rows.warn(alone & is_new, "the site names no areas, so it has one of its own name. Its surveys must give that.")


def check(rows: FacilityRows) -> None:
    _check_sites(rows)
    _use_present_names(rows)
    first: dict[tuple[str, str], Mapping[str, object]] = {}
    for index, row in rows.records().items():
        earlier = first.setdefault((name_key(row["name"]), row["program"]), row)
        unit = next((unit for unit in _on_file(rows, row) if not unit.voided_at), None)
        effective = unit.effective if unit and not rows.has("effective") else row["effective"]
        begins: date = effective or rows.workspace.monitoring_start
        changes = _changes(rows, row, unit) if unit else []
        if any(earlier[name] != row[name] for name in (*_FACTS, "areas")):
            message = f"Row {earlier['row']} has this unit under this program too. Join its areas with ; in one row."
            rows.reject_row(index, "process_unit", message)
        elif row["until"] and row["until"] < begins:
            rows.reject_row(index, "until", f"This must not be before the program takes effect, on {begins}.")
        elif unit and changes and not _only_ends(changes, unit) and not rows.correction:
            rows.reject_row(index, changes[0], f"This unit is on file with another value. {NEEDS_CORRECTION}")


def _areas(rows: FacilityRows, row: Mapping[str, object], names: list[str]) -> list[Area]:
    areas = Area.objects.filter(facility=rows.workspace)
    known = {area.key: area for area in areas.filter(key__in=[*map(name_key, names)])}
    for name in (name for name in names if name_key(name) not in known):
        # A site's area often has no components, so a new one is no surprise.
        if not (row["site_type"] and name_key(name) == name_key(str(row["name"]))):
            # A misspelt area would leave the real one under no program.
            hint = did_you_mean(name, dict(areas.values_list("key", "name"))) or " Check its spelling."
            rows.warn(rows.frame["row"] == row["row"], f"{name!r} is a new area, with no components.{hint}")
        known[name_key(name)] = Area.objects.create(facility=rows.workspace, name=name)
    return [known[name_key(name)] for name in names]


def _create(rows: FacilityRows, row: Mapping[str, object], batch: Import, replaced: ProcessUnit | None) -> None:
    values = {name: getattr(replaced, name) if replaced and not rows.has(name) else row[name] for name in _FACTS}
    values |= {"name": row["name"], "key": name_key(str(row["name"])), "program": row["program"], "row": row["row"]}
    names = area_names(replaced) if replaced and not rows.has("areas") else _names_in(row["areas"])
    unit = ProcessUnit.objects.create(facility=rows.workspace, batch=batch, **values)
    members = [ProcessUnitArea(process_unit=unit, area=area) for area in _areas(rows, row, names)]
    ProcessUnitArea.objects.bulk_create(members)


def _replace(rows: FacilityRows, row: Mapping[str, object], batch: Import, unit: ProcessUnit) -> None:
    voiding = {"voided_at": timezone.now(), "voided_by": rows.actor.name, "void_reason": rows.correction}
    ProcessUnit.objects.filter(pk=unit.pk).update(**voiding)
    log_change(rows.actor, rows.workspace, "voided", unit, reason=rows.correction)
    _create(rows, row, batch, unit)


def store(rows: FacilityRows, batch: Import) -> Stored:
    stored = Stored()
    for row in rows.records().values():
        unit = next(iter(_on_file(rows, row)), None)
        changes = _changes(rows, row, unit) if unit else []
        if unit is None or (unit.voided_at and (changes or rows.reentry)):
            _create(rows, row, batch, None)
            stored.created += 1
        elif not changes:
            stored.skipped += 1
            if unit.voided_at:
                rows.warn(rows.frame["row"] == row["row"], STAYS_VOIDED)
        else:
            if changes == ["until"]:
                update_logged(rows.actor, rows.workspace, unit, {"until": row["until"]}, rows.correction)
            else:
                _replace(rows, row, batch, unit)
            stored.updated += 1
    Facility.objects.filter(pk=rows.workspace.pk).update(has_process_units=True)
    rows.workspace.refresh_from_db(fields=["has_process_units"])
    return stored


def export(facility: Facility) -> pd.DataFrame:
    units = facility.process_units.filter(voided_at=None).prefetch_related("areas__area").order_by("pk")
    rows = [
        {"process_unit": unit.name, "program": unit.program, "areas": "; ".join(area_names(unit))}
        | {name: getattr(unit, name) for name in _FACTS}
        for unit in units
    ]
    return pd.DataFrame(rows, dtype=object)


PROCESS_UNITS = KINDS.add(
    Kind(
        name="process-units",
        noun="process unit",
        help="Areas under a program, beside the facility's own. One row for each unit and program.",
        columns=(
            Column(
                "process_unit",
                Text(200),
                required=True,
                aliases=("Site", "Site name"),
                stored_as="name",
                example="Train 1",
            ),
            Column("program", ProgramName(), "The rules that apply to it.", required=True, example="basic"),
            Column("areas", Text(20_000), "Its areas, joined by semicolons. Blank means all.", example="Inlet"),
            Column("effective", Day(), "The program's first day. Blank means the facility's `monitoring_start`."),
            Column("until", Day(), "The program's last day. To end it, send the row again with this."),
            Column("startup", Day(), "Its initial startup. Blank means that it has long been running."),
            Column("quarter_start", Number(1, 12, whole=True), "The number of a month in which its quarters begin."),
            Column("site_type", Choice(SITE_TYPES), "For a well site or a compressor station."),
            Column("connectors", YesNo(), "Whether its connectors are monitored. Blank leaves it to the program."),
            Column("unmanned", YesNo(), "Whether the site has no staff.", default=False),
            Column("small_plant", YesNo(), "The plant does not fractionate, and takes under 10 MMscfd.", default=False),
            Column("outside_staff", YesNo(), "It does not fractionate, and only outsiders monitor it.", default=False),
            Column("north_slope", YesNo(), "Whether it is on the Alaskan North Slope.", default=False),
            Column("cold_months", _MonthNumbers(), "A site's months that averaged under 0 °F over the last 3 years."),
            Column("well_id", Text(2000), "A well site's U.S. Well IDs.", aliases=("API number", "US Well ID")),
            Column("latitude", Number(-90, 90), "A site's position, in decimal degrees (NAD 83).", aliases=("Lat",)),
            Column("longitude", Number(-180, 180), "West is negative.", aliases=("Lon", "Long")),
            Column(
                "report_start", Number(1, 12, whole=True), "The month in which its reporting year begins, if not 1."
            ),
            Column("address", Text(500), "A site's street address. If it has none, say where it is."),
            Column("central_facility", YesNo(), "Whether a site is a centralized production facility."),
            Column("production_ceased", Day(), "When the last of a well site's wells ceased production."),
            Column("closure_plan_sent", Day(), "When its well closure plan was submitted."),
            Column("closure_notice_sent", Day(), "When the notice of intent to close it was submitted."),
            Column("closure_began", Day(), "When well closure activities began."),
        ),
        key="process_unit and program",
        check=check,
        store=store,
        export=export,
        model=ProcessUnit,
        action=Action.MANAGE,
        load_order=45,
        form=ProgramChoosingForm,
    )
)


def _add_areas(request: FacilityRequest, unit: ProcessUnit, page: RecordPage) -> None:
    page.facts[:] = [fact for fact in page.facts if fact.label != "Key"]
    page.facts.insert(2, Fact("Areas", "; ".join(area_names(unit)) or "All"))


RECORD_DETAILS.add(RecordDetail("process unit", "process-units", _add_areas))
