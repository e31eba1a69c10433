"""What a plugging program publishes each month, and what it sends to NETL each quarter."""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from decimal import Decimal

from django.urls import reverse

from common.actors import Actor
from common.calendar import Period, add_months, day_end, today
from common.documents.parts import EVERY_ROW, Document, Facts, Paragraph, Part, Table
from common.documents.reports import REPORTS, Lack, Report, draft_lacks
from common.errors import Refused
from common.models import Workspace
from common.pickers import MONTH, QUARTER
from common.tables import Field, csv_lines, format_number, json_rows
from plugging import tables
from plugging.dossier import Dossier
from plugging.listings.records import SAMPLE_FIELDS
from plugging.loading import load_dossiers
from plugging.models import QualitySample
from plugging.programs import FOR_READING, holds_wells

POSITION_DECIMALS = 6  # the plan asks for 5 to 7
PUBLIC_FIELDS = (
    tables.API_NUMBER,
    Field("latitude", kind="number"),
    Field("longitude", kind="number"),
    Field("plugged", kind="day"),
    tables.REPORTABLE,
    tables.REDUCTION,
    tables.REDUCTION_CO2E,
)
_TOTAL_FIELD = Field("program_reduction_t_per_year", kind="number")


def _plugged_by(actor: Actor, workspace: Workspace, period: Period) -> tuple[list[Dossier], list[Dossier]]:
    """Every well as it stood at the period's end, and those of them plugged by then."""
    dossiers = load_dossiers(actor, workspace, until=day_end(period.last, workspace.zone))
    return dossiers, tables.plugged_by(dossiers, min(period.last, today(workspace.zone)))


def _public_row(dossier: Dossier) -> tables.Row:
    withheld = ("reduction_t_per_year", "reduction_co2e_t_per_year") if dossier.reasons else ()
    return tables.well_row(dossier) | dict.fromkeys(withheld)


def _position(row: tables.Row) -> dict[str, Decimal]:
    """As decimals, because a float would drop trailing zeros and so show too few places."""
    names = ("latitude", "longitude")
    return {name: Decimal(f"{row[name]:.{POSITION_DECIMALS}f}") for name in names if row[name] is not None}


def _feature(properties: tables.Row) -> dict[str, object]:
    position = [properties.pop("longitude"), properties.pop("latitude")]
    point = (
        None if None in position else {"type": "Point", "coordinates": [round(x, POSITION_DECIMALS) for x in position]}
    )
    return {"type": "Feature", "id": properties["api_number"], "geometry": point, "properties": properties}


def build_public(actor: Actor, workspace: Workspace, parameters: Mapping[str, str]) -> dict[str, bytes]:
    period = Period.parse(parameters["period"] or f"{today(workspace.zone):%Y-%m}")
    _, plugged = _plugged_by(actor, workspace, period)
    rows, totals = [_public_row(dossier) for dossier in plugged], tables.Totals.of(plugged)
    lines = [row | _position(row) | {_TOTAL_FIELD.name: totals.reduction_t_per_year} for row in rows]
    collection = {
        "type": "FeatureCollection",
        "period": period.label,
        "totals": {name: v for name, v in asdict(totals).items() if name not in ("unreportable_t_per_year", "unknown")},
        "features": [_feature(row) for row in json_rows(PUBLIC_FIELDS, rows, workspace.zone)],
    }
    return {
        "csv": "".join(csv_lines((*PUBLIC_FIELDS, _TOTAL_FIELD), lines, workspace.zone)).encode(),
        "geojson": json.dumps(collection, indent=1).encode(),
    }


def _tons(amount: float | None) -> str:
    return "unknown" if amount is None else format_number(amount)


def _totals(plugged: list[Dossier], when: str) -> Facts:
    totals = tables.Totals.of(plugged)
    reduction = f"{_tons(totals.reduction_t_per_year)} t CH4/yr, {_tons(totals.reduction_co2e_t_per_year)} t CO2e/yr"
    return Facts(
        [
            (f"Wells plugged {when}", f"{totals.plugged:,}, of which {totals.reportable:,} reportable"),
            (f"Reduction {when}", "unknown" if totals.reduction_t_per_year is None else reduction),
        ]
    )


def build_netl(actor: Actor, workspace: Workspace, parameters: Mapping[str, str]) -> Document:
    now = today(workspace.zone)
    period = Period.parse(parameters["period"]) if parameters["period"] else Period.quarter_of(now)
    if len(period.months) != 3:
        raise Refused(f"The summary for NETL covers a quarter, such as {Period.quarter_of(period.first).label}.")
    dossiers, plugged = _plugged_by(actor, workspace, period)
    recent = [dossier for dossier in plugged if dossier.well.plugged and dossier.well.plugged >= period.first]
    names = "api_number latitude longitude plugged pre_g_h post_g_h reduction_t_per_year reduction_co2e_t_per_year"
    fields = [replace(field, hidden=False) for n in names.split() for field in tables.WELL_FIELDS if field.name == n]
    draws = QualitySample.objects.visible_to(actor, workspace).order_by("pk")
    spans = [span for span in tables.span_rows(dossiers) if span["year"] == period.last.year]
    parts: list[Part] = [
        _totals(recent, "in the quarter"),
        _totals(plugged, "to date"),
        Paragraph(
            "A reduction is a year at the rate before plugging less a year at the rate after, in metric tons. CO2e is "
            "28 times the methane. Totals count reportable wells only, and a blank figure is unknown."
        ),
        Table(
            "Reportable wells plugged in the quarter",
            fields,
            [tables.well_row(d) for d in recent if not d.reasons],
            sheet="Quarter",
        ),
        Table(
            "Reportable wells plugged to date",
            fields,
            [tables.well_row(d) for d in plugged if not d.reasons],
            sheet="To date",
            pdf_rows=EVERY_ROW,
            note="A well that was screened after its own quarter ended first appears here.",
        ),
        Table(
            "Plugged wells left out of the totals",
            (tables.API_NUMBER, Field("plugged", kind="day"), tables.REDUCTION, tables.REASONS),
            [tables.well_row(dossier) for dossier in plugged if dossier.reasons],
            sheet="Left out",
        ),
        Table(
            "Cautions on the reportable wells",
            (tables.API_NUMBER, Field("cautions")),
            [row for row in (tables.well_row(d) for d in plugged if not d.reasons) if row["cautions"]],
            sheet="Cautions",
        ),
        Table(
            "Quality draws", SAMPLE_FIELDS, [vars(draw) for draw in draws], empty="No quality sample has been drawn."
        ),
        Table("Quality repeats", tables.REPEAT_FIELDS, tables.quality_rows(dossiers)),
        Table(
            f"Inventory of {period.last.year}",
            tables.INVENTORY_FIELDS[1:],
            tables.inventory_rows(spans),
            note="Every leak surveyed by the quarter's end, reportable or not. A later survey changes the hours.",
        ),
    ]
    subtitle = f"{workspace.name} · {period.title}"
    return Document(
        "Quarterly summary for NETL",
        subtitle,
        workspace.zone,
        parts,
        draft=period.last >= now,
        landscape=True,
        why_draft="Its quarter is not over.",
    )


def _netl_lacks(actor: Actor, workspace: Workspace, parameters: Mapping[str, str]) -> list[Lack]:
    url = reverse("reports", args=[workspace.code])
    return draft_lacks(build_netl(actor, workspace, parameters), "Download a draft meanwhile", url)


REPORTS.add(
    Report(
        "wells-public",
        "Public table of plugged wells",
        build_public,
        {"period": ""},
        periods={"period": MONTH},
        formats=("csv", "geojson"),
        owner=FOR_READING,
        help="The position and the reduction of every well plugged by the month's end, and their total.",
        suggest=lambda workspace: {"period": f"{add_months(today(workspace.zone), -1):%Y-%m}"},
        shown=holds_wells,
    )
)
REPORTS.add(
    Report(
        "wells-netl",
        "Quarterly summary for NETL",
        build_netl,
        {"period": ""},
        periods={"period": QUARTER},
        lacks=_netl_lacks,
        owner=FOR_READING,
        help="The quarter's reductions, the total to date, the quality repeats and the year's inventory.",
        suggest=lambda workspace: {"period": Period.quarter_of(add_months(today(workspace.zone), -3)).label},
        shown=holds_wells,
    )
)
