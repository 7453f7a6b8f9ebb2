"""Finding a class by its `kind`: built in, from an installed package, or registered from Python."""

from collections.abc import Mapping
from functools import cached_property
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Generic, TypeVar, cast

from .errors import InputError, suggest
from .settings import Settings

Part = TypeVar("Part")
Class = TypeVar("Class", bound=type[Any])


def settings_of(part: type[Any]) -> type[Settings]:
    """Return the settings model of a registered class. A city or a demand is its own settings model."""
    return part if issubclass(part, Settings) else cast(type[Settings], part.Settings)


class Registry(Generic[Part]):
    """The classes of one extension point. Each is imported only when it is asked for."""

    def __init__(self, noun: str, group: str, built_in: Mapping[str, str]) -> None:
        """`group` names the entry points. `built_in` has ridelab's own, written as entry points: "module:Class"."""
        self.noun, self.group = noun, group
        self._built_in = {kind: EntryPoint(kind, target, group) for kind, target in built_in.items()}
        self._loaded: dict[str, type[Part]] = {}
        self.registered: dict[str, type[Part]] = {}
        """The classes that `register` was given in this process."""

    def register(self, part: Class) -> Class:
        """Make a class known in this process, under the default `kind` of its settings.

        Args:
            part: The class. A later one of the same kind replaces it, as when a notebook's cell runs again.

        Returns:
            The same class, so that this works as a decorator.
        """
        is_table = issubclass(part, Settings)
        field = settings_of(part).model_fields.get("kind") if is_table or hasattr(part, "Settings") else None
        if field is None or not isinstance(kind := field.default, str):
            name = part.__name__ if is_table else f"{part.__name__}.Settings"
            raise InputError(f"{name} must give `kind` a default, such as kind: str = 'my-rule'")
        if kind in self._built_in:
            raise InputError(f"the {self.noun} {kind!r} is built in; choose another kind")
        self.registered[kind] = part
        return part

    def kinds(self) -> list[str]:
        return list(dict.fromkeys([*self._built_in, *self._installed, *self.registered]))

    def is_built_in(self, kind: str) -> bool:
        return kind in self._built_in

    @property
    def has_plug_in(self) -> bool:
        """Whether this process holds a class that is not built in."""
        return not all(map(self.is_built_in, [*self._loaded, *self.registered]))

    def find(self, kind: str) -> type[Part]:
        if kind in self.registered:
            return self.registered[kind]
        if kind not in self._loaded:
            if (entry := self._built_in.get(kind) or self._installed.get(kind)) is None:
                raise InputError(f"there is no {self.noun} {kind!r}; {suggest(kind, self.kinds())}")
            self._loaded[kind] = entry.load()
        return self._loaded[kind]

    def settings(self, kind: str) -> type[Settings]:
        return settings_of(self.find(kind))

    @cached_property
    def _installed(self) -> dict[str, EntryPoint]:
        """Looking for entry points reads a file of every installed package, so it is done once."""
        return {entry.name: entry for entry in sorted(entry_points(group=self.group), key=lambda entry: entry.name)}
