"""Choosing the setting that each other one is compared with."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ...runtime.errors import InputError, suggest
from .design import as_cell, describe

Settings = Sequence[Mapping[str, Any]]
Against = Mapping[str, Any] | int | None
Within = str | Sequence[str] | None


def baselines(settings: Settings, against: Against = None, within: Within = None) -> list[int]:
    """Return the place of each setting's baseline. A baseline is its own.

    Settings that agree in the keys `within` share a baseline: the first of them that fits `against`. If several
    settings fit `against`, and no keys are given, they are all the keys that it leaves open.
    """
    if isinstance(against, Mapping | None):
        fitting = matching(settings, against or {})
    elif hasattr(against, "__index__") and -len(settings) <= against < len(settings):
        fitting = [against % len(settings)]
    else:
        raise InputError(f"against = {against!r}: give a setting's keys, or its place from 0 to {len(settings) - 1}")
    keys = [within] if isinstance(within, str) else list(within or ())
    _check_varied(settings, keys)
    if not keys and isinstance(against, Mapping) and against and len(fitting) > 1:
        keys = [key for key in _keys(settings) if key not in against]
    levels = [describe({key: setting.get(key) for key in keys}) for setting in settings]
    first = {levels[at]: at for at in reversed(fitting)}
    for level in (level for level in levels if level not in first):
        raise InputError(f"against: no setting with {level} fits, so there is nothing to compare it with")
    if len(first) == len(settings) > 1:
        raise InputError(f"within {', '.join(keys)} each setting stands alone, so there is nothing to compare")
    return [int(first[level]) for level in levels]


def matching(settings: Settings, where: Mapping[str, Any]) -> list[int]:
    """Return the places of the settings that have these values. There is at least one."""
    _check_varied(settings, where)
    stand_ins: dict[int, str] = {}
    wanted = {key: as_cell(value, stand_ins) for key, value in where.items()}
    if stand_ins:  # a result does not keep its inputs, so it cannot tell which of them this is
        raise InputError('pick a DataFrame or graph by its name in `settings`, such as "input 1", or by its place')
    found = [at for at, each in enumerate(settings) if all(each.get(key) == wanted[key] for key in wanted)]
    if not found:
        raise InputError(f"no setting has {describe(wanted)}")
    return found


def _keys(settings: Settings) -> list[str]:
    return list(dict.fromkeys(key for setting in settings for key in setting))


def _check_varied(settings: Settings, keys: Iterable[str]) -> None:
    known = _keys(settings)
    for key in (key for key in keys if key not in known):
        raise InputError(f"{key} was not varied; {suggest(key, known)}")
