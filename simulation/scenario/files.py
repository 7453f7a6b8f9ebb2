"""Finding and reading scenarios."""

import codecs
import os
import tomllib
from collections.abc import Mapping
from importlib.resources import files
from itertools import takewhile
from pathlib import Path
from typing import Any

from ...runtime.errors import InputError, suggest
from ...runtime.settings import source_keys
from .changes import changed
from .scenario import Scenario
from .tables import DEFAULT_KINDS, GROUPS, PLAIN_TABLES, plain, table_model

ScenarioLike = str | os.PathLike[str] | Scenario | Mapping[str, Any]


def shipped() -> dict[str, Path]:
    """The ready scenarios, by name."""
    return {path.stem: path for path in sorted(Path(str(files("ridelab.configs"))).glob("*.toml"))}


def describe(path: Path) -> str:
    """A ready scenario's opening comment, which says what it is."""
    comment = takewhile(lambda line: line.startswith("# "), path.read_text(encoding="utf-8").splitlines())
    return " ".join(line.removeprefix("#").strip() for line in comment)


def load_scenario(source: ScenarioLike, changes: Mapping[str, Any] | None = None, seed: int | None = None) -> Scenario:
    """A scenario from a name, a file, a dict or another scenario, with dotted keys changed and every path absolute."""
    changes = dict(changes or {}) | ({} if seed is None else {"seed": seed})
    if isinstance(source, Scenario | Mapping):
        tables = source.tables() if isinstance(source, Scenario) else source
        return Scenario(**_anchored(changed(tables, changes), Path.cwd()))
    tables, folder = _read_file(source)
    try:
        return Scenario(**_anchored(changed(_anchored(tables, folder), changes), Path.cwd()))
    except InputError as error:
        is_changed = any(
            str(error).startswith(key) or key.startswith(f"{str(error).partition(':')[0]}.") for key in changes
        )
        raise InputError(str(error) if is_changed else f"{os.fspath(source)}: {error}") from None


def read_tables(source: ScenarioLike) -> dict[str, Any]:
    """Return a scenario's keys as they are given, with every path absolute. They are not checked yet."""
    if isinstance(source, Scenario | Mapping):
        return _anchored(plain(source), Path.cwd())
    return _anchored(*_read_file(source))


def _read_file(source: str | os.PathLike[str]) -> tuple[dict[str, Any], Path]:
    path = _find(os.fspath(source))
    if not (tables := _read(path)):
        raise InputError(f"{os.fspath(source)} is empty; `ridelab show city` prints a scenario to start from")
    return tables, path.parent


def _find(name: str) -> Path:
    ready = shipped()
    if Path(name).is_file():
        return Path(name)
    if name in ready:
        return ready[name]
    if Path(name).is_dir():
        raise InputError(f"{name} is a folder, and a scenario is a TOML file")
    if Path(name).suffix or os.sep in name:
        raise InputError(f"{name}: there is no such file")
    raise InputError(f"there is no file or ready scenario named {name!r}; {suggest(name, ready)}")


def _read(path: Path) -> dict[str, Any]:
    try:
        data = path.read_bytes()
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(data.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text; a scenario is a TOML file in UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}") from None


def _anchored(tables: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Return the tables with every path made absolute, as seen from this folder."""

    def anchored(name: str, table: Any) -> Any:
        if not isinstance(table, Mapping) or table.get("kind") == "none":
            return table
        if name in GROUPS:
            return {inner: anchored(f"{name}.{inner}", each) for inner, each in table.items()}
        keys = [key for key in source_keys(table_model(name, table.get("kind"))) if key in table]
        paths = {key: table[key] for key in keys if isinstance(table[key], str | Path)}
        return {**table} | {key: os.path.abspath(folder / os.path.expanduser(path)) for key, path in paths.items()}

    known = (*DEFAULT_KINDS, *PLAIN_TABLES, *GROUPS)
    return {name: anchored(name, table) if name in known else table for name, table in tables.items()}
