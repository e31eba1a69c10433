"""A listing for each kind of record that this app keeps."""

from collections.abc import Sequence
from typing import Any

from audit.models import PressureTest
from audit.models.equipment import TEST_MEDIA
from audit.models.paperwork import AUDIT_KINDS, SUBMISSION_KINDS
from common.importing.kinds import KINDS
from common.listings.declaring import LISTINGS, RECORD_FIELDS, Listing, Records, records
from common.tables import Field, Kind
from components.places import place_then
from components.program import has_obligation, has_rule
from components.typed import FacilityQuery
from components.vocabulary import DESIGNATIONS

_AREA = Field("area", source="area_then")
_TAG = (
    Field("tag", source="component__tag", link=("component", "component_id"), search=True),
    _AREA,
    Field("component_id", kind="integer", hidden=True),
)


def _texts(*names: str) -> list[Field]:
    return [Field(name, search=True) for name in names]


def _add(
    kind_name: str,
    title: str,
    section: str,
    position: int,
    first: tuple[str, Kind],
    fields: Sequence[Field],
    **options: Any,
) -> None:
    """`first` is the date or time that orders the rows and links to each record."""
    marks = options.pop("marks", {})

    def rows(query: FacilityQuery) -> Records:
        model = KINDS[kind_name].model
        assert model
        place = {"area_then": place_then(query.workspace, "area__name", first[0])} if _AREA in fields else {}
        return records(query, model).annotate(**marks, **place)

    LISTINGS.add(
        Listing(
            name=options.pop("name", kind_name),
            title=title,
            section=section,
            position=position,
            rows=rows,
            fields=(
                Field(first[0], kind=first[1], link=("record", f"={kind_name}", "id")),
                *fields,
                *RECORD_FIELDS,
                Field("id", kind="integer", hidden=True),
            ),
            order=(f"-{first[0]}",),
            adds=(kind_name,),
            **options,
        )
    )


_START: tuple[str, Kind] = ("start", "time")
_TIME: tuple[str, Kind] = ("time", "time")
_HAS_PLAN = has_rule("plan_revisions", "due_days")

_add(
    "obstructions", "Out of reach", "Monitoring", 84, _START,
    (*_TAG, Field("end", "Within reach again", "time"), *_texts("reason", "note")),
    help="Components behind scaffolding or ice must still be monitored. If that is missed, the reason is offered as "
    "the cause of the deviation. To end one, open it and choose Correct.",
)  # fmt: skip
_add(
    "federal-designations", "Federal designations", "Inventory", 45, _START,
    (
        *_TAG, Field("designation", choices=DESIGNATIONS), Field("end", kind="time"),
        *_texts("justification", "by", "note"),
    ),
    help="What the federal rules let an owner declare of a component. To end one, add it again with its end.",
    shown=lambda facility: any(program.file.uses("designation") for program in facility.rulebook.programs),
)  # fmt: skip
_add(
    "releases", "Pressure releases", "Monitoring", 83, _START,
    (*_TAG, Field("end", "Disc replaced", "time"), *_texts("note")),
    help="A relief device that has lifted needs a reading. For a new rupture disc, add the release again with it.",
    shown=has_obligation("relief_release"),
)  # fmt: skip
_add(
    "open-lines", "Open-ended lines", "Repairs", 80, _START,
    (*_TAG, Field("end", "Capped", "time"), Field("turnaround", kind="flag"), *_texts("work_order", "note")),
    help="To record the cap, add the line again with the same tag and start, and its end.",
    shown=has_obligation("open_line"),
)  # fmt: skip
_add(
    "reworks", "Reworked connections", "Repairs", 81, _START,
    (*_TAG, Field("end", "Back in service", "time"), *_texts("work_order", "note")),
    shown=has_obligation("new_connection"),
)  # fmt: skip
_add(
    "pressure-tests", "Pressure tests", "Repairs", 82, _TIME,
    (
        *_TAG, Field("test_psig", "Test (psig)", "number"), Field("operating_psig", "Operating (psig)", "number"),
        Field("medium", choices=TEST_MEDIA), Field("held", kind="flag"), Field("passed", kind="flag"),
        *_texts("by", "note"),
    ),
    marks={"passed": PressureTest.PASSED},
    shown=has_obligation("new_connection"),
)  # fmt: skip
_add(
    "disc-checks", "Rupture-disc checks", "Monitoring", 85, _TIME,
    (*_TAG, Field("pressure_psig", "Pressure (psig)", "number"), *_texts("by", "note")),
    shown=has_obligation("rupture_disc"),
)  # fmt: skip
_add(
    "disc-alarms", "Rupture-disc alarms", "Monitoring", 86, _START,
    (*_TAG, Field("end", "Taken out", "time"), *_texts("note")),
    shown=has_obligation("rupture_disc"),
)  # fmt: skip
_add(
    "submissions", "Submissions", "Compliance", 40, _TIME,
    (Field("kind", choices=SUBMISSION_KINDS), *_texts("period", "to", "by", "reference", "note")),
)  # fmt: skip
_add(
    "program-audits", "Program audits", "Compliance", 70, ("date", "day"),
    (Field("kind", choices=AUDIT_KINDS), *_texts("auditor", "scope", "findings", "actions")),
)  # fmt: skip
_add(
    "plan-revisions", "Plan revisions", "Compliance", 71, ("issued", "day"),
    _texts("revision", "summary", "sections", "by", "requests"),
    shown=_HAS_PLAN,
)  # fmt: skip
_add(
    "agency-requests", "Agency requests", "Compliance", 72, ("received", "day"), _texts("reference", "summary"),
    shown=_HAS_PLAN,
)  # fmt: skip
_add(
    "deviations", "Entered deviations", "", 73, ("start", "day"),
    (Field("end", kind="day"), *_texts("section", "subject", "description")),
    name="entered-deviations",
)  # fmt: skip
