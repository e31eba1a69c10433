"""A component's page: everything that is known of it."""

from collections.abc import Sequence
from datetime import date
from itertools import islice

import numpy as np
from django.db.models import F
from django.http import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from audit.schedule.progress import next_due
from audit.timeline.history import add_checks, history, with_rounds_folded
from common.calendar import add_months, today
from common.charts import Chart, Series
from common.db.bulk import plain_rows
from common.db.sharing import sharing_reads
from common.listings.declaring import NamedRow, Query
from common.listings.excerpts import Excerpt, excerpt
from common.models.names import former_names
from common.tables import Field, Row
from common.web.access import get_visible
from common.web.pages import workspace_page
from common.words import label
from components.listings.inventory import designated
from components.models import Component, Facility
from components.places import of_version, place_of
from components.program import has_obligation
from components.rules.binding_words import binding
from components.typed import FacilityQuery, FacilityRequest
from components.vocabulary import EXEMPTIONS, SERVICES
from emissions import ledger
from emissions.listings.figures import amount_fields
from monitoring.definitions import definitions_at

_PLOTTED_READINGS = 200
_SHOWN_EVENTS = 12
_LOWEST_PLOTTED_PPM, _FULL_SCALE_PPM = 1.0, 100_000.0
_LEAK_COLUMNS = ("leak", "found", "method", "repair_due", "closed", "status")
_CHILD_COLUMNS = ("tag", "type", "location", "status")
_CHANGE_COLUMNS = ("time", "actor", "action", "before", "after", "reason")
# Building a list's query costs more than running it, so one that would be empty is not asked for.
_NO_LEAKS = Excerpt("Leaks", (), (), 0, "")
_VERSION_FIELDS = (
    Field("effective", "From", "time"),
    Field("superseded", "Until", "time"),
    Field("area_name", "Area"),
    Field("circuit_name", "Circuit"),
    Field("service", choices=SERVICES),
    Field("stream_name", "Stream", link=("stream", "stream_id")),
    Field("monitoring", wording=label),
    Field("access", wording=label),
    Field("exemption", choices=EXEMPTIONS),
    Field("justification"),
)
_NEXT_DUE_FIELDS = (
    Field("title", "What"),
    Field("period_start", "From", "day"),
    Field("period_end", "Due by", "day"),
    Field("status", kind="status"),
)


def readings_chart(facility: Facility, readings: Sequence[Row]) -> Chart | None:
    """Method 21 values on a logarithmic scale, which has no zero: ND and anything under 1 ppm is drawn at 1."""
    readings = [reading for reading in readings if reading["result"] != "no_reading"]
    if not readings:
        return None

    def day_number(reading: Row) -> int:
        return reading["time"].astimezone(facility.zone).toordinal()

    def points(name: str, chosen: Sequence[Row], unstated_ppm: float) -> Series:
        ppm = [max(unstated_ppm if r["ppm"] is None else r["ppm"], _LOWEST_PLOTTED_PPM) for r in chosen]
        links = [reverse("record", args=[facility.code, "readings", r["id"]]) for r in chosen]
        return Series(name, ppm, "points", [day_number(r) for r in chosen], links)

    days = [day_number(r) for r in readings]
    series = [
        points("Passing", [r for r in readings if r["result"] == "ok"], _LOWEST_PLOTTED_PPM),
        points("Leaking", [r for r in readings if r["result"] == "leak"], _FULL_SCALE_PPM),
    ]
    last = max(readings, key=lambda reading: reading["time"])
    component_id, time = np.array([last.get("component_id") or -1]), np.array([int(last["time"].timestamp())])
    if np.isfinite(definition_ppm := float(definitions_at(facility, component_id, time).ppm[0])):
        label = f"Leak definition, {definition_ppm:,.10g} ppm"
        series.append(Series(label, [definition_ppm] * 2, "dashed", [min(days) - 7, max(days) + 7]))
    return Chart(
        "Method 21 readings", "ppm", series, x_format=lambda x: date.fromordinal(int(x)).isoformat(), log_y=True
    )


def _emissions(component: Component, facility: Facility) -> dict[str, object]:
    """The last twelve months, newest first."""
    through = today(facility.zone).replace(day=1)
    since = max(add_months(through, 1 - ledger.ROLLING_MONTHS), ledger.first_month(facility))
    if through < since:
        return {}
    amounts = [field for field in amount_fields("lb") if field.name in ("voc_lb", "hap_lb", "ch4_lb", "co2e_lb")]
    months = plain_rows(ledger.in_unit(ledger.months_of(component, since, through), "lb"))
    return {
        "fields": [Field("month", link=("emissions-component", "month", "id")), *amounts],
        "rows": [row | {"month": f"{row['month']:%Y-%m}", "id": component.pk} for row in reversed(months)],
    }


def _plotted(component: Component, rows: Sequence[Row]) -> list[Row]:
    measured = [row for row in rows if row["method"] == "m21" and row["result"] in ("ok", "leak")]
    return [{**row, "id": row["record_id"], "component_id": component.pk} for row in measured[:_PLOTTED_READINGS]]


def _latest(facility: Facility, rows: Sequence[NamedRow]) -> list[NamedRow]:
    shown = list(islice(with_rounds_folded(rows, facility.zone), _SHOWN_EVENTS))
    add_checks(facility, shown)
    return shown


def _context(query: FacilityQuery, component: Component) -> dict[str, object]:
    facility, pk = query.workspace, component.pk
    now = designated(query).values("status", "version__id").get(pk=pk)
    newest_first = component.versions.order_by(F("effective").desc(nulls_last=True))
    place = {f"{name}_name": of_version(f"{name}__name") for name in ("area", "circuit")}
    versions = list(newest_first.annotate(stream_name=F("stream__name"), **place).values())
    events = history(component)
    recorded = {row["record"] for row in events}

    def own(name: str, *columns: str, most: int = 10, **filters: str) -> Excerpt:
        return excerpt(query, name, columns, most=most, component_id=str(pk), **filters)

    def spans(name: str, *columns: str) -> Excerpt | None:
        return own(name, "start", "end", *columns, voided="no") if name in recorded else None

    return {
        "component": component,
        "status": now["status"],
        "place": place_of(component, query.as_of),
        "has_moved": any(version["area_id"] for version in versions),
        "former_tags": former_names(Component, facility.pk).filter(object_id=pk).order_by("pk"),
        "version": next(version for version in versions if version["id"] == now["version__id"]),
        "versions": versions,
        "version_fields": _VERSION_FIELDS,
        "next_due": [vars(duty) for duty in next_due(component)],
        "programs": list(binding(component, facility, today(facility.zone))),
        "next_due_fields": _NEXT_DUE_FIELDS,
        "chart": readings_chart(facility, _plotted(component, events)),
        "history": _latest(facility, events),
        "history_count": len(events),
        "leaks": own("leaks", *_LEAK_COLUMNS) if component.leaks.exists() else _NO_LEAKS,
        "designations": spans("federal-designations", "designation", "justification"),
        "releases": spans("releases", "note"),
        "may_designate": any(program.file.uses("designation") for program in facility.rulebook.programs),
        "may_release": component.type == "relief_valve" and has_obligation("relief_release")(facility),
        "children": component.children.exists() and excerpt(query, "components", _CHILD_COLUMNS, parent_id=str(pk)),
        "findings": own("findings", "check", "subject", "detail", most=5),
        "changes": excerpt(query, "changelog", _CHANGE_COLUMNS, model=Component._meta.label_lower, object_id=str(pk)),
        "emissions": _emissions(component, facility),
    }


@workspace_page()
def component_page(request: FacilityRequest, pk: int) -> HttpResponseBase:
    component = get_visible(Component, request.actor, request.workspace, pk=pk)
    component.facility = request.workspace
    # The schedule, the ledger, the rules and the history each begin by reading this component's inventory.
    with ledger.consistent(), sharing_reads():
        context = _context(Query(request.actor, request.workspace, {}), component)
    return render(request, "ldar/component.html", context)
