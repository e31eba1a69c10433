import pytest

from common.importing.cells import Choice
from common.importing.kinds import KINDS
from common.words import label, plural
from intake.wording import in_sentences


def test_a_write_is_told_in_the_nouns_of_its_kind(plant, unaudited):
    def said(kind, text):
        return in_sentences(plant.add(kind, text))

    plant.component("V1")
    readings = "tag,time,ppm\nV1,2025-03-01 10:00,900\nV1,2025-03-01 11:00,950"
    assert said("readings", readings) == "2 readings recorded."
    assert said("readings", f"{readings}\nV1,2025-03-01 12:00,800") == "Reading recorded. 2 were on file already."
    assert said("repairs", "tag,time,action\nV1,2025-03-02 10:00,Tightened") == "Attempt recorded."
    retested = "tag,time,action,retest_ppm\nV1,2025-03-03 10:00,Repacked,5"
    assert said("repairs", retested) == "Attempt and reading recorded."
    assert said("components", "tag,area,type,service,effective\nV1,B,valve,gas,2025-04-01") == "Component saved."


@pytest.mark.parametrize(
    ("noun", "several"),
    [
        ("survey", "surveys"),
        ("facility", "facilities"),
        ("gas analysis", "gas analyses"),
        ("span of time", "spans of time"),
    ],
)
def test_plurals(noun, several):
    assert plural(noun) == several


def test_a_file_may_use_the_words_that_pages_show():
    for choice in (column.type for kind in KINDS for column in kind.columns if type(column.type) is Choice):
        assert [choice.read(label(word)) for word in choice.values] == list(choice.values)
