"""Writing a report's files."""

import itertools
import re
from collections.abc import Sequence
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from ..simulation.results.folders import whole_file, whole_folder
from ..simulation.results.spreadsheets import write_csv
from .cells import as_frame, in_cells
from .charts import draw
from .parts import Bars, Chart, Comparison, HeatMap, Lines, Part, Table


def write_page(path: Path, title: str, subtitle: str, parts: Sequence[Part]) -> Path:
    with whole_file(path) as draft:
        draft.write_text(_page(title, subtitle, parts)[0], encoding="utf-8", errors="replace")
    return path


def _page(title: str, subtitle: str, parts: Sequence[Part]) -> tuple[str, dict[str, str]]:
    names = _file_names(parts)
    figures = {names[at]: draw(part, names[at]) for at, part in enumerate(parts) if isinstance(part, Chart)}
    shown: list[dict[str, Any]] = []
    for at, part in enumerate(parts):
        if isinstance(part, Chart):
            shown.append({"kind": "Chart", "part": part, "svg": _inline(figures[names[at]])})
        elif isinstance(part, Table | Comparison):
            shown.append({"kind": "Table", "part": part, "grid": in_cells(part)})
        else:
            shown.append({"kind": type(part).__name__, "part": part})
    template = jinja2.Template(files(__package__).joinpath("page.html").read_text("utf-8"), autoescape=True)
    groups = [(kind, list(group)) for kind, group in itertools.groupby(shown, lambda each: each["kind"])]
    page = template.render(title=title, subtitle=subtitle, groups=groups, version=version("ridelab"))
    return page, figures


def write_report(folder: Path, title: str, subtitle: str, parts: Sequence[Part], with_tables: bool = False) -> Path:
    """Write report.html and figures/, and with `with_tables` the numbers of each table and chart in tables/."""
    names, (page, figures) = _file_names(parts), _page(title, subtitle, parts)
    with whole_folder(folder / "figures") as draft:
        for name, svg in figures.items():
            (draft / f"{name}.svg").write_text(svg, encoding="utf-8")
    if with_tables:
        with whole_folder(folder / "tables") as draft:
            for at, part in enumerate(parts):
                if isinstance(part, Table | Comparison | Lines | Bars | HeatMap):
                    write_csv(as_frame(part), draft / f"{names[at]}.csv")
    with whole_file(folder / "report.html") as draft:
        draft.write_text(page, encoding="utf-8", errors="replace")
    return folder / "report.html"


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
