"""A scenario and a result as files to hand to the user."""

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
from ...simulation.scenario.text import as_toml


def scenario_file(scenario: Scenario, uploads: Path | None) -> bytes:
    """Commented TOML. An uploaded file is given by its bare name, so the two run from one folder."""
    return as_toml(scenario.with_settings(_bare_names(dict(scenario.sources()), uploads))).encode()


def result_archive(result: Result, uploads: Path | None) -> bytes:
    """A zip file of the folder that `ridelab run --format csv` would write."""
    demand = result.scenario["demand"]
    result = replace(result, scenario=result.scenario | {"demand": demand | _bare_names(demand, uploads)})
    if uploads:
        folder = rf"{re.escape(str(uploads))}[/\\]\w+[/\\]"
        result = replace(result, notes=[re.sub(folder, "", note) for note in result.notes])
    packed = io.BytesIO()
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(result.save(Path(folder, "result"), "csv").iterdir()):
            archive.write(file, file.name)
    return packed.getvalue()


def _bare_names(values: Mapping[str, Any], uploads: Path | None) -> dict[str, str]:
    paths = {key: Path(value) for key, value in values.items() if isinstance(value, str)}
    return {key: path.name for key, path in paths.items() if uploads and path.is_relative_to(uploads)}
