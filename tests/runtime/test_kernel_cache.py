"""The cache, tried in new processes on a small copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ridelab.runtime import source
from ridelab.runtime.compile_notice import CompileNotice

PROGRAM = """
import sys
sys.__stderr__ = type("Terminal", (), {"isatty": lambda self: True})()
from small.mechanisms.fare import fare
"""
ASK = "print(fare(10), len(fare.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    root = tmp_path / "small"
    for name in ("runtime", "mechanisms", "reports"):
        (root / name).mkdir(parents=True)
        (root / name / "__init__.py").touch()
    for name in ("compiled", "compile_notice", "kernel_cache", "source"):
        shutil.copy(Path(source.__file__).with_name(f"{name}.py"), root / "runtime")
    set_rate(root, 2)
    (root / "mechanisms/fare.py").write_text(
        "from ..runtime.compiled import kernel\nfrom ..runtime.rate import rate\n"
        "@kernel\ndef fare(distance):\n    return rate() * distance\n"
    )
    return root


def set_rate(root, rate):
    (root / "runtime/rate.py").write_text(f"from .compiled import kernel\n@kernel\ndef rate():\n    return {rate}\n")


def start(root, then=ASK, **variables):
    plain = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment = plain | {"PYTHONPATH": str(root.parent)} | {name: str(value) for name, value in variables.items()}
    done = subprocess.run([sys.executable, "-B", "-c", PROGRAM + then], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split(), done.stderr.splitlines()


def test_an_edit_in_another_file_changes_the_result(package):
    place = package / "mechanisms/__pycache__"
    for age in range(4):
        (place / f"ridelab-kernels-old{age}").mkdir(parents=True)
        os.utime(place / f"ridelab-kernels-old{age}", (100 - age, 100 - age))
    assert start(package) == (["20", "0"], ["Compiling kernels, which can take a minute. Later runs reuse them."])
    assert start(package) == (["20", "1"], [])
    set_rate(package, 3)
    assert start(package)[0] == ["30", "0"]
    assert len(list(place.iterdir())) == 3
    assert [folder.name for folder in place.glob("*old*")] == ["ridelab-kernels-old0"]


def test_the_users_folder_is_used_and_their_own_functions_are_cached_as_before(package, tmp_path):
    (tmp_path / "mine.py").write_text("import numba\n@numba.njit(cache=True)\ndef one():\n    return 1\n")
    edit = f"open({str(package / 'runtime/rate.py')!r}, 'a').write('#')"
    then = f"{ASK}\nimport mine\nmine.one()\n{edit}\nfare(0.5)"
    start(package, then, NUMBA_CACHE_DIR=tmp_path / "cache")
    assert not list(package.rglob("*.nbc"))
    assert [path.name.split("-")[0] for path in (tmp_path / "cache").rglob("*.nbi")] == ["mine.one"]
    # What was compiled after the edit is of neither version, and was not kept.
    (kept,) = (tmp_path / "cache").rglob("ridelab-kernels-*/fare.*")
    set_rate(package, 2)
    kept.write_bytes(kept.read_bytes()[:500])
    assert start(package, NUMBA_CACHE_DIR=tmp_path / "cache")[0] == ["20", "0"]


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache is elsewhere")
def test_with_nowhere_to_write_kernels_compile_without_a_cache(package, tmp_path):
    for blocked in (package / "runtime/__pycache__", package / "mechanisms/__pycache__", tmp_path / "home"):
        blocked.touch()
    printed, (notice,) = start(package, XDG_CACHE_HOME=tmp_path / "home")
    assert printed == ["20", "0"]
    assert "NUMBA_CACHE_DIR" in notice


def test_a_locator_of_the_users_own_wins(package, tmp_path):
    (tmp_path / "places.py").write_text(
        "from numba.core.caching import InTreeCacheLocator\nclass Mine(InTreeCacheLocator):\n"
        f"    def get_cache_path(self):\n        return {str(tmp_path / 'chosen')!r}\n"
    )
    start(package, NUMBA_CACHE_LOCATOR_CLASSES="places.Mine")
    assert len(list((tmp_path / "chosen").glob("*.nbi"))) == 2


def test_the_hash_follows_all_that_can_affect_a_run_and_nothing_else(package):
    before = source.hash_of_source(package)
    for name in ("reports/page.py", "runtime/.#rate.py", "mechanisms/notes.txt", "my_script.py"):
        (package / name).write_text("x = 1")
    fare = package / "mechanisms/fare.py"
    fare.write_bytes(fare.read_text().replace("\n", "\r\n").encode())
    hashes = [source.hash_of_source(package)]
    assert hashes == [before]
    for name in ("new_layer/__init__.py", "mechanisms/deep/er/rule.py"):
        (package / name).parent.mkdir(parents=True)
        (package / name).touch()
        hashes.append(source.hash_of_source(package))
    assert len(set(hashes)) == 3


@pytest.mark.parametrize(("is_terminal", "lines"), [(True, 1), (False, 0)])
def test_workers_on_one_terminal_give_one_notice(tmp_path, monkeypatch, capsys, is_terminal, lines):
    monkeypatch.setattr(sys, "__stderr__", type("Stream", (), {"isatty": lambda self: is_terminal})())
    for _ in range(3):
        CompileNotice(tmp_path / "marker").give(is_cached=True)
    printed = capsys.readouterr()
    assert (printed.out, len(printed.err.splitlines())) == ("", lines)
