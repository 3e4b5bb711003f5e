from urllib.parse import urlsplit

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
PUMP = """Component,Function,Failure mode,Effect,Cause,S,O,D
Shaft,Turn,Bent,Noise,Overload,5,4,3
Shaft,Turn,Bent,Noise,Bad batch,5,2,2
Shaft,Turn,Broken,No flow,Fatigue,9,2,6
Seal,Hold oil,Worn,Leak,Dirt,4,6,1
"""
CAUSES = ["Overload", "Bad batch", "Fatigue", "Dirt"]


class People:
    """Separate browsers, whose script errors, policy violations, broken files and other hosts fail the test."""

    def __init__(self, browser):
        self.browser, self.contexts, self.problems = browser, [], []

    def arrive(self, url, browser=None, **options):
        context = (browser or self.browser).new_context(**{"viewport": {"width": 1440, "height": 900}, **options})
        context.set_default_timeout(15_000)
        self.contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: self.problems.append(error.stack))
        page.on(
            "request",
            lambda request: self._watch(request.url, urlsplit(request.url).hostname not in ("127.0.0.1", None)),
        )
        page.on("console", lambda said: self._watch(said.text, "Content Security Policy" in said.text))
        page.on(
            "response", lambda r: self._watch(f"{r.status} {r.url}", r.status >= (400 if "/static/" in r.url else 500))
        )
        page.goto(url)
        return page

    def _watch(self, url, wrong):
        if wrong:
            self.problems.append(url)

    def sign_in(self, url, email, password, **options):
        page = self.arrive(url, **options)
        page.get_by_label("E-mail").fill(email)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_label("Your account")).to_be_visible()
        return page

    def leave(self):
        for context in self.contexts:
            context.close()


def keys(page, *steps):
    """A step in angle brackets is a key to press. Any other is typed."""
    for step in steps:
        if step.startswith("<") and step.endswith(">"):
            page.keyboard.press(step[1:-1])
        else:
            page.keyboard.type(step)


def column(page, name):
    return page.locator(f"#grid [data-column={name}]")


def cell(page, text):
    return page.get_by_role("gridcell", name=text, exact=True)


def press(page, name):
    """Once the page that has the button has its scripts too."""
    (button := page.get_by_role("button", name=name)).wait_for()
    page.wait_for_load_state()
    button.click()


def after_reload(page, name, texts):
    expect(column(page, name)).to_have_text(texts)
    saved(page)
    page.reload()
    expect(column(page, name)).to_have_text(texts)


def saved(page, changes=1):
    """They are sent one by one."""
    expect(page.locator("#status")).to_have_text("Saved", timeout=15_000 + 500 * changes)


def ready(page):
    expect(page.get_by_role("grid")).to_be_focused()


def upload(page, label, name, data):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def preview(page, name, data):
    page.get_by_role("link", name="Import a worksheet").click()
    upload(page, "Worksheet", name, data)
    page.get_by_role("button", name="Continue").click()


def finish_import(page):
    page.get_by_role("button", name="Import").click()
    page.get_by_role("link", name="Open the worksheet").click()
    ready(page)
    return page


def imported(page, text):
    preview(page, "pump.csv", text.encode())
    return finish_import(page)
