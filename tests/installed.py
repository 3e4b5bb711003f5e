"""Installs the package outside the checkout, and tries its demo in a browser. It is slow, so it runs only when named:

python3 scripts/dev.py test tests/installed.py -k wheel     (or -k git, which installs the last commit)
"""

import os
import subprocess
import sys
import venv

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import browser, people  # noqa: F401
from tests.browser.people import column
from tests.processes import ROOT, environment, running


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_demo_serves_styled_working_pages(people, tmp_path, source):  # noqa: F811
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    venv.create(tmp_path / "venv", with_pip=True)
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run(
        [scripts / "pip", "install", "-q", "--no-compile", "-c", ROOT / "constraints.txt", package], check=True
    )
    assert "SIL Open Font License" in next(tmp_path.rglob("fmea_site/static/dist/LICENCES.txt")).read_text(
        encoding="utf-8"
    )

    with running(["serve", "--demo", "--port", "0"], environment(tmp_path / "data"), [scripts / "fmea"]) as server:
        page = people.sign_in(server.wait_for("Ctrl+C").url, "expert@example.com", server.find(r"Password: (\S+)"))
        page.get_by_role("link", name="DC traction breaker").first.click()
        expect(column(page, "rpn").first).to_have_text("46.82")
        expect(page.get_by_role("columnheader", name="Cause")).to_have_css("position", "sticky")
        page.get_by_role("link", name="Ranking").click()
        expect(page.locator("#pareto .plot")).to_contain_text("Câmara de arco")
        page.context.set_extra_http_headers({"Accept-Language": "pt-BR"})
        page.reload()
        expect(page.get_by_role("link", name="Planilha", exact=True)).to_be_visible()
