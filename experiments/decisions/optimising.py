"""The setting with the best value of one figure, among those that meet requirements on others."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.errors import InputError, warn
from ...runtime.streams import Streams
from ...simulation.results.labels import listed
from ...simulation.results.ranges import possible_range
from ...simulation.scenario.text import storable
from ..sweeps.design import describe
from ..sweeps.intervals import Estimate, estimate
from .finalists import Found, best_points, means
from .free import Point, Range
from .goals import requirement
from .question import Answer, Asked, Question, check_figures
from .result import Optimum, plain, with_interval
from .runner import Runner, table_of, value_of


class OptimiseQuestion(Question):
    result = Optimum
    doubts_today = False
    if_runs_fail = "a setting with a failed run is never chosen"

    def __init__(self, asked: Asked, maximise: str | None, minimise: str | None, require: Sequence[str] | str) -> None:
        super().__init__(asked)
        if (maximise is None) == (minimise is None):
            raise InputError("give one figure, either to --maximise or to --minimise")
        self._goal, self._upwards = str(minimise if maximise is None else maximise), maximise is not None
        self._requirements = [requirement(each) for each in ([require] if isinstance(require, str) else require)]
        self._figures = list(dict.fromkeys([self._goal, *(each.figure for each in self._requirements)]))
        for key, is_number in zip(self.space.keys, self.space.ordered, strict=True):
            if key in self._figures and not is_number:
                raise InputError(f"{key} is not a number, so it can be neither a goal nor required")
        self._values: dict[tuple[str, bytes], Floats] = {}
        """The figures by seed, for each stage and point."""

    @property
    def fewest_runs(self) -> int:
        return 10 + 5 * len(self.space)

    @property
    def default_runs(self) -> int:
        return 100 * len(self.space)

    def arguments(self) -> dict[str, Any]:
        goal = "maximise" if self._upwards else "minimise"
        return {goal: self._goal, "require": list(map(str, self._requirements))}

    def check(self, runner: Runner) -> None:
        runner.check()
        check_figures(runner, [figure for figure in self._figures if figure not in self.space.keys])

    def answer(self, runner: Runner) -> Answer:
        space = runner.space

        def measure(units: Floats, numbers: range, stage: str) -> Floats:
            seeds = runner.seeds(numbers.stop)[numbers.start :]
            runs = [(space.point(unit), seed) for unit in units for seed in seeds]
            done = list(zip(runs, runner.run(stage, runs), strict=True))
            values = np.array([[value_of(name, run[0], record) for name in self._figures] for run, record in done])
            values = values.reshape(len(units), len(seeds), -1)
            values[np.reshape(["error" in record for _, record in done], (len(units), -1)).any(axis=1)] = np.nan
            self._values |= {(stage, unit.tobytes()): each for unit, each in zip(units, values, strict=True)}
            return self._scores(values)

        found = best_points(measure, space.counts, space.ordered, self.runs, Streams(runner.seed).of("optimising"))
        tables = {"searched": table_of(self._searched(runner, found))}
        seeds = {"common_seeds": found.common_seeds, "fresh_seeds": found.fresh_seeds}
        if not found.finalists:
            sentence = (
                f"There is no answer, since no setting's runs all finished with a value of {listed(self._figures)}."
            )
            tables["finalists"] = table_of([{"rank": 0}]).iloc[:0]
            return Answer(sentence, {"feasible": False, "best": {}, "figures": {}} | seeds, tables)
        tables["finalists"] = table_of(self._finalists(runner, found))
        best, values = space.point(found.finalists[0]), self._values["fresh", found.finalists[0].tobytes()]
        figures, feasible = self._estimates(values), self._is_met(values)
        self._note_limits(runner, best, figures, feasible, len(values))
        findings = {"feasible": feasible, "best": storable(best), "figures": {k: plain(v) for k, v in figures.items()}}
        sentence = self._sentence(runner.cells(best), figures, feasible, len(values))
        return Answer(sentence, findings | seeds, tables, runner.written_out(best) if feasible else None)

    def _scores(self, values: Floats) -> Floats:
        """Return the loss and each requirement's excess, in place of the figures along the last axis."""
        excess = (each.excess(values[..., self._figures.index(each.figure)]) for each in self._requirements)
        return np.stack([-values[..., 0] if self._upwards else values[..., 0], *excess], axis=-1)

    def _is_met(self, values: Floats) -> bool:
        scores = means(self._scores(values))
        return bool(not np.isnan(scores[0]) and (scores[1:] <= 0).all())

    def _estimates(self, values: Floats) -> dict[str, Estimate]:
        return {name: estimate(each, possible_range(name)) for name, each in zip(self._figures, values.T, strict=True)}

    def _searched(self, runner: Runner, found: Found) -> list[dict[str, Any]]:
        rows = []
        for unit in found.search.units:
            values = self._values["search", unit.tobytes()]
            figures = dict(zip(self._figures, means(values).tolist(), strict=True))
            point = runner.cells(runner.space.point(unit))
            rows.append(point | figures | point | {"feasible": self._is_met(values)})
        return rows

    def _finalists(self, runner: Runner, found: Found) -> list[dict[str, Any]]:
        rows = []
        for rank, unit in enumerate(found.finalists, 1):
            values = self._values["fresh", unit.tobytes()]
            names = {"rank": rank, **runner.cells(runner.space.point(unit)), "feasible": self._is_met(values)}
            rows += [names | {"figure": figure} | asdict(each) for figure, each in self._estimates(values).items()]
        return rows

    def _sentence(self, best: Point, figures: dict[str, Estimate], feasible: bool, seeds: int) -> str:
        measured = listed([f"{name} = {with_interval(each)}" for name, each in figures.items() if name not in best])
        measured = f", which gives {measured} on {seeds} fresh seeds" if measured else ""
        required = listed(list(map(str, self._requirements)))
        if not feasible:
            return f"Nothing that was tried meets {required}; the nearest is {describe(best)}{measured}."
        goal = f"{'greatest' if self._upwards else 'least'} {self._goal} found{f' with {required}' if required else ''}"
        return f"The {goal} is at {describe(best)}{measured}."

    def _note_limits(
        self, runner: Runner, best: Point, figures: dict[str, Estimate], feasible: bool, seeds: int
    ) -> None:
        for each in self._requirements:
            ends = each.excess(np.array([figures[each.figure].low, figures[each.figure].high]))
            if ends.min() <= 0 < ends.max():
                warn(
                    f"{each} lies within the 95% interval of the mean, so it may truly be met or missed; for more "
                    "certainty, require a little more or give more runs"
                )
        for figure, found in figures.items():
            if found.n < seeds:
                warn(f"{figure} has a meaning on only {found.n} of the {seeds} fresh seeds, and is the mean of those")
        for key, values in runner.space.keys.items():
            if isinstance(values, Range) and best[key] in values.ends:
                upwards = best[key] == values.high
                if runner.could_widen(best, key, upwards):
                    hope = "do better" if feasible else "meet the requirements"
                    warn(f"{key} is at the {'high' if upwards else 'low'} end of its range, so a wider one may {hope}")
