from datetime import date

import pytest
from django.core.management import CommandError

from common.actors import COMMAND_LINE
from common.errors import Refused
from components.rules.storing import store_program
from tests.plants import Plant, listed, replayed, run

UNITS = "process_unit,program,areas,effective,until\n"


@pytest.fixture
@replayed
def plant(db):
    plant = Plant()
    plant.component("V1", area="Inlet")
    plant.component("V2", area="Flare")
    return plant


def terms(plant):
    plant.facility.refresh_from_db()
    return [(t.program.name, t.reach.process_unit, t.first, t.last) for t in plant.facility.rulebook.terms[1:]]


def test_a_unit_with_no_date_is_bound_from_the_start_of_monitoring(plant):
    plant.add("process-units", UNITS + "U1,basic,inlet,,")
    assert terms(plant) == [("basic", "U1", date(2025, 1, 1), date.max)]


def test_a_unit_is_ended_by_sending_it_again_and_changed_only_by_a_correction(plant):
    plant.add("process-units", UNITS + "U1,basic,Inlet,2025-02-01,")
    assert plant.add("process-units", UNITS + "u1,basic,Inlet,2025-02-01,").skipped == 1
    plant.add("process-units", "process_unit,program,until\nU1,basic,2025-06-30")
    with pytest.raises(Refused):
        plant.add("process-units", "process_unit,program,effective\nU1,basic,2025-03-01")
    plant.add("process-units", "process_unit,program,effective\nU1,basic,2025-03-01", correct="Wrong month")
    assert terms(plant) == [("basic", "U1", date(2025, 3, 1), date(2025, 6, 30))]
    assert len(plant.facility.rulebook.terms[1].reach.area_ids) == 1


def test_a_misspelt_area_is_pointed_out(plant):
    (warning,) = plant.add("process-units", UNITS + "U1,basic,Inlett,,").warnings
    assert "Did you mean Inlet?" in warning


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("U1,basik,,,", "Did you mean basic?"),
        ("U1,basic,,2025-03-01,2025-02-01", "must not be before"),
        ("U1,basic,Inlet,,\nU1,basic,Flare,,", "Join its areas"),
    ],
)
def test_a_bad_unit_is_refused(plant, rows, words):
    with pytest.raises(Refused) as refusal:
        plant.add("process-units", UNITS + rows)
    assert words in str(refusal.value.problems[0])


def test_a_program_is_added_before_its_facility_and_revised_from_a_date(db, tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('extends = "cove-point"\n[repairs]\nrepair_days = 10\n')
    assert "valid" in run("program", "check", path)
    assert run("program", "add", path) == "Added own.\n"
    plant = Plant(program="own")
    path.write_text('extends = "cove-point"\n[repairs]\nrepair_days = 7\n')
    run("program", "add", path, "--effective", "2025-06-01")
    plant.facility.refresh_from_db()
    own = plant.facility.rulebook.own
    assert [own.on(date(2025, *day)).repairs.repair_days for day in ((5, 31), (6, 1))] == [10, 7]
    assert "repair_days = 10" in run("program", "show", "own", "--as-of", "2025-05-31")
    assert listed("program", "list")[-1]["revised"] == "2025-06-01"


def test_a_bad_program_is_not_stored(db, tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('extends = "cove-point"\n[repairs]\nrepair_day = 10\n')
    with pytest.raises(CommandError, match=r"line 3, repairs\.repair_day"):
        run("program", "add", path)
    assert "own" not in [row["name"] for row in listed("program", "list")]
    with pytest.raises(Refused, match="is built in"):
        store_program(COMMAND_LINE, "Cove-Point", 'title = "T"')


def test_a_unit_follows_its_area_through_a_rename(plant):
    plant.add("process-units", UNITS + "U1,basic,Inlet,,")
    run("rename", "area", "Inlet", "Front end")
    assert plant.add("process-units", UNITS + "U1,basic,Inlet,,").skipped == 1
