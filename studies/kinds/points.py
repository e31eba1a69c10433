"""The `study-points` and `study-equations` files."""

from dataclasses import replace

from common.importing.cells import Choice, Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind
from common.importing.rows import Rows
from common.importing.times import Instant
from common.models import name_key
from common.roles import Action
from monitoring.kinds.concentration import Concentration
from studies.kinds import columns
from studies.kinds.columns import PERCENT, Detectable, Remark, study_kind
from studies.kinds.named_records import NamedRecords
from studies.kinds.sites import SITE
from studies.models import EmissionPoint, PublishedEquation
from studies.statistics.direct import METHANE_KG_H_PER
from studies.vocabulary import FINDERS, POINT_TYPES

_POINTS = NamedRecords(EmissionPoint, key=["name"])
_EQUATIONS = NamedRecords(PublishedEquation, key=["source"], whole=True, replacing="Replaced by a later equation.")
_FEET = Number(0, 10_000)
_RATE = Detectable(0, 1e8)
_TYPES = {
    "hatch": ("thief hatch", "tank hatch", "tank thief hatch"),
    "vent": ("tank vent",),
    "regulator": ("gas regulator", "pressure regulator"),
    "controller": ("pneumatic", "pneumatic controller", "pneumatic valve controller"),
    "other": ("tank", "miscellaneous"),
}


def _check_canisters(rows: Rows) -> None:
    """A sample comes from one point. A canister's serial number, which is used again, is not its ID."""
    unvoided = EmissionPoint.objects.filter(workspace_id=rows.workspace.pk, voided_at=None, canister__isnull=False)
    sent = {index: row for index, row in rows.records().items() if row["new"]}
    restated = {name_key(row["name"]) for row in sent.values()} if rows.has("canister") else set()
    holders = {
        key: name for key, name in unvoided.values_list("canister__key", "name") if name_key(name) not in restated
    }
    for index, row in sent.items():
        if row["canister_id"]:
            holder = holders.setdefault(name_key(row["canister_id"]), row["name"])
            if name_key(holder) != name_key(row["name"]):
                rows.reject_row(index, "canister", f"This sample was taken at point {holder}. Each needs its own ID.")


def check_points(rows: Rows) -> None:
    frame = rows.frame
    columns.check_position(rows)
    rates = frame[list(METHANE_KG_H_PER)].notna().sum(axis=1)
    for name in METHANE_KG_H_PER:
        rows.reject((rates > 1) & frame[name].notna(), name, "Give the methane rate in one unit only.")
    lacking = frame["leak_cfm"].isna() & (rates == 0) & rows.good
    rows.reject(lacking, "leak_cfm", "A value is required, here or as a methane rate such as `methane_g_h`.")
    _POINTS.check(POINTS, rows)
    _check_canisters(rows)
    rows.warn(
        (frame[["leak_cfm", *METHANE_KG_H_PER]].sum(axis=1) == 0) & rows.good,
        "a flow of zero is taken as below the sampler's range. It gets a surrogate flow, and enters no fit.",
    )
    rows.warn(
        (frame["leak_cfm"] > frame["sampler_cfm"]) & (frame["sampler_cfm"] > 0),
        "`leak_cfm` is more than `sampler_cfm`, of which it is a part. Check that they are not swapped.",
    )


POINTS: Kind = KINDS.add(
    study_kind(
        name="study-points",
        noun="emission point",
        help="Each leak or vent that a study found, with its camera, Method 21, Hi Flow and weather data.",
        columns=(
            Column("point", Text(200), required=True, aliases=("Emission ID",), stored_as="name", example="17"),
            SITE,
            Column("type", Choice(POINT_TYPES, _TYPES), required=True, example="connector"),
            columns.SOURCE,
            Column("time", Instant(untimed="untimed"), example="2025-03-21 10:00"),
            Column("found_by", Choice(FINDERS, {"ogi": ("IR",)}), "Only Method 21 finds are extrapolated."),
            Column("ppm", Concentration(), aliases=("Reading", "Screening value"), example="16700"),
            Column(
                "leak_cfm",
                Detectable(0, 10_000),
                "The leak, which a Hi Flow shows as % CFM. 0 is below its range. Give this or a methane rate.",
                aliases=("% CFM",),
                example="0.39",
                unit="cfm",
            ),
            Column(
                "sampler_cfm", Number(0, 10_000), "The sampler's own flow. A canister in ppmv needs it.", unit="cfm"
            ),
            Column("methane_g_h", _RATE, "The point's own measured methane rate, in one of these three units."),
            Column("methane_kg_h", _RATE),
            Column("methane_scfh", _RATE, "At 60 °F and 14.7 psia."),
            Column("background_percent", PERCENT, "At the sampler's background sensor."),
            Column("methane_percent", PERCENT, "At its leak sensor.", aliases=("Emission point concentration",)),
            Column("stage_difference_percent", Number(-1000, 1000), "Between its two stages.", aliases=("1-2%",)),
            Column(
                "exhaust_read",
                YesNo(),
                "A low flow, worked out from an analyzer at the sampler's exhaust.",
                default=False,
                aliases=("TVA exhaust",),
            ),
            replace(columns.CANISTER, required=False),
            *columns.WEATHER,
            Column("sighting_ft", _FEET, "From where the camera saw it.", aliases=("Site dist",)),
            Column("max_sighting_ft", _FEET, "The farthest from which it could.", aliases=("Max dist",)),
            Column("video", Remark(200), aliases=("Video ID", "Video ID (if applicable)")),
            Column("picture", Remark(200), aliases=("Picture ID", "Picture ID (if applicable)")),
            Column("description", Remark()),
            Column("size", Remark(100), aliases=("Equipment size",)),
            Column("height_ft", _FEET, "Above the ground.", aliases=("Height of emission",)),
            Column("tank_height_ft", _FEET),
            Column("tank_radius_ft", _FEET),
            *columns.POSITION,
            Column("note", Remark()),
        ),
        key="point",
        check=check_points,
        store=lambda rows, batch: _POINTS.store(POINTS, rows, batch),
        model=EmissionPoint,
        load_order=302,
    )
)

EQUATIONS: Kind = KINDS.add(
    study_kind(
        name="study-equations",
        noun="published equation",
        help="TOC in lb a year = SBCF × e^intercept × CFM^slope, used in place of the fitted equation until voided.",
        columns=(
            columns.SOURCE,
            Column("intercept", Number(-30, 30), required=True, example="9.674502"),
            Column("slope", Number(above=0, maximum=5), required=True, example="1.250318"),
            Column("sbcf", Number(above=0, maximum=1000), "Scale bias correction.", required=True, example="2.3759"),
            Column("reference", Remark(), "Where it was published."),
        ),
        key="source",
        check=lambda rows: _EQUATIONS.check(EQUATIONS, rows),
        store=lambda rows, batch: _EQUATIONS.store(EQUATIONS, rows, batch),
        model=PublishedEquation,
        action=Action.MANAGE,
        load_order=304,
    )
)
