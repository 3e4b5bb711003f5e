import hashlib

import pytest

from apps.base.sizes import MOST_BYTES

PNG = b"\x89PNG\r\n\x1a\n" + bytes(20)


@pytest.fixture
def row(sheet):
    return sheet.add(component="Shaft")


@pytest.fixture
def files(sheet, row):
    return f"systems/{sheet.header()['system']}/components/{row['component_id']}/attachments/"


@pytest.mark.parametrize(
    ("name", "data", "served", "disposition"),
    [
        ("page.html", b"<script>alert(1)</script>", "application/octet-stream", "attachment"),
        ("drawing.svg", b'<svg onload="alert(1)"/>', "application/octet-stream", "attachment"),
        ("liar.png", b"<html><script>alert(1)</script>", "application/octet-stream", "attachment"),
        ("foto ação.png", PNG, "image/png", "inline"),
    ],
)
def test_a_file_comes_back_whole_and_never_as_active_content(crew, files, name, data, served, disposition):
    stored = crew.expert.upload(files, name, data, 201)
    assert (stored["name"], stored["sha256"]) == (name, hashlib.sha256(data).hexdigest())
    response = crew.browser("viewer").get(stored["url"])
    assert (response.content, response["Content-Type"]) == (data, served)
    assert response["Content-Disposition"].startswith(disposition)
    assert (response["X-Content-Type-Options"], "sandbox" in response["Content-Security-Policy"]) == ("nosniff", True)
    assert crew.browser("outsider").get(stored["url"]).status_code == 404


def test_a_file_that_is_too_large_or_empty_is_refused(crew, files):
    assert "25 MB" in crew.expert.upload(files, "big.bin", bytes(MOST_BYTES + 1), 400)["file"][0]
    assert "empty" in crew.expert.upload(files, "none.bin", b"", 400)["file"][0]
    assert crew.viewer.get(files)["count"] == 0


def test_a_component_keeps_its_files_when_no_row_names_it_and_says_that_they_go_with_it(crew, sheet, row, files):
    crew.expert.upload(files, "shaft.png", PNG, 201)
    sheet.edit(row, component="Axle")
    assert crew.viewer.get(files)["count"] == 1
    assert crew.expert.delete(files.removesuffix("attachments/"))["removed"] == ["1 attached file"]


def test_a_revision_keeps_the_evidence_that_it_refers_to(crew, sheet, row):
    at = f"actions/{sheet.plan(row)['id']}/attachments/"
    file = crew.expert.upload(at, "test.txt", b"passed", 201)
    sheet.save_revision()
    crew.expert.delete(f"{at}{file['id']}/")
    assert sheet.actions()[0]["attachments"] == []
    (kept,) = crew.viewer.get(sheet.path + "revisions/1/actions/")["results"][0]["attachments"]
    assert crew.viewer.client.get(kept["url"]).content == b"passed"
