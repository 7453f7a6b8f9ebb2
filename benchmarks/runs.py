"""Timing a whole run, from the scenario to the result's tables."""

import os
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import ridelab

from .workload import Unavailable


def timed_run(scenario: Any, changes: Mapping[str, Any], warm_up: Mapping[str, Any]) -> Callable[[], str]:
    """Run once with the `warm_up` changes as well, to import and compile, and return the run to be timed."""
    warnings.simplefilter("ignore", ridelab.InputWarning)
    ridelab.run(scenario, set={**changes, **warm_up})
    return lambda: in_brief(ridelab.run(scenario, set=changes).summary)


def in_brief(summary: Mapping[str, Any]) -> str:
    if "all_trips" in summary:
        return f"{summary['share_scheme_pct']:.1f}% of all trips in the scheme"
    gap = f", gap {summary['gap_pct']:.2f}%" if summary.get("gap_pct") else ""
    return f"{summary['success_pct']:.1f}% served, {summary['distance_saved_pct']:.2f}% saved{gap}"


def public_data(name: str) -> Path:
    """A file of the public data sets, under the folder that RIDELAB_DATA names."""
    path = Path(os.environ.get("RIDELAB_DATA", "data"), name)
    if not path.exists():
        raise Unavailable(f"set RIDELAB_DATA to a folder that holds {name}")
    return path
