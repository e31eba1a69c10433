"""The rules in force, process units, and the programs that can be chosen."""

import pandas as pd

from common.calendar import today
from common.listings.declaring import AS_OF, LISTINGS, RECORD_FIELDS, Listing, records
from common.tables import Field
from components.kinds.process_units import area_names
from components.models import ProcessUnit
from components.rules.binding_words import in_force
from components.rules.catalogue import program_rows
from components.rules.parameters import PROGRAM, chosen_program
from components.rules.vocabulary import SITE_TYPES
from components.typed import FacilityQuery

PROGRAM_FIELDS = (
    Field("name", search=True),
    Field("title", search=True),
    Field("agency"),
    Field("description", search=True),
    Field("source", choices=("built_in", "own")),
    Field("extends", rare=True),
    Field("revised", "Revised from", rare=True),
)


LISTINGS.add(
    Listing(
        name="programs",
        title="Programs",
        section="",
        rows=lambda query: pd.DataFrame(program_rows(query.actor)),
        fields=PROGRAM_FIELDS,
        help="The sets of rules that a facility or a process unit can follow.",
        template="components/programs.html",
    )
)


def _rules(query: FacilityQuery) -> pd.DataFrame:
    program = chosen_program(query)
    rows = [
        (said.topic, said.subject, said.applies_to, said.text, said.section, one.program.name)
        for one in in_force(query.workspace, query.as_of_day or today(query.workspace.zone))
        if program in (None, one.program.name)
        for said in one.statements
    ]
    return pd.DataFrame(rows, columns=["topic", "subject", "applies_to", "rule", "section", "program"], dtype="str")


LISTINGS.add(
    Listing(
        name="rules",
        title="Rules in force",
        section="Compliance",
        position=5,
        rows=_rules,
        fields=lambda query: [
            Field("topic", search=True),
            Field("subject", "What", search=True),
            Field("applies_to", "For", search=True),
            Field("rule", search=True),
            Field("section", "Citation", rare=True),
            Field("program", hidden=not (query.workspace and len(query.workspace.rulebook.with_leaks) > 1)),
        ],
        parameters=(AS_OF, PROGRAM),
        help="Where a program has several definitions, or several deadlines of one name, the first that fits holds.",
        empty="No program is in force.",
        template="components/rules.html",
    )
)


def _with_areas(query: FacilityQuery, rows: list[dict[str, object]]) -> None:
    units = query.visible(ProcessUnit).prefetch_related("areas__area").in_bulk([row["id"] for row in rows])
    for row in rows:
        row["areas"] = "; ".join(area_names(units[row["id"]])) or "All"


LISTINGS.add(
    Listing(
        name="process-units",
        title="Process units",
        section="Inventory",
        position=35,
        rows=lambda query: records(query, ProcessUnit),
        fields=(
            Field("process_unit", source="name", search=True, link=("record", "=process-units", "id")),
            Field("program"),
            Field("areas", computed=True),
            Field("effective", "From", "day"),
            Field("until", kind="day"),
            Field("startup", kind="day", rare=True),
            Field("quarter_start", "Quarters begin in month", "integer", rare=True),
            Field("site_type", choices=SITE_TYPES, rare=True),
            Field("connectors", kind="flag", rare=True),
            Field("unmanned", kind="flag", rare=True),
            *RECORD_FIELDS,
            Field("id", kind="integer", hidden=True),
        ),
        order=("process_unit", "effective"),
        compute=_with_areas,
        help="Each puts some areas under a program, beside the facility's own. One reading meets them all.",
        empty="There are no process units, so the facility's own program applies to all of it.",
        adds=("process-units",),
    )
)
