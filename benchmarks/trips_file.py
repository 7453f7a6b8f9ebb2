"""Reading a large trips file, with every check, beside pandas' plain reading of it."""

import atexit
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow.csv import WriteOptions, write_csv

from ..environment.cities.plane import PlaneSettings
from ..environment.demand.file.settings import FileSettings
from ..runtime.errors import noting
from ..runtime.streams import Streams
from .workload import Baseline, Workload

_ROWS, _TAXI_ROWS = 500_000, 1_000_000


_TAXI_COLUMNS = {
    "earliest": "pickup_datetime",
    "passengers": "passenger_count",
    "origin_lon": "pickup_longitude",
    "origin_lat": "pickup_latitude",
    "destination_lon": "dropoff_longitude",
    "destination_lat": "dropoff_latitude",
}


def _new_file() -> Path:
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return Path(folder, "trips.csv")


def _write(rows: int) -> str:
    rng, path = np.random.default_rng(0), _new_file()
    places = {f"{end}_{axis}": rng.uniform(0, 20, rows).round(4) for end in ("origin", "destination") for axis in "xy"}
    clock = [f"{minute // 60}:{minute % 60:02}" for minute in rng.integers(1440, size=rows)]
    trips = pd.DataFrame({"role": rng.choice(["driver", "rider"], rows), **places, "earliest": clock})
    trips.to_csv(path, index_label="id")
    return str(path)


def _read(path: str) -> str:
    trips = FileSettings(path=path).build(PlaneSettings().build(), Streams(0)).trips(1)
    return f"{len(trips):,} trips of {trips.distance.mean():.2f} km"


def _ridelab(scale: float) -> Callable[[], str]:
    _read(_write(10))
    path = _write(round(_ROWS * scale))
    return lambda: _read(path)


def _pandas(scale: float) -> Callable[[], str]:
    path = _write(round(_ROWS * scale))
    return lambda: f"{len(pd.read_csv(path)):,} rows, unchecked"


def _write_taxis(rows: int) -> str:
    """Write a month of invented trips, as wide as New York's records. One in 20 has one of five faults."""
    rng, path = np.random.default_rng(0), _new_file()
    pickup = np.datetime64("2026-03-01") + rng.integers(31 * 86_400, size=rows).astype("timedelta64[s]")
    times = {"pickup_datetime": pickup, "dropoff_datetime": pickup + 600}
    table = {name: pa.array(time).cast(pa.string()) for name, time in times.items()}
    table["passenger_count"] = pa.array(rng.integers(1, 5, rows))
    for end in ("pickup", "dropoff"):
        for axis, middle in (("longitude", -73.97), ("latitude", 40.75)):
            table[f"{end}_{axis}"] = pa.array(rng.normal(middle, 0.03, rows)).cast(pa.string())
    table |= {f"amount_{number}": pa.array(rng.integers(3000, size=rows) / 100) for number in range(12)}
    fault = rng.integers(100, size=rows)
    for kind, (column, text) in enumerate(
        [
            ("pickup_longitude", ""),
            ("dropoff_latitude", "unknown"),
            ("dropoff_longitude", "-740.1"),
            ("pickup_datetime", ""),
            ("pickup_datetime", "2026-02-30 08:00:00"),
        ]
    ):
        table[column] = pc.if_else(fault == kind, text, table[column])
    write_csv(pa.table(table), path, WriteOptions(quoting_style="none"))
    return str(path)


def _read_taxis(path: str) -> str:
    with noting():
        settings = FileSettings(path=path, columns=_TAXI_COLUMNS, bad_rows="skip")
        demand = settings.build(PlaneSettings().build(), Streams(0))
    return f"{len(demand.people):,} trips kept, {len(demand.skipped.line) if demand.skipped else 0:,} rows skipped"


def _taxis(scale: float) -> Callable[[], str]:
    _read_taxis(_write_taxis(100))
    path = _write_taxis(round(_TAXI_ROWS * scale))
    return lambda: _read_taxis(path)


def _taxis_by_pandas(scale: float) -> Callable[[], str]:
    path = _write_taxis(round(_TAXI_ROWS * scale))
    return lambda: f"{len(pd.read_csv(path, low_memory=False)):,} rows, unchecked"


WORKLOADS = [
    Workload(
        "trips-file",
        lambda scale: f"{round(_ROWS * scale):,} rows of CSV",
        "a few seconds",
        _ridelab,
        [Baseline("pandas.read_csv", _pandas)],
    ),
    Workload(
        "taxi-file",
        lambda scale: f"{round(_TAXI_ROWS * scale):,} taxi records of 19 columns, 5% of them bad",
        "15 s",
        _taxis,
        [Baseline("pandas.read_csv", _taxis_by_pandas)],
    ),
]
