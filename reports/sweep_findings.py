"""What a sweep found, in two or three plain sentences."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..experiments.sweeps.design import describe
from ..experiments.sweeps.intervals import estimate
from ..experiments.sweeps.result import SweepResult
from ..simulation.results.labels import counted
from . import town
from .digits import percent
from .findings import NO_TRIPS, baseline, cost, has_late_rewards, means_of, of_setting, uncounted_drive
from .key_figures import amount, has_other_modes
from .willingness import has_choice

_REGULARS = "the share of people who are regular users at the end"


def sentences(sweep: SweepResult) -> list[str]:
    """Return how far the settings differ in use, which removes the most car travel, and what that one costs."""
    done = np.flatnonzero(sweep.runs["error"].isna().to_numpy().reshape(-1, len(sweep.seeds)).any(axis=1)).tolist()
    if not done:
        return ["No run finished, so there is nothing to judge."]
    if len(done) == 1:
        first, *rest = of_setting(means_of(sweep._runs_of(done[0])), sweep.scenarios[done[0]], sweep.days)
        return [_led_by(f"With {_name(sweep, done[0])}", first) if len(sweep.settings) > 1 else first, *rest]
    if has_choice(*sweep.scenarios) and _means(sweep, "share_scheme_pct"):
        return _of_town(sweep, len(done))
    if not _means(sweep, "success_pct"):
        return [NO_TRIPS]
    found = [_spread(sweep, len(done))]
    has_modes = any(map(has_other_modes, sweep.scenarios))
    figure = "net_distance_saved" if has_modes else "distance_saved_pct"
    if has_modes and len({each["city"]["unit"] for each in sweep.scenarios}) > 1:
        return found
    if saved := _means(sweep, figure):
        best = max(saved, key=saved.__getitem__)
        figures, scenario = means_of(sweep._runs_of(best)), sweep.scenarios[best]
        found.append(_leader(sweep, figure, saved, best))
        if words := cost(figures, scenario, scenario.get("days") or int(sweep.days["day"].max())):
            found.append(_led_by("In that leading setting", words))
    return found


def _of_town(sweep: SweepResult, count: int) -> list[str]:
    """Return how far the settings differ in people's modes, which has the least car distance, and who gains there."""
    if any(_means(sweep, "share_scheme_pct").values()):
        found = [_range(sweep, count, "share_scheme_pct", "the share of all trips that use the scheme")]
    else:
        found = [_range(sweep, count, "share_car_pct", "the share of all trips that are driven alone")]
    if not (changes := _means(sweep, figure := "car_distance_change_pct")):
        return found
    best = min(changes, key=changes.__getitem__)
    name, size, own = _name(sweep, best), f"{percent(abs(changes[best]))}%", estimate(sweep.samples(figure, best))
    size += ", which may be chance" * (own.low <= 0 <= own.high)
    if not any(changes.values()):
        return [*found, f"Against {town.BASE}, no setting changes car distance."]
    if changes[best] < 0:
        text = f"the setting {name} lowers all car distance the most (by {size})"
    else:
        text = "no setting lowers all car distance, and "
        text += f"{name} raises it the least (by {size})" if changes[best] else f"{name} leaves it as it was"
    if rivals := _rivals(sweep, figure, best, list(changes), sign=-1):
        text += f", but these runs cannot tell it from {counted(len(rivals), 'other')}"
    found.append(f"Against {town.BASE}, {text}.")
    figures, scenario = means_of(sweep._runs_of(best)), sweep.scenarios[best]
    days = pd.DataFrame({name: _daily_means(sweep, name, best) for name in ("car_distance", "base_car_distance")})
    more = [*town.of_prices(figures, scenario, days.reset_index(names="day")), town.gains(figures, scenario)]
    if more := list(filter(None, more)):
        found += [_led_by("In that setting", more[0]), *more[1:]]
    return found


def _daily_means(sweep: SweepResult, figure: str, setting: int) -> dict[int, float]:
    return {day: each.mean for day, each in sweep.by_day(figure, setting).items()}


def _spread(sweep: SweepResult, count: int) -> str:
    """Under adoption the share served is only of those who stayed, so the regulars say more."""
    figure, what, paid = "success_pct", "the share of trips served", ""
    if len(_means(sweep, "regulars_pct")) == count:
        figure, what = "regulars_pct", _REGULARS
        paid = "; some may be there only for rewards that were still being paid" * has_late_rewards(sweep.days)
    return _range(sweep, count, figure, what, paid)


def _range(sweep: SweepResult, count: int, figure: str, what: str, paid: str = "") -> str:
    means = _means(sweep, figure)
    least, most = (pick(means, key=means.__getitem__) for pick in (min, max))
    low, high = (f"{percent(means[at])}%" for at in (least, most))
    if low == high:
        return f"In every setting{' that has trips' * (len(means) < count)}, {what} is about {low}{paid}."
    doubt = ", a gap that may be chance" * bool(_rivals(sweep, figure, most, [least]))
    ends = f"{low} ({_name(sweep, least)}) to {high} ({_name(sweep, most)})"
    return f"Across {counted(len(means), 'setting')}, {what} runs from {ends}{doubt}{paid}."


def _leader(sweep: SweepResult, figure: str, saved: dict[int, float], best: int) -> str:
    scenario, name = sweep.scenarios[best], _name(sweep, best)
    size = amount(figure, abs(saved[best]), scenario)
    if (found := estimate(sweep.samples(figure, best))).low <= 0 <= found.high and saved[best] > 0:
        size += ", which may be chance"
    size += uncounted_drive(means_of(sweep._runs_of(best)), scenario)
    text = f"the setting {name} removes the most car travel ({size})"
    if saved[best] == 0:
        return f"Against {baseline(scenario)}, no setting removes car travel."
    if saved[best] < 0:
        text = f"no setting removes car travel, and {name} adds the least ({size})"
    sizes = {str([each["demand"], each.get("days")]) for each in sweep.scenarios}
    if figure == "net_distance_saved" and len(sizes) > 1:
        text += ", though the settings differ in their demand or days"
    if rivals := _rivals(sweep, figure, best, list(saved)):
        text += f", but these runs cannot tell it from {counted(len(rivals), 'other')}"
    return f"Against {baseline(scenario)}, {text}."


def _rivals(sweep: SweepResult, figure: str, best: int, others: Sequence[int], sign: int = 1) -> list[int]:
    """Return the settings whose paired difference from the best may be chance. One replication cannot tell."""
    leading = sweep.samples(figure, best)
    gaps = {at: estimate(sign * (leading - sweep.samples(figure, at))) for at in others if at != best}
    return [at for at, gap in gaps.items() if gap.mean == 0 or (len(sweep.seeds) > 1 and not gap.low > 0)]


def _name(sweep: SweepResult, at: int) -> str:
    """Return a setting by the keys that tell it from the others."""
    own = sweep.settings[at]
    return describe({key: own[key] for key in own if any(each.get(key) != own[key] for each in sweep.settings)})


def _led_by(words: str, sentence: str) -> str:
    return f"{words}, {sentence[0].lower()}{sentence[1:]}"


def _means(sweep: SweepResult, figure: str) -> dict[int, float]:
    rows = [sweep.samples(figure, at) for at in range(len(sweep.settings))] if figure in sweep.runs else []
    return {at: float(np.nanmean(row)) for at, row in enumerate(rows) if not np.isnan(row).all()}
