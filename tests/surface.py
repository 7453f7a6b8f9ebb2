"""Everything that a user's program can rely on, a line each. `python -P tests/surface.py` prints it."""

import dataclasses
import inspect
from importlib import import_module

import typer

import ridelab
from ridelab.cli import application
from ridelab.docs import api
from ridelab.environment import timing_kernel
from ridelab.environment.choice.modes import Carpool
from ridelab.environment.cities import City
from ridelab.experiments.sweeps.intervals import Estimate
from ridelab.mechanisms.pairs.rides import Timetable
from ridelab.simulation.scenario.files import shipped
from ridelab.simulation.scenario.launch import Launch
from ridelab.simulation.scenario.tables import DEFAULT_KINDS, PLAIN_TABLES, kinds, table_model
from ridelab.simulation.scenario.text import options
from ridelab.studies.catalogue import studies


def arguments(name, function):
    for place, (argument, parameter) in enumerate(inspect.signature(function).parameters.items()):
        position = "keyword" if parameter.kind in (parameter.KEYWORD_ONLY, parameter.VAR_KEYWORD) else place
        if argument != "self":
            yield f"{name}({argument}: {position})"


def python_names(module):
    for name, thing in api.public(module):
        full = f"{module.__name__}.{name}"
        yield full
        if inspect.isfunction(thing) or name in api.MADE_BY_USERS:
            yield from arguments(full, thing)
        for member in api.members(name, thing):
            yield f"{full}.{member}"
            if inspect.isfunction(method := getattr(thing, member, None)):
                yield from arguments(f"{full}.{member}", method)
        if inspect.isclass(thing) and thing.__module__.endswith((".messages", "mechanisms.figures")):
            yield from arguments(full, thing)


def commands():
    yield from (f"study {name}" for name in studies())
    for name, command in typer.main.get_command(application()).commands.items():
        yield f"command {name}"
        yield from (f"command {name} {flag}" for each in command.params for flag in each.opts if flag.startswith("-"))


def scenario_keys():
    yield from (f"scenario {name}" for name in shipped())
    yield from (f"key {key}" for key in ridelab.Scenario.model_fields)
    models = {
        **PLAIN_TABLES,
        "launch": Launch,
        "modes.carpool": Carpool,
        **{each: table_model(each) for each in ("adoption", "modes.car", "modes.NAME")},
    }
    models |= {f"{t}[{kind}]": table_model(t, kind) for t in list(DEFAULT_KINDS)[:3] for kind in kinds(t)}
    for table, model in models.items():
        for key, field in model.model_fields.items():
            yield f"key {table}.{key}"
            yield from (f"key {table}.{key} = {option}" for option in options(field) if key != "kind")


def unexported():
    """What users are handed but never import, and the timing names that the Python interface leaves out."""
    for method in (City.travel, City.travel_many):
        yield from arguments(method.__qualname__, method)
    yield from (f"{timing_kernel.__name__}.{name}" for name in timing_kernel.__all__)
    yield from (f"Timetable.{name}" for name in Timetable._fields)
    yield from (f"Estimate.{field.name}" for field in dataclasses.fields(Estimate))


def surface():
    names = (name for module in api.MODULES for name in python_names(import_module(module)))
    return sorted({*names, *unexported(), *commands(), *scenario_keys()})


if __name__ == "__main__":
    print("\n".join(surface()))
