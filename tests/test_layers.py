"""Imports point one way, and only `mechanisms` knows a mechanism."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from ridelab.mechanisms.registry import MECHANISMS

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


def outside_mechanisms():
    """Studies are left out, since each names the mechanisms that it studies."""
    paths = [path for floor in MAY_IMPORT.keys() - {"mechanisms"} for path in sources(floor)]
    return [path for path in paths if "studies" not in path.relative_to(ROOT).parts]


def nodes(path, kind):
    return [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, kind)]


def own_figures():
    """Each name that a file of `mechanisms` gives to a figure, in a dict or by assignment."""
    for path in sources("mechanisms"):
        pairs = [pair for node in nodes(path, ast.Dict) for pair in zip(node.keys, node.values, strict=True)]
        pairs += [(getattr(node.targets[0], "slice", None), node.value) for node in nodes(path, ast.Assign)]
        for key, value in pairs:
            if isinstance(key, ast.Constant) and re.match(r"(Total|Ratio|Highest|Latest)\(", ast.unparse(value)):
                yield key.value


def test_only_studies_import_a_concrete_mechanism():
    concrete = tuple(f"ridelab.mechanisms.{kind.replace('-', '_')}." for kind in MECHANISMS.kinds())
    for path in outside_mechanisms():
        assert not [name for name in imports_of(path) if f"{name}.".startswith(concrete)], path


def test_only_studies_name_a_mechanism_or_one_of_its_figures():
    names = {*MECHANISMS.kinds(), *own_figures()}
    assert {"auction", "surplus", "tolerated_pairs"} <= names
    for path in outside_mechanisms():
        sorts = [node.value for node in nodes(path, ast.keyword) if node.arg == "kind"]  # NumPy's kind="stable"
        at = {(node.lineno, node.col_offset) for node in sorts if getattr(node, "value", None) == "stable"}
        texts = {node.value for node in nodes(path, ast.Constant) if (node.lineno, node.col_offset) not in at}
        assert not names & texts, path
    for path in (ROOT / "dashboard/browser").glob("*.js"):
        assert not names & set(re.findall(r'"([\w-]+)"', path.read_text(encoding="utf-8"))), path


def test_every_label_belongs_to_a_figure():
    assert {name for kind in MECHANISMS.kinds() for name in MECHANISMS.find(kind).labels} <= set(own_figures())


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
        "import atexit, sys; from ridelab.cli import main; "
        f"atexit.register(lambda: print({unwanted!r} in sys.modules)); main({command.split()!r})"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "False"
