import html
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.crew import Worksheet, day, pluck


def _fill(crew, name="Line"):
    """RPNs of 288, 125, 60 and 12. The first is brought to 32 in 2020; the second is to fall to 25."""
    sheet = Worksheet.create(crew, name=name)
    rows = [sheet.add_rated(*values, failure_mode=name) for values in ((8, 6, 6), (5, 5, 5), (4, 5, 3), (3, 2, 2))]
    sheet.rerate(
        sheet.complete(sheet.plan(rows[0]), completed_on=day(-70)), rows[0], "verified", occurrence=2, detection=2
    )
    sheet.rerate(sheet.plan(rows[1], owner="expert@example.com", due_date=day(-1)), rows[1], "predicted", occurrence=1)
    sheet.plan(rows[1], owner="R&D / Tooling", due_date=day(7))
    sheet.complete(sheet.plan(rows[3]))
    return sheet


def test_the_figures_are_those_worked_out_by_hand(crew):
    _fill(crew)
    short = Worksheet.create(crew, name="Short", scale="five-levels")
    short.add_rated(3.5, 2, 3)
    Worksheet.create(crew, name="Words", qualitative=True).add()
    found = crew.viewer.get(crew.path + "overview/")

    assert found["actions"] == {"overdue": 1, "near": 1, "later": 0, "none": 0, "unfinished": 2, "unverified": 1}
    assert pluck(found["owners"], "name", "overdue", "near") == [("The expert", 1, 0), ("R&D / Tooling", 0, 1)]
    # 21 of 125 is a larger share than 125 of 1,000.
    assert [row["risk"]["initial"]["rpn"] for row in found["top_risks"]] == [21, 125, 60]
    assert found["coverage"] == {"needing": 4, "uncovered": 2, "percent": 50, "target": 95, "met": False}
    line = found["analyses"][0]
    assert line["rpn"] == {"initial": 485, "predicted": 129, "verified": 229}
    assert line["needing"] == {"initial": 3, "predicted": 1, "verified": 2}
    assert {point["needing"] for point in found["over_time"] if point["on"] < day(-70)} == {4}
    assert {point["needing"] for point in found["over_time"] if point["on"] >= day(-70)} == {3}
    assert [
        (each["scale_max"], pluck(each["cells"], "severity", "occurrence", "needing")) for each in found["maps"]
    ] == [
        (10, [(3, 2, 0), (4, 5, 1), (5, 5, 1), (8, 2, 0)]),
        (5, [(4, 2, 1)]),
    ]


def test_every_count_leads_to_just_that_many_rows_or_actions(crew):
    _fill(crew)
    # A row that needs action again, after a later action is verified worse.
    row = (sheet := _fill(crew, "Other")).rows()[0]
    sheet.rerate(sheet.complete(sheet.plan(row), completed_on=day(-5)), row, "verified", occurrence=9)
    browser = crew.browser("manager")
    page = browser.get(f"/{crew.path}overview/").content.decode()
    links = re.findall(r'<a[^>]* href="([^"]*/(?:risks|actions)/\?[^"]*)"[^>]*>(.*?)</a>', page, re.S)
    counted = [
        (url, re.search(r"^(\d+)(?![\d. ]*%)|: (\d+)\s(?!%)", re.sub("<[^>]*>", " ", text).strip() + " "))
        for url, text in links
    ]
    counted = [(html.unescape(url), int(found[1] or found[2])) for url, found in counted if found]
    assert len(counted) > 24
    for url, count in counted:
        assert browser.get(url).context["page"].paginator.count == count, url


@pytest.mark.parametrize(
    "path", ["/{}overview/", "/api/v1/{}overview/", "/{}actions/", "/api/v1/actions/", "/{}risks/", "/{}"]
)
def test_queries_do_not_grow_with_the_data(crew, path):
    counts = []
    for more in (1, 4):
        for _ in range(more):
            _fill(crew).approve()
        browser = crew.browser("manager")
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(path.format(crew.path)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_my_work_has_my_actions_what_is_left_to_rate_and_nothing_of_a_team_that_i_left(crew):
    sheet = _fill(crew)
    work = crew.expert.get("me/work/")
    assert (pluck(work["actions"], "urgency"), work["unseen"], work["to_rate"]) == (
        ["overdue"],
        [work["actions"][0]["id"]],
        [],
    )
    crew.browser("expert").get(f"/actions/{work['unseen'][0]}/")
    assert crew.expert.get("me/work/")["unseen"] == []

    assert crew.owner.get("me/work/")["to_rate"] == []
    row = sheet.add()
    assert [pluck(each.get("me/work/")["to_rate"], "left") for each in (crew.expert, crew.owner, crew.manager)] == [
        [3],
        [15],
        [],
    ]
    round_ = sheet.open_round(rows=[row["id"]], factor="detection")
    assert pluck(crew.owner.get("me/work/")["to_rate"], "round", "left") == [(round_["id"], 1)]
    crew.owner.delete(f"{crew.path}members/{crew.member_id('expert')}/")
    assert not any(crew.expert.get("me/work/").values())


def test_search_finds_every_word_in_any_case_and_accent_and_only_in_this_team(crew, sheet):
    def hits(words):
        return pluck(crew.viewer.get(f"{crew.path}search/?q={words}")["results"], "kind", "id")

    other = Worksheet.create(crew, name="Válvula", scope="Vedação do eixo")
    first = sheet.add(component="Eixo", failure_mode="VEDAÇÃO gasta", effect="Vazamento", cause="50% (a+b)")
    second = sheet.add(after=first["id"], cause="Poeira", effect="Ruído")
    crew.expert.delete(sheet.at(sheet.add(failure_mode="Vedação apagada")))
    action = other.plan(other.add(), description="Trocar a vedac\u0327a\u0303o")
    comment = crew.expert.post(sheet.at(second, "threads/"), {"text": "A vedacao?"})["comments"][0]
    crew.outsider.post(f"teams/{crew.other_team.pk}/analyses/", {"name": "Vedação"})

    rows = [("row", first["id"]), ("row", second["id"])]
    assert hits("vedacao") == [("analysis", other.id), *rows, ("action", action["id"]), ("comment", comment["id"])]
    assert hits("eixo vedação ruido") == rows[1:]
    assert hits("vazamento") == hits("50%25 (a%2Bb)") == rows[:1]
    assert hits(".*") == hits("%5C") == hits("5_") == []
    page = crew.browser("viewer").get(f"/{crew.path}search/?q=ruido").content.decode()
    assert "<mark>Ruído</mark>" in page
