"""Tables of what each site has: its form, its engines and its unscreened components."""

from collections.abc import Iterator

from common.tables import Field, Row
from common.words import label
from studies.inventory import Inventory, SiteInventory
from studies.models import Engine, StudySite
from studies.statistics.engines import HOURS
from studies.statistics.extrapolation import screened_enough
from studies.tables.declaring import ID, SITE, SITE_ID, StudyTable, count, filed, number, pounds, record_link
from studies.unscreened import GROUPS
from studies.vocabulary import CATEGORIES, GASES, POLLUTANTS, UNKNOWN


def site_row(site: StudySite) -> dict[str, object]:
    row = filed(site) | {"site": site.name, "site_id": site.pk, "connectors": site.population("connector")}
    row["connectors_estimated"] = None if row["connectors"] is None else site.connectors is None
    enough: list[bool | None] = []
    for category in ("valve", "connector"):
        population, screened = site.population(category), site.screened(category)
        if population and screened is not None:
            row[f"{category}s_screened_percent"] = 100 * screened / population
            enough.append(screened_enough(population, screened))
        else:
            enough.append(True if population == 0 else None)
    return row | {"screening": "failed" if False in enough else UNKNOWN if None in enough else "passed"}


SITES = StudyTable(
    "sites",
    "Sites",
    (
        SITE,
        Field("site_type", search=True),
        *map(count, ("wells", "tanks", "compressors", "valves", "connectors")),
        Field("connectors_estimated", kind="flag"),
        number("valves_screened_percent", "Valves screened (%)", decimals=1),
        number("connectors_screened_percent", "Connectors screened (%)", decimals=1),
        Field("screening", "10% check", "status", choices=("passed", "failed", UNKNOWN)),
        *(count(name, hidden=True) for name in ("valves_screened", "connectors_screened", "compressor_valves")),
        *(Field(name, search=True, hidden=True) for name in ("owner", "address", "region", "repeat_of", "team")),
        *(Field(name, hidden=True) for name in ("postings", "other_equipment", "note")),
        Field("gas", choices=GASES, hidden=True),
        *(Field(name, kind="time", hidden=True) for name in ("arrived", "departed")),
        *(number(name, hidden=True) for name in ("latitude", "longitude", "throughput_mcf", "hours")),
        SITE_ID,
    ),
    lambda inventory: map(site_row, inventory.records.sites),
    "Connectors that were not counted are 7 for each valve, and 10 to 15 at compressors. "
    "At least 10% of the valves and of the connectors are to be screened.",
    "No site is on file.",
)


def engine_facts(engine: Engine) -> dict[str, object]:
    return filed(engine) | {"engine": engine.name, "hours": engine.running_hours}


def engine_row(engine: Engine) -> Row:
    amounts = {f"{pollutant}_lb_per_year": engine.exhaust_lb(pollutant) for pollutant in POLLUTANTS}
    return engine_facts(engine) | amounts | {"basis": "emission_factor"}


ENGINES = StudyTable(
    "engines",
    "Engines",
    (
        record_link("engine", "study-engines"),
        SITE,
        Field("use", choices=tuple(HOURS)),
        count("count"),
        number("horsepower"),
        number("load_percent", "Load (%)"),
        number("hours"),
        *(pounds(name, hidden=name not in ("toc", "voc", "hap", "nox", "co")) for name in POLLUTANTS),
        *(number(f"{name}_g_hp_h", f"{label} (g/hp-h)", hidden=True) for name, label in POLLUTANTS.items()),
        Field("basis", hidden=True, wording=label),
        *(Field(name, hidden=True) for name in ("fuel", "make_model", "reference")),
        ID,
        SITE_ID,
    ),
    lambda inventory: map(engine_row, inventory.records.engines),
    "Horsepower × load × hours × the entered emission factor. None of this was measured. Blank is unknown.",
)


def unscreened_rows(each: SiteInventory) -> Iterator[Row]:
    for part in each.unscreened:
        yield {
            "site": each.site.name,
            "site_id": each.site.pk,
            "type": part.category,
            "group": part.group,
            "population": each.site.population(part.category),
            "screened": each.site.screened(part.category),
            "leaking": part.leaking,
            "count": part.count,
            "each_cfm": part.each_cfm if part.count else None,
            "basis": "extrapolated",
            "toc_lb_per_year": part.toc_lb_per_year(per_component=False),
            "toc_per_component_lb_per_year": part.toc_lb_per_year(per_component=True),
            "remark": part.gap,
        }


def _all_unscreened(inventory: Inventory) -> Iterator[Row]:
    return (row for each in inventory.sites for row in unscreened_rows(each))


UNSCREENED = StudyTable(
    "unscreened",
    "Unscreened components",
    (
        SITE,
        Field("type", choices=CATEGORIES[:2]),
        Field("group", choices=GROUPS),
        count("population"),
        count("screened"),
        count("leaking", "Found leaking"),
        number("count", "Extrapolated"),
        number("each_cfm", "Flow of each (CFM)"),
        number("toc_lb_per_year", "TOC, study's method (lb/yr)"),
        number("toc_per_component_lb_per_year", "TOC, per component (lb/yr)"),
        Field("remark"),
        Field("basis", hidden=True),
        SITE_ID,
    ),
    _all_unscreened,
    "All of this is extrapolated. The study's method puts the flow of a whole group into the non-tank equation, which "
    "inflates the result when the slope is above 1. The per-component sum puts in one component at a time.",
    "No site is on file.",
)
