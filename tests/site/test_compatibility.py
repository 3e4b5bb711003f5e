import copy
import gzip
import json

import pytest
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from tests.crew import DATA
from tests.site.compatibility import breaks

KEPT = [json.loads(gzip.decompress(path.read_bytes())) for path in sorted((DATA / "schemas").glob("*.json.gz"))]


def test_a_client_of_any_release_still_works():
    now = json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={}))
    assert [breaks(old, now) for old in KEPT] == [[]] * max(len(KEPT), 1)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda paths, shapes: paths["/api/v1/teams/"].pop("post"), "no longer accepts POST /api/v1/teams/"),
        (lambda paths, shapes: shapes["Job"]["properties"].pop("progress"), "no longer gives"),
        (lambda paths, shapes: shapes["Job"]["properties"]["id"].update(type="string"), "id: string"),
        (lambda paths, shapes: shapes["Job"]["properties"]["id"].update(nullable=True), "id: null"),
        (lambda paths, shapes: shapes["TokenRequest"]["required"].append("read_only"), "read_only: always"),
        (lambda paths, shapes: shapes["TokenRequest"]["properties"]["name"].update(maxLength=9), "maxLength 9"),
        (lambda paths, shapes: shapes["RoleEnum"]["enum"].remove("viewer"), "role = viewer"),
        (lambda paths, shapes: shapes["TokenRequest"]["properties"]["name"].update(maxLength=999), None),
        (
            lambda paths, shapes: shapes["TokenRequest"]["properties"].update(new={"type": "string", "minLength": 1}),
            None,
        ),
        (lambda paths, shapes: shapes["Job"]["properties"].update(new={"type": "string", "nullable": True}), None),
    ],
)
def test_the_check_tells_a_break_from_an_addition(change, said):
    changed = copy.deepcopy(KEPT[0])
    change(changed["paths"], changed["components"]["schemas"])
    found = breaks(KEPT[0], changed)
    assert any(said in each for each in found) if said else found == []
