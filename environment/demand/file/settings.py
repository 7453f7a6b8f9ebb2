"""Trips from a user's table, one to a row."""

from typing import Literal

from ....runtime.streams import Streams
from ...cities import City
from ..demand import Demand, Setting
from .options import FileOptions


class FileSettings(FileOptions):
    """Trips from a table: CSV or the like, xlsx or Parquet."""

    kind: Literal["file"] = "file"

    def build(self, city: City, streams: Streams) -> Demand:
        return self._build_beside(Setting(), city, streams)

    def _build_beside(self, setting: Setting, city: City, streams: Streams) -> Demand:
        from .reader import read_trips

        return read_trips(self, city, streams, setting.modes)
