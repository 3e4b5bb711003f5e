import pytest

from tests.crew import Worksheet


def test_the_built_in_rates_are_the_published_ones(crew):
    published = {
        "classic": [1_500_000, 150_000, 15_000, 2_000, 400, 80, 20, 8, 3, 2],
        "ben-daya-raouf": [None, 20_000, 10_000, 2_000, 1_000, 200, 100, 20, 10, 2],
        "five-levels": [1_000_000, 4_000, 400, 40, 8],
    }
    for scale in crew.viewer.get(crew.path + "scales/")["results"]:
        one_in = published.pop(scale["key"])
        assert [
            round(1 / level["rate"]) if level["rate"] else None for level in scale["levels"]["occurrence"]
        ] == one_in
        assert {len(levels) for levels in scale["levels"].values()} == {len(one_in)}
    assert not published


def test_an_analysis_keeps_its_own_copy_of_the_teams_scales(crew):
    own = crew.facilitator.post(crew.path + "scales/", {"name": "Ours", "size": 4})
    sheet = Worksheet.create(crew, scale=own["key"])
    own["levels"]["severity"][0]["label"] = "Changed"
    path = f"{crew.path}scales/{own['key']}/"
    assert crew.facilitator.patch(path, {"levels": own["levels"]})["levels"]["severity"][0]["label"] == "Changed"
    crew.facilitator.delete(path)
    assert sheet.header()["scale_levels"]["severity"][0]["label"] == ""
    assert sheet.rate(sheet.add(), severity=5, status=400) == {"severity": ["Severity must be from 1 to 4, not 5."]}


def _levels(*rates, severity=3):
    return {"severity": [{}] * severity, "occurrence": [{"rate": rate} for rate in rates], "detection": [{}] * 3}


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"size": 2}, "size"),
        ({"size": 11}, "size"),
        ({"copy_of": "nothing"}, "copy_of"),
        ({}, "levels"),
        ({"levels": _levels(0.1, 0.2, 0.3, severity=4)}, "levels"),
        ({"levels": _levels(0.1, 0.3, 0.2)}, "levels"),
        ({"levels": _levels(0.1, 0.3, 2)}, "levels"),
        ({"levels": _levels(0.1, 0.3, float("nan"))}, "levels"),
    ],
)
def test_bad_scales_are_refused_at_their_field(crew, body, field):
    assert list(crew.owner.post(crew.path + "scales/", {"name": "Ours", **body}, 400)) == [field]
    assert not crew.team.scales.exists()


def test_built_in_scales_and_another_teams_are_out_of_reach(crew):
    crew.owner.patch(crew.path + "scales/classic/", {"name": "Mine"}, 400)
    theirs = crew.outsider.post(f"teams/{crew.other_team.pk}/scales/", {"name": "Theirs", "size": 3})
    crew.owner.get(f"{crew.path}scales/{theirs['key']}/", 404)
    assert "scale" in crew.owner.post(crew.path + "analyses/", {"name": "Pump", "scale": theirs["key"]}, 400)


def test_the_page_edits_criteria_and_takes_a_decimal_comma(crew):
    key = crew.owner.post(crew.path + "scales/", {"name": "Ours", "size": 3})["key"]
    form = {"name": "Plant", "severity-3-label": "Stops the line", "occurrence-2-rate": "0,25"}
    assert crew.browser("owner").post(f"/{crew.path}scales/{key}/edit/", form).status_code == 302
    saved = crew.owner.get(f"{crew.path}scales/{key}/")["levels"]
    assert (saved["severity"][2]["label"], saved["occurrence"][1]["rate"]) == ("Stops the line", 0.25)
