import os

import pytest
from django.conf import settings

from apps.history import bus
from apps.live import topics
from tests.processes import fmea, wait_until
from tests.remote import parse_events


def _events(crew, sheet, query, **headers):
    response = crew.viewer.send("GET", f"{sheet.path}events/?follow=false&{query}", headers=headers)
    assert response.status_code == 200, response.content
    return [event for event in parse_events(response.content.decode().split("\n")) if event[0]]


def test_the_events_are_the_change_log_however_long_and_whatever_its_text(crew, sheet, monkeypatch):
    monkeypatch.setattr(topics, "MOST_CHANGES_AT_ONCE", 2)
    for text in ("a\n\ndata: b", "id: 99\r", "ação"):
        sheet.edit(sheet.add(), cause=text)
    log = crew.viewer.get(sheet.path + "changes/")["results"][::-1]
    assert _events(crew, sheet, "since=0") == [("change", change, str(change["version"])) for change in log]
    assert [data for _name, data, _id in _events(crew, sheet, "since=0", **{"Last-Event-ID": "5"})] == log[5:]
    assert _events(crew, sheet, "") == []


def test_a_reader_who_is_ahead_of_the_log_gets_every_row_again(crew, sheet):
    sheet.add()
    ((_name, delta, _id),) = _events(crew, sheet, "since=99&topics=rows")
    assert (delta["modes"], len(delta["rows"])) == (None, 1)


def test_an_unknown_topic_or_id_is_refused_by_name(crew, sheet):
    assert "presence" in crew.viewer.get(sheet.path + "events/?topics=gossip", 400)["topics"][0]
    assert crew.viewer.send("GET", sheet.path + "events/", headers={"Last-Event-ID": "x"}).status_code == 400


@pytest.mark.skipif(not settings.REDIS_URL, reason="Only the shared server has other processes.")
def test_another_process_is_heard_over_redis_without_waiting_for_a_poll(monkeypatch):
    heard = []
    monkeypatch.setattr(bus, "listeners", [lambda *news: heard.append(news)])
    bus.start_listening()
    wait_until(lambda: bus.redis().pubsub_numsub(f"{settings.REDIS_NAMESPACE}:live")[0][1])
    code = "from apps.history import bus; bus.announce(987654)"
    assert (
        fmea("shell", "--command", code, env={**os.environ, "DJANGO_SETTINGS_MODULE": "fmea_site.settings"}).returncode
        == 0
    )
    assert wait_until(lambda: heard) == [(987654, bus.DATA)]
