"""A blowdown spreadsheet laid out line by line, for an episode on file or for figures that are only typed."""

from collections.abc import Mapping

from common.errors import Problem, Refused
from common.importing.cells import BadCell, Choice, Number
from common.importing.kinds import Column
from common.tables import Field, heading
from wellpads.arithmetic.blowdowns import GAS, GAS_CONSTANT, RANKINE_AT_0_F, SCF_PER_LB_MOL, Sheet
from wellpads.kinds.blowdowns import SHEET_COLUMNS
from wellpads.wording import Rows

TYPED_COLUMNS = (
    Column(
        "calculator",
        Choice(("annulus", "tubing", "no_drawdown")),
        "Tubing is also for a casing with no tubing in it.",
        required=True,
    ),
    *SHEET_COLUMNS,
    Column("minutes", Number(above=0), "For no drawdown: how long it lasted."),
)
STEP_FIELDS = (
    Field("quantity"),
    Field("value", kind="number", mixed=True),
    Field("formula"),
    Field("name", hidden=True),
)


def typed_sheet(typed: Mapping[str, str], ambient_psia: float) -> Sheet:
    """Judged as a row of the file is, but every input must be there."""
    values: dict[str, object] = {}
    problems = []
    for column in TYPED_COLUMNS:
        text = (typed.get(column.name) or "").strip()
        try:
            if text or column.required:
                values[column.name] = column.type.read(text)
        except BadCell as fault:
            problems.append(Problem(None, column.name, str(fault), text))
    if not problems:
        sheet = Sheet.of(values, ambient_psia)
        problems += [Problem(None, name, "This calculator needs it.") for name in sheet.missing]
        problems += [Problem(None, name, cause) for name, cause in sheet.impossibilities()]
    if problems:
        raise Refused("Nothing was calculated.", problems)
    return sheet


def _formulas(sheet: Sheet) -> dict[str, str]:
    shares = {"voc_lb": "gas × VOC percent / 100", "hap_lb": "gas × HAP percent / 100"}
    if not sheet.is_drawdown:
        volume = "by the approved method" if sheet.calculator == "approved" else "rate × 1,000 × minutes / 1,440"
        return {"gas_scf": volume, "gas_lb": f"scf × molecular weight / {SCF_PER_LB_MOL:g}"} | shares
    densities = {
        f"density_{n}_lb_ft3": f"(P{n} + {sheet.ambient_psia:g}) × molecular weight / "
        f"({GAS_CONSTANT:g} × (T{n} + {RANKINE_AT_0_F:g}) × Z)"
        for n in (1, 2)
    }
    bore = "(inside diameter² − tubing OD²)" if sheet.calculator == "annulus" else "inside diameter²"
    return {
        **densities,
        "density_drop_lb_ft3": "density 1 − density 2",
        "volume_ft3_per_ft": f"π / 4 × {bore} / 144",
        "gas_lb": "density drop × length × volume",
        "gas_scf": f"lb × {SCF_PER_LB_MOL:g} / molecular weight",
        **shares,
    }


def step_rows(sheet: Sheet) -> Rows:
    """The inputs, then each figure with its formula."""
    inputs = dict.fromkeys(sheet.inputs, "input")
    inputs |= {
        name: "from the stream" if name in GAS else "from the size table" for name in sheet.defaults if name in inputs
    }
    return [
        {"name": name, "quantity": heading(name), "value": getattr(sheet, name), "formula": formula}
        for name, formula in (inputs | _formulas(sheet)).items()
    ]
