"""The dashboard in Chromium, as its user works it. Every test also fails on a console error or an outside request."""

import http.client
import math
import re
import time
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

import ridelab
from ridelab.benchmarks.browser import WINDOW, served
from ridelab.dashboard.views.editing import ready_scenarios
from ridelab.dashboard.views.form import mechanisms
from ridelab.simulation.results.labels import readable
from ridelab.simulation.scenario.files import load_scenario

TRIPS = """id,role,origin_x,origin_y,destination_x,destination_y,earliest
dan,driver,0,0,10,4,8:00
<img src=x onerror=alert(1)>,rider,2,0,10,2,8:00
"""


def picture(tab):
    return tab.page.locator(".rl-traffic").first.evaluate("canvas => canvas.toDataURL()")


def summary_on_page(tab, heading, column=0):
    card = tab.open("Charts").locator("section", has_text=heading)
    expect(card).to_be_visible()
    rows = [text.split("\t") for text in card.locator("tr:has(th)").all_inner_texts()]
    return [row[1 + column] for row in rows]


def summary_of(result):
    return [number for _, number, _ in readable(result.summary, result.scenario)]


def upload(tab, name, text):
    tab.field("Files to import").set_input_files({"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def test_the_city_moves_as_soon_as_it_opens_and_each_tab_has_its_own(tab, open_tab, server):
    other = open_tab()
    first = other.until("state.maps[0].moving > 2 && state.maps[0].flying > 0")
    before = picture(other)
    later = other.until(f"state.time > {first['time'] + 0.5}")
    assert picture(other) != before
    was, now = first["maps"][0]["agents"], later["maps"][0]["agents"]
    assert any(was[agent] != now[agent] for agent in was.keys() & now.keys())
    assert (tab.state["playing"], tab.state["maps"][0]["moving"]) == (False, 0)

    other.field("Days to run").fill("5000")
    other.press("Run")
    other.until("state.day > 2")
    assert not other.faults
    other.page.close()
    process, busy = psutil.Process(server[1].pid), []
    while len(busy) < 30 and min(busy, default=1) > 0.02:  # 5,000 days would keep it at work for many minutes
        began = sum(process.cpu_times()[:2])
        time.sleep(1)
        busy.append(sum(process.cpu_times()[:2]) - began)
    assert min(busy) <= 0.02


def test_play_pause_step_skip_and_reset(tab):
    dawn = tab.state["time"]
    tab.press("Step")
    assert tab.until(f"state.time > {dawn + 1}")["time"] == pytest.approx(dawn + 1, abs=0.01)  # the fallback clears
    tab.press("Play")
    tab.until(f"state.time > {dawn + 3}")
    tab.press("Pause")
    paused = tab.state["time"]
    tab.page.wait_for_timeout(300)
    assert tab.state["time"] == paused
    assert tab.finish_day()["day"] == 1
    tab.press("Play")
    tab.until("state.day == 2 && state.playing")
    state = tab.restarted(lambda: tab.press("Reset"))
    assert (state["day"], state["time"], state["playing"]) == (1, dawn, False)


def test_running_days_gives_the_figures_of_a_headless_run(tab, town):
    tab.field("Days to run").fill("4")  # one more than the scenario has
    tab.press("Run")
    tab.until("state.day == 4 && state.over")
    result = ridelab.run(town, set={"days": 4})
    result.verify()
    assert summary_on_page(tab, "Summary of days 1 to 4") == summary_of(result)
    last = result.days.iloc[-1]
    expect(tab.page.locator("[data-figure=success_pct]")).to_have_text(f"{last.success_pct:.1f}")
    tab.open("Adoption")
    for figure in ("joined", "members", "quit", "active"):
        expect(tab.page.locator(f"[data-figure={figure}]")).to_have_text(f"{last[figure]:.0f}")
    expect(tab.page.get_by_text("Residents who are members")).to_be_visible()


@pytest.mark.parametrize("name", ready_scenarios())
def test_every_ready_scenario_plays_to_the_end_of_a_day(tab, name):
    tab.choose("Scenario", name)
    expect(tab.page.get_by_text(ready_scenarios()[name])).to_be_visible()
    scenario = load_scenario(name)
    if getattr(scenario.demand, "people", 0) > 200 and not scenario.choice:  # with it, few of them ask
        tab.open("Settings")
        tab.restarted(lambda: tab.type("demand.people", "200"))
    tab.field("Speed").select_option("10")
    tab.until("state.maps[0].moving > 0")
    tab.finish_day()
    assert int(summary_on_page(tab, "Summary of day 1")[0].replace(",", "")) > 0
    expect(tab.open("Messages").locator("li").first).to_be_visible()
    expect(tab.page.locator(".rl-notice.rl-fault")).to_have_count(0)


def test_every_mechanism_runs_from_the_picker(tab):
    for kind, sentence in mechanisms().items():
        tab.choose("Mechanism", kind)
        expect(tab.page.locator(".rl-pane").first.get_by_text(sentence)).to_be_visible()
        tab.finish_day()
        # With no scheme the first day is over at once, so the skip goes on to another.
        assert summary_on_page(tab, "Summary of day" if kind == "none" else "Summary of day 1")


def test_the_inspector_follows_a_clicked_agent_and_says_why_a_trip_was_not_served(tab, town):
    agents = tab.seek(350)["maps"][0]["agents"]
    alone = next(agent for agent, at in agents.items() if list(agents.values()).count(at) == 1)
    tab.page.locator(".rl-traffic").first.click(position=dict(zip("xy", agents[alone], strict=True)))
    trips, panel = ridelab.run(town, set={"days": 1}).trips, tab.page.get_by_role("tabpanel", name="Inspector")
    expect(panel.locator(".rl-name")).to_have_text(re.compile(f"^{trips.id[int(alone)]}(driver|rider)$"))
    expect(panel).to_contain_text("Goodwill")
    expect(panel).to_contain_text(re.compile("asks for a ride|offers a seat"))

    tab.finish_day()
    refused = trips[~trips.served].iloc[0]
    tab.type("Name to inspect", refused.id)
    expect(panel).to_contain_text(f"Not served: {refused.reason}.")
    feed = tab.open("Messages")
    tab.field("Kind of message").select_option("refusals")
    expect(feed.locator("li")).to_have_count(int((~trips.served).sum()))
    tab.field("Search messages").fill(f"{refused.id} cannot")
    expect(feed.locator("li")).to_have_count(1)
    feed.get_by_role("button", name="centre").click()
    expect(panel).to_contain_text("information centre")
    tab.open("Messages")
    tab.field("Search messages").fill("")
    tab.field("Kind of message").select_option("all kinds")


def test_compare_runs_two_rules_on_the_same_people(tab, town):
    tab.restarted(lambda: tab.press("Compare"))
    tab.choose("Mechanism B", "stable")
    tab.open("Settings")
    tab.press("Side B")
    tab.restarted(lambda: tab.type("fleet.vehicles", "1"))
    assert all(side["moving"] for side in tab.seek(350)["maps"])
    tab.finish_day()
    for column, changes in enumerate([{}, {"mechanism.kind": "stable", "fleet.vehicles": 1}]):
        shown = [number for number in summary_on_page(tab, "Summary of day 1", column) if number != "–"]
        assert sorted(shown) == sorted(summary_of(ridelab.run(town, set=changes | {"days": 1})))
    assert len(tab.restarted(lambda: tab.press("Compare"))["maps"]) == 1


def test_a_bad_setting_shows_its_message_and_keeps_the_run(tab):
    before = tab.seek(300)
    tab.open("Settings")
    tab.type("demand.people", "-5")
    expect(tab.page.locator(".rl-notice")).to_contain_text("demand.people = -5: should be greater than or equal to 0")
    expect(tab.field("demand.people")).to_have_value("120")
    assert (tab.state["run"], tab.state["time"]) == (before["run"], before["time"])
    tab.press("Step")
    tab.until(f"state.time > {before['time']}")


def test_an_upload_runs_and_its_downloads_give_the_same_figures(tab, tmp_path):
    tab.press("Import")
    upload(tab, "mine.csv", TRIPS + "eve,rider,1,1,2,2,soon\n")
    expect(tab.field("Rows left out")).to_contain_text(re.compile("1 row left out.*4.*soon"))
    upload(tab, "mine.csv", TRIPS)
    expect(tab.field("Rows left out")).to_contain_text("No row is left out")
    expect(tab.page.get_by_role("cell", name="<img src=x onerror=alert(1)>")).to_be_visible()
    tab.restarted(lambda: tab.press("Run these trips"))
    expect(tab.page.locator(".rl-asking")).to_contain_text("<img src=x onerror=alert(1)>")
    tab.open("Settings").get_by_text("Choice", exact=True).first.click()
    tab.restarted(tab.field("choice").uncheck)  # so that both ask
    tab.restarted(lambda: tab.type("days", "1"))
    tab.finish_day()
    expect(tab.open("Messages")).to_contain_text("<img src=x onerror=alert(1)>")
    assert tab.page.locator(".rl-app img").count() == 0

    tab.press("Download")
    scenario, results = tab.download("Scenario", tmp_path), tab.download("Results", tmp_path)
    assert "ridelab-" not in tab.download("Report", tmp_path).read_text()  # the server's folder
    assert tab.download("Map", tmp_path).read_bytes().startswith(b"\x89PNG")
    (tmp_path / "mine.csv").write_text(TRIPS)
    with zipfile.ZipFile(results) as archive:
        archive.extractall(tmp_path / "saved")
    saved = ridelab.load(tmp_path / "saved")
    saved.verify()
    assert saved.summary == ridelab.run(scenario).summary
    assert saved.summary["trips"] == 2


def test_the_keyboard_works_the_clock_the_map_and_the_tabs(tab):
    keys, canvas = tab.page.keyboard, tab.page.locator(".rl-traffic").first
    before = tab.seek(350)
    canvas.focus()
    keys.press("+")
    keys.press("ArrowLeft")
    assert tab.state["zoom"] == 1.5
    keys.press("0")
    keys.press("Enter")
    expect(tab.page.locator(".rl-name")).to_be_visible()
    keys.press("s")
    tab.until(f"state.time > {before['time']}")
    keys.press(" ")
    assert tab.state["playing"]
    keys.press("e")
    tab.until("state.over")
    tab.page.get_by_role("tab", name="Inspector").press("ArrowRight")
    expect(tab.page.get_by_role("tabpanel", name="Messages")).to_be_visible()


def test_space_and_the_arrows_work_the_clock_after_a_click(tab):
    before = tab.seek(300)
    assert tab.restarted(lambda: tab.press("Compare"))["time"] == before["time"]
    tab.page.keyboard.press("ArrowRight")
    tab.until(f"state.isReady && state.time > {before['time']}")
    tab.page.keyboard.press(" ")
    assert (tab.state["playing"], len(tab.state["maps"])) == (True, 2)


def test_a_chart_gives_its_values_and_enlarges(tab):
    tab.finish_day()
    expect(tab.page.get_by_text("not served", exact=True)).to_be_visible()
    expect(tab.page.get_by_text("Summary of day 1")).to_be_visible()
    latest = tab.page.locator("[data-figure=success_pct]").inner_text()
    tab.press("Enlarge: Share served, of trips decided")
    plot = tab.field("Chart").locator(".rl-plot")
    expect(plot.locator("canvas")).to_be_visible()
    assert plot.bounding_box()["width"] > 1000
    plot.press("ArrowLeft")
    expect(plot.get_by_role("status")).to_contain_text(latest)
    plot.hover()
    expect(plot.get_by_role("status")).to_have_text(re.compile(r"^\d\d:\d\d[\d.]+%$"))
    tab.page.keyboard.press("Escape")
    tab.press("Enlarge: Distance saved")  # it changes while it is hidden
    expect(plot).to_have_accessible_name(re.compile("^Distance saved"))


@pytest.mark.parametrize("width", [1024, 380])
def test_a_narrow_window_keeps_its_slider_and_spills_nothing(tab, width):
    tab.page.set_viewport_size({"width": width, "height": 720})
    try:
        assert tab.field("Time of day").bounding_box()["width"] > 300
        for part in tab.page.locator(".rl-app :is(button, select, input, .rl-legend span):visible").all():
            box = part.bounding_box()
            assert 0 <= box["x"] <= width - box["width"]
    finally:
        tab.page.set_viewport_size(WINDOW)


def test_everything_fits_the_window_and_the_city_has_most_of_it(tab):
    box = tab.page.locator(".rl-cities").bounding_box()
    assert box["width"] * box["height"] > 1280 * 720 / 2
    for control in tab.page.locator(".rl-app :is(button, select, input):not(.rl-enlarge):visible").all():
        box = control.bounding_box()
        assert min(box["x"], box["y"], 1280 - box["x"] - box["width"], 720 - box["y"] - box["height"]) >= 0


def test_the_server_is_on_loopback_and_answers_only_its_own_pages(server):
    address = urlsplit(server[0])
    assert address.hostname == "127.0.0.1"

    def status(**headers):
        connection = http.client.HTTPConnection(address.netloc)
        connection.request("GET", "/readyz", headers=headers)
        return connection.getresponse().status

    assert (status(), status(Origin=server[0]), status(Host=f"localhost:{address.port}")) == (200, 200, 200)
    assert (status(Origin="http://elsewhere.invalid"), status(Host="elsewhere.invalid")) == (403, 403)
    peers = {each.raddr.ip for each in psutil.Process(server[1].pid).net_connections() if each.raddr}
    assert peers <= {"127.0.0.1"}


def test_solara_run_serves_the_same_page(open_tab, town):
    command = ("solara", "run", "server.py", "--host", "127.0.0.1", "--port", "0", "--no-open", "--no-check-version")
    folder, variables = Path(ridelab.__file__).parent, {"RIDELAB_SCENARIO": str(town), "NO_COLOR": "1"}
    with served(*command, folder=folder, variables=variables) as (address, process):
        while process.poll() is None and not psutil.Process(process.pid).net_connections():
            time.sleep(0.1)
        tab = open_tab(address)
        tab.until("state.maps[0].moving > 0")
        assert not tab.faults
        tab.page.close()


def test_people_outside_the_scheme_are_drawn_and_say_why_they_did_not_ask(tab):
    tab.choose("Scenario", "town")
    tab.pause()
    (shown,) = tab.until("state.maps[0].outside > 500 && state.maps[0].moving > 5")["maps"]
    expect(tab.page.locator("[data-mode=bus]")).to_have_text(re.compile(r"1\d\.\d"))
    # Those who asked have the lowest numbers, and a click favours them.
    asked = [place for agent, place in shown["agents"].items() if int(agent) < 400]
    others = [place for agent, place in shown["agents"].items() if int(agent) >= 400]
    x, y = max(others, key=lambda place: min(math.dist(place, each) for each in asked))
    tab.page.locator("canvas.rl-traffic").first.click(position={"x": x, "y": y})
    expect(tab.page.locator(".rl-status")).to_contain_text("Did not ask for a ride")
    expect(tab.open("Adoption")).to_contain_text("Regulars, by day")
