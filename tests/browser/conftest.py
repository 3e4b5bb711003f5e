import os
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.people import People

expect.set_options(timeout=15_000)


def _launch(playwright):
    """A browser that is installed, or else Playwright's own, fetched once."""
    arguments = ["--disable-background-networking", "--disable-gpu"]
    installed = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    for choice in [
        *({"executable_path": path} for path in installed),
        {"channel": "chrome"},
        {"channel": "msedge"},
        {},
    ]:
        with suppress(Error):
            return playwright.chromium.launch(args=arguments, **choice)
    with suppress(Error, subprocess.SubprocessError):
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True, timeout=300)
        return playwright.chromium.launch(args=arguments)
    return None


# Not for the session: Django refuses to query while Playwright's event loop runs.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        launched = _launch(playwright)
        if launched is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("No browser: install Chromium, Chrome or Edge.")
        yield launched
        launched.close()


@pytest.fixture
def people(browser):
    everyone = People(browser)
    yield everyone
    everyone.leave()
    assert everyone.problems == []
