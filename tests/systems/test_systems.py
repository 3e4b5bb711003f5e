import pytest

from tests.crew import Worksheet, pluck


@pytest.fixture
def system(crew):
    return f"systems/{crew.expert.post(crew.path + 'systems/', {'name': 'Kettle'})['id']}/"


def _add(crew, system, name, parent=None):
    return crew.expert.post(system + "components/", {"name": name, "parent": parent})["id"]


def _tree(crew, system):
    return pluck(crew.viewer.get(system + "components/")["results"], "name", "parent")


def test_components_are_listed_under_their_parents_and_can_be_reordered(crew, system):
    lid, body = _add(crew, system, "Lid"), _add(crew, system, "Body")
    _add(crew, system, "Hinge", lid)
    assert _tree(crew, system) == [("Lid", None), ("Hinge", lid), ("Body", None)]
    crew.expert.patch(f"{system}components/{body}/", {"position": 1})
    assert _tree(crew, system) == [("Body", None), ("Lid", None), ("Hinge", lid)]


def test_a_cycle_a_twin_and_a_foreign_parent_are_refused_and_change_nothing(crew, system):
    lid = _add(crew, system, "Lid")
    pin = _add(crew, system, "Pin", _add(crew, system, "Hinge", lid))
    theirs = crew.outsider.post(f"teams/{crew.other_team.pk}/systems/", {"name": "Valve"})["id"]
    foreign = crew.outsider.post(f"systems/{theirs}/components/", {"name": "Stem"})["id"]
    before = _tree(crew, system)
    for parent in (lid, pin, foreign):
        assert list(crew.expert.patch(f"{system}components/{lid}/", {"name": "Cap", "parent": parent}, 400)) == [
            "parent"
        ]
    assert list(crew.expert.patch(f"{system}components/{pin}/", {"name": "Lid", "parent": None}, 400)) == ["name"]
    assert list(crew.expert.post(system + "functions/", {"text": "Seal", "component": foreign}, 400)) == ["component"]
    assert list(crew.expert.post(crew.path + "analyses/", {"name": "Valve", "system": theirs}, 400)) == ["system"]
    assert _tree(crew, system) == before


def test_a_rename_is_logged_in_just_the_analyses_that_use_the_component(crew, system):
    lid = _add(crew, system, "Lid")
    first, second, idle = (Worksheet.create(crew, system=int(system.split("/")[1])) for _ in range(3))
    rows = [sheet.add(component="Lid") for sheet in (first, second)]
    crew.expert.patch(f"{system}components/{lid}/", {"name": "Cover"})
    assert [sheet.header()["version"] for sheet in (first, second, idle)] == [3, 3, 1]
    assert second.rows("component") == ["Cover"]
    history = crew.viewer.get(first.at(rows[0], "changes/"))["results"]
    assert pluck(history, "action") == ["system.change", "row.add"]
    assert pluck(history[0]["items"], "old", "new") == [("Lid", "Cover")]


def test_a_part_in_use_is_archived_and_an_unused_one_deleted_with_what_is_in_it(crew, system):
    lid, base = _add(crew, system, "Lid"), _add(crew, system, "Base")
    _add(crew, system, "Hinge", lid)
    crew.expert.post(system + "functions/", {"text": "Carry current", "component": _add(crew, system, "Cord", base)})
    sheet = Worksheet.create(crew, system=int(system.split("/")[1]))
    row = sheet.add(component="Hinge", function="Swing")
    assert crew.expert.delete(f"{system}components/{base}/")["removed"] == ["1 component", "1 function"]
    assert "archived" in crew.expert.delete(f"{system}components/{lid}/")["note"]
    assert "archived" in crew.expert.delete(f"{system}functions/{row['function_id']}/")["note"]
    assert pluck(crew.viewer.get(system + "components/")["results"], "name", "archived") == [
        ("Lid", True),
        ("Hinge", True),
    ]
    assert sheet.rows("component", "function") == [("Hinge", "Swing")]


def test_a_name_that_two_components_share_is_refused_with_the_choices(crew, system):
    bolts = [_add(crew, system, "Bolt", _add(crew, system, name)) for name in ("Lid", "Base")]
    sheet = Worksheet.create(crew, system=int(system.split("/")[1]))
    row = sheet.add()
    assert f"{bolts[0]}: Lid › Bolt; {bolts[1]}: Base › Bolt" in sheet.edit(row, 400, component="Bolt")["component"][0]
    assert sheet.edit(row, component_id=bolts[1])["component_id"] == bolts[1]


def test_deleting_a_system_says_that_its_analyses_go(crew, sheet):
    sheet.add(component="Shaft")
    assert "1 analysis" in crew.facilitator.delete(f"systems/{sheet.header()['system']}/")["removed"]
    crew.owner.get(sheet.path, 404)


def test_a_mistyped_name_leaves_the_system_again_but_a_built_one_stays(crew, system):
    _add(crew, system, "Lid")
    sheet = Worksheet.create(crew, system=int(system.split("/")[1]))
    row = sheet.add(component="Lid")
    sheet.edit(row, component="Shfat", function="Turn")
    sheet.edit(row, component="Shaft")
    assert _tree(crew, system) == [("Lid", None), ("Shaft", None)]
    assert pluck(crew.viewer.get(system + "functions/")["results"], "text") == ["Turn"]
