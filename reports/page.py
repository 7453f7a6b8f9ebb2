"""Writing a report's files."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from ..runtime.storage.folders import whole_file, whole_folder
from ..runtime.storage.spreadsheets import write_csv
from .cells import as_frame, in_cells
from .charts import draw
from .key_figures import MOST
from .local_paths import without_folders, without_paths
from .parts import Bars, Chart, Comparison, Fold, HeatMap, Lines, Notes, Part, Table
from .recipe import FAILED_RUNS


def write_page(path: Path, title: str, subtitle: str, parts: Iterable[Part], sources: Any = ()) -> Path:
    """Write a report as one file."""
    return _write(path, _page(*_fit_to_hand_on(title, subtitle, parts, sources))[0])


def write_report(
    folder: Path, title: str, subtitle: str, parts: Iterable[Part], sources: Any = (), with_tables: bool = False
) -> Path:
    """Write report.html and figures/, and with `with_tables` the numbers of each table and chart in tables/."""
    title, subtitle, parts = _fit_to_hand_on(title, subtitle, parts, sources)
    names, (page, figures) = _file_names(parts), _page(title, subtitle, parts)
    with whole_folder(folder / "figures") as draft:
        for name, svg in figures.items():
            (draft / f"{name}.svg").write_text(svg, encoding="utf-8")
    if with_tables:
        with whole_folder(folder / "tables") as draft:
            for at, part in enumerate(parts):
                if isinstance(part, Table | Comparison | Lines | Bars | HeatMap):
                    write_csv(as_frame(part), draft / f"{names[at]}.csv")
    return _write(folder / "report.html", page)


def as_snippet(title: str, subtitle: str, parts: Iterable[Part], sources: Any) -> str:
    """Return text and tables as HTML for a notebook's cell."""
    title, subtitle, parts = _fit_to_hand_on(title, subtitle, parts, sources)
    return _template("snippet.html").render(title=title, subtitle=subtitle, shown=list(map(_shown, parts)))


def _fit_to_hand_on(title: str, subtitle: str, parts: Iterable[Part], sources: Any) -> tuple[str, str, list[Part]]:
    title, subtitle, parts = without_paths((title, subtitle, list(parts)), sources)
    return title, subtitle, [_with_plain_messages(part) for part in parts]


def _with_plain_messages(part: Part) -> Part:
    if isinstance(part, Notes):
        return Notes(list(map(without_folders, part.notes)))
    if isinstance(part, Table) and part.title == FAILED_RUNS and isinstance(part.rows, list):
        return replace(part, rows=[row | {"Error": without_folders(row["Error"])} for row in part.rows])
    return part


def _page(title: str, subtitle: str, parts: Sequence[Part]) -> tuple[str, dict[str, str]]:
    """Return the page, and each chart's SVG by name. Charts beyond the sixth are folded away where they stand."""
    names, figures = _file_names(parts), dict[str, str]()
    sections: list[tuple[str, list[dict[str, Any]]]] = [("", [])]
    for at, part in enumerate(parts):
        if isinstance(part, Fold):
            sections.append((part.text, []))
        elif isinstance(part, Chart):
            figures[names[at]] = svg = draw(part, names[at])
            kind = "SpareChart" if len(sections) == 1 and len(figures) > MOST else "Chart"
            sections[-1][1].append({"kind": kind, "part": part, "svg": _inline(svg)})
        else:
            sections[-1][1].append(_shown(part))
    grouped = [
        (fold, [(kind, list(group)) for kind, group in itertools.groupby(shown, lambda each: each["kind"])])
        for fold, shown in sections
        if shown
    ]
    page = _template("page.html").render(title=title, subtitle=subtitle, sections=grouped, version=version("ridelab"))
    return page, figures


def _shown(part: Part) -> dict[str, Any]:
    if isinstance(part, Table | Comparison):
        return {"kind": "Table", "part": part, "grid": in_cells(part)}
    return {"kind": type(part).__name__, "part": part}


@cache
def _template(name: str) -> jinja2.Template:
    template: jinja2.Template = jinja2.Template(files(__package__).joinpath(name).read_text("utf-8"), autoescape=True)
    return template


def _write(path: Path, page: str) -> Path:
    with whole_file(path) as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    return path


def _file_names(parts: Sequence[Part]) -> dict[int, str]:
    names: dict[int, str] = {}
    for at, part in enumerate(parts):
        if isinstance(part, Table | Comparison | Chart):
            stem = "-".join(re.findall("[a-z0-9]+", re.sub("['’]", "", part.title.lower())))[:60].strip("-") or "figure"
            options = itertools.chain([stem], (f"{stem}-{count}" for count in itertools.count(2)))
            names[at] = next(name for name in options if name not in names.values())
    return names


def _inline(svg: str) -> str:
    """An SVG document as an element of a page, less the ids that every chart would repeat."""
    start, _, rest = svg[svg.index("<svg") :].partition(">")
    return re.sub(r' (xmlns\S*|width|height)="[^"]*"', "", start) + ">" + re.sub(r'<g id="[^"]*"', "<g", rest)
