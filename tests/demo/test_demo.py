import math

import pytest

from apps.demo.loading import load_demo
from apps.ratings.models import Rating
from apps.teams.models import Membership, Role, User
from tests.crew import Api, pluck


@pytest.mark.django_db
def test_the_demo_has_each_role_the_studies_and_only_example_ratings():
    load_demo()
    emails, password = load_demo()
    assert all(User.objects.get(email=email).check_password(password) for email in emails)
    assert sorted(Membership.objects.values_list("role", flat=True)) == sorted(Role.values)
    api = Api(User.objects.get(email="expert@example.com"))
    analyses = dict(pluck(api.get("analyses/")["results"], "name", "id"))
    assert len(analyses) == 9
    published = api.get(f"analyses/{analyses['Oil-can line']}/rows/")["results"]
    assert pluck(published, "rpn") == [50, 12, 32, 288, 240, 125, 60, 27]
    assert set(Rating.objects.values_list("example", flat=True)) == {True}

    rows = f"analyses/{analyses['Oil-can line, with example ratings']}/rows/"
    rated = api.put(f"{rows}{api.get(rows)['results'][0]['id']}/my-rating/", {"detection": 10})
    assert pluck(rated["ratings"]["detection"]["raters"], "example") == [True, True, False]


@pytest.mark.django_db
def test_the_demo_gives_the_manager_something_of_everything():
    load_demo()
    api = Api(User.objects.get(email="manager@example.com"))
    work = api.get("me/work/")
    assert (pluck(work["actions"], "overdue"), pluck(work["to_approve"], "number")) == ([True], [2])
    overview = api.get(f"teams/{api.get('teams/')['results'][0]['id']}/overview/")
    assert pluck(overview["reviews"], "name", "review_due") == [("Power distribution", True)]
    assert overview["accepted"] == 1
    measured = pluck(api.get("actions/?status=completed")["results"], "measure_before", "measure_after")
    assert measured == [(0.15, 0), (0.6, 0.09)]

    analyses = {name: f"analyses/{key}/" for name, key in pluck(api.get("analyses/")["results"], "name", "id")}
    assert api.get(analyses["Oil-can line, with example ratings"] + "robustness/")["varying_cells"]
    pumps = analyses["Pump set, with example FMECA and field data"]
    assert len(api.get(pumps + "method-comparison/")["methods"]) == 8
    assert (api.get(pumps + "criticality/")["warnings"], api.get(pumps + "criticality/matrix/")["unplaced"]) == ([], 0)
    findings = api.get(pumps + "field-data/")
    assert pluck(findings["unforeseen"], "failure_mode") == ["Insert is torn", "Ran hot and locked"]
    assert findings["contradicted"][0]["cause"] == "Dry running"

    pump, circuit = analyses["Gear pump"], analyses["Hydraulic circuit, an example"]
    assert pluck(api.get(pump + "links/")["results"], "drifted") == [False] * 3
    found = {each["name"]: each["id"] for path in (pump, circuit) for each in api.get(path + "diagrams/")["results"]}
    assert "Example: why bearings wear" in found
    # The rates of the shaft, the bearing and the side plates.
    vibration = -math.expm1(-8760 * (12 + 6 + 2.4) * 1e-6)
    assert api.get(f"trees/{found['Vibration']}/results/")["probability"] == pytest.approx(vibration)
    assert api.get(f"networks/{found['The bridge']}/results/")["reliability"] == pytest.approx(0.957185)
