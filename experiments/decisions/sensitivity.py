"""Which of some uncertain keys a figure hangs on."""

import math
from typing import Any

import numpy as np

from ...runtime.errors import InputError, warn
from ...runtime.streams import Streams
from ...simulation.results.labels import listed
from ..sweeps.intervals import Estimate
from .free import Choice
from .question import Answer, Asked, Question, check_figures
from .result import Sensitivity, plain, short
from .runner import Runner, table_of, value_of
from .sobol import FEWEST_BLOCKS, Indices, block_size, indices, saltelli_design

_DEFAULT_BLOCKS = 64
_ROUGH_BELOW = 32  # blocks
_NEGLIGIBLE = 0.01


class SensitivityQuestion(Question):
    result = Sensitivity
    if_runs_fail = "each block of runs that held one is left out whole"

    def __init__(self, asked: Asked, figure: str) -> None:
        super().__init__(asked)
        for (key, values), is_number in zip(self.space.keys.items(), self.space.ordered, strict=True):
            if isinstance(values, Choice) and is_number:
                raise InputError(f"free {key}: sensitivity needs a number's range, LOW:HIGH (in Python a tuple)")
        self._figure = str(figure)

    @property
    def fewest_runs(self) -> int:
        return FEWEST_BLOCKS * block_size(len(self.space))

    @property
    def default_runs(self) -> int:
        return _DEFAULT_BLOCKS * block_size(len(self.space))

    def arguments(self) -> dict[str, Any]:
        return {"figure": self._figure}

    def check(self, runner: Runner) -> None:
        runner.check()
        check_figures(runner, [self._figure])

    def answer(self, runner: Runner) -> Answer:
        space, figure, keys = runner.space, self._figure, list(runner.space.keys)
        count, seed = self.runs // block_size(len(space)), int(Streams(runner.seed).of("sensitivity").integers(2**31))
        units, numbers = saltelli_design(len(space), count, seed)
        points, seeds = [space.point(unit) for unit in units], runner.seeds(2 * count)
        values: list[float] = []
        for start in range(0, len(points), 5000):  # records are large, and only one number of each is kept
            part = slice(start, start + 5000)
            records = runner.run("design", zip(points[part], [seeds[at] for at in numbers[part]], strict=True))
            values += [value_of(figure, {}, record) for record in records]
        blocks = np.reshape(values, (count, -1))
        blocks = blocks[~np.isnan(blocks).any(axis=1)]
        if len(blocks) < count:
            left_out = f"{count - len(blocks):,} of {count:,} blocks of runs are left out"
            warn(f"{left_out}, since one of their runs has no {figure}; the indices hold only where it has a value")

        unknown = Estimate(math.nan, n=len(blocks))
        found = Indices([unknown] * len(keys), [unknown] * len(keys), unknown)
        if len(blocks) < FEWEST_BLOCKS:
            sentence = f"There is no answer, since too few runs have a value of {figure}."
        elif np.ptp(blocks) == 0:
            nothing = Estimate(0.0, 0.0, 0.0, len(blocks))
            found = Indices([nothing] * len(keys), [nothing] * len(keys), nothing)
            sentence = f"None of these keys moves {figure}: it is {short(blocks[0, 0])} in every run."
        elif np.ptp(blocks[:, [0, -1]]) == 0:
            sentence = (
                f"There is no answer, since {figure} is {short(blocks[0, 0])} in nearly every run; give more runs."
            )
        else:
            found = indices(blocks, seed)
            sentence = _sentence(figure, keys, found)
            if len(blocks) < _ROUGH_BELOW:
                enough = _ROUGH_BELOW * block_size(len(keys))
                warn(f"with so few runs the indices are rough, and their intervals too narrow; give {enough} or more")
        rows = {
            key: _cells("first", first) | _cells("total", total)
            for key, first, total in zip(keys, found.first, found.total, strict=True)
        }
        findings = {"indices": rows, "chance": None if math.isnan(found.chance.mean) else plain(found.chance)}
        return Answer(sentence, findings, {"indices": table_of([{"key": key} | row for key, row in rows.items()])})


def _cells(name: str, index: Estimate) -> dict[str, float | None]:
    ends = plain(index)
    return {name: ends["mean"], f"{name}_low": ends["low"], f"{name}_high": ends["high"]}


def _sentence(figure: str, keys: list[str], found: Indices) -> str:
    total = dict(sorted(zip(keys, found.total, strict=True), key=lambda pair: -pair[1].mean))
    (leader, most), chance = next(iter(total.items())), f"{found.chance.mean:.0%}"
    if most.mean < _NEGLIGIBLE:
        return f"None of these keys moves {figure} to speak of: {chance} of its variance is only chance."
    idle = [key for key, index in total.items() if index.high < _NEGLIGIBLE]
    rivals = [key for key, index in total.items() if key != leader and key not in idle and index.high > most.mean]
    return (
        f"Of these keys, {figure} hangs most on {leader}, which has a part in {most.mean:.0%} of its variance "
        f"({most.low:.0%} to {most.high:.0%})"
        + (f", though {listed(rivals)} may matter as much" if rivals else "")
        + (f"; {listed(idle)} hardly matter{'s' * (len(idle) == 1)}" if idle else "")
        + f"; {chance} is only chance."
    )
