"""The report of whatever a folder holds."""

from pathlib import Path

from ..experiments.decisions.result import Decision
from ..experiments.loading import load
from ..simulation.results.result import Result
from . import of_decision, of_run, of_sweep
from .page import write_report


def report(folder: Path) -> Path:
    """Write report.html and figures/ in the folder of a run, a sweep or an answered question."""
    found, title = load(folder), folder.resolve().name
    if isinstance(found, Result):
        return write_report(folder, title, of_run.subtitle(found), list(of_run.parts(found)))
    if isinstance(found, Decision):
        return report_decision(found, folder)
    return write_report(folder, title, of_sweep.subtitle(found), list(of_sweep.parts(found, folder)))


def report_decision(result: Decision, folder: Path) -> Path:
    return write_report(folder, f"ridelab {result.command}", result.answer, list(of_decision.parts(result)))
