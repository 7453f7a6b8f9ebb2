"""Fingerprints of a scenario's input files, so that a result says exactly what it was made from."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...environment.cities.formats import companions
from ...environment.tables import check_file
from ...runtime.errors import InputError
from .scenario import Scenario


def fingerprints(scenario: Scenario) -> dict[str, str]:
    """The SHA-256 of each input, by dotted key. That of a shapefile or a GMNS network covers all its files."""
    return {key: fingerprint(key, source) for key, source in scenario.sources()}


def fingerprint(key: str, source: Any) -> str:
    if isinstance(source, str) and Path(source).is_dir():
        traces = sorted(file for file in Path(source).glob("*.[gG][pP][xX]") if file.is_file())
        return hashlib.sha256(repr([(file.name, fingerprint(key, str(file))) for file in traces]).encode()).hexdigest()
    if isinstance(source, str):
        own = _of_file(key, source)
        if not (others := companions(source)):
            return own
        parts = sorted((part, _of_file(key, str(file))) for part, file in others.items())
        return hashlib.sha256(repr([own, *parts]).encode()).hexdigest()
    if isinstance(source, pd.DataFrame):
        return _of_frame(source)
    content = type(source).__name__, source.graph, list(source.nodes(data=True)), list(source.edges(data=True))
    return hashlib.sha256(repr(content).encode()).hexdigest()


def _of_file(key: str, path: str) -> str:
    check_file(path)
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{key}: cannot read {path}: {error.strerror}") from None


def _of_frame(frame: pd.DataFrame) -> str:
    """Numbers count by their bytes, since writing them out would take longer than many a run."""
    digest = hashlib.sha256(repr((frame.shape, list(frame.index.names), list(frame.columns))).encode())
    for _, column in (*frame.index.set_names(range(frame.index.nlevels)).to_frame().items(), *frame.items()):
        is_plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf"
        content = column.to_numpy().tobytes() if is_plain else column.to_csv(index=False).encode(errors="replace")
        digest.update(f"{column.dtype} {len(content)} ".encode() + content)
    return digest.hexdigest()
