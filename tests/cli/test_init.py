import pandas as pd
import pytest

from ridelab.cli import main
from ridelab.simulation.scenario.files import load_scenario
from ridelab.tests.importing.samples import FILES


@pytest.fixture
def init(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def init(columns, *arguments):
        pd.DataFrame(columns).to_csv("trips.csv", index=False)
        with pytest.raises(SystemExit) as ended:
            main(["init", "trips.csv", *arguments])
        shown = capsys.readouterr()
        return ended.value.code, shown.out + shown.err

    return init


def test_it_prints_its_guesses_and_overwrites_nothing(init, tmp_path):
    code, shown = init(FILES["taxis"][0])
    assert code == 0
    assert 'demand.columns.earliest = "tpep_pickup_datetime"' in shown
    (tmp_path / "scenario.toml").write_text("mine")
    assert init(FILES["taxis"][0])[0] == 2
    assert (tmp_path / "scenario.toml").read_text() == "mine"


def test_a_scenario_in_another_folder_finds_its_file(init, tmp_path):
    init(FILES["own"][0], "--out", "runs/first.toml")
    assert 'path = "../trips.csv"' in (tmp_path / "runs/first.toml").read_text()
    assert load_scenario("runs/first.toml").demand.path == str(tmp_path / "trips.csv")


def test_what_is_not_settled_comes_with_its_line(init, tmp_path):
    _, shown = init({header: cells for header, cells in FILES["own"][0].items() if header != "earliest"})
    line = (tmp_path / "scenario.toml").read_text().splitlines()
    number = next(number for number, text in enumerate(line, 1) if text.startswith('# earliest = ""'))
    assert f"line {number}: demand.columns.earliest" in shown
    assert "Next: ridelab run" not in shown


def test_a_table_of_something_else_writes_nothing(init, tmp_path):
    code, shown = init({"name": ["Ann"], "age": [40]})
    assert (code, (tmp_path / "scenario.toml").exists()) == (2, False)
    assert "'name', 'age'" in shown
