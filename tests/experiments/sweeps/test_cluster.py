"""Sweeps on Dask give what one process gives, whatever is killed on the way."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import pandas as pd
import psutil
import pytest
from distributed import Client

import ridelab
from ridelab import InputError, InputWarning
from ridelab.experiments.sweeps import cluster, jobs, tasks
from ridelab.experiments.sweeps.design import design
from ridelab.experiments.sweeps.worker_plugins import CargoPlugin
from ridelab.mechanisms.registry import MECHANISMS
from ridelab.tests.sweeping import (
    FLAGS,
    RIDELAB,
    VARY,
    Moody,
    in_background,
    stored,
    tables_in,
    trips,
    wait_until,
    write_scenario,
)

REPS = 8


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    return write_scenario(tmp_path_factory.mktemp("scenario"))


@pytest.fixture(scope="module")
def expected(scenario):
    return tables_in(ridelab.sweep(scenario, VARY, reps=REPS, workers=1, out=scenario.parent / "one").folder)


@pytest.fixture
def moody(monkeypatch):
    monkeypatch.setitem(MECHANISMS.registered, "moody", Moody)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """A scheduler and two workers, started as a user would start them."""
    folder = tmp_path_factory.mktemp("cluster")
    file, dask = folder / "scheduler.json", (sys.executable, "-m", "dask")
    common = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file)
    options = {"cwd": folder, "stderr": subprocess.DEVNULL}
    processes = [in_background(*dask, "scheduler", "--port", 0, *common, **options)]
    try:
        own = ("--nthreads", 1, "--no-nanny", "--local-directory", folder)
        processes += [in_background(*dask, "worker", *own, *common, **options) for _ in range(2)]
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        found = json.loads(file.read_text())["address"]
        with Client(found, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=600)
        yield found
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_two_workers_give_the_same_tables_from_a_script_with_no_main_guard(scenario, expected, tmp_path):
    script = f"""
import ridelab
from ridelab.mechanisms.greedy import Greedy, GreedySettings
from ridelab.mechanisms.registry import register

class Own(GreedySettings):
    kind: str = "mine"

@register
class Mine(Greedy):
    Settings = Own

ridelab.sweep({str(scenario)!r}, {VARY}, reps={REPS}, set={{"mechanism.kind": "mine"}}, workers=2, out="out")
"""
    (tmp_path / "script.py").write_text(script)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert tables_in(tmp_path / "out") == expected


def test_a_separate_cluster_gives_the_same_tables_with_no_shared_disk(address, expected, tmp_path, monkeypatch):
    scenario, sent = write_scenario(tmp_path), []

    def send_and_remove(item):
        sent.append(item)
        plugin = CargoPlugin(item)
        os.remove(item)
        return plugin

    monkeypatch.setattr(cluster, "CargoPlugin", send_and_remove)
    ridelab.sweep(scenario, VARY, reps=REPS, scheduler=address, out=tmp_path / "out")
    assert tables_in(tmp_path / "out") == expected
    assert sent == [str(tmp_path / "trips.csv")]
    with Client(address, set_as_default=False) as client:
        left = lambda dask_worker: sum(type(each).__name__ == "CargoPlugin" for each in dask_worker.plugins.values())  # noqa: E731
        assert wait_until(lambda: not any(client.run(left).values()))
        assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_frames_graphs_mechanisms_and_trip_tables_travel(address, scenario, moody, tmp_path):
    friends = nx.path_graph([str(row) for row in range(1, 21)])
    changes = {"mechanism.kind": "moody", "behaviour.social_graph": friends, "adoption.word_of_mouth": "network"}
    options = {
        "vary": {"demand.path": [trips(20), trips(30)]},
        "reps": 2,
        "set": changes | {"adoption.innovation": 0.5},
    }
    there = ridelab.sweep(scenario, scheduler=address, tables=True, out=tmp_path / "out", **options)
    pd.testing.assert_frame_equal(there.days, ridelab.sweep(scenario, workers=1, **options).days)
    there.result(1, rep=1).verify()


def test_a_fault_in_a_travelled_file_names_the_original(address, scenario):
    with pytest.raises(InputError, match=f"^{scenario.parent / 'trips.csv'}, line"):
        ridelab.sweep(scenario, {"city.width": [8, 3]}, scheduler=address)


def test_a_folder_of_traces_travels(tmp_path):
    (tmp_path / "traces").mkdir()
    for name in ("ann.gpx", "bob.GPX", "diary.txt"):
        (tmp_path / "traces" / name).write_text(name)
    plugin = CargoPlugin(str(tmp_path / "traces"))
    plugin.setup(type("Worker", (), {"local_directory": tmp_path}))
    assert plugin.open() != str(tmp_path / "traces")
    assert sorted(os.listdir(plugin.open())) == ["ann.gpx", "bob.GPX"]


def test_a_worker_with_other_code_refuses_the_run(scenario, monkeypatch):
    cargo = {}
    job = jobs.job_of(design(scenario, None, 1, None, None).settings[0].scenario, cargo, {})
    monkeypatch.setattr(tasks, "product", lambda: "9.9")
    assert "a worker has ridelab 9.9" in tasks.perform(job, cargo).record["error"]


def test_a_killed_worker_is_replaced_and_the_result_is_the_same(scenario, expected, moody, tmp_path):
    (flag := tmp_path / "flag").touch()
    changes = {"mechanism.kind": "moody", "mechanism.mood": "die", "mechanism.flag": str(flag)}
    ridelab.sweep(scenario, VARY, reps=REPS, set=changes, workers=2, out=tmp_path / "out")
    assert not flag.exists()
    assert tables_in(tmp_path / "out") == expected


def test_workers_that_die_with_finished_runs_in_hand_are_replaced(scenario):
    first = jobs.job_of(design(scenario, None, 1, None, None).settings[0].scenario, {}, {})
    killed = []

    def jobs_and_then_deaths():
        # The next job is asked for between the look for dead workers and the fetching of a result.
        yield from (replace(first, inputs={}, seed=seed) for seed in range(3))
        wait_until(lambda: [each.status for each in list(pool._client.futures.values())] == ["finished"] * 3)
        for process in pool._local._processes:
            process.kill()
            killed.append(process.wait())
        wait_until(lambda: not pool._client.nthreads())

    with cluster.Cluster(None) as pool:
        outcomes = list(pool.do(lambda job, cargo: jobs.Done({"seed": job.seed}), jobs_and_then_deaths(), {}, 2))
    assert len(killed) == 2
    assert sorted((job.seed, done.record["seed"]) for job, done in outcomes) == [(0, 0), (1, 1), (2, 2)]


def test_a_worker_that_dies_as_an_input_arrives_is_replaced(scenario, tmp_path, monkeypatch):
    (flag := tmp_path / "flag").touch()

    class Fatal(CargoPlugin):
        def setup(self, worker):
            with suppress(FileNotFoundError):
                flag.unlink()
                os.kill(os.getpid(), signal.SIGKILL)
            super().setup(worker)

    def read(job, cargo):
        return jobs.Done({"rows": len(pd.read_csv(*cargo.values()))})

    cargo = {}
    job = jobs.job_of(design(scenario, None, 1, None, None).settings[0].scenario, cargo, {})
    monkeypatch.setattr(cluster, "CargoPlugin", Fatal)
    with cluster.Cluster(None) as pool:
        assert len(list(pool.do(lambda job, cargo: jobs.Done({}), [replace(job, inputs={})], {}, 1))) == 1
        assert [done.record for _, done in pool.do(read, [job], cargo, 1)] == [{"rows": 40}]
    assert not flag.exists()


def test_a_run_that_always_kills_its_worker_fails_alone(scenario, moody):
    with pytest.warns(InputWarning, match="1 of 2 runs failed"):
        result = ridelab.sweep(
            scenario, {"mechanism.mood": ["die", "calm"]}, reps=1, set={"mechanism.kind": "moody"}, workers=2
        )
    assert result.failures["mechanism.mood"].tolist() == ["die"]
    assert "its worker died" in result.failures["error"][0]


def test_a_killed_sweep_goes_on_where_it_was_and_leaves_no_process(scenario, expected, tmp_path):
    out = tmp_path / "out"
    words = [*RIDELAB, "sweep", scenario, *FLAGS, "--out", out, "--workers", 2, "--reps"]
    process = in_background(*words, 500)
    try:
        wait_until(lambda: len(stored(out)) >= 6 or process.poll() is not None)
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
        listening = [[each.laddr.ip for each in one.net_connections() if each.status == "LISTEN"] for one in family]
        threads = [one.environ()["NUMBA_NUM_THREADS"] for one in family[1:]]
    finally:
        process.kill()
        process.wait()
    assert len(family) == 3
    assert listening[0] == ["127.0.0.1"]
    assert all(addresses in ([], ["127.0.0.1"]) for addresses in listening)  # a worker may still be starting
    assert threads == ["1", "1"]
    assert wait_until(lambda: all(map(has_ended, family)))
    before = stored(out)
    ridelab.sweep(scenario, VARY, reps=REPS, workers=1, out=out)
    assert before.items() <= stored(out).items()
    assert tables_in(out) == expected


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
