"""A scenario from uploaded files, and a preview of how they are read."""

from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np

from ...environment.demand import Demand
from ...environment.demand.columns import COLUMNS
from ...environment.demand.trips import RIDER, obstacles
from ...environment.tables import read_table
from ...environment.tables.headers import header_key
from ...importing import Draft, guess_scenario
from ...runtime.errors import InputError, noting
from ...runtime.limits import MOST_TRIPS
from ...simulation.scenario.changes import dotted
from ...simulation.scenario.demand import build_demand
from ...simulation.scenario.files import load_scenario
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.text import toml_value
from .guards import check_size, files_of
from .projection import Projection

_ROWS_SHOWN, _MOST_HEADERS, _MOST_ANSWERS, _ROWS_SAMPLED = 5, 300, 12, 5000
_MOST_DRAWN, _MOST_LEFT_OUT, _LONGEST_CELL = 2000, 50, 80

Preview = dict[str, Any]


def from_trips(trips: Path, city: Path | None, reading: Mapping[str, Any]) -> tuple[Scenario | None, Preview]:
    """Return the scenario that `ridelab init` writes, if it is complete. `reading` has the user's own choices."""
    preview = _table(trips)
    try:
        draft = guess_scenario(trips, city, reading.get("columns"), reading.get("drivers"))
    except InputError as error:
        return None, preview | {"columns": reading.get("columns", {}), "problem": _in_the_page(str(error))}
    if draft.get("demand.kind") == "file":
        preview |= {"columns": _columns(draft, preview.get("headers", [])), "drivers": draft.get("demand.drivers")}
    preview |= {"remarks": draft.remarks, "entries": _entries(draft)}
    if not draft.is_complete:
        return None, preview | {"problem": "Choose the columns that say where and when each trip is made."}
    return _tried(load_scenario(draft.tables()), preview)


def from_scenario_file(file: Path, uploads: Mapping[str, Path]) -> tuple[Scenario | None, Preview]:
    """Return a saved scenario, in which each path stands for the upload of the same name."""
    with noting():
        scenario = load_scenario(file)  # which reads none of the files that it names
    named = files_of(scenario)
    by_name = {name.casefold(): path for name, path in uploads.items()}

    def uploaded(key: str, path: str) -> str:
        if (name := PureWindowsPath(path).name).casefold() not in by_name:
            raise InputError(f"{file.name} needs {name} for {key}; add that file")
        return str(by_name[name.casefold()])

    changes = {key: uploaded(key, path) for key, path in scenario.sources()}
    for number, policy in enumerate(scenario.launch):
        paths = [(key, each) for key, each in dotted(policy.set) if isinstance(each, str) and key in dict(named)]
        changes |= {f"launch.{number}.{key}": uploaded(key, path) for key, path in paths}
    scenario = scenario.with_settings(changes)
    for key, path in sorted(files_of(scenario)):
        if Path(path) not in uploads.values():
            raise InputError(f"{file.name}: {key} can only name an uploaded file")
    check_size(scenario)
    return _tried(scenario, {})


def _tried(scenario: Scenario, preview: Preview) -> tuple[Scenario | None, Preview]:
    try:
        with noting() as notes:
            demand = build_demand(scenario)
            preview |= _trips(demand)
    except InputError as error:
        return None, preview | {"problem": str(error)}
    return scenario, preview | {"remarks": [*preview.get("remarks", ()), *notes]}


def _in_the_page(message: str) -> str:
    return (
        message.replace("--city with ", "").replace("with --city", "").replace("--city", "a file of streets or zones")
    )


def _table(path: Path) -> Preview:
    """Return the first rows, and the answers in each column that has few. A file that is no table has neither."""
    try:
        with noting():
            table = read_table(str(path), COLUMNS, most_rows=MOST_TRIPS, overfull_allowed=True)
    except InputError:
        return {}
    sample = table.take(np.arange(min(len(table), _ROWS_SAMPLED)))
    headers = list(table.headers[:_MOST_HEADERS])
    cells = [[cell[:_LONGEST_CELL] for cell in sample.text(at, optional=True)] for at in range(len(headers))]
    answers = [sorted({cell.casefold() for cell in column} - {""}) for column in cells]
    return {
        "headers": headers,
        "rows": list(zip(*(column[:_ROWS_SHOWN] for column in cells), strict=True)),
        "row_count": len(table),
        "answers": [
            [header, each] for header, each in zip(headers, answers, strict=True) if len(each) <= _MOST_ANSWERS
        ],
    }


def _columns(draft: Draft, headers: list[str]) -> dict[str, str]:
    """Return the header of each column that is read, whether the scenario names it or it has ridelab's own name."""
    named: dict[str, str] = draft.tables()["demand"].get("columns", {})
    taken = {*named.values(), *draft.get("demand.ignore", ())}
    free = {header_key(header): header for header in headers if header not in taken}
    return {name: free[header_key(name)] for name in COLUMNS if header_key(name) in free} | named


def _entries(draft: Draft) -> list[dict[str, str]]:
    return [
        {"key": key, "value": toml_value(entry.value), "reason": _in_the_page(entry.reason), "basis": entry.basis}
        for key, entry in draft.entries.items()
        if entry.value is not None and (entry.basis != "read" or (entry.reason and key != "demand.drivers"))
    ]


def _trips(demand: Demand) -> Preview:
    """Return the first day's trips on a map, and what is left out."""
    trips, projection = demand.trips(1), Projection(demand)
    slack = trips.latest_departure - trips.earliest
    stuck = obstacles(trips.origin, trips.destination, trips.duration, slack)
    # A trip home would hide which end is the home.
    firsts = np.unique(trips.person, return_index=True)[1]
    drawn = trips.take(firsts[:: max(-(-len(firsts) // _MOST_DRAWN), 1)])
    start, end = projection.points(drawn.origin), projection.points(drawn.destination)
    lines = np.column_stack([start.real, start.imag, end.real, end.imag, drawn.role != RIDER])
    skipped = list(zip(*demand.skipped, strict=True)) if demand.skipped is not None else []
    return {
        "map": projection.backdrop(),
        "lines": lines[~np.isnan(lines).any(axis=1)].astype(np.float32),
        "people": len(demand.people),
        "days": demand.days,
        "trips": len(trips),
        "drivers_trips": int((trips.role != RIDER).sum()),
        "hopeless": [[reason, int(rows.sum())] for reason, rows in stuck.items() if rows.any()],
        "left_out": len(skipped),
        "left_out_rows": [(line, cause, value[:_LONGEST_CELL]) for line, cause, value in skipped[:_MOST_LEFT_OUT]],
    }
