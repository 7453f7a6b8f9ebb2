"""The report of whatever a folder holds."""

from pathlib import Path

from ..experiments.decisions.result import Decision
from ..experiments.loading import load
from ..experiments.sweeps.result import SweepResult
from ..simulation.results.result import Result
from . import of_decision, of_run, of_sweep
from .page import write_report
from .parts import Part

AnyResult = Result | SweepResult | Decision


def report(folder: Path) -> Path:
    """Write report.html and figures/ in the folder of a run, a sweep or an answered question."""
    return write_report(folder, *report_of(load(folder)))


def report_decision(result: Decision, folder: Path) -> Path:
    return write_report(folder, *report_of(result))


def report_of(found: AnyResult) -> tuple[str, str, list[Part]]:
    if isinstance(found, Result):
        return found.scenario.get("title") or "One run", of_run.subtitle(found), list(of_run.parts(found))
    if isinstance(found, Decision):
        return f"ridelab {found.command}", found.answer, list(of_decision.parts(found))
    title = found.scenarios[0].get("title") or "A sweep"
    return title, of_sweep.subtitle(found), list(of_sweep.parts(found, found.folder))
