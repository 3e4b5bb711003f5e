import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.meetings.row_choice import spell_numbers
from tests.crew import pluck


@pytest.fixture
def rows(sheet):
    return [sheet.add(failure_mode=name, cause="Wear") for name in ("Bent", "Broken", "Worn", "Loose")]


def _ids(*rows):
    return pluck(rows, "id")


def test_the_calendar_file_keeps_users_text_inside_its_fields(crew, sheet):
    plan = {"title": "A; b, c", "starts_at": "2031-03-01T09:30:00-03:00", "duration": 90, "agenda": "One\r\nEND:VEVENT"}
    path = f"sessions/{crew.facilitator.post(sheet.path + 'sessions/', plan)['id']}/"

    def lines():
        response = crew.viewer.send("GET", path + "calendar/", headers={"Accept": "text/calendar"})
        return response.content.decode().replace("\r\n ", "").split("\r\n")

    first = lines()
    assert {
        "DTSTART:20310301T123000Z",
        "DTEND:20310301T140000Z",
        r"SUMMARY:A\; b\, c · Gear pump",
        "SEQUENCE:0",
    } <= set(first)
    assert first.count("END:VEVENT") == 1
    assert f"URL:http://testserver/{path}" in first
    crew.facilitator.patch(path, {"duration": 30})
    assert {"SEQUENCE:1", next(line for line in first if line.startswith("UID"))} <= set(lines())


def test_everyone_follows_the_facilitator_through_the_rows_in_scope(crew, sheet, rows):
    path = sheet.session(rows=_ids(rows[3], rows[1]))
    stage = crew.viewer.post(path + "join/", status=200)
    assert (stage["row"]["failure_mode"], stage["number"], stage["previous"], stage["next"]) == (
        "Broken",
        1,
        None,
        rows[3]["id"],
    )
    assert pluck(stage["attendees"], "name", "rates") == [("The facilitator", True), ("The viewer", False)]
    stage = crew.facilitator.put(path + "stage/", {"row": rows[2]["id"]})
    assert (stage["number"], stage["previous"], stage["next"]) == (None, rows[1]["id"], rows[3]["id"])
    crew.expert.delete(sheet.at(rows[2]))
    assert pluck([crew.viewer.get(path + "stage/")], "row", "previous", "next") == [(None, *_ids(rows[1], rows[3]))]
    crew.facilitator.post(path + "rounds/", {}, 400)


def test_a_second_round_on_a_row_follows_the_first_and_one_on_the_next_row_does_not(crew, sheet, rows):
    path = sheet.session()
    first = sheet.reveal(crew.facilitator.post(path + "rounds/", {}))
    second = sheet.reveal(crew.facilitator.post(path + "rounds/", {"factor": "severity"}))
    crew.facilitator.put(path + "stage/", {"row": rows[1]["id"]})
    third = crew.facilitator.post(path + "rounds/", {})
    assert pluck([first, second, third], "follows", "rows") == [
        (None, _ids(rows[0])),
        (first["id"], _ids(rows[0])),
        (None, _ids(rows[1])),
    ]


def test_a_severity_is_asked_for_once_however_many_causes_share_it(crew, sheet, rows):
    sibling, path = sheet.add(after=rows[0]["id"]), sheet.session()
    counts = []
    for row in (rows[0], sibling, sibling):
        crew.facilitator.put(path + "stage/", {"row": row["id"]})
        counts.append(sheet.reveal(crew.facilitator.post(path + "rounds/", {}))["progress"]["cells"])
    assert counts == [3, 2, 3]


def test_a_session_goes_through_its_states_once(crew, sheet, rows):
    waiting = f"sessions/{crew.facilitator.post(sheet.path + 'sessions/', {'title': 'Later'})['id']}/"
    path = sheet.session()
    for step in ("start/", "join/", "close/", "rounds/"):
        crew.facilitator.post(waiting + step, status=400)
    crew.facilitator.get(path + "minutes/", 400)
    crew.facilitator.delete(path, 400)
    round_ = crew.facilitator.post(path + "rounds/", {})
    assert "Round 1 is open" in crew.facilitator.post(path + "close/", status=400)["non_field_errors"][0]
    crew.facilitator.patch(f"rounds/{round_['id']}/", {"deadline": "2099-01-01T00:00:00Z"})
    crew.facilitator.post(path + "close/", status=200)
    for step in ("start/", "join/", "close/"):
        assert "closed" in crew.facilitator.post(path + step, status=400)["non_field_errors"][0]
    crew.facilitator.delete(waiting)
    assert crew.browser("viewer").get(f"/{sheet.path}history/").status_code == 200


def test_the_minutes_hold_what_happened_in_the_session_and_never_change(crew, sheet, rows):
    sheet.agree(rows[3], severity=2, occurrence=2, detection=2)
    path = sheet.session()
    crew.expert.post(path + "join/", status=200)
    round_ = crew.facilitator.post(path + "rounds/", {"rows": _ids(*rows[:2])})
    for rater, severity in (("facilitator", 10), ("expert", 6)):
        sheet.rate(rows[0], rater, severity=severity, occurrence=2, detection=3)
        sheet.rate(rows[1], rater, severity=severity, reason=f"Says the {rater}")
    sheet.reveal(round_)
    sheet.agree(rows[0], severity=9, reason="It can burst")
    crew.facilitator.post(sheet.at(rows[0], "settle/"), {"take": "aggregate", "factor": "occurrence"}, 200)
    sheet.edit(rows[2], cause="Dirt")
    crew.manager.post(sheet.at(rows[2], "threads/"), {"text": "Ask the supplier"})
    crew.facilitator.post(path + "close/", {"notes": "Next week again"}, 200)

    minutes = crew.viewer.get(path + "minutes/")
    assert pluck(minutes["attendance"], "name", "role") == [
        ("The facilitator", "facilitator"),
        ("The expert", "expert"),
    ]
    assert pluck(minutes["decisions"], "position", "factor", "how", "value", "reason") == [
        (1, "severity", "agreed", 9, "It can burst"),
        (1, "occurrence", "accepted", 2, ""),
        (1, "detection", "rated", 3, ""),
        (2, "severity", "rated", 8, ""),
    ]
    assert pluck(minutes["decisions"][3]["reasons"], "value", "reason") == [
        (6, "Says the expert"),
        (10, "Says the facilitator"),
    ]
    assert [pluck(change["items"], "old", "new") for change in minutes["changes"]] == [[("Wear", "Dirt")]]
    assert pluck(minutes["open_points"], "kind", "position") == [
        ("disputed", 2),
        ("thread", 3),
        ("unrated", 2),
        ("unrated", 3),
        ("not_reached", 3),
        ("not_reached", 4),
    ]
    assert (pluck(minutes["rounds"], "positions"), minutes["session"]["notes"]) == ([[1, 2]], "Next week again")

    sheet.agree(rows[0], severity=3, reason="Redesigned")
    crew.expert.delete(sheet.at(rows[1]))
    crew.expert.patch("me/", {"name": "Renamed"})
    assert crew.viewer.get(path + "minutes/") == minutes


@pytest.mark.parametrize(
    ("numbers", "chosen"),
    [
        ("1-2, 4", [0, 1, 3]),
        (" 3 – 4; 3 ", [2, 3]),
        ("5", "not among rows 1 to 4"),
        ("2-1", "not among"),
        ("a", "such as"),
        ("", "such as"),
    ],
)
def test_a_form_chooses_rows_by_number(crew, sheet, rows, numbers, chosen):
    body = {
        "title": "T",
        "starts_at": "2031-03-01T09:30:00.000Z",
        "duration": 60,
        "scope": "numbers",
        "numbers": numbers,
    }
    response = crew.browser("facilitator").post(f"/{sheet.path}sessions/new/", body)
    if isinstance(chosen, str):
        assert chosen in response.content.decode()
    else:
        assert pluck(crew.viewer.get(sheet.path + "sessions/")["results"], "rows") == [
            [rows[at]["id"] for at in chosen]
        ]


def test_numbers_are_spelt_as_ranges():
    assert spell_numbers([7, 1, 2, 3, 9, 10]) == "1-3, 7, 9-10"


def test_a_round_and_its_pages_cost_the_same_queries_for_3_rows_and_for_30(crew, sheet):
    def cost(count):
        crew.expert.post(
            sheet.path + "edits/", {"new_rows": [{"failure_mode": f"{count} {n}"} for n in range(count)]}, 200
        )
        ids, path = sheet.rows("id"), sheet.session()
        with CaptureQueriesContext(connection) as queries:
            round_ = crew.facilitator.post(path + "rounds/", {"whole_scope": True})
            for api, value in ((crew.owner, 2), (crew.expert, 10)):
                cells = [{"row": row, "field": "severity", "value": value} for row in ids]
                api.post(sheet.path + "edits/", {"cells": cells}, 200)
            sheet.reveal(round_)
            crew.facilitator.post(path + "close/", status=200)
            for read in (
                f"rounds/{round_['id']}/results/",
                path + "stage/",
                sheet.path + "discussion/",
                sheet.path + "queue/",
            ):
                crew.expert.get(read)
        return len(queries)

    cost(1)
    assert cost(2) == cost(27)


def test_minutes_name_the_rows_whose_ratings_differ_and_were_left_unsettled(crew, sheet):
    row, session = sheet.add_rated(2, 2, 2), sheet.session()
    round_ = crew.facilitator.post(session + "rounds/", {})
    for rater, value in (("expert", 2), ("owner", 3)):
        sheet.rate(row, rater, occurrence=value)
    sheet.reveal(round_)
    crew.facilitator.post(session + "close/", status=200)
    assert "so that their aggregate counts: 1." in crew.browser("viewer").get(f"/{session}").text
