"""Changing a scenario's plain tables by dotted keys."""

from collections.abc import Iterator, Mapping
from typing import Any

from ...environment.errors import InputError, warn
from ...environment.settings import Settings
from .tables import DEFAULT_KINDS, GROUPS, OPTIONAL_TABLES, is_switched_off, parse_table, plain, table_model


def changed(tables: Mapping[str, Any], changes: Mapping[str, Any], note: bool = True) -> dict[str, Any]:
    """Return plain tables with dotted keys changed. A new `kind` drops the keys that only the former kind has."""
    result, flat = dict(tables), dict(dotted(changes))
    for name in {key.partition(".")[0] for key in flat if "." in key} & result.keys():
        if isinstance(result[name], Settings):
            result[name] = plain(parse_table(name, result[name]))
    for name in DEFAULT_KINDS:
        kind, table = flat.get(f"{name}.kind"), result.get(name)
        if kind is not None and isinstance(table, Mapping) and not is_switched_off(name, {"kind": kind}):
            former = table_model(name, table.get("kind")).model_fields if not is_switched_off(name, table) else {}
            dropped = [key for key in table if key in former and key not in table_model(name, kind).model_fields]
            result[name] = {key: value for key, value in table.items() if key not in dropped}
            if dropped and note:
                warn(f'{name}.kind = "{kind}" has no use for {", ".join(dropped)}, so that is left out')
    for key, value in flat.items():
        *path, last = key.split(".")
        inner = result
        for depth, part in enumerate(path):
            is_switch = part in OPTIONAL_TABLES or (depth == 1 and path[0] in GROUPS)
            below = {} if inner.get(part) is True and is_switch else inner.get(part) or {}
            if not isinstance(below, Mapping):
                raise InputError(f"{key}: {part} is not a table")
            inner[part] = inner = dict(below)
        is_switch = key in OPTIONAL_TABLES or (len(path) == 1 and path[0] in GROUPS)
        if value is None:
            inner.pop(last, None)
        elif not (value is True and is_switch and isinstance(inner.get(last), Mapping)):
            inner[last] = value
    return result


def dotted(changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield each change under its whole key: `{"fleet": {"seats": 2}}` means the same as `{"fleet.seats": 2}`."""
    for key, value in changes.items():
        group, _, name = key.partition(".")
        is_table = not name or (group in GROUPS and "." not in name)
        if isinstance(value, Mapping) and value and is_table:
            yield from dotted({f"{key}.{inner}": each for inner, each in value.items()})
        else:
            yield key, value
