"""Plain data as JSON, and back exactly as it was. Reading it builds only numbers, text, containers and arrays."""

import base64
from typing import Any

import numpy as np

_AS_THEY_ARE = frozenset({type(None), bool, int, float, str})
_NUMERIC = "biufcU"


class NotPlain(Exception):
    """Something that would not come back as it is."""


def encoded(value: Any, seen: set[int]) -> Any:
    """Return a copy that `json` can write. `seen` gathers all that can change: what is held twice would part ways."""
    kind = type(value)
    if kind in _AS_THEY_ARE:
        return value
    if kind in (list, dict, np.ndarray):
        if id(value) in seen:
            raise NotPlain(f"one {kind.__name__} is kept in two places")
        seen.add(id(value))
    if kind in (list, tuple):
        items = list(value) if _AS_THEY_ARE.issuperset(map(type, value)) else [encoded(each, seen) for each in value]
        return items if kind is list else {"tuple": items}
    if kind is dict:
        return {"dict": [[encoded(key, seen), encoded(each, seen)] for key, each in value.items()]}
    if kind is complex:
        return {"complex": [value.real, value.imag]}
    if (kind is np.ndarray or isinstance(value, np.generic)) and value.dtype.kind in _NUMERIC and value.dtype.itemsize:
        content = [value.dtype.str, list(value.shape), base64.b64encode(value.tobytes()).decode()]
        return {"array" if kind is np.ndarray else "scalar": content}
    raise NotPlain(f"a {kind.__name__} is not plain data")


def decoded(value: Any) -> Any:
    if isinstance(value, list):
        return [decoded(each) for each in value]
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    if tag == "tuple":
        return tuple(decoded(content))
    if tag == "dict":
        return dict(decoded(content))
    if tag == "complex":
        return complex(*content)
    array = np.frombuffer(base64.b64decode(content[2]), np.dtype(content[0])).reshape(content[1]).copy()
    return array if tag == "array" else array[()]
