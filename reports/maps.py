"""Drawing a map."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import FigureBase
from matplotlib.lines import Line2D

from .parts import Map

_COLOURS = ("#0072B2", "#D55E00", "#999999")
_SQUARES_ACROSS = 16

Layer = tuple[Any, str]
"""Its rows and its colour."""


def draw_map(figure: FigureBase, axes: Axes, chart: Map) -> float:
    """Draw the map, and return the height that suits it, in inches."""
    if len(chart.streets):
        axes.plot(*_path(np.asarray(chart.streets, np.float64)), color="#e2e2e2", linewidth=0.6)
    every = {name: np.asarray(rows, np.float64) for name, rows in chart.layers.items()}
    layers = {name: (rows, colour) for (name, rows), colour in zip(every.items(), _COLOURS, strict=False) if len(rows)}
    handles, count = [], sum(len(rows) for rows, _ in layers.values())
    for name, (rows, colour) in layers.items():
        label = name if chart.square else f"{name} ({len(rows) / count:.0%})"
        handles.append(Line2D([], [], color=colour, marker="o", linestyle="-" * (rows.shape[1] == 4), label=label))
    if layers and chart.square:
        _pies(axes, list(layers.values()), np.array(chart.square))
    elif layers and all(rows.shape[1] == 2 for rows, _ in layers.values()):
        _pies(axes, *_in_fine_squares(list(layers.values()), chart.lonlat))
    elif layers:
        _lines(axes, list(layers.values()))
    if chart.lonlat:
        axes.set(xlabel="Longitude", ylabel="Latitude")
        axes.set_aspect(1 / max(math.cos(math.radians(np.mean(axes.get_ylim()))), 0.05), adjustable="datalim")
    else:
        axes.set(xlabel=f"x ({chart.unit})" if chart.unit else "x", ylabel=f"y ({chart.unit})" if chart.unit else "y")
        axes.set_aspect(1, adjustable="datalim")
    axes.locator_params(nbins=5)
    if handles:
        figure.legend(handles=handles, loc="outside lower left", ncols=3)
    return 4.0


def _lines(axes: Axes, layers: list[Layer]) -> None:
    """Draw a line for each row, in a shuffled order, since the layer drawn last would cover the others."""
    ends = np.concatenate([rows[:, [0, 1, -2, -1]] for rows, _ in layers])
    order = np.random.default_rng(0).permutation(len(ends))
    ends, colours = ends[order], np.concatenate([[colour] * len(rows) for rows, colour in layers])[order].tolist()
    faint, size = np.clip(6 / math.sqrt(len(ends)), 0.12, 0.8), np.clip(70 / math.sqrt(len(ends)), 2.0, 5.0)
    axes.add_collection(LineCollection(list(ends.reshape(-1, 2, 2)), colors=colours, linewidths=0.7, alpha=faint))
    axes.scatter(ends[:, 0], ends[:, 1], size**2, colours, linewidths=0, alpha=0.75, zorder=3)


def _in_fine_squares(layers: list[Layer], lonlat: bool) -> tuple[list[Layer], Any]:
    """Move each dot to the middle of its square, since many people share a home's position and dots would hide dots."""
    points = np.concatenate([rows for rows, _ in layers])
    squeeze = np.array([max(math.cos(math.radians(points[:, 1].mean())), 0.05) if lonlat else 1.0, 1.0])
    corner = points.min(axis=0)
    step = (float((np.ptp(points, axis=0) * squeeze).max()) / (_SQUARES_ACROSS - 1) or 1.0) / squeeze
    moved = [(corner + np.rint((rows - corner) / step) * step, colour) for rows, colour in layers]
    return [(np.column_stack([rows, np.ones(len(rows))]), colour) for rows, colour in moved], step


def _pies(axes: Axes, layers: list[Layer], step: Any) -> None:
    """Draw one pie for each square, from rows of its middle and a count."""
    every = np.concatenate([rows for rows, _ in layers])
    squares, square = np.unique(every[:, :2], axis=0, return_inverse=True)
    counts = np.zeros((len(squares), len(layers)))
    layer = np.repeat(range(len(layers)), [len(rows) for rows, _ in layers])
    np.add.at(counts, (square.ravel(), layer), every[:, 2])
    totals = counts.sum(axis=1)
    radii = 0.5 * np.sqrt(totals / max(totals.max(), 4))
    turns = 2 * np.pi * np.column_stack([np.zeros(len(totals)), counts.cumsum(axis=1)]) / totals[:, None]
    for number, (_, colour) in enumerate(layers):
        slices = []
        for at in np.flatnonzero(counts[:, number]):
            first, last = turns[at, number : number + 2]
            angles = np.linspace(first, last, 2 + int(6 * (last - first)))
            rim = np.vstack([[0.0, 0.0], radii[at] * np.column_stack([np.sin(angles), np.cos(angles)])])
            slices.append(squares[at] + rim * step)
        axes.add_collection(PolyCollection(slices, facecolors=colour, linewidths=0, zorder=3))
    axes.autoscale_view()


def _path(lines: Any) -> tuple[Any, Any]:
    """Many lines as one broken line, which keeps the file small."""
    breaks = np.full((len(lines), 1), np.nan)
    return np.hstack([lines[:, 0::2], breaks]).ravel(), np.hstack([lines[:, 1::2], breaks]).ravel()
