import pytest

from apps.ratings.selectors.agreement import current_agreement
from tests.crew import pluck

RATERS = ("owner", "facilitator", "expert")


@pytest.fixture
def row(sheet):
    """Rated 8/2/4, 7/3/4 and 9/7/1."""
    row = sheet.add(failure_mode="Breaks", effect="Lid falls")
    for rater, (s, o, d) in zip(RATERS, [(8, 2, 4), (7, 3, 4), (9, 7, 1)], strict=True):
        sheet.rate(row, rater, severity=s, occurrence=o, detection=d)
    return row


def _values(row):
    return [row["severity"], row["occurrence"], row["detection"]]


@pytest.mark.parametrize(
    ("how", "expected"),
    [("mean", [8, 4, 3]), ("median", [8, 3, 4]), ("max", [9, 7, 4]), ("geometric", [7.958114, 3.476027, 2.519842])],
)
def test_each_aggregation_as_a_setting_and_as_a_query(sheet, row, how, expected):
    assert _values(sheet.ranking(f"aggregate={how}")["results"][0]) == pytest.approx(expected, abs=1e-6)
    assert _values(sheet.row(row)) == [8, 4, 3]
    sheet.configure(aggregation=how)
    assert _values(sheet.row(row)) == pytest.approx(expected, abs=1e-6)
    assert _values(sheet.ranking()["results"][0]) == pytest.approx(expected, abs=1e-6)


def test_weights_apply_whether_set_before_or_after_rating(crew, sheet, row):
    crew.facilitator.post(sheet.path + "raters/", {"member": crew.member_id("expert"), "weight": 2})
    assert _values(sheet.row(row)) == [(8 + 7 + 18) / 4, (2 + 3 + 14) / 4, (4 + 4 + 2) / 4]
    assert sheet.rate(row, occurrence=9.5)["occurrence"] == (2 + 3 + 19) / 4
    owner = crew.viewer.get(sheet.path + "raters/")["results"][0]
    crew.facilitator.patch(f"{sheet.path}raters/{owner['id']}/", {"weight": 0})
    assert sheet.ranking()["results"][0]["detection"] == (4 + 2) / 3


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), 1e9, "heavy"])
def test_a_bad_weight_names_its_field_and_changes_nothing(crew, sheet, row, weight):
    before = sheet.row(row)
    body = {"member": crew.member_id("expert"), "weight": weight}
    assert list(crew.facilitator.post(sheet.path + "raters/", body, 400)) == ["weight"]
    assert sheet.row(row) == before


def test_another_teams_member_cannot_be_a_rater(crew, sheet):
    body = {"member": crew.other_team.memberships.get().pk, "weight": 2}
    assert list(crew.facilitator.post(sheet.path + "raters/", body, 400)) == ["member"]


@pytest.mark.parametrize("value", [0, 0.99, 10.01, -3, float("nan"), float("inf"), "NaN", "high", True, [5], 10**400])
def test_a_bad_rating_names_its_field_and_saves_none_of_the_others(sheet, row, value):
    before = sheet.row(row)
    assert list(sheet.rate(row, status=400, severity=1, detection=value)) == ["detection"]
    assert list(sheet.agree(row, 400, severity=1, detection=value, reason="Test")) == ["detection"]
    assert sheet.row(row) == before


def test_withdrawing_is_abstaining_and_not_a_zero(sheet, row):
    after = sheet.rate(row, occurrence=None)
    cell = after["ratings"]["occurrence"]
    assert (cell["value"], cell["count"], cell["low"], cell["high"], cell["mine"]) == (2.5, 2, 2, 3, None)
    assert after["ratings"]["detection"]["mine"] == 1


def test_an_agreed_value_needs_a_reason_and_outlasts_later_ratings(sheet, row):
    assert list(sheet.agree(row, 400, occurrence=6)) == ["reason"]
    assert sheet.agree(row, occurrence=6, reason="Field returns")["ratings"]["occurrence"]["reason"] == "Field returns"
    assert sheet.rate(row, occurrence=1)["occurrence"] == 6
    assert sheet.ranking("aggregate=max")["results"][0]["occurrence"] == 6
    assert sheet.agree(row, occurrence=None)["occurrence"] == 2


def test_a_severity_of_10_is_not_averaged_away_unseen(sheet):
    row = sheet.add()
    for rater, severity in zip(RATERS, (10, 6, 6), strict=True):
        sheet.rate(row, rater, severity=severity, occurrence=1, detection=1)
    assert sheet.rows("need", "disputed") == [(None, True)]
    assert sheet.ranking("only=disputed")["count"] == 1
    sheet.agree(row, severity=6, reason="A guard is fitted")
    assert sheet.rows("need", "disputed") == [(None, False)]
    assert sheet.ranking("only=disputed")["count"] == 0

    sheet.rate(row, severity=9)
    assert (
        sheet.rows("severity", "disputed") == pluck(sheet.ranking()["results"], "severity", "disputed") == [(6, True)]
    )
    sheet.agree(row, severity=6, reason="A guard is fitted")
    assert sheet.rows("disputed") == [False]


def test_severity_is_aggregated_per_effect_and_then_the_highest_counts(crew, sheet):
    row = sheet.add(effect="Leak")
    other = sheet.add(after=row["id"], cause="Wear")
    leak, noise = pluck(crew.expert.post(sheet.at(row, "effects/"), {"text": "Noise"})["effects"], "id")
    assert f"{leak} (Leak); {noise} (Noise)" in sheet.rate(row, status=400, severity=5)["effect"][0]
    for rater, values in (("expert", (9, 2)), ("owner", (1, 6))):
        sheet.rate(row, rater, severity=values[0], effect=leak)
        sheet.rate(row, rater, severity=values[1], effect="Noise")
    # The highest first and the mean afterwards would give 7.5.
    assert sheet.rows("severity") == [5, 5]
    assert sheet.edit(other, leads_to=[noise])["severity"] == 4
    assert pluck(sheet.ranking()["results"], "severity") == [5, 4]


def test_a_qualitative_analysis_takes_no_ratings_but_keeps_those_it_had(sheet, row):
    sheet.configure(qualitative=True)
    sheet.rate(row, status=400, severity=5)
    assert sheet.rows("rpn") == pluck(sheet.ranking()["results"], "rpn") == [None]
    sheet.configure(qualitative=False)
    assert sheet.rows("rpn") == [96]


def test_the_raters_page_saves_all_or_nothing(crew, sheet, row):
    raters = pluck(crew.viewer.get(sheet.path + "raters/")["results"], "id")
    form = {
        "aggregation": "median",
        **{f"rater-{key}": weight for key, weight in zip(raters, ("1", "0,5", "-1"), strict=True)},
    }
    page = crew.browser("facilitator")
    assert list(page.post(f"/{sheet.path}raters/", form).context["form"].errors) == [f"rater-{raters[2]}"]
    assert sheet.header()["aggregation"] == "mean"
    page.post(f"/{sheet.path}raters/", {**form, f"rater-{raters[2]}": "3"})
    assert _values(sheet.row(row)) == [9, 7, 1]


def test_ratings_of_an_effect_that_no_row_leads_to_are_in_no_count_and_no_agreement(crew, sheet):
    row = sheet.add(effect="Noise")
    noise, fire = pluck(crew.expert.post(sheet.at(row, "effects/"), {"text": "Fire"})["effects"], "id")
    for rater, value in (("owner", 10), ("expert", 2)):
        sheet.rate(row, rater, severity=5, effect=noise)
        sheet.rate(row, rater, severity=value, effect=fire)

    def figures():
        counts = pluck(crew.viewer.get(sheet.path + "raters/")["results"], "rating_count")
        return counts, pluck(current_agreement(sheet.analysis()), "cells", "mean_range")[0]

    assert figures() == ([2, 2], (2, 4))
    sheet.edit(row, leads_to=[noise])
    assert figures() == ([1, 1], (1, 0))


def test_ratings_of_a_mode_whose_last_row_has_moved_away_are_in_no_count(crew, sheet):
    moved, other = sheet.add_rated(5, failure_mode="Bent", effect="Noise"), sheet.add_rated(4, failure_mode="Worn")
    crew.expert.post(sheet.at(moved, "move/"), {"after": other["id"], "whole_mode": False}, 200)
    assert sheet.rows("severity") == [4, 4]
    assert pluck(crew.viewer.get(sheet.path + "raters/")["results"], "rating_count") == [1]
