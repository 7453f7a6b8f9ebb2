"""Drawing a map."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .parts import Map

_COLOURS = ("#0072B2", "#D55E00", "#999999")


def draw_map(figure: Figure, axes: Axes, chart: Map) -> None:
    figure.set_figheight(5.2)
    if len(chart.streets):
        axes.plot(*_path(np.asarray(chart.streets, np.float64)), color="#e2e2e2", linewidth=0.6)
    handles = []
    layers = {name: np.asarray(rows, np.float64) for name, rows in chart.layers.items()}
    count = max(sum(map(len, layers.values())), 1)
    for (name, rows), colour in zip(layers.items(), _COLOURS, strict=False):
        if not len(rows):
            continue
        if rows.shape[1] == 4:
            # One line each, so that where many overlap the colour deepens.
            faint = min(0.8, max(0.12, 6 / math.sqrt(count)))
            axes.plot(rows[:, 0::2].T, rows[:, 1::2].T, color=colour, linewidth=0.7, alpha=faint)
        size = min(5.0, max(2.0, 70 / math.sqrt(count)))
        axes.plot(rows[:, 0], rows[:, 1], "o", color=colour, markersize=size, markeredgewidth=0, alpha=0.75)
        handles.append(Line2D([], [], color=colour, marker="o", linestyle="-" * (rows.shape[1] == 4), label=name))
    if chart.lonlat:
        axes.set(xlabel="Longitude", ylabel="Latitude")
        axes.set_aspect(1 / max(math.cos(math.radians(np.mean(axes.get_ylim()))), 0.05), adjustable="datalim")
    else:
        axes.set(xlabel=f"x ({chart.unit})" if chart.unit else "x", ylabel=f"y ({chart.unit})" if chart.unit else "y")
        axes.set_aspect(1, adjustable="datalim")
    axes.locator_params(nbins=6)
    if handles:
        figure.legend(handles=handles, loc="outside lower left", ncols=3)


def _path(lines: Any) -> tuple[Any, Any]:
    """Many lines as one broken line, which keeps the file small."""
    breaks = np.full((len(lines), 1), np.nan)
    return np.hstack([lines[:, 0::2], breaks]).ravel(), np.hstack([lines[:, 1::2], breaks]).ravel()
