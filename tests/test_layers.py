"""Only `mechanisms` knows a mechanism. The imports themselves are held by import-linter, in `make lint`."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from ridelab.mechanisms.registry import MECHANISMS, schemes

ROOT = Path(__file__).parent.parent
LAYERS = (
    *("cli", "dashboard", "studies", "reports", "experiments", "importing"),
    *("simulation", "agents", "mechanisms", "environment", "runtime"),
)
BUILT_IN = list(filter(MECHANISMS.is_built_in, schemes()))
NAMESAKES = {
    "surplus": ("simulation/stages/town.py", "simulation/results/checks/town.py"),  # a column of `people`
    "carpools": ("environment/choice/calibration.py",),  # a random stream
    "carpool": (  # the mode
        *("environment/choice/modes.py", "environment/demand/file/modes.py", "dashboard/browser/cities.js"),
        *("environment/demand/commuters/od.py", "environment/demand/commuters/settings.py"),
    ),
}


def namesakes(path):
    return {word for word, files in NAMESAKES.items() if path.relative_to(ROOT).as_posix() in files}


def sources(layer):
    return sorted((ROOT / layer).rglob("*.py"))


def outside_mechanisms():
    """Studies are left out, since each names the mechanisms that it studies."""
    return [path for layer in LAYERS if layer not in ("mechanisms", "studies") for path in sources(layer)]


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


def test_the_linter_knows_every_mechanism():
    contracts = (ROOT / ".importlinter").read_text(encoding="utf-8").split()
    assert {".".join(MECHANISMS.find(kind).__module__.split(".")[:3]) for kind in BUILT_IN} <= set(contracts)


def test_only_studies_name_a_mechanism_or_one_of_its_figures():
    names = {*BUILT_IN, *own_figures()}
    assert {"auction", "surplus", "tolerated_pairs"} <= names
    for path in outside_mechanisms():
        sorts = [node.value for node in nodes(path, ast.keyword) if node.arg == "kind"]  # NumPy's kind="stable"
        at = {(node.lineno, node.col_offset) for node in sorts if getattr(node, "value", None) == "stable"}
        texts = {node.value for node in nodes(path, ast.Constant) if (node.lineno, node.col_offset) not in at}
        assert names & texts <= namesakes(path), path
    for path in (ROOT / "dashboard/browser").glob("*.js"):
        assert names & set(re.findall(r'"([\w-]+)"', path.read_text(encoding="utf-8"))) <= namesakes(path), path


def test_every_label_belongs_to_a_figure():
    assert {name for kind in BUILT_IN for name in MECHANISMS.find(kind).labels} <= set(own_figures())


def test_mechanisms_never_see_private_values():
    for path in sources("mechanisms"):
        assert not {"with_values", "Demand"} & {each.name for each in nodes(path, ast.alias)}, path


def test_every_folder_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent for layer in LAYERS for path in sources(layer)}
    assert {".".join(["ridelab", *folder.relative_to(ROOT).parts]) for folder in folders} <= set(listed)


@pytest.mark.parametrize(
    ("command", "unwanted"),
    [
        *(("--help", "numpy"), ("list", "mesa"), ("show city", "mesa")),
        *(("run auction", "scipy.optimize"), ("show auction", "ortools")),
    ],
)
def test_a_command_does_not_import_what_is_slow_and_of_no_use_to_it(command, unwanted):
    script = (
        "import atexit, sys; from ridelab.cli import main; "
        f"atexit.register(lambda: print({unwanted!r} in sys.modules)); main({command.split()!r})"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "False"
