"""Prices: all that a policy can change of people's usual ways. *Base* prices are those of the observed shares."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from ...runtime.errors import InputError, suggest
from ...runtime.settings import Settings
from ..costs import Costs
from .modes import CAR, Car, Modes

_OF_A_MODE = ("fare", "fare_per_distance", "speed", "wait")


@dataclass(frozen=True, slots=True)
class Prices:
    costs: Costs
    modes: Modes

    @property
    def parking(self) -> float:
        car = self.modes[CAR]
        assert isinstance(car, Car)
        return car.fare

    def by_key(self) -> dict[str, Any]:
        """Return each price under its dotted key. TOML has no null, so a speed that is unset is "car"."""
        tables = self._tables()
        values = {f"{name}.{key}": getattr(tables[name], key) for name in tables for key in _keys(name, tables[name])}
        return {key: CAR if value is None else value for key, value in values.items()}

    def at_base(self, base: Mapping[str, Any]) -> "Prices":
        """Return these prices with those of `choice.base` in their place."""
        tables, known = self._tables(), self.by_key()
        for dotted, value in base.items():
            if dotted not in known:
                raise InputError(f"choice.base: {dotted} is no price of this scenario; {suggest(dotted, known)}")
            name, _, key = dotted.rpartition(".")
            keys = tables[name].model_dump(exclude_unset=True) | {
                key: None if (key, value) == ("speed", CAR) else value
            }
            try:
                tables[name] = type(tables[name])(**keys)
            except ValidationError as error:
                cause = error.errors()[0]["msg"].replace("Input should", "should").removeprefix("Value error, ")
                raise InputError(f"choice.base: {dotted} = {value!r}: {cause}") from None
        return Prices(tables["costs"], {name: tables[f"modes.{name}"] for name in self.modes})

    def _tables(self) -> dict[str, Any]:
        return {"costs": self.costs} | {f"modes.{name}": mode for name, mode in self.modes.items()}


def is_price(key: str) -> bool:
    table, _, last = key.rpartition(".")
    return key == "costs.per_distance" or (table.startswith("modes.") and last in _OF_A_MODE)


def flattened(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return nested tables as dotted keys, since TOML reads `modes.car.fare = 2` as tables."""

    def walk(table: Mapping[str, Any], path: str) -> Iterator[tuple[str, Any]]:
        for key, value in table.items():
            yield from walk(value, f"{path}{key}.") if isinstance(value, Mapping) else [(f"{path}{key}", value)]

    return dict(walk(keys, ""))


def _keys(name: str, table: Settings) -> list[str]:
    return [key for key in type(table).model_fields if is_price(f"{name}.{key}")]
