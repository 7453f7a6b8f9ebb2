"""A scenario written out as commented TOML, derived from the settings models."""

import inspect
import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from ..environment.settings import Settings
from .scenario import DEFAULT_KINDS, Launch, Scenario, kinds, table_model

GIVEN_IN_PYTHON = "(given in Python)"


def storable(value: Any) -> Any:
    """Plain tables with a note in place of each DataFrame or graph, which no scenario file can hold."""
    if isinstance(value, Mapping):
        return {key: storable(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [storable(each) for each in value]
    return value if value is None or isinstance(value, str | int | float) else GIVEN_IN_PYTHON


def as_toml(scenario: Scenario) -> str:
    """Every key with its meaning. Keys and tables that are not set appear as comments."""
    tables = storable(scenario.tables(in_full=True))
    lines = list(_keys("", {key: Scenario.model_fields[key] for key in ("seed", "days")}, tables))
    for name, table in scenario:
        if isinstance(table, Settings):
            lines += _table(f"[{name}]", name, type(table), tables[name])
        elif name == "launch":
            for policy in tables[name]:
                lines += _table("[[launch]]", name, Launch, policy)
        elif name == "adoption":
            model = table_model(name)
            unused = _table(f"[{name}]", name, model, dict(model()))
            lines += [line if not line or line.startswith("#") else f"# {line}" for line in unused]
    return "\n".join(lines) + "\n"


def summary_line(model: type[Settings]) -> str:
    """The first paragraph of a settings model's docstring."""
    return " ".join((inspect.getdoc(model) or "").partition("\n\n")[0].split())


def in_order(model: type[Settings]) -> dict[str, FieldInfo]:
    """A table's keys with `kind` first, and then each class's own before those that it inherits."""
    own_first = [key for base in model.__mro__ for key in inspect.get_annotations(base) if key in model.model_fields]
    return {key: model.model_fields[key] for key in sorted(dict.fromkeys(own_first), key=lambda key: key != "kind")}


def options(field: FieldInfo) -> list[str]:
    """The words that a key may be, if it is one of a few."""
    return list(map(str, get_args(field.annotation))) if get_origin(field.annotation) is Literal else []


def meaning_of(field: FieldInfo) -> str:
    meaning = field.description or ""
    is_complete = all(option in meaning for option in options(field))
    return meaning if is_complete else f"{meaning} One of {', '.join(options(field))}."


def toml_value(value: Any) -> str:
    """A value on one line."""
    if isinstance(value, Mapping):
        pairs = (f"{_toml_key(key)} = {toml_value(each)}" for key, each in value.items() if each is not None)
        return f"{{ {', '.join(pairs)} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def _table(header: str, name: str, model: type[Settings], values: Mapping[str, Any]) -> list[str]:
    return ["", header, *_comment(summary_line(model)), *_keys(name, in_order(model), values)]


def _keys(table: str, fields: Mapping[str, FieldInfo], values: Mapping[str, Any]) -> Iterator[str]:
    for key, field in fields.items():
        meaning = meaning_of(field)
        if key == "kind" and table in DEFAULT_KINDS:
            meaning = "A fleet mechanism." if table == "fallback" else f"One of {', '.join(kinds(table))}."
        yield from _comment(meaning)
        yield f"{key} = {toml_value(values[key])}" if key in values else f"# {key} ="


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, 110, initial_indent="# ", subsequent_indent="# ")
