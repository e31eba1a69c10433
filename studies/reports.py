"""The study's report: its summaries, what they rest on, and its quality control."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from common.actors import Actor
from common.db.bulk import snapshot
from common.documents.parts import Document, Facts, Heading, Paragraph, Part, Table, Verdict
from common.documents.reports import REPORTS, Report
from common.errors import Refused
from common.listings.declaring import Query
from common.models import Workspace
from common.tables import format_number
from studies.charts import concentration_chart, correlation_charts
from studies.inventory import Inventory, total_lb
from studies.statistics.uncertainty import DRAWS
from studies.tables import measurements, quality, sites, summaries
from studies.tables.declaring import StudyTable, inventory_for, tons
from studies.workspaces import EXISTING

_BASES = (
    "Measured: from the point's own canister or methane rate. Correlated: from its Hi Flow reading and an "
    "equation. Extrapolated: unscreened valves and connectors, as assumed leakers or at default zero. Emission "
    "factor: engines. A blank figure is unknown, and a sum leaves out what is unknown. The method is that of "
    "chapter 3 of the City of Fort Worth Natural Gas Air Quality Study (2011)."
)
# What Table 3.5-3 has besides.
_BY_SITE = (
    "site", "wells", "valves", "connectors", "tanks", "compressors", "m21_finds", "camera_finds", "pm_tpy", "nox_tpy",
    "co_tpy", "so2_tpy", "voc_engine_tpy", "voc_tank_tpy", "voc_fugitive_tpy", "formaldehyde_tpy", "benzene_tpy",
)  # fmt: skip
_SITE_ROWS = 500


def _table(table: StudyTable, inventory: Inventory, pdf_rows: int = 100) -> Table:
    fields = [field for field in table.fields if field.name != "id" and not field.name.endswith("_id")]
    return Table(table.title, fields, table.rows(inventory), table.empty, table.help, pdf_rows=pdf_rows)


def _showing(table: Table, title: str, names: Sequence[str], note: str) -> Table:
    by_name = {field.name: field for field in table.fields}
    return replace(table, title=title, fields=[replace(by_name[name], hidden=False) for name in names], note=note)


def _tpy(pounds: float | None) -> str:
    return "unknown" if pounds is None else format_number(tons(pounds) or 0)


def _headlines(inventory: Inventory) -> Facts:
    other = replace(inventory, per_component=not inventory.per_component)
    by_study, summed = (other, inventory) if inventory.per_component else (inventory, other)
    interval = " to ".join(map(_tpy, inventory.interval_lb)) if inventory.interval_lb else "none, for too few data"
    points = "tank and non-tank" if inventory.with_tanks else "non-tank"
    return Facts(
        [
            ("Sites", f"{len(inventory.sites):,}"),
            ("Emission points", f"{len(inventory.records.points):,}"),
            ("Extrapolation in this report", "per component" if inventory.per_component else "the study's method"),
            ("TOC by the study's method (tons/yr)", _tpy(total_lb(by_study.lines, "toc"))),
            ("TOC by the per-component sum (tons/yr)", _tpy(total_lb(summed.lines, "toc"))),
            ("95% interval of TOC (tons/yr)", f"{interval} ({DRAWS:,} bootstrap draws, seed {inventory.seed})"),
            ("Points behind the screening factors", points + f", since {inventory.since}" * bool(inventory.since)),
        ]
    )


def _verdict(inventory: Inventory, incomplete: int) -> Verdict:
    """A study complies with nothing. Its reader asks how much was emitted, and whether that is all of it."""
    total = f"TOC: {_tpy(total_lb(inventory.lines, 'toc'))} tons a year. Sites: {len(inventory.sites):,}"
    if incomplete:
        return Verdict(
            "open", total, [f"It leaves out what is unknown at the sites listed as incomplete: {incomplete:,}."]
        )
    return Verdict("good", total, ["No site is incomplete."])


def build_study(actor: Actor, study: Workspace, parameters: Mapping[str, str]) -> Document:
    inventory = inventory_for(Query(actor, study, parameters))
    if not inventory.sites:
        raise Refused(f"{study.code} has no site yet, so there is nothing to report.")
    by_site = replace(_table(summaries.INVENTORY, inventory, _SITE_ROWS), note="Short tons a year.")
    incomplete = replace(
        by_site, rows=[row for row in by_site.rows if not row["complete"]], pdf_rows=_SITE_ROWS, empty="None."
    )
    note = "Engines are from emission factors. Tanks are measured or correlated, and fugitives also extrapolated."
    parts: list[Part] = [
        _verdict(inventory, len(incomplete.rows)),
        _headlines(inventory),
        *map(Paragraph, (_BASES, *inventory.warnings)),
        *(_table(table, inventory) for table in (summaries.TOTALS, summaries.SITE_TYPES, summaries.GASES)),
        *filter(None, [concentration_chart(inventory)]),
        by_site,
        _showing(by_site, "Equipment and pollutants by site", _BY_SITE, note),
        _showing(incomplete, "Incomplete sites", ("site", "unknown"), ""),
        *(_table(table, inventory) for table in (summaries.REPEATS, measurements.FACTORS)),
        Heading("What the figures rest on", new_page=True),
        _table(measurements.FIT, inventory),
        *correlation_charts(inventory),
        _table(measurements.PROFILES, inventory, 120),
        _table(sites.ENGINES, inventory),
        Heading("Quality", new_page=True),
        *(_table(table, inventory) for table in (quality.SUMMARY, quality.DAYS, quality.PAIRS)),
    ]
    workbook_only = (
        summaries.EMISSIONS, sites.SITES, measurements.POINTS, measurements.RESULTS, sites.UNSCREENED, quality.DEMOS,
        quality.CHECKS, quality.LOGS, quality.DUPLICATES,
    )  # fmt: skip
    parts += [_table(table, inventory, pdf_rows=0) for table in workbook_only]
    return Document("Point source emissions", study.name, study.zone, parts, landscape=True)


REPORTS.add(
    Report(
        "study",
        "Field study",
        build_study,
        {
            "extrapolation": "The study's method (the default), or per component.",
            "since": "The first day of the points behind the screening factors. By default, all count.",
            "tanks": "include or exclude (the default) tank points in the screening factors.",
            "seed": "The bootstrap's. By default, 1.",
        },
        owner=EXISTING,
        help="Emissions by site and site type, with the correlations, profiles and quality control behind them.",
        reading=lambda _: snapshot(),
    )
)
