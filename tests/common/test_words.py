from datetime import date
from zoneinfo import ZoneInfo

from common.tables import Field, csv_lines, for_people
from common.words import by_title, projected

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


def test_the_change_log_rewords_names_and_code_words_only():
    after = {"area": "m21", "monitoring": "m21", "voc_limit_tpy": 7.25, "out_of_service": None, "normalize": False}
    assert for_people(after, Field("after", kind="json"), UTC) == (
        "Area: m21; Monitoring: Method 21; VOC limit (tons a year): 7.25; Out of service: blank; Normalize: no"
    )


def test_a_projected_day_is_given_only_if_one_can_plan_by_it():
    field = Field("day", kind="day", wording=projected)
    days = (date(2030, 5, 1), date(2390, 5, 1), None)
    assert [for_people(day, field, UTC) for day in days] == ["2030-05-01", "over 10 years away", ""]


def test_what_a_user_typed_is_not_reworded():
    assert [for_people(tag, Field("tag"), UTC) for tag in ("m21", "relief_valve")] == ["m21", "relief_valve"]
