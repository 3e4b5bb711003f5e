"""The oil-can study from ranking to printed form, on a site whose own clock and worker send the reminder."""

import email
import email.policy
import io
import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from apps.demo.loading import STUDIES_DIR
from tests.browser.people import cell, finish_import, keys, press, preview, ready, saved, upload
from tests.crew import PASSWORD
from tests.processes import fmea, site, wait_until
from tests.remote import Remote

ROLES = {"owner": "Line owner", "expert": "Line expert", "manager": "Line manager"}
STOPS = "Fit stops to the shear"


@pytest.fixture
def line(tmp_path):
    with site(tmp_path / "site", EMAIL_URL=f"filemail:///{tmp_path / 'mail'}") as server:
        for role in ROLES:
            assert fmea("adduser", f"{role}@example.com", "--password", PASSWORD, env=server.env).returncode == 0
        owner = Remote(server.url, fmea("token", "owner@example.com", env=server.env).stdout.strip())
        team = owner.call("POST", "teams/", {"name": "Cans"})["id"]
        for role in ("expert", "manager"):
            owner.call("POST", f"teams/{team}/members/", {"email": f"{role}@example.com", "role": role})
        yield server


def _go(page, *names):
    for name in names:
        page.wait_for_load_state()
        page.get_by_role("link", name=name, exact=isinstance(name, str)).first.click()


def _arrive(people, server, role):
    page = people.sign_in(server.url, f"{role}@example.com", PASSWORD)
    page.goto(f"{server.url}/account/")
    page.get_by_label("Name").fill(ROLES[role])
    press(page, "Save")
    expect(page.get_by_text("Saved.")).to_be_visible()
    page.goto(server.url)
    return page


def _mail_to(folder, role):
    parts = [part.strip() for path in folder.glob("*") for part in path.read_bytes().split(b"-" * 79)[:-1]]
    messages = [email.message_from_bytes(part, policy=email.policy.default) for part in parts]
    return [message for message in messages if message["To"] == f"{role}@example.com"]


def _risks(page):
    return page.locator(".risk-list tbody .risk")


def _plan_from_the_ranking(owner, due):
    _go(owner, "Ranking")
    expect(owner.locator("#ranking tbody tr").first).to_contain_text("288")
    _go(owner, "Machine badly set", "Plan an action")
    owner.get_by_label("Action", exact=True).fill(STOPS)
    owner.get_by_label("Owner", exact=True).fill("Line expert")
    owner.get_by_label("Due date").fill(due)
    owner.get_by_label("Kind").select_option(label="Remove the cause")
    expect(owner.get_by_label("4. Sheet cutting")).to_be_checked()
    press(owner, "Save the action")

    _go(owner, "Predict ratings")
    owner.get_by_label("Severity, row 4").fill("6")
    owner.get_by_label("Occurrence, row 4").fill("2")
    press(owner, "Save")
    expect(owner.get_by_text("Only a change of design lowers a severity")).to_be_visible()
    owner.get_by_label("Severity, row 4").fill("")
    press(owner, "Save")
    expect(_risks(owner)).to_have_text(["2888 × 6 × 6", "968 × 2 × 6", "–"])


def _complete(expert):
    _go(expert, "Complete…")
    expert.get_by_label("What was done").fill("Stops fitted")
    press(expert, "Mark as completed")
    expect(expert.get_by_text("A completed action needs evidence")).to_be_visible()
    upload(expert, "File", "scrap.csv", b"before,after\n0.15,0\n")
    for label, text in (("Measure", "Scrap (%)"), ("Before", "0,15"), ("After", "0")):
        expert.get_by_label(label, exact=True).fill(text)
    press(expert, "Mark as completed")

    expert.get_by_label("Occurrence, row 4").fill("2")
    expert.get_by_label("Detection, row 4").fill("3")
    press(expert, "Save")
    expect(_risks(expert)).to_have_text(["2888 × 6 × 6", "968 × 2 × 6", "488 × 2 × 3"])
    expect(expert.locator(".facts")).to_contain_text("0.15 → 0")
    with expert.expect_download() as download:
        _go(expert, "scrap.csv")
    assert download.value.path().read_bytes() == b"before,after\n0.15,0\n"


def _printed(page):
    press(page, "View and print")
    expect(page.locator(".paper")).to_be_visible()
    return " ".join(page.locator("main").inner_text().split())


@pytest.mark.thorough
def test_the_oil_can_line_is_followed_from_its_ranking_to_an_approved_form(people, line, tmp_path):
    today = datetime.now(UTC).date()
    owner, expert, manager = (_arrive(people, line, role) for role in ROLES)
    preview(owner, "Oil-can line.csv", (STUDIES_DIR / "oil-can-line.csv").read_bytes())
    finish_import(owner)
    _plan_from_the_ranking(owner, due := str(today - timedelta(days=3)))

    _go(manager, "Overview", re.compile("1 Overdue actions"))
    expect(manager.locator(".action-list tbody tr")).to_contain_text([STOPS])
    expert.reload()
    _go(expert, "My work (1)")
    expect(expert.locator("#my-actions .chip")).to_have_text(["New", "Overdue", "Open"])
    (reminder,) = wait_until(lambda: _mail_to(tmp_path / "mail", "expert"), 120)
    assert reminder["Subject"] == "Your FMEA work: overdue (1)"
    expert.goto(re.search(r"http\S+/actions/\d+/", reminder.get_content())[0])
    _complete(expert)

    _go(owner, "Ranking")
    owner.wait_for_load_state()
    owner.locator("#options").get_by_text("Verified").click()
    expect(owner.locator("#ranking tbody tr").first).to_contain_text("240")
    _go(owner, "Revisions", "Send for approval…")
    expect(owner.locator(".gaps")).to_contain_text("High risks with no action, and no reason for none 3")
    owner.get_by_label("Label").fill("First actions")
    owner.get_by_label("Line manager").check()
    owner.get_by_label("Why it can be approved").fill("Welding is next.")
    press(owner, "Send for approval")
    expect(owner.locator("#state")).to_have_text("In review")

    manager.reload()
    _go(manager, "My work (1)", "Oil-can line · Revision 1", "Approve or return…")
    press(manager, "Approve")
    expect(owner.locator("#state")).to_have_text("Approved")
    _go(manager, "Print or export")
    approved = _printed(manager)
    assert f"288 {STOPS} Line expert {due} Stops fitted 8 2 3 48 Verified Completed" in approved
    for words in (
        "Revision 1 · First actions",
        "Status Approved",
        "Prepared by Line owner",
        "Approved by Line manager, 20",
    ):
        assert words in approved

    _go(owner, "Worksheet")
    ready(owner)
    cell(owner, "Worn parts").click()
    keys(owner, "Worn electrodes", "<Enter>")
    saved(owner)
    owner.get_by_text("My ratings").click()
    owner.locator("#grid [data-column=occurrence]").nth(5).click()
    keys(owner, "10", "<Enter>")
    saved(owner)
    expect(owner.locator("#state")).to_have_text("Draft")
    _go(owner, "Revisions", "See what has changed")
    changed = owner.locator("#changed-rows li")
    expect(changed).to_have_count(2)
    expect(changed.first).to_contain_text(
        re.compile(r"Rank 3 → 2.*Worn parts → Worn electrodes.*5 → 10.*125 → 250", re.S)
    )

    manager.reload()
    assert " ".join(manager.locator("main").inner_text().split()) == approved
    _go(owner, "Export")
    draft = _printed(owner)
    assert ("Worn electrodes" in draft, "Approved earlier 1 · First actions" in draft, "Approved by" in draft) == (
        True,
        True,
        False,
    )

    _go(manager, "Back to the analysis")
    with manager.expect_download() as download:
        press(manager, "PDF")
        manager.get_by_role("link", name="Download").click()
    text = " ".join(PdfReader(io.BytesIO(download.value.path().read_bytes())).pages[0].extract_text().split())
    assert all(words in text for words in ("Worn parts", "Stops fitted", "Line manager", "Revision 1 · Approved"))
    assert len(_mail_to(tmp_path / "mail", "expert")) == 1
