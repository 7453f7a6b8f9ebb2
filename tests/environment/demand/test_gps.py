import numpy as np
import pandas as pd
import pytest

from ridelab.environment.cities.plane import PlaneSettings
from ridelab.environment.demand.gps.settings import GpsSettings
from ridelab.runtime.errors import InputError, InputWarning
from ridelab.runtime.streams import Streams
from ridelab.tests.worked import run

HOME, WORK, GYM = 11 + 48j, 11 + 48.1j, 11.1 + 48j


def drive(person, leaves, start, end, minutes=2.0, fixes=6):
    times = pd.Timestamp(f"2026-03-{leaves}") + pd.to_timedelta(np.arange(fixes) * minutes, "min")
    points = np.linspace(start, end, fixes)
    return pd.DataFrame({"person": person, "time": times, "lon": points.real, "lat": points.imag})


def day(person, date="02", to=WORK, out="07:30", **pace):
    return pd.concat([drive(person, f"{date} {out}", HOME, to, **pace), drive(person, f"{date} 17:00", to, HOME)])


def found(path, **settings):
    return GpsSettings(path=path, **settings).build(PlaneSettings().build(), Streams(0)).trips(1)


def gpx(*tracks):
    def point(fix):
        return f'<trkpt lat="{fix.lat}" lon="{fix.lon}"><ele>5</ele><time>{fix.time.isoformat()}Z</time></trkpt>'

    body = "".join(
        f"<trk><name>{name}</name><trkseg>{''.join(map(point, fixes.itertuples()))}</trkseg></trk>"
        for name, fixes in tracks
    )
    return f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="0" lon="0"/>{body}</gpx>'


def test_the_regular_round_trip_is_the_commute():
    errand = drive("a", "03 06:00", HOME, HOME + 0.001)
    fixes = pd.concat([day("a", "01", GYM, "09:00"), day("a", "02", WORK + 0.001), errand, day("a", "03")])
    trips = found(fixes.sample(frac=1, random_state=0))
    assert (trips.id.tolist(), trips.earliest.tolist()) == (["a-out", "a-home"], [450, 1020])
    assert trips.distance == pytest.approx([11.12, 11.12], abs=0.01)


@pytest.mark.parametrize(
    ("pace", "whole"),
    [({"minutes": 4.9}, True), ({"minutes": 5}, False), ({"fixes": 3}, True), ({"fixes": 2}, False)],
)
def test_five_minutes_or_seven_kilometres_end_a_trip(pace, whole):
    fixes = pd.concat([day("a"), day("b", **pace)])
    if whole:
        assert found(fixes, returns=False).id.tolist() == ["a", "b"]
    else:
        with pytest.warns(InputWarning, match="1 of 2 people, such as 'b'"):
            assert found(fixes, returns=False).id.tolist() == ["a"]


def test_time_zones():
    fixes = day("a")
    seconds = (fixes["time"] - pd.Timestamp("1970-01-01")).dt.total_seconds() + 8 * 3600
    seattle = fixes.assign(time=seconds, lon=-122.3)
    assert found(seattle, timezone="America/Los_Angeles").earliest.tolist() == [450, 1020]
    with pytest.warns(InputWarning, match="timezone"), pytest.raises(InputError, match="nobody has a morning trip"):
        found(seattle)
    with pytest.raises(ValueError, match="no such time zone"):
        GpsSettings(path="x", timezone="Seattle")


def test_gpx_tracks_are_people_or_one_log(tmp_path):
    path = tmp_path / "log.gpx"
    path.write_text(gpx(("a", day("")), ("b", day("", out="07:40"))))
    assert found(path, returns=False, timezone="Europe/Berlin").earliest.tolist() == [510, 520]
    path.write_text(gpx(("Monday", day("", "02")), ("Tuesday", day("", "03"))))
    with pytest.warns(InputWarning, match="one person's"):
        assert found(path, returns=False).id.tolist() == ["log"]


def test_a_folder_of_gpx_files_runs(tmp_path):
    for name, date in (("ann", "02"), ("bo", "09")):
        (tmp_path / f"{name}.gpx").write_text(gpx(("Track", day("", date))))
    result = run(
        {"city": {"kind": "plane"}, "demand": {"kind": "gps", "path": tmp_path}, "centre": {"horizon": "static"}}
    )
    assert result.trips["id"].tolist() == ["ann-out", "ann-home", "bo-out", "bo-home"]
    assert result.summary["distance_saved_pct"] == pytest.approx(50)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        ("<gpx><trk>", "not valid XML"),
        ("<gpx/>", "no track points"),
        ('<gpx><trk><trkpt lat="1" lon="1"/></trk></gpx>', "no track point has a time"),
        ("person,time,lon,lat\na,7:30,11,48\n", "line 2.*neither a date and time"),
    ],
)
def test_faulty_traces(tmp_path, text, cause):
    (tmp_path / "t").write_text(text)
    with pytest.raises(InputError, match=cause):
        found(tmp_path / "t")


def test_a_logger_that_wrote_utc_with_no_offset():
    assert found(day("a"), timezone="Europe/Berlin", source_timezone="UTC").earliest.tolist() == [510, 1080]
    with pytest.warns(InputWarning, match="converts nothing"):
        assert found(day("a"), timezone="Europe/Berlin").earliest.tolist() == [450, 1020]


def test_points_with_no_time_or_no_fix_are_left_out(tmp_path):
    fixes = pd.concat([drive("a", "02 07:33", 0, 0, fixes=1), day("a")])
    (tmp_path / "a.gpx").write_text(gpx(("a", fixes)).replace("<trkseg>", '<trkseg><trkpt lat="1" lon="1"/>'))
    with pytest.warns(InputWarning, match="no time"), pytest.warns(InputWarning, match="0, 0"):
        trips = found(tmp_path / "a.gpx", timezone="UTC")
    assert trips.distance == pytest.approx([11.12, 11.12], abs=0.01)


def test_a_folder_of_geolife(tmp_path):
    (tmp_path / "000" / "Trajectory").mkdir(parents=True)
    (tmp_path / "000" / "Trajectory" / "1.plt").touch()
    with pytest.raises(InputError, match=r"GeoLife.*convert"):
        found(tmp_path)


def test_nobody_leaves_work_early_before_they_must_have_got_there():
    trips = found(day("a"), early=600, flexibility=20)
    assert trips.preferred.tolist() == [450, 1020]
    assert trips.earliest.tolist() == pytest.approx([450 - 600, 470 + trips.duration[0]])


def test_only_someone_who_may_leave_early_joins_an_earlier_colleague():
    # b usually leaves 30 minutes after a, and a can wait for only 20.
    demand = {"kind": "gps", "path": pd.concat([day("a"), day("b", out="08:00")]), "returns": False}
    scenario = {"city": {"kind": "plane"}, "demand": demand, "mechanism": {"kind": "carpool"}}
    assert run(scenario).summary["served"] == 0
    assert run(scenario, demand__early=15, centre__horizon="static").summary["served"] == 2


def test_workplaces_are_merged_into_the_most_central_of_each_group():
    ends = {"a": WORK - 0.002, "b": WORK, "c": WORK + 0.003, "d": GYM}
    fixes = pd.concat([day(person, to=end) for person, end in ends.items()])
    trips = found(fixes, workplaces=2)
    assert trips.destination[::2].tolist() == trips.origin[1::2].tolist() == [WORK, WORK, WORK, GYM]
    assert found(fixes, workplaces=9).destination[::2].tolist() == list(ends.values())
    with pytest.warns(InputWarning, match="moves the work of 1 of 4 people .* up to 13.3 km"):  # 7.2 east, 11.1 south
        assert set(found(fixes, workplaces=1).destination[::2]) == {WORK + 0.003}
