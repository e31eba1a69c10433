"""Every filter and sort of every registered list, held to the rows that the same list shows unfiltered."""

import operator
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest
from django.db import transaction

from common.actors import COMMAND_LINE
from common.errors import Refused
from common.listings.declaring import LISTINGS, Query
from common.listings.parts import RowsInParts
from common.listings.selecting import Selected
from common.models import Workspace
from common.tables import json_rows
from ldar.views.facilities import FACILITIES
from tests.server.listed_world import build_listed_world
from tests.server.world import ELSEWHERE

TESTS = {"": operator.eq, "_from": operator.ge, "_to": operator.le}
FEW = 8
# For a list that shows nothing until it is told what about.
NEEDED = {"tag": "1001", "month": "2025-03"}


@pytest.fixture(scope="module")
def workspaces(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        build_listed_world()
        yield [workspace.specific for workspace in Workspace.objects.exclude(code__startswith=ELSEWHERE)]
        transaction.set_rollback(True)


class Shown:
    """A few rows of one workspace's list. They are worked out once, since only the narrowing is on trial."""

    def __init__(self, listing, workspace, given):
        source = listing.rows(Query(COMMAND_LINE, workspace, given))
        if isinstance(source, RowsInParts):
            source = source.whole()
        if isinstance(source, pd.DataFrame):
            source = source.iloc[:: len(source) // FEW + 1]
        else:
            keys = list(source.values_list("pk", flat=True))
            source = source.filter(pk__in=keys[:: len(keys) // FEW + 1]) if keys else source
        self.listing = replace(listing, rows=lambda query: source, compute=None)
        self.workspace, self.given = workspace, given
        inputs = {parameter.name for parameter in listing.parameters}
        self.stored = [field for field in self.select().fields if not field.computed]
        self.sortable = [field for field in self.stored if field.kind != "json"]
        self.filterable = [field for field in self.sortable if field.name not in inputs]
        self.all = self.rows()

    def select(self, **values):
        return Selected(self.listing, Query(COMMAND_LINE, self.workspace, self.given | values))

    def rows(self, **values):
        selected = self.select(**values)
        # With no computed column wanted, none that another app adds is worked out.
        selected.fields = self.stored
        return list(json_rows(self.stored, selected, self.workspace.zone))


def with_rows(listing, workspaces):
    """The list where it first has several rows, or else where it has the most."""
    needed = {p.name: NEEDED[p.name] for p in listing.parameters if p.name in NEEDED}
    found = []
    for workspace in (each for each in workspaces if not listing.kinds or each.kind in listing.kinds):
        for given in ({}, needed):
            with suppress(Refused):
                found.append(Shown(listing, workspace, given))
                break
        if found and len(found[-1].all) > 1:
            break
    assert found, "This list cannot be shown without a parameter. Give it one in NEEDED."
    return max(found, key=lambda shown: len(shown.all))


def comparable(field, value):
    if field.kind == "time":
        return value[:10]
    return str(value).casefold() if field.kind in ("text", "status") else value


def trials(field, rows):
    """What to ask for: a value from the middle of the column, and for a day its neighbour too."""
    values = sorted({row[field.name] for row in rows if row[field.name] not in (None, "")}, key=str)
    usual = {"time": "2025-03-09", "day": "2025-03-09", "month": "2025-03", "number": 1.5, "integer": 1, "flag": "no"}
    value = values[len(values) // 2] if values else usual.get(field.kind, next(iter(field.choices), "nothing"))
    if field.kind in ("text", "status"):
        return [("", value)]
    if field.kind == "flag":
        return [("", "yes"), ("", "no")]
    if field.kind in ("time", "day"):
        day = date.fromisoformat(value[:10])
        return [*((suffix, str(day)) for suffix in TESTS), ("", str(day + timedelta(days=1)))]
    return [(suffix, value) for suffix in TESTS] + ([("", value + 0.5)] if field.kind == "integer" else [])


def in_any_order(rows):
    return sorted(map(str, rows))


@pytest.mark.parametrize("listing", [*LISTINGS, FACILITIES], ids=lambda listing: listing.name)
def test_each_filter_and_sort_agrees_with_the_rows(listing, workspaces, db):
    shown, wrong = with_rows(listing, workspaces), []
    for field in shown.filterable:
        known = [row for row in shown.all if row[field.name] is not None]
        for suffix, value in trials(field, shown.all)[: None if known else 1]:
            wanted = comparable(field, value)
            expected = [row for row in known if TESTS[suffix](comparable(field, row[field.name]), wanted)]
            if in_any_order(shown.rows(**{field.name + suffix: str(value)})) != in_any_order(expected):
                wrong.append(f"{field.name}{suffix}={value}")
    for field in shown.sortable:
        for sign in ("", "-") if len({row[field.name] for row in shown.all}) > 1 else ("-",):
            rows = shown.rows(sort=sign + field.name)
            values = [row[field.name] for row in rows if row[field.name] is not None][:: -1 if sign else 1]
            # Text goes by the database's collation, so here it need only keep equal values together.
            is_text = field.kind in ("text", "status")
            ordered = sorted(values, key=values.index if is_text else None)
            if values != ordered or in_any_order(rows) != in_any_order(shown.all):
                wrong.append(f"sort={sign}{field.name}")
    searched = [field.name for field in shown.stored if field.search]
    for text in {str(row[name])[1:4].strip() for row in shown.all[:1] for name in searched if row[name]} - {""}:
        expected = [row for row in shown.all if any(text.lower() in str(row[n] or "").lower() for n in searched)]
        if in_any_order(shown.rows(q=text)) != in_any_order(expected):
            wrong.append(f"q={text}")
    assert wrong == []

    for field in shown.filterable:
        with pytest.raises(Refused, match=r"too large|too long"):
            shown.select(**{field.name: "9" * (30 if field.is_numeric else 60_000)})


def test_a_day_filters_a_column_of_times_by_the_facilitys_calendar(workspaces, signed_in):
    small = next(workspace for workspace in workspaces if workspace.code == "SMALL")
    client, path = signed_in(small), "/api/v1/facilities/SMALL/{}/"
    # Both delays last until the shutdown of June 1, and end at 23:59 there, which is June 2 in UTC.
    asked = ({"due": "2026-06-01"}, {"due_from": "2026-06-01"}, {"due_to": "2026-06-01"}, {"due": "2026-06-02"})
    assert [client.get(path.format("delays"), each).json()["count"] for each in asked] == [2, 2, 2, 0]
    for bad in ({"id": "1e30"}, {"q": "x" * 60_000}, {"checks": "failed"}):
        assert client.get(path.format("readings"), bad).status_code == 400
