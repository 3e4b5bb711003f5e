from playwright.sync_api import expect

from apps.demo.loading import STUDIES_DIR
from tests.browser.people import CAUSES, PHONE, after_reload, cell, column, imported, keys, ready, saved


def test_shared_cells_span_their_rows(page):
    for name, spans in (("component", "31"), ("failure_mode", "211"), ("severity", "211"), ("cause", "1111")):
        assert "".join(cell.get_attribute("rowspan") for cell in column(page, name).all()) == spans


def test_rows_are_duplicated_moved_deleted_and_brought_back_from_the_keyboard(page):
    cell(page, "Overload").click()
    keys(page, "<Control+Shift+d>", "Copy", "<Tab>", "<Alt+ArrowDown>")
    expect(column(page, "cause")).to_have_text(["Overload", "Bad batch", "Copy", "Fatigue", "Dirt"])
    keys(page, "<Alt+ArrowDown>")
    expect(column(page, "cause")).to_have_text(["Fatigue", "Overload", "Bad batch", "Copy", "Dirt"])
    keys(page, "<Control+Home>", "<End>", "<Control+Delete>")
    expect(page.get_by_role("dialog")).to_contain_text("the failure mode “Broken”")
    keys(page, "<Enter>")
    expect(column(page, "cause")).to_have_count(4)
    page.get_by_role("button", name="Undo").click()
    after_reload(page, "cause", ["Fatigue", "Overload", "Bad batch", "Copy", "Dirt"])


def test_keys_typed_while_a_row_is_being_added_land_in_that_row(page):
    held = []
    page.route("**/rows/", lambda route: held.append(route))
    cell(page, "Dirt").click()
    with page.expect_request("**/rows/"):
        keys(page, "<Control+Enter>", "Heatt", "<Backspace>", "<Tab>", "Cooler", "<Enter>")
    page.wait_for_timeout(50)
    held[0].continue_()
    expect(column(page, "prevention_control").last).to_have_text("Cooler")
    after_reload(page, "cause", [*CAUSES, "Heat"])


def test_each_effect_has_its_own_severity_and_the_highest_counts(page):
    cell(page, "Noise").click()
    keys(page, "<Control+Enter>", "Fire", "<Tab>", "10", "<Enter>")
    expect(column(page, "effect")).to_have_text(["Noise", "Fire", "No flow", "Leak"])
    after_reload(page, "rpn", ["120", "40", "108", "24"])


def test_text_stays_text_and_keeps_its_lines(page):
    markup = '<img src=x onerror="throw 1"> ação'
    cell(page, "Dirt").click()
    keys(page, "<Enter>", "<Alt+Enter>", markup, "<Enter>")
    saved(page)
    assert column(page, "cause").last.inner_text() == f"Dirt\n{markup}"
    page.get_by_role("link", name="Ranking").click()
    expect(page.locator("#pareto .plot")).to_contain_text("Dirt")
    expect(page.locator("#pareto .mark > title").filter(has_text="Dirt")).to_contain_text(markup)


def test_sorting_and_filtering_leave_a_row_in_place_while_it_is_edited(page):
    page.get_by_role("button", name="RPN").click()
    expect(column(page, "cause")).to_have_text(["Fatigue", "Overload", "Dirt", "Bad batch"])
    column(page, "detection").first.click()
    keys(page, "1", "<Enter>")
    expect(column(page, "rpn")).to_have_text(["18", "60", "24", "20"])
    keys(page, "<Control+f>", "shaft BENT")
    expect(column(page, "cause")).to_have_text(["Overload", "Bad batch"])
    page.get_by_label("Show", exact=True).select_option("action")
    expect(page.locator("#count")).to_have_text("1 of 4 rows")


def test_a_rating_off_the_scale_is_explained_and_stays_in_the_box(page):
    page.get_by_text("My ratings").click()
    column(page, "occurrence").first.click()
    keys(page, "11", "<Enter>")
    expect(page.get_by_role("alert")).to_have_text("Occurrence must be from 1 to 10, not “11”.")
    keys(page, "7,5", "<Enter>")
    after_reload(page, "occurrence", ["7.5", "", "", ""])


def test_a_facilitator_agrees_a_value_with_a_reason_and_an_expert_cannot(page, visit):
    expert = visit("expert", page.url)
    ready(expert)
    column(expert, "occurrence").first.click()
    keys(expert, "9")
    expert.get_by_role("button", name="Go to My ratings").click()
    keys(expert, "9", "<Enter>")
    saved(expert)

    expect(column(page, "occurrence").first).to_have_text("99 ×1was 4")
    column(page, "occurrence").first.click()
    expect(page.locator("#criteria").get_by_role("img", name="Demo expert")).to_be_visible()
    keys(page, "6", "<Enter>", "Field returns", "<Enter>")
    expect(column(page, "rpn").first).to_have_text("90")
    keys(page, "<Shift+Enter>")
    expect(page.locator("#panel")).to_contain_text("Agreed: Field returns")
    expect(page.locator("#panel")).to_contain_text("5 × 6 × 3 = 90")
    expect(page.locator("#panel .changes li")).to_contain_text(["agreed value", "Demo expert rated", "imported"])


def test_a_shared_component_is_replaced_in_all_its_rows_or_renamed(page):
    keys(page, "Axle", "<Enter>")
    saved(page)
    keys(page, "Lip seal")
    page.get_by_role("option", name="Rename “Seal”").click()
    after_reload(page, "component", ["Axle", "Lip seal"])


def test_a_long_worksheet_draws_only_what_is_near_and_keeps_its_header(visit):
    lines = "".join(f"Part {n // 20},Mode {n // 4},Cause {n},5,4,3\n" for n in range(2000))
    page = imported(visit("expert"), f"Component,Failure mode,Cause,S,O,D\n{lines}")
    keys(page, "<Control+End>", "Last", "<Enter>")
    expect(cell(page, "Last")).to_be_in_viewport()
    expect(page.get_by_role("columnheader", name="Cause")).to_be_in_viewport()
    assert column(page, "cause").count() < 250
    saved(page)


def test_a_phone_rates_by_tapping_the_criteria(page, visit):
    phone = visit("expert", page.url, **PHONE)
    ready(phone)
    phone.get_by_text("My ratings").tap()
    for level in (8, 3, 2):
        phone.locator(f"#criteria [value='{level}']").tap()
    saved(phone)
    expect(column(page, "rpn").first).to_have_text("48")


def test_the_ranking_page_follows_method_weights_and_xi(visit):
    page = imported(visit("expert"), (STUDIES_DIR / "power-distribution.csv").read_text())
    # The method is chosen before the page's scripts have arrived, as on a slow network.
    held = []
    page.route("**/ranking-*.js", lambda route: held.append(route))
    page.get_by_role("link", name="Ranking").click()
    grades = page.locator("#ranking tbody td:nth-child(8)")
    page.get_by_text("Grey", exact=True).click()
    held[0].continue_()
    expect(grades).to_have_text(["0.3657", "0.4481", "0.6333", "0.7460", "0.8148"])
    page.get_by_label("Weights").select_option(label="Leal")
    expect(grades).to_have_text(["0.3685", "0.4633", "0.7048", "0.7300", "0.8333"])
    page.get_by_label("ξ").fill("2")
    expect(page.get_by_role("alert")).to_contain_text("ξ must be")
    page.get_by_label("ξ").fill("0,5")
    page.get_by_role("button", name="Need action").click()
    expect(grades).to_have_text(["0.3685", "0.4633"])
    expect(page.locator("#pareto .plot")).to_contain_text("Blown fuse link")
    page.locator("#ranking").get_by_text("Broken conductor").click()
    expect(page.locator("#panel")).to_contain_text("0.5 × 0.5 + 0.3 × 0.4444 + 0.2 × 0.4 = 0.4633")


def test_the_api_documentation_loads_from_this_server_alone(people, server):
    expect(people.arrive(server.url + "/api/docs/").get_by_text("Create a team that you own")).to_be_visible()


def test_the_worksheet_speaks_portuguese_and_takes_a_decimal_comma(page, visit):
    page = visit("facilitator", page.url, locale="pt-BR")
    expect(page.get_by_role("columnheader", name="NPR")).to_be_visible()
    cell(page, "Overload").click()
    keys(page, "<ArrowRight>", "<ArrowRight>", "2,5", "<Enter>")
    expect(column(page, "rpn").first).to_contain_text("37,5")
    expect(page.locator("#status")).to_have_text("Salvo")
