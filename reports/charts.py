"""Drawing charts, with Matplotlib."""

import io
import itertools
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import FuncFormatter, MaxNLocator, MultipleLocator

from ..experiments.sweeps.design import in_words
from ..runtime.clock import clock
from .cells import cell
from .maps import draw_map
from .parts import Bars, Chart, HeatMap, Lines, Map, Value, as_estimate

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#444444", "#8C6D31")
_AREAS = ("#5B9FCB", "#B5D7EC", "#F0B78C")
_DASHES = ("-", "--", "-.")
_WIDTH, _HEIGHT = 5.0, 3.1  # inches
_STYLE_LOCK = threading.Lock()  # Matplotlib has one style for the process, and the dashboard draws in threads
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # text stays text, and the browser finds a font for any script
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#888888",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "axes.prop_cycle": mpl.cycler(color=COLOURS),  # type: ignore[attr-defined]
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
}


class Sheet(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


def together(title: str, charts: Sequence[Chart]) -> Figure:
    """Return the charts as one figure, two in a row."""
    columns = min(len(charts), 2)
    rows = math.ceil(len(charts) / columns)
    with _styled(""):
        figure = Sheet(layout="constrained")
        figure.suptitle(_fitted(title, 45 * columns), fontsize=12, fontweight="bold")
        panels = figure.subfigures(rows, columns, squeeze=False, wspace=0.04, hspace=0.04).ravel()
        heights = [_draw_on(panel, chart) for panel, chart in zip(panels, charts, strict=False)]
        figure.set_size_inches(_WIDTH * columns, max(heights) * rows + 0.4)
        figure.draw_without_rendering()  # ticks are made at the first drawing, and must be made in this style
    return figure


def draw(chart: Chart, name: str) -> str:
    """Return the chart as an SVG document. `name` keeps its inner ids apart from those of other charts on the page."""
    with _styled(name):
        figure, text = Figure(layout="constrained"), io.StringIO()
        figure.set_size_inches(_WIDTH, _draw_on(figure, chart))
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text.getvalue())


@contextmanager
def _styled(salt: str) -> Iterator[None]:
    with _STYLE_LOCK, mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE | {"svg.hashsalt": salt})
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support|constrained_layout")
        yield


def _draw_on(figure: FigureBase, chart: Chart) -> float:
    """Draw a chart, and return the height that suits it, in inches."""
    figure.suptitle(_fitted(chart.title, 54), x=0.01, ha="left", fontsize=10, fontweight="bold")
    axes = figure.add_subplot()
    match chart:
        case Lines():
            return _lines(figure, axes, chart)
        case Bars():
            return _bars(figure, axes, chart)
        case HeatMap():
            _heat_map(figure, axes, chart)
            return _HEIGHT + 0.3
        case Map():
            return draw_map(figure, axes, chart)


def _lines(figure: FigureBase, axes: Axes, chart: Lines) -> float:
    xs = list(dict.fromkeys(x for curve in (*chart.series.values(), *chart.paper.values()) for x in curve))
    numeric = all(isinstance(x, Real) and not isinstance(x, bool) for x in xs)
    place = {x: float(x) if numeric else at for at, x in enumerate(xs)}
    names = list(dict.fromkeys([*chart.series, *chart.paper]))
    styles = dict(zip(names, itertools.cycle(itertools.product(_DASHES, COLOURS))))
    handles, labels = list[Any](), list[str]()
    floor = np.zeros(len(xs))
    for name, curve in chart.series.items():
        dashes, colour = styles[name]
        order = sorted(curve, key=place.__getitem__)
        at, (mean, low, high) = [place[x] for x in order], _ends(curve[x] for x in order)
        labels.append(name)
        if name in chart.stacked:
            colour = _AREAS[len(_AREAS) - len(chart.stacked) + chart.stacked.index(name)]
            handles.append(axes.fill_between(at, floor, floor + mean, color=colour, linewidth=0))
            floor = floor + mean
            continue
        if name in chart.dots:
            handles += axes.plot(at, mean, "o", color=colour, markersize=3.5, zorder=3)
            continue
        colour = "#222222" if chart.stacked else colour
        axes.fill_between(at, low, high, color=colour, alpha=0.2 if len(chart.series) < 4 else 0.1, linewidth=0)
        has_none = np.r_[True, np.isnan(low), True]
        if (alone := has_none[:-2] & has_none[2:] & ~has_none[1:-1]).any():  # a band needs two points
            axes.vlines(np.array(at)[alone], low[alone], high[alone], color=colour)
        handles += axes.plot(at, mean, dashes, color=colour, marker="o" if len(at) <= 20 else "", markersize=4)
    for name, curve in chart.paper.items():
        order = sorted(curve, key=place.__getitem__)
        at, mean = [place[x] for x in order], _ends(curve[x] for x in order)[0]
        handles += axes.plot(at, mean, ":s", color=styles[name][1], markerfacecolor="white", markersize=5, linewidth=1)
        labels.append(f"{name} (paper)" if name else "paper")
    if chart.log_x and numeric:
        axes.set_xscale("log")
        axes.minorticks_off()
    if not numeric or (chart.log_x and len(xs) <= 12):
        axes.set_xticks(list(place.values()), [_fitted(x, max(8, 54 // len(xs))) for x in xs])
    elif chart.clock and xs:
        span = max(xs) - min(xs)
        step = next(
            (step for step in (1, 5, 10, 15, 30, 60, 120, 180, 360) if span <= 6 * step), 720 * (span // 4320 + 1)
        )
        axes.xaxis.set_major_locator(MultipleLocator(step))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda minutes, _: clock(minutes)))
        axes.set_xlim(min(xs) - max(span / 30, 1), max(xs) + max(span / 30, 1))
    elif chart.log_x:
        axes.xaxis.set_major_formatter("{x:g}")
    elif all(float(x).is_integer() for x in xs):
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if chart.from_zero:
        axes.update_datalim([(0, 0)], updatex=False)
        axes.autoscale_view()
    _with_commas(axes.yaxis)
    axes.set(xlabel=_fitted(chart.x, 62), ylabel=_fitted(chart.y, 34))
    axes.grid(axis="y")
    if len(labels) > 1:
        labels = [_fitted(label or "ours", 62) for label in labels]
        columns = max(1, min(4, 66 // (max(map(len, labels)) + 7)))
        columns = math.ceil(len(labels) / math.ceil(len(labels) / columns))  # no lone entry in the last row
        figure.legend(handles, labels, loc="outside lower left", ncols=columns)
        return _HEIGHT + 0.19 * (math.ceil(len(labels) / columns) - 1)
    return _HEIGHT


def _with_commas(axis: Axis) -> None:
    if max(map(abs, axis.get_view_interval())) >= 1000:
        axis.set_major_formatter("{x:,.10g}")


def _bars(figure: FigureBase, axes: Axes, chart: Bars) -> float:
    labels = [_fitted(label, 30) for label in chart.labels]
    at, (mean, low, high) = np.arange(len(labels)), _ends(map(chart.values.get, chart.labels))
    published = _ends(map(chart.paper.get, chart.labels))[0]
    is_published = ~np.isnan(published)
    shift = 0.19 * (is_published & ~np.isnan(mean))  # ours above the paper's, where a label has both
    thickness = 0.36 if is_published.any() else 0.62
    ours = (
        axes.plot(mean, at - shift, "o", markersize=5)[0] if chart.as_dots else axes.barh(at - shift, mean, thickness)
    )
    axes.hlines(at - shift, low, high, color=COLOURS[0] if chart.as_dots else "#222222", linewidth=1.5)
    if is_published.any():
        x, y = published[is_published], (at + shift)[is_published]
        theirs = (
            axes.plot(x, y, "s", color=COLOURS[1], markerfacecolor="white", markersize=5)[0]
            if chart.as_dots
            else axes.barh(y, x, thickness, facecolor="white", edgecolor=COLOURS[1], hatch="////")
        )
        handles: list[Any] = [ours, theirs]  # matplotlib takes bars too, though its types do not say so
        figure.legend(handles, ["ours", "paper"], loc="outside lower left", ncols=2)
    if chart.zero_line:
        axes.axvline(0, color="#444444", linewidth=0.8)
    axes.set_yticks(at, labels)
    axes.set(xlabel=_fitted(chart.x, 38), ylim=(max(len(at), 1) - 0.4, -0.6))
    axes.locator_params(axis="x", nbins=4)
    _with_commas(axes.xaxis)
    axes.grid(axis="x")
    lines = max((label.count("\n") + 1 for label in labels), default=1)
    row = 0.14 + 0.15 * lines
    return 1.45 + len(labels) * max(row, 0.4) if is_published.any() else 1.2 + len(labels) * row


def _heat_map(figure: FigureBase, axes: Axes, chart: HeatMap) -> None:
    xs, ys = (_in_order(pair[axis] for pair in chart.cells) for axis in (0, 1))
    means = np.array([[as_estimate(chart.cells.get((x, y))).mean for x in xs] for y in ys], ndmin=2)
    axes.set(xlabel=_fitted(chart.x, 60), ylabel=_fitted(chart.y, 40))
    if np.isnan(means).all():
        return
    mesh = axes.pcolormesh(np.ma.masked_invalid(means), cmap="viridis", edgecolors="face", linewidth=0.3)
    figure.colorbar(mesh, ax=axes, label=_fitted(chart.colour, 40))
    for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
        step = math.ceil(len(values) / 12)
        axis.set_ticks(np.arange(len(values))[::step] + 0.5, [_fitted(value, 14) for value in values[::step]])
    words = {at: cell(mean, chart.digits) for at, mean in np.ndenumerate(means) if not np.isnan(mean)}
    if len(ys) <= 14 and len(xs) * (max(map(len, words.values())) + 1) <= 52:
        for (row, column), text in words.items():
            colour = "black" if np.asarray(mesh.norm(means[row, column])) > 0.6 else "white"
            axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour, fontsize=7.5)


def _ends(values: Iterable[Value]) -> Any:
    """The means, the low ends and the high ends."""
    return np.array([(each.mean, each.low, each.high) for each in map(as_estimate, values)]).reshape(-1, 3).T


def _in_order(values: Iterable[Any]) -> list[Any]:
    distinct = list(dict.fromkeys(values))
    return sorted(distinct) if all(isinstance(value, Real) for value in distinct) else distinct


def _fitted(value: Any, width: int) -> str:
    """At most three lines. What is too long loses its middle, since paths differ at their ends."""
    text = in_words(value)
    if len(text) > 2.5 * width:
        text = f"{text[:width]}…{text[-width:]}"
    return textwrap.fill(text, width)
