"""Drawing a map."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .parts import Map

_COLOURS = ("#0072B2", "#D55E00", "#999999")
_SQUARES_ACROSS = 16

Layer = tuple[Any, str]
"""Its rows and its colour."""


def draw_map(figure: Figure, axes: Axes, chart: Map) -> None:
    figure.set_figheight(5.2)
    if len(chart.streets):
        axes.plot(*_path(np.asarray(chart.streets, np.float64)), color="#e2e2e2", linewidth=0.6)
    every = {name: np.asarray(rows, np.float64) for name, rows in chart.layers.items()}
    layers = {name: (rows, colour) for (name, rows), colour in zip(every.items(), _COLOURS, strict=False) if len(rows)}
    handles, count = [], sum(len(rows) for rows, _ in layers.values())
    for name, (rows, colour) in layers.items():
        label = f"{name} ({len(rows) / count:.0%})"
        handles.append(Line2D([], [], color=colour, marker="o", linestyle="-" * (rows.shape[1] == 4), label=label))
    if layers and all(rows.shape[1] == 2 for rows, _ in layers.values()):
        _pies(axes, list(layers.values()), chart.lonlat)
    elif layers:
        _lines(axes, list(layers.values()))
    if chart.lonlat:
        axes.set(xlabel="Longitude", ylabel="Latitude")
        axes.set_aspect(1 / max(math.cos(math.radians(np.mean(axes.get_ylim()))), 0.05), adjustable="datalim")
    else:
        axes.set(xlabel=f"x ({chart.unit})" if chart.unit else "x", ylabel=f"y ({chart.unit})" if chart.unit else "y")
        axes.set_aspect(1, adjustable="datalim")
    axes.locator_params(nbins=6)
    if handles:
        figure.legend(handles=handles, loc="outside lower left", ncols=3)


def _lines(axes: Axes, layers: list[Layer]) -> None:
    """Draw a line for each row, in a shuffled order, since the layer drawn last would cover the others."""
    ends = np.concatenate([rows[:, [0, 1, -2, -1]] for rows, _ in layers])
    order = np.random.default_rng(0).permutation(len(ends))
    ends, colours = ends[order], np.concatenate([[colour] * len(rows) for rows, colour in layers])[order].tolist()
    faint, size = np.clip(6 / math.sqrt(len(ends)), 0.12, 0.8), np.clip(70 / math.sqrt(len(ends)), 2.0, 5.0)
    axes.add_collection(LineCollection(list(ends.reshape(-1, 2, 2)), colors=colours, linewidths=0.7, alpha=faint))
    axes.scatter(ends[:, 0], ends[:, 1], size**2, colours, linewidths=0, alpha=0.75, zorder=3)


def _pies(axes: Axes, layers: list[Layer], lonlat: bool) -> None:
    """Draw the dots of each square as one pie, since many people share a home's position and dots would hide dots."""
    points = np.concatenate([rows for rows, _ in layers])
    squeeze = np.array([max(math.cos(math.radians(points[:, 1].mean())), 0.05) if lonlat else 1.0, 1.0])
    corner = points.min(axis=0)
    side = float((np.ptp(points, axis=0) * squeeze).max()) / (_SQUARES_ACROSS - 1) or 1.0
    squares, square = np.unique(np.rint((points - corner) * squeeze / side), axis=0, return_inverse=True)
    counts = np.zeros((len(squares), len(layers)))
    np.add.at(counts, (square.ravel(), np.repeat(np.arange(len(layers)), [len(rows) for rows, _ in layers])), 1)
    totals = counts.sum(axis=1)
    radii = 0.5 * np.sqrt(totals / max(totals.max(), 4))
    turns = 2 * np.pi * np.column_stack([np.zeros(len(totals)), counts.cumsum(axis=1)]) / totals[:, None]
    for number, (_, colour) in enumerate(layers):
        slices = []
        for at in np.flatnonzero(counts[:, number]):
            first, last = turns[at, number : number + 2]
            angles = np.linspace(first, last, 2 + int(4 * (last - first)))
            rim = np.vstack([[0.0, 0.0], radii[at] * np.column_stack([np.sin(angles), np.cos(angles)])])
            slices.append(corner + (squares[at] + rim) * side / squeeze)
        axes.add_collection(PolyCollection(slices, facecolors=colour, linewidths=0, zorder=3))
    axes.autoscale_view()


def _path(lines: Any) -> tuple[Any, Any]:
    """Many lines as one broken line, which keeps the file small."""
    breaks = np.full((len(lines), 1), np.nan)
    return np.hstack([lines[:, 0::2], breaks]).ravel(), np.hstack([lines[:, 1::2], breaks]).ravel()
