import csv
from html.parser import HTMLParser
from xml.etree import ElementTree

import pandas as pd
import pytest

import ridelab
from ridelab import InputError, InputWarning
from ridelab.cli import main
from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.reports import of_sweep, sweep_charts
from ridelab.reports.cells import as_markdown
from ridelab.reports.page import write_report
from ridelab.reports.parts import (
    Bars,
    Chart,
    Code,
    Comparison,
    Finding,
    Fold,
    Heading,
    HeatMap,
    Lines,
    Map,
    Points,
    Table,
    Tiles,
)
from ridelab.reports.reporting import report
from ridelab.tests.sweeping import VARY, Moody, write_scenario
from ridelab.tests.worked import run

HOSTILE = '=1+1 </text></svg><script>alert("x")</script> $\\frac{$ {{ 7*7 }} & 東京\x07'


class Page(HTMLParser):
    """A report's tags, text and blocks of code. Reading it checks that it is inert and that its figures are SVG."""

    def __init__(self, folder):
        super().__init__()
        self.tags, self.text, self.code = [], "", []
        self.feed((folder / "report.html").read_text(encoding="utf-8"))
        self.figures = sorted(path.stem for path in (folder / "figures").iterdir())
        assert not {"script", "iframe", "object", "img", "a"} & set(self.tags)
        assert self.tags.count("svg") == len(self.figures)
        for path in (folder / "figures").iterdir():
            assert ElementTree.parse(path).getroot().tag.endswith("svg")

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        assert all(value.startswith(("#", "data:")) for name, value in attributes if name.endswith(("href", "src")))

    def handle_data(self, data):
        self.text += data
        if self.lasttag == "pre" and data.strip():
            self.code.append(data)
            self.lasttag = ""


@pytest.fixture
def scenario(tmp_path):
    return write_scenario(tmp_path)


def page_of(result, folder):
    result.save(folder)
    report(folder)
    return Page(folder)


def test_a_run_has_its_figures_map_reasons_and_a_scenario_that_reproduces_it(scenario, tmp_path):
    result = run(scenario, adoption__innovation=0.6, days=3)
    page = page_of(result, tmp_path / "out")
    assert f"Share served{result.summary['success_pct']:.2f}" in page.text
    for reason, count in result.trips["reason"].value_counts().items():
        assert f"{reason}{count}" in page.text
    assert {"where-trips-begin", "why-trips-were-not-served", "adoption", "where-the-service-took-hold"} <= {
        *page.figures
    }
    (tmp_path / "again.toml").write_text(page.code[0])
    assert run(tmp_path / "again.toml").summary == result.summary
    result.save(tmp_path / "out", overwrite=True)


def test_a_run_without_trip_tables(scenario, tmp_path):
    page = page_of(ridelab.run(scenario, set={"record.trips": False}), tmp_path / "out")
    assert "kept no trips" in page.text
    assert "daily-trips-served" in page.figures


@pytest.mark.parametrize("people", [0, 1])
def test_a_run_of_almost_nobody(people, tmp_path):
    result = run({"demand": {"kind": "uniform", "people": people}, "adoption": {"innovation": 1}})
    assert ("No trip was announced" in page_of(result, tmp_path / "out").text) == (people == 0)


def test_zones_with_no_coordinates_have_no_map(tmp_path):
    matrix = pd.DataFrame({"origin": ["a", "b"], "destination": ["b", "a"], "distance": [5, 5]})
    trips = pd.DataFrame({"origin": "a", "destination": "b", "earliest": 0, "role": ["driver", "rider"]})
    result = run({"city": {"kind": "zones", "matrix": matrix}, "demand": {"kind": "file", "path": trips}})
    text = page_of(result, tmp_path / "out").text
    assert all(words in text for words in ("There is no map", "Every trip was served", "Put a file's path"))


def test_a_sweep_has_bands_differences_maps_and_code_that_reproduces_it(scenario, tmp_path, monkeypatch, capsys):
    vary = {"mechanism.kind": ["greedy", "matching"], "centre.interval": [2, 10]}
    sweep = ridelab.sweep(scenario, vary, reps=2, workers=1, out=tmp_path / "out")
    with pytest.raises(SystemExit, match="0"):
        main(["report", str(tmp_path / "out")])
    assert capsys.readouterr().out == f"{tmp_path / 'out/report.html'}\n"
    page, last = Page(tmp_path / "out"), sweep.estimate("success_pct", 3)
    assert f"{last.mean:.0f} ± {last.margin:.0f}" in page.text
    assert {"trips-served", "difference-trips-served", "where-trips-begin-greedy-interval-2"} <= {*page.figures}
    assert sweep.reasons["reason"][0] in page.text
    chart = next(part for part in of_sweep.parts(sweep) if isinstance(part, Lines))
    assert chart.series == {
        kind: sweep.curve("success_pct", "centre.interval", {"mechanism.kind": kind}) for kind in vary["mechanism.kind"]
    }
    cells = {}
    monkeypatch.chdir(tmp_path)  # where its input is
    exec(page.code[0].replace("reps=2", "reps=2, workers=1"), cells)
    pd.testing.assert_frame_equal(cells["sweep"].runs.loc[:, "rep":], sweep.runs.loc[:, "rep":])


@pytest.mark.parametrize(
    ("vary", "chart"),
    [
        (None, Bars),
        ({"mechanism.split": VARY["mechanism.split"]}, Bars),
        ({"centre.interval": [5, 10], "demand.lead": [0, 5]}, HeatMap),
        ([{}, {"centre.interval": 5}, {"adoption": True}], Bars),
    ],
)
def test_the_chart_suits_the_sweep(scenario, tmp_path, monkeypatch, vary, chart):
    monkeypatch.setattr(sweep_charts, "MOST_LINES", 1)
    monkeypatch.setattr(sweep_charts, "MOST_DOTS", 3)
    sweep = ridelab.sweep(scenario, vary, reps=1, set={"days": 1}, workers=1, out=tmp_path / "out")
    assert isinstance(next(part for part in of_sweep.parts(sweep) if isinstance(part, Chart)), chart)


@pytest.mark.parametrize("moods", [["raise"], ["raise", HOSTILE]])
def test_a_sweep_with_failed_runs_says_so_first(scenario, tmp_path, monkeypatch, moods):
    monkeypatch.setitem(MECHANISMS.registered, "moody", Moody)
    changes, out = {"mechanism.kind": "moody", "days": 1}, tmp_path / "out"
    with pytest.warns(InputWarning, match="runs failed"):
        ridelab.sweep(scenario, {"mechanism.mood": moods}, reps=1, set=changes, workers=1, out=out)
    monkeypatch.undo()
    report(out)
    assert f"1 of {len(moods)} runs failed" in Page(out).text
    assert ("'=1+1" in (out / "runs.csv").read_text(encoding="utf-8")) == (HOSTILE in moods)


def test_users_text_stays_text_in_every_part(tmp_path):
    text, value = HOSTILE, Estimate(-2, -3, -1, 5)
    parts = [
        text,
        Heading(text),
        Finding([text], text),
        Points(text, [text]),
        Fold(text),
        Tiles([(text, text, text)]),
        Code(text, text),
        Table(text, [{text: text, "value": value}], text),
        Comparison(text, [(text, None, value)], text),
        Lines(text, text, text, {text: {text: value}, "_hidden": {"b": None}}, {text: {"b": 1}}, text),
        Bars(text, text, {text: value}),
        HeatMap(text, text, text, text, {(text, 1): value, ("b", 2): 3}),
        Map(text, {text: [[0, 0]]}, text),
    ]
    write_report(tmp_path, text, text, parts, with_tables=True)
    page = Page(tmp_path)
    assert len(page.figures) == 4
    assert page.text.count(HOSTILE) >= 17
    assert "_hidden" in page.text
    cells = [
        cell
        for path in (tmp_path / "tables").iterdir()
        for row in csv.reader(path.read_text(encoding="utf-8-sig").splitlines())
        for cell in row
    ]
    assert f"'{HOSTILE}" in cells
    assert not [cell for cell in cells if cell.startswith("=")]


def test_a_comparison_as_markdown():
    rows = [("a|b", 22.3, Estimate(23.04, 22.5, 23.58, 10)), ("c", None, 1234.5), ("d", 1.0, 0.99), ("e", 2, None)]
    assert as_markdown(Comparison("Saved", rows)).splitlines()[2:] == [
        "|  | Paper | Ours | 95% interval | Difference |",
        "|---|--:|--:|--:|--:|",
        "| a\\|b | 22.3 | 23.0 | 22.5 to 23.6 | +0.7 |",
        "| c | – | 1,234.5 | – | – |",
        "| d | 1.0 | 1.0 | – | 0.0 |",
        "| e | 2 | – | – | – |",
    ]


def test_a_folder_that_holds_no_result(tmp_path):
    with pytest.raises(InputError, match="is not a result"):
        report(tmp_path)
    assert not list(tmp_path.iterdir())
