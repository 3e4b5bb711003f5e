import re

from playwright.sync_api import expect

from tests.browser.people import CAUSES, after_reload, cell, column, imported, keys, press, saved


def test_others_show_up_with_their_cell_and_their_edits_take_no_focus_scroll_or_text(visit):
    lines = "".join(f"Mode {n},Cause {n},5,4,3\n" for n in range(300))
    page = imported(visit("facilitator"), f"Failure mode,Cause,S,O,D\n{lines}")
    other = visit("expert", page.url)
    cell(page, "Cause 0").click()
    keys(page, *["<PageDown>"] * 15, "Half typ")
    expect(page.get_by_label("Also here").get_by_label("Demo expert")).to_be_visible()
    place = cell(page, "Cause 150").bounding_box()

    cell(other, "Cause 0").click()
    keys(other, "<Control+Enter>", "New", "<Alt+Enter>", "and", "<Alt+Enter>", "tall", "<Enter>")
    keys(
        other,
        *["<PageDown>"] * 15,
        "<ArrowUp>",
        "<ArrowUp>",
        "<ArrowLeft>",
        "<ArrowLeft>",
        "<ArrowLeft>",
        "Noise",
        "<Enter>",
    )
    expect(cell(page, "Noise")).to_be_visible()
    expect(page.locator("#count")).to_have_text("301 rows")
    expect(page.locator("[data-people='Demo expert']")).to_have_attribute("data-column", "effect")
    assert abs(cell(page, "Cause 150").bounding_box()["y"] - place["y"]) < 2
    keys(page, "ed", "<Enter>")
    expect(cell(other, "Half typed")).to_be_visible()
    expect(cell(other, "Cause 150")).to_have_count(0)
    other.goto("about:blank")
    expect(page.get_by_label("Also here").get_by_role("listitem")).to_have_count(0)


def test_the_second_to_change_a_cell_sees_both_versions_and_chooses(page, visit):
    cell(page, "Dirt").click()
    keys(page, "Sand")
    other = visit("expert", page.url)
    cell(other, "Dirt").click()
    keys(other, "Grit", "<Enter>")
    saved(other)
    expect(column(page, "cause").last).to_have_text("Grit")
    keys(page, " and dust", "<Enter>")
    expect(page.get_by_role("dialog")).to_contain_text(re.compile("Theirs.*Grit.*Yours.*Sand and dust"))
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.get_by_role("button", name="Keep mine").click()
    after_reload(page, "cause", [*CAUSES[:3], "Sand and dust"])


def test_edits_made_offline_outlast_a_reload_and_the_page_catches_up(page, visit):
    other = visit("expert", page.url)
    page.context.set_offline(True)
    expect(page.locator("#status")).to_contain_text("No connection")
    cell(page, "Dirt").click()
    keys(page, "Sand", "<Enter>", "Grit", "<Enter>")
    expect(page.locator("#status")).to_contain_text("2 changes are kept")
    cell(other, "Dirt").click()
    keys(other, "<ArrowRight>", "Filter", "<Enter>")
    saved(other)

    page.route("**/edits/", lambda route: route.abort())
    page.context.set_offline(False)
    expect(column(page, "prevention_control").last).to_have_text("Filter")
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    expect(column(page, "cause").last).to_have_text("Grit")
    expect(column(other, "cause").last).to_have_text("Dirt")
    page.unroute("**/edits/")
    expect(column(other, "cause")).to_have_text([*CAUSES[:3], "Grit"])
    saved(page)


def test_the_ranking_follows_a_rating_without_a_reload(page, visit):
    manager = visit("manager", page.url + "ranking/")
    causes = manager.locator("#ranking tbody td:nth-child(5)")
    expect(causes).to_have_text(["Fatigue", "Overload", "Dirt", "Bad batch"])
    manager.get_by_role("link", name="Broken", exact=True).focus()
    column(page, "detection").last.click()
    keys(page, "10", "<Enter>")
    expect(causes).to_have_text(["Dirt", "Fatigue", "Overload", "Bad batch"])
    expect(manager.locator("#pareto")).to_contain_text(re.compile("Dirt.*Fatigue"))
    expect(manager.get_by_role("link", name="Broken", exact=True)).to_be_focused()


def test_a_mention_is_found_answered_and_resolved_while_a_reply_is_half_typed(page, visit):
    cell(page, "Fatigue").click()
    keys(page, "<Alt+m>")
    expect(page.get_by_label("New comment")).to_be_focused()
    keys(page, "Any tests, @man", "<Enter>", "?", "<Control+Enter>")
    expect(page.locator(".thread .mention")).to_have_text("@Demo manager")
    expect(page.get_by_role("img", name="One open comment thread")).to_be_visible()
    page.get_by_label("Reply").fill("Half")

    manager = visit("manager")
    manager.get_by_role("link", name="You were mentioned on “Broken”").click()
    manager.get_by_label("Reply").fill("Two, in May")
    press(manager, "Reply")
    expect(page.locator(".thread")).to_contain_text("Two, in May")
    expect(page.get_by_label("Reply")).to_have_value("Half")
    expect(page.get_by_label("Reply")).to_be_focused()
    press(manager, "Resolve")
    expect(page.locator(".thread")).to_contain_text("Resolved by Demo manager")
    expect(page.get_by_role("img", name="One open comment thread")).to_have_count(0)
