"""One hash of all the source that can affect a run. It keys compiled kernels, a sweep's store and a stopped run."""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]
_NO_EFFECT = frozenset({"benchmarks", "cli", "dashboard", "importing", "reports", "studies", "tests"})
"""The packages that only ask for runs or show them. Any other counts, also one that is added later."""


@cache
def source_hash() -> str:
    """Return the hash of the source as this process first saw it."""
    return hash_of_source(_ROOT)


def source_was_edited() -> bool:
    """Return whether the files have changed since then, so that this process may hold some code of each version."""
    return hash_of_source(_ROOT) != source_hash()


def hash_of_source(root: Path) -> str:
    """Return the same hash for a checkout and an installed copy, on any system."""
    packages = (each for each in root.iterdir() if each.name not in _NO_EFFECT and (each / "__init__.py").is_file())
    files = {path.relative_to(root).as_posix(): path for package in packages for path in _modules(package)}
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(b"%b\0%b\0" % (name.encode(), files[name].read_bytes().replace(b"\r\n", b"\n")))
    return digest.hexdigest()[:16]


def _modules(folder: Path) -> Iterator[Path]:
    """Yield the files that can be imported, which an editor's drafts and checkpoints cannot."""
    for path in folder.iterdir():
        if path.suffix == ".py" and path.stem.isidentifier():
            yield path
        elif path.name.isidentifier() and path.name != "__pycache__" and path.is_dir():
            yield from _modules(path)
