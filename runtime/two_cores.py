"""Sharing long work on arrays between two threads. The caller joins the parts so that no result depends on it."""

import contextvars
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from typing import TypeVar

Part = TypeVar("Part")

LONG = 500_000
"""The elementary steps from which a second thread pays for its start."""


def in_parts(work: Callable[[int, int], Part], count: int, steps: int, parts: int = 2) -> list[Part]:
    """Return `work(start, stop)` for ranges that cover `count` in order: one or, if `steps` are many, two at a time."""
    if steps < LONG or os.environ.get("OMP_NUM_THREADS") == "1":  # as in a sweep's workers, which have a core each
        return [work(0, count)]
    ranges = pairwise(count * part // parts for part in range(parts + 1))
    with ThreadPoolExecutor(2) as pool:
        started = [pool.submit(contextvars.copy_context().run, partial(work, *each)) for each in ranges]
        return [each.result() for each in started]
