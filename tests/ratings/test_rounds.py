from datetime import timedelta

import pytest
from django.utils import timezone

from apps.ratings.models import Ballot, Round
from apps.ratings.tasks import remind_now, watch_deadlines
from tests.crew import pluck

RATERS = ("owner", "facilitator", "expert")


@pytest.fixture
def row(sheet):
    return sheet.add(failure_mode="Bent", effect="Noise", cause="Overload")


def _occurrence(sheet, row):
    return sheet.row(row)["ratings"]["occurrence"]


def _cast(sheet, row, *values, **more):
    for rater, value in zip(RATERS, values, strict=False):
        sheet.rate(row, rater, occurrence=value, **more)


def _log(crew, sheet):
    return crew.viewer.get(sheet.path + "changes/")["results"]


def test_ballots_count_only_from_the_reveal_which_is_one_entry(crew, sheet, row):
    round_ = sheet.open_round(blind=True)
    own = sheet.rate(row, severity=9, occurrence=4, detection=2)
    sheet.rate(row, "owner", severity=7, occurrence=2, detection=2)
    assert pluck([own["ratings"]["occurrence"]], "mine", "answered", "value", "round") == [
        (4, True, None, round_["id"])
    ]
    assert sheet.rows("rpn") == [None]
    progress = crew.viewer.get(f"rounds/{round_['id']}/")["progress"]
    assert (progress["cells"], pluck(progress["raters"], "answered")) == (3, [3, 0, 3])

    before = sheet.header()["version"]
    sheet.reveal(round_)
    assert (sheet.header()["version"], pluck(sheet.ranking()["results"], "score")) == (before + 1, [8 * 3 * 2])
    shown = {item["field"]: item["new"] for item in _log(crew, sheet)[0]["items"]}
    assert pluck(shown["revealed.severity"], "name", "value") == [("The owner", 7), ("The expert", 9)]
    sheet.reveal(round_, 400)


def test_a_repeated_ballot_raises_the_version_and_keeps_the_stored_ranking(sheet, row):
    round_ = Round.objects.get(pk=sheet.open_round()["id"])
    scored = round_.analysis.scored_version
    versions = [sheet.rate(row, occurrence=4)["version"] for _ in range(2)]
    round_.analysis.refresh_from_db()
    assert (versions[1] - versions[0], round_.analysis.scored_version) == (1, scored)


def test_a_reveal_supersedes_agreed_values_only_where_it_was_rated_and_marks_the_absent_as_older(sheet, row):
    _cast(sheet, row, 2, 4, 9)
    sheet.agree(row, occurrence=5, detection=3, reason="Records")
    round_ = sheet.open_round()
    _cast(sheet, row, 3, 6)
    assert _occurrence(sheet, row)["value"] == 5
    sheet.reveal(round_)
    cell = _occurrence(sheet, row)
    assert (cell["agreed"], cell["value"], sheet.row(row)["ratings"]["detection"]["agreed"]) == (None, 6, 3)
    assert pluck(cell["raters"], "value", "older", "asked") == [(3, False, True), (6, False, False), (9, True, True)]
    sheet.rate(row, occurrence=9)
    assert pluck(_occurrence(sheet, row)["raters"], "older") == [False] * 3


def test_an_abstention_is_an_answer_and_withdraws_the_earlier_rating(crew, sheet, row):
    _cast(sheet, row, 2, 4, 9)
    round_ = sheet.open_round(factor="occurrence")
    sheet.rate(row, occurrence=None)
    assert (crew.expert.get(sheet.path + "queue/")["left"], _occurrence(sheet, row)["value"]) == (0, 5)
    sheet.reveal(round_)
    assert _occurrence(sheet, row)["value"] == 3


def test_outside_a_rounds_rows_and_factor_ratings_stay_open(sheet, row):
    sibling = sheet.add(after=row["id"], cause="Bad batch")
    sheet.open_round(rows=[row["id"]], factor="occurrence")
    sheet.rate(row, severity=8, occurrence=4, detection=3)
    sheet.rate(sibling, occurrence=5)
    assert sheet.rows("severity", "occurrence", "detection") == [(8, None, 3), (8, 5, None)]


def test_a_shared_severity_is_blind_from_whichever_row_it_is_rated(sheet, row):
    sibling = sheet.add(after=row["id"])
    sheet.open_round(rows=[row["id"]])
    sheet.rate(sibling, severity=8)
    assert sheet.rows("severity") == [None, None]


def test_a_rating_meant_for_a_round_is_never_taken_openly(crew, sheet, row):
    round_ = sheet.open_round(rows=[row["id"]], factor="severity")["id"]
    assert (
        "does not cover the occurrence"
        in sheet.rate(row, severity=9, occurrence=3, round=round_, status=400)["round"][0]
    )
    added = crew.expert.post(sheet.at(row, "effects/"), {"text": "Fire"})["effects"][1]
    sheet.rate(row, severity=10, effect=added["id"], round=round_)
    assert (added["rating"]["round"], sheet.rows("severity", "occurrence")) == (round_, [(None, None)])


def test_a_reason_finds_its_rating_whatever_happened_while_it_was_typed(crew, sheet, row):
    first = sheet.open_round()
    _cast(sheet, row, 2, 8)
    sheet.reveal(first)
    sheet.open_round()
    for api, meant, status in (
        (crew.owner, first["id"], 200),
        (crew.facilitator, None, 200),
        (crew.expert, first["id"], 400),
    ):
        api.put(sheet.at(row, "my-reason/"), {"factor": "occurrence", "reason": "Late", "round": meant}, status)
    assert pluck(_occurrence(sheet, row)["raters"], "reason") == ["Late", "Late"]


def test_a_round_that_is_not_blind_counts_at_once(crew, sheet, row):
    round_ = sheet.open_round(blind=False)
    _cast(sheet, row, 2, 4)
    assert _occurrence(sheet, row)["value"] == 3
    assert sheet.reveal(round_)["agreement"][1]["mean_range"] == 2
    assert _occurrence(sheet, row)["count"] == 2


def test_a_cancelled_round_leaves_no_ballot_and_a_late_one_is_refused(crew, sheet, row):
    round_ = sheet.open_round()
    _cast(sheet, row, 2, 4)
    crew.facilitator.post(f"rounds/{round_['id']}/cancel/", status=200)
    assert not Ballot.objects.exists()
    crew.facilitator.get(f"rounds/{round_['id']}/results/", 400)
    assert "no longer open" in sheet.rate(row, occurrence=9, round=round_["id"], status=400)["round"][0]
    assert _occurrence(sheet, row)["count"] == 0


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"anonymous": True, "blind": False}, "anonymous"),
        ({"rows": []}, "rows"),
        ({"rows": [987654]}, "rows"),
        ({"follows": 987654}, "follows"),
        ({"deadline": "2020-01-01T00:00:00Z"}, "deadline"),
        ({"reveal_at_deadline": True}, "deadline"),
        ({"deadline": "2099-01-01"}, "deadline"),
        ({"factor": "\ud800"}, "factor"),
        ({"factor": "cost"}, "factor"),
    ],
)
def test_a_round_that_makes_no_sense_is_refused_by_its_field(sheet, row, options, field):
    assert list(sheet.open_round(400, **options)) == [field]


def test_while_a_round_is_open_there_is_no_second_and_no_shorter_scale(sheet, row):
    sheet.open_round()
    assert "Round 1 is open" in sheet.open_round(400)["non_field_errors"][0]
    assert "Round 1 is open" in sheet.configure(400, scale="five-levels")["scale"][0]


def test_the_next_round_shows_the_earlier_spread_and_reasons_and_how_agreement_moved(crew, sheet, row):
    other = sheet.add(failure_mode="Worn")
    first = sheet.open_round(factor="occurrence")
    _cast(sheet, row, 2, 5, 8, reason="Seen twice")
    _cast(sheet, other, 6, 4, 4)
    sheet.reveal(first)
    crew.owner.put(sheet.at(row, "my-reason/"), {"factor": "occurrence", "reason": "Never seen"})

    second = sheet.open_round(factor="occurrence")
    waiting = crew.expert.get(sheet.path + "queue/")
    cell = waiting["results"][0]["ratings"]["occurrence"]
    assert (waiting["round"]["follows"], waiting["left"], cell["mine"]) == (first["id"], 2, None)
    assert pluck(cell["raters"], "value", "reason") == [(2, "Never seen"), (5, "Seen twice"), (8, "Seen twice")]
    _cast(sheet, row, 5, 6, 6)
    _cast(sheet, other, 4, 4, 4)
    (moved,) = sheet.reveal(second)["agreement"]
    # At first two of three put the first row higher: the rank sums are 5 and 4, and W = 12 × 0.5 / (9 × 6).
    assert (moved["before"]["mean_range"], moved["before"]["w"]) == (4, pytest.approx(1 / 9))
    assert (moved["mean_range"], moved["w"], moved["unanimous"]) == (0.5, 1, 1)
    assert crew.viewer.get(sheet.path + "agreement/")["results"][1]["w"] == 1
    result = crew.owner.get(f"rounds/{second['id']}/results/")["results"][0]["cells"][0]
    assert (result["before"], pluck(result["values"], "value"), result["asked"]) == ([2, 5, 8], [5, 6, 6], True)
    kept = crew.viewer.get(f"rounds/{first['id']}/results/")["results"][0]["cells"][0]
    assert kept["values"][0]["reason"] == "Never seen"


def test_rounds_that_share_no_rated_cell_show_no_movement(sheet, row):
    for rated in (row, sheet.add(failure_mode="Worn")):
        round_ = sheet.open_round(factor="occurrence")
        _cast(sheet, rated, 2, 4)
        revealed = sheet.reveal(round_)
    assert revealed["follows"] is not None
    assert revealed["agreement"][0]["before"] is None


def test_the_queue_counts_a_shared_severity_once_and_forgets_deleted_rows(crew, sheet, row):
    sibling, other = sheet.add(after=row["id"]), sheet.add(failure_mode="Worn")
    round_ = sheet.open_round()
    sheet.rate(row, severity=5, occurrence=5, detection=5)
    sheet.rate(other, severity=5)
    left = crew.expert.get(sheet.path + "queue/")
    assert (left["cells"], left["left"], pluck(left["results"], "id")) == (8, 4, [sibling["id"], other["id"]])
    crew.expert.delete(sheet.at(other))
    assert crew.viewer.get(f"rounds/{round_['id']}/")["progress"]["raters"][2]["answered"] == 3
    assert pluck(crew.expert.get(crew.path + "waiting/")["rounds"], "left") == [2]


class TestAnonymous:
    @pytest.fixture
    def revealed(self, crew, sheet, row):
        crew.facilitator.post(sheet.path + "raters/", {"member": crew.member_id("expert"), "weight": 10})
        round_ = sheet.open_round(anonymous=True)
        _cast(sheet, row, 9, 1, 5)
        sheet.rate(row, detection=7)
        sheet.rate(row, "owner", detection=None)
        return sheet.reveal(round_)

    def test_values_are_sorted_unweighted_and_nameless(self, sheet, row, revealed):
        cell = _occurrence(sheet, row)
        assert pluck(cell["raters"], "value", "name", "rater", "weight") == [(v, None, None, 1) for v in (1, 5, 9)]
        sheet.configure(aggregation="median")
        assert (cell["value"], _occurrence(sheet, row)["value"]) == (5, 5)

    def test_a_lone_value_stays_hidden_even_beside_an_abstention(self, crew, sheet, row, revealed):
        cells = crew.viewer.get(f"rounds/{revealed['id']}/results/")["results"][0]["cells"]
        assert (cells[2]["values"], cells[2]["withheld"], sheet.row(row)["detection"]) == ([], True, None)

    def test_a_reason_given_afterwards_names_nobody(self, crew, sheet, row, revealed):
        crew.owner.put(sheet.at(row, "my-reason/"), {"factor": "occurrence", "reason": "Seen often"})
        assert _log(crew, sheet)[0]["actor"] == "An anonymous rater"
        assert pluck(_occurrence(sheet, row)["raters"], "name", "reason")[2] == (None, "Seen often")

    def test_one_value_cannot_be_changed_alone_and_all_leave_together(self, sheet, row, revealed):
        for value in (2, None):
            assert "another round" in sheet.rate(row, "owner", occurrence=value, status=400)["occurrence"][0]
        assert "must be blind" in sheet.open_round(400, blind=False)["blind"][0]
        again = sheet.open_round()
        _cast(sheet, row, 4, 6)
        sheet.reveal(again)
        assert pluck(_occurrence(sheet, row)["raters"], "value") == [4, 6]


class TestDeadline:
    @pytest.fixture
    def round_(self, settings, sheet, row):
        settings.MAIL_SERVER = True
        sheet.configure(name="Pump\nBcc: x@example.com")
        opened = sheet.open_round(deadline=(timezone.now() + timedelta(days=5)).isoformat())
        sheet.rate(row, "owner", severity=5, occurrence=4, detection=3)
        sheet.rate(row, severity=7)
        return opened

    def _after(self, days, mailoutbox):
        now = timezone.now()
        Round.objects.update(opened_at=now - timedelta(days=days), deadline=now + timedelta(days=5 - days))
        mailoutbox.clear()
        watch_deadlines()
        watch_deadlines()
        return [message.to[0].split("@")[0] for message in mailoutbox]

    def test_those_with_ratings_left_are_told_once_per_occasion(self, sheet, round_, mailoutbox):
        assert sorted(self._after(0, mailoutbox)) == ["expert", "facilitator"]
        to_expert = next(message for message in mailoutbox if message.to == ["expert@example.com"])
        assert "2 ratings of yours" in to_expert.body
        assert f"http://testserver/{sheet.path}rate/" in to_expert.body
        assert "\n" not in to_expert.subject
        assert self._after(3, mailoutbox) == []
        assert sorted(self._after(4.5, mailoutbox)) == ["expert", "facilitator"]
        assert self._after(6, mailoutbox) == ["facilitator"]
        assert sheet.rows("severity") == [None]

    def test_a_facilitator_can_remind_them(self, crew, round_, mailoutbox):
        assert crew.facilitator.post(f"rounds/{round_['id']}/remind/", status=202) == {"raters": 2}
        for _ in range(2):
            remind_now(round_["id"], "asked")
        assert len(mailoutbox) == 2

    def test_it_reveals_itself_if_asked_to(self, crew, sheet, round_, mailoutbox):
        crew.facilitator.patch(f"rounds/{round_['id']}/", {"reveal_at_deadline": True})
        self._after(4, mailoutbox)
        assert sheet.rows("severity") == [None]
        self._after(6, mailoutbox)
        assert sheet.rows("severity") == [6]


def test_an_abstention_is_not_asked_for_again_once_its_round_is_revealed(crew, sheet, row):
    round_ = sheet.open_round()
    sheet.rate(row, severity=5, occurrence=5, detection=None)
    sheet.reveal(round_)
    assert [api.get(sheet.path + "queue/")["left"] for api in (crew.expert, crew.owner)] == [0, 3]


def test_whoever_was_lowest_or_highest_in_a_round_with_a_deadline_is_asked_why_until_they_say(crew, sheet, row):
    def asked():
        return [pluck(api.get("me/work/")["reasons"], "left") for api in (crew.owner, crew.facilitator, crew.expert)]

    round_ = sheet.open_round(deadline="2099-01-01T00:00Z")
    for rater, value in (("owner", 2), ("facilitator", 5), ("expert", 8)):
        sheet.rate(row, rater, severity=4, occurrence=value)
    assert asked() == [[], [], []]
    sheet.reveal(round_)
    assert asked() == [[1], [], [1]]
    for page in ("/work/", f"/{crew.path}"):
        assert "Round 1 asks why you gave one of your ratings" in crew.browser("expert").get(page).text
    crew.expert.put(sheet.at(row, "my-reason/"), {"factor": "occurrence", "reason": "Seen weekly"})
    assert asked() == [[1], [], []]
