"""Opening a table, whatever its format. The content decides the format, not the file's name."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ...runtime.errors import InputError
from ...runtime.limits import MOST_CELLS
from .archives import read_bytes
from .delimited import read_delimited
from .frames import read_frame, read_parquet
from .headers import header_key
from .other_formats import refuse_other_formats
from .sheet import Sheet
from .table import Table
from .times import DateOrder


def read_table(
    source: Any,
    wanted: Sequence[str],
    columns: Mapping[str, str] | None = None,
    *,
    label: str = "the table",
    most_rows: int = MOST_CELLS,
    date_order: DateOrder | None = None,
    overfull_allowed: bool = False,
) -> Table:
    """The table in a file or DataFrame, with whichever of the `wanted` columns it has.

    `columns` maps ridelab's column names to the names in the file; those not in `wanted` are passed over.
    `label` is a DataFrame's name. With `overfull_allowed`, the caller must deal with `Table.overfull`.
    """
    mapping = {column: stated for column, stated in (columns or {}).items() if column in wanted}
    keys = {header_key(header) for header in (*wanted, *mapping.values())}
    table = Table(_read_sheet(source, label, keys, most_rows), wanted, mapping, date_order)
    if table.overfull and not overfull_allowed:
        raise InputError(table.overfull.message(0))
    return table


def _read_sheet(source: Any, label: str, keys: set[str], most_rows: int) -> Sheet:
    if isinstance(source, pd.DataFrame):
        return read_frame(source, label, most_rows)
    if not isinstance(source, str | Path):
        raise InputError(f"{label}: should be the path of a file, or a DataFrame")
    content, name = read_bytes(source), str(source)
    refuse_other_formats(content, name)
    if content.startswith(b"PAR1"):
        return read_parquet(content, name, most_rows)
    if content.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook

        return read_workbook(content, name, keys, most_rows)
    return read_delimited(content, name, keys, most_rows)
