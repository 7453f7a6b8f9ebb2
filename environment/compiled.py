"""The decorator for Numba kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Kernels run on one thread, so no result depends on the core count."""
    return cast(Function, numba.njit(cache=True, nogil=True)(function))
