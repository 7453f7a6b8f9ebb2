"""One last-mile batch under each rule with the exact solver, and a large one with the local search."""

from collections.abc import Callable
from functools import partial

from .runs import timed_run
from .workload import Baseline, Workload

RULES = ("top-down", "bottom-up", "raising-cost", "optimal", "discount-flat", "discount-proportional")


def batch(riders: int, rule: str, variant: str, solver: str, scale: float) -> Callable[[], str]:
    """With just enough seats for everyone, which is when routings are hardest to fit together."""
    people = round(riders * scale)
    changes = {
        "demand": {"people": people, "duration": 0},
        "fleet.vehicles": -(-people // 4),
        "mechanism": {"rule": rule, "variant": variant, "solver": solver},
    }
    return timed_run("last-mile", changes, warm_up={"demand.people": 4})


def size(riders: int, scale: float) -> str:
    return f"{round(riders * scale)} riders in one batch"


WORKLOADS = [
    *(
        Workload(
            f"last-mile-{rule}{'-paper' * (variant == 'paper')}",
            partial(size, 32),
            "10 s; the thesis's program took 17 min or more",
            partial(batch, 32, rule, variant, "exact"),
            Baseline("local search", partial(batch, 32, rule, variant, "local-search"))
            if variant == "repaired"
            else None,
            scales=(1.0,),
        )
        for rule in RULES
        for variant in ("repaired", "paper")
    ),
    Workload("last-mile-search", partial(size, 400), "", partial(batch, 400, "bottom-up", "repaired", "local-search")),
]
