"""Takes the README's screenshots from the demo: python -m tests.browser.pictures"""

import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.conftest import launch
from tests.browser.people import People
from tests.processes import ROOT, site

FOLDER = ROOT / "docs" / "pictures"


def take(page, name):
    page.wait_for_timeout(800)
    page.screenshot(path=(path := FOLDER / f"{name}.png"))
    Image.open(path).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        site(Path(folder), "--demo") as server,
        sync_playwright() as playwright,
    ):
        people, password = People(launch(playwright.chromium)), server.find(r"Password: (\S+)")
        page = people.sign_in(server.url, "facilitator@example.com", password, viewport={"width": 1440, "height": 780})
        for name, links in (
            ("worksheet", ["Oil-can line, with example ratings"]),
            ("discussion", ["Oil-can line, with example ratings", "Discuss next"]),
            ("tree", ["Gear pump", "Diagrams", "Vibration"]),
        ):
            page.goto(f"{server.url}/teams/1/")
            for link in links:
                page.get_by_role("link", name=link, exact=True).first.click()
            take(page, name)


if __name__ == "__main__":
    main()
