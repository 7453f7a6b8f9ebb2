"""A sweep's tables, put together from the store in the design's order, whatever order the runs finished in."""

import math
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd

from ...runtime.errors import keeping, warn
from ...simulation.results.gains import GAIN_LABELS, GROUP
from ...simulation.results.ranges import NOT_NEGATIVE, possible_range
from ...simulation.scenario.text import storable
from ...simulation.usage import Causes
from .batch import Batch
from .design import in_words
from .intervals import estimate
from .notes import SweepNotes, merge
from .result import SweepResult, range_in, with_differences

_INTERVAL = {"mean": "float64", "low": "float64", "high": "float64", "n": "int64"}


class _Columns:
    """Numbers gathered run by run, at eight bytes each. Runs need not have the same columns."""

    def __init__(self) -> None:
        self._columns: dict[str, array[float]] = {}
        self._fractional: set[str] = set()
        self._rows = 0

    def add(self, columns: Mapping[str, Sequence[float | None]], rows: int) -> None:
        for name, values in columns.items():
            if name not in self._columns:
                self._columns[name] = array("d", [math.nan]) * self._rows
            if not all(type(value) is int for value in values):
                self._fractional.add(name)
        for name, column in self._columns.items():
            column.extend(math.nan if value is None else value for value in columns.get(name, [None] * rows))
        self._rows += rows

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(
            {name: np.array(column) for name, column in self._columns.items()}, index=range(self._rows)
        )
        whole = [name for name in self._columns if name not in self._fractional and table[name].notna().all()]
        return table.astype(dict.fromkeys(whole, "int64"))


def gather(batch: Batch, baselines: list[int] | None = None, causes: Causes | None = None) -> SweepResult:
    """Return the sweep. With `causes`, unused keys are entered there and not noted, as another sweep may use them."""
    design, reps = batch.design, len(batch.design.seeds)
    figures, days, lengths = _Columns(), _Columns(), []
    errors, keys, reasons, notes = [], [], [], SweepNotes(design)
    gains: list[tuple[Any, ...]] = []
    for number, first in enumerate(batch.firsts):
        counts, groups = [], []
        for rep in range(reps):
            keys.append(key := batch.job(first, rep).key)
            record = batch.store.get(key) or {"error": "its record has gone from the store"}
            errors.append(record.get("error"))
            figures.add({name: [value] for name, value in record.get("summary", {}).items()}, 1)
            lengths.append(len(record["days"]["day"]) if "days" in record else 0)
            days.add(record.get("days", {}), lengths[-1])
            notes.add(number, record)
            if record.get("reasons") is not None:
                counts.append(Counter(record["reasons"]))
            if record.get("gains") is not None:
                groups.append({tuple(row[key] for key in GROUP): row for row in record["gains"]})
        gains += [(number, *row) for row in _gains(groups)]
        for reason in sorted(set().union(*counts)):
            reasons.append((number, reason, *astuple(estimate((count[reason] for count in counts), NOT_NEGATIVE))))

    varied = _varied([setting.varied for setting in design.settings])
    setting_of_run = np.repeat(np.arange(len(varied)), reps)
    names = varied.iloc[setting_of_run].reset_index(drop=True)
    names = names.assign(rep=np.tile(np.arange(reps), len(varied)), seed=np.tile(design.seeds, len(varied)))
    numbers = figures.table()
    runs = pd.concat([names, numbers], axis=1).assign(error=pd.array(errors, dtype="str"))
    if batch.keep_tables:
        runs["result"] = pd.array(
            [None if error else f"store/{key}" for key, error in zip(keys, errors, strict=True)], dtype="str"
        )
    samples = {name: numbers[name].to_numpy(np.float64).reshape(-1, reps) for name in map(str, numbers)}
    scenarios = [storable(setting.scenario.tables(in_full=True)) for setting in design.settings]
    by_setting = ({name: each[at] for name, each in samples.items()} for at in range(len(varied)))
    summary = [
        (at, name, *astuple(estimate(each[at], range_in(own, name, scenarios[at]))))
        for at, own in enumerate(by_setting)
        for name, each in samples.items()
    ]
    tables = {
        "runs": runs,
        "summary": _intervals(varied, ["figure"], summary),
        "differences": pd.DataFrame(),  # worked out last, from the others
        "days": pd.concat([names.loc[names.index.repeat(lengths)].reset_index(drop=True), days.table()], axis=1),
        "reasons": _intervals(varied, ["reason"], reasons),
        "gains": _intervals(varied, [*GROUP, "figure"], gains),
    }
    with keeping(kept := list(design.notes)):
        for note in notes.notes(samples, with_unused=causes is None):
            warn(note)
    if causes is not None:
        merge(causes, notes.causes())
    settings = [setting.varied for setting in design.settings]
    result = SweepResult(settings, scenarios, design.seeds, tables, batch.store.home, kept)
    return with_differences(result, baselines or [0] * len(settings))


def _gains(runs: list[dict[tuple[str, ...], dict[str, Any]]]) -> Iterator[tuple[Any, ...]]:
    """Yield each group's figures over a setting's runs. A run that served none of a group has no mean for it."""
    for group in sorted(set().union(*runs)):
        for figure in GAIN_LABELS:
            samples = [run.get(group, {"served": 0, "total_gain": 0}).get(figure) for run in runs]
            yield *group, figure, *astuple(estimate(samples, possible_range(figure)))


def _varied(settings: list[dict[str, Any]]) -> pd.DataFrame:
    """A row for each setting. A column of numbers is numeric, and one that mixes kinds of value is text."""
    table = pd.DataFrame(index=range(len(settings)))
    for key in dict.fromkeys(key for setting in settings for key in setting):
        values = [setting.get(key) for setting in settings]
        kinds = set(map(type, values))
        if kinds == {bool} or (kinds <= {int, float, type(None)} and kinds & {int, float}):
            table[key] = pd.Series(values)
        else:
            table[key] = pd.array([None if value is None else in_words(value) for value in values], dtype="str")
    return table


def _intervals(varied: pd.DataFrame, subjects: list[str], rows: list[tuple[Any, ...]]) -> pd.DataFrame:
    table = pd.DataFrame([row[1:] for row in rows], columns=[*subjects, *_INTERVAL])
    table = table.astype(dict.fromkeys(subjects, "str") | _INTERVAL)
    return pd.concat([varied.iloc[[row[0] for row in rows]].reset_index(drop=True), table], axis=1)
