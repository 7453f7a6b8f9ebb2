"""Imports point one way, and only `mechanisms` knows a mechanism."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from ridelab.mechanisms import registry

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "environment": set(),
    "mechanisms": {"environment"},
    "agents": {"environment", "mechanisms"},
    "simulation": {"environment", "mechanisms", "agents"},
    "dashboard": {"simulation"},
}
BANNED_LIBRARIES = {"environment": {"mesa", "solara"}, "mechanisms": {"mesa", "solara", "pathlib", "os"}}
LATE_IMPORT = ("simulation/cli/serve.py", "dashboard")


def sources(floor):
    return sorted((ROOT / floor).rglob("*.py"))


def imports(text, package):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            module = ".".join([*base, *filter(None, [node.module])])
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports_of(path):
    return imports(path.read_text(encoding="utf-8"), ["ridelab", *path.relative_to(ROOT).parts[:-1]])


def test_the_walk_resolves_relative_imports():
    text = "from ...agents import day\nfrom . import kernel\ndef late():\n    import mesa"
    found = list(imports(text, ["ridelab", "mechanisms", "pairs"]))
    assert found == ["ridelab.agents.day", "ridelab.mechanisms.pairs.kernel", "mesa"]


@pytest.mark.parametrize("floor", MAY_IMPORT)
def test_a_floor_imports_only_from_below(floor):
    for path in sources(floor):
        for name in imports_of(path):
            top, second, *_ = [*name.split("."), ""]
            assert top not in BANNED_LIBRARIES.get(floor, ()), f"{path} imports {name}"
            if top == "ridelab" and (path.relative_to(ROOT).as_posix(), second) != LATE_IMPORT:
                assert second in MAY_IMPORT[floor] | {floor}, f"{path} imports {name}"


def test_only_studies_import_a_concrete_mechanism():
    concrete = tuple(f"ridelab.mechanisms.{kind.replace('-', '_')}." for kind in registry.kinds())
    for path in [*sources("agents"), *sources("simulation"), *sources("dashboard")]:
        if "studies" not in path.parts:
            assert not [name for name in imports_of(path) if f"{name}.".startswith(concrete)], path


def test_mechanisms_never_see_private_values():
    for path in sources("mechanisms"):
        assert not [name for name in imports_of(path) if name.endswith((".with_values", ".Demand"))], path


def test_every_folder_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent for floor in MAY_IMPORT for path in sources(floor)}
    assert {".".join(["ridelab", *folder.relative_to(ROOT).parts]) for folder in folders} <= set(listed)


@pytest.mark.parametrize(("command", "unwanted"), [("--help", "numpy"), ("list", "mesa"), ("show city", "mesa")])
def test_light_commands_do_not_import_the_simulator(command, unwanted):
    script = (
        "import atexit, sys; from ridelab.simulation.cli import main; "
        f"atexit.register(lambda: print({unwanted!r} in sys.modules)); main({command.split()!r})"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "False"
