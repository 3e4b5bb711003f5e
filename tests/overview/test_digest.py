import threading
from datetime import timedelta
from unittest import mock

import pytest
from django.db import connection
from django.utils import timezone

from apps.overview.tasks import send_digests
from tests.crew import day


@pytest.fixture
def sent(settings, mailoutbox):
    """Runs the task twice, some days from now, and gives the bodies by role."""
    settings.MAIL_SERVER, settings.PUBLIC_URL = True, "https://fmea.example.com"

    def run(days=0):
        mailoutbox.clear()
        with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=days)):
            send_digests()
            send_digests()
        bodies = {message.to[0].split("@")[0]: message.body for message in mailoutbox}
        assert len(bodies) == len(mailoutbox)
        return bodies

    return run


def test_an_owner_hears_of_an_assignment_a_near_date_and_an_overdue_one_once_a_day(crew, sheet, sent):
    row = sheet.add()
    action = sheet.plan(row, description="Fit <stops> & 'guards'", owner="expert@example.com", due_date=day(10))
    sheet.plan(row, owner="Tooling", due_date=day(-1))
    sheet.plan(row, owner="manager@example.com")
    (body,) = sent().values()
    assert body.startswith("Newly assigned to you\n\n- Fit <stops> & 'guards'\n")
    assert f"https://fmea.example.com/actions/{action['id']}/" in body
    assert sent() == sent(2) == {}
    assert sent(3)["expert"].startswith("Due within 7 days")
    assert sent(10)["expert"].startswith("Due within 7 days")
    assert sent(11)["expert"].startswith("Overdue")
    sheet.complete(action)
    assert sent(12) == {}


def test_an_assignment_after_the_days_digest_goes_in_the_next(sheet, sent):
    row = sheet.add()
    sheet.plan(row, owner="expert@example.com", description="First")
    assert list(sent()) == ["expert"]
    sheet.plan(row, owner="expert@example.com", description="Second")
    assert sent() == {}
    body = sent(1)["expert"]
    assert ("First" in body, "Second" in body) == (False, True)


def test_nobody_gets_one_who_opted_out_or_left_the_team(crew, sheet, sent):
    row = sheet.add()
    for role in ("expert", "viewer", "owner"):
        sheet.plan(row, owner=f"{role}@example.com", due_date=day(-1))
    assert crew.expert.patch("me/", {"daily_digest": False})["name"] == "The expert"
    crew.owner.delete(f"{crew.path}members/{crew.member_id('viewer')}/")
    assert list(sent()) == ["owner"]


def test_approvers_and_those_who_lead_reviews_are_told(sheet, sent):
    sheet.submit("manager")
    assert sent()["manager"].startswith("Awaiting your approval")
    sheet.revision_call(1, "approve", "manager")
    assert sent(300) == {}
    assert sorted(sent(370)) == ["facilitator", "owner"]


def test_a_digest_that_the_mail_server_did_not_take_is_tried_again(sheet, sent, settings):
    sheet.plan(sheet.add(), owner="expert@example.com")
    with mock.patch("apps.teams.mail.send_mail", side_effect=ConnectionRefusedError):
        assert sent() == {}
    assert list(sent()) == ["expert"]


def test_workers_that_run_it_at_the_same_moment_send_one(worker, sheet, sent, mailoutbox):
    sheet.plan(sheet.add(), owner="expert@example.com", due_date=day(-1))
    together = threading.Barrier(4)

    def work():
        together.wait()
        send_digests()
        connection.close()

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(mailoutbox) == 1
