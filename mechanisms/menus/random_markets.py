"""The markets of Wang, 2013, section 5.2, which have savings but no city."""

import numpy as np

from ...runtime.arrays import Flags
from ..pairs.flow import heaviest_flow
from .options import Options, listed


def complete_market(size: int, rng: np.random.Generator) -> Options:
    """As many riders as drivers, all of whom fit. A rider's savings are different whole numbers from 1 to 100."""
    saving = np.array([rng.choice(100, size, replace=False) + 1.0 for _ in range(size)])
    driver, rider = np.argsort(-saving, axis=1).ravel(), np.repeat(np.arange(size), size)
    return listed(rider, driver, saving[rider, driver])


def heaviest(options: Options, among: Flags | None = None) -> Flags:
    """The heaviest matching of all options, or of some."""
    rows = np.arange(len(options.rider)) if among is None else np.flatnonzero(among)
    chosen = heaviest_flow(options.driver[rows] + len(options.first), options.rider[rows], options.saving[rows])
    return np.isin(np.arange(len(options.rider)), rows[chosen])
