"""What a worker does with a job. A Dask scheduler imports this file too, so the simulator is imported late."""

import traceback
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...runtime.errors import InputError, InputWarning
from ...runtime.interrupts import interruptible
from ...runtime.memory import OUT_OF_MEMORY, is_out_of_memory
from ...simulation.scenario.identity import product
from .jobs import Cargo, Done, Job

if TYPE_CHECKING:
    from ...simulation.scenario.scenario import Scenario

Task = Callable[[Job, Cargo], Done]


def check(job: Job, cargo: Cargo) -> Done:
    """Set a run up without running it, which reads its files and puts its terms to its mechanism."""
    from ...simulation.garbage_collection import cycle_search_seldom
    from ...simulation.model import RideModel

    def work() -> Done:
        with cycle_search_seldom():  # frees the model at once
            RideModel(scenario_of(job, cargo))
        return Done({})

    return recorded(work, job, cargo)


def perform(job: Job, cargo: Cargo) -> Done:
    from ...simulation.running import run_to_end
    from ...simulation.scenario.changes import changed
    from .sketch import sketch_of

    def work() -> Done:
        result = run_to_end(scenario_of(job, cargo))
        for key, each in job.inputs.items():
            if isinstance(cargo[each.key], str) and result.inputs[key] != each.fingerprint:
                raise InputError(f"{each.name} was changed while the sweep ran")
        record: dict[str, Any] = {
            "summary": result.summary,
            "causes": result._causes,
            "days": result.days.astype(object).where(result.days.notna(), None).to_dict("list"),
            "reasons": result.trips["reason"].value_counts().to_dict() if "trips" in result.tables else None,
            "gains": result.gains.to_dict("records") if "trips" in result.tables else None,
        }
        if job.sketch:
            record["sketch"] = sketch_of(result)
        names = {key: each.name for key, each in job.inputs.items()}
        named = replace(result, scenario=changed(result.scenario, names), inputs=job.fingerprints)
        return Done(record, named if job.keep_tables else None)

    return recorded(work, job, cargo)


def scenario_of(job: Job, cargo: Cargo) -> "Scenario":
    from ...simulation.scenario.files import load_scenario
    from ...simulation.scenario.plug_ins import register

    if job.product != product():
        raise InputError(
            f"a worker has ridelab {product()}, and the sweep has {job.product}; "
            "install the same on both, or start again if its source was edited"
        )
    for plug_in in job.plug_ins:
        register(cargo[plug_in])
    inputs = {key: cargo[each.key] for key, each in job.inputs.items()}
    return load_scenario(job.tables, inputs, job.seed)


def recorded(work: Callable[[], Done], job: Job, cargo: Cargo) -> Done:
    def in_users_terms(message: object) -> str:
        text = str(message)
        for each in job.inputs.values():
            if isinstance(copy := cargo[each.key], str):
                text = text.replace(copy, each.name)
        return text

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            with interruptible() as stop_if_interrupted:
                done = work()
                stop_if_interrupted()
        except InputError as error:
            return Done({"error": in_users_terms(error), "bad_input": True})
        except (Exception, SystemExit) as error:
            cause = OUT_OF_MEMORY if is_out_of_memory(error) else f"{type(error).__name__}: {error}"
            return Done({"error": cause, "traceback": traceback.format_exc()})
    done.record["notes"] = list(dict.fromkeys(in_users_terms(each.message) for each in caught))
    if done.result:
        return replace(done, result=replace(done.result, notes=list(map(in_users_terms, done.result.notes))))
    return done
