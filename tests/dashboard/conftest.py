"""One server and one Chromium for all the browser tests."""

import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from ridelab.benchmarks.browser import NO_CHROMIUM, WINDOW, find_chromium, served, when

PATIENCE = 120_000  # milliseconds; a mechanism may have to compile

# The scenario that the server starts with: one of everything, and quick.
TOWN = """
seed = 3
days = 3
city = { kind = "grid", width = 12, height = 9 }
demand = { kind = "uniform", people = 120, duration = 40, lead = 5 }
centre = { interval = 2 }
fallback = { kind = "insertion" }
fleet = { vehicles = 3 }
adoption = { innovation = 0.7 }
"""


@pytest.fixture(scope="session")
def browser():
    if (chromium := find_chromium()) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_CHROMIUM)
    expect.set_options(timeout=PATIENCE / 4)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("town") / "town.toml"
    path.write_text(TOWN)
    return path


@pytest.fixture(scope="session")
def server(town):
    """The address, the process, and the folder of its temporary files."""
    (temporary := town.parent / "temporary").mkdir()
    command = ("ridelab", "serve", str(town), "--port", "0", "--no-open")
    with served(*command, variables={"TMPDIR": str(temporary)}) as (address, process):
        yield address, process, temporary


class Tab:
    """A page that notes every console error, and every request beyond its own server."""

    def __init__(self, browser, address, allowed=()):
        self.page, self.faults = browser.new_page(viewport=WINDOW), []
        self.page.set_default_timeout(PATIENCE)
        self.page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self._own = {urlsplit(each).netloc for each in (address, *allowed)}
        self.page.on("request", self._check)
        self.page.on("websocket", self._check)
        self.page.goto(address)
        self.until("state.isReady")

    def _check(self, request):
        if not request.url.startswith(("blob:", "data:")) and urlsplit(request.url).netloc not in self._own:
            self.faults.append(f"a request to {request.url}")

    def until(self, condition):
        return self.page.wait_for_function(when(condition), polling=50).json_value()

    @property
    def state(self):
        return self.until("true")

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def open(self, name):
        self.page.get_by_role("tab", name=name).click()
        return self.page.get_by_role("tabpanel", name=name)

    def restarted(self, action):
        """Do something that starts a new run, and wait for its first frame."""
        former = self.state["run"]
        action()
        return self.until(f"state.run > {former} && state.isReady")

    def choose(self, label, option):
        return self.restarted(lambda: self.field(label).select_option(option))

    def type(self, key, text):
        self.field(key).fill(text)
        self.field(key).press("Enter")

    def pause(self):
        if self.state["playing"]:
            self.press("Pause")

    def seek(self, thousandths):
        self.pause()
        self.field("Time of day").fill(str(thousandths))
        self.until("state.isReady")
        self.page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")
        return self.state

    def download(self, what, folder):
        with self.page.expect_download() as waiting:
            self.press(what)
        waiting.value.save_as(path := folder / waiting.value.suggested_filename)
        return path

    def finish_day(self):
        self.press("Skip to the end of the day")
        return self.until("state.over")


@pytest.fixture(scope="session")
def open_tab(browser, server):
    return lambda address=server[0], allowed=(): Tab(browser, address, allowed)


@pytest.fixture(scope="module")
def shared_tab(open_tab):
    yield (opened := open_tab())
    opened.page.close()  # an open page goes on drawing, and takes a core from all later tests


@pytest.fixture
def tab(shared_tab):
    """The one tab, paused at the start of the town's first day."""
    shared_tab.page.keyboard.press("Escape")
    shared_tab.choose("Scenario", "town.toml")
    shared_tab.restarted(lambda: shared_tab.press("Reset"))
    shared_tab.field("Speed").select_option("2")
    shared_tab.open("Charts")
    shared_tab.press("Today")
    yield shared_tab
    faults, shared_tab.faults[:] = list(shared_tab.faults), []
    assert not faults
