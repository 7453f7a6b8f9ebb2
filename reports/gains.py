"""The reports' section on who gains and who loses."""

from collections.abc import Iterator
from typing import Any

from ..experiments.sweeps.intervals import Estimate
from ..experiments.sweeps.result import SweepResult
from ..simulation.results.gains import GAIN_LABELS, gains_by_group, group_words
from ..simulation.results.result import Result
from .overview import rows_by_setting
from .parts import Bars, Fold, Lines, Part, Table

TITLE = "Who gains and who loses"
MEANING = (
    "A served trip gains what its usual way would have cost, less its cost and payment as it was. Time counts, and so "
    "do rewards, which somebody else pays for. One way of a round trip may lose where the two together gain."
)


def of_run(result: Result) -> Iterator[Part]:
    if "gain" not in result.tables.get("trips", ()) or (groups := result.gains).empty:
        return
    rows = {group_words(row["role"], row["usual_mode"]): row for row in groups.to_dict("records")}
    measure = "Mean gain of a served trip" + f" ({result.scenario.get('currency')})" * ("currency" in result.scenario)
    yield Fold(TITLE)
    yield MEANING
    yield Bars("Gain by role and usual mode", measure, {n: r["mean_gain"] for n, r in rows.items()})
    if len(result.days) > 1:
        series: dict[str, dict[Any, float | None]] = {name: dict.fromkeys(result.days["day"]) for name in rows}
        for day, trips in result.trips.groupby("day"):
            for row in gains_by_group(trips).to_dict("records"):
                series[group_words(row["role"], row["usual_mode"])][day] = row["mean_gain"]
        yield Lines("Gain by day", "Day", measure, series)
    table = [{"": name} | {words: row[key] for key, words in GAIN_LABELS.items()} for name, row in rows.items()]
    yield Table("Served trips", table, digits="by column")


def rows_of_sweep(sweep: SweepResult, names: list[str]) -> list[dict[str, Any]]:
    """Return a row for each setting and group; none for a sweep that has no gains."""
    rows: dict[tuple[int, str], dict[str, Any]] = {}
    if "gains" in sweep.tables:
        for at, (role, mode, figure, *interval) in rows_by_setting(sweep, sweep.gains):
            who = group_words(role, mode)
            rows.setdefault((at, who), {"Setting": names[at], "": who})[GAIN_LABELS[figure]] = Estimate(*interval)
    return list(rows.values())
