import csv
import io
import re

from playwright.sync_api import expect
from pypdf import PdfReader

from apps.demo.loading import STUDIES_DIR
from tests.browser.conftest import launch
from tests.browser.people import PHONE, column, imported, keys, press, saved


def _values(page, factor):
    return page.get_by_role("region", name=factor).get_by_role("img")


def _rating(page, number):
    expect(page.locator(".round-line")).to_contain_text(f"Round {number}")


def test_a_whole_session_in_three_browsers(page, visit, browser):
    leader = page
    leader.get_by_role("link", name="Sessions").click()
    leader.get_by_role("link", name="Schedule a session").click()
    leader.get_by_label("Title").fill("Shaft review")
    leader.get_by_label("Agenda").fill("Only the shaft")
    leader.get_by_label("Start").fill("2031-03-01T09:30")
    leader.get_by_label("Rows", exact=True).select_option("numbers")
    leader.get_by_label("Row numbers").fill("1, 3")
    press(leader, "Schedule")
    link = leader.get_by_label("Link to join").input_value()
    assert leader.get_by_alt_text("QR code").evaluate("image => image.decode().then(() => true)")

    second, third = launch(browser.browser_type), launch(browser.browser_type)
    phone = visit("expert", link, browser=second, timezone_id="America/Sao_Paulo", **PHONE)
    desk = visit("owner", link, browser=third)
    wall = leader.context.new_page()
    wall.goto(link + "projector/")
    expect(phone.locator("time")).to_contain_text("6:30")
    press(leader, "Start the session")
    expect(leader.get_by_label("Participants").get_by_role("listitem")).to_have_count(3)
    expect(phone.locator(".row-head")).to_contain_text("Overload")

    press(leader, "Open a blind round")
    for each in (leader, desk):
        _rating(each, 1)
    expect(phone.locator(".scale [value='10']")).to_be_in_viewport(ratio=1)
    for level in (10, 4, 3):
        phone.locator(f".scale [value='{level}']").tap()
    keys(leader, "643")
    expect(wall.locator(".round-line")).to_contain_text("2 of 3 have rated")
    expect(leader.get_by_label("Demo expert has rated")).to_be_visible()
    expect(leader.get_by_label("Demo owner has yet to rate")).to_be_visible()
    assert (leader.locator(".distribution").count(), wall.locator(".slots, .distribution").count()) == (0, 0)
    keys(desk, "673")
    expect(leader.get_by_label("Demo owner has rated")).to_be_visible()
    press(leader, "Reveal")

    for each in (leader, phone, desk, wall):
        expect(_values(each, "Severity")).to_have_attribute("aria-label", "Severity: 6, 6, 10")
    expect(leader.locator("#discuss-next")).to_contain_text("RPN 72 to 210")
    desk.locator(".asked-box", has_text="Your 7 is the highest").get_by_role("textbox").press_sequentially(
        "We missed it "
    )
    phone.locator(".asked-box", has_text="Your 10 is the highest. Why?").get_by_role("textbox").fill("It can burst")
    keys(phone, "<Enter>")
    expect(wall.get_by_role("region", name="Severity")).to_contain_text("Demo expert It can burst")

    leader.get_by_label("Factors").select_option("severity")
    press(leader, "Another round")
    _rating(phone, 2)
    keys(desk, "at 3 depots", "<Enter>")
    for each, key in ((leader, "8"), (desk, "9"), (phone, "0")):
        _rating(each, 2)
        expect(each.locator(".ballot")).to_contain_text("It can burst")
        keys(each, key)
    expect(wall.locator(".round-line")).to_contain_text("3 of 3 have rated")
    expect(leader.locator(".attendees .done")).to_have_count(3)
    press(leader, "Reveal")
    expect(wall.locator(".movement")).to_contain_text("Severity range 4 → 2")

    leader.get_by_role("region", name="Severity").get_by_role("button", name="Agree a value").click()
    keys(leader, "9", "<Tab>", "A guard gives warning", "<Enter>")
    expect(phone.locator(".outcome")).to_contain_text("RPN 135")
    press(leader, "Accept and go on")
    expect(phone.locator(".row-head")).to_contain_text("Fatigue")
    press(leader, "Close the session")
    press(leader, "Close and write the minutes")

    for each in (leader, phone, desk, wall):
        expect(each.get_by_role("heading", name="Minutes: Shaft review")).to_be_visible()
    expect(desk.locator("#attendance tbody tr")).to_have_count(3)
    expect(desk.locator("#decisions tbody tr")).to_have_text(
        [
            re.compile(r"Severity\s+8–10 ×3\s+9\s+Agreed: A guard gives warning"),
            re.compile(r"4–7 ×3\s+5\s+Aggregate accepted"),
            re.compile(r"3 ×3\s+3\s+Aggregate"),
        ]
    )
    printed = "".join(each.extract_text() for each in PdfReader(io.BytesIO(desk.pdf())).pages)
    assert "A guard gives warning" in printed
    expect(desk.locator("#decisions")).to_contain_text("Demo owner, 7: We missed it at 3 depots")
    assert "Header and settings" not in printed
    second.close()
    third.close()


def test_an_expert_rates_the_breaker_at_one_keystroke_a_rating_and_again_in_a_delphi_round(visit):
    text = (STUDIES_DIR / "dc-breaker.csv").read_text(encoding="utf-8")
    lines = csv.DictReader(io.StringIO(text), delimiter=";")
    factors = ("Severidade", "Ocorrência", "Detecção")
    wanted = [[round(float(line[factor].replace(",", "."))) for factor in factors] for line in lines]
    wanted[0] = [10, 10, 1]
    leader = imported(visit("facilitator"), text)
    worksheet = leader.url
    leader.get_by_role("link", name="Sessions").click()
    leader.get_by_role("link", name="Open a round").click()
    leader.get_by_label("Deadline", exact=True).fill("2031-03-01T09:30")
    press(leader, "Open the round")

    expert = visit("expert")
    expert.get_by_role("link", name="84 ratings left in Round 1").press("Enter")
    expect(expert.locator("#tally")).to_have_text("0 of 84")
    strokes = "".join(str(value % 10) for row in wanted for value in row)
    # Those who type 10 as it is written are understood too.
    keys(expert, "1" + strokes)
    assert (len(wanted), len(strokes)) == (28, 84)
    expect(expert.get_by_role("heading", name="Nothing is left to rate")).to_be_visible()
    saved(expert, 84)
    expect(leader.get_by_role("row", name="Demo expert")).to_contain_text("84 of 84")
    press(leader, "Reveal")
    leader.get_by_role("dialog").get_by_role("button", name="Reveal").click()
    expect(expert.get_by_role("heading", name="Round 1 has ended")).to_be_visible()
    rows = leader.request.get(worksheet.replace("/analyses/", "/api/v1/analyses/") + "rows/").json()["results"]
    assert [[row["severity"], row["occurrence"], row["detection"]] for row in rows] == wanted

    leader.get_by_role("link", name="Another round").click()
    press(leader, "Open the round")
    expect(expert.locator(".scale [value='10'] .votes")).to_have_attribute("title", "Demo expert")


def test_discuss_next_settles_what_matters_and_one_click_accepts_the_rest(page, visit):
    for rater, strokes in ((page, "443" + "22"), (visit("expert", page.url), "463" + "23")):
        rater.get_by_role("link", name="Rate", exact=True).click()
        expect(rater.locator("#tally")).to_have_text("0 of 11")
        keys(rater, strokes)
        saved(rater)
    page.get_by_role("link", name="Discuss next").click()
    expect(page.locator("article")).to_have_count(1)
    expect(page.locator("article")).to_contain_text("RPN 48 to 72")
    press(page, "Accept all 2 other values")
    press(page, "Take the highest, 6")
    expect(page.get_by_role("heading", name="Nothing to argue about")).to_be_visible()
    page.get_by_role("link", name="Worksheet").click()
    expect(column(page, "rpn")).to_have_text(["72", "20", "108", "24"])
    expect(page.get_by_role("img", name="Accepted")).to_have_count(2)


def test_a_reason_that_is_being_typed_outlasts_the_facilitators_moving_on(page, visit):
    page.goto(page.url + "sessions/new/")
    page.get_by_role("button", name="Schedule").dblclick()
    press(page, "Start the session")
    expert = visit("expert", page.url)
    page.get_by_label("All 4 rows").check()
    press(page, "Open a blind round")
    _rating(expert, 1)
    keys(expert, "543", "r", "Only seen ")
    press(page, "Next row")
    expect(expert.get_by_role("alert")).to_contain_text("moved on")
    keys(expert, "at 85 C", "<Enter>")
    expect(expert.locator(".row-head")).to_contain_text("Bad batch")
    expect(expert.locator(".slots b")).to_have_text(["5", "?", "?"])
    saved(expert)
    press(page, "Previous row")
    press(page, "Reveal all")
    press(page, "Reveal anyway")
    expect(page.get_by_role("region", name="Detection")).to_contain_text("Only seen at 85 C")

    expect(expert.locator(".outcome")).to_contain_text("RPN 60")
    page.get_by_role("link", name="Sessions").click()
    expect(page.get_by_role("link", name="Rating session")).to_have_count(1)
