"""The dashboard in headless Chromium: how soon it shows the city, and how smoothly it moves a crowd."""

import atexit
import json
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import psutil

import ridelab

from ..simulation.scenario.files import load_scenario
from ..simulation.scenario.text import plain_toml
from .browser import NO_CHROMIUM, WINDOW, find_chromium, served, when
from .workload import Baseline, Unavailable, Workload

_SECONDS = 10
RUSH_HOUR = 480.0

# A frame counts only if the page's clock has moved, so that waiting for the model counts against the page.
_COUNT_OURS = """(seconds) => new Promise((done) => {
  const [app, began] = [document.querySelector(".rl-app"), performance.now()];
  let [frames, shown, fewest] = [0, null, Infinity];
  requestAnimationFrame(function count(now) {
    const { time, maps } = app.state();
    [frames, shown, fewest] = [frames + (time !== shown), time, Math.min(fewest, maps[0].moving)];
    if (now - began < 1000 * seconds) requestAnimationFrame(count);
    else done([(1000 * frames) / (now - began), fewest]);
  });
})"""
_COUNT_PICTURES = """(seconds) => new Promise((done) => {
  const seen = new Set();
  setInterval(() => seen.add(document.querySelector("img.widget-image")?.src), 20);
  setTimeout(() => done((seen.size - 1) / seconds), 1000 * seconds);
})"""


def crowd(scale: float) -> dict[str, Any]:
    """A grid city in which over 5,000 cars are on the road from eight o'clock, at scale 1."""
    side = round(100 * scale**0.5)
    demand = {"people": round(16_500 * scale), "driver_share": 0.7, "start": 410, "duration": 120, "flexibility": 5}
    return {
        "city": {"kind": "grid", "width": side, "height": side, "speed": 0.5 * side},
        "demand": {"kind": "uniform", "lead": 5} | demand,
        "centre": {"interval": 2},
    }


def _page(stack: ExitStack) -> Any:
    from playwright.sync_api import sync_playwright

    if (chromium := find_chromium()) is None:
        raise Unavailable(NO_CHROMIUM)
    atexit.register(stack.close)
    browser = stack.enter_context(sync_playwright()).chromium.launch(executable_path=chromium)
    page = browser.new_page(viewport=WINDOW)  # type: ignore[arg-type]
    page.set_default_timeout(300_000)
    return page


def _town(scale: float) -> dict[str, Any]:
    """The default scenario, with its people and vehicles multiplied."""
    city = load_scenario("city")
    people = city.tables()["demand"]["people"]
    size = {"demand.people": round(people * scale), "fleet.vehicles": round(city.fleet.vehicles * scale)}
    return city.with_settings(size).tables()


def _open_ours(stack: ExitStack, page: Any, tables: dict[str, Any]) -> None:
    scenario = Path(stack.enter_context(tempfile.TemporaryDirectory()), "scenario.toml")
    scenario.write_text(plain_toml(tables))
    page.goto(stack.enter_context(served("ridelab", "serve", str(scenario), "--port", "0", "--no-open"))[0])


def _open_stock(stack: ExitStack, page: Any, tables: dict[str, Any]) -> None:
    variables = {"RIDELAB_CROWD": json.dumps(tables), "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false"}
    options = ("--production", "--no-check-version", "--no-open", "--host", "127.0.0.1", "--port", "0")
    address, server = stack.enter_context(
        served("solara", "run", f"{__package__}._stock_view", *options, variables=variables)
    )
    while server.poll() is None and not psutil.Process(server.pid).net_connections():
        time.sleep(0.1)
    page.goto(address)
    page.locator("img.widget-image").wait_for()


def _first_frame(scale: float) -> Callable[[], str]:
    page = _page(stack := ExitStack())
    ridelab.run("city", set={"days": 1})  # a warm start has its kernels compiled

    def start() -> str:
        with stack:
            began = time.perf_counter()
            _open_ours(stack, page, _town(scale))
            page.wait_for_function(when("state.isReady"), polling=50)
            drawn = time.perf_counter() - began
            page.wait_for_function(when("state.maps[0].moving"), polling=50)
            return f"first frame after {drawn:.1f} s, cars moving after {time.perf_counter() - began:.1f} s"

    return start


def _stock_first_frame(scale: float) -> Callable[[], str]:
    _require_stock()
    page = _page(stack := ExitStack())

    def start() -> str:
        with stack:
            began = time.perf_counter()
            _open_stock(stack, page, _town(scale))
            return f"first frame after {time.perf_counter() - began:.1f} s"

    return start


def _require_stock() -> None:
    if not find_spec("altair"):
        raise Unavailable("Mesa's own view needs altair; install it")


def _ours(scale: float) -> Callable[[], str]:
    page = _page(stack := ExitStack())
    _open_ours(stack, page, crowd(scale))
    for speed, until in (("10", RUSH_HOUR - 6), ("2", RUSH_HOUR)):
        page.get_by_label("Speed", exact=True).select_option(speed)
        page.wait_for_function(when(f"state.time >= {until}"), polling=100)

    def watch() -> str:
        with stack:
            rate, fewest = page.evaluate(_COUNT_OURS, _SECONDS)
        return f"{rate:.1f} frames a second, with at least {fewest:,} cars moving"

    return watch


def _stock(scale: float) -> Callable[[], str]:
    _require_stock()
    page = _page(stack := ExitStack())
    _open_stock(stack, page, crowd(scale))
    page.get_by_role("button", name="▶").click()

    def watch() -> str:
        with stack:
            return f"{page.evaluate(_COUNT_PICTURES, _SECONDS):.1f} frames a second"

    return watch


WORKLOADS = [
    Workload(
        "dashboard",
        lambda scale: f"{16_500 * scale:,.0f} people, watched for {_SECONDS} s",
        "30 frames a second with 5,000 moving",
        _ours,
        [Baseline("Mesa's SolaraViz", _stock)],
        scales=(1.0, 0.1),
    ),
    Workload(
        "first-frame",
        lambda scale: f"`ridelab serve` for {_town(scale)['demand']['people']:,} people",
        "10 s",
        _first_frame,
        [Baseline("Mesa's SolaraViz", _stock_first_frame)],
        scales=(1.0, 10.0),
    ),
]
