"""Turning pydantic's findings into one plain message."""

from collections.abc import Mapping
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from ...runtime.errors import InputError, suggest
from ...runtime.settings import Settings

Table = TypeVar("Table", bound=Settings)


def checked(model: type[Table], name: str, keys: Mapping[str, Any]) -> Table:
    try:
        return model.model_validate(dict(keys))
    except ValidationError as error:
        raise InputError(explain(error, model, name)) from None


def explain(error: ValidationError, model: type[Settings], name: str = "") -> str:
    # A misspelt key often causes the other faults.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    path = [name] if name else []
    for part in fault["loc"]:
        is_key = isinstance(part, str) and part in model.model_fields
        if is_key or (part == fault["loc"][-1] and fault["type"] == "extra_forbidden"):
            path.append(str(part))
        if is_key and part != fault["loc"][-1]:
            model = _inner_model(model.model_fields[str(part)].annotation) or model
    key = ".".join(path)
    if fault["type"] == "extra_forbidden":
        kind = model.model_fields["kind"].default if "kind" in model.model_fields else None
        owner = f' for kind = "{kind}"' if isinstance(kind, str) else ""
        return f"{key}: there is no such key{owner}; {suggest(path[-1], model.model_fields, listed=5)}"
    if fault["type"] == "missing":
        return f"{key} is required"
    if fault["type"] in ("value_error", "assertion_error"):
        cause = fault["msg"].partition(", ")[2]
    else:
        cause = fault["msg"].replace("Input should", "should").partition(", unable to parse")[0]
    given = fault["input"]
    return f"{key} = {given!r}: {cause}" if isinstance(given, str | int | float | list) else f"{key}: {cause}"


def _inner_model(annotation: Any) -> type[Settings] | None:
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return annotation
    return next(filter(None, map(_inner_model, get_args(annotation))), None)
