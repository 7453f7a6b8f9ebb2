"""Opening whatever was saved."""

import os
from pathlib import Path

import pandas as pd

from ..runtime.errors import InputError, warn
from ..simulation.results.result import Result, load_result
from ..simulation.results.saving.files import RUN
from ..simulation.results.saving.stopped import holds_stopped, read_parts, read_stopped
from .decisions.files import DECISION, load_decision
from .decisions.result import Decision
from .sweeps.files import SWEEP, load_sweep
from .sweeps.result import SweepResult


def load(path: str | os.PathLike[str]) -> Result | SweepResult | Decision:
    """Return a saved run, sweep or other experiment.

    Args:
        path: The folder that it was saved in. For a run that has not ended, the result is of its finished days.
    """
    folder = Path(path)
    try:
        os.listdir(folder)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a result: there is no such folder") from None
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
    if RUN.is_in(folder):
        if holds_stopped(folder):
            warn(f"this is the earlier result in {folder}, which a run that has not ended is to replace")
        return load_result(folder)
    if holds_stopped(folder):
        return _load_stopped(folder)
    if SWEEP.is_in(folder):
        return load_sweep(folder)
    if DECISION.is_in(folder):
        return load_decision(folder)
    if (folder / "study.json").exists():
        raise InputError(f"{folder} holds a study; its tables are in {folder / 'tables'}, beside its report.html")
    raise InputError(f"{folder} is not a result: it has no {RUN.manifest} or {SWEEP.manifest} or {DECISION.manifest}")


def _load_stopped(folder: Path) -> Result:
    stopped = read_stopped(folder)
    tables = read_parts(folder, stopped.parts) | {"days": pd.DataFrame(stopped.days)}
    result = Result(tables=tables, **stopped.facts)
    warn(note := f"this run has not ended: its figures are of {stopped.days_kept:,} of its {stopped.last_day:,} days")
    result.notes.insert(0, note)
    return result
