"""The table of the rows that `demand.bad_rows = "skip"` left out."""

import pandas as pd

from ....environment.demand.demand import SkippedRows


def skipped_table(rows: SkippedRows) -> pd.DataFrame:
    cause, value = (pd.array([text or None for text in texts], dtype="str") for texts in (rows.cause, rows.value))
    return pd.DataFrame({"line": rows.line, "cause": cause, "value": value})
