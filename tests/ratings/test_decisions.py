import pytest

from tests.crew import pluck


def _rated(sheet, name, *panel, **place):
    row = sheet.add(cause=name, **place)
    for rater, values in zip(("owner", "facilitator", "expert"), panel, strict=False):
        sheet.rate(
            row, rater, **{f: v for f, v in zip(("severity", "occurrence", "detection"), values, strict=True) if v}
        )
    return row


def _settle(crew, sheet, row, status=200, **body):
    return crew.facilitator.post(sheet.at(row, "settle/"), body, status)


@pytest.fixture
def rows(sheet):
    return {
        "4 against 5": _rated(sheet, "4 against 5", (4, 2, 2), (5, 2, 3)),
        "narrow": _rated(sheet, "narrow", (5, 3, 3), (5, 4, 3)),
        "both high": _rated(sheet, "both high", (8, 5, 5), (8, 9, 9)),
        "severity alone": _rated(sheet, "severity alone", (10, 0, 0), (6, 0, 0), (6, 0, 0)),
        "wide": _rated(sheet, "wide", (3, 2, 2), (7, 6, 5)),
    }


def test_discuss_next_lists_only_what_decides_widest_range_first(crew, sheet, rows):
    found = crew.viewer.get(sheet.path + "discussion/")
    assert pluck(found["results"], "cause", "rpn_low", "rpn_high") == [
        ("wide", 12, 210),
        ("narrow", 45, 60),
        ("severity alone", None, None),
    ]
    assert found["rest"] == 6


def test_accepting_the_rest_settles_without_fixing_and_is_undone_as_one(crew, sheet, rows):
    scores = sheet.rows("rpn")
    assert crew.facilitator.post(sheet.path + "discussion/accept-rest/", {}, 200) == {"accepted": 6}
    cells = [row["ratings"]["occurrence"] for row in sheet.rows()]
    assert pluck(cells, "accepted") == [True, False, True, False, False]
    assert (set(pluck(cells, "agreed")), sheet.rows("rpn")) == ({None}, scores)
    crew.facilitator.post(f"{sheet.path}changes/{sheet.header()['version']}/undo/", status=204)
    assert crew.viewer.get(sheet.path + "discussion/")["rest"] == 6


def test_the_rest_leaves_out_a_severity_shared_with_a_disputed_row(crew, sheet, rows):
    calm = _rated(sheet, "calm", (0, 1, 1), (0, 1, 1), after=rows["wide"]["id"])
    assert crew.facilitator.post(sheet.path + "discussion/accept-rest/", {"rows": [calm["id"]]}, 200) == {"accepted": 2}
    assert not sheet.row(calm)["effects"][0]["rating"]["accepted"]


def test_the_rest_is_not_accepted_unseen_after_a_new_rating(crew, sheet, rows):
    seen = crew.facilitator.get(sheet.path + "discussion/")["version"]
    sheet.rate(rows["both high"], occurrence=6)
    crew.facilitator.post(sheet.path + "discussion/accept-rest/", {"base_version": seen}, 409)


def test_an_accepted_aggregate_ends_a_dispute_until_someone_rates_again(crew, sheet, rows):
    row = _settle(crew, sheet, rows["narrow"], take="aggregate")
    assert (row["disputed"], row["rpn"]) == (False, 52.5)
    assert pluck(sheet.ranking("only=disputed")["results"], "cause") == ["wide", "severity alone"]
    row = sheet.rate(row, occurrence=2)
    assert (row["disputed"], row["rpn"], row["ratings"]["occurrence"]["accepted"]) == (True, 45, False)


def test_ten_six_six_is_never_averaged_away(crew, sheet, rows):
    assert "9 or more and some lower" in _settle(crew, sheet, rows["severity alone"], 400, take="aggregate")["take"][0]
    row = _settle(crew, sheet, rows["severity alone"], take="highest", factor="severity")
    assert (row["severity"], row["disputed"], row["need"]) == (10, False, "action")


def test_an_accepted_severity_is_disputed_again_when_the_threshold_moves_inside_it(crew, sheet, rows):
    _settle(crew, sheet, rows["4 against 5"], take="aggregate")
    sheet.configure(severity_threshold=5)
    assert sheet.row(rows["4 against 5"])["disputed"]


def test_settling_a_whole_row_keeps_what_was_agreed_and_needs_ratings(crew, sheet, rows):
    sheet.agree(rows["wide"], occurrence=3, reason="Records")
    row = _settle(crew, sheet, rows["wide"], take="highest")
    assert (row["severity"], row["occurrence"], row["detection"]) == (7, 3, 5)
    _settle(crew, sheet, rows["narrow"], 400, take="highest", effect="Noise")
    assert "Nobody" in _settle(crew, sheet, sheet.add(), 400, take="highest")["factor"][0]
