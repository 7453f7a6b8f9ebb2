"""What has to work round Mesa's internals: its leak of models, and two traps of `batch_run`.

`batch_run` tells a model nothing of the batch, so the model looks at its caller, and only in order to warn.
"""

import inspect
from collections.abc import Iterator

import mesa

from ..runtime.errors import warn


def step_limit(has_rng: bool) -> int | None:
    """`max_steps`, if `batch_run` is making this model. Warns of `iterations` that would all be the same run."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") != "mesa.batchrunner":
        frame = frame.f_back
    if frame is None:
        return None
    # From version 3.4, Mesa can hand each iteration a seed, through `rng`.
    can_reseed = "rng" in inspect.signature(frame.f_globals["batch_run"]).parameters
    if frame.f_locals.get("iteration") == 1 and not (has_rng and can_reseed):
        warn('batch_run repeats one seed in all its iterations; in their place, put "seed": range(10) in parameters')
    limit: int | None = frame.f_locals.get("max_steps")
    return limit


def warn_of_step_limit(limit: int) -> None:
    warn(f"batch_run stops this run at max_steps = {limit:,}, before its end; give a larger max_steps, such as 10**9")


def number_agent(model: mesa.Model, agent: mesa.Agent, numbers: Iterator[int]) -> None:
    """Give an agent that is being registered its `unique_id`.

    Mesa 3.3 counts agents in a class-level dict keyed by model, which would keep every model alive for ever.
    """
    if (counters := getattr(mesa.Agent, "_ids", None)) is not None:
        counters.pop(model, None)
        agent.unique_id = next(numbers)
