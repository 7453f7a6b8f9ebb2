"""A scenario, a result and its report as files to hand to the user."""

import io
import re
import tempfile
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...simulation.results.result import Result
from ...simulation.scenario.scenario import Scenario
from ...simulation.scenario.text import as_toml, plain_toml, storable
from .guards import files_of


def scenario_file(scenario: Scenario, uploads: Path | None) -> bytes:
    """Return commented TOML. An uploaded file is given by its bare name, so the two run from one folder."""
    return as_toml(Scenario(**_bare_names(scenario.tables(), uploads))).encode()


def given_keys(scenario: Scenario, uploads: Path | None) -> bytes:
    """Return TOML with no default written out, since a default may follow a key that an experiment varies."""
    return plain_toml({"seed": scenario.seed} | storable(_bare_names(scenario.tables(), uploads))).encode()


def uploaded_files(scenario: Scenario, uploads: Path | None) -> list[Path]:
    return [Path(path) for _, path in sorted(files_of(scenario)) if _is_upload(path, uploads)]


def result_archive(result: Result, uploads: Path | None) -> bytes:
    """Return a zip file of the folder that `ridelab run --format csv` would write."""
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(_portable(result, uploads).save(Path(folder, "result"), "csv").iterdir()):
            archive.write(file, file.name)
    return packed.getvalue()


def report_file(result: Result, uploads: Path | None) -> bytes:
    """Return the page that `ridelab report` writes."""
    with tempfile.TemporaryDirectory() as folder:
        return _portable(result, uploads).report(Path(folder, "report.html")).read_bytes()


def _portable(result: Result, uploads: Path | None) -> Result:
    folder = rf"{re.escape(str(uploads))}[/\\]\w+[/\\]"
    notes = [re.sub(folder, "", note) for note in result.notes] if uploads else result.notes
    return replace(result, scenario=_bare_names(result.scenario, uploads), notes=notes)


def _bare_names(value: Any, uploads: Path | None) -> Any:
    if isinstance(value, Mapping):
        return {key: _bare_names(each, uploads) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_bare_names(each, uploads) for each in value)
    return Path(value).name if _is_upload(value, uploads) else value


def _is_upload(value: Any, uploads: Path | None) -> bool:
    return uploads is not None and isinstance(value, str) and Path(value).is_relative_to(uploads)
