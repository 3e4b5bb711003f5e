import json
from urllib.request import Request, urlopen

from playwright.sync_api import expect

from tests.browser.people import column, keys, ready, saved
from tests.crew import PASSWORD, pluck
from tests.processes import site


def _create_account(page, role, button):
    page.get_by_label("Your name").fill(f"The {role}")
    if page.get_by_label("E-mail").is_enabled():
        page.get_by_label("E-mail").fill(f"{role}@example.com")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name=button).click()


def _invite(owner, people, role, email):
    owner.get_by_role("link", name="Members").click()
    owner.get_by_label("E-mail").fill(email)
    owner.get_by_label("Role").select_option(role)
    owner.get_by_role("button", name="Invite").click()
    page = people.arrive(owner.get_by_label("Invitation link").input_value())
    _create_account(page, role, "Join the team")
    expect(page.get_by_role("heading", name="Analyses", exact=True)).to_be_visible()
    return page


def _rate(page, *ratings):
    page.reload()
    page.get_by_role("link", name="Pump design").first.click()
    ready(page)
    page.get_by_text("My ratings").click()
    column(page, "severity").first.click()
    expect(page.locator("#criteria")).to_contain_text("The primary function is lost")
    for rating in ratings:
        keys(page, str(rating), "<Enter>")
    saved(page)


def test_from_the_first_account_to_a_ranking_pulled_by_token(people, tmp_path):
    with site(tmp_path) as server:
        owner = people.arrive(server.find(r"(http\S+/setup/\S+)"))
        _create_account(owner, "owner", "Create account")
        owner.get_by_label("Team name").fill("Hydraulics")
        owner.get_by_role("button", name="Create team").click()
        facilitator = _invite(owner, people, "facilitator", "facilitator@example.com")
        expert = _invite(owner, people, "expert", "")

        owner.get_by_role("link", name="Systems").click()
        owner.get_by_role("link", name="New system").click()
        owner.get_by_label("Name").fill("Gear pump")
        owner.get_by_role("button", name="Create system").click()
        owner.get_by_role("link", name="Add a component").click()
        owner.get_by_label("Name").fill("Shaft")
        owner.get_by_label("Functions").fill("Transmit torque")
        owner.get_by_role("button", name="Add", exact=True).click()
        owner.get_by_role("link", name="Start an analysis").click()
        owner.get_by_label("Title").fill("Pump design")
        owner.get_by_role("button", name="Create analysis").click()

        owner.get_by_role("button", name="Add the first row").click()
        for typed, offered in (("sha", "Shaft"), ("tor", "Transmit torque")):
            keys(owner, typed)
            expect(owner.get_by_role("option", name=offered)).to_be_visible()
            keys(owner, "<ArrowDown>", "<Tab>")
            saved(owner)
        keys(owner, "Bent", "<Tab>", "Vibration", "<Tab>", "<Tab>", "<Tab>", "Overload", "<Control+Enter>", "Bad batch")
        keys(
            owner, "<Enter>", "<Home>", "<ArrowRight>", "<ArrowRight>", "<Control+Enter>", "Broken", "<Tab>", "No flow"
        )
        keys(owner, "<Tab>", "<Tab>", "<Tab>", "Fatigue", "<Enter>")
        expect(column(owner, "cause")).to_have_text(["Overload", "Bad batch", "Fatigue"])
        saved(owner)
        expect(column(owner, "component")).to_have_text(["Shaft"])

        # In reading order: S, O, D of the first row, O and D of the second, which shares its S, then the third's.
        _rate(owner, 4, 2, 3, 6, 5, 9, 1, 2)
        _rate(facilitator, 5, 3, 3, 7, 6, 9, 2, 2)
        _rate(expert, 6, 7, 6, 8, 10, 9, 3, 5)

        # The means are 5/4/4, 5/7/7 and 9/2/3.
        owner.get_by_text("Team values").click()
        expect(column(owner, "rpn")).to_contain_text(["80", "245", "54"])
        owner.get_by_role("link", name="Ranking").click()
        expected = [(1, "Bad batch", 5, 7, 7, 245), (2, "Overload", 5, 4, 4, 80), (3, "Fatigue", 9, 2, 3, 54)]
        for place, values in zip((1, 5, 6, 7, 8, 9), zip(*expected, strict=True), strict=True):
            expect(owner.locator(f"#ranking tbody td:nth-child({place})")).to_have_text(list(map(str, values)))

        owner.get_by_label("Your account").click()
        owner.get_by_role("link", name="Account and API tokens").click()
        owner.get_by_role("link", name="New token").click()
        owner.get_by_label("What is the token for?").fill("Dashboard")
        owner.get_by_role("button", name="Create token").click()
        headers = {"Authorization": f"Bearer {owner.get_by_label('API token').input_value()}"}

        def pull(path):
            return json.load(urlopen(Request(f"{server.url}/api/v1/{path}", headers=headers)))["results"]

        ranking = pull(f"analyses/{pull('analyses/')[0]['id']}/ranking/")
        assert pluck(ranking, "rank", "cause", "severity", "occurrence", "detection", "score") == expected
