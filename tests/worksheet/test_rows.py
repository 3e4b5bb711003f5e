import random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.exchange.importing import import_sheet
from apps.exchange.reader import read_worksheet
from tests.crew import Worksheet, pluck


@pytest.fixture
def rows(sheet):
    """Two causes of "Bent", then one of "Worn"."""
    a = sheet.add(component="Shaft", function="Turn", failure_mode="Bent", effect="Noise", cause="a")
    b = sheet.add(after=a["id"], cause="b")
    return a, b, sheet.add(after=a["id"], failure_mode="Worn", effect="Noise", cause="c")


def test_a_new_row_shares_with_its_neighbour_what_it_does_not_start(sheet, rows):
    sheet.add(after=rows[2]["id"], starts="function")
    sheet.add(before=rows[1]["id"], starts="component")
    assert sheet.rows("position", "component", "function", "failure_mode", "effect", "cause") == [
        (1, None, None, None, None, None),
        (2, "Shaft", "Turn", "Bent", "Noise", "a"),
        (3, "Shaft", "Turn", "Bent", "Noise", "b"),
        (4, "Shaft", "Turn", "Worn", "Noise", "c"),
        (5, "Shaft", None, None, None, None),
    ]


def test_a_modes_words_are_shared_by_its_rows_and_no_others(sheet, rows):
    sheet.edit(rows[0], component="Axle", failure_mode="Bowed", effect="Rattle", remarks="Seen once")
    assert sheet.rows("component", "function", "failure_mode", "effect", "remarks") == [
        ("Axle", "Turn", "Bowed", "Rattle", "Seen once"),
        ("Axle", "Turn", "Bowed", "Rattle", None),
        ("Shaft", "Turn", "Worn", "Noise", None),
    ]


def test_a_new_cause_with_its_own_effect_leaves_its_neighbours_effect_alone(sheet, rows):
    sheet.add(after=rows[1]["id"], effect="Leak", cause="d")
    assert sheet.rows("effect", "cause")[:3] == [("Noise", "a"), ("Noise", "b"), ("Leak", "d")]


def test_effects_are_added_edited_by_id_and_removed_down_to_the_last(crew, sheet, rows):
    noise, leak = pluck(crew.expert.post(sheet.at(rows[0], "effects/"), {"text": "Leak"})["effects"], "id")
    assert f"{noise} (Noise); {leak} (Leak)" in sheet.edit(rows[0], 400, effect="Drip")["effect_id"][0]
    sheet.edit(rows[0], effect="Drip", effect_id=leak, effect_level="end")
    assert sheet.rows("effect") == ["Noise\nDrip", "Noise\nDrip", "Noise"]
    crew.expert.delete(sheet.at(rows[0], f"effects/{noise}/"))
    crew.expert.delete(sheet.at(rows[0], f"effects/{leak}/"), 400)
    assert pluck(sheet.row(rows[1])["effects"], "text", "level") == [("Drip", "end")]


def test_rows_move_within_a_mode_into_another_and_with_their_mode(crew, sheet, rows):
    a, b, c = rows

    def move(row, **body):
        crew.expert.post(sheet.at(row, "move/"), body, 200)
        return sheet.rows("failure_mode", "cause")

    assert move(b, before=a["id"]) == [("Bent", "b"), ("Bent", "a"), ("Worn", "c")]
    assert move(a, after=c["id"], whole_mode=True) == [("Worn", "c"), ("Bent", "b"), ("Bent", "a")]
    assert move(a, before=c["id"]) == [("Worn", "a"), ("Worn", "c"), ("Bent", "b")]


def test_any_number_of_modes_fit_between_two_others(sheet):
    first = sheet.add(failure_mode="first")
    sheet.add(failure_mode="last")
    for number in range(60):
        sheet.add(after=first["id"], failure_mode=str(number))
    assert sheet.rows("failure_mode") == ["first", *map(str, reversed(range(60))), "last"]


def test_a_duplicate_has_the_words_but_nobodys_ratings(crew, sheet, rows):
    sheet.rate(rows[0], severity=7, occurrence=3)
    crew.expert.post(sheet.at(rows[0], "duplicate/"), {})
    copy = crew.expert.post(sheet.at(rows[2], "duplicate/"), {"whole_mode": True})
    sheet.edit(copy, failure_mode="Scored")
    assert sheet.rows("failure_mode", "cause", "severity", "occurrence") == [
        ("Bent", "a", 7, 3),
        ("Bent", "a", 7, None),
        ("Bent", "b", 7, None),
        ("Worn", "c", None, None),
        ("Scored", "c", None, None),
    ]


def test_deleting_says_what_goes_and_restoring_brings_it_back_in_place(crew, sheet, rows):
    sheet.rate(rows[0], severity=7, occurrence=3, detection=2)
    before = sheet.rows()
    assert len(crew.expert.delete(sheet.at(rows[0]))["removed"]) == 1
    assert "“Bent”" in crew.expert.delete(sheet.at(rows[1]))["removed"][1]
    assert pluck(sheet.ranking()["results"], "cause", "position") == [("c", 1)]
    sheet.rate(rows[0], status=404, severity=1)
    for row in rows[:2]:
        crew.expert.post(sheet.at(row, "restore/"), status=200)
    assert sheet.rows() == before


def test_only_a_change_to_the_same_field_conflicts(crew, sheet, rows):
    a, b, _c = rows
    seen = sheet.header()["version"]
    crew.owner.patch(sheet.at(a), {"cause": "theirs", "failure_mode": "Bowed"})
    sheet.edit(a, remarks="mine", base_version=seen)
    sheet.edit(b, cause="mine", base_version=seen)
    assert sheet.edit(a, 409, cause="mine", detection_control="Gauge", base_version=seen)["current"] == {
        "cause": "theirs"
    }
    assert sheet.edit(b, 409, failure_mode="mine", base_version=seen)["current"] == {"failure_mode": "Bowed"}
    assert sheet.rows("cause", "remarks", "detection_control")[0] == ("theirs", "mine", None)


@pytest.mark.parametrize(
    "values",
    [
        {"severity": 5},
        {"cause": "a\0b"},
        {"cause": "x" * 32_768},
        {"leads_to": []},
        {"extra": {"Cost": "1"}},
        {"base_version": 99},
    ],
    ids=lambda values: next(iter(values)),
)
def test_a_bad_edit_names_its_field_and_changes_nothing(sheet, rows, values):
    before = sheet.row(rows[0])
    assert list(sheet.edit(rows[0], 400, component="Axle", **values)) == list(values)
    assert sheet.row(rows[0]) == before


def test_another_analysiss_ids_are_out_of_reach(crew, sheet, rows):
    other = Worksheet.create(crew)
    own = other.add()
    other.edit(rows[0], 404, cause="taken")
    assert "after" in crew.expert.post(other.path + "rows/", {"after": rows[0]["id"]}, 400)
    assert "component_id" in other.edit(own, 400, component_id=rows[0]["component_id"])
    assert "effect" in other.rate(own, status=400, severity=5, effect=rows[0]["effects"][0]["id"])


def test_a_rows_history_holds_what_it_shows_and_nothing_of_its_neighbours(crew, sheet, rows):
    a, b, c = rows
    sheet.edit(b, cause="not a's")
    sheet.edit(c, failure_mode="not a's")
    sheet.rate(b, "owner", severity=7, occurrence=2)
    sheet.agree(a, detection=4, reason="Gauge study")
    latest = crew.viewer.get(sheet.at(a, "changes/"))["results"]
    assert pluck(latest, "action", "actor", "reason") == [
        ("rating.agree", "The facilitator", "Gauge study"),
        ("rating.rate", "The owner", ""),
        ("row.add", "The expert", ""),
    ]
    assert pluck(latest[1]["items"], "field", "old", "new") == [("rating.severity", None, 7)]


@pytest.mark.parametrize("seed", range(3))
def test_old_rows_plus_what_changed_equal_the_fresh_rows(crew, sheet, rows, seed):
    chance, api = random.Random(seed), crew.owner
    held = api.get(sheet.path + "worksheet/")
    deleted = []
    for _ in range(70):
        row, other = chance.choices(held["rows"], k=2)
        effect, word, whole = chance.choice(row["effects"])["id"], chance.choice("uvwxyz"), chance.random() < 0.3
        method, path, body = chance.choice(
            [
                (
                    "POST",
                    sheet.path + "rows/",
                    {"after": row["id"], chance.choice(["cause", "effect", "function"]): word},
                ),
                ("PATCH", sheet.at(row), {chance.choice(["component", "function", "failure_mode", "cause"]): word}),
                ("PATCH", sheet.at(row), {"effect": word, "effect_id": effect}),
                ("PATCH", sheet.at(row), {"leads_to": [effect]}),
                ("POST", sheet.at(row, "effects/"), {"text": word}),
                ("DELETE", sheet.at(row, f"effects/{effect}/"), None),
                ("POST", sheet.at(row, "duplicate/"), {"whole_mode": whole}),
                (
                    "POST",
                    sheet.at(row, "move/"),
                    {chance.choice(["after", "before"]): other["id"], "whole_mode": whole},
                ),
                ("DELETE", sheet.at(row), None) if row != other else ("GET", sheet.path, None),
                ("POST", sheet.at(chance.choice(deleted or [row]), "restore/"), None),
                ("PUT", sheet.at(row, "my-rating/"), {"severity": chance.randint(1, 10), "effect": effect}),
                ("PUT", sheet.at(row, "my-rating/"), {"occurrence": chance.randint(1, 10), "detection": 3}),
                ("PUT", sheet.at(row, "agreed/"), {"occurrence": chance.randint(1, 10), "reason": word}),
                ("PATCH", sheet.path, {"rpn_threshold": chance.randint(1, 200)}),
                ("PATCH", f"systems/{sheet.header()['system']}/components/{row['component_id']}/", {"name": word * 2}),
            ]
        )
        assert api.send(method, path, body).status_code < 500
        if (method, path) == ("DELETE", sheet.at(row)):
            deleted.append(row)
        delta = api.get(f"{sheet.path}worksheet/?since={held['version']}")
        kept = [] if delta["modes"] is None else [r for r in held["rows"] if r["mode_id"] not in delta["modes"]]
        held = api.get(sheet.path + "worksheet/")
        assert sorted(kept + delta["rows"], key=lambda r: r["order"]) == held["rows"]
        ranked = sorted(sheet.ranking("limit=1000")["results"], key=lambda r: r["position"])
        assert pluck(ranked, "id", "rpn", "need", "effect") == pluck(held["rows"], "id", "rpn", "need", "effect")
    # Every kind of entry can be put into words.
    for page in (1, 2):
        assert crew.browser("viewer").get(f"/{sheet.path}history/?page={page}").status_code == 200


@pytest.mark.parametrize("path", ["/api/v1/{}rows/", "/api/v1/{}worksheet/", "/api/v1/{}ranking/", "/{}ranking/"])
def test_queries_are_as_many_at_1000_rows_as_at_10(crew, path):
    def count(size):
        lines = "".join(f"Rater {n % 2},Part {n // 20},Mode {n // 8},Cause {n // 2},5,4,3\n" for n in range(size * 2))
        found = read_worksheet(f"Expert,Component,Failure mode,Cause,S,O,D\n{lines}".encode())
        analysis = import_sheet(crew.team, found, actor=crew.users["owner"], source="", name="Big")
        client = crew.browser("expert")
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path.format(f"analyses/{analysis.pk}/"), {"limit": 1000}).status_code == 200
        return len(queries)

    assert count(10) == count(1000)


def test_the_history_restores_a_removed_effect_with_its_ratings(crew, sheet, rows):
    leak = crew.expert.post(sheet.at(rows[0], "effects/"), {"text": "Leak"})["effects"][1]["id"]
    sheet.rate(rows[0], severity=9, effect=leak)
    crew.expert.delete(sheet.at(rows[0], f"effects/{leak}/"))
    page = crew.browser("expert")
    (url,) = page.get(f"/{sheet.path}history/").context["restorable"].values()
    page.post(url)
    assert sheet.rows("effect", "severity")[0] == ("Noise\nLeak", 9)


def test_an_id_too_large_for_the_database_is_not_found(crew, sheet):
    for path in ("analyses/{}/", "teams/{}/members/1/", sheet.path + "rows/{}/"):
        crew.owner.delete(path.format(10**25), 404)
