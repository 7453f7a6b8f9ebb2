"""Opening whatever was saved."""

import os
from pathlib import Path

from ..environment.errors import InputError
from ..simulation.results.files import holds_run
from ..simulation.results.result import Result, load_result
from .decisions import files as decisions
from .decisions.result import Decision
from .sweeps.files import MANIFEST, load_sweep
from .sweeps.result import SweepResult


def load(path: str | os.PathLike[str]) -> Result | SweepResult | Decision:
    """Return a saved run, sweep or other experiment.

    Args:
        path: The folder that it was saved in.
    """
    folder = Path(path)
    try:
        os.listdir(folder)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a result: there is no such folder") from None
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
    if holds_run(folder):
        return load_result(folder)
    if (folder / MANIFEST).exists():
        return load_sweep(folder)
    if (folder / decisions.MANIFEST).exists():
        return decisions.load_decision(folder)
    if (folder / "study.json").exists():
        raise InputError(f"{folder} holds a study; its tables are in {folder / 'tables'}, beside its report.html")
    raise InputError(f"{folder} is not a result: it has no run.json or {MANIFEST} or {decisions.MANIFEST}")
