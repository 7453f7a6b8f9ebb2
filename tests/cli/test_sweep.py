import pandas as pd
import pytest

from ridelab import InputError
from ridelab.cli import main
from ridelab.cli.batches import parse_vary
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.sweeping import Moody, write_scenario


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 5,10", [1, 5, 10]),
        ("0.1:0.9:5", [0.1, 0.3, 0.5, 0.7, 0.9]),
        ("100:400:4", [100, 200, 300, 400]),
        ("1:-1:3,7", [1, 0, -1, 7]),
        ("matching,posted-price", ["matching", "posted-price"]),
        ("true,false", [True, False]),
        ("[1,2],[3,4],random", [[1, 2], [3, 4], "random"]),
        ("{share=0.2},{column='a,b',below=3}", [{"share": 0.2}, {"column": "a,b", "below": 3}]),
        ("\"a,b\",O'Hare,King's", ["a,b", "O'Hare", "King's"]),
    ],
)
def test_lists_and_ranges(text, values):
    assert repr(parse_vary([f"key={text}"])) == repr({"key": values})


@pytest.mark.parametrize("words", [["k"], ["k="], ["k=1,,2"], ["k=1:5"], ["k=1:5:1"], ["k=0:1:0.1"], ["k=1", "k=2"]])
def test_values_that_cannot_be_read(words):
    with pytest.raises(InputError, match="--vary k"):
        parse_vary(words)


@pytest.fixture
def sweep(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(MECHANISMS.registered, "moody", Moody)
    scenario = write_scenario(tmp_path)

    def sweep(*words):
        with pytest.raises(SystemExit) as ended:
            main(["sweep", str(scenario), "--out", str(tmp_path / "out"), "--workers", "1", "--reps", "2", *words])
        return ended.value.code, *capsys.readouterr()

    return sweep


def test_the_command_prints_intervals_and_says_what_it_reused(sweep, tmp_path):
    status, out, err = sweep("--vary", "centre.interval=2:10:2")
    mean = pd.read_csv(tmp_path / "out/runs.csv")["success_pct"][:2].mean()
    assert (status, out.splitlines()[1].split()[:2]) == (0, ["2", f"{mean:.2f}"])
    assert "to 100.00]" in out  # cut at what is possible
    assert " ± " in out.splitlines()[1]
    assert "Ran 4 of 4" in err
    assert "Ran 2 of 6" in sweep("--vary", "centre.interval=2:10:3")[2]


def test_the_exit_status_tells_failed_runs_from_bad_input(sweep):
    assert sweep("--vary", "days=1,2", "--set", "days=3")[0] == 2
    status, _, err = sweep("--set", "mechanism.kind=moody", "--vary", "mechanism.mood=calm,raise")
    assert status == 1
    assert "2 of 4 runs failed" in err
    assert "mechanism.mood = raise with seed 5: ZeroDivisionError" in err
