"""DataFrames and Parquet. Typed cells become text that reads back exactly, so that one set of rules serves all."""

import datetime
import math
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...runtime.arrays import Floats
from ...runtime.errors import InputError
from ...runtime.limits import MOST_FILE_BYTES
from .sheet import Cells, Sheet, check_rows, check_size, trimmed


def cell_text(value: Any) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value).encode(errors="replace").decode()


def is_fraction(value: Any) -> bool:
    return isinstance(value, float | np.floating) and math.isfinite(value) and not value.is_integer()


def _cells(column: "pd.Series[Any]") -> Cells:
    if column.dtype.kind in "iuM" or isinstance(column.dtype, pd.StringDtype):
        cells = pa.array(column, from_pandas=True).cast(pa.large_string())
    elif column.dtype == np.float64:
        cells = _floats_as_text(column.to_numpy())
    else:
        cells = pa.array(map(cell_text, column.astype(object)), pa.large_string())
    return trimmed(cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells)


def _floats_as_text(values: Floats) -> Cells:
    """As `cell_text`, but by Arrow for the sizes that it too writes without an exponent."""
    size = np.abs(values)
    unusual = ~((size < 1e9) & ((size >= 1e-4) | (size == 0)))
    by_python = pa.array(map(cell_text, values[unusual].tolist()), pa.large_string())
    return pc.replace_with_mask(pa.array(values).cast(pa.large_string()), unusual, by_python)


def read_frame(frame: pd.DataFrame, name: str, most_rows: int, line_word: str = "row") -> Sheet:
    check_rows(name, len(frame), most_rows)
    check_size(name, *frame.shape)
    kept = np.flatnonzero(frame.notna().any(axis=1))
    # An index may hold the ids, or the origins of a square matrix.
    if any(level is not None for level in frame.index.names):
        frame = frame if set(frame.index.names) & set(frame.columns) else frame.reset_index(allow_duplicates=True)
    elif frame.index.dtype.kind not in "iu" or all(cell_text(header).isdigit() for header in frame.columns):
        frame = frame.reset_index(names=[""] * frame.index.nlevels, allow_duplicates=True)
    headers = [cell_text(header).strip() for header in frame.columns]
    return Sheet(
        name,
        headers,
        lambda position: _cells(frame.iloc[kept, position]),
        kept + 1,
        line_word,
        holds_fractions=lambda position: any(map(is_fraction, frame.iloc[:, position])),
    )


def read_parquet(content: bytes, name: str, most_rows: int) -> Sheet:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_rows(name, about.num_rows, most_rows)
        check_size(name, about.num_rows, about.num_columns)
        if sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups)) > MOST_FILE_BYTES:
            raise InputError(f"{name}: the table unpacks to more than {MOST_FILE_BYTES:,} bytes, which is the limit")
        table = file.read(use_threads=False)
        table.validate(full=True)
        frame = table.to_pandas(integer_object_nulls=True, use_threads=False)
    except InputError:
        raise
    except Exception as error:  # Damage shows as errors of many kinds, from Arrow, Thrift, JSON and pandas.
        raise InputError(f"{name}: this Parquet file cannot be read ({str(error).strip()[:200]})") from None
    return read_frame(frame, name, most_rows)
