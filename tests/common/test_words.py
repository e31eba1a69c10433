from zoneinfo import ZoneInfo

from common.tables import Field, csv_lines, for_people
from common.words import by_title

UTC = ZoneInfo("UTC")


def test_people_read_labels_and_programs_read_code_words():
    fields = [
        Field("method", choices=("m21", "ogi")),
        Field("status", kind="status"),
        Field("obligation", wording=by_title({"m21_annual": "Annual Method 21"})),
    ]
    row = {"method": "m21", "status": "not_begun", "obligation": "m21_annual"}
    assert [for_people(row[field.name], field, UTC) for field in fields] == [
        "Method 21",
        "not begun",
        "Annual Method 21",
    ]
    assert list(csv_lines(fields, [row], UTC))[1] == "m21,not_begun,m21_annual\n"


def test_what_a_user_typed_is_not_reworded():
    assert [for_people(tag, Field("tag"), UTC) for tag in ("m21", "relief_valve")] == ["m21", "relief_valve"]
