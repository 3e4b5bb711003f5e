from apps.live import topics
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
