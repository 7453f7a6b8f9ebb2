"""Searches among menus of two. `options.py` states the expected saving that they raise."""

import heapq

import numpy as np

from ...runtime.arrays import TOLERANCE, Flags, Floats, Ints
from ...runtime.compiled import kernel
from .options import ABSENT, BEST, ONLY, SPARE, Options

_MOST_NODES = 30_000_000


@kernel
def appraise_all(options: Options, rank: Ints, chance: Floats, draws: Flags, drivers: Ints, adds: Floats) -> None:
    for driver in drivers:
        _appraise(options, rank, chance, draws, driver, adds)


@kernel
def _appraise(options: Options, rank: Ints, chance: Floats, draws: Flags, driver: int, adds: Floats) -> None:
    """Write what each of a driver's options adds to the others, as a best one (`adds[0]`) and as a spare (`adds[1]`).

    With `draws` (riders by scenarios: whether the best is picked) this is the sample's mean, and otherwise exact.
    """
    rows, saving = options.by_driver[options.driver_first[driver] : options.driver_first[driver + 1]], options.saving
    scenarios = draws.shape[1]
    for row in rows:
        adds[0, row] = adds[1, row] = 0.0
    for scenario in range(scenarios):
        top = 0.0
        for row in rows:
            if rank[row] == ONLY or rank[row] == (BEST if draws[options.rider[row], scenario] else SPARE):
                top = saving[row]
                break
        for row in rows:
            if saving[row] <= top:
                break
            adds[0 if draws[options.rider[row], scenario] else 1, row] += (saving[row] - top) / scenarios
    if scenarios == 0:
        # From the worst option up: `below` is the expected best of those passed, as if there were no better ones.
        below = 0.0
        for row in rows[::-1]:
            adds[0, row] = saving[row] - below
            below += chance[rank[row]] * (saving[row] - below)
        still_free = 1.0
        for row in rows:
            gain = still_free * adds[0, row]
            adds[0, row], adds[1, row] = chance[BEST] * gain, chance[SPARE] * gain
            still_free *= 1.0 - chance[rank[row]]


@kernel
def exchange(options: Options, rank: Ints, chance: Floats, no_draws: Flags) -> None:
    """Make the best exchange of one option for another, until none raises the expected saving."""
    adds, riders = np.zeros((2, len(rank))), len(options.first) - 1
    appraise_all(options, rank, chance, no_draws, np.arange(len(options.driver_first) - 1), adds)
    gains = np.array([_best_exchange(options, rank, adds, rider)[0] for rider in range(riders)])
    queue = [(-gains[rider], rider) for rider in range(riders)]
    heapq.heapify(queue)
    while len(queue) > 0:
        loss, rider = heapq.heappop(queue)
        if -loss != gains[rider] or -loss <= TOLERANCE:
            continue
        _, dropped, best, spare = _best_exchange(options, rank, adds, rider)
        rank[dropped], rank[best], rank[spare] = ABSENT, BEST, SPARE
        changed = options.driver[dropped], options.driver[best], options.driver[spare]
        for driver in changed:
            _appraise(options, rank, chance, no_draws, driver, adds)
        gains[rider] = 0.0
        for driver in changed:
            for row in options.by_driver[options.driver_first[driver] : options.driver_first[driver + 1]]:
                rival = options.rider[row]
                gain = _best_exchange(options, rank, adds, rival)[0]
                if gain != gains[rival]:
                    gains[rival] = gain
                    heapq.heappush(queue, (-gain, rival))


@kernel
def _best_exchange(options: Options, rank: Ints, adds: Floats, rider: int) -> tuple[float, int, int, int]:
    """Its gain, the row dropped, and the new best and spare."""
    found, best, spare = (0.0, -1, -1, -1), -1, -1
    for row in range(options.first[rider], options.first[rider + 1]):
        best, spare = (row if rank[row] == BEST else best), (row if rank[row] == SPARE else spare)
    for row in range(options.first[rider], options.first[rider + 1]):
        if rank[row] == ABSENT:
            for stays, dropped in ((best, spare), (spare, best)):
                upper, lower = min(row, stays), max(row, stays)
                gain = adds[0, upper] + adds[1, lower] - adds[0, best] - adds[1, spare]
                if gain > found[0]:
                    found = (gain, dropped, upper, lower)
    return found


@kernel
def branch(options: Options, start: Ints, chance: Floats, draws: Flags, riders: Ints) -> Ints:
    """The best design that differs from `start` only for these riders, who each have two options or more.

    An option adds less as others join it, so what each rider left could add now is a bound on what they will.
    A search that grows too long is given up, and returns an empty array.
    """
    rank, found, adds, count = start.copy(), start.copy(), np.zeros((2, len(start))), len(riders)
    for rider in riders:
        rank[options.first[rider] : options.first[rider + 1]] = ABSENT
    appraise_all(options, rank, chance, draws, np.arange(len(options.driver_first) - 1), adds)
    record, saved = 0.0, np.empty((count, 2, len(start)))
    saved[0], trial = adds, rank.copy()
    for rider in riders:  # the start's own worth is the first to beat
        for row in range(options.first[rider], options.first[rider + 1]):
            if start[row] != ABSENT:
                record, trial[row] = record + adds[start[row] - BEST, row], start[row]
                _appraise(options, trial, chance, draws, options.driver[row], adds)

    worth, hope, tried = np.zeros(count), np.full(count, np.inf), np.zeros(count, np.int64)
    hope[-1], depth, nodes = 0.0, 0, 0
    while depth >= 0:
        low, high = options.first[riders[depth]], options.first[riders[depth] + 1]
        rank[low:high] = ABSENT
        if tried[depth] == (high - low) ** 2:
            depth -= 1
            continue
        best, spare = low + tried[depth] // (high - low), low + tried[depth] % (high - low)
        tried[depth] += 1
        reached = worth[depth] + saved[depth, 0, best] + saved[depth, 1, spare]
        if best == spare or options.saving[best] < options.saving[spare] or reached + hope[depth] <= record + TOLERANCE:
            continue
        rank[best], rank[spare] = BEST, SPARE
        if depth == count - 1:
            record, found = reached, rank.copy()
            continue
        now, nodes = saved[depth + 1], nodes + 1
        if nodes > _MOST_NODES:
            return found[:0]
        for row in range(len(rank)):
            now[0, row], now[1, row] = saved[depth, 0, row], saved[depth, 1, row]
        _appraise(options, rank, chance, draws, options.driver[best], now)
        _appraise(options, rank, chance, draws, options.driver[spare], now)
        later = 0.0
        for rider in riders[depth + 2 :]:
            later += _most_added(options, now, rider)
        if reached + later + _most_added(options, now, riders[depth + 1]) > record + TOLERANCE:
            depth += 1
            worth[depth], hope[depth], tried[depth] = reached, later, 0
    return found


@kernel
def _most_added(options: Options, adds: Floats, rider: int) -> float:
    most, as_best, as_spare, saving = 0.0, -np.inf, -np.inf, np.inf
    for row in range(options.first[rider], options.first[rider + 1]):
        if options.saving[row] != saving:  # only an equal option can be the spare of a later one
            as_spare, saving = -np.inf, options.saving[row]
        most = max(most, as_best + adds[1, row], as_spare + adds[0, row])
        as_best, as_spare = max(as_best, adds[0, row]), max(as_spare, adds[1, row])
    return most
