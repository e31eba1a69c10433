from contextlib import ExitStack
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pytest
import time_machine
from django.contrib.auth import authenticate
from django.db import transaction
from django.template import Context, Template
from django.test import RequestFactory

from common.documents.reports import REPORTS
from common.models import User, Workspace
from components.models import Facility
from ldar.daily_email import send_daily_email
from ldar.demo.building import USERNAME, build_demo, new_password
from ldar.demo.design import Design
from ldar.demo.plant import generate
from tests.ldar.crawling import add_what_the_demo_lacks, every_page, every_report, page_names
from tests.ldar.proofreading import Page, faults_in, noting_undefined_variables
from tests.plants import listed

BUILT_AT = datetime(2026, 3, 20, 15, tzinfo=UTC)
# These pages match the columns of a file to ours, so they spell ours as a file does.
ABOUT_A_FILES_COLUMNS = ("check-upload", "mapping")


@pytest.mark.parametrize("today", [date(2027, 1, 1), date(2028, 2, 29), date(2027, 6, 20)])
def test_the_plant_is_the_same_each_time_and_has_nothing_in_the_future(today):
    first, second = generate(Design(today, 600)), generate(Design(today, 600))
    for kind, frame in first.items():
        pd.testing.assert_frame_equal(frame, second[kind])
        assert "time" not in frame or pd.to_datetime(frame["time"]).max().date() < today
    assert first["readings"]["time"].min().date() < today - timedelta(days=700)


@pytest.fixture(scope="module")
def built(django_db_setup, django_db_blocker, tmp_path_factory):
    """The demo's folder. It is built once, in a transaction that ends with these tests."""
    folder, building = tmp_path_factory.mktemp("demo"), ExitStack()
    try:
        with django_db_blocker.unblock(), time_machine.travel(BUILT_AT):
            building.enter_context(transaction.atomic())
            building.callback(transaction.set_rollback, True)
            build_demo(folder, 600, lambda text: None)
        yield folder
    finally:
        with django_db_blocker.unblock():
            building.close()


@pytest.fixture
def demo(built, db):
    with time_machine.travel(BUILT_AT + timedelta(hours=1)):
        yield built


def test_the_demo_is_invented_and_has_work_to_do(demo):
    def rows(command):
        return listed(command, "--facility", "DEMO")

    assert all("invented" in name.lower() for name in Workspace.objects.values_list("name", flat=True))
    assert any(leak["repair_late"] == "yes" and leak["status"] == "open" for leak in rows("leaks"))
    assert any(duty["status"] == "missed" for duty in rows("due"))
    assert "near" in {circuit["status"] for circuit in rows("circuits")}
    assert {finding["check"] for finding in rows("audit")} == {"uncalibrated", "no_video"}
    deviations = rows("deviations")
    assert 3 <= len(deviations) <= 12 and {row["status"] for row in deviations} == {"draft"}
    assert sorted(path.name for path in (demo / "reports").iterdir()) == [
        "quarterly-2025Q4.pdf",
        "quarterly-2025Q4.xlsx",
    ]
    old, new = new_password(), new_password()
    request = RequestFactory().get("/")
    assert authenticate(request, username=USERNAME, password=new)
    assert not authenticate(request, username=USERNAME, password=old)


def test_every_page_reads_well(demo, client):
    client.force_login(User.objects.create(username="Reader", is_superuser=True))
    unlinked, opened, faults = add_what_the_demo_lacks(client), set(), []
    with noting_undefined_variables() as undefined:
        for name, url, response, text in every_page(client, "/facilities/DEMO/", "/facilities/", *unlinked):
            if response.status_code < 400:
                opened.add(name)
            excused = ("a code word",) if name in ABOUT_A_FILES_COLUMNS else ()
            faults += [f"{url}: {fault} in {around!r}" for fault, around in faults_in(text) if fault not in excused]
    assert not faults, "\n".join(faults)
    assert undefined == set()
    assert page_names() - opened == set(), "Link to each, or add what it needs in crawling.py."


def test_every_report_and_the_daily_email_read_well(demo, client, settings, mailoutbox):
    client.force_login(User.objects.create(username="Reader", is_superuser=True, email="reader@example.com"))
    add_what_the_demo_lacks(client)
    settings.LDAR_SENDS_EMAIL = True
    with noting_undefined_variables() as undefined:
        texts = list(every_report())
        send_daily_email(Facility.objects.get(code="DEMO"))
    [email] = mailoutbox
    read = [*texts, ("e-mail", "DEMO", f"{email.subject}\n{email.body}")]
    faults = [f"{name}, {source}: {fault}" for name, source, text in read for fault in faults_in(text)]
    assert not faults, "\n".join(faults)
    assert undefined == set()
    for_people = {report.name for report in REPORTS if {"pdf", "xlsx"} & set(report.formats)}
    assert {name for name, _, _ in texts} == for_people, "Give a new report its parameters in crawling.py."


@pytest.mark.parametrize(
    ("source", "value", "fault"),
    [
        ("{{ value }}, from 2026-04-01.", {}, "a template's leftover"),
        ("{{ value }", 1, "a template's leftover"),
        ("{% if value\n%}", 1, "a template's leftover"),
        ("<td>{{ value }}</td>", None, "a Python value"),
        ("Closed by {{ value }}.", None, "a Python value"),
        ("{{ value }} lb", float("nan"), "a Python value"),
        ("Due {{ value|stringformat:'s' }}", pd.NaT, "a Python value"),
        ("{{ value }}", object(), "a Python value"),
        ("Found by {{ value }}.", "m21", "a code word"),
        ('<img alt="{{ value }}">', "relief_valve", "a code word"),
        ("Saved: {{ value }} created", 1, "our dialect"),
        ("{{ value|stringformat:'s' }} kg", 5.825e-05, "an exponent"),
        ("From {{ value|when }}", date(2390, 5, 1), "a far-off date"),
    ],
)
def test_the_proofreading_finds(source, value, fault):
    page = Page(Template(source).render(Context({"value": value})))
    assert {found for found, _ in faults_in(page.text)} == {fault}


def test_the_proofreading_finds_an_undefined_variable():
    template = Template("{{ leak.nubmer }} {{ leak.note|default:'' }} {{ leak.tag }}", name="leak.html")
    with noting_undefined_variables() as undefined:
        template.render(Context({"leak": {"tag": ""}}))
    assert [text.partition(": ")[2] for text in undefined] == ["leak.nubmer"]
