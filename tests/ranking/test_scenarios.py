import pytest

from tests.crew import pluck


@pytest.fixture
def scenarios(sheet):
    sheet.add_rated(9, 2, 2, cause="Severe")
    sheet.add_rated(3, 5, 5, cause="Common")
    return sheet.path + "scenarios/"


def _first(sheet, query=""):
    ranking = sheet.ranking(query)
    return ranking["method"], ranking["results"][0]["cause"]


def test_a_scenario_is_asked_for_by_id_or_name_and_the_default_needs_no_asking(crew, sheet, scenarios):
    saved = crew.expert.post(scenarios, {"name": "Safety", "method": "grey", "weights": {"s": 8, "o": 1, "d": 1}})
    assert saved["parameters"]["weights"] == {"s": 0.8, "o": 0.1, "d": 0.1}
    assert _first(sheet) == ("rpn", "Common")
    assert _first(sheet, "scenario=Safety") == _first(sheet, f"scenario={saved['id']}") == ("grey", "Severe")
    assert _first(sheet, "scenario=Safety&weights=equal") == ("grey", "Common")

    crew.expert.patch(f"{scenarios}{saved['id']}/", {"default": True}, 403)
    crew.facilitator.patch(f"{scenarios}{saved['id']}/", {"default": True})
    assert (_first(sheet), _first(sheet, "method=grey")) == (("grey", "Severe"), ("grey", "Common"))
    assert "0.8, 0.1, 0.1" in crew.browser("viewer").get(f"/{sheet.path}ranking/").content.decode()
    crew.expert.delete(f"{scenarios}{saved['id']}/", 403)

    other = crew.facilitator.post(scenarios, {"name": "Plain", "method": "so", "default": True})
    assert pluck(crew.viewer.get(scenarios)["results"], "name", "default") == [("Safety", False), ("Plain", True)]
    crew.facilitator.delete(f"{scenarios}{other['id']}/")
    assert _first(sheet) == ("rpn", "Common")
    assert crew.expert.post(scenarios, {"name": "Later"})["id"] > other["id"]


def test_comparisons_are_kept_with_their_consistency_ratio(crew, scenarios):
    saved = crew.expert.post(scenarios, {"name": "AHP", "method": "grey", "weights": "s/o=2,s/d=4,o/d=2"})
    assert saved["parameters"]["weights"] == pytest.approx({"s": 4 / 7, "o": 2 / 7, "d": 1 / 7})
    assert (saved["parameters"]["consistency_ratio"], saved["warnings"]) == (0, [])
    circular = crew.expert.patch(f"{scenarios}{saved['id']}/", {"weights": "s/o=3,s/d=1/3,o/d=3"})
    assert "contradict" in circular["warnings"][0]
    assert crew.expert.patch(f"{scenarios}{saved['id']}/", {"method": "ap"})["weights"] == ""


@pytest.mark.parametrize(
    ("values", "field"),
    [({"name": "TAKEN"}, "name"), ({"method": "fuzzy"}, "method"), ({"weights": "leal"}, "weights"), ({"xi": 2}, "xi")],
)
def test_a_bad_scenario_is_refused_by_name(crew, scenarios, values, field):
    crew.expert.post(scenarios, {"name": "Taken"})
    assert list(crew.expert.post(scenarios, {"name": "New", **values}, 400)) == [field]


def test_scales_cannot_be_shortened_under_a_scenario_that_needs_ten_levels(crew, sheet):
    saved = crew.expert.post(sheet.path + "scenarios/", {"name": "VDA", "method": "ap"})
    assert "“VDA”" in sheet.configure(400, scale="five-levels")["scale"][0]
    crew.expert.delete(f"{sheet.path}scenarios/{saved['id']}/")
    sheet.configure(scale="five-levels")
    assert list(sheet.ranking("method=ap", 400)) == ["method"]


def test_a_revision_is_ranked_by_the_default_that_it_had(crew, sheet, scenarios):
    sheet.save_revision()
    crew.facilitator.post(scenarios, {"name": "Plain", "method": "so", "default": True})
    assert (_first(sheet, "revision=1"), _first(sheet)) == (("rpn", "Common"), ("so", "Severe"))
    assert pluck(crew.viewer.get(sheet.path + "comparison/?old=1")["header"], "new") == ["Plain (default): S × O"]
