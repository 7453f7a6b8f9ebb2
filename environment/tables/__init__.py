"""The one reader behind every table that users give.

table = read_table(source, ["from", "to", "length", "time"], {"length": "metres"}, label="city.network")
table.require("from", "to", "length")
length = table.numbers("length", low=0)
"""

from .archives import check_file, packed_names, read_bytes, read_head, unpacked
from .decoding import read_text
from .reader import read_table
from .table import Table
from .times import Times

__all__ = [
    "Table",
    "Times",
    "check_file",
    "packed_names",
    "read_bytes",
    "read_head",
    "read_table",
    "read_text",
    "unpacked",
]
