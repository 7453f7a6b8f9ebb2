"""The polyline of a link between its two nodes, for drawing."""

import re

import numpy as np

from ....runtime.arrays import Points
from .network import Network


def polyline(network: Network, link: int) -> Points:
    """Return the corners from tail to head. A shape that is unreadable, or lies elsewhere, gives a straight line."""
    shape = None if network.shapes is None else network.shapes[link]
    if isinstance(shape, np.ndarray) and shape.dtype == np.complex128:
        return shape
    ends = network.points[[network.tail[link], network.head[link]]]
    if shape is None or not (found := re.fullmatch(r"LINESTRING ?Z? ?\(([^()]+)\)", str(shape))):
        return ends
    try:
        corners = np.array([complex(*map(float, corner.split()[:2])) for corner in found[1].split(",")])
    except ValueError:
        return ends
    if not (np.abs(corners) < 1e13).all():
        return ends
    # The two directions of an undirected edge share one shape.
    for way in (corners, corners[::-1]):
        if np.abs(way[[0, -1]] - ends).max() <= 0.01 * np.abs(np.diff(way)).sum():
            return np.concatenate([ends[:1], way[1:-1], ends[1:]])
    return ends
