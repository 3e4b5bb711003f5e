from playwright.sync_api import expect

from tests.browser.people import CAUSES, after_reload, cell, column, keys, press, ready, saved


def _clipboard(page, text=None):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    if text is None:
        return page.evaluate("navigator.clipboard.readText()")
    return page.evaluate("text => navigator.clipboard.writeText(text)", text)


def _paste(page, text):
    _clipboard(page, text)
    keys(page, "<Control+v>")


def test_a_block_from_excel_is_pasted_beyond_the_end_and_undone_and_redone_as_one(page):
    cell(page, "Fatigue").click()
    _paste(page, '"Two\nlines, ""quoted"""\t"5" pipe\t7,5\r\n\'=A1\t\t3\r\nHeat\tCooler\t2\r\n')
    pasted = [*CAUSES[:2], 'Two\nlines, "quoted"', "=A1", "Heat"]
    expect(column(page, "cause")).to_have_text(pasted)
    expect(column(page, "prevention_control")).to_have_text(["", "", '"5" pipe', "", "Cooler"])
    expect(column(page, "rpn")).to_have_text(["60", "20", "405", "12", ""])
    keys(page, "<Control+z>")
    expect(column(page, "cause")).to_have_text(CAUSES)
    expect(column(page, "rpn")).to_have_text(["60", "20", "108", "24"])
    keys(page, "<Control+y>")
    expect(column(page, "cause")).to_have_text(pasted)

    keys(page, "<Shift+ArrowDown>", "<Shift+ArrowRight>", "<Shift+ArrowRight>", "<Control+c>")
    expect(page.locator("#grid [aria-selected]")).to_have_count(6)
    assert _clipboard(page) == '"Two\nlines, ""quoted"""\t"""5"" pipe"\t7.5\n\'=A1\t\t3'
    after_reload(page, "cause", pasted)


def test_a_whole_worksheet_is_copied_into_an_empty_one_with_its_shared_cells(page):
    cell(page, "Noise").click()
    keys(page, "<Control+Enter>", "Fire", "<Tab>", "10", "<Enter>")
    saved(page)
    cell(page, "Shaft").click()
    column(page, "detection").last.click(modifiers=["Shift"])
    keys(page, "<Control+c>")
    page.get_by_role("link", name="Demo team").click()
    page.get_by_role("link", name="New analysis").click()
    page.get_by_label("Title").fill("Pasted")
    press(page, "Create analysis")
    ready(page)
    keys(page, "<Control+v>")
    expect(column(page, "rpn")).to_have_text(["120", "40", "108", "24"])
    expect(column(page, "failure_mode")).to_have_text(["Bent", "Broken", "Worn"])
    expect(column(page, "effect")).to_have_text(["Noise", "Fire", "No flow", "Leak"])


def test_a_paste_that_does_not_fit_changes_nothing_and_says_where(page):
    for start, text, words in (
        ("Bent", "One\nAnother", "Lines 1 and 2 differ in “Failure mode”"),
        ("Overload", "a\tb\t3\nc\td\toften", "Line 2: Occurrence must be from 1 to 10, not “often”"),
        ("Dirt", "\t".join("1" * 9), "9 columns, and 7 are left"),
    ):
        cell(page, start).click()
        _paste(page, text)
        expect(page.get_by_role("alert")).to_contain_text(words)
    expect(column(page, "cause")).to_have_text(CAUSES)
    cell(page, "Bent").click()
    _paste(page, "Merged\n\nLast")
    after_reload(page, "failure_mode", ["Merged", "Last", "Worn"])


def test_a_dragged_range_is_filled_down_and_cleared(page):
    cell(page, "Overload").hover()
    page.mouse.down()
    column(page, "occurrence").nth(2).hover()
    page.mouse.up()
    keys(page, "<Control+d>")
    expect(column(page, "cause")).to_have_text(["Overload"] * 3 + ["Dirt"])
    expect(column(page, "rpn")).to_have_text(["60", "40", "216", "24"])
    keys(page, "<Delete>")
    expect(column(page, "cause")).to_have_text(["", "", "", "Dirt"])
    press(page, "Undo")
    expect(column(page, "cause")).to_have_text(["Overload"] * 3 + ["Dirt"])
    cell(page, "Dirt").click()
    keys(page, "<Control+d>")
    after_reload(page, "cause", ["Overload"] * 4)


def test_text_is_found_and_replaced_and_each_step_undone(page):
    keys(page, "<Control+h>", "b", "<Enter>")
    expect(page.locator("#found")).to_have_text("3 cells")
    expect(page.locator("#active-cell")).to_have_text("Bent")
    page.get_by_label("Replace with").fill("$&")
    page.get_by_role("button", name="Replace", exact=True).click()
    expect(page.locator("#active-cell")).to_have_text("Bad batch")
    page.get_by_label("Match case").check()
    press(page, "Replace all")
    expect(column(page, "cause").nth(1)).to_have_text("Bad $&atch")
    expect(column(page, "failure_mode")).to_have_text(["$&ent", "Broken", "Worn"])
    keys(page, "<Escape>", "<Control+z>", "<Control+z>", "<Control+z>")
    expect(page.get_by_role("alert")).to_have_text("Nothing to undo.")
    expect(column(page, "cause")).to_have_text(CAUSES)
    after_reload(page, "failure_mode", ["Bent", "Broken", "Worn"])


def test_wording_is_suggested_from_this_worksheet_and_the_teams_others(page):
    cell(page, "Dirt").click()
    keys(page, "BATCH", "<ArrowDown>", "<Enter>", "<ArrowLeft>", "<ArrowLeft>", "<ArrowLeft>", "scrapp")
    page.get_by_role("option", name="Can bodies scrapped").click()
    expect(column(page, "cause").last).to_have_text("Bad batch")
    after_reload(page, "effect", ["Noise", "No flow", "Can bodies scrapped"])
