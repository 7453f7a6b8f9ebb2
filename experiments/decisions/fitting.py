"""Fitting some keys to a pilot's daily figures, and forecasting from the fit."""

import math
import os
from typing import Any

import numpy as np

from ...runtime.arrays import Flags, Floats
from ...runtime.errors import InputError, warn
from ...runtime.limits import MOST_DAYS
from ...runtime.streams import Streams
from ...simulation.results.labels import listed
from ..sweeps.intervals import Estimate
from .bands import Misfit, bands, misfit
from .free import Point, Range
from .observed import Observations, Pilot
from .posterior import posterior
from .question import Answer, Asked, Question
from .result import Fit, plain, short, with_interval
from .runner import Record, Runner, table_of

_UNDETERMINED = 0.75  # of its range, which a key's interval spans
_AT_THE_END = 0.25  # of the posterior, within a fiftieth of a range's end
_TRADED = 0.8  # the correlation of two keys that the pilot cannot tell apart


class FitQuestion(Question):
    result = Fit
    if_runs_fail = "the fit is from the others, so it leaves out values at which runs fail"

    def __init__(self, asked: Asked, observed: Any, forecast: int = 0) -> None:
        super().__init__(asked)
        for key in (key for key, values in self.space.keys.items() if not isinstance(values, Range)):
            raise InputError(f"free {key}: fit needs a range, LOW:HIGH (in Python a tuple), and not a list of values")
        if "days" in self.space.keys:
            raise InputError("days cannot be fitted: the observations say how long the pilot ran")
        self._source = os.path.abspath(observed) if isinstance(observed, str | os.PathLike) else observed
        self._pilot = Pilot(os.fspath(observed) if isinstance(observed, os.PathLike) else observed)
        room = MOST_DAYS - self._pilot.last_day
        if isinstance(forecast, bool) or not hasattr(forecast, "__index__") or not 0 <= forecast <= room:
            raise InputError(f"forecast = {forecast!r}: should be a whole number of days, from 0 to {room:,}")
        self._forecast, self._last_day = int(forecast), self._pilot.last_day
        self._observed: Observations

    @property
    def fewest_runs(self) -> int:
        return 20 + 10 * len(self.space)

    @property
    def default_runs(self) -> int:
        return 100 * max(len(self.space), 2)

    def arguments(self) -> dict[str, Any]:
        return {"observed": self._source, "forecast": self._forecast}

    def check(self, runner: Runner) -> None:
        runner.check({"days": self._last_day + self._forecast})
        self._observed = self._pilot.observations(runner.figures("days", self._pilot.is_among))

    def answer(self, runner: Runner) -> Answer:
        space, pilot, rng = runner.space, self._observed, Streams(runner.seed).of("fitting")
        # The scenario's own seed is left out: a pilot that was simulated on it would be matched by luck.
        seeds = iter(runner.seeds(self.runs + 1)[1:])
        for_bands = int(np.clip(self.runs // 5, 8, 200))

        def run(stage: str, units: Floats, days: int) -> list[Record]:
            return runner.run(stage, [(space.point(unit), next(seeds)) for unit in units], {"days": days})

        def simulate(units: Floats) -> tuple[Floats, Flags]:
            records = run("fit", units, self._last_day)
            days = np.array([_daily(records, figure, self._last_day) for figure in pilot.figures])
            return days[pilot.series, :, pilot.day - 1].T, np.array(["days" in record for record in records])

        sample = posterior(simulate, pilot.value, pilot.series, len(space), self.runs - for_bands, rng)
        last_day = self._last_day + self._forecast
        chosen = sample[np.resize(rng.permutation(len(sample)), for_bands)] if len(sample) else sample
        if len(fitted := [record for record in run("band", chosen, last_day) if "days" in record]) < 2:
            return _no_answer(list(space.keys), pilot)
        names = dict.fromkeys([*pilot.figures, *(name for each in fitted for name in each["days"] if name != "day")])
        runs = {figure: _daily(fitted, figure, last_day) for figure in names}
        values = table_of([space.point(unit) for unit in sample])
        parameters = {key: _summarised(values[key].to_numpy(np.float64)) for key in space.keys}
        centre = space.point(sample.mean(axis=0))
        low, high = np.quantile(sample, [0.025, 0.975], axis=0, method="weibull")
        undetermined = [key for key, width in zip(space.keys, high - low, strict=True) if width > _UNDETERMINED]
        if wrong := misfit(runs, pilot):
            sentence = _no_fit(wrong)
            warn("no value fits, so those given are only the nearest; widen the ranges, or free other keys")
        else:
            sentence = _fitted(parameters, undetermined)
            _note_limits(runner, sample, centre)
        findings = {
            "parameters": {key: plain(each) for key, each in parameters.items()},
            "fits": not wrong,
            "undetermined": undetermined,
        }
        tables = {"posterior": values, "bands": (table := bands(runs, pilot))}
        if self._forecast:
            last = table[table["day"] == last_day].set_index("figure")[["mean", "low", "high", "n"]]
            shown = [figure for figure in dict.fromkeys([*pilot.figures, "regulars_pct"]) if figure in runs]
            figures = {figure: plain(Estimate(*last.loc[figure].to_numpy().tolist())) for figure in shown}
            findings["forecast"] = None if wrong else {"day": last_day, "figures": figures}
        return Answer(sentence, findings, tables, None if wrong else runner.written_out(centre))


def _daily(records: list[Record], figure: str, days: int) -> Floats:
    """Return a row for each run and a column for each day, with NaN where there is no figure."""
    return np.array([record.get("days", {}).get(figure, [None] * days) for record in records], np.float64)


def _summarised(values: Floats) -> Estimate:
    # These quantiles hold a further value as often as they claim, however small the sample.
    low, high = np.quantile(values, [0.025, 0.975], method="weibull")
    if (values % 1 == 0).all():
        low, high = math.floor(low), math.ceil(high)
    return Estimate(mean := float(values.mean()), min(float(low), mean), max(float(high), mean), len(values))


def _fitted(parameters: dict[str, Estimate], undetermined: list[str]) -> str:
    known = [f"{key} = {with_interval(each)}" for key, each in parameters.items() if key not in undetermined]
    if not known:
        return f"The observations leave {listed(undetermined)} undetermined: nearly any value in the range fits."
    rest = f", and leave {listed(undetermined)} undetermined" if undetermined else ""
    return f"The observations fit {listed(known)}, with 95% intervals{rest}."


def _no_fit(wrong: Misfit) -> str:
    found = "give no such figure" if math.isnan(wrong.low) else f"give {short(wrong.low)} to {short(wrong.high)}"
    return (
        f"No value in these ranges fits the observations: {wrong.figure} was {short(wrong.observed)} on day "
        f"{wrong.day}, where the nearest values {found}."
    )


def _no_answer(keys: list[str], pilot: Observations) -> Answer:
    findings = {"parameters": dict.fromkeys(keys, plain(Estimate(math.nan, n=0))), "fits": False, "undetermined": keys}
    tables = {"posterior": table_of([dict.fromkeys(keys)]).iloc[:0], "bands": bands({}, pilot)}
    return Answer("Too few runs finished for a fit.", findings, tables)


def _note_limits(runner: Runner, sample: Floats, centre: Point) -> None:
    keys = list(runner.space.keys)
    for at, key in enumerate(keys):
        for upwards, near in ((False, sample[:, at] < 0.02), (True, sample[:, at] > 0.98)):
            if near.mean() > _AT_THE_END and runner.could_widen(centre, key, upwards):
                warn(f"{key} presses on the {'high' if upwards else 'low'} end of its range; widen it, and fit again")
        for other in range(at):
            pair = sample[:, [at, other]]
            if pair.std(axis=0).min() > 0.05 and abs(np.asarray(np.corrcoef(pair.T))[0, 1]) > _TRADED:
                warn(f"the observations hardly tell {keys[other]} from {key}: a change in one makes up for the other")
