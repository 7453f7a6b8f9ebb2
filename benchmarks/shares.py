"""Where a run spends its time, by sampling. A tracing profiler would slow the agents and not the kernels."""

import signal
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from types import FrameType
from typing import Any
from unittest.mock import patch

from numba.extending import is_jitted
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

_EVERY = 0.005  # seconds
_KERNELS, _ARRAYS, _AGENTS, _REST = _PARTS = (
    "kernels and solver",
    "the mechanism's other work",
    "agents, messages and ledger",
    "input and tables",
)
_BY_MODULE = {
    "ridelab.agents": _AGENTS,
    "ridelab.mechanisms.market": _AGENTS,  # entering announcements
    "ridelab.mechanisms": _ARRAYS,
    **{f"ridelab.simulation.{module}": _AGENTS for module in ("garbage_collection", "running")},
    **{
        f"ridelab.simulation.{module}": _REST
        for module in ("results.accounts", "stages.choices", "scenario.fingerprints")
    },
}


def with_shares(work: Callable[[], str]) -> str:
    """Do work whose kernels are compiled, and add each part's share of the time to its note."""
    seconds, last = Counter[str](), time.perf_counter()

    def sample(_: int, frame: FrameType | None) -> None:
        # Python hears the signal only when compiled code returns, so a sample stands for all the time since the last.
        nonlocal last
        before, last = last, time.perf_counter()
        seconds[_part_of(frame)] += round(1e6 * (last - before))

    with ExitStack() as stack:
        for name, module in list(sys.modules.items()):
            if name.startswith("ridelab.mechanisms."):
                for key, kernel in list(vars(module).items()):
                    if is_jitted(kernel):
                        stack.enter_context(patch.object(module, key, partial(_in_compiled_code, kernel)))
        solve = SimpleMinCostFlow.solve
        stack.enter_context(patch.object(SimpleMinCostFlow, "solve", lambda flow: _in_compiled_code(solve, flow)))
        stack.callback(signal.signal, signal.SIGALRM, signal.signal(signal.SIGALRM, sample))
        stack.callback(signal.setitimer, signal.ITIMER_REAL, 0)
        signal.setitimer(signal.ITIMER_REAL, _EVERY, _EVERY)
        note = work()
    return f"{note}. Time: " + "; ".join(f"{part} {seconds[part] / seconds.total():.0%}" for part in _PARTS)


def _in_compiled_code(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def _part_of(frame: FrameType | None) -> str:
    """The innermost caller that belongs to a part decides."""
    while frame:
        module, function = frame.f_globals.get("__name__", ""), frame.f_code.co_name
        if function == _in_compiled_code.__name__:
            return _KERNELS
        if function == "__init__" and type(frame.f_locals.get("self")).__module__.endswith(".messages"):
            return _AGENTS
        if module == "ridelab.simulation.model":
            return _REST if function in ("__init__", "result") else _AGENTS
        if part := next((part for start, part in _BY_MODULE.items() if module.startswith(start)), None):
            return part
        frame = frame.f_back
    return _REST
