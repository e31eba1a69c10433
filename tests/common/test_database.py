"""Reading many rows at once, kept counts, and what the planner is told."""

import math
from datetime import UTC, datetime

import pandas as pd
import pytest
from django.db import connection, transaction
from django.db.models import F, Q

from common.actors import COMMAND_LINE, Actor
from common.db.bulk import insert_frame, read_frame, read_table
from common.db.planning import advise_planner
from common.db.prepared import prepared
from common.listings.declaring import Query
from common.listings.excerpts import excerpt
from common.models import User
from components.models import Facility
from monitoring.models import Reading
from tests.plants import Plant

TIMES = [datetime(1969, 12, 31, 23, 59, 59, tzinfo=UTC), datetime(2025, 2, 1, 15, 0, 1, tzinfo=UTC)]
READING = "tag,time,ppm,instrument\nV1,2025-02-{:02} 10:00,5,FID"


@pytest.mark.parametrize("with_text", [[], ["note"]], ids=["numbers alone", "with text"])
def test_a_frame_keeps_values_and_gaps(plant, with_text):
    plant.component("V1")
    plant.add("readings", READING.format(1))
    first = Reading.objects.values().get()
    added = [
        {"time": TIMES[0], "ppm": 0.1 + 0.2, "background": None, "instrument_id": None, "note": 'a, "b"\nc'},
        {"time": TIMES[1], "ppm": -1e-300, "background": 0.0, "note": ""},
    ]
    insert_frame(Reading, pd.DataFrame([first | row for row in added]))
    rows, names = Reading.objects.exclude(pk=first["id"]).order_by("pk"), ["time", "voided_at", "ppm", "background"]

    frame = read_frame(rows, *names, "instrument_id", *with_text)
    assert frame["time"].tolist() == TIMES
    assert frame["voided_at"].isna().all()
    assert frame["ppm"].tolist() == [0.1 + 0.2, -1e-300]
    assert math.isnan(frame["background"][0]) and frame["background"][1] == 0
    assert frame["instrument_id"].tolist() == [pd.NA, first["instrument_id"]]
    assert not with_text or frame["note"].tolist() == ['a, "b"\nc', ""]
    assert read_frame(rows, "instrument_id")["instrument_id"].isna().tolist() == [True, False]
    assert read_frame(rows.filter(ppm=7), *names, "instrument_id", *with_text).dtypes.equals(frame.dtypes)


def test_a_tables_own_columns_read_as_django_reads_them(small):
    names = ["id", "component", "instrument_id", "time", "ppm", "untimed", "method"]
    readings = Reading.objects.filter(facility=small)
    for rows in (
        readings,
        readings.filter(component__tag="1001") | readings.filter(instrument__kind="ogi"),
        readings.exclude(component__leaks=None).distinct(),
        readings.select_related("component"),
        readings.values("note"),
        readings.annotate(twice=F("ppm") * 2),
    ):
        found = read_table(rows, *names).sort_by("id").to_pylist()
        assert found and found == list(rows.order_by("pk").values(*names))


def test_a_prepared_query_takes_each_id_where_it_belongs(small):
    def passing(instrument_id, component_id):
        own = Reading.objects.filter(Q(component=component_id) | Q(pk=component_id), instrument=instrument_id)
        return own.filter(ppm__lt=500).order_by("pk").values_list("pk", "method")

    pairs, quickly = set(Reading.objects.filter(method="m21").values_list("instrument", "component")), prepared(passing)
    expected = [list(passing(*pair)) for pair in pairs]
    assert [quickly(*pair) for pair in pairs] == expected and any(expected)


def test_a_kept_count_follows_writes_and_tells_an_outsider_nothing(transactional_db, django_assert_num_queries):
    def count(actor=COMMAND_LINE, **filters):
        return excerpt(Query(actor, Facility.objects.get(), {}), "readings", most=0, **filters).count

    plant = Plant()
    plant.component("V1")
    plant.component("V2")
    plant.add("readings", READING.format(1))
    assert count() == 1
    with transaction.atomic():
        plant.add("readings", READING.format(2) + "\nV2,2025-02-02 11:00,5,FID")
        assert count() == 3
        transaction.set_rollback(True)
    plant.add("readings", READING.format(3))
    assert (count(), count(tag="V2"), count(time="2025-02-03")) == (2, 0, 1)
    assert count(Actor.of(User.objects.create(username="outsider"))) == 0
    with django_assert_num_queries(10, exact=False) as captured:
        assert count() == 2
    assert not any("COUNT(" in query["sql"] for query in captured.captured_queries)


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite's planner takes no advice.")
def test_the_planner_is_advised_only_where_nobody_has_chosen(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT source FROM pg_settings WHERE name = 'random_page_cost'")
        assert cursor.fetchone() != ("default",)
        cursor.execute("SET LOCAL work_mem = '5MB'")
        advise_planner(connection)
        cursor.execute("SHOW work_mem")
        assert cursor.fetchone() == ("5MB",)
