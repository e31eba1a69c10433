"""One component's history, for an inspector who picks a tag."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

from django.utils import timezone

from audit.timeline.entries import joined
from audit.timeline.history import FIELDS, add_checks, history, with_rounds_folded
from common.actors import Actor
from common.calendar import today
from common.db.bulk import snapshot
from common.documents.parts import EVERY_ROW, Document, Facts, Heading, Part, Table
from common.documents.reports import REPORTS, Report
from common.errors import Refused
from common.listings.declaring import LISTINGS, NamedRow, Query
from common.listings.selecting import Selected
from common.models.names import former_names
from common.tables import Field, Row, for_people
from common.words import explained, label
from components.finding import find_component
from components.models import Component, ComponentVersion, Facility
from components.places import place_of
from reporting.sections.statements import identity

_LEAK_COLUMNS = (
    "leak", "found", "method", "highest_ppm", "first_attempt", "first_attempt_late", "closed", "repair_late", "status",
)  # fmt: skip
_PRINTED = ("event", "result", "technician", "instrument", "detail")


def _local(time: datetime, zone: ZoneInfo, untimed: bool = False) -> str:
    return for_people(time, Field("time", kind="day" if untimed else "time"), zone)


def _facts(component: Component, facility: Facility) -> Facts:
    now = timezone.now()
    version, place = component.versions.get(ComponentVersion.in_force(now)), place_of(component, now)
    former = former_names(Component, facility.pk).filter(object_id=component.pk).order_by("pk")
    entered, left = component.in_service, component.out_of_service
    facts = {
        "Tag": component.tag,
        "Former tags": ", ".join(name.name for name in former),
        "Type": label(component.type),
        "Area": place.area,
        "Circuit": place.circuit,
        "Location": component.location,
        "Service": label(version.service),
        "Stream": version.stream,
        "Monitored by": explained(version.monitoring),
        "Access": explained(version.access),
        "Exemption": label(version.exemption),
        "Justification": version.justification,
        "SAP ID": component.sap_id,
        "In service": _local(entered, facility.zone) if entered else "Since before the facility's start",
        "Out of service": left and _local(left, facility.zone),
    }
    return Facts([(name, str(value)) for name, value in facts.items() if value])


def _leaks(actor: Actor, facility: Facility, component: Component) -> Table:
    selected = Selected(LISTINGS["leaks"], Query(actor, facility, {"component_id": str(component.pk), "sort": "found"}))
    by_name = {field.name: field for field in selected.fields}
    fields = [replace(by_name[name], hidden=False) for name in _LEAK_COLUMNS]
    return Table("Leaks", fields, list(selected), "No leak has been found on it.", pdf_rows=EVERY_ROW)


def _for_print(title: str, rows: Sequence[NamedRow], columns: Sequence[str], zone: ZoneInfo, note: str = "") -> Table:
    def printed(row: NamedRow) -> Row:
        unverified = row["unverified_reason"] and f"Unverified: {row['unverified_reason']}"
        return row | {"when": _local(row["time"], zone, row["untimed"]), "detail": joined(row["detail"], unverified)}

    fields = [Field("when", "Time", "time"), *(field for field in FIELDS if field.name in columns)]
    oldest_first = [printed(row) for row in reversed(rows)]
    return Table(title, fields, oldest_first, "Nothing is on file.", note, pdf_rows=EVERY_ROW, in_workbook=False)


def component_history(actor: Actor, facility: Facility, given: Mapping[str, str]) -> Document:
    if not given["tag"]:
        raise Refused("Give the component's tag.")
    component, zone = find_component(Component.objects.visible_to(actor, facility), given["tag"]), facility.zone
    rows = history(component)
    add_checks(facility, rows)
    note = "Oldest first. Surveys and rounds are those of the area that the component was in at the time."
    place = ["area"] if len({row["area"] for row in rows}) > 1 else []
    parts: list[Part] = [
        Facts(identity(facility)),
        Heading("The component today"),
        _facts(component, facility),
        Heading("Its record"),
        _leaks(actor, facility, component),
        _for_print("History", list(with_rounds_folded(rows, zone)), [*_PRINTED, *place], zone, note),
        Table("History", [field for field in FIELDS if field.name != "record"], rows[::-1], note=note, pdf_rows=0),
    ]
    if rounds := [row for row in rows if row["kind"] == "avo_round"]:
        parts.append(_for_print("Each AVO round", rounds, ("result", "technician", "area"), zone))
    edition = f"Not issued. Built from the records of {today(zone)}"
    return Document(f"History of component {component.tag}", facility.name, zone, parts, edition=edition)


REPORTS.add(
    Report(
        "component",
        "History of a component",
        component_history,
        {"tag": "The component's tag."},
        help="Its readings, the surveys and rounds that covered it, its repairs, delays and changes.",
        position=38,
        reading=lambda facility: snapshot(),
    )
)
