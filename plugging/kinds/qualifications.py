"""The files of specialists, approaches, instruments and calibrations."""

from dataclasses import dataclass
from functools import partial

from common.importing.cells import Choice, Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind
from common.importing.references import Reference
from common.importing.rows import Rows
from common.importing.storing import Items, store_records
from common.importing.times import Day
from common.models import name_key
from common.roles import Action
from plugging.kinds.columns import NOTE, PERCENT, TIME
from plugging.models import Approach, Specialist, WellCalibration, WellInstrument
from plugging.programs import FOR_IMPORTS
from plugging.vocabulary import MEASUREMENT_METHODS, SCREENING_METHODS

_SPECIALISTS = Items(Specialist, key=["key"])
_APPROACHES = Items(Approach, key=["key"])
_INSTRUMENTS = Items(WellInstrument, key=["key"])
_METHOD = Choice(tuple(dict.fromkeys((*SCREENING_METHODS, *MEASUREMENT_METHODS))))


@dataclass(frozen=True)
class Methods(Text):
    @property
    def accepts(self) -> str:
        return f"methods joined by ;, each {_METHOD.accepts}"

    def read(self, text: str) -> str:
        return "; ".join(dict.fromkeys(_METHOD.read(word) for word in text.split(";") if word.strip()))


def _check_named(items: Items, kind: Kind, rows: Rows) -> None:
    rows.frame["key"] = rows.frame["name"].map(name_key)
    items.check(kind, rows)


def check_approaches(rows: Rows) -> None:
    for index, row in rows.records().items():
        for column in ("approved", "netl_approved"):
            if row[column] and row["submitted"] and row[column] < row["submitted"]:
                rows.reject_row(index, column, "This is before the approach was submitted.")
    _check_named(_APPROACHES, APPROACHES, rows)


SPECIALISTS: Kind = KINDS.add(
    Kind(
        name="well-specialists",
        noun="measurement specialist",
        help="The people who screen and measure wells, with their training.",
        columns=(
            Column("specialist", Text(500), required=True, stored_as="name", example="Specialist 1"),
            Column("affiliation", Text(200)),
            Column("training_hours", Number(minimum=0), "On the equipment. The plan asks for 20.", example="24"),
            Column("safety_trained", YesNo(), "Has the safety training that the sites require.", example="yes"),
            Column("trained", Day(), "When the training was complete. Earlier work is not reportable."),
            Column("experience", Text(), "Field experience and courses, such as H2S or OSHA 40."),
        ),
        key="specialist",
        check=lambda rows: _check_named(_SPECIALISTS, SPECIALISTS, rows),
        store=lambda rows, _: _SPECIALISTS.store(SPECIALISTS, rows),
        action=Action.MANAGE,
        table=Specialist,
        load_order=101,
        owner=FOR_IMPORTS,
    )
)

APPROACHES: Kind = KINDS.add(
    Kind(
        name="well-approaches",
        noun="measurement approach",
        help="Measurement approaches (Form TxMCW-MIMA), and when they were approved.",
        columns=(
            Column("approach", Text(200), required=True, stored_as="name", example="MIMA-1"),
            Column("methods", Methods(), "The methods that it covers, joined by ;.", example="OGI; high flow"),
            Column("description", Text(), "The equipment and how it is used."),
            Column("calibration_protocol", Text()),
            Column("monitoring_plan", Text(), "For a camera: the title and date of its monitoring plan."),
            Column("submitted", Day(), example="2025-01-06"),
            Column("approved", Day(), "By the TCEQ. It covers work from the next day.", example="2025-02-03"),
            Column("netl_approved", Day(), "By NETL, which an `other` method also needs."),
            Column("reference", Text(200), "The approval letter."),
        ),
        key="approach",
        check=check_approaches,
        store=lambda rows, _: _APPROACHES.store(APPROACHES, rows),
        action=Action.APPROVE,
        table=Approach,
        load_order=102,
        owner=FOR_IMPORTS,
    )
)

INSTRUMENTS: Kind = KINDS.add(
    Kind(
        name="well-instruments",
        noun="well instrument",
        help="Samplers, chambers, bags, meters and cameras, with their detection limits.",
        columns=(
            Column("instrument", Text(100), required=True, stored_as="name", example="HF-1"),
            Column("make_model", Text(200)),
            Column("serial_number", Text(100)),
            Column("detection_limit_g_h", Number(above=0), "To quantify, it must be under 100.", example="0.5"),
            Column("detection_limit_basis", Text(), "The paper, specification or demonstration that shows it."),
        ),
        key="instrument",
        check=lambda rows: _check_named(_INSTRUMENTS, INSTRUMENTS, rows),
        store=lambda rows, _: _INSTRUMENTS.store(INSTRUMENTS, rows),
        action=Action.MONITOR,
        table=WellInstrument,
        load_order=103,
        owner=FOR_IMPORTS,
    )
)

KINDS.add(
    Kind(
        name="well-calibrations",
        noun="well instrument calibration",
        help="One row for each gas. A high-flow sampler needs 2.5% and 100% methane.",
        columns=(
            Column(
                "instrument",
                Reference(WellInstrument, "instrument"),
                required=True,
                stored_as="instrument_id",
                example="HF-1",
            ),
            TIME,
            Column("passed", YesNo(), "By the maker's criteria.", required=True, example="yes"),
            Column("gas_percent", PERCENT, "Methane in the calibration gas.", example="2.5"),
            Column("response_percent", Number(minimum=0), example="2.48"),
            Column("expires", Day(), "The last day on which it holds."),
            NOTE,
        ),
        key="instrument, time, gas_percent and passed",
        store=partial(store_records, WellCalibration, ("time", "instrument_id", "gas_percent", "passed")),
        model=WellCalibration,
        action=Action.MONITOR,
        load_order=104,
        owner=FOR_IMPORTS,
    )
)
