"""One writer to a folder, and no result lost on its way there."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import ridelab
from ridelab.cli import main
from ridelab.runtime.storage.locks import locked
from ridelab.simulation.model import RideModel
from ridelab.tests.worked import run

SMALL = "commuters --set demand.people=20 --set demand.zones=200"
COMMANDS = [f"run {SMALL}", f"sweep {SMALL} --reps 1 --workers 1", "study kleiner --quick --workers 1"]


@pytest.fixture
def call(capsys):
    def call(command, out):
        with pytest.raises(SystemExit) as exit:
            main([*command.split(), "--out", str(out)])
        return exit.value.code, *capsys.readouterr()

    return call


@pytest.fixture
def no_run(monkeypatch):
    monkeypatch.setattr(RideModel, "step", lambda self: pytest.fail("the run began"))


@pytest.mark.parametrize("command", COMMANDS)
def test_a_second_writer_is_refused_at_its_start(call, tmp_path, command, no_run):
    with locked(tmp_path / "a/b"):
        for _ in range(2):  # the first refusal leaves the lock as it was
            status, _, err = call(command, tmp_path / "a/b")
            assert (status, "another ridelab command is writing" in err) == (2, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", COMMANDS[:2])
def test_the_folder_is_held_while_the_command_runs(call, tmp_path, command, monkeypatch):
    other, refusals, result = run("commuters", demand__people=4, demand__zones=200), [], RideModel.result

    def meddle(model):
        with pytest.raises(ridelab.InputError, match="another ridelab command") as refusal:
            other.save(tmp_path, overwrite=True)
        refusals.append(refusal)
        return result(model)

    monkeypatch.setattr(RideModel, "result", meddle)
    assert call(command, tmp_path)[0] == 0
    assert refusals
    assert not list(tmp_path.glob(".*"))


def test_a_dead_process_leaves_no_lock(call, tmp_path):
    program = (
        "import os, pathlib, sys\nfrom ridelab.runtime.storage.locks import locked\n"
        "with locked(pathlib.Path(sys.argv[1])): os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-P", "-c", program, tmp_path]).returncode == 9
    assert call(COMMANDS[0], tmp_path)[0] == 0
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("command", COMMANDS[:2])
def test_a_mount_point_is_written_in_and_never_replaced(call, tmp_path, command):
    (disk := tmp_path / "disk").mkdir()
    (disk / "lost+found").mkdir()
    before = disk.stat().st_ino, tmp_path.stat().st_mtime_ns
    assert call(command, disk)[0] == call(f"{command} --overwrite", disk)[0] == 0
    assert (disk.stat().st_ino, tmp_path.stat().st_mtime_ns) == before
    assert (disk / "lost+found").exists()


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("fault", ["long name", "long path", "unreadable", "loop"])
def test_a_folder_that_cannot_be_used_is_refused_before_the_run(call, tmp_path, monkeypatch, command, fault, no_run):
    def refuse(path):
        raise PermissionError(errno.EACCES, "Permission denied")

    out = tmp_path / "new" / ("x" * 300 if fault == "long name" else "out")
    while fault == "long path" and len(str(out)) < os.pathconf(tmp_path, "PC_PATH_MAX") - 30:
        out /= "folder"
    if fault == "unreadable":  # permissions would not stop a test that runs as root
        listdir = os.listdir
        monkeypatch.setattr(os, "listdir", lambda path: refuse(path) if path == out else listdir(path))
    if fault == "loop":
        (out := tmp_path / "loop").symlink_to("loop")
    status, printed, err = call(command, out)
    assert (status, printed, err.count("\n")) == (2, "", 1)
    assert err.startswith("error: cannot write in")
    assert not (tmp_path / "new").exists()


def test_the_summary_is_printed_though_saving_fails(call, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_parquet", full)
    status, printed, err = call(f"{COMMANDS[0]} --json --set days=2", tmp_path)
    assert (status, '"distance_saved"' in printed, "No space left" in err, "Saved" in err) == (2, True, True, False)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("moves", range(5))
def test_a_save_cut_short_among_its_moves_is_whole(tmp_path, monkeypatch, moves):
    old, new = (run("commuters", demand__people=people, demand__zones=200) for people in (4, 6))
    old.save(tmp_path, "csv")
    left, replace = iter(range(moves)), os.replace

    def move(source, target):
        if next(left, None) is None:
            raise KeyboardInterrupt
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", move)
        with pytest.raises(KeyboardInterrupt):
            new.save(tmp_path, overwrite=True)
    pd.testing.assert_frame_equal(ridelab.load(tmp_path).trips, new.trips)
    with pytest.raises(ridelab.InputError, match="--overwrite"):
        old.save(tmp_path)
    assert {Path(name).suffix for name in os.listdir(tmp_path)} == {".parquet", ".json"}
    assert ridelab.load(tmp_path).summary == new.summary
