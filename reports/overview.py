"""A sweep's main figures, a row for each setting."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ..experiments.sweeps.design import describe, in_words
from ..experiments.sweeps.intervals import Estimate, cut
from ..experiments.sweeps.result import SweepResult
from ..simulation.results.gains import models_usual_ways
from ..simulation.results.labels import counted, label, unit_of
from ..simulation.results.ranges import possible_range, range_of_difference
from .cells import in_cells
from .key_figures import has_other_modes, of_town, plain_label
from .parts import Table
from .willingness import has_choice

_MAIN = ("success_pct", "distance_saved_pct", "members_pct", "mean_wait", "centre_balance", "welfare")
_AGAINST_USUAL_WAYS = (
    "success_pct",
    "net_distance_saved",
    "regulars_pct",
    "total_gain",
    "worse_off_pct",
    "centre_balance",
)
_MOST_ROWS = 40


def main_figures(sweep: SweepResult) -> list[str]:
    """The figures that matter most, less those that are nowhere other than zero."""
    summary = sweep.summary
    if has_choice(*sweep.scenarios):
        return of_town(sweep.scenarios, summary["mean"].abs().groupby(summary["figure"]).max().dropna().get)
    telling = set(summary.loc[summary["mean"].fillna(0) != 0, "figure"]) | set(summary["figure"]) & set(_MAIN[:2])
    if any(map(models_usual_ways, sweep.scenarios)):
        return [figure for figure in _AGAINST_USUAL_WAYS if figure in telling]
    return [figure for figure in _MAIN if figure in telling][:5]


def daily_figures(scenarios: Sequence[dict[str, Any]]) -> tuple[str, ...]:
    """Return the figures to draw day by day."""
    if has_choice(*scenarios):
        return "share_scheme_pct", "car_distance_change_pct", "people_surplus", "public_balance", "success_pct"
    saved = "net_distance_saved" if any(map(has_other_modes, scenarios)) else "distance_saved_pct"
    return "success_pct", saved, *("net_co2_saved", "total_gain") * any(map(models_usual_ways, scenarios))


def titled(figure: str, scenarios: Sequence[dict[str, Any]], plain: bool = False) -> str:
    """Return a figure's label, or its plain one, with its unit unless the scenarios disagree on that."""
    units = {unit_of(figure, each.get("city", {}).get("unit", "km"), each.get("currency", "")) for each in scenarios}
    words = (plain_label if plain else label)(figure, *scenarios)
    return f"{words} ({unit})" if len(units) == 1 and (unit := units.pop()) else words


def estimates(sweep: SweepResult, figure: str, differences: bool = False) -> list[Estimate]:
    """Return one figure of `summary` or `differences`, in the order of the settings."""
    table, within = sweep.differences if differences else sweep.summary, possible_range(figure, *sweep.scenarios)
    rows = table.loc[table["figure"] == figure, ["mean", "low", "high", "n"]].to_numpy(object)
    # Release 0.1.0 saved its intervals uncut.
    return [cut(Estimate(*row), range_of_difference(within) if differences else within) for row in rows]


def rows_by_setting(sweep: SweepResult, table: pd.DataFrame) -> Iterator[tuple[int, list[Any]]]:
    """Yield the place of each row's setting, found by the cells that name it in `runs`, and the row's other cells."""
    keys = [key for key in table if any(key in setting for setting in sweep.settings)]
    place = {repr(row): at for at, row in enumerate(sweep.runs[keys].to_numpy(object)[:: len(sweep.seeds)].tolist())}
    for row in table.to_numpy(object).tolist():
        yield place[repr(row[: len(keys)])], row[len(keys) :]


def comparisons(sweep: SweepResult) -> list[tuple[int, int]]:
    """Return the place of each setting in `differences`, with that of its baseline."""
    return [(at, to) for at, to in enumerate(sweep.baselines or [0] * len(sweep.settings)) if at != to]


def baseline_in_words(sweep: SweepResult) -> str:
    if len(set(sweep.baselines)) > 1:
        return "its baseline"
    name, at = ("baseline", sweep.baselines[0]) if sweep.baselines else ("first", 0)
    return f"the {name} ({describe(sweep.settings[at])})"


def overview(
    sweep: SweepResult, figures: Sequence[str], differences: bool = False, plain: bool = False
) -> list[dict[str, Any]]:
    keys = dict.fromkeys(key for setting in sweep.settings for key in setting)
    rows: list[dict[str, Any]] = [{key: in_words(setting.get(key)) for key in keys} for setting in sweep.settings]
    if differences:
        named = len(set(sweep.baselines)) > 1
        rows = [rows[at] | ({"less": describe(sweep.settings[to])} if named else {}) for at, to in comparisons(sweep)]
    for figure in figures:
        title = titled(figure, sweep.scenarios, plain)
        for row, value in zip(rows, estimates(sweep, figure, differences), strict=True):
            row[title] = value
    return rows


def overview_in_words(sweep: SweepResult, differences: bool = False) -> str:
    """Return the main figures, or their paired differences, for the terminal."""
    figures = main_figures(sweep)[:3]
    if not figures:
        return "No run finished."
    grid = in_cells(Table("", overview(sweep, figures, differences)[:_MOST_ROWS], reps=len(sweep.seeds)))
    widths = [max(map(len, column)) for column in zip(grid.header, *grid.rows, strict=True)]
    lines = [
        "  ".join(
            text.rjust(width) if numeric else text.ljust(width)
            for text, width, numeric in zip(row, widths, grid.numeric, strict=True)
        )
        for row in (grid.header, *grid.rows)
    ]
    if (more := len(comparisons(sweep) if differences else sweep.settings) - _MOST_ROWS) > 0:
        lines.append(f"… and {counted(more, 'more setting')} in {'differences' if differences else 'summary'}.csv")
    if len(sweep.seeds) > 1:
        lines += ["", f"Means of {len(sweep.seeds):,} replications, ± half the width of the 95% interval."]
        lines += [grid.note] * bool(grid.note)
    return "\n".join(lines)
