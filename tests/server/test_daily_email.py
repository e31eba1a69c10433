import socket
from datetime import UTC, datetime

import pytest
import time_machine
from django.core.management import CommandError

from common.accounts import add_user
from common.actors import COMMAND_LINE
from common.models import Job
from tests.plants import run
from tests.server.test_connections import serving

MORNING = datetime(2025, 1, 27, 12, tzinfo=UTC)


@pytest.fixture(autouse=True)
def _morning():
    with time_machine.travel(MORNING):
        yield


@pytest.fixture
def leaking(plant, settings):
    settings.LDAR_SENDS_EMAIL, settings.LDAR_URL = True, "https://ldar.example.com"
    for role in ("coordinator", "technician"):
        add_user(COMMAND_LINE, plant.facility, role, role, None, f"{role}@example.com")
    plant.component("V1")
    plant.add("readings", 'tag,time,ppm,instrument,location\nV1,2025-01-18 09:00,20000,FID,"Pipe rack\n<north>"')
    return plant


def send():
    run("runjobs", "--task", "daily-email")
    return Job.objects.latest("pk").result["summary"]


def test_it_names_each_deadline_with_a_link(leaking, mailoutbox):
    assert send() == "Sent to 1 address."
    (message,) = mailoutbox
    assert message.to == ["coordinator@example.com"]
    assert message.subject == "T, 2025-01-27: repair deadlines overdue (1)"
    overdue, coming = message.body.split("\n\n")[1:3]
    # Found on January 18: five days for the first attempt, and fifteen for the repair.
    assert overdue.splitlines() == [
        "Repair deadlines overdue: 1",
        "- Tag: V1; Leak: 1; Deadline: First attempt; Due: 2025-01-23 23:59; Location: Pipe rack <north>",
        "https://ldar.example.com/facilities/T/clocks/?status=late&outstanding=yes",
    ]
    assert "Deadline: Verified repair; Due: 2025-02-02 23:59" in coming


def test_the_job_says_why_nothing_was_sent(plant, settings, mailoutbox):
    assert send() == "Not sent: EMAIL_URL is not set."
    settings.LDAR_SENDS_EMAIL = True
    assert "nobody" in send()
    add_user(COMMAND_LINE, None, "admin", "admin", None, "admin@example.com")
    assert send() == "Not sent: nothing is due."
    assert not mailoutbox


def test_a_mail_server_that_is_down_fails_the_job(leaking, settings):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = silent.getsockname()
        with pytest.raises(CommandError, match="The mail server did not take the message"):
            send()
    assert Job.objects.get().state == "failed"


def test_an_address_that_the_mail_server_refuses_is_named(leaking, settings):
    def converse(link):
        link.sendall(b"220 Ready\r\n")
        with link.makefile("rb") as lines:
            for line in lines:
                if line.upper().startswith(b"DATA"):
                    link.sendall(b"354 Go on\r\n")
                    delivered.append(b"".join(iter(lines.readline, b".\r\n")))
                is_unknown = line.upper().startswith(b"RCPT TO:<GONE@")
                link.sendall(b"550 No such user\r\n" if is_unknown else b"250 OK\r\n")

    delivered = []
    add_user(COMMAND_LINE, leaking.facility, "gone", "admin", None, "gone@example.com")
    settings.EMAIL_BACKEND, settings.EMAIL_HOST = "django.core.mail.backends.smtp.EmailBackend", "127.0.0.1"
    with serving(converse) as settings.EMAIL_PORT:
        assert send() == "Sent to 1 address. The mail server refused gone@example.com (550 No such user)."
    assert [b"To: coordinator@example.com" in message for message in delivered] == [True]
