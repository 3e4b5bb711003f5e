import io
import re
from datetime import date
from html.parser import HTMLParser

import openpyxl
import pytest
from django.db import transaction
from django.test import Client
from pypdf import PdfReader

from apps.comments.models import Comment
from apps.comments.tasks import mail_mentions
from scripts.messages import catalogue, wanted
from tests.crew import PASSWORD, pluck
from tests.site.routes import PAGES
from tests.site.world import make_world, send

PORTUGUESE = {"Accept-Language": "pt-BR,pt;q=0.9"}
WANTED = wanted()


def _forms(texts):
    return [texts] if isinstance(texts, str) else list(texts)


@pytest.mark.parametrize("domain", WANTED)
def test_every_text_is_translated_with_the_same_blanks_and_none_is_left_over(domain):
    found = {(each.context, each.id): each for each in catalogue(domain) if each.id}
    assert found.keys() == set(WANTED[domain]), "Run python -m scripts.messages, and translate what it adds."
    assert [each.id for each in found.values() if each.fuzzy or not all(_forms(each.string))] == []
    for message in found.values():
        for english, ours in zip(_forms(message.id), _forms(message.string), strict=True):
            blanks = (sorted(re.findall(r"%\(\w+\)\w|%%|</?b>", text)) for text in (english, ours))
            assert next(blanks) == next(blanks), english


class _Page(HTMLParser):
    """Its words, and the numbers in attributes that only a program reads."""

    def __init__(self, response):
        super().__init__()
        self.words, self.numbers = set(), []
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attrs):
        typed = tag == "input" and dict(attrs).get("type", "text") in ("text", "hidden")
        for name, value in attrs:
            if name in ("title", "aria-label", "placeholder"):
                self.words.add(value)
            elif re.fullmatch(r"[\d.,\s-]+", value or "") and not (typed and name == "value"):
                self.numbers.append((tag, name, value))

    def handle_data(self, data):
        self.words.add(data.strip())


def test_every_page_speaks_portuguese_and_its_drawings_and_controls_keep_their_decimal_points(crew, sheet, settings):
    settings.MAIL_SERVER = True
    world, english = make_world(crew, sheet), {each.id for each in catalogue("django") if each.id != each.string}
    # What the world's people typed or uploaded, and what was stored in English: the history's labels, and the scales.
    english -= {
        "",
        "Gear pump",
        "Review",
        "Failure mode",
        "Unnamed row",
        *re.findall(r"'([^']+)'", str(sheet.analysis().scale_levels)),
    }
    english, left = english - {sheet.analysis().scale_name}, set()
    for name, use in ((name, uses["GET"]) for name, uses in PAGES.items() if "GET" in uses):
        pages = []
        for language in ("en", "pt-br"):
            with transaction.atomic():
                (browser := crew.browser("expert" if "owner" not in use.allowed else "owner")).defaults.update(
                    HTTP_ACCEPT_LANGUAGE=language
                )
                pages.append(send(browser, name, "GET", use, world))
                transaction.set_rollback(True)
        assert pages[0].status_code == pages[1].status_code, name
        if "html" in pages[1]["Content-Type"] and name != "api-docs":
            before, after = map(_Page, pages)
            left |= {(name, words) for words in after.words & english}
            with_commas = [[each[:2] for each in page.numbers if "," in each[2]] for page in (before, after)]
            assert with_commas[0] == with_commas[1], name
    assert left == set()


def test_an_accounts_choice_goes_before_its_browsers_and_a_token_follows_the_header(crew):
    browser = crew.browser("expert")
    assert "Suas equipes" in browser.get("/teams/", headers={"Accept-Language": "pt-PT"}).text
    assert "Salvo." in browser.post("/account/", {"name": "Expert", "language": "pt-br"}, follow=True).text
    assert "Desfazer" in browser.get("/translations.js", headers={"Accept-Language": "en"}).text
    assert crew.expert.get("teams/0/", 404) == {"detail": "Not found."}
    assert crew.expert.send("GET", "teams/0/", headers=PORTUGUESE).json() == {"detail": "Não encontrado."}


def test_mail_is_in_the_language_of_whoever_gets_it(crew, sheet, settings, mailoutbox):
    settings.MAIL_SERVER = True
    Client(headers=PORTUGUESE).post("/sign-in/", {"login": "manager@example.com", "password": PASSWORD})
    crew.expert.post(sheet.at(sheet.add(), "threads/"), {"text": "@The manager @The owner"})
    mail_mentions(Comment.objects.get().pk, "")
    assert {each.to[0]: each.subject for each in mailoutbox} == {
        "manager@example.com": "The expert mencionou você em Gear pump",
        "owner@example.com": "The expert mentioned you in Gear pump",
    }


def test_numbers_have_a_comma_on_pages_and_in_fields_and_a_point_for_programs(crew, sheet):
    row = sheet.add_rated(7.5, 3, 1.5, failure_mode="Bent")
    crew.expert.patch(f"{sheet.path}criticality/modes/{row['mode_id']}/", {"alpha": 0.125})
    crew.expert.patch("me/", {"language": "pt-br"})
    browser = crew.browser("expert")
    assert ">33,75<" in browser.get(f"/{sheet.path}ranking/").text
    for path in ("criticality/", f"criticality/modes/{row['mode_id']}/"):
        assert 'value="0,125"' in browser.get(f"/{sheet.path}{path}").text
    assert 'value="0,5"' in browser.get(f"/{sheet.path}ranking/?method=grey").text
    typed = browser.get(f"/{sheet.path}ranking/?method=grey&s=0,5&o=0,3&d=0,2&xi=0,4").context["parameters"]
    assert (typed.weights, typed.xi) == (pytest.approx((0.5, 0.3, 0.2)), 0.4)
    assert ",33.75," in browser.get(f"/api/v1/{sheet.path}ranking/?format=csv").text


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
@pytest.mark.parametrize("layout", ["classic", "flat"])
def test_a_portuguese_export_merges_back_unchanged_in_english(worker, crew, sheet, kind, layout):
    row = sheet.add_rated(7.125, 3, 1.5, component="Eixo", failure_mode="Empenado", effect="Ruído", cause="Carga")
    second = crew.expert.post(sheet.at(row, "effects/"), {"text": "Vazamento"})["effects"][1]
    sheet.rate(row, severity=2.5, effect=second["id"])
    sheet.plan(row, due_date="2031-04-03", status="implementation_pending")
    sheet.phase(row, severity_class="I", level="B")
    job = crew.expert.send("POST", sheet.path + "exports/", {"type": kind, "layout": layout}, headers=PORTUGUESE).json()
    data = crew.expert.client.get(crew.expert.finished(job)["result"]["url"]).content
    assert kind == "xlsx" or "Modo de falha" in data.decode()
    merge = crew.expert.upload(sheet.path + "merges/", f"planilha.{kind}", data, 201)
    assert (merge["differences"], merge["warnings"]) == ([], [])
    again = crew.imported(data, f"planilha.{kind}")
    assert again.rows("effect", "rpn") == [("Ruído\nVazamento", 32.0625)]
    assert pluck(again.actions(), "status", "due_date") == [("implementation_pending", "2031-04-03")]


@pytest.mark.parametrize(
    ("language", "typed", "cost"),
    [
        *(("pt-br", typed, cost) for typed, cost in (("1250,50", 1250.5), ("12.500,00", 12500), ("1.250", None))),
        *(("en", typed, cost) for typed, cost in (("1250,50", 1250.5), ("1,012,500.25", 1012500.25), ("1,250", None))),
        ("en", "1.2.3,4", None),
        ("pt-br", "12.500.000", 12_500_000),
    ],
)
def test_a_cost_is_read_as_it_was_meant_or_refused(crew, sheet, language, typed, cost):
    row, browser, headers = sheet.add(), crew.browser("expert"), {"Accept-Language": language}
    # A browser's number field would drop the comma before it is sent.
    assert 'type="number"' not in browser.get(f"/{sheet.path}actions/new/?row={row['id']}", headers=headers).text
    given = {"description": "Fix it", "status": "open", "rows": [row["id"]], "cost": typed}
    browser.post(f"/{sheet.path}actions/new/?row={row['id']}", given, headers=headers)
    assert pluck(sheet.actions(), "cost") == ([cost] if cost else [])


def test_a_count_with_a_mark_for_thousands_is_refused_rather_than_read_as_one(crew, sheet):
    address = f"/systems/{sheet.header()['system']}/failures/new/"
    answer = crew.browser("expert").post(address, {"failure_mode": "Vazamento", "count": "1.000"}, headers=PORTUGUESE)
    assert (answer.status_code, "só com algarismos" in answer.text) == (400, True)


def test_days_are_written_day_first_on_pages_and_forms_and_are_dates_in_a_workbook(worker, crew, sheet):
    sheet.configure(started_on="2030-02-01")
    sheet.save_revision()
    sheet.plan(sheet.add_rated(5, 5, 5), due_date="2031-04-03")
    crew.expert.patch("me/", {"language": "pt-br"})
    for page in ("actions/", "history/", "comparison/", "print/?layout=classic"):
        text = crew.browser("expert").get(f"/{sheet.path}{page}").text
        assert ("03/04/2031" in text, ">2031-04-03" in text) == (True, False), page
    files = {}
    for kind in ("pdf", "xlsx"):
        job = crew.expert.send("POST", sheet.path + "exports/", {"type": kind}, headers=PORTUGUESE).json()
        files[kind] = io.BytesIO(crew.expert.client.get(crew.expert.finished(job)["result"]["url"]).content)
    assert {"01/02/2030", "03/04/2031"} <= set(PdfReader(files["pdf"]).pages[0].extract_text().split())
    cells = [
        cell for line in openpyxl.load_workbook(files["xlsx"]).active for cell in line if isinstance(cell.value, date)
    ]
    assert [(f"{cell.value:%F}", cell.number_format) for cell in cells] == [
        ("2030-02-01", "dd/mm/yyyy"),
        ("2031-04-03", "dd/mm/yyyy"),
    ]
