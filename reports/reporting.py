"""The report of any result."""

from pathlib import Path

from ..experiments.decisions.result import Decision
from ..experiments.loading import load
from ..experiments.sweeps.result import SweepResult
from ..simulation.results.result import Result
from . import of_decision, of_run, of_sweep
from .page import write_report
from .parts import Report

AnyResult = Result | SweepResult | Decision


def report(folder: Path, exact_places: bool = False) -> Path:
    """Write report.html and figures/ in the folder of a run, a sweep or an answered question."""
    return write_report(folder, *report_of(load(folder), exact_places))


def report_of(result: AnyResult, exact_places: bool = False) -> Report:
    """Return a report whose parts are worked out only as they are read."""
    if isinstance(result, Result):
        return of_run.report(result, exact_places)
    if isinstance(result, Decision):
        return of_decision.report(result)
    return of_sweep.report(result, exact_places)
