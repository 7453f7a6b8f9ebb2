"""A scenario as text: commented TOML derived from the settings models, plain TOML, or a command's flags."""

import inspect
import os
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

import tomli_w
from pydantic.fields import FieldInfo

from ...runtime.settings import Settings
from .launch import Launch
from .scenario import Scenario
from .tables import DEFAULT_KINDS, GROUPS, OPTIONAL_TABLES, OUTSIDE_TABLES, kinds, table_model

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
    lines = list(_keys("", {key: Scenario.model_fields[key] for key in OUTSIDE_TABLES}, tables))
    for name, table in scenario:
        if isinstance(table, Settings):
            lines += _table(f"[{name}]", name, type(table), tables[name])
        elif name in GROUPS:
            for inner, each in table.items():
                header = plain_toml({name: {inner: {}}}).strip()
                lines += _table(header, name, type(each), tables[name][inner])
        elif name == "launch":
            for policy in tables[name]:
                lines += _table("[[launch]]", name, Launch, policy)
        elif name in ("choice", "adoption"):
            model = table_model(name)
            unused = _table(f"[{name}]", name, model, model().model_dump(exclude_none=True))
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


def plain_toml(tables: Mapping[str, Any]) -> str:
    """Saved tables as TOML. They are not loaded first, since their mechanism may be unknown here."""
    return tomli_w.dumps(_without_blanks(tables))


def toml_value(value: Any) -> str:
    """A value on one line."""
    # Inside two arrays even a table is written inline, and every line break is layout, since those of text are escaped.
    lines = plain_toml({"value": [[value]]})
    line = re.sub(r"\n *", " ", re.sub(r"(?<=\[)\n *|,\n *(?=\])", "", lines))
    return line.removeprefix("value = [[").removesuffix("]] ")


def as_flags(flag: str, changes: Mapping[str, Any]) -> Iterator[str]:
    """The words of a command that makes these changes, such as `--set days=5`."""
    for key, value in changes.items():
        if value is None and key in OPTIONAL_TABLES:
            value = False
        yield from (
            flag,
            f"{key}={toml_value(storable(os.fspath(value) if isinstance(value, os.PathLike) else value))}",
        )


def _without_blanks(value: Any) -> Any:
    """TOML has no null. A table leaves such a key out, and anywhere else it is empty text."""
    if isinstance(value, Mapping):
        return {key: _without_blanks(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return list(map(_without_blanks, value))
    return "" if value is None else value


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
