"""Methods, criticality and field data, as an engineer meets them."""

from playwright.sync_api import expect

from tests.browser.people import keys, press


def test_weights_are_tried_saved_compared_and_tested_for_robustness(page):
    page.get_by_role("link", name="Ranking").click()
    causes = page.locator("#ranking tbody td:nth-child(5)")
    page.get_by_text("Grey", exact=True).click()
    expect(page.locator("#method")).to_contain_text("Grey relational analysis")
    expect(causes).to_have_text(["Fatigue", "Overload", "Dirt", "Bad batch"])
    for letter in "SD":
        page.get_by_label(f"Weight of {letter}").press("Home")
    expect(causes).to_have_text(["Dirt", "Overload", "Fatigue", "Bad batch"])

    page.get_by_label("Weights").select_option("pairs")
    for pair, ratio in (("S / O", "1/4"), ("S / D", "1/2"), ("O / D", "2")):
        page.get_by_label(pair).select_option(ratio)
    expect(page.locator("#method")).to_contain_text("S, O, D = 0.1429, 0.5714, 0.2857 (consistency ratio 0); ξ = 0.5.")
    page.get_by_role("link", name="Save as a scenario").click()
    page.get_by_label("Name").fill("Frequent first")
    page.get_by_label("Rank this analysis by it").check()
    press(page, "Save")
    expect(page.locator(".scenarios [aria-current]")).to_have_text("Frequent firstdefault")
    expect(page.get_by_label("S / O")).to_have_value("1/4")

    page.get_by_role("link", name="Robustness").click()
    press(page, "Run the draws")
    expect(page.locator("#verdict")).to_contain_text("Only the weights varied")
    expect(page.locator("#robustness tbody tr").last).to_contain_text("It stays at rank 4")
    with page.expect_download() as download:
        page.get_by_role("link", name="PNG").click()
    assert download.value.suggested_filename == "Rank intervals.png"

    page.get_by_role("link", name="Compare methods").click()
    expect(page.locator("#correlations tbody th").last).to_have_text("Frequent first")
    page.locator("#movement text", has_text="Fatigue").click()
    expect(page.locator("#panel")).to_contain_text("Broken")


def test_criticality_is_typed_in_and_then_corrected_from_the_field(page):
    page.get_by_role("link", name="Criticality").click()
    page.wait_for_load_state()
    shaft = page.locator("#fmeca tbody", has_text="Shaft")
    shaft.get_by_label("Failure rate", exact=True).fill("7,2")
    shaft.get_by_label("Unit").select_option("per_million_hours")
    for label, values in (
        ("Mode ratio (α)", ("0.3", "0.7")),
        ("Effect probability (β)", ("0.5", "2")),
        ("Operating time (h)", ("1", "1")),
    ):
        shaft.get_by_label(label).first.click()
        keys(page, values[0], "<Enter>", values[1], "<Enter>")
    shaft.get_by_label("Severity class").first.select_option("II")
    expect(shaft.locator(".chip")).to_have_text("Cr 1.08e-6 II critical")
    refused = shaft.locator("[aria-invalid]")
    expect(refused).to_have_value("2")
    refused.fill("1")
    refused.press("Enter")
    expect(shaft).to_contain_text("5.04e-6")

    page.get_by_role("link", name="Matrix").click()
    page.locator("#matrix .plot a").click()
    expect(page.locator("#fmeca tr[id^=mode-] a.lines")).to_have_text(["Bent"])

    page.get_by_role("link", name="Field data").click()
    findings = page.url
    page.get_by_role("link", name="Open the failure log").click()
    page.get_by_role("link", name="Import").click()
    log = b"Date,Component,Failure mode,Count\n2020-01-01,Shaft,Broken,3\n2020-02-01,Seal,Cracked,1\n"
    page.get_by_label("Failure log").set_input_files({"name": "log.csv", "mimeType": "text/csv", "buffer": log})
    press(page, "Import")
    page.get_by_role("link", name="Open the failure log").click()
    page.get_by_role("link", name="Add hours or units").first.click()
    page.get_by_label("Operating hours").fill("50000")
    page.get_by_label("Units produced").fill("1000")
    press(page, "Save")
    expect(page.locator("#periods")).to_contain_text("50000")

    page.goto(findings)
    expect(page.locator("#unforeseen")).to_contain_text("Cracked")
    press(page, "Add as a row")
    expect(page.locator("#unforeseen")).to_have_count(0)
    page.locator("#contradicted tr", has_text="Fatigue").get_by_role("button", name="Accept").click()
    expect(page.locator("#estimates tr", has_text="Fatigue").locator("td").nth(5)).to_have_text("6")
    page.locator("#estimates tr.item", has_text="Shaft").get_by_role("button", name="Accept").click()
    expect(page.locator("#estimates tr.item", has_text="Shaft")).to_contain_text("Estimated per hour 6e-5")
