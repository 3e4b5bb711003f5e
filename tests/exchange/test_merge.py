import pytest

from tests.crew import Worksheet, pluck
from tests.exchange.excel import Excel

PUMP = """Component,Failure mode,Effect,Cause,S,O,D
Shaft,Bent,Noise,Overload,5,4,3
Shaft,Bent,Noise,Bad batch,5,2,2
Shaft,Broken,No flow,Fatigue,9,2,6
Seal,Worn,Leak,Dirt,4,6,1
"""
SHOWN = ("component", "failure_mode", "effect", "cause", "severity", "occurrence", "detection")


@pytest.fixture
def sheet(worker, crew):
    return crew.imported(PUMP)


def _listed(differences):
    return pluck(differences, "kind", "field", "old", "new")


def test_edits_are_previewed_applied_as_one_change_and_undone_as_one(crew, sheet):
    before = sheet.rows()
    excel = Excel(sheet).put(0, Failure_mode="Bowed", S=6, Recommended_action="Stiffen").put(1, Cause="Soft steel", O=7)
    excel.page.delete_rows(excel.top + 3)
    excel.put(3, Component="Seal", Failure_mode="Torn", Effects="Leak", Cause="Burr", S=8, O=3, D=2)
    preview = excel.upload()
    assert sorted(_listed(preview["differences"]), key=str) == [
        ("added", "", None, None),
        ("changed", "action", None, "Stiffen"),
        ("changed", "cause", "Bad batch", "Soft steel"),
        ("changed", "failure_mode", "Bent", "Bowed"),
        ("changed", "occurrence", "2", "7"),
        ("changed", "severity", "5", "6"),
        ("removed", "", None, None),
    ]
    assert sheet.rows() == before

    assert excel.apply(preview)["version"] == sheet.header()["version"] == 2
    assert sheet.rows(*SHOWN) == [
        ("Shaft", "Bowed", "Noise", "Overload", 6, 4, 3),
        ("Shaft", "Bowed", "Noise", "Soft steel", 6, 7, 2),
        ("Shaft", "Broken", "No flow", "Fatigue", 9, 2, 6),
        ("Seal", "Torn", "Leak", "Burr", 8, 3, 2),
    ]
    assert pluck(sheet.actions(), "description") == ["Stiffen"]
    assert excel.apply()["version"] is None
    assert "Undo all of this" in crew.browser("facilitator").get(f"/{sheet.path}history/").content.decode()

    crew.facilitator.post(sheet.path + "changes/2/undo/", status=204)
    assert (sheet.rows(), sheet.header()["extra_columns"]) == (before, [])
    assert pluck(sheet.ranking()["results"], "score") == [108, 60, 24, 20]


@pytest.mark.parametrize(("by", "agreed", "mine"), [("facilitator", 7, None), ("expert", None, 7)])
def test_a_changed_rating_is_agreed_or_ones_own_and_an_untouched_one_stays(crew, sheet, by, agreed, mine):
    for rater, value in (("owner", 1), ("facilitator", 2), ("expert", 2)):
        sheet.rate(sheet.rows()[0], rater, detection=value)
    Excel(sheet, by).put(0, O=7).apply()
    ratings = getattr(crew, by).get(sheet.at(sheet.rows()[0]))["ratings"]
    assert pluck(ratings.values(), "agreed", "mine") == [(agreed, mine), (None, 2)]


def test_what_others_changed_meanwhile_is_listed_and_kept_unless_overwritten(crew, sheet):
    excel = Excel(sheet).put(0, Cause="Mine").put(1, Cause="Mine too")
    excel.page.delete_rows(excel.top + 3)
    first, second, third, last = sheet.rows()
    for row in (first, second, third, last):
        sheet.edit(row, cause="Theirs")
    sheet.add(cause="New here")
    preview = excel.upload()
    assert pluck(preview["differences"], "kind", "conflict", "theirs")[:2] == [("changed", True, "Theirs")] * 2
    assert _listed(preview["meanwhile"]) == [
        ("changed", "cause", "Fatigue", "Theirs"),
        ("changed", "cause", "Dirt", "Theirs"),
        ("added", "", None, None),
    ]
    # Choosing to overwrite one value does not hold for a newer one.
    sheet.edit(second, cause="Newer")
    assert excel.apply(preview, overwrite=pluck(preview["differences"], "id")[:2])["left"] == 2
    assert sheet.rows("cause") == ["Mine", "Newer", "Theirs", "Theirs", "New here"]


def test_a_copied_line_is_a_new_cause_and_sorting_changes_nothing(sheet):
    excel = Excel(sheet, layout="flat")
    lines = [[cell.value for cell in row] for row in excel.page.iter_rows(min_row=excel.top)]
    for index, line in enumerate([lines[3], lines[0], lines[0], lines[2], lines[1]]):
        for column, value in enumerate(line, 1):
            excel.page.cell(excel.top + index, column).value = value
    assert excel.put(1, Cause="Impact", O=9).apply()["added"] == 1
    assert sheet.rows("cause", "occurrence") == [
        ("Impact", 9),
        ("Overload", 4),
        ("Bad batch", 2),
        ("Fatigue", 2),
        ("Dirt", 6),
    ]
    assert len({(row["mode_id"], row["effects"][0]["id"]) for row in sheet.rows()[:3]}) == 1


def test_effects_are_added_and_rated_as_bullets_and_that_is_undone(crew, sheet):
    before = sheet.rows()
    version = Excel(sheet).put(0, Effects="• Noise [6]\n• Fire [10]").apply()["version"]
    assert [pluck(row["effects"], "text", "severity") for row in sheet.rows()[:2]] == [[("Noise", 6), ("Fire", 10)]] * 2
    assert "several effects" in Excel(sheet).put(0, S=3).upload()["warnings"][0]
    crew.facilitator.post(f"{sheet.path}changes/{version}/undo/", status=204)
    assert sheet.rows() == before


def test_a_bad_rating_is_named_and_leaves_the_value_alone(sheet):
    excel = Excel(sheet).put(0, O=12, D=None).put(1, Cause="Soft steel")
    assert [warning.split(" ")[0] for warning in excel.apply()["warnings"]] == [f"J{excel.top}", "Line"]
    assert sheet.rows("occurrence", "detection")[0] == (4, 3)


def test_a_merge_that_fails_partway_changes_nothing(crew, sheet):
    excel = Excel(sheet).put(0, Cause="Mine").put(1, O=7)
    preview = excel.upload()
    sheet.configure(qualitative=True)
    job = crew.facilitator.finished(
        crew.facilitator.post(
            f"merges/{preview['id']}/apply/", {"overwrite": pluck(excel.upload()["differences"], "id")}, 202
        )
    )
    assert "qualitative" in job["error"]
    assert sheet.rows("cause")[0] == "Overload"


def test_a_shared_cell_changed_in_two_ways_is_refused_with_its_lines(sheet):
    excel = Excel(sheet, layout="flat").put(0, Failure_mode="Bowed").put(1, Failure_mode="Warped")
    assert "Lines 2 and 3" in excel.upload(400)["file"][0]


def test_only_this_analysiss_own_export_is_merged(crew, sheet):
    assert "Only an export" in crew.expert.upload(sheet.path + "merges/", "pump.csv", PUMP.encode(), 400)["file"][0]
    other = Worksheet.create(crew)
    assert (
        "another analysis"
        in crew.expert.upload(other.path + "merges/", "pump.csv", sheet.exported("csv"), 400)["file"][0]
    )


def test_an_undo_is_refused_once_its_work_has_been_changed_and_for_other_experts(crew, sheet):
    undo = f"{sheet.path}changes/{Excel(sheet).put(0, Cause='Mine').apply()['version']}/undo/"
    crew.expert.post(undo, status=403)
    sheet.edit(sheet.rows()[0], cause="Later")
    crew.facilitator.post(undo, status=409)
    crew.facilitator.post(sheet.path + "changes/1/undo/", status=400)
    assert sheet.rows("cause")[0] == "Later"


def test_the_header_is_merged_too(sheet):
    excel = Excel(sheet)
    label = next(cell for row in excel.page.rows for cell in row if cell.value == "FMEA number:")
    next(cell for cell in excel.page[label.row][label.column :] if type(cell).__name__ == "Cell").value = "P-9"
    excel.apply()
    assert sheet.header()["number"] == "P-9"


def test_a_personal_sheet_holds_and_brings_back_only_ones_own_ratings(crew, sheet):
    first = sheet.rows()[0]
    sheet.rate(first, "owner", severity=10)
    sheet.rate(first, "facilitator", detection=8)
    excel = Excel(sheet, layout="ratings")
    column = excel.columns["My rating"]
    assert [excel.page.cell(excel.top + index, column).value for index in range(11)] == [None, None, 8, *[None] * 8]
    excel.put(0, My_rating=6).put(2, My_rating=None).put(3, My_rating="2,5")
    assert "The facilitator, who must upload it" in excel.upload(400, crew.expert)["file"][0]
    excel.apply()
    assert sheet.rows("severity", "occurrence", "detection")[:2] == [(8, 4, 3), (8, 2.5, 2)]


def test_in_a_round_every_value_on_a_personal_sheet_is_a_ballot(sheet):
    sheet.rate(sheet.rows()[0], "facilitator", occurrence=2, detection=3)
    excel = Excel(sheet, layout="ratings").put(1, My_rating=9)
    round_ = sheet.open_round()
    assert (excel.apply()["changed"], sheet.rows("occurrence")[0]) == (2, 2)
    assert sheet.reveal(round_)["progress"]["raters"][1]["answered"] == 2
    assert sheet.rows("occurrence", "detection")[0] == (9, 3)
    assert "Round 1 has ended since" in excel.upload()["warnings"][0]


def test_a_personal_sheet_from_an_anonymous_round_is_refused_after_it(sheet):
    round_ = sheet.open_round(anonymous=True)
    excel = Excel(sheet, layout="ratings").put(1, My_rating=9)
    sheet.reveal(round_)
    assert "would name you" in excel.upload(400)["file"][0]


def test_a_personal_sheet_is_downloaded_by_its_rater_alone(crew, sheet):
    body = {"type": "xlsx", "layout": "ratings"}
    url = crew.expert.finished(crew.expert.post(sheet.path + "exports/", body, 202))["result"]["url"]
    assert [api.client.get(url).status_code for api in (crew.expert, crew.owner)] == [200, 404]
    crew.viewer.post(sheet.path + "exports/", body, 403)


def test_columns_added_in_excel_are_remarks_or_extra_columns_that_clash_with_none_of_ours(sheet):
    excel = Excel(sheet, layout="short")
    for heading, text in (("Remarks", "Seen twice"), ("Cost", "40"), ("S", "high")):
        column = excel.page.max_column + 1
        excel.page.cell(excel.top - 1, column).value, excel.page.cell(excel.top, column).value = heading, text
    excel.apply()
    assert sheet.rows("remarks", "extra", "severity")[0] == ("Seen twice", {"Cost": "40", "S (J)": "high"}, 5)


def test_blanks_left_by_unmerging_change_nothing_and_a_cleared_line_is_removed(sheet):
    excel = Excel(sheet)
    for cells in [str(each) for each in excel.page.merged_cells.ranges if each.min_row >= excel.top]:
        excel.page.unmerge_cells(cells)
    excel.put(3, **dict.fromkeys(("Component", "Failure_mode", "Effects", "S", "Cause", "O", "D")))
    preview = excel.upload()
    assert pluck(preview["differences"], "kind", "about") == [("removed", "Seal › Worn › Dirt")]
    assert preview["warnings"][0].startswith(f"Lines {excel.top + 1}, {excel.top + 2} have a blank")


def test_lines_sorted_without_their_ids_are_refused(sheet):
    excel = Excel(sheet, layout="flat").put(0, Cause="Bad batch", O=2, D=2).put(1, Cause="Overload", O=4, D=3)
    assert "Lines 2, 3 have other rows' words" in excel.upload(400)["file"][0]


def test_a_new_effect_shows_its_severity_and_inherits_nobodys_ratings(crew, sheet):
    last = sheet.rate(sheet.rows()[3], "owner", severity=2)
    crew.expert.post(sheet.at(last, "effects/"), {"text": "Delay"})
    excel = Excel(sheet).put(3, Effects="• Delay [–]\n• Fire [10]", S=10)
    assert _listed(excel.upload()["differences"]) == [("changed", "effects", "Leak\nDelay", "Delay\nFire [10]")]
    excel.apply()
    assert [(e["text"], e["severity"], e["rating"]["count"]) for e in sheet.rows()[3]["effects"]] == [
        ("Delay", None, 0),
        ("Fire", 10, 0),
    ]


def test_an_expert_sees_their_own_old_rating_and_a_value_agreed_meanwhile(sheet):
    excel = Excel(sheet, "expert").put(0, O=7)
    sheet.rate(sheet.rows()[0], occurrence=5)
    sheet.agree(sheet.rows()[0], occurrence=8, reason="Returns")
    preview = excel.upload()
    assert _listed(preview["differences"]) == [("changed", "occurrence", "5", "7")]
    assert _listed(preview["meanwhile"]) == [("changed", "occurrence", "4", "8")]


def test_a_renamed_column_a_bad_header_date_and_a_line_with_no_mode_are_pointed_out(sheet):
    excel = Excel(sheet).put(-1, O="Occ").put(4, Cause="Stray")
    label = next(cell for row in excel.page.rows for cell in row if cell.value == "Start date:")
    next(cell for cell in excel.page[label.row][label.column :] if type(cell).__name__ == "Cell").value = "03/04/2026"
    renamed, date, stray = excel.apply()["warnings"]
    assert renamed.endswith("nothing was read for them: O.")
    assert "“Start date” was left out" in date
    assert "names no failure mode" in stray


def test_a_csv_that_was_opened_in_the_wrong_encoding_is_refused(crew, sheet):
    garbled = sheet.exported("csv").decode("latin-1").encode()
    assert "wrong encoding" in crew.expert.upload(sheet.path + "merges/", "pump.csv", garbled, 400)["file"][0]
