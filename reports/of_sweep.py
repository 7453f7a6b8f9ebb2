"""The report of a sweep."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ..experiments.sweeps.files import SWEEP
from ..experiments.sweeps.intervals import Estimate, cut
from ..experiments.sweeps.result import SweepResult
from ..experiments.sweeps.store import Store
from ..runtime.errors import InputError
from ..simulation.results.labels import counted
from ..simulation.results.ranges import NOT_NEGATIVE
from ..simulation.scenario.text import plain_toml
from . import gains, sweep_findings, town
from .assumptions import assumptions
from .key_figures import MOST, key_figures, tiles
from .overview import baseline_in_words, comparisons, estimates, overview, rows_by_setting, titled
from .parts import Code, Finding, Fold, Heading, Notes, Part, Report, Table
from .recipe import FILES_BY_NAME, failed_runs, input_parts, sweep_recipe
from .sketches import people_map, trips_map
from .sweep_charts import MOST_DOTS, MOST_LINES, daily_charts, each_setting, figure_chart, setting_names, with_counts
from .willingness import best_case, has_choice, own_demand

_MOST_ROWS = 200
_MOST_COLUMNS = 8
_MOST_SIDE_BY_SIDE = 4


def report(sweep: SweepResult, exact_places: bool) -> Report:
    titles = {scenario.get("title") for scenario in sweep.scenarios}
    title = (titles.pop() if len(titles) == 1 else None) or "A comparison of settings"
    keys = list(dict.fromkeys(key for setting in sweep.settings for key in setting))
    subtitle = f"A sweep of {counted(len(sweep.settings), 'setting')} with {counted(len(sweep.seeds), 'replication')}."
    subtitle += f" It varies {', '.join(keys)}." * bool(keys)
    return Report(title, subtitle, parts(sweep, exact_places), [sweep.scenarios, sweep.settings])


def parts(sweep: SweepResult, exact_places: bool = False) -> Iterator[Part]:
    largest = sweep.summary["mean"].abs().groupby(sweep.summary["figure"]).max().dropna()
    figures, is_one = key_figures(sweep.scenarios, largest.get), len(sweep.settings) == 1
    sentences = [*sweep_findings.sentences(sweep), *best_case(sweep.scenarios)]
    yield Finding(sentences, " ".join([*own_demand(sweep.scenarios), _caveat(sweep)]))
    if figures and is_one:
        yield tiles({figure: estimates(sweep, figure)[0] for figure in figures}, sweep.scenarios[0])
    elif figures and len(sweep.settings) <= _MOST_SIDE_BY_SIDE:
        yield _side_by_side(sweep, "Key figures", figures, plain=True)
    elif figures:
        yield _table(sweep, "Key figures", overview(sweep, figures, plain=True), "summary.csv")
    shares = [name for name in town.share_figures(largest.index).values() if largest[name]]
    if has_choice(*sweep.scenarios) and not set(shares) <= set(figures):
        title = "How everybody travels"
        is_narrow = len(sweep.settings) <= _MOST_SIDE_BY_SIDE
        yield (
            _side_by_side(sweep, title, shares)
            if is_narrow
            else _table(sweep, title, overview(sweep, shares), "summary.csv")
        )
    yield Notes(sweep.notes)
    if len(sweep.failures):
        yield failed_runs(sweep.failures)
    daily = list(daily_charts(sweep)) if figures and sweep.days["day"].max() > 1 else []
    if figures:
        yield Heading("The scheme in charts" if is_one else "The settings in charts")
        shown = daily[:MOST] if is_one else daily[:1]
        if not (is_one and daily):
            shown = [
                with_counts(figure_chart(sweep, figure), sweep) for figure in figures[: MOST - 2 - len(shown)]
            ] + shown
        yield from shown
        yield from () if is_one else _differences(sweep, figures)
        daily = [chart for chart in daily if chart not in shown]
    yield from assumptions(sweep.scenarios)
    manifest = _manifest(sweep)
    if figures:
        yield Fold("Day by day")
        yield from daily
        if rows := gains.rows_of_sweep(sweep, setting_names(sweep)):
            yield from (Fold(gains.TITLE), gains.MEANING, _table(sweep, "Served trips in a run", rows, "gains.csv"))
        yield from _reasons(sweep)
        if manifest and sweep.folder:
            yield from _maps(sweep, Store(sweep.folder), manifest["first_runs"], exact_places)
        yield from (Fold("All figures"), _all_figures(sweep))
    yield Fold("The scenario, to repeat this sweep")
    yield Code("The whole sweep, in Python", sweep_recipe(sweep), folded=len(sweep.settings) > MOST_DOTS)
    yield Code(
        "The first run's scenario, for “ridelab run”", plain_toml(sweep.scenarios[0]), folded=True, in_columns=True
    )
    if manifest and (inputs := input_parts(sweep.scenarios, manifest["inputs"])):
        yield FILES_BY_NAME
        yield from inputs


def _caveat(sweep: SweepResult) -> str:
    if (reps := len(sweep.seeds)) == 1:
        text = "Each setting was run once, so there are no error bars, and any difference may be chance."
    else:
        text = f"Figures are means of {reps:,} runs. Brackets, bands and ± are 95% intervals, which cover chance only."
    failed = f" {len(sweep.failures):,} of {len(sweep.runs):,} runs failed, and every figure here is from the others."
    return text + failed * bool(len(sweep.failures))


def _manifest(sweep: SweepResult) -> dict[str, Any]:
    """Return the manifest of the sweep's folder, unless that has gone or now holds another sweep."""
    try:
        manifest = SWEEP.read(sweep.folder) if sweep.folder else {}
    except InputError:
        return {}
    return manifest if manifest.get("scenarios") == json.loads(json.dumps(sweep.scenarios)) else {}


def _table(sweep: SweepResult, title: str, rows: Sequence[dict[str, Any]], file: str) -> Table:
    note = f"The first {_MOST_ROWS} of {len(rows):,} rows; {file} has all." if len(rows) > _MOST_ROWS else ""
    return Table(title, rows[:_MOST_ROWS], note, "by column", len(rows) > MOST_DOTS, len(sweep.seeds))


def _all_figures(sweep: SweepResult) -> Table:
    figures = list(dict.fromkeys(sweep.summary.dropna(subset="mean")["figure"]))
    if len(sweep.settings) > MOST_LINES:
        return _table(sweep, "The summary", overview(sweep, figures), "summary.csv")
    return _side_by_side(sweep, "The summary", figures)


def _side_by_side(
    sweep: SweepResult, title: str, figures: list[str], plain: bool = False, differences: bool = False
) -> Table:
    """Return a row for each figure, and a column for each setting."""
    names = setting_names(sweep)
    names = [names[at] for at, _ in comparisons(sweep)] if differences else names
    rows = [
        {"": titled(figure, sweep.scenarios, plain)}
        | dict(zip(names, estimates(sweep, figure, differences), strict=True))
        for figure in figures
    ]
    return Table(title, rows, digits="by row", reps=len(sweep.seeds))


def _differences(sweep: SweepResult, figures: list[str]) -> Iterator[Part]:
    yield Heading("Differences")
    yield (
        f"Each setting less {baseline_in_words(sweep)}, replication by replication, on the same seeds. "
        "An interval that leaves out 0 is evidence of a real difference, though 1 in 20 does so by chance where there "
        "is none. Differences of shares are in percentage points."
    )
    if len(sweep.settings) <= _MOST_SIDE_BY_SIDE and len(set(sweep.baselines)) <= 1:
        yield _side_by_side(sweep, "Paired differences", figures, plain=True, differences=True)
    else:
        rows = overview(sweep, figures, differences=True, plain=True)
        yield _table(sweep, "Paired differences", rows, "differences.csv")
    names, measure = setting_names(sweep), "Less its baseline" if sweep.baselines else "Less the first setting"
    for figure in figures[:2]:
        title, values = titled(figure, sweep.scenarios, plain=True), estimates(sweep, figure, differences=True)
        chart = each_setting(
            f"Difference: {title}", measure, [names[at] for at, _ in comparisons(sweep)], values, first=2
        )
        yield with_counts(chart, sweep)


def _reasons(sweep: SweepResult) -> Iterator[Part]:
    yield Fold("Why trips were not served")
    reasons = sweep.reasons
    if reasons.empty:
        kept = all(scenario["record"]["trips"] for scenario in sweep.scenarios)
        words = "Every trip was served." if sweep.runs["trips"].any() else "No trip was announced."
        yield words if kept else "Runs that keep no trips (record.trips = false) give no reasons."
        return
    counts: list[dict[str, Estimate]] = [{} for _ in sweep.settings]
    for at, (reason, *interval) in rows_by_setting(sweep, reasons):
        counts[at][reason] = cut(Estimate(*interval), NOT_NEGATIVE)
    names = setting_names(sweep)
    ranked = list(reasons.groupby("reason")["mean"].sum().sort_values(ascending=False, kind="stable").index)
    if len(names) <= MOST_LINES:
        rows = [
            {"Reason": reason, **{name: counts[at].get(reason) for at, name in enumerate(names)}} for reason in ranked
        ]
    else:
        largest = {max(own, key=lambda reason: own[reason].mean) for own in counts if own}
        shown = [reason for at, reason in enumerate(ranked) if at < _MOST_COLUMNS or reason in largest]
        rows = [{"Setting": name, **_with_others(own, shown, ranked)} for name, own in zip(names, counts, strict=True)]
    yield _table(sweep, "Trips refused in a run", rows, "reasons.csv")


def _with_others(counts: dict[str, Estimate], shown: list[str], every: list[str]) -> dict[str, Any]:
    row: dict[str, Any] = {reason: counts.get(reason) for reason in shown}
    if hidden := len(every) - len(shown):
        row[f"all other reasons ({hidden:,})"] = sum(
            (each.mean for name, each in counts.items() if name not in row), 0.0
        )
    return row


def _maps(sweep: SweepResult, store: Store, first_runs: list[str], exact: bool) -> Iterator[Part]:
    chosen = dict.fromkeys((0, len(sweep.settings) - 1))
    names = setting_names(sweep) if len(chosen) > 1 else [""]
    sketches = {at: store.get(first_runs[at]).get("sketch", {}) for at in chosen}
    maps = [
        each
        for draw in (trips_map, people_map)
        for at, sketch in sketches.items()
        for each in draw(sketch, sweep.scenarios[at], exact, names[at])
    ]
    if maps:
        yield Fold("Maps")
        yield "From the first replication" + " of the first and last settings" * (len(chosen) > 1) + "."
        yield from (each for each in maps if not isinstance(each, str))
        yield from dict.fromkeys(each for each in maps if isinstance(each, str))
