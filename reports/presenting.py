"""The `Presenter` behind a result's own methods."""

import itertools
from dataclasses import replace
from pathlib import Path

from matplotlib.figure import Figure

from ..experiments.sweeps.squares import FEWEST_PEOPLE
from ..runtime.errors import InputError
from ..simulation.results.result import Result
from .charts import together
from .key_figures import MOST
from .local_paths import without_paths
from .of_run import all_figures
from .page import as_snippet, write_page, write_report
from .parts import Chart, Heading, Map
from .reporting import AnyResult, report_of


def write(result: AnyResult, path: Path, exact_places: bool) -> Path:
    if path.is_dir():
        raise InputError(f"{path} is a folder; give the report's own name, such as {path / 'report.html'}")
    if path.suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML file, so end its name with .html; a browser prints it as PDF")
    return write_page(path, *report_of(result, exact_places))


def write_in(result: AnyResult, folder: Path) -> Path:
    return write_report(folder, *report_of(result))


def plot(result: AnyResult, exact_places: bool) -> Figure:
    title, _, parts, sources = report_of(result, exact_places)
    charts = list(itertools.islice((part for part in parts if isinstance(part, Chart)), MOST))
    if not charts:
        raise InputError("this result has nothing to draw; its report says why")
    # The figure has no captions, so a map's title says what is missing from it.
    blank = f" (squares of fewer than {FEWEST_PEOPLE} people are blank)"
    charts = [
        replace(each, title=each.title + blank) if isinstance(each, Map) and each.square else each for each in charts
    ]
    return together(*without_paths((title, charts), sources))


def as_html(result: AnyResult) -> str:
    title, subtitle, parts, sources = report_of(result)
    opening = itertools.takewhile(lambda part: not isinstance(part, Heading), parts)
    more = [replace(all_figures(result), title="All figures", folded=True)] if isinstance(result, Result) else []
    return as_snippet(title, subtitle, [*opening, *more], sources)
