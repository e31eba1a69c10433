"""The files of open-ended lines, rupture discs, piping connections and components out of reach."""

from functools import partial

from audit.models import DiscAlarm, DiscCheck, Obstruction, OpenLine, PressureTest, Rework
from audit.models.equipment import TEST_MEDIA
from common.importing.cells import Choice, Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind
from common.importing.storing import store_records
from common.importing.times import Instant
from common.roles import Action
from components.kinds.components import tag_column
from components.kinds.spans import require_type, span_kind
from components.typed import FacilityRows

_CONNECTIONS, _DISCS = ("connector", "flange"), ("relief_valve",)
_NOTE, _BY, _WORK_ORDER = Column("note", Text()), Column("by", Text(200)), Column("work_order", Text(100))
_TIME = Column("time", Instant(untimed="untimed"), required=True, example="2025-03-21 10:00")


KINDS.add(
    span_kind(
        OpenLine,
        (),
        "When the line was opened.",
        "When it was capped or closed up.",
        (Column("turnaround", YesNo(), "It is open for a plant or unit turnaround.", default=False), _WORK_ORDER),
        name="open-lines",
        noun="open-ended line",
        help="Lines left open for maintenance. The tag is that of the valve or line that is open to the air.",
        action=Action.REPAIR,
        load_order=85,
    )
)

KINDS.add(
    span_kind(
        Rework,
        _CONNECTIONS,
        "When the connection was taken apart.",
        "When it was back in service.",
        (_WORK_ORDER,),
        name="reworks",
        noun="reworked connection",
        help="Connectors and flanges that were taken apart. Each then needs a pressure test or a Method 21 reading.",
        action=Action.REPAIR,
        load_order=86,
    )
)

KINDS.add(
    span_kind(
        DiscAlarm,
        _DISCS,
        "When the alarm went into service.",
        "When it was taken out.",
        (),
        name="disc-alarms",
        noun="rupture-disc alarm",
        help="Rupture discs whose pressure is watched continuously, with an alarm. They need no quarterly check.",
        action=Action.MANAGE,
        load_order=87,
    )
)

KINDS.add(
    span_kind(
        Obstruction,
        (),
        "From when it could not be reached.",
        "When it could be reached again.",
        (Column("reason", Text(500), "Offered as the cause of a deviation.", required=True, example="Scaffolding"),),
        name="obstructions",
        noun="obstruction",
        help="Components that cannot be reached for a while. Their monitoring is still required.",
        action=Action.REPAIR,
        load_order=84,
    )
)


def _check_discs(rows: FacilityRows) -> None:
    require_type(_DISCS, rows)
    rows.warn(
        rows.good & (rows.frame["pressure_psig"] > 0), "there is pressure behind the disc. See that it is intact."
    )


KINDS.add(
    Kind(
        name="disc-checks",
        noun="rupture-disc check",
        help="Readings of the pressure between a rupture disc and its relief valve.",
        columns=(tag_column(), _TIME, Column("pressure_psig", Number(-15), required=True, example="0"), _BY, _NOTE),
        key="tag, time and pressure",
        check=_check_discs,
        store=partial(store_records, DiscCheck, ("time", "component_id", "pressure_psig")),
        model=DiscCheck,
        action=Action.REPAIR,
        load_order=88,
    )
)


def _check_tests(rows: FacilityRows) -> None:
    require_type(_CONNECTIONS, rows)
    low = rows.frame["test_psig"] < rows.frame["operating_psig"]
    rows.warn(rows.good & low, "a test below operating pressure does not count (plan 6.3).")


KINDS.add(
    Kind(
        name="pressure-tests",
        noun="pressure test",
        help="Tests of new or reworked connections, made before they enter service.",
        columns=(
            tag_column(),
            _TIME,
            Column("test_psig", Number(-15), required=True, example="900"),
            Column("operating_psig", Number(-15), required=True, example="600"),
            Column("medium", Choice(TEST_MEDIA), example="hydraulic"),
            Column("held", YesNo(), "It held without leaking. Blank is yes.", default=True),
            _BY,
            _NOTE,
        ),
        key="tag, time, both pressures and held",
        check=_check_tests,
        store=partial(store_records, PressureTest, ("time", "component_id", "test_psig", "operating_psig", "held")),
        model=PressureTest,
        action=Action.REPAIR,
        load_order=89,
    )
)
