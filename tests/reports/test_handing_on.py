"""A report shows no home and no local path."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ridelab
from ridelab.experiments.sweeps.squares import in_squares
from ridelab.reports import of_run, of_sweep
from ridelab.reports.local_paths import without_folders, without_paths
from ridelab.reports.parts import Map
from ridelab.tests.sweeping import trips, write_scenario


@given(st.integers(0, 999), st.integers(1, 150), st.integers(1, 60), st.booleans(), st.booleans())
def test_every_square_holds_five_different_people(seed, rows, people, lonlat, is_whole):
    rng = np.random.default_rng(seed)
    points = rng.normal((8, 50), 0.1 if lonlat else 6, (rows, 2)).round(0 if is_whole and not lonlat else 9)
    places = pd.DataFrame(points, columns=["x", "y"]).assign(person=rng.integers(people, size=rows), layer="all")
    found = in_squares(places, ("all",), lonlat)
    for *middle, count in found["layers"]["all"]:
        inside = (np.abs(points - middle) <= np.array(found["step"]) / 2).all(axis=1)
        assert count == inside.sum()
        assert places["person"][inside].nunique() >= 5


def test_a_lone_home_is_on_no_map_unless_that_is_asked_for(tmp_path):
    table = trips()
    table.loc[0, ["origin_x", "origin_y"]] = 90, 90
    keys = {"city.width": 99, "city.height": 99, "demand.path": table, "adoption.founders": 1}
    sweep = ridelab.sweep(write_scenario(tmp_path), set=keys, reps=1, workers=1, out=tmp_path / "out", tables=True)
    for parts, result in ((of_run.parts, sweep.result()), (of_sweep.parts, sweep)):
        for exact in (False, True):
            maps = [part for part in parts(result, exact) if isinstance(part, Map)]
            reach = [max(row[0] for rows in each.layers.values() for row in rows) for each in maps]
            assert [each > 60 for each in reach] == [exact, exact]


def test_files_of_one_name_stay_apart_and_their_folders_are_not_shown(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = [tmp_path / "Ann's secret, v2/trips.csv", "other secret/trips.csv"]
    for count, path in zip((20, 40), map(tmp_path.joinpath, paths), strict=True):
        path.parent.mkdir()
        trips(count).to_csv(path, index=False)
    sweep = ridelab.sweep(
        write_scenario(tmp_path), {"demand.path": paths}, set={"days": 1}, reps=1, workers=1, out="out", tables=True
    )
    pages = [each.report("page.html").read_text("utf-8") + each._repr_html_() for each in (sweep, sweep.result(0))]
    assert not [word for page in pages for word in ("secret", tmp_path.name) if word in page]
    assert "<td>Trips announced</td>" + '<td class="number">20</td><td class="number">40</td>' in pages[0]
    assert "trips-2.csv" in pages[0]


def test_windows_paths_go_and_other_text_with_slashes_stays():
    path, kept = "C:\\Users\\Ann Lee\\staff.csv", ["%d/%m/%Y", "Europe/London", "/in/ and /out/"]
    sources = {"title": kept[2], "demand": {"path": path, "others": kept[:2]}}
    assert without_paths([path, repr(path), *kept], sources) == ["staff.csv", "'staff.csv'", *kept]


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("OSError: no file '/home/Ann Lee/data/a.csv'", "OSError: no file 'a.csv'"),
        ("C:\\Users\\ann\\a.csv, line 3: 12/03/2020 is odd", "a.csv, line 3: 12/03/2020 is odd"),
        ("30 km/h in/out, see https://example.org/a/b", "30 km/h in/out, see https://example.org/a/b"),
    ],
)
def test_a_note_or_an_error_loses_any_folder(message, shown):
    assert without_folders(message) == shown
