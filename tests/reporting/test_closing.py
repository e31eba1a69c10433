import random
from datetime import date

import pytest
from django.core.management.base import CommandError
from django.db import DatabaseError, transaction

from audit.findings import audit_facility
from common.actors import COMMAND_LINE, Actor
from common.errors import Forbidden, Refused
from emissions import ledger
from emissions.calculation import calculate
from emissions.engine.plant import AMOUNTS
from emissions.models import ClosedMonth
from intake.services import import_rows
from intake.voiding import void_record
from monitoring.models import Reading
from reporting.closing import close_months
from reporting.review import concerns
from reporting.signing import month_statuses, sign
from tests.histories import History, store
from tests.plants import listed, run

JANUARY, FEBRUARY, MARCH = (date(2025, month, 1) for month in (1, 2, 3))
LATE = [{"tag": "1001", "time": "2025-02-10 09:00", "ppm": "300", "instrument": "FID-1"}]


def test_late_readings_leave_closed_months_alone_and_are_booked_in_the_first_open_one(small):
    run("close", "--through", "2025-03")
    before = listed("emissions", "--through", "2025-08")
    import_rows(COMMAND_LINE, small, "readings", LATE)
    after = listed("emissions", "--through", "2025-08")

    assert after[:3] == before[:3]
    assert [row["state"] for row in after[2:4]] == ["closed", "open"]
    fresh = calculate(small, date(2025, 8, 1))
    for name in AMOUNTS:
        assert sum(float(row[name]) for row in after) == pytest.approx(fresh[name].sum(), rel=1e-12)
    adjustments = listed("adjustments")
    assert [(row["month"], row["origin"], row["tag"]) for row in adjustments] == [
        ("2025-04", "2025-02", "1001"),
        ("2025-04", "2025-03", "1001"),
    ]
    explained = listed("explain", "1001", "--month", "2025-02")
    frozen = next(
        row for row in listed("emissions", "--through", "2025-02", "--by", "component") if row["month"] == "2025-02"
    )
    assert frozen["tag"] == "1001"
    assert sum(float(row["voc_kg"]) for row in explained) == pytest.approx(float(frozen["voc_kg"]))


def test_an_adjustment_is_the_difference_by_hand(plant):
    plant.component(stream="PROPANE", monitoring="avo")
    close_months(COMMAND_LINE, plant.facility, JANUARY, "Test")
    plant.add("outages", "tag,start,end\nV1,2025-01-10,2025-01-12")
    (adjustment,) = plant.listed("adjustments")
    assert float(adjustment["voc_kg"]) == pytest.approx(-48 * 4.5e-3)
    months = plant.listed("emissions", "--through", "2025-02")
    assert [float(row["voc_kg"]) for row in months] == pytest.approx([744 * 4.5e-3, (672 - 48) * 4.5e-3])


@pytest.mark.parametrize("seed", [1, 2])
def test_closed_months_never_move_and_the_ledger_equals_a_fresh_load(db, seed):
    rng, files, end = random.Random(seed), History(seed, components=10).files, date(2025, 6, 1)
    late = ("readings", "repairs", "surveys")
    facility = store(files | {kind: files[kind][0::3] for kind in late})
    frozen, voided = [], []

    def figures():
        return ledger.monthly(facility, end).to_dict("records")

    for step, month in enumerate(sorted(rng.sample(range(1, 13), 3)), 1):
        close_months(COMMAND_LINE, facility, date(2024, month, 1), "Test")
        assert figures()[: len(frozen)] == frozen
        frozen = figures()[:month]
        for kind in late if step < 3 else ():
            import_rows(COMMAND_LINE, facility, kind, files[kind][step::3])
        for reading in rng.sample(list(Reading.objects.filter(facility=facility, voided_at=None).order_by("pk")), 2):
            void_record(COMMAND_LINE, facility, reading, "Test")
            voided.append(reading)
        assert figures()[:month] == frozen

    twin = store(files, "TWIN")
    for one in voided:
        same = {name: getattr(one, name) for name in ("time", "method", "ppm", "qualifier", "result", "background")}
        named = {"component__tag": one.component.tag, "instrument__name": one.instrument and one.instrument.name}
        void_record(COMMAND_LINE, twin, Reading.objects.get(facility=twin, **same, **named), "Test")
    booked, fresh = (ledger.by_component(one, date(2024, 1, 1), end) for one in (facility, twin))
    assert (booked["basis"] == "adjustment").any()
    for key in ("tag", "origin"):
        difference = booked.groupby(key)[list(AMOUNTS)].sum().sub(fresh.groupby(key)[list(AMOUNTS)].sum(), fill_value=0)
        assert abs(difference.to_numpy()).max() < 1e-10 * fresh["co2e_kg"].sum()
    assert sum(row["co2e_kg"] for row in figures()) == pytest.approx(fresh["co2e_kg"].sum(), rel=1e-10)


def test_the_steps_come_in_order_and_a_new_record_undoes_them(small, member):
    coordinator, contractor = (Actor.of(member(small, role)) for role in ("coordinator", "technician"))
    with pytest.raises(Refused, match="review comes first"):
        sign(contractor, small, FEBRUARY, "validation", company="Contractor")
    with pytest.raises(Forbidden):
        sign(contractor, small, FEBRUARY, "review")
    for month in (JANUARY, FEBRUARY):
        sign(coordinator, small, month, "review")
        sign(contractor, small, month, "validation", company="Contractor")
    seen = month_statuses(small, FEBRUARY)[-1].amounts
    import_rows(COMMAND_LINE, small, "readings", LATE)

    assert [status.stage for status in month_statuses(small, FEBRUARY)] == ["validated", "open"]
    with pytest.raises(Refused, match="just changed"):
        sign(coordinator, small, FEBRUARY, "review", seen=seen)
    with pytest.raises(Refused, match="not validated the present figures of 2025-02"):
        close_months(coordinator, small, FEBRUARY)
    assert not ClosedMonth.objects.exists()
    (closed,) = close_months(coordinator, small, JANUARY)
    assert closed.circumstances["validation"]["company"] == "Contractor"
    with pytest.raises(DatabaseError), transaction.atomic():
        ClosedMonth.objects.update(voc_kg=0)


@pytest.mark.parametrize(
    ("through", "message"), [("2026-05", "has not ended"), ("2024-12", "starts in 2025-01"), ("May", "not a month")]
)
def test_a_month_that_cannot_close_is_refused(plant, through, message):
    with pytest.raises((CommandError, Refused), match=message):
        run("close", "--through", through)


def test_the_review_counts_what_is_wrong_with_each_month(plant):
    plant.component(monitoring="avo", exemption="vacuum")
    plant.add("surveys", "area,method,time\nA,avo,2025-01-15")
    plant.add("readings", "tag,location,time,method,result\nV1,,2025-02-03,ogi,leak\n,Pipe rack,2025-02-27,avo,leak")
    audit_facility(plant.facility)
    found = {m: {c.name: c.count for c in own} for m, own in concerns(plant.facility, [JANUARY, FEBRUARY]).items()}
    counted = ("missed", "untagged", "late")
    assert [found[JANUARY][name] for name in (*counted, "unmeasured")] == [0, 0, 0, 0]
    # February's AVO round, the leak by location, and V1's first attempt and repair.
    assert [found[FEBRUARY][name] for name in counted] == [1, 1, 2]
    assert found[FEBRUARY]["unmeasured"] == 1
    assert found[FEBRUARY]["findings"] > 0


def test_the_link_to_leaks_with_no_tag_lists_those_that_were_counted(plant, signed_in):
    plant.component(monitoring="avo")
    rows = ["V1,,2025-02-03,ogi,leak", ",Flare,2025-01-20,avo,leak", ",Pipe rack,2025-02-28 23:30,avo,leak"]
    plant.add("readings", "\n".join(["tag,location,time,method,result", *rows, ",Dock,2025-03-01 00:00,avo,leak"]))
    (untagged,) = (one for one in concerns(plant.facility, [FEBRUARY])[FEBRUARY] if one.name == "untagged")
    shown = signed_in(plant.facility).get(untagged.url).context["page"]
    assert (untagged.count, [row["location"] for row in shown]) == (2, ["Pipe rack", "Flare"])


def test_an_area_shows_its_own_pending_adjustment_and_no_other(plant):
    own = plant.component(stream="PROPANE", monitoring="avo")
    other = plant.component(tag="V2", area="Elsewhere", stream="PROPANE", monitoring="avo")
    close_months(COMMAND_LINE, plant.facility, JANUARY, "Test")
    plant.add("outages", "tag,start,end\nV1,2025-01-10,2025-01-12")

    def adjusted_kg(component):
        rows = ledger.by_component(plant.facility, FEBRUARY, FEBRUARY, area_id=component.area_id)
        assert set(rows["tag"]) == {component.tag}
        return rows.loc[rows["basis"] == "adjustment", "voc_kg"].tolist()

    assert (adjusted_kg(own), adjusted_kg(other)) == (pytest.approx([-48 * 4.5e-3]), [])


def test_one_component_shows_its_adjustment_whatever_totals_are_kept(plant):
    valve = plant.component(stream="PROPANE", monitoring="avo")
    close_months(COMMAND_LINE, plant.facility, JANUARY, "Test")

    def adjusted_kg():
        rows = ledger.by_component(plant.facility, FEBRUARY, FEBRUARY, component_ids=[valve.pk])
        return rows.loc[rows["basis"] == "adjustment", "voc_kg"].tolist()

    assert adjusted_kg() == []
    plant.add("outages", "tag,start,end\nV1,2025-01-10,2025-01-12")
    assert adjusted_kg() == pytest.approx([-48 * 4.5e-3])
    ledger.monthly(plant.facility, FEBRUARY)
    assert adjusted_kg() == pytest.approx([-48 * 4.5e-3])
