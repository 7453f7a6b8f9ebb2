"""A planner's way through the page: import, experiments, a reload, and background tiles."""

import io
import re
import shlex
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import expect

import ridelab
from ridelab.benchmarks.browser import served
from ridelab.cli import main

SURVEY = Path(ridelab.__file__).parent / "docs/survey/staff.csv"


def import_survey(tab):
    tab.press("Import")
    tab.field("Files to import").set_input_files(SURVEY)
    expect(tab.field("Earliest departure")).to_have_value("Can leave from")
    tab.restarted(lambda: tab.press("Run these trips"))


def tables(report):
    return re.findall(r"<table.*?</table>", report.read_text(encoding="utf-8"), re.DOTALL)


def test_from_a_survey_to_a_critical_mass_report_with_the_command_lines_figures(tab, tmp_path, monkeypatch):
    import_survey(tab)
    panel = tab.open("Experiments")
    tab.press("Critical mass")
    tab.field("A quick look").check()
    tab.field("Served (%)").fill("25")
    tab.field("Days").fill("9")
    tab.field("Replications").fill("2")
    tab.press("Find the critical mass")
    began = tab.state["time"]
    tab.until(f"state.time > {began + 1}")  # the map stays live
    tab.pause()
    command = shlex.split(panel.locator("pre").first.inner_text())

    # Meanwhile, the same from `ridelab init`, which has seen nothing of the page.
    monkeypatch.chdir(tmp_path)
    shutil.copy(SURVEY, tmp_path)
    for arguments in (["init", "staff.csv", "--out", "staff.toml"], [*command[1:], "--workers", "1"]):
        with pytest.raises(SystemExit, match="0"):
            main(arguments)

    expect(panel).to_contain_text(re.compile(r"Critical mass is not reached.*all 240 people"), timeout=240_000)
    tab.press("Show the report")
    expect(tab.page.frame_locator("iframe").get_by_role("heading", name="Founders", exact=True)).to_be_visible()
    tab.page.keyboard.press("Escape")
    ours = tables(tab.download("Download the report", tmp_path))
    assert len(ours) >= 2
    assert ours == tables(tmp_path / command[-1] / "report.html")


def test_an_import_and_its_settings_survive_a_reload(tab):
    import_survey(tab)
    tab.open("Settings")
    tab.restarted(lambda: tab.type("demand.flexibility", "7"))
    tab.restarted(lambda: tab.press("Compare"))
    tab.choose("Mechanism B", "auction")
    tab.page.reload()
    assert len(tab.until("state.isReady")["maps"]) == 2
    tab.open("Settings")
    for label, value in {"Scenario": "staff.csv", "demand.flexibility": "7", "Mechanism B": "auction"}.items():
        expect(tab.field(label)).to_have_value(value)
    tab.choose("Scenario", "town.toml")
    tab.choose("Scenario", "staff.csv")


def test_tiles_come_from_the_given_address_and_a_lost_server_is_told_once(open_tab):
    asked, red = [], io.BytesIO()
    Image.new("RGB", (256, 256), "red").save(red, "png")

    class StandIn(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(tuple(map(int, re.findall(r"\d+", self.path))))
            self.send_response(200)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(red.getvalue())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), StandIn) as stand_in:
        threading.Thread(target=stand_in.serve_forever, daemon=True).start()
        tiles = f"http://127.0.0.1:{stand_in.server_port}/{{z}}/{{x}}/{{y}}.png"
        scenario = str(SURVEY.with_name("scenario.toml"))
        with served("ridelab", "serve", scenario, "--port", "0", "--no-open", "--tiles", tiles) as (address, _):
            tab = open_tab(address, [tiles])
            corner = "document.querySelector('.rl-map canvas').getContext('2d').getImageData(5, 5, 1, 1).data[0]"
            tab.until(f"{corner} > 60")
            assert not tab.faults
        stand_in.shutdown()
    # At zoom 8, the site at 1.2 W, 52.4 N is in column 127 and row 84.
    assert (127, 84) in {(x * 2**8 // 2**z, y * 2**8 // 2**z) for z, x, y in asked}
    expect(tab.page.get_by_text("The server cannot be reached")).to_be_visible()
    expect(tab.page.locator(":is(.rl-notice, .rl-busy, .v-overlay, .v-alert, .v-dialog):visible")).to_have_count(1)
    tab.page.close()
