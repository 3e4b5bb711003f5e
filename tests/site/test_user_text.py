"""Users' text stays text wherever it goes: into pages, charts, PDFs, e-mail, calendars and the names of files."""

import email
import email.policy
import io
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from icalendar import Calendar
from pypdf import PdfReader

from apps.comments.models import Comment
from apps.comments.tasks import mail_mentions
from apps.teams.models import Invitation
from apps.teams.services import mail_invitation
from tests.crew import Worksheet

MARKUP = "<b>&\"'</b>"
LINES = "A\r\n\r\nBcc: x@example.com =?utf-8?q?=0D=0AB?= \x1b\u202e"


def test_a_name_adds_no_header_and_no_paragraph_to_an_e_mail(crew, settings, mailoutbox):
    settings.MAIL_SERVER = True
    crew.owner.patch(crew.path, {"name": LINES})
    crew.owner.patch("me/", {"name": LINES})
    sheet = Worksheet.create(crew, name=LINES)
    crew.owner.post(sheet.at(sheet.add(failure_mode=LINES), "threads/"), {"text": f"@The manager {MARKUP}"})
    mail_mentions(comment := Comment.objects.get().pk, "")
    crew.owner.post(crew.path + "members/", {"email": "new@example.com", "role": "expert"})
    mail_invitation(Invitation.objects.get(), actor=Comment.objects.get(pk=comment).author, link="link")
    sent = [email.message_from_bytes(each.message().as_bytes(), policy=email.policy.default) for each in mailoutbox]
    assert {each["To"] for each in sent} == {"manager@example.com", "new@example.com"}
    for each in sent:
        assert (each["Bcc"], each["Subject"].isprintable(), "q?=0D=0AB" in each["Subject"]) == (None, True, True)
        assert len(each.get_content().strip().split("\n\n")) == 3
    assert MARKUP in sent[0].get_content()


def test_an_address_with_an_invisible_character_is_refused(crew):
    refusal = crew.owner.post(crew.path + "members/", {"email": "ann@example.com\u200e", "role": "expert"}, 400)
    assert "invisible" in refusal["email"][0]


def test_a_name_whose_lower_case_is_longer_can_be_mentioned(crew, sheet):
    crew.manager.patch("me/", {"name": "İpek"})
    crew.expert.post(sheet.at(sheet.add(), "threads/"), {"text": "@İpek why?"})
    assert [each.email for each in Comment.objects.get().mentioned.all()] == ["manager@example.com"]


def test_a_calendar_file_holds_one_event_with_the_words_that_were_typed(crew, sheet):
    plan = {"title": "A;B,C", "place": r"\\files\New room", "agenda": "One\x1b\nEND:VEVENT\nATTENDEE:x"}
    session = crew.facilitator.post(sheet.path + "sessions/", plan)["id"]
    (event,) = Calendar.from_ical(crew.viewer.send("GET", f"sessions/{session}/calendar/").content).walk("VEVENT")
    assert (event["summary"], "attendee" in event) == ("A;B,C · Gear pump", False)
    assert event["location"].replace("\u2060", "") == plan["place"]
    assert event["description"].startswith("One \nEND:VEVENT\nATTENDEE:x")


@pytest.mark.parametrize(
    ("name", "stem"),
    [('../a"b\r\nc', "a b c"), ("???", "fmea"), ("x\u202efdp.exe", "x fdp.exe"), ("泵" * 200, "泵" * 50)],
)
def test_a_files_name_is_one_that_any_system_can_save(worker, crew, name, stem):
    sheet = Worksheet.create(crew, name=name)
    sheet.add()
    result = crew.viewer.finished(crew.viewer.post(sheet.path + "exports/", {"type": "csv"}, 202))["result"]
    header = crew.viewer.client.get(result["url"])["Content-Disposition"]
    saved = email.message_from_string(f"Content-Disposition: {header}").get_filename()
    assert (saved.partition(" - ")[0], saved[-4:], len(saved.encode()) < 255) == (stem, ".csv", True)


class _Words(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.words = ""
        self.feed(html)

    def handle_data(self, data):
        self.words += data


def test_markup_is_shown_as_it_was_typed_in_pages_choices_charts_and_pdfs(worker, crew, sheet):
    row = sheet.add_rated(9, 9, 9, **dict.fromkeys(("component", "failure_mode", "effect", "cause"), MARKUP))
    tree = crew.expert.post(sheet.path + "trees/", {"effect": row["effects"][0]["id"]})["id"]
    for page in ("ranking/", "fishbones/new/", "criticality/", "history/", "print/?layout=classic"):
        html = crew.browser("expert").get(f"/{sheet.path}{page}").text
        assert (MARKUP in _Words(html).words, MARKUP in html) == (True, False), page
    for path in (f"{sheet.path}pareto/?format=svg", f"diagrams/{tree}/drawing/?format=svg"):
        drawing = ElementTree.fromstring(crew.viewer.send("GET", path).content)
        assert MARKUP in "".join(drawing.itertext())
        assert not [each for each in drawing.iter() if each.tag.endswith("}b")]
    for data in (sheet.exported("pdf"), crew.viewer.send("GET", f"diagrams/{tree}/drawing/?format=pdf").content):
        assert MARKUP in PdfReader(io.BytesIO(data)).pages[0].extract_text()
