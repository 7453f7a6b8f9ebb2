"""Commuters with returns, in the gravity city of Wang (2013).

A tenth of the size is a tenth of the people in the same city, so a tenth of the density too; only the towns keep it.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..mechanisms import Candidates, Market, PairMechanism, PairSettings, register
from ..mechanisms.pairs.program import pairs_program
from ..runtime.arrays import Ints
from .runs import timed_run
from .towns import in_towns
from .workload import Baseline, Workload

_WARM_UP = {"demand.people": 400, "days": 1}


class _ProgramSettings(PairSettings):
    kind: str = "integer-program"


class _IntegerProgram(PairMechanism[_ProgramSettings]):
    """The thesis's own method: every plan is one integer program."""

    Settings = _ProgramSettings

    def plan(self, market: Market, pairs: Candidates) -> Ints:
        return pairs_program(pairs.driver, pairs.rider, pairs.saving, market.other).solve(time_limit=60)[0]


def _day(people: int, changes: dict[str, Any], scale: float) -> Callable[[], str]:
    register(_IntegerProgram)
    return timed_run("commuters", {"demand.people": round(people * scale), **changes}, _WARM_UP)


def _workload(
    name: str, people: int, target: str, changes: dict[str, Any], baseline: tuple[str, str], is_profiled: bool = False
) -> Workload:
    return Workload(
        name,
        lambda scale: f"{people * scale:,.0f} commuters",
        target,
        partial(_day, people, changes),
        [Baseline(baseline[0], partial(_day, people, changes | {"mechanism.kind": baseline[1]}))],
        is_profiled=is_profiled,
    )


def _weighing(name: str, changes: dict[str, Any]) -> Workload:
    """The baseline has the same costs and modes, so that only the weighing and the further plans differ."""
    changes = _USUAL_WAYS | changes
    return Workload(
        name,
        lambda scale: f"{12_750 * scale:,.0f} commuters",
        "twice the baseline",
        partial(_day, 12_750, changes | {"behaviour.refuse_losses": True}),
        [Baseline("nobody weighs offers", partial(_day, 12_750, changes))],
        scales=(1.0, 0.1),
    )


_USUAL_WAYS = {
    "costs.per_hour": 8,
    "costs.hassle": 0.5,
    "demand.cost_spread": 0.5,
    "modes.bus": {"speed": 15, "wait": 10, "fare": 2, "share": 0.2},
}
_PROGRAM = "an integer program (HiGHS), a minute a plan at most", "integer-program"
_STATIC, _TOWN, _BY_PROGRAM = {"centre.horizon": "static"}, {"demand.people": 5100}, {"mechanism.kind": _PROGRAM[1]}
_SIXTY_DAYS = {"days": 60, "demand.daily_sd": 15, "record.trips": False}
WORKLOADS = [
    _workload("static-day", 51_000, "15 s, 3 GB", _STATIC, _PROGRAM, is_profiled=True),
    _workload("rolling-day", 51_000, "30 s, 3 GB", {}, _PROGRAM, is_profiled=True),
    _workload("sixty-days", 12_750, "300 s, 3 GB", _SIXTY_DAYS, ("greedy", "greedy")),
    _workload("flexible-roles", 25_500, "600 s", {"demand.either_share": 1.0}, ("greedy", "greedy")),
    _weighing("weighing", {}),
    _weighing("weighing-static", _STATIC),
    in_towns("towns", _TOWN, {}, (_PROGRAM[0], _BY_PROGRAM), [_IntegerProgram]),
    in_towns("towns-static", _TOWN, _STATIC, (_PROGRAM[0], _STATIC | _BY_PROGRAM), [_IntegerProgram]),
]
