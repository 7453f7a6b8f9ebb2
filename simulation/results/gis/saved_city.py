"""The city of a finished run, built again from its files. A result keeps neither routes nor polygons."""

from collections.abc import Mapping
from typing import Any

from ....environment.cities import City
from ....runtime.errors import InputError, noting
from ...scenario.files import load_scenario
from ...scenario.fingerprints import fingerprints
from ...scenario.text import GIVEN_IN_PYTHON


def saved_city(table: Mapping[str, Any], inputs: Mapping[str, str], changes: Mapping[str, Any]) -> City:
    """Return the city, if its files are still those of the run. `changes` say where they are now, or give `crs`."""
    files = [key for key in inputs if key.startswith("city.")]
    for key in sorted(changes.keys() - {*files, "city.crs"}):
        raise InputError(f"{key}: a finished run can only be given {', '.join([*files, 'city.crs'])}")
    for key in files:
        if key not in changes and table.get(key.removeprefix("city.")) == GIVEN_IN_PYTHON:
            raise InputError(f"{key} was given in Python, so give it again, as changes={{{key!r}: ...}}")
    with noting():  # the run has told of these
        scenario = load_scenario({"city": dict(table)}, changes)
        try:
            found = fingerprints(scenario)
        except InputError as error:
            raise InputError(f"{error}; if it has moved, set {' or '.join(files)}") from None
        for key, source in scenario.sources():
            if found[key] != inputs.get(key):
                raise InputError(f"{source if isinstance(source, str) else key} has changed since the run")
        return scenario.city.build()
