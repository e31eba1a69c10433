from datetime import datetime

import pytest

from common.actors import COMMAND_LINE
from common.errors import Refused
from intake.voiding import void_record
from tests.plants import listed, run
from tests.wellpads.pad import ANNULUS, NO_DRAWDOWN, TUBING, Pad, episode
from wellpads.models import Blowdown

FIGURES = ("gas_lb", "gas_scf", "voc_lb", "hap_lb")


@pytest.mark.parametrize("program", ["wyoming-ir", "cove-point"])
def test_the_commands_give_the_worked_sheets_under_any_program(db, tmp_path, program):
    Pad(program=program)
    path = tmp_path / "blowdowns.csv"
    path.write_text(
        "start,end,calculator,voc_percent,hap_percent,molecular_weight,z,p1_psig,p2_psig,t1_f,t2_f,length_ft,"
        "inner_diameter_in,tubing_od_in,rate_mscfd\n"
        "2025-03-03 08:00,2025-03-03 10:00,no_drawdown,50,35,20,,,,,,,,,1\n"
        "2025-03-01 08:00,2025-03-01 08:30,annulus,15,6,17.74,0.98,1500,0,55,55,500,3.92,2.875,\n"
        "2025-03-02 08:00,2025-03-02 08:30,tubing,50,6,17.74,0.95,600,200,600,55,15000,1.875,,\n"
    )
    run("import", "blowdowns", path)
    run("import", "blowdowns", path)

    rows = listed("blowdowns")
    assert list(rows[0])[:5] == ["start", *FIGURES]
    assert [row["start"] for row in rows] == ["2025-03-01 08:00", "2025-03-02 08:00", "2025-03-03 08:00"]
    assert [[round(float(row[name])) for name in FIGURES] for row in rows[:2]] == [[95, 2032, 14, 6], [83, 1772, 41, 5]]
    assert [round(float(rows[2][name]), 1) for name in FIGURES] == [4.4, 83.3, 2.2, 1.5]


IMPOSSIBLE = [
    (episode(ANNULUS, end="2025-03-01 07:59"), "end", "before the start"),
    (episode(NO_DRAWDOWN, end="2025-03-01 08:00"), "end", "must be after the start"),
    (episode(TUBING, p2_psig=601), "p2_psig", "cannot rise"),
    (episode(NO_DRAWDOWN, p1_psig=50, p2_psig=60), "p2_psig", "cannot rise"),
    (episode(TUBING, p2_psig=600), "p2_psig", "use the calculator of that name"),
    (episode(TUBING, p2_psig=500), "t2_f", "denser"),
    (episode(ANNULUS, tubing_od_in=4), "tubing_od_in", "does not fit"),
    (episode(ANNULUS, tubing_od_in=3.92), "tubing_od_in", "does not fit"),
    (episode(ANNULUS, tubing_od_in="", tubing_size="3 1/2", inner_diameter_in=3), "tubing_od_in", "does not fit"),
    (episode(ANNULUS, voc_percent=101), "voc_percent", "at most 100"),
    (episode(ANNULUS, casing_size="4.12"), "casing_size", "give its diameter"),
]


def test_the_impossible_is_refused_with_its_cause(pad):
    with pytest.raises(Refused) as refusal:
        pad.put("blowdowns", episode(ANNULUS, "2025-02-01"), *(row for row, _, _ in IMPOSSIBLE))
    for number, (problem, (_, column, cause)) in enumerate(zip(refusal.value.problems, IMPOSSIBLE, strict=True), 2):
        assert (problem.row, problem.column) == (number, column) and cause in problem.message
    assert not Blowdown.objects.exists()


def test_sizes_are_read_as_people_write_them(pad):
    sizes = [("4 1/2", "2 7/8"), ('4-1/2"', "2.875"), ("4½", "2-7/8 in")]
    blank = ANNULUS | {"inner_diameter_in": "", "tubing_od_in": ""}
    pad.put("blowdowns", *(episode(blank, well=c, casing_size=c, tubing_size=t) for c, t in sizes))
    assert [round(row["gas_scf"]) for row in pad.rows("blowdowns")] == [2032] * 3


def test_the_ambient_pressure_is_the_facilitys(db):
    pad = Pad(ambient_psia=14.7)
    pad.put("blowdowns", episode(TUBING))
    # 379 / (10.732 × 0.95) × (614.7 / 1060 − 214.7 / 515) × 287.62 ft³
    assert pad.rows("blowdowns")[0]["gas_scf"] == pytest.approx(1742.9, abs=0.1)


def test_the_duration_is_elapsed_time_when_the_clocks_change(pad):
    pad.put("blowdowns", episode(NO_DRAWDOWN, start="2025-03-09 01:00", end="2025-03-09 04:00"))
    assert pad.rows("blowdowns")[0]["minutes"] == 120


def test_a_date_with_no_time_is_pointed_out(pad):
    assert "no time of day" in pad.put("blowdowns", episode(NO_DRAWDOWN, start="2025-03-01")).warnings[0]


def test_what_is_missing_is_unknown_and_is_a_finding(pad):
    outcome = pad.put(
        "blowdowns",
        episode(ANNULUS, well="whole"),
        episode(ANNULUS, "2025-03-02", well="no voc", voc_percent=""),
        episode(ANNULUS, "2025-03-03", well="alone", attendant=""),
        episode(ANNULUS, "2025-03-04", well="unsafe", attendant="", safety_hazard="Lightning"),
        episode(ANNULUS, "2025-03-05", well="timer", attendant="", mode="automatic"),
    )
    assert "Rows 2, 3:" in outcome.warnings[0]
    assert [row["voc_lb"] == "" for row in pad.listed("blowdowns")] == [False, True, False, False, False]
    assert sorted(pad.findings("blowdown_record")) == [
        ("alone", "The record has no attendant."),
        ("no voc", "The record has no “VOC percent”."),
    ]
    totals = {row["quantity"]: row for row in pad.rows("blowdown-totals")}
    assert (round(totals["VOC (lb)"]["total"]), totals["VOC (lb)"]["unknown"]) == (57, 1)
    assert totals["Gas recovered (MCF)"]["total"] is None


def test_a_stream_gives_the_gas_of_its_day(pad):
    pad.put("streams", {"stream": "MIX", "compound": "propane", "weight_percent": 100, "effective": "2025-04-01"})
    gas = {"calculator": "approved", "vented_scf": 379, "approval": "Letter 4", "stream": "MIX"}
    pad.put("blowdowns", episode(gas), episode(gas, "2025-04-02"), episode(gas, "2025-04-03", voc_percent=10))
    # One lb-mol of 1 / (0.5 / 16.043 + 0.45 / 44.097 + 0.05 / 44.01) = 23.526 lb, and then of propane.
    assert [row["voc_lb"] for row in pad.rows("blowdowns")] == pytest.approx([10.587, 44.097, 4.4097], rel=1e-3)


def test_a_correction_is_pointed_out_until_the_mistake_is_voided(pad):
    pad.put("blowdowns", episode(ANNULUS, length_ft=5000))
    assert "Both count" in pad.put("blowdowns", episode(ANNULUS)).warnings[0]
    assert len(pad.findings("blowdown_record")) == 2

    void_record(COMMAND_LINE, pad.facility, Blowdown.objects.get(length_ft=5000), "A zero too many")
    assert [round(float(row["gas_lb"])) for row in pad.listed("blowdowns")] == [95]
    assert pad.columns("blowdowns", "status", "gas_lb", voided="yes") == [("voided", None)]
    assert pad.findings("blowdown_record") == []


def test_the_summary_covers_the_six_months_after_issuance(pad):
    with pytest.raises(Refused, match="date of issue"):
        pad.workbook("blowdown-summary")
    pad.permit()
    days = ("2025-02-09", "2025-02-10", "2025-08-10", "2025-08-11")
    pad.put("blowdowns", *(episode(ANNULUS, day, gas_analysis="Lab 1", reason="=1+1") for day in days))
    pad.put("blowdowns", episode(NO_DRAWDOWN, "2025-05-01", stream="MIX", hap_percent="", water_bbl=""))

    book = pad.workbook("blowdown-summary")
    assert [row["Start"] for row in book["Episodes"]] == [
        datetime.fromisoformat(f"2025-{day} 08:00") for day in ("02-10", "05-01", "08-10")
    ]
    assert book["Episodes"][0]["Reason"] == "=1+1"
    assert book["Volumes and emissions"][1]["Water (bbl)"] == "unknown"
    totals = {row["Quantity"]: row["Total"] for row in book["Totals"]}
    assert totals["Gas vented (MCF)"] == pytest.approx(2 * 2.032 + 0.083, abs=0.002)
    assert [(row["Gas analysis"], row["Episodes"]) for row in book["Gas analyses"]] == [("Lab 1", 2), ("Lab 1", 1)]
    assert len(book["Stream compositions"]) == 3
    assert "Section 17, Township 13N, Range 65W, Laramie County" in str(book["About"])
    assert len(pad.workbook("blowdown-summary", "2025")["Episodes"]) == 5
