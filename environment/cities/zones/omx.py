"""Open Matrix files (github.com/osPlanning/omx): HDF5, with matrices under `data` and zones' names under `lookup`."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from ....runtime.arrays import Floats, Texts
from ....runtime.errors import InputError, suggest, warn
from ....runtime.limits import MOST_FILE_BYTES, MOST_ZONES
from ...tables import unpacked
from ...tables.frames import cell_text

LARGEST_FIGURE = 1e9


def read_omx(source: str, columns: Mapping[str, str]) -> tuple[Texts, Floats, Floats]:
    """Return the zones' names, the distances and the times, which are NaN if there are none."""
    with _opened(source) as file:
        matrices = _group(file, "data", source)
        chosen = {ours: _choose(list(matrices), ours, columns, source) for ours in ("distance", "time")}
        if chosen["distance"] is None:
            raise InputError(f"{source}: set city.columns.distance to one of its matrices: {_listed(matrices, 'dist')}")
        if chosen["time"] is None and any("time" in name.lower() for name in matrices):
            warn(
                f"{source}: cars go at city.speed unless city.columns.time names a matrix: {_listed(matrices, 'time')}"
            )
        distance = _matrix(matrices, chosen["distance"], source)
        time = np.full_like(distance, np.nan) if chosen["time"] is None else _matrix(matrices, chosen["time"], source)
        if time.shape != distance.shape:
            raise InputError(f"{source}: the matrices of distance and of time differ in size")
        return _names(file, len(distance), columns, source), distance, time


def matrix_names(source: str) -> list[str]:
    with _opened(source) as file:
        return list(_group(file, "data", source))


@contextmanager
def _opened(source: str) -> Iterator[Any]:
    import h5py

    with unpacked(source) as (path,):
        try:
            with path.open("rb") as stream, h5py.File(stream, "r") as file:
                yield file
        except InputError:
            raise
        except (OSError, ValueError, KeyError, TypeError, RuntimeError, OverflowError, MemoryError) as error:
            raise InputError(f"{source}: the OMX file is damaged or cut short ({str(error)[:200]!r})") from None


def _member(group: Any, name: str, source: str) -> Any:
    """Return a member of a group, unless it lies in another file, as HDF5 allows in three ways."""
    import h5py

    if isinstance(group.get(name, getlink=True), h5py.HardLink):
        member = group[name]
        if not isinstance(member, h5py.Dataset) or not (member.is_virtual or member.external):
            return member
    raise InputError(f"{source}: {name[:60]!r} is a link to data elsewhere, and links are not followed")


def _group(file: Any, name: str, source: str) -> Any:
    import h5py

    if name not in list(file) or not isinstance(group := _member(file, name, source), h5py.Group):
        raise InputError(f"{source}: this HDF5 file is not OMX, as it has no group {name!r}")
    if not all(isinstance(member, str) for member in group):
        raise ValueError("a name is not text")
    return group


def _choose(names: list[str], ours: str, columns: Mapping[str, str], source: str) -> str | None:
    wanted = [columns[ours]] if ours in columns else {"distance": ["distance", "dist"], "time": ["time"]}[ours]
    alike = [name for word in wanted for name in names if name.casefold() == word.casefold()]
    if ours in columns and not alike:
        raise InputError(f"{source}: there is no matrix {wanted[0]!r} for {ours}; {suggest(wanted[0], names)[:300]}")
    return wanted[0] if wanted[0] in names else next(iter(alike), None)


def _listed(matrices: Any, word: str) -> str:
    """A model's file may hold hundreds, so those that are likely to be for cars come first."""
    names = [name for name in matrices if word in name.lower()] or list(matrices)
    names.sort(key=lambda name: (not name.lower().startswith(("sov", "auto", "car")), len(name)))
    return ", ".join(repr(name[:40]) for name in names[:6]) + ", ..." * (len(names) > 6) or "it has none"


def _values(member: Any, name: str, source: str) -> Any:
    if member.dtype.itemsize * max(math.prod(member.chunks or (1,)), math.prod(member.shape)) > MOST_FILE_BYTES:
        raise InputError(f"{source}: {name!r} unpacks to more than {MOST_FILE_BYTES:,} bytes, which is the limit")
    return member[()]


def _matrix(matrices: Any, name: str, source: str) -> Floats:
    member = _member(matrices, name, source)
    shape: tuple[int, ...] = getattr(member, "shape", None) or ()
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0] or member.dtype.kind not in "iuf":
        raise InputError(f"{source}: {name!r} is not a square matrix of numbers")
    if shape[0] > MOST_ZONES:
        raise InputError(f"{source}: the matrix has {shape[0]:,} zones, and the limit is {MOST_ZONES:,}")
    stored = _values(member, name, source)
    with np.errstate(all="ignore"):
        figures = np.asarray(stored, np.float64)
        no_way = ~(figures <= LARGEST_FIGURE)
        if (marker := np.ravel(member.attrs.get("NA", np.nan))).size == 1 and marker.dtype.kind in "iuf":
            no_way |= stored == marker.astype(stored.dtype if stored.dtype.kind == "f" else np.float64)[0]
    for row, column in np.argwhere((figures < 0) & ~no_way)[:1]:
        raise InputError(f"{source}: {name!r} is below 0 in row {row + 1}, column {column + 1}")
    figures[no_way] = np.inf
    np.fill_diagonal(figures, np.where(no_way.diagonal(), 0.0, figures.diagonal()))
    return figures


def _names(file: Any, count: int, columns: Mapping[str, str], source: str) -> Texts:
    """Zones are numbered from 1, unless a lookup gives each a name of its own. Other lookups group them."""
    lookups = _group(file, "lookup", source) if "lookup" in list(file) else {}
    naming: dict[str, tuple[str, ...]] = {}
    for name in lookups:
        member = _member(lookups, name, source)
        if getattr(member, "shape", None) == (count,) and member.dtype.kind in "iufSO":
            values = tuple(cell_text(value).strip() for value in _values(member, name, source))
            if len(set(values) - {""}) == count:
                naming[name] = values
    if "origin" in columns and columns["origin"] not in naming:
        hint = suggest(columns["origin"], naming)[:300]
        raise InputError(f"{source}: there is no lookup {columns['origin']!r} with a name for each zone; {hint}")
    if named := next((columns[key] for key in ("origin", "zone") if columns.get(key) in naming), None):
        return np.array(naming[named], object)
    if len(set(naming.values())) > 1:
        raise InputError(f"{source}: set city.columns.origin to the lookup that names the zones: {_listed(naming, '')}")
    return np.array(next(iter(naming.values()), [str(zone + 1) for zone in range(count)]), object)
