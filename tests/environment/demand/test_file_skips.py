from contextlib import nullcontext

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ridelab
from ridelab.environment.cities.grid import GridSettings
from ridelab.environment.cities.zones import ZonesSettings
from ridelab.runtime.errors import InputError
from ridelab.tests.environment.demand.files import by_day, read
from ridelab.tests.worked import run

HEADER = "id,origin_lon,origin_lat,destination_lon,destination_lat,earliest\n"
GOOD = ["{},-73.99,40.75,-73.97,40.76,2026-03-02 8:00", "{},-73.98,40.74,-73.96,40.77,2026-03-03 8:05"]
BAD = {
    "{},,,-73.98,40.75,2026-03-02 8:15": "column 'origin_lon' is empty",
    "{},-736,40,-73,40,2026-03-02 8:15": "column 'origin_lon' is not a longitude, which runs from -180 to 180",
    "{},-73.97,40.76,-73.99,north,2026-03-02 8:15": "column 'destination_lat' is not a number",
    "{},-73.97,40.76,-73.99,40.73,soon": "column 'earliest' is not a time",
    "{},-73.97,40.76,-73.99,40.73,2026-02-30 8:00": "column 'earliest' has a date that does not exist",
    "{},-73.97,40.76,-73.99,40.73,2026-03-02 8:61": "column 'earliest' is not a time of day",
    "{},1,-73.97,40.76,-73.99,40.73,2026-03-02 8:00": "the line has more cells than there are headers",
}


def write(path, rows):
    path.write_text(HEADER + "".join(row.format(f"t{line}") + "\n" for line, row in enumerate(rows, 2)))
    return str(path)


def test_skipping_is_the_same_as_deleting(tmp_path):
    @settings(max_examples=25)
    @given(st.lists(st.sampled_from([*GOOD, *BAD]), max_size=8).flatmap(lambda rows: st.permutations(rows + GOOD)))
    def check(rows):
        dirty = write(tmp_path / "dirty.csv", rows)
        demand, notes = read(dirty, bad_rows="skip")
        clean, _ = read(write(tmp_path / "clean.csv", [row if row in GOOD else "" for row in rows]))
        assert all(by_day(demand, name) == by_day(clean, name) for name in ("id", "origin", "earliest"))
        bad = {line: BAD[row] for line, row in enumerate(rows, 2) if row in BAD}
        assert list(zip(demand.skipped.line, demand.skipped.cause, strict=True)) == list(bad.items())
        if bad:
            assert notes.count(f"{len(bad)} of {len(rows)} rows") == 1
            count = f"are {len(bad)} bad rows" if len(bad) > 1 else "only bad row"
            with pytest.raises(InputError, match=rf"line {min(bad)}\b.*{count}; demand.bad_rows"):
                read(dirty)

    check()


def test_points_outside_a_grid():
    demand, _ = read({"earliest": 450, "origin_x": [99, 1, -4]}, GridSettings(width=20).build(), bad_rows="skip")
    assert demand.skipped.line.tolist() == [1, 3]


def test_unknown_zones_and_repeated_ids():
    city = ZonesSettings(matrix=pd.DataFrame([[0, 5], [6, 0]], index=[*"AB"], columns=[*"AB"])).build()
    trips = pd.DataFrame({"id": [*"abcda"], "origin": [*"AXYAA"], "destination": [*"BBB", "", "B"], "earliest": 450})
    demand, notes = read(trips, city, bad_rows="skip")
    assert (by_day(demand, "id"), demand.skipped.value.tolist()) == ([["a"]], ["X", "Y", "", "a"])
    assert "2 where column 'origin' is no zone of the city" in notes


@pytest.mark.parametrize(
    ("times", "cause"), [(["soon", "later"], "is not a time"), (["0730", "1730"], "could be a clock time")]
)
def test_what_is_wrong_with_the_whole_file_is_not_skipped(times, cause):
    with pytest.raises(InputError, match=cause):
        read({"earliest": times}, bad_rows="skip")


@pytest.mark.parametrize("format", ["csv", "parquet"])
@pytest.mark.parametrize("bad", [[], ["{},=1+1,1,1,1,2026-03-02 8:00", *BAD]])
def test_the_result_keeps_the_skipped_rows(tmp_path, format, bad):
    demand = {"kind": "file", "path": write(tmp_path / "t.csv", GOOD + bad), "bad_rows": "skip"}
    with pytest.warns(ridelab.InputWarning) if bad else nullcontext():
        result = run({"city": {"kind": "plane"}, "demand": demand})
    loaded = ridelab.load(result.save(tmp_path / "out", format))
    assert (loaded.summary["trips"], loaded.summary["rows_skipped"]) == (2, len(bad))
    pd.testing.assert_frame_equal(loaded.skipped, result.skipped)
    assert len(loaded.skipped) == len(bad)
