"""Results in a notebook."""

import ast
import io
from pathlib import Path

import nbformat
import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import ridelab
from ridelab.tests.sweeping import write_scenario

ROOT = Path(__file__).parents[2]


def shown_by(source, names):
    """Run a cell, and return what IPython shows of its last line, by MIME type."""
    *first, last = ast.parse(source).body
    exec(compile(ast.Module(first, []), "<cell>", "exec"), names)
    return DisplayFormatter().format(eval(compile(ast.Expression(last.value), "<cell>", "eval"), names))[0]


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nbformat.validate(notebook := nbformat.read(ROOT / "docs/examples/first_look.ipynb", as_version=4))
    names = {}
    run, charts, _, sweep, more_charts, _ = (
        shown_by(cell.source, names) for cell in notebook.cells if cell.cell_type == "code"
    )
    assert f">{names['result'].summary['success_pct']:.0f}%</td>" in run["text/html"]
    assert "Key figures" in sweep["text/html"]
    assert "image/png" in charts.keys() & more_charts.keys()
    assert "<svg" in Path("rewards.html").read_text(encoding="utf-8")


def test_a_plot_holds_the_results_own_numbers_and_a_title_stays_text(tmp_path):
    title = "<b>$\\frac{$</b>"
    result = ridelab.run(write_scenario(tmp_path), set={"title": title})
    figure = result.plot()
    assert isinstance(figure, Figure)
    assert len(figure.axes) <= 6
    assert figure.get_suptitle() == title
    assert figure.axes[0].lines[0].get_ydata().tolist() == result.days["success_pct"].tolist()
    figure.savefig(io.BytesIO(), format="svg")
    assert "&lt;b&gt;$\\frac{$&lt;/b&gt;" in result._repr_html_()


@pytest.mark.parametrize("name", ["run-1-csv", "sweep-1"])
def test_what_the_first_release_saved_is_shown_in_every_way(name, tmp_path):
    result = ridelab.load(ROOT / "tests/saved" / name)
    assert "everybody driving alone" in result._repr_html_()
    assert result.plot().axes
    page = result.report(tmp_path / "page.html").read_text(encoding="utf-8")
    assert ("The map of trips is left out" in page) == (name == "sweep-1")  # it kept only single trips


@pytest.mark.parametrize(("name", "words"), [("", "is a folder"), ("trips.csv", "end its name with .html")])
def test_a_report_replaces_no_other_kind_of_file(name, words, tmp_path):
    with pytest.raises(ridelab.InputError, match=words):
        ridelab.load(ROOT / "tests/saved/run-1-csv").report(tmp_path / name)
    assert not list(tmp_path.iterdir())
