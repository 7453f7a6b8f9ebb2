"""Fingerprints of a scenario's input files, so that a result says exactly what it was made from."""

import hashlib
from pathlib import Path
from typing import Any

import pandas as pd

from ..environment.errors import InputError
from ..environment.tables.decoding import check_file
from .scenario import Scenario


def fingerprints(scenario: Scenario) -> dict[str, str]:
    """The SHA-256 of each input, by dotted key."""
    return {key: fingerprint(key, source) for key, source in scenario.sources()}


def fingerprint(key: str, source: Any) -> str:
    if isinstance(source, str) and Path(source).is_dir():
        traces = sorted(file for file in Path(source).glob("*.[gG][pP][xX]") if file.is_file())
        return hashlib.sha256(repr([(file.name, fingerprint(key, str(file))) for file in traces]).encode()).hexdigest()
    if isinstance(source, str):
        check_file(source)
        try:
            with open(source, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            raise InputError(f"{key}: cannot read {source}: {error.strerror}") from None
    if isinstance(source, pd.DataFrame):
        return hashlib.sha256(source.to_csv().encode()).hexdigest()
    content = type(source).__name__, source.graph, list(source.nodes(data=True)), list(source.edges(data=True))
    return hashlib.sha256(repr(content).encode()).hexdigest()
