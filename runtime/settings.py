"""The base of every settings model. Controls, `ridelab show` and the reference are derived from these models."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, field_validator


class Settings(BaseModel):
    """One table of a scenario. Give each field a description, and put those that matter most first."""

    __slots__ = ("_read",)

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        arbitrary_types_allowed=True,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, value: Any, info: ValidationInfo) -> Any:
        annotation = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (annotation, *get_args(annotation)):
            raise ValueError("this is not a true-or-false setting")
        return value

    if not TYPE_CHECKING:  # a type checker would let any name pass

        def __getattribute__(self, name):
            if (name[0] != "_" or name == "__dict__") and (read := _record_of(self)) is not None:
                read.add(name)
            return object.__getattribute__(self, name)


Table = TypeVar("Table", bound=Settings)


class UsedWith:
    """Declares, in a key's `Annotated` type, that it has an effect only where one of some events occurs."""

    def __init__(self, *events: str, otherwise: str) -> None:
        self.events, self.otherwise = events, otherwise


def watched(table: Table) -> Table:
    """Return a copy that records which of its keys are read."""
    return _copy(table, {}, set())


def forget_reads(table: Settings) -> None:
    object.__setattr__(table, "_read", set())


def updated(table: Table, keys: Mapping[str, Any]) -> Table:
    """Return a copy with other values, unchecked. What is read of it counts as read of the original."""
    return _copy(table, keys, _record_of(table))


def peek(table: Settings) -> Mapping[str, Any]:
    """Return the values by key, for bookkeeping that does not count as using them."""
    values: Mapping[str, Any] = object.__getattribute__(table, "__dict__")
    return values


def keys_read(table: Settings) -> set[str]:
    """Return the keys that have been read. Dumping, copying or comparing a table reads them all."""
    read, keys = _record_of(table), set(type(table).model_fields)
    return keys if read is None or "__dict__" in read else keys & read


def _record_of(table: Settings) -> set[str] | None:
    try:
        read: set[str] | None = object.__getattribute__(table, "_read")
    except AttributeError:
        return None
    return read


def _copy(table: Table, keys: Mapping[str, Any], read: set[str] | None) -> Table:
    copy = object.__new__(type(table))
    for name in ("__pydantic_extra__", "__pydantic_private__"):
        object.__setattr__(copy, name, getattr(table, name))
    object.__setattr__(copy, "__dict__", {**peek(table), **keys})
    object.__setattr__(copy, "__pydantic_fields_set__", table.model_fields_set | keys.keys())
    object.__setattr__(copy, "_read", read)
    return copy


def _check_source(value: Any) -> Any:
    if isinstance(value, str | Path):
        return str(value)
    if value is None or type(value).__module__.partition(".")[0] in ("pandas", "geopandas", "networkx"):
        return value
    raise ValueError("should be the path of a file")


_SOURCE = BeforeValidator(_check_source)

Source = Annotated[Any, _SOURCE]
"""A file's path as text or, from Python, a DataFrame or a networkx graph. Optional ones default to None."""


def source_keys(model: type[Settings]) -> list[str]:
    """The keys of a table that name input files."""
    return [key for key, field in model.model_fields.items() if _SOURCE in field.metadata]
