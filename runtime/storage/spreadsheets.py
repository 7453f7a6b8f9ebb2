"""CSV files in which users' text never becomes a formula."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_FORMULA = ("=", "+", "-", "@")
_ESCAPED = tuple(f"'{sign}" for sign in _FORMULA)


def write_csv(table: pd.DataFrame, path: Path) -> dict[str, list[int]]:
    """Write a table with an apostrophe before any text that a spreadsheet would compute.

    Returns, by column, the rows whose own text looks escaped, which `read_csv` needs to give it back unchanged.
    """
    safe, literal = table.copy(deep=False), {}
    for name in table.columns:
        column = table[name]
        if column.dtype == object:
            safe[name] = column.map(_escape).astype(object)
        elif isinstance(column.dtype, pd.StringDtype):
            safe[name] = column.mask(column.str.startswith(_FORMULA, na=False), "'" + column)
            if len(rows := np.flatnonzero(column.str.startswith(_ESCAPED, na=False))):
                literal[name] = rows.tolist()
    # With CRLF line ends, the writer quotes text that holds either of the two characters.
    text = safe.rename(columns=_escape).to_csv(index=False, lineterminator="\r\n")
    # Excel needs the byte-order mark to read anything beyond ASCII, and other programs stumble on it.
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))
    return literal


def read_csv(path: Path, types: Mapping[str, Any], literal: Mapping[str, list[int]]) -> pd.DataFrame:
    """Read back what `write_csv` wrote, given each column's type."""
    table = pd.read_csv(
        path,
        dtype=dict(types),
        keep_default_na=False,
        na_values=[""],
        encoding="utf-8-sig",
    )
    for name in table.columns:
        if isinstance((column := table[name]).dtype, pd.StringDtype):
            escaped = column.str.startswith(_ESCAPED, na=False) & ~column.index.isin(literal.get(name, []))
            table[name] = column.mask(escaped, column.str[1:])
    return table


def _escape(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA) else cell
