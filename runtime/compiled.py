"""The decorator for Numba kernels."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

from .kernel_cache import cache_for

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. A kernel starts no thread, so no result depends on the core count."""
    return _compiled(function, counts_references=True)


def inner_kernel(function: Function) -> Function:
    """Compile a kernel that makes no array and is called very often. It is spared counting references to arrays."""
    return _compiled(function, counts_references=False)


def _compiled(function: Function, counts_references: bool) -> Function:
    dispatcher = cast(Any, numba.njit)(nogil=True, _nrt=counts_references)(function)
    if is_jitted(dispatcher):  # NUMBA_DISABLE_JIT leaves the plain function
        cast(Any, dispatcher)._cache = cache_for(function)
    return cast(Function, dispatcher)
