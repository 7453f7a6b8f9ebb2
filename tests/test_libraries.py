"""A short use of each library, as ridelab uses it. `.ci/try-lowest` runs this at their lower bounds."""

import datetime
import importlib
import pkgutil

import numpy as np
import openpyxl
import pytest
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

import ridelab
from ridelab.cli import main
from ridelab.environment.cities import RoadsSettings, ZonesSettings
from ridelab.experiments.sweeps.cluster import Cluster
from ridelab.experiments.sweeps.jobs import Done, Job
from ridelab.mechanisms.pairs.general_graph import heaviest_in_general_graph
from ridelab.mechanisms.pairs.linear_program import solve_roughly
from ridelab.mechanisms.solvers import branch_and_bound, clause_learning
from ridelab.tests.environment.cities import maps
from ridelab.tests.worked import BLOCKS


def call(*words):
    with pytest.raises(SystemExit) as exit:
        main([str(word) for word in words])
    assert exit.value.code == 0


def test_every_module_imports():
    for name in (
        "runtime",
        "environment",
        "mechanisms",
        "simulation",
        "importing",
        "experiments",
        "reports",
        "dashboard",
    ):
        package = importlib.import_module(f"ridelab.{name}")
        for module in pkgutil.walk_packages(package.__path__, f"ridelab.{name}."):
            importlib.import_module(module.name)


def test_the_command_line_runs_saves_and_reports(tmp_path, capsys):
    call("show", "city")
    (tmp_path / "mine.toml").write_text(capsys.readouterr().out, "utf-8")
    call("run", tmp_path / "mine.toml", "--set", "fallback.kind=none", "--set", "days=2", "--out", tmp_path / "out")
    result = ridelab.load(tmp_path / "out")
    result.verify()
    assert result.summary["trips"] > 0
    call("report", tmp_path / "out")
    assert "<svg" in (tmp_path / "out/report.html").read_text("utf-8")
    call("sweep", "--help")


def test_a_time_past_midnight_in_a_workbook_keeps_its_day(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "role", "origin_x", "origin_y", "destination_x", "destination_y", "earliest"])
    book.active.append(["d", "driver", 0, 0, 12, 0, datetime.timedelta(hours=24, minutes=30)])
    book.active.append(["r", "rider", 2, 0, 10, 0, datetime.timedelta(hours=24, minutes=35)])
    book.save(tmp_path / "trips.xlsx")
    result = ridelab.run(BLOCKS | {"demand": {"kind": "file", "path": str(tmp_path / "trips.xlsx")}})
    assert (result.trips["earliest"].tolist(), result.summary["distance_saved"]) == ([1470, 1475], 8)


def test_street_maps_gis_files_and_skims(tmp_path):
    street = maps.write_pbf(maps.osm_xml({1: (0, 0), 2: (0.01, 0)}, ([1, 2], {})), tmp_path / "map.pbf")
    assert RoadsSettings(network=street).build().facts()["length_of_links"] == pytest.approx(maps.DEGREE / 50)
    bow = {"type": "Polygon", "coordinates": [[[500e3, 0], [502e3, 2e3], [502e3, 0], [500e3, 2e3], [500e3, 0]]]}
    zones = maps.write_gis(tmp_path / "zones.gpkg", [("1", bow), ("2", maps.box(503e3, 0, 505e3, 2e3))], maps.UTM)
    city = ZonesSettings(matrix=maps.write_omx(tmp_path / "skim.omx", DIST=[[0, 4], [5, 0]]), zones=zones).build()
    assert (maps.names_at(city, 9.001 + 0.01j, 9.04 + 0.01j), maps.leg(city, 2, 1)) == (["1", "2"], (5, 10))


def test_the_solvers():
    path = np.array([0, 1, 2]), np.array([1, 2, 3]), np.array([2.0, 3.0, 2.0])
    assert heaviest_in_general_graph(*path, 1.0)[0].tolist() == [0, 2]
    gain, either = np.array([1.0, 2.0]), csr_array((np.ones(2), (np.zeros(2, np.int64), np.arange(2))))
    assert solve_roughly(gain, either, np.zeros(1), np.ones(1), 500)[0] == pytest.approx([0, 1], abs=1e-3)
    rows = LinearConstraint(either, 0, 1)
    for search in branch_and_bound(gain, [rows], 9, 9), clause_learning(gain, rows, np.zeros(2, bool), 1):
        assert search.chosen.tolist() == [False, True]


def test_a_local_cluster_does_a_job():
    with Cluster(None) as cluster:
        ((_, done),) = cluster.do(lambda job, cargo: Done({"seed": job.seed}), [Job({}, {}, (), "", seed=7)], {}, 1)
    assert done.record == {"seed": 7}
