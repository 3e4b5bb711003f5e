import pytest

from apps.comments.tasks import mail_mentions
from tests.crew import pluck


@pytest.fixture
def row(sheet):
    return sheet.add(failure_mode="Bent")


def _waiting(crew, role):
    return len(getattr(crew, role).get(crew.path + "waiting/")["threads"])


@pytest.mark.parametrize(
    ("text", "mentioned"),
    [
        ("@The owner, see this", ["The owner"]),
        ("(@the OWNER) and @viewer@example.com.", ["The owner", "The viewer"]),
        ("@The owner's deputy knows", ["The owner's deputy"]),
        ("@The owners, x@The owner, @The outsider", []),
    ],
)
def test_a_mention_names_a_member_in_full(crew, sheet, row, text, mentioned):
    crew.manager.patch("me/", {"name": "The owner's deputy"})
    assert sorted(crew.expert.post(sheet.at(row, "threads/"), {"text": text})["comments"][0]["mentioned"]) == mentioned


def test_a_mention_is_mailed_and_waits_until_it_is_answered(crew, sheet, row, settings, mailoutbox):
    settings.MAIL_SERVER = True
    thread = crew.expert.post(sheet.at(row, "threads/"), {"text": "@The manager <b>why</b>? @The expert"})
    mail_mentions(thread["comments"][0]["id"], "http://site")
    (message,) = mailoutbox
    assert (message.to, message.subject) == (["manager@example.com"], "The expert mentioned you in Gear pump")
    assert "<b>why</b>?" in message.body
    assert [_waiting(crew, role) for role in ("manager", "expert", "owner")] == [1, 0, 0]
    crew.manager.post(f"threads/{thread['id']}/comments/", {"text": "Cost"})
    assert _waiting(crew, "manager") == 0


def test_a_thread_is_resolved_and_a_reply_reopens_it(crew, sheet, row):
    path = f"threads/{crew.expert.post(sheet.at(row, 'threads/'), {'text': 'Sure?'})['id']}/"
    assert sheet.rows("open_threads") == [1]
    assert crew.owner.patch(path, {"resolved": True})["resolved_by"] == "The owner"
    assert (sheet.rows("open_threads"), crew.viewer.get(sheet.path + "threads/?show=open")["count"]) == ([0], 0)
    assert pluck(crew.manager.post(path + "comments/", {"text": "No"})["comments"], "author") == [
        "The expert",
        "The manager",
    ]
    assert sheet.rows("open_threads") == [1]


def test_a_deleted_comment_leaves_no_words_behind(crew, sheet, row):
    crew.expert.post(sheet.at(row, "threads/"), {"text": "  "}, 400)
    thread = crew.expert.post(sheet.at(row, "threads/"), {"text": "Hasty"})
    crew.expert.delete(f"threads/{thread['id']}/comments/{thread['comments'][0]['id']}/", 204)
    assert crew.viewer.get(sheet.at(row, "threads/"))["count"] == 0
    assert "Hasty" not in str(crew.viewer.get(sheet.path + "changes/"))
