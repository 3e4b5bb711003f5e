from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from tests.crew import pluck


def _together(*tasks):
    def run(task):
        try:
            return task()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(tasks)) as pool:
        return list(pool.map(run, tasks))


def test_simultaneous_raters_lose_nothing_and_versions_have_no_gaps(worker, crew, sheet):
    rows = [sheet.add(cause=str(number)) for number in range(10)]

    def rater(name, value):
        return lambda: [sheet.rate(row, name, severity=value, occurrence=value, detection=1) for row in rows]

    _together(rater("owner", 2), rater("facilitator", 3), rater("expert", 10), lambda: [sheet.ranking() for _ in rows])
    assert sheet.rows("rpn") == pluck(sheet.ranking()["results"], "score") == [25] * 10
    assert pluck(crew.viewer.get(sheet.path + "changes/")["results"], "version") == list(range(41, 0, -1))


def test_of_two_simultaneous_edits_of_one_field_exactly_one_wins(worker, crew, sheet):
    row = sheet.add()

    def editor(api, text):
        return lambda: api.send("PATCH", sheet.at(row), {"cause": text, "base_version": row["version"]}).status_code

    statuses = _together(editor(crew.owner, "first"), editor(crew.expert, "second"))
    assert sorted(statuses) == [200, 409]
    assert sheet.rows("cause") == [["first", "second"][statuses.index(200)]]


def test_two_components_moved_into_each_other_at_once_make_no_cycle(worker, crew, sheet):
    path = f"systems/{sheet.header()['system']}/components/"
    a, b = (sheet.add(component=name)["component_id"] for name in "ab")

    def mover(api, child, parent):
        return lambda: api.send("PATCH", f"{path}{child}/", {"parent": parent}).status_code

    assert sorted(_together(mover(crew.owner, a, b), mover(crew.expert, b, a))) == [200, 400]
