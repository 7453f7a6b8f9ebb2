"""Opening whatever was saved."""

import os
from pathlib import Path

from .result import Result
from .result_files import load_result


def load(path: str | os.PathLike[str]) -> Result:
    """Open a saved run."""
    return load_result(Path(path))
