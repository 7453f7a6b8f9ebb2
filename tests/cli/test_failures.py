"""Ctrl-C, a lack of memory and an odd locale end in no traceback."""

import errno
import io
import signal
import sys
import tomllib
from contextlib import suppress

import pytest

import ridelab
from ridelab.cli import main
from ridelab.mechanisms.matching import Matching

SMALL = {"demand.people": 200, "demand.zones": 200}
RUN = "run commuters --set demand.people=200 --set demand.zones=200"


def as_a_kernel_does(*_):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt as interrupt:
        raise SystemError("CPUDispatcher returned a result with an exception set") from interrupt


def as_the_compiler_does(*_):
    class Callback:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    Callback()
    raise RuntimeError("no compiled object yet")


def swallowing(*arguments, plan=Matching.plan):
    with suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    return plan(*arguments)


@pytest.fixture(autouse=True)
def _usual_handler():
    former = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores the signal
    yield
    assert signal.signal(signal.SIGINT, former) is signal.default_int_handler


def status_of(command):
    with pytest.raises(SystemExit) as exit:
        main(command.split())
    return exit.value.code


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("plan", [as_a_kernel_does, as_the_compiler_does, swallowing])
def test_ctrl_c_in_compiled_code_stops_a_run_and_a_sweep(plan, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(Matching, "plan", plan)
    with pytest.raises(KeyboardInterrupt):
        ridelab.run("commuters", set=SMALL)
    with pytest.raises(KeyboardInterrupt):
        ridelab.sweep("commuters", set=SMALL, reps=2, workers=1, out=tmp_path)
    assert not list(tmp_path.glob("store/*"))
    assert status_of(RUN) == 130
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    "error",
    [MemoryError(), OSError(errno.ENOMEM, "no"), ImportError("libx.so: failed to map segment from shared object")],
)
def test_running_out_of_memory_gets_one_message(error, monkeypatch):
    def plan(*_):
        raise error

    monkeypatch.setattr(Matching, "plan", plan)
    assert status_of(RUN).startswith("error: the memory ran out")
    with pytest.warns(ridelab.InputWarning, match="the memory ran out"):
        ridelab.sweep("commuters", set=SMALL, reps=1, workers=1)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp932"])
def test_show_writes_utf_8_under_any_locale(encoding, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(file := io.BytesIO(), encoding))
    assert status_of("show commuters --set demand.kind=file --set demand.path=Łódź-é.csv") == 0
    sys.stdout.flush()
    assert tomllib.loads(file.getvalue().decode("utf-8"))["demand"]["path"].endswith("Łódź-é.csv")
