"""Menus of any size for riders who always pick the best (Wang, 2013, section 5.3.1 and Algorithm 2)."""

import numpy as np

from ...runtime.arrays import Flags, Ints
from .options import Options


def can_head(options: Options, size: int) -> Flags:
    """The options that can be the best on a full menu: all but each rider's `size - 1` worst, and always the first.

    The heaviest plan among them is therefore the best that any menus can bring about.
    """
    rows, ends = np.arange(len(options.rider)), options.first[options.rider + 1]
    is_new = (np.diff(options.rider, prepend=-1) != 0) | (np.diff(options.saving, prepend=np.inf) != 0)
    first_equal = np.maximum.accumulate(np.where(is_new, rows, 0))
    return np.asarray(ends - first_equal >= np.minimum(size, ends - options.first[options.rider]))


def headed_by(options: Options, plan: Flags, size: int) -> Ints:
    """The rows of all menus: a rider's planned driver or else their best, and then the next that are no better."""
    head = options.first[:-1].copy()
    head[options.rider[plan]] = np.flatnonzero(plan)
    rows = np.flatnonzero(options.saving <= options.saving[head[options.rider]])
    rows = rows[np.lexsort((~plan[rows], options.rider[rows]))]
    riders = options.rider[rows]
    return rows[np.arange(len(rows)) - np.searchsorted(riders, riders) < size]
