"""Hashes of code. A stored run is reused only where the code that computed it is unchanged."""

import hashlib
import json
import pickle
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from importlib.metadata import version
from types import CodeType, FunctionType, ModuleType
from typing import Any

from pydantic import BaseModel

from ...runtime.source import source_hash

_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
_METHODS = (FunctionType, property, cached_property, classmethod, staticmethod)


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


@cache
def product() -> str:
    """Return the version and the source's hash, which in a checkout can change while the version does not."""
    return f"{version('ridelab')}+{source_hash()}"


def code_digest(plug_in: type) -> str:
    """Return a hash of a user's class and of the functions and values that it reaches, such as a global constant."""
    return digest(list(_traits(plug_in, {}, plug_in.__module__.partition(".")[0])))


def is_installed(module: str) -> bool:
    """Whether a module comes with Python, with ridelab or from an installed package, and is not the user's own."""
    if module.partition(".")[0] in sys.stdlib_module_names:
        return True
    if module.startswith("ridelab") and not module.startswith("ridelab.tests"):
        return module.partition(".")[0] == "ridelab"
    return module != "__main__" and str(getattr(sys.modules.get(module), "__file__", "")).startswith(_INSTALLED)


def _traits(thing: Any, seen: dict[int, Any], package: str) -> Iterator[str]:
    if thing is None or isinstance(thing, str | bytes | int | float | complex):
        yield repr(thing)
    elif id(thing) not in seen:
        seen[id(thing)] = thing
        yield type(thing).__name__
        for part in _parts(thing, package):
            yield from _traits(part, seen, package)
    else:
        yield f"again {list(seen).index(id(thing))}"


def _parts(thing: Any, package: str) -> list[Any]:
    def is_own(module: str) -> bool:
        return not is_installed(module) or module.partition(".")[0] == package != "ridelab"

    if isinstance(thing, ModuleType):
        return [thing.__name__, _public(vars(thing)) if is_own(thing.__name__) else None]
    if isinstance(thing, type | FunctionType) and not is_own(thing.__module__ or "builtins"):
        return [thing.__module__, thing.__qualname__]
    if isinstance(thing, type):
        return [thing.__bases__, _public(_written_in(thing) if issubclass(thing, BaseModel) else vars(thing))]
    if isinstance(thing, FunctionType):
        used = {name: thing.__globals__[name] for name in _names(thing.__code__) if name in thing.__globals__}
        enclosed = [cell.cell_contents for cell in thing.__closure__ or ()]
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, used, enclosed]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_names, *thing.co_consts]
    if isinstance(thing, Mapping):
        return [part for item in thing.items() for part in item]
    if isinstance(thing, list | tuple | set | frozenset):
        return list(thing) if isinstance(thing, list | tuple) else sorted(thing, key=repr)
    for wrapped in ("fget", "py_func", "__wrapped__"):  # properties, Numba kernels, static and cached functions
        if hasattr(thing, wrapped):
            return [getattr(thing, wrapped)]
    if is_own(type(thing).__module__) or hasattr(thing, "func"):
        arguments = [
            getattr(thing, name, None) for name in ("func", "args", "keywords", *getattr(thing, "__slots__", ()))
        ]
        return [type(thing), getattr(thing, "__dict__", None), *arguments]
    try:
        return [hashlib.sha256(pickle.dumps(thing)).hexdigest()]
    except (pickle.PicklingError, TypeError, AttributeError):
        return []


def _written_in(model: type[BaseModel]) -> dict[str, Any]:
    """A settings model's methods and constants, without what pydantic adds. Its fields' values are in the scenario."""
    members = {
        name: each
        for name, each in vars(model).items()
        if isinstance(each, _METHODS) or not name.startswith(("_", "model_"))
    }
    return members | {name: (each.default, each.default_factory) for name, each in model.__private_attributes__.items()}


def _public(members: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: each
        for name, each in members.items()
        if isinstance(each, FunctionType) or not name.startswith(("__", "_abc_"))
    }


def _names(code: CodeType) -> list[str]:
    inner = (name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))
    return sorted({*code.co_names, *inner})
