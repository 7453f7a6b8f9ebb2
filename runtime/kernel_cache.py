"""A cache of compiled kernels that is never stale.

Numba's own notices a change only in a kernel's own file, though the kernel holds the code of all that it calls. Numba
still chooses the place, so NUMBA_CACHE_DIR is heeded. Within it, each hash of the source has a folder.
"""

import hashlib
import os
import pickle
import secrets
import shutil
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

from .compile_notice import NOTICE
from .source import source_hash, source_was_edited

_PREFIX = "ridelab-kernels-"
_VERSIONS_KEPT = 3  # so that going back and forth between branches compiles nothing


def cache_for(function: Callable[..., Any]) -> Any:
    """Return the cache that a kernel's dispatcher should use."""
    source_hash()  # taken while the code is being imported, before it can be edited
    try:
        return _Cache(function)
    except RuntimeError as error:
        if "no locator available" not in str(error):
            raise
        return _NoCache()


class _NoCache(NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> None:
        NOTICE.give(is_cached=False)


class _Cache(FunctionCache):
    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        locator = self._impl.locator
        # A class of the user's own, named in NUMBA_CACHE_LOCATOR_CLASSES, also decides what is stale.
        if type(locator).__module__ == FunctionCache.__module__:
            self._cache_file = _Files(Path(self.cache_path), self._impl.filename_base, locator.get_source_stamp())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own first imports its whole compiler. Cached code needs only the runtime, unless it hashes text.
        rtsys.initialize(target_context)
        compiled = None
        with suppress(OSError):
            compiled = self._load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        if compiled is None:
            NOTICE.give(is_cached=True)
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs the next run some time, and this one nothing
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]


class _Files:
    """A file for each signature. Numba's index can give one file to two of them when workers compile at once."""

    def __init__(self, place: Path, name: str, stamp: Any) -> None:
        self._folder, self._name = place / f"{_PREFIX}{source_hash()}", name
        self._versions = stamp, numba.__version__, np.__version__, sys.version

    def load(self, key: Any) -> Any:
        try:
            with self._path(key).open("rb") as file:
                if pickle.load(file) != self._versions:
                    return None
                saved_key, compiled = pickle.load(file)
        except Exception:  # missing or damaged, and unpickling can raise anything
            return None
        return compiled if saved_key == key else None

    def save(self, key: Any, compiled: Any) -> None:
        if source_was_edited():
            return
        if not self._folder.exists():
            self._remove_old_versions()
            self._folder.mkdir(exist_ok=True)
        draft = self._folder / f"{secrets.token_hex(8)}.draft"
        try:
            draft.write_bytes(pickle.dumps(self._versions) + dumps((key, compiled)))
            os.replace(draft, self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._name}.{hashlib.sha256(repr(key).encode()).hexdigest()[:12]}.nbc"

    def _remove_old_versions(self) -> None:
        with suppress(OSError):  # another process is removing them too
            others = [folder for folder in self._folder.parent.glob(f"{_PREFIX}*") if folder != self._folder]
            for folder in sorted(others, key=os.path.getmtime, reverse=True)[_VERSIONS_KEPT - 1 :]:
                shutil.rmtree(folder, ignore_errors=True)
