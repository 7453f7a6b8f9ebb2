"""The `Presenter` behind a result's own methods."""

from pathlib import Path

from .page import write_page
from .reporting import AnyResult, report_of


def write(result: AnyResult, path: Path, exact_places: bool) -> Path:
    return write_page(path, *report_of(result))
