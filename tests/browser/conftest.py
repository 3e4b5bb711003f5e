import os
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.people import PUMP, People, imported
from tests.processes import site

expect.set_options(timeout=15_000)


def launch(chromium):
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
            return chromium.launch(args=arguments, **choice)
    with suppress(Error, subprocess.SubprocessError):
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True, timeout=300)
        return chromium.launch(args=arguments)
    return None


# Not for the session: Django refuses to query while Playwright's event loop runs.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        launched = launch(playwright.chromium)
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


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """The demo, which tests share: each imports an analysis of its own."""
    with site(tmp_path_factory.mktemp("site"), "--demo") as running:
        yield running


@pytest.fixture(scope="session")
def sessions():
    return {}


@pytest.fixture
def visit(people, server, sessions):
    """Each role signs in once, since checking a password is slow by design."""

    def visit(role, url=None, **options):
        if role in sessions:
            return people.arrive(url or server.url, storage_state=sessions[role], **options)
        page = people.sign_in(url or server.url, f"{role}@example.com", server.find(r"Password: (\S+)"), **options)
        sessions[role] = page.context.storage_state()
        return page

    return visit


@pytest.fixture
def page(visit):
    """A facilitator, in a small worksheet of its own."""
    return imported(visit("facilitator"), PUMP)
