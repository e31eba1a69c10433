"""The `study-canisters` and `study-compounds` files."""

from common.importing.cells import Number, Text, YesNo
from common.importing.kinds import KINDS, Column, Kind
from common.importing.rows import Rows
from common.importing.storing import Items
from common.models import name_key
from common.roles import Action
from components.catalogue import built_in, compound_key
from studies.compounds import StudyCompoundName
from studies.kinds.columns import CANISTER, Detectable, study_kind
from studies.kinds.named_records import NamedRecords
from studies.kinds.wide_results import NO_SAMPLE, reshape_results
from studies.models import CanisterResult, StudyCompound

_PPMV = Detectable(0, 1_000_000)
_RESULTS = NamedRecords(CanisterResult, key=["canister_id", "compound"], whole=True)
_COMPOUNDS = Items(StudyCompound, key=["key"], guarded=("molecular_weight", "organic", "voc", "hap"))


def check_results(rows: Rows) -> None:
    unsampled = (rows.frame["canister_id"] == NO_SAMPLE) & rows.good
    rows.warn(unsampled, "no canister, so nothing was taken from there.")
    rows.without_value += rows.frame.loc[unsampled, "row"].tolist()
    rows.keep(~unsampled)
    rows.reject_totals("canister")
    ppmv, rate, good = rows.frame["ppmv"].notna(), rows.frame["lb_per_year"].notna(), rows.good
    rows.reject(~ppmv & ~rate & good, "ppmv", "Give ppmv or `lb_per_year`. Write ND for a non-detect.")
    rows.reject(ppmv & rate, "lb_per_year", "Give ppmv or `lb_per_year`, not both.")
    rows.reject(~ppmv & rate & rows.frame["blank_ppmv"].notna(), "blank_ppmv", "This can only be taken from a ppmv.")
    _RESULTS.check(RESULTS, rows)


def check_compounds(rows: Rows) -> None:
    frame = rows.frame
    own = StudyCompound.objects.filter(workspace_id=rows.workspace.pk).values_list("name", flat=True)
    spelling = {compound_key(name): name for name in own}
    taken = frame["name"].map(compound_key).isin(built_in().keys() - spelling.keys())
    rows.reject(taken, "compound", "This is a built-in compound, which cannot be redefined.")
    rows.reject(frame["voc"] & ~frame["organic"], "voc", "A VOC is an organic compound.")
    frame["key"] = [name_key(spelling.setdefault(compound_key(name), name)) for name in frame["name"]]
    _COMPOUNDS.check(COMPOUNDS, rows)


RESULTS: Kind = KINDS.add(
    study_kind(
        name="study-canisters",
        noun="canister result",
        help="The laboratory's results: a row for each canister and compound, or a column for each compound.",
        columns=(
            CANISTER,
            Column("compound", StudyCompoundName(), required=True, example="methane"),
            Column("ppmv", _PPMV, "Write ND for a non-detect.", example="357000", unit="ppm"),
            Column("blank_ppmv", _PPMV, "What the method blank held. It is subtracted.", unit="ppm"),
            Column("lb_per_year", Detectable(0, 1e12), "In place of `ppmv`, if the result is a rate.", unit="lb/yr"),
        ),
        key="canister and compound",
        reshape=reshape_results,
        check=check_results,
        store=lambda rows, batch: _RESULTS.store(RESULTS, rows, batch),
        model=CanisterResult,
        load_order=303,
    )
)

COMPOUNDS: Kind = KINDS.add(
    study_kind(
        name="study-compounds",
        noun="compound",
        help="Compounds in a study's canisters that the built-in list lacks.",
        columns=(
            Column("compound", Text(200), required=True, stored_as="name", example="indane"),
            Column("molecular_weight", Number(above=0, maximum=10_000), "g/mol.", required=True, example="118.18"),
            Column("organic", YesNo(), "Counts in TOC.", required=True, example="yes"),
            Column("voc", YesNo(), "Counts in VOC.", required=True, example="yes"),
            Column("hap", YesNo(), "Counts in HAP, if it is organic.", required=True, example="no"),
        ),
        key="compound",
        check=check_compounds,
        store=lambda rows, _: _COMPOUNDS.store(COMPOUNDS, rows),
        action=Action.MANAGE,
        load_order=300,
        table=StudyCompound,
    )
)
