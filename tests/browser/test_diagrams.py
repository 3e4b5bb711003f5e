"""Each kind of diagram, edited and solved as an engineer would."""

from playwright.sync_api import expect

from tests.browser.people import keys, press


def start(page, kind):
    page.get_by_role("link", name="Diagrams", exact=True).click()
    page.get_by_role("link", name=kind, exact=True).click()


def create(page):
    press(page, "Create")
    page.locator("#canvas").wait_for()
    page.wait_for_load_state()
    page.locator("#canvas").focus()


def drawn(page, words):
    return page.locator("#canvas [data-part]", has_text=words)


def add(page, key, label):
    """With no pause for the server."""
    keys(page, f"<{key}>", label, "<Enter>")
    expect(drawn(page, label)).to_be_visible()


def choose(page, words):
    drawn(page, words).first.click()
    expect(page.get_by_label("Description")).to_have_value(words)


def enter(page, label, value):
    page.get_by_label(label, exact=True).fill(value)
    keys(page, "<Enter>")
    expect(page.locator("#canvas .chosen")).to_contain_text(f"= {value}")


def test_a_tree_is_built_by_keyboard_solved_and_followed_by_a_colleague(page, visit):
    start(page, "Fault tree")
    page.get_by_label("Name").fill("No cooling")
    create(page)
    watcher = visit("viewer", page.url)
    add(page, "e", "Power cut")
    enter(page, "Probability", "0.1")
    add(page, "a", "Both pumps")
    for name, chance in (("Pump A", "0.5"), ("Pump B", "0.4")):
        add(page, "e", name)
        enter(page, "Probability", chance)
    keys(page, "<s>")
    expect(page.locator("#probability")).to_have_text("0.28")
    expect(drawn(watcher, "Pump B")).to_contain_text("p = 0.4")
    expect(watcher.get_by_label("Description")).to_be_disabled()

    page.get_by_role("button", name="Pump A & Pump B").click()
    expect(page.locator("#canvas .lit")).to_contain_text(["Pump A", "Pump B"])
    choose(page, "Pump A")
    keys(page, "<ArrowUp>")
    page.get_by_label("Kind").select_option("or")
    expect(page.locator("#probability")).to_have_text("0.73")
    page.locator("#canvas").focus()
    keys(page, "<Control+z>")
    expect(page.locator("#probability")).to_have_text("0.28")
    keys(page, "<c>")
    expect(drawn(page, "Pump A")).to_have_count(0)
    page.get_by_text("Export", exact=True).last.click()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF").click()
    assert download.value.suggested_filename == "No cooling.pdf"

    page.get_by_role("link", name="Diagnose").click()
    expect(page.locator("#question")).to_contain_text("Both pumps")
    page.get_by_role("link", name="No, it has not").click()
    expect(page.locator("#found")).to_contain_text("Power cut")


def test_a_fishbone_feeds_the_worksheet_and_a_generated_tree_follows(page):
    start(page, "Fault tree")
    page.get_by_label("Generate it for the effect").select_option(label="Leak")
    create(page)
    tree = page.url
    start(page, "Fishbone")
    page.get_by_label("What is to be explained").select_option(label="Seal › Worn")
    create(page)
    keys(page, "<c>", "Rough shaft", "<Enter>")
    add(page, "d", "Blunt tool")
    keys(page, "<k>")
    expect(drawn(page, "★ Blunt tool")).to_be_visible()
    choose(page, "Rough shaft")
    press(page, "Add this branch to the worksheet")
    expect(drawn(page, "Rough shaft ✓")).to_be_visible()

    page.get_by_role("link", name="Its row in the worksheet").click()
    page.wait_for_load_state()
    page.get_by_text("Why?").click()
    expect(page.get_by_label("What causes that?")).to_be_focused()
    keys(page, "No tool log", "<Enter>")
    expect(page.get_by_label("Deeper cause").last).to_have_value("No tool log")

    page.goto(tree)
    expect(page.locator("#changes")).to_contain_text("Rough shaft")
    press(page, "Update the tree")
    expect(drawn(page, "No tool log")).to_be_visible()
    press(page, "Solve")
    expect(page.locator("#single-points button")).to_have_text(["Dirt", "No tool log"])


def test_a_bridge_is_built_solved_and_turned_into_a_tree(page):
    start(page, "Reliability network")
    page.get_by_label("Name").fill("Bridge")
    create(page)
    keys(page, "<Enter>")
    expect(page.get_by_label("Description")).to_be_focused()
    keys(page, "Feed 1", "<Enter>")
    enter(page, "Reliability", "0.9")
    for beside, key, label, chance in (
        ("Feed 1", "p", "Feed 2", "0.8"),
        ("Feed 1", "a", "Line 1", "0.7"),
        ("Feed 2", "a", "Line 2", "0.95"),
    ):
        choose(page, beside)
        add(page, key, label)
        enter(page, "Reliability", chance)
    page.locator("#bridge [name=start]").select_option("3")
    page.locator("#bridge [name=end]").select_option("4")
    # The page is drawn again before those are sent.
    page.get_by_label("Name of the diagram").fill("The bridge")
    keys(page, "<Tab>")
    expect(page.locator("#canvas svg")).to_have_attribute("aria-label", "The bridge")
    page.locator("#bridge button").click()
    expect(page.get_by_label("Short name")).to_have_value("e")
    enter(page, "Reliability", "0.85")
    page.get_by_label("It works both ways").check()
    expect(page.locator("#toast")).to_have_text("Saved")
    press(page, "Solve")
    expect(page.locator("#reliability")).to_have_text("0.957185")
    expect(page.locator("#matrices")).to_contain_text("ac + bd + ade + bce")
    expect(page.locator("#reduced_event_tree")).to_contain_text("13 branches, 7 of them successes")
    press(page, "Make a fault tree")
    page.get_by_role("link", name="Diagnose").wait_for()
    press(page, "Solve")
    expect(page.locator("#probability")).to_have_text("0.042815")
