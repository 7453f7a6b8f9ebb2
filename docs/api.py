"""The Python interface, written from its docstrings: `make docs` saves it as docs/api.md."""

import inspect
import re
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import griffe

MODULES = (
    "ridelab",
    "ridelab.mechanisms",
    "ridelab.agents",
    "ridelab.environment.demand",
    "ridelab.environment.cities",
    "ridelab.environment.timing_kernel",
    "ridelab.dashboard",
)
INTERNAL = {"CITIES", "DEMANDS", "DAY", "Speeds", "base_minutes", "next_period", "shares_stop"}
_PERSON = ["name", "goodwill", "joined_on", "quit_on", "pos", "announce", "answer", "learn"]
# These classes have further members without an underscore, which only the simulator and the dashboard use.
MEMBERS = {
    "RideModel": ["driver_class", "rider_class", "vehicle_class", "centre_class", "step", "result"],
    "Driver": _PERSON,
    "Rider": _PERSON,
    "AutonomousVehicle": ["pos"],
    "InformationCentre": ["hear_announcements", "hear"],
    "Person": ["name", "day", "now", "memory", "trips", "trip", "value", "gain", "luck", "send"],
    "Terms": [
        "city",
        "costs",
        "centre",
        "fleet",
        "rng",
        "memory",
        "known",
        "incentives",
        "offers_can_be_refused",
        "events",
    ],
    "Demand": ["city", "people", "trips", "days"],
    "DemandSettings": ["build"],
    "CitySettings": ["build"],
    "GridSettings": [],
    "PlaneSettings": [],
    "RoadsSettings": [],
    "ZonesSettings": [],
    "City": ["travel", "travel_many", "sample", "named", "at", "middle", "points", "timing"],
    "Timing": ["speeds", "arrive", "leave_by", "arrive_many", "leave_by_many", "next_stop"],
    "PairMechanism": [
        *("plan", "fares", "bids", "times", "heaviest", "in_order"),
        *("passed_over", "optimises", "note_gap", "blocking_figures"),
    ],
    "Pairs": ["driver", "rider", "saving", "leave_by"],
    "Candidates": ["twin"],
    "PairSettings": [],
    "Trips": [],
    "Scenario": [],
    "MechanismSettings": [],
    "BehaviourSettings": [],
    "AdoptionSettings": [],
    "Dashboard": ["height"],
    "Total": [],
    "Ratio": [],
}
MADE_BY_USERS = {"RideModel", "Dashboard", "UsedWith"}


def public(module):
    """Yield the name and object of everything that a module offers to users."""
    yield from ((name, getattr(module, name)) for name in module.__all__ if name not in INTERNAL)


def members(name, thing):
    if not inspect.isclass(thing) or issubclass(thing, Exception):
        return []
    # A member that is inherited from another public class is listed there.
    bases = [
        thing,
        *(base for base in thing.__mro__[1:] if base.__module__.startswith("ridelab.") and not _is_public(base)),
    ]
    own = dict.fromkeys(each for base in bases for each in (*inspect.get_annotations(base), *vars(base)))
    return MEMBERS.get(name, [each for each in own if not each.startswith("_")])


def parameters(function):
    """Return a function's parameters as its docstring must name them."""
    stars = {inspect.Parameter.VAR_POSITIONAL: "*", inspect.Parameter.VAR_KEYWORD: "**"}
    found = inspect.signature(function).parameters.values()
    return [stars.get(each.kind, "") + each.name for each in found if each.name not in ("self", "cls")]


def sections(function):
    """Return a docstring's text, what it says of each parameter, and what it says is returned or raised."""
    text, described, more = [], {}, []
    for part in griffe.Docstring(inspect.getdoc(function) or "").parse("google", warnings=False):
        if part.kind is griffe.DocstringSectionKind.text:
            text.append(part.value)
        elif part.kind is griffe.DocstringSectionKind.parameters:
            described |= {each.name: _line(each.description) for each in part.value}
        elif isinstance(part.value, list):
            words = (" ".join(filter(None, [str(each.annotation or ""), each.description])) for each in part.value)
            more.append(f"{part.kind.value.capitalize()}: {_line(' '.join(words))}")
    return "\n\n".join(text), described, more


def functions():
    """Yield the full name of each public function, method and constructor, with the function."""
    for module in map(import_module, MODULES):
        for name, thing in public(module):
            if inspect.isfunction(thing):
                yield name, thing
            elif name in MADE_BY_USERS:
                yield name, thing.__init__
            for member in members(name, thing):
                if inspect.isfunction(method := getattr(thing, member, None)):
                    yield f"{name}.{member}", method


def page():
    lines = ["# Python interface", "", "Every public name. `make docs` writes this page from the docstrings."]
    lines.append(
        "Scenario keys are in the [reference](reference.md), and examples in [Extending ridelab](extending.md)."
    )
    seen = {}
    for module in map(import_module, MODULES):
        lines += ["", f"## `{module.__name__}`", "", _line(inspect.getdoc(module))]
        others = []
        for name, thing in public(module):
            if not callable(thing) or thing in seen:
                others.append(f"`{name}`")
                continue
            seen[thing] = name
            lines += _function(f"### `{name}", thing) if inspect.isfunction(thing) else _class(name, thing)
        if others:
            lines += ["", f"Also here: {', '.join(others)}."]
    return "\n".join(lines) + "\n"


def _is_public(thing):
    return any(thing is each for module in map(import_module, MODULES) for _, each in public(module))


def _class(name, thing):
    lines = ["", f"### `{name}`", "", inspect.cleandoc(thing.__doc__ or "")]
    if name in MADE_BY_USERS:
        lines += _function(f"#### `{name}", thing.__init__)
    methods = [each for each in members(name, thing) if inspect.isfunction(getattr(thing, each, None))]
    if attributes := [each for each in members(name, thing) if each not in methods]:
        lines += ["", "| attribute | meaning |", "|---|---|"]
        lines += [f"| `{each}` | {_attribute(thing, each)} |" for each in attributes]
    for method in methods:
        lines += _function(f"#### `{name}.{method}", getattr(thing, method))
    return lines


def _function(heading, function):
    text, described, more = sections(function)
    defaults = {name: each.default for name, each in inspect.signature(function).parameters.items()}
    shown = [
        f"{each}={defaults[each]!r}" if _is_plain(defaults.get(each, ...)) else each for each in parameters(function)
    ]
    lines = ["", f"{heading}({', '.join(shown)})`", "", text]
    if described:
        lines += ["", *(f"- `{name}`: {words}" for name, words in described.items())]
    return lines + [line for each in more for line in ("", each)]


def _attribute(thing, name):
    if isinstance(member := inspect.getattr_static(thing, name, None), property):
        return _line(inspect.getdoc(member) or "")
    for base in thing.__mro__:
        if base.__module__.startswith("ridelab."):
            found = _source(base.__module__)[base.__name__].members.get(name)
            if found is not None and found.docstring:
                return _line(found.docstring.value)
    return ""


@cache
def _source(module):
    """Python keeps no docstring of an attribute, so they are read from the source."""
    path = Path(sys.modules[module].__file__)
    return griffe.visit(path.stem, filepath=path, code=path.read_text(encoding="utf-8"))


def _is_plain(default):
    return default is None or isinstance(default, str | int | float | tuple)


def _line(text):
    return re.sub(r"\s+", " ", text).replace("|", "\\|")


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())
