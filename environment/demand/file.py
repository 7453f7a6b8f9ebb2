"""Trips from a user's table, one to a row."""

from typing import Literal

from ..cities import City
from ..streams import Streams
from .demand import Demand
from .file_options import FileOptions


class FileSettings(FileOptions):
    """Trips from a table: CSV or the like, xlsx or Parquet."""

    kind: Literal["file"] = "file"

    def build(self, city: City, streams: Streams) -> Demand:
        from .file_trips import read_trips

        return read_trips(self, city, streams)
