"""Knowing an error for a lack of memory, whichever library met it."""

import errno

from .interrupts import causes

OUT_OF_MEMORY = (
    "the memory ran out; try fewer people or days, record.messages = false, record.trips = false, or fewer workers"
)
_SIGNS = ("failed to map segment", "cannot allocate memory", "bad_alloc", "can't start new thread")


def is_out_of_memory(error: BaseException) -> bool:
    return any(
        isinstance(each, MemoryError)
        or getattr(each, "errno", None) == errno.ENOMEM
        or (isinstance(each, ImportError | OSError | RuntimeError) and any(s in str(each).lower() for s in _SIGNS))
        for each in causes(error)
    )
