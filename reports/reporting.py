"""The report of whatever a folder holds."""

from pathlib import Path

from ..experiments.loading import load
from ..simulation.results.result import Result
from . import of_run, of_sweep
from .page import write_report


def report(folder: Path) -> Path:
    """Write report.html and figures/ in the folder of a run or a sweep."""
    found, title = load(folder), folder.resolve().name
    if isinstance(found, Result):
        return write_report(folder, title, of_run.subtitle(found), list(of_run.parts(found)))
    return write_report(folder, title, of_sweep.subtitle(found), list(of_sweep.parts(found, folder)))
