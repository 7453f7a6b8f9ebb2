"""Changing a scenario's plain tables by dotted keys."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from ...environment.choice.modes import CAR, CARPOOL, Car, Carpool, Mode
from ...environment.choice.prices import flattened, is_price
from ...environment.costs import Costs
from ...runtime.errors import InputError, warn
from ...runtime.settings import Settings
from .tables import DEFAULT_KINDS, GROUPS, OPTIONAL_TABLES, is_switched_off, parse_table, plain, table_model

_MODELS = {CAR: Car, CARPOOL: Carpool}
_IN_LAUNCH = re.compile(r"launch(?:\.([0-9]{1,6})|\[([0-9]{1,6})\])?(?:\.(.+))?")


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
        if key != "launch" and (found := _IN_LAUNCH.fullmatch(key)):
            result["launch"] = _changed_launch(result.get("launch"), key, found[1] or found[2], found[3], value)
            continue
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
    if _has_choice(result):
        return _with_base(tables, result)
    if _has_choice(tables) and isinstance(modes := result.get("modes"), Mapping):  # carpools come and go with it
        result["modes"] = {name: mode for name, mode in modes.items() if name != CARPOOL}
    return result


def _has_choice(tables: Mapping[str, Any]) -> bool:
    return tables.get("choice") is True or isinstance(tables.get("choice"), Mapping | Settings)


def _with_base(before: Mapping[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """Keep each price that has changed in `choice.base`, as it was. Otherwise the shares would be matched anew."""
    choice, former = plain(after["choice"]), plain(before.get("choice"))
    choice = {} if choice is True else choice
    bases = [table.get("base", {}) for table in (former, choice) if isinstance(table, Mapping)]
    if not all(isinstance(base, Mapping) for base in bases):
        return after
    was, now = _prices(before), _prices(after)
    kept = {key: price for key, price in was.items() if price != now.get(key)}
    for base in bases:
        kept |= flattened(base)
    return after | {
        "choice": choice | {"base": {key: each for key, each in kept.items() if key in now or key not in was}}
    }


def _prices(tables: Mapping[str, Any]) -> dict[str, Any]:
    """Return the prices of tables that have not been checked yet, with the defaults of those that they leave out."""
    modes = plain(tables.get("modes"))
    given: dict[str, Any] = {CAR: {}, CARPOOL: {}} | (modes if isinstance(modes, dict) else {})
    found: dict[str, tuple[Any, Any]] = {"costs": (Costs, plain(tables.get("costs")) or {})}
    found |= {f"modes.{name}": (_MODELS.get(name, Mode), keys) for name, keys in given.items()}
    return {
        f"{name}.{key}": CAR if (price := keys.get(key, field.default)) is None else price
        for name, (model, keys) in found.items()
        for key, field in (model.model_fields.items() if isinstance(keys, Mapping) else ())
        if is_price(f"{name}.{key}")
    }


def dotted(changes: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield each change under its whole key: `{"fleet": {"seats": 2}}` means the same as `{"fleet.seats": 2}`."""
    for key, value in changes.items():
        group, _, name = key.partition(".")
        is_table = not name or (group in GROUPS and "." not in name)
        if isinstance(value, Mapping) and value and is_table:
            yield from dotted({f"{key}.{inner}": each for inner, each in value.items()})
        else:
            yield key, value


def _changed_launch(entries: Any, key: str, number: str | None, inner: str | None, value: Any) -> list[Any]:
    """Return the `[[launch]]` entries with one changed. They count from 0, and the next number begins a new one."""
    entries = plain(entries or [])
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise InputError(f"{key}: launch should be a list of tables, each headed [[launch]]")
    if number is None and len(entries) > 1:
        raise InputError(f"{key}: there are {len(entries)} [[launch]] entries; say which, such as launch.0.{inner}")
    if (at := int(number or 0)) > len(entries):
        raise InputError(f"{key}: [[launch]] entries count from 0, and the scenario has {len(entries)}")
    entry = entries[at] if at < len(entries) else {}
    if inner is None:
        entry = value
    elif "." in inner:
        if not isinstance(former := entry.get("set", {}), Mapping):
            raise InputError(f"{key}: set is not a table")
        policy = dict(dotted(former)) | dict(dotted({inner.removeprefix("set."): value}))
        entry["set"] = {name: each for name, each in policy.items() if each is not None}
    else:
        entry = {name: each for name, each in (entry | {inner: value}).items() if each is not None}
    return [*entries[:at], *([] if entry is None else [entry]), *entries[at + 1 :]]
