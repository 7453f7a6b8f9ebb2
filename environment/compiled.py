"""The decorator for Numba kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

from .kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Kernels run on one thread, so no result depends on the core count."""
    dispatcher = numba.njit(nogil=True)(function)
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves the plain function
        cast(Any, dispatcher)._cache = cache_for(function)
    return cast(Function, dispatcher)
